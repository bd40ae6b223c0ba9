//! Finds the header and the first row among titles, units and comments.

use super::head::{Head, Row};
use crate::error::{counted, quoted};
use crate::heading::{Heading, Meaning, Quantity};
use crate::remark::Remarks;
use crate::text::number::{self, ColumnMark};
use crate::text::record::Separator;
use crate::text::value::{is_integer, is_value};

/// Beside coordinates of this size, a point at (2, 3) is not believable.
const FAR_FROM_ORIGIN: f64 = 1e4;

pub(super) struct Header<'a> {
    pub(super) row: Option<&'a Row>,
    /// Empty without a header. They may name no position.
    pub(super) headings: Vec<Heading>,
    /// The index of the first row of points.
    pub(super) first_row: usize,
}

/// The headings of a row. Among spaces, "X (m)" and "Point name" are put together again.
pub(super) fn headings(row: &Row, separator: Separator) -> Vec<Heading> {
    let mut headings: Vec<Heading> = Vec::new();
    for cell in &row.cells {
        let heading = Heading::parse(cell);
        if separator == Separator::Spaces
            && let Some(last) = headings.last_mut()
        {
            let joined = Heading::parse(&format!("{} {cell}", last.name));
            let is_unit = heading.meaning == Meaning::Unit
                && last.unit.is_none()
                && !matches!(cell.as_str(), "min" | "sec" | "d" | "s");
            let is_name = joined.meaning == Meaning::Id && last.name != "id";
            let is_qualified = joined.quantity().is_some()
                && joined.quantity() == heading.quantity()
                && !last.is_known();
            if is_unit || is_name || is_qualified || cell.starts_with(['(', '[']) {
                *last = joined;
                continue;
            }
        }
        headings.push(heading);
    }
    headings
}

/// The row that names a position: the last such before the points.
pub(super) fn find(head: &Head) -> Option<usize> {
    let mut found = None;
    for (index, row) in head.rows.iter().enumerate() {
        let is_point = row.is_point();
        if is_point && found.is_some() {
            break;
        } else if row
            .cells
            .iter()
            .filter(|cell| !is_value(cell))
            .nth(1)
            .is_none()
        {
            continue;
        }
        let headings = headings(row, head.separator);
        // N and E beside numbers are hemispheres.
        let has = |quantity| {
            headings
                .iter()
                .any(|heading| heading.quantity() == Some(quantity))
        };
        if !Heading::name_a_position(&headings)
            || (is_point && !has(Quantity::X) && !has(Quantity::Latitude))
        {
            continue;
        }
        let columns =
            || (0..headings.len()).filter(|&column| headings[column].quantity().is_some());
        let fills =
            |other: &Row| other.is_point() && columns().all(|column| is_value(other.cell(column)));
        if head.rows[..index]
            .iter()
            .any(|above| fills(above) && above.cells.len() >= headings.len())
        {
            break;
        }
        // A sentence may well mention x and y.
        let may_be_prose = row.comment || head.separator == Separator::Spaces;
        let known = headings.iter().filter(|heading| heading.is_known()).count();
        let below = head.rows[index + 1..].iter().find(|row| row.is_point());
        let fits = below.is_some_and(|below| below.cells.len() == headings.len() && fills(below));
        if !may_be_prose
            || 3 * known > 2 * headings.len()
            || (fits && (!row.comment || 2 * known >= headings.len()))
        {
            // A comment does not outrank a header proper.
            found = found
                .filter(|&above: &usize| row.comment && !head.rows[above].comment)
                .or(Some(index));
        }
    }
    found
}

pub(super) fn locate<'a>(head: &'a Head, remarks: &mut Remarks) -> Result<Header<'a>, String> {
    let Some(index) = find(head) else {
        return without_names(head, remarks);
    };
    let row = &head.rows[index];
    let mut headings = headings(row, head.separator);
    if let Some(above) = index.checked_sub(1).map(|index| &head.rows[index]) {
        fill_from_above(&mut headings, above);
    }
    let mut first_row = index + 1;
    while let Some(below) = head.rows.get(first_row) {
        if is_numbering(below, row, head.rows.get(first_row + 1)) {
            remarks.note(
                "column-numbers-skipped",
                format!(
                    "line {} numbers the columns, and is not read as a point",
                    below.line
                ),
            );
        } else if !take_units(&mut headings, below, head.separator) {
            break;
        }
        first_row += 1;
    }
    Ok(Header {
        row: Some(row),
        headings,
        first_row,
    })
}

/// In a header of two rows, a name that spans both stands in the upper one.
fn fill_from_above(headings: &mut Vec<Heading>, above: &Row) {
    if above.comment || above.cells.len() < 2 {
        return;
    }
    for (column, cell) in above.cells.iter().enumerate() {
        let upper = Heading::parse(cell);
        match headings.get_mut(column) {
            Some(heading) if heading.meaning == Meaning::Blank && upper.is_known() => {
                *heading = upper
            }
            None if upper.is_known() => {
                headings.resize(column, Heading::parse(""));
                headings.push(upper);
            }
            _ => {}
        }
    }
}

/// Takes the units from a row that has them under the coordinates, and tells whether it was one.
fn take_units(headings: &mut [Heading], row: &Row, separator: Separator) -> bool {
    let units: Vec<Heading> = row.cells.iter().map(|cell| Heading::parse(cell)).collect();
    let is_unit = |unit: &Heading| unit.meaning == Meaning::Unit;
    if row.comment || row.values() > 0 || !units.iter().any(is_unit) {
        return false;
    }
    if !matches!(separator, Separator::Byte(_)) && units.len() != headings.len() {
        return units.iter().all(is_unit);
    }
    let is_unit_or_blank =
        |unit: &Heading| is_unit(unit) || unit.name.chars().all(|c| !c.is_alphanumeric());
    if !headings
        .iter()
        .zip(&units)
        .all(|(heading, unit)| heading.quantity().is_none() || is_unit_or_blank(unit))
    {
        return false;
    }
    for (heading, unit) in headings.iter_mut().zip(units) {
        heading.unit = heading.unit.or(unit.unit);
    }
    true
}

/// Whether a row is the 1, 2, 3, … under a catalogue's header, rather than a point with those coordinates.
fn is_numbering(row: &Row, header: &Row, next: Option<&Row>) -> bool {
    let counts = row.cells.len() >= 3
        && row
            .cells
            .iter()
            .zip(1..)
            .all(|(cell, count): (_, u32)| *cell == count.to_string());
    let is_far = |cell: &String| {
        is_value(cell)
            && !number::parse(cell, ColumnMark::Either)
                .is_ok_and(|value| value.abs() < FAR_FROM_ORIGIN)
    };
    let is_catalogue = header.cells.iter().any(|cell| !cell.is_ascii());
    counts
        && next.is_some_and(|next| {
            is_catalogue || next.cell(0) == "1" || next.cells.iter().any(is_far)
        })
}

/// Finds the first row where no known names stand above it.
fn without_names<'a>(head: &'a Head, remarks: &mut Remarks) -> Result<Header<'a>, String> {
    let points: Vec<&Row> = head.rows.iter().filter(|row| row.is_point()).collect();
    let Some(&typical) = points.get(points.len() / 2) else {
        let first = head
            .rows
            .iter()
            .find(|row| !row.comment)
            .unwrap_or(&head.rows[0]);
        return Err(format!(
            "no row holds two coordinates (line {} is {}); put one point on each line, with commas, \
             semicolons, tabs or spaces between the columns",
            first.line,
            quoted(&first.cells.join(" "))
        ));
    };
    // A title may hold a zone and a year, but not decimals where the points have theirs.
    let has_decimals = |row: &Row| {
        row.cells
            .iter()
            .any(|cell| is_value(cell) && !is_integer(cell))
    };
    let is_title = |row: &Row| {
        row.cells.len() != typical.cells.len()
            && has_decimals(typical)
            && !has_decimals(row)
            && !is_value(row.cell(0))
    };
    let mut first_row = head
        .rows
        .iter()
        .position(|row| row.is_point() && !is_title(row))
        .unwrap_or(0);
    // A spoilt first point is to be reported, not taken for a title.
    let is_spoilt = |row: &Row| {
        !row.comment
            && row.cells.len() >= typical.cells.len().min(3)
            && (has_decimals(row) || (row.values() > 0 && row.cells.len() == typical.cells.len()))
    };
    while first_row > 0 && is_spoilt(&head.rows[first_row - 1]) {
        first_row -= 1;
    }
    let above = head.rows[..first_row].iter().filter(|row| !row.comment);
    let row = above
        .clone()
        .next_back()
        .filter(|row| row.cells.len() == typical.cells.len());
    let headings = row.map_or(Vec::new(), |row| headings(row, head.separator));
    if let Some(first) = above
        .clone()
        .next()
        .filter(|first| row.is_none_or(|row| row.line != first.line))
    {
        let lines = counted(above.count() - usize::from(row.is_some()), "line");
        remarks.note(
            "titles-skipped",
            format!(
                "skipping {lines} of titles, from {}",
                quoted(&first.cells.join(" "))
            ),
        );
    }
    Ok(Header {
        row,
        headings,
        first_row,
    })
}
