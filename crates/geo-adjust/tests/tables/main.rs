//! A test for each reference table. Written by `cargo xtask snapshots`; do not edit.

#[path = "../../../../xtask/src/snapshots/harness.rs"]
mod harness;
mod kinds;

harness::tables! {
    matches_levelling: "levelling",
    matches_line: "line",
    matches_plane_similarity: "plane-similarity",
    matches_polynomial: "polynomial",
    matches_wide_weights: "wide-weights",
}
