//! Development tasks, run as `cargo xtask TASK`.

mod bench;
mod epsg;
mod peers;
mod release;
mod shell;
mod snapshots;
mod tables;
mod tidy;
mod workspace;

use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask", about = "Development tasks of geodatum")]
enum Task {
    /// Time the library and the command beside their peers
    Bench(bench::Args),
    /// Regenerate the built-in EPSG table
    Epsg(epsg::Args),
    /// Check exports and every EPSG grid against PROJ and GDAL
    Peers(peers::Args),
    /// Check, package and tag one crate
    Release(release::Args),
    /// Regenerate the snapshot tests from the reference tables
    Snapshots(snapshots::Args),
    /// Recompute the reference tables with independent programs
    Tables(tables::Args),
    /// Check the layer rules, and that each crate builds alone
    Tidy(tidy::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Epsg(args) => epsg::run(&args),
        Task::Peers(args) => peers::run(&args),
        Task::Release(args) => release::run(&args),
        Task::Snapshots(args) => snapshots::run(&args),
        Task::Tables(args) => tables::run(&args),
        Task::Tidy(args) => tidy::run(&args),
    }
}
