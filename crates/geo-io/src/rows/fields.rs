//! Reads the cells of one row by the general rules.

use std::borrow::Cow;

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};

use super::texts::Texts;
use crate::detect::{Field, FieldUse, Layout, slot};
use crate::error::{RowFault, quoted};
use crate::heading::TOTALS;
use crate::text::angle::{self, AngleError, AngleFormat, Axis};
use crate::text::number::{self, NumberFault};
use crate::text::{formula, is_blank, trim};

/// A cell of a file, or of a column in memory.
pub(super) enum Value<'a> {
    Text(Cow<'a, str>),
    Number(f64),
}

impl<'a> Value<'a> {
    fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) => text,
            Self::Number(number) if number.is_nan() => "".into(),
            Self::Number(number) => number.to_string().into(),
        }
    }
}

/// Fills `values`, and the row's texts, which start at `first`.
pub(super) fn read<'a>(
    layout: &Layout,
    cell: impl Fn(usize) -> Value<'a>,
    values: &mut slot::Values,
    (texts, first): (&mut Texts, usize),
) -> Result<(), RowFault> {
    let text = |column| cell(column).text();
    let mut column = 0;
    for field in &layout.fields {
        if field.must_be_blank && !is_blank(trim(&text(column))) {
            let name = quoted(&field.name);
            return Err(RowFault::of_file(Diagnostic::question(
                Code::ColumnsInferred,
                message![
                    "the column {name} is blank in the first rows, so it is not used, but it holds a value here; name the columns to use with ",
                    Opt::Columns
                ],
            )));
        }
        match field.role {
            FieldUse::Text(0) if TOTALS.contains(&&*text(column)) => {
                return Err(format!(
                    "{} is a row of totals, not a point; remove it",
                    quoted(&text(column))
                )
                .into());
            }
            FieldUse::Text(0) => texts.set(first, formula::unguarded(trim(&text(column)))),
            FieldUse::Text(place) => texts.set(first + place, formula::unguarded(&text(column))),
            FieldUse::Number { slot, scale } => {
                values[slot] = scale
                    * match cell(column) {
                        // OpenDroneMap and numpy write NaN for a height that is not known.
                        Value::Text(text)
                            if slot % slot::SIDE == 2
                                && trim(&text).eq_ignore_ascii_case("nan") =>
                        {
                            f64::NAN
                        }
                        value => read_number(value, field)?,
                    };
            }
            FieldUse::Angle { slot, scale, axis } => {
                let value = match field.cells {
                    1 => cell(column),
                    count => joined((column..column + count).map(text).collect(), field)?,
                };
                values[slot] = read_angle(value, field, (scale, axis), layout)?;
            }
            FieldUse::Empty if !text(column).is_empty() => {
                let (number, cell) = (column + 1, quoted(&text(column)));
                return Err(format!(
                    "column {number} has no name but holds {cell}; name it in the header"
                )
                .into());
            }
            FieldUse::Ignored | FieldUse::Empty => {}
        }
        column += field.cells;
    }
    for apart in &layout.hemispheres {
        give_sign(&mut values[apart.base..], trim(&text(apart.column)))
            .map_err(|reason| message![format!("column {} ", apart.column + 1), reason])?;
    }
    Ok(())
}

/// The parts of an angle as one cell.
fn joined(parts: Vec<Cow<'_, str>>, field: &Field) -> Result<Value<'static>, Message> {
    let is_gap = |pair: &[Cow<'_, str>]| {
        pair[0].is_empty() && pair[1].contains(|c: char| c.is_ascii_digit())
    };
    match parts.windows(2).any(is_gap) {
        true => Err(format!("a part of {} is blank; write 0 for it", field.name).into()),
        false => Ok(Value::Text(parts.join(" ").into())),
    }
}

/// Applies a cell of a column of hemispheres to `[longitude, latitude, ..]`.
fn give_sign(angles: &mut [f64], cell: &str) -> Result<(), Message> {
    if is_blank(cell) {
        return Ok(());
    }
    let (axis, negative) = angle::hemisphere(cell).ok_or_else(|| {
        message![
            format!(
                "holds hemispheres, and {} is not one; correct it, or skip the column with ",
                quoted(cell)
            ),
            Opt::Columns
        ]
    })?;
    if angle::has_letter_o(cell) {
        return Err(message![
            "cannot be read: ",
            AngleError::LetterO.to_string()
        ]);
    }
    let degrees = &mut angles[usize::from(axis == Axis::Latitude)];
    if negative {
        *degrees = -degrees.abs();
    } else if *degrees < 0.0 {
        return Err(message![
            format!(
                "has the hemisphere {}, and its angle is negative; correct one of them, or skip the column with ",
                quoted(cell)
            ),
            Opt::Columns
        ]);
    }
    Ok(())
}

fn read_number(value: Value<'_>, field: &Field) -> Result<f64, Message> {
    let text = match value {
        Value::Number(number) if !number.is_infinite() => return Ok(number),
        value => value.text(),
    };
    let cell = trim(&text);
    if is_blank(cell) {
        return Ok(f64::NAN);
    }
    let parsed = match number::parse(cell, field.mark) {
        Err(NumberFault::Ambiguous) if field.mark_is_given => {
            number::parse(&cell.replace(['.', ','], ""), field.mark)
        }
        parsed => parsed,
    };
    parsed.map_err(|fault| {
        let reason = match fault {
            NumberFault::Ambiguous => message![
                "has a mark that may stand for decimals or for thousands; write it like the other rows, or give ",
                Opt::DecimalMark
            ],
            NumberFault::NotANumber if number::is_number(cell) => {
                "has another decimal mark than the other rows; use one mark throughout".into()
            }
            NumberFault::NotANumber => "is not a number; correct it".into(),
        };
        message![format!("{} in column {} ", quoted(cell), quoted(&field.name)), reason]
    })
}

fn read_angle(
    value: Value<'_>,
    field: &Field,
    (scale, axis): (f64, Axis),
    layout: &Layout,
) -> Result<f64, Message> {
    // The other forms are defined by their digits.
    if let Value::Number(number) = value
        && !matches!(layout.angles, AngleFormat::Packed | AngleFormat::Nmea)
        && let Ok(degrees) = angle::check(number * scale, None, axis)
    {
        return Ok(degrees);
    }
    let text = value.text();
    let cell = trim(&text);
    if is_blank(cell) {
        return Ok(f64::NAN);
    }
    let read = match scale {
        1.0 => angle::read(cell, layout.angles),
        _ => Ok((read_number(Value::Text(cell.into()), field)? * scale, None)),
    };
    let signed = |(degrees, marked): (f64, Option<Axis>)| match marked.is_some()
        && angle::has_letter_o(cell)
    {
        true => angle::check(
            degrees * layout.sign_of_o.ok_or(AngleError::LetterO)?,
            marked,
            axis,
        ),
        false => angle::check(degrees, marked, axis),
    };
    read.and_then(signed).map_err(|fault| {
        let text = message![format!(
            "{} in column {}: {fault}",
            quoted(cell),
            quoted(&field.name)
        )];
        let is_beyond = matches!(
            fault,
            AngleError::LatitudeRange | AngleError::LongitudeRange
        );
        let has_ddmm = cell
            .trim_start_matches('-')
            .find('.')
            .is_some_and(|digits| digits >= "DDMM".len());
        let as_nmea = angle::read(cell, AngleFormat::Nmea).and_then(signed);
        match (fault == AngleError::Compact || (is_beyond && has_ddmm)) && as_nmea.is_ok() {
            true => message![
                text,
                ", or set ",
                Opt::Angles.set("nmea"),
                " if it is DDMM.MM"
            ],
            false => text,
        }
    })
}
