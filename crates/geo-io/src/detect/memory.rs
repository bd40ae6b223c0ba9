//! Works out what columns in memory hold, by the rules for a file.

use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::assign;
use super::head::{ROWS, Row};
use super::header::Header;
use super::layout::Layout;
use super::regroup::Regrouping;
use super::request::Request;
use super::sample::Sample;
use crate::error::{ReadError, about, quoted};
use crate::heading::{Heading, Quantity};
use crate::options::Columns;
use crate::source::Origin;
use crate::source::memory::{Cells, Column, length};
use crate::system::CoordinateKind;
use crate::text::record::Separator;
use crate::text::value::geometry_numbers;

pub(crate) fn layout_of_columns(
    name: &str,
    columns: &mut Vec<Column>,
    request: Request<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Layout, ReadError> {
    let count = length(columns);
    if let Some(other) = columns
        .iter()
        .filter_map(Column::len)
        .find(|&length| length != count)
    {
        let reason = format!(
            "the columns hold {count} and {other} values; give each one value for every point"
        );
        return Err(ReadError::file(name, reason));
    }
    let parsed = |columns: &[Column]| {
        Vec::from_iter(
            columns
                .iter()
                .map(|column| Heading::parse(column.heading.trim())),
        )
    };
    if request.options.columns.is_none() && !Heading::name_a_position(&parsed(columns)) {
        if let Some(column) = columns.iter().find(|column| column.len().is_none()) {
            return Err(ReadError::of_sample(name, &column.heading));
        }
        split_geometry(columns);
    }
    let mut headings = parsed(columns);
    headings.truncate(
        headings
            .iter()
            .rposition(|heading| !heading.name.is_empty())
            .map_or(0, |last| last + 1),
    );
    Heading::read_together(&mut headings);
    // The first rows are spelled out only as evidence of the layout. No value is taken from this text.
    let cell = |column: &Column, row: usize| match &column.cells {
        Cells::Numbers(numbers) if numbers[row].is_nan() => String::new(),
        Cells::Numbers(numbers) => numbers[row].to_string(),
        Cells::Texts(texts) | Cells::Sample(texts) => {
            texts.get(row).map_or("", |text| text.trim()).to_owned()
        }
    };
    let row = |row| Row::of_cells(columns.iter().map(|column| cell(column, row)).collect());
    let rows = Vec::from_iter((0..count.min(ROWS)).map(row));
    let sample = Sample::of_all(rows.iter().collect());
    let is_geocentric = request.systems[0].kind == Some(CoordinateKind::Cartesian);
    let rivals =
        rival_heights(&headings).filter(|_| request.options.columns.is_none() && !is_geocentric);
    let header = Header {
        listed: request.options.columns.as_ref().map(Columns::headings),
        ..Header::new(None, headings, 0, &[])
    };
    let (shape, mut own) = ((Separator::Byte(b'\t'), &Regrouping::default()), Vec::new());
    let layout = assign::assign(&header, &sample, shape, Origin::Sheet, request, &mut own)
        .map_err(|reason| ReadError::file(name, reason))?;
    // A program shows no notes, and in a frame "height" is as often that of a tree or a house.
    let asked = |remark: Diagnostic| {
        rivals
            .clone()
            .filter(|_| remark.code() == Code::HeightColumnChosen)
            .unwrap_or(remark)
    };
    remarks.extend(own.into_iter().map(|remark| about(name, asked(remark))));
    Ok(layout)
}

fn rival_heights(headings: &[Heading]) -> Option<Diagnostic> {
    let name = |quantity| {
        Some(quoted(
            &headings
                .iter()
                .find(|own| own.quantity() == Some(quantity))?
                .name,
        ))
    };
    let (z, height) = (name(Quantity::Z)?, name(Quantity::Height)?);
    let text = message![
        "either {z} or {height} may be the third coordinate; rename the other, or name the columns with ",
        Opt::Columns
    ];
    Some(Diagnostic::question(Code::HeightColumnChosen, text))
}

/// Puts x in the place of a column of WKT points, and y and z after the last column.
fn split_geometry(columns: &mut Vec<Column>) -> Option<()> {
    let (index, texts) =
        columns
            .iter()
            .enumerate()
            .find_map(|(index, column)| match &column.cells {
                Cells::Texts(texts)
                    if texts
                        .iter()
                        .take(ROWS)
                        .any(|text| geometry_numbers(text).is_some()) =>
                {
                    Some((index, texts))
                }
                _ => None,
            })?;
    let number = |text: &String, axis: usize| {
        text[geometry_numbers(text)?.get(axis)?.clone()]
            .parse()
            .ok()
    };
    let [x, y, z] = [0, 1, 2].map(|axis| {
        Vec::from_iter(
            texts
                .iter()
                .map(|text| number(text, axis).unwrap_or(f64::NAN)),
        )
    });
    let column = |heading: &str, numbers| Column {
        heading: heading.into(),
        cells: Cells::Numbers(numbers),
    };
    columns[index] = column("POINT_X", x);
    columns.push(column("POINT_Y", y));
    columns.extend(
        z.iter()
            .any(|z| !z.is_nan())
            .then(|| column("POINT_Z", z.clone())),
    );
    Some(())
}
