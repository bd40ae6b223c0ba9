//! Times geodatum beside its peers, on the same points in the same run. Run `cargo xtask bench`.

mod bounds;

mod command;
mod conversions;
mod distortion;
mod fits;
mod grids;
mod motion;
mod national;
mod numerals;
mod peers;
mod scripted;
mod table;
mod timing;
mod transformer;
mod whole_files;

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::table::Table;

/// Longitude, latitude and height; or easting, northing and height; or x, y and z.
type Point = [f64; 3];

const POINTS: usize = 1_000_000;

/// A shared machine is slow for seconds on end, so each figure is the best of rounds minutes apart.
const ROUNDS: usize = 4;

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
    let table = Table::new(&arguments.next().unwrap_or_default());

    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build_global()?;
    let (peers, positions) = (peers::Native::build()?, positions());
    for round in 1..=ROUNDS {
        eprintln!("Round {round} of {ROUNDS}");
        bounds::run(&positions, &table);
        conversions::run(&peers, &positions, &table)?;
        transformer::run(&positions, &table)?;
        national::run(&peers, &positions, &table)?;
        grids::run(&peers, &positions, &table)?;
        motion::run(&peers, &table)?;
        fits::run(&peers, &positions, &table)?;
        distortion::run(&peers, &table)?;
        numerals::run(&positions, &table);
        command::convert(&program, &positions, &table)?;
        command::fit(&program, &positions, &table)?;
        whole_files::run(&program, &table)?;
        scripted::run(&program, &table)?;
    }
    table.print();
    Ok(())
}
