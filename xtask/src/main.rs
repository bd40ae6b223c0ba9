//! Development tasks, run as `cargo xtask TASK`.

mod arm;
mod bench;
mod codes;
mod compatibility;
mod epsg;
mod oldest_rust;
mod peers;
mod release;
mod shell;
mod snapshots;
mod tables;
mod tidy;
mod wasm;
mod wheel;
mod workspace;

use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask", about = "Development tasks of geodatum")]
enum Task {
    /// Run the kernels' tests on 64-bit ARM, under an emulator
    Arm(arm::Args),
    /// Time the library and the command beside their peers
    Bench(bench::Args),
    /// Regenerate the manual's list of codes
    Codes(codes::Args),
    /// Regenerate the built-in EPSG table
    Epsg(epsg::Args),
    /// Test each crate that states an older Rust than the workspace's with that compiler
    OldestRust,
    /// Check exports and every EPSG grid against PROJ and GDAL
    Peers(peers::Args),
    /// Check, package and tag one crate
    Release(release::Args),
    /// Check that each crate's version suits the changes to its API since its last tag
    Semver(compatibility::Args),
    /// Regenerate the snapshot tests from the reference tables
    Snapshots(snapshots::Args),
    /// Recompute the reference tables with independent programs
    Tables(tables::Args),
    /// Check the layer rules, and that each crate builds alone
    Tidy(tidy::Args),
    /// Build the examples for a browser and for firmware as WebAssembly, and test them in Node
    Wasm(wasm::Args),
    /// Build the Python package, and test it in a fresh environment
    Wheel(wheel::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Arm(args) => arm::run(&args),
        Task::Semver(args) => compatibility::run(&args),
        Task::Wasm(args) => wasm::run(&args),
        Task::OldestRust => oldest_rust::run(),
        Task::Wheel(args) => wheel::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Codes(args) => codes::run(&args),
        Task::Epsg(args) => epsg::run(&args),
        Task::Peers(args) => peers::run(&args),
        Task::Release(args) => release::run(&args),
        Task::Snapshots(args) => snapshots::run(&args),
        Task::Tables(args) => tables::run(&args),
        Task::Tidy(args) => tidy::run(&args),
    }
}
