//! The files in which geodetic stations are published: SINEX, and the ITRF's lists.

mod fields;
mod list;
mod sinex;

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use crate::error::invalid;
use crate::format::{Content, Probe};
use crate::solution::SolutionMatrix;
use crate::source::decode::decoded;
use crate::source::memory::{Cells, Column};
use fields::{Lines, Station};

pub(super) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    let first = probe
        .text
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty())
        .unwrap_or_default();
    let (is_sinex, epoch) = (first.starts_with("%=SNX"), list::epoch_of(first));
    if !is_sinex && epoch.is_none() {
        return Ok(None);
    }
    let mut lines = Lines::new(decoded((probe.whole)()?, probe.encoding));
    let (stations, matrix) = match epoch {
        Some(epoch) => (list::read(&mut lines, epoch)?, None),
        None => sinex::read(&mut lines)?,
    };
    if stations.is_empty() {
        return Err(invalid(
            "this solution has no station's coordinates; give one that estimates them",
        ));
    }
    Ok(Some(Content::Columns(
        columns(&stations, matrix.as_ref()),
        matrix.map(Arc::new),
    )))
}

fn columns(stations: &[Station], matrix: Option<&SolutionMatrix>) -> Vec<Column> {
    let mut marks = HashMap::<&str, Vec<&str>>::new();
    stations
        .iter()
        .for_each(|own| marks.entry(&own.code).or_default().push(&own.mark));
    let name = |own: &Station| match marks[&*own.code].iter().all(|mark| *mark == own.mark) {
        true => own.code.clone(),
        false => format!("{}_{}", own.code, own.mark),
    };
    let mut columns = vec![Column {
        heading: "id".into(),
        cells: Cells::Texts(stations.iter().map(name).collect()),
    }];
    let mut add = |heading: &str, value: &dyn Fn(usize, &Station) -> Option<f64>| {
        let values = Vec::from_iter(
            stations
                .iter()
                .enumerate()
                .map(|(row, own)| value(row, own).unwrap_or(f64::NAN)),
        );
        if !values.iter().all(|value| value.is_nan()) {
            columns.push(Column {
                heading: heading.into(),
                cells: Cells::Numbers(values),
            });
        }
    };
    let headings = [
        ["x (m)", "y (m)", "z (m)"],
        ["sx", "sy", "sz"],
        ["vx", "vy", "vz"],
        ["svx", "svy", "svz"],
    ];
    for (index, heading) in headings.into_iter().flatten().enumerate() {
        add(heading, &|_, own| {
            Some(own.values[index / 6 * 3 + index % 3]?[index / 3 % 2])
        });
    }
    for (heading, axes) in [("cxy", [0, 1]), ("cxz", [0, 2]), ("cyz", [1, 2])] {
        add(heading, &|row, _| matrix?.covariance_within(row, axes));
    }
    // A millionth of a year is half a minute.
    let rounded = |year: f64| (year * 1e6).round() / 1e6;
    add("epoch", &|_, own| Some(rounded(own.epoch)));
    if marks.values().any(|marks| marks.len() > 1) {
        add("valid_from", &|_, own| own.span[0].map(rounded));
        add("valid_until", &|_, own| own.span[1].map(rounded));
    }
    columns
}
