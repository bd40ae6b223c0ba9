//! A test for each reference table. Written by `cargo xtask snapshots`; do not edit.

#[path = "../../../../xtask/src/snapshots/harness.rs"]
mod harness;
mod kinds;

harness::tables! {
    matches_auxiliary_latitudes_krasovsky: "auxiliary-latitudes-krasovsky",
    matches_auxiliary_latitudes_wgs84: "auxiliary-latitudes-wgs84",
    matches_geocentric_krasovsky: "geocentric-krasovsky",
    matches_geocentric_orbits: "geocentric-orbits",
    matches_geocentric_sphere: "geocentric-sphere",
    matches_geocentric_wgs84: "geocentric-wgs84",
    matches_meridian_krasovsky: "meridian-krasovsky",
    matches_meridian_wgs84: "meridian-wgs84",
    matches_pylypiuk_ellipsoids: "pylypiuk-ellipsoids",
    matches_topocentric_north: "topocentric-north",
    matches_topocentric_pole: "topocentric-pole",
    matches_topocentric_south: "topocentric-south",
}
