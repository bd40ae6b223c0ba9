//! Converts points on request, so that `cargo xtask peers` can compare thousands of systems with
//! PROJ in one process.
//!
//! A request is a line of six tab-separated cells: the source, the target, the shift (`best`, `same`
//! or what `--via` takes), the epoch, points of the source and points of the target. A system may
//! start with `geographic ` to stand for the geographic one on its datum. The reply is a line of
//! `name=value` cells.

use std::error::Error;
use std::io::{self, BufRead, Write};

use geo_crs::{Crs, CrsError, Pipeline, Shift};
use geo_datum::Epoch;

fn main() -> io::Result<()> {
    let mut output = io::stdout().lock();
    for request in io::stdin().lock().lines() {
        let reply =
            answer(&request?).unwrap_or_else(|error| format!("error={error}").replace('\n', " "));
        writeln!(output, "{reply}")?;
    }
    Ok(())
}

fn answer(request: &str) -> Result<String, Box<dyn Error>> {
    let cells: Vec<&str> = request.split('\t').collect();
    let [source, target, via, epoch, given, wanted] = cells[..] else {
        return Err("a request has six cells".into());
    };
    let (source, target) = (system(source)?, system(target)?);
    let (mut there, mut back) = (points(given)?, points(wanted)?);
    let epoch = Some(Epoch(epoch.parse()?));
    let shift = match via {
        "best" | "same" => Shift::select(&source, &target, &there, epoch)?,
        _ => Shift::parse(via, &source, &target, epoch)?,
    };
    if via == "same" && !shift.is_same_datum() {
        return Err(format!("one datum was taken for two: {shift}").into());
    }
    let pipeline = Pipeline::new(&source, &target, &shift)?;
    pipeline.forward_batch(&mut there)?;
    pipeline.inverse_batch(&mut back)?;

    let numbers = |points: &[[f64; 3]]| {
        points
            .as_flattened()
            .iter()
            .map(|value| format!("{value} "))
            .collect()
    };
    let written = |text: Result<String, CrsError>| text.unwrap_or_default();
    let cells = [
        ("forward", numbers(&there)),
        ("inverse", numbers(&back)),
        ("order", format!("{:?}", target.axis_order())),
        ("shift", shift.to_string()),
        ("pipeline", written(pipeline.to_proj())),
        ("wkt", written(target.to_wkt())),
        ("wkt1", written(target.to_wkt1())),
        ("projjson", written(target.to_projjson())),
        ("proj", written(target.to_proj())),
        ("mapinfo", written(target.to_mapinfo())),
    ];
    Ok(cells
        .map(|(name, value)| format!("{name}={value}"))
        .join("\t"))
}

fn system(text: &str) -> Result<Crs, CrsError> {
    match text.strip_prefix("geographic ") {
        Some(base) => Ok(Crs::parse(base)?.geographic()),
        None => Crs::parse(text),
    }
}

fn points(text: &str) -> Result<Vec<[f64; 3]>, Box<dyn Error>> {
    let values: Vec<f64> = text
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    Ok(values.as_chunks().0.to_vec())
}
