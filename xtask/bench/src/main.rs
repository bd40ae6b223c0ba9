//! Times geodatum beside its peers, on the same points in the same run. Run `cargo xtask bench`.

mod bounds;
mod clouds;
mod command;
mod conversions;
mod distortion;
mod fits;
mod grids;
mod national;
mod peers;
mod table;
mod timing;

use std::path::PathBuf;

use anyhow::{Context, Result};

/// Longitude, latitude and height; or easting, northing and height; or x, y and z.
type Point = [f64; 3];

const POINTS: usize = 1_000_000;

/// Random positions in Gauss–Krüger zone 7, which is UTM zone 37.
fn positions() -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..POINTS)
        .map(|_| {
            [
                36.0 + 6.0 * rng.f64(),
                42.0 + 26.0 * rng.f64(),
                2_000.0 * rng.f64(),
            ]
        })
        .collect()
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let program = PathBuf::from(
        arguments
            .next()
            .context("give the path of the geodatum command")?,
    );
    let only = arguments.next().unwrap_or_default().to_lowercase();
    let wanted = |name: &str| name.to_lowercase().contains(&only);

    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build_global()?;
    let (peers, positions) = (peers::Native::build()?, positions());
    table::print_head();
    bounds::run(&positions);
    conversions::run(&peers, &positions, &wanted)?;
    national::run(&peers, &positions, &wanted)?;
    grids::run(&peers, &positions, &wanted)?;
    fits::run(&peers, &positions, &wanted)?;
    distortion::run(&peers, &wanted)?;
    command::convert(&program, &positions, &wanted)?;
    command::fit(&program, &positions, &wanted)?;
    clouds::run(&program, &wanted)
}
