//! A column of WKT points, as a GIS writes it.

use super::head::Row;
use super::header::Header;
use crate::heading::{Heading, Meaning, Quantity};
use crate::system::CoordinateKind;
use crate::text::value::geometry_numbers;

/// Whether the header's own coordinates are of no use to a system of this kind.
pub(super) fn is_needed(headings: &[Heading], kind: Option<CoordinateKind>) -> bool {
    let has = |quantity| {
        headings
            .iter()
            .any(|heading| heading.quantity() == Some(quantity))
    };
    !has(Quantity::X)
        && match kind {
            Some(CoordinateKind::Geodetic) => !has(Quantity::Latitude),
            Some(_) => !has(Quantity::East),
            None => false,
        }
}

/// Gives headings to the `count` cells that the geometry in `column` becomes.
pub(super) fn name_columns(header: &mut Header<'_>, column: usize, count: usize) {
    let axes = [
        ("POINT_X", Quantity::X),
        ("POINT_Y", Quantity::Y),
        ("POINT_Z", Quantity::Height),
    ];
    let axes = || {
        axes.iter()
            .take(count)
            .map(|&(name, axis)| Heading::new(name, Meaning::Coordinate(axis)))
    };
    let is_headless = header.headings.is_empty();
    for headings in [Some(&mut header.headings), header.listed.as_mut()]
        .into_iter()
        .flatten()
    {
        headings.resize(headings.len().max(column + 1), Heading::parse(""));
        headings.splice(column..=column, axes());
    }
    if is_headless && column > 0 {
        header.headings[0] = Heading::parse("id");
    }
}

/// Where x and y repeat the numbers of a geometry, that shows which of them is east.
pub(super) fn order_axes(headings: &mut [Heading], rows: &[&Row]) -> Option<()> {
    /// A table's attributes may be rounded to whole units.
    const ROUNDING: f64 = 1.0;
    let row = rows.first()?;
    let (cell, numbers) = row
        .cells
        .iter()
        .find_map(|cell| Some((cell, geometry_numbers(cell)?)))?;
    let column = |quantity| {
        headings
            .iter()
            .position(|heading| heading.quantity() == Some(quantity))
    };
    let [x, y] = [column(Quantity::X)?, column(Quantity::Y)?];
    let repeats = |column: usize, axis: usize| {
        let [own, usual] = [row.cell(column), &cell[numbers[axis].clone()]].map(str::parse::<f64>);
        own.is_ok_and(|own| usual.is_ok_and(|usual| (own - usual).abs() < ROUNDING))
    };
    let [east, north] = [[x, y], [y, x]]
        .into_iter()
        .find(|&[east, north]| repeats(east, 0) && repeats(north, 1))?;
    headings[east].meaning = Meaning::Coordinate(Quantity::East);
    headings[north].meaning = Meaning::Coordinate(Quantity::North);
    Some(())
}
