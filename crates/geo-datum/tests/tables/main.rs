//! A test for each reference table. Written by `cargo xtask snapshots`; do not edit.
#![cfg(feature = "fit")]

#[path = "../../../../xtask/src/snapshots/harness.rs"]
mod harness;
mod kinds;

harness::tables! {
    matches_abridged_molodensky: "abridged-molodensky",
    matches_affine: "affine",
    matches_differential_one_pass: "differential-one-pass",
    matches_differential_two_pass: "differential-two-pass",
    matches_gem_6: "gem-6",
    matches_helmert_exact_coordinate_frame: "helmert-exact-coordinate-frame",
    matches_helmert_exact_position_vector: "helmert-exact-position-vector",
    matches_helmert_small_angle_coordinate_frame: "helmert-small-angle-coordinate-frame",
    matches_helmert_small_angle_position_vector: "helmert-small-angle-position-vector",
    matches_molodensky_badekas_coordinate_frame: "molodensky-badekas-coordinate-frame",
    matches_molodensky_badekas_position_vector: "molodensky-badekas-position-vector",
    matches_molodensky: "molodensky",
    matches_rinner_complex: "rinner-complex",
    matches_rinner_improved: "rinner-improved",
    matches_rinner_original: "rinner-original",
    matches_rinner_photogrammetric: "rinner-photogrammetric",
    matches_rinner_schut: "rinner-schut",
    matches_time_dependent_coordinate_frame: "time-dependent-coordinate-frame",
    matches_time_dependent_position_vector: "time-dependent-position-vector",
}
