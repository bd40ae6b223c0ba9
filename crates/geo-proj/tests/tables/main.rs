//! A test for each reference table. Written by `cargo xtask snapshots`; do not edit.

#[path = "../../../../xtask/src/snapshots/harness.rs"]
mod harness;
mod kinds;

harness::tables! {
    matches_gauss_kruger_3: "gauss-kruger-3",
    matches_gauss_kruger_6: "gauss-kruger-6",
    matches_lambert_1sp_north: "lambert-1sp-north",
    matches_lambert_1sp_south: "lambert-1sp-south",
    matches_lambert_2sp_close_parallels: "lambert-2sp-close-parallels",
    matches_lambert_2sp_near_equator: "lambert-2sp-near-equator",
    matches_lambert_2sp_north: "lambert-2sp-north",
    matches_lambert_2sp_polar_origin: "lambert-2sp-polar-origin",
    matches_lambert_2sp_south_polar_origin: "lambert-2sp-south-polar-origin",
    matches_lambert_2sp_south: "lambert-2sp-south",
    matches_transverse_mercator_antimeridian: "transverse-mercator-antimeridian",
    matches_transverse_mercator_britain: "transverse-mercator-britain",
    matches_transverse_mercator_wide: "transverse-mercator-wide",
    matches_utm_norway_svalbard: "utm-norway-svalbard",
    matches_utm: "utm",
}
