//! A test for each reference table. Written by `cargo xtask snapshots`; do not edit.

#[path = "../../../../xtask/src/snapshots/harness.rs"]
mod harness;
mod kinds;

harness::tables! {
    matches_axis_angle: "axis-angle",
    matches_euler_singular: "euler-singular",
    matches_euler: "euler",
    matches_kirillov: "kirillov",
}
