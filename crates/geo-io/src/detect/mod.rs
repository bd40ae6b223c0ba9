//! Works out, once, from the head of a file, what its columns hold.

mod accuracies;
mod assign;
mod assignment;
mod axes;
mod coordinates;
mod foreign;
mod geometry;
mod guess;
mod head;
mod header;
mod heights;
mod hemispheres;
mod layout;
mod marks;
mod order;
mod precedent;
mod regroup;
mod request;
mod sample;
mod separator;
mod shapes;
mod sides;
mod slips;
mod spans;
mod units;

pub(crate) use layout::{Field, FieldUse, Layout, Side, slot};
pub(crate) use request::{Purpose, Request};

use crate::error::{ReadError, counted};
use crate::heading::Heading;
use crate::options::Columns;
use crate::remark::Remarks;
use crate::source::{Chunks, Origin};
use crate::system::CoordinateKind;
use crate::text::record::Separator;

/// Detects the layout, and leaves `chunks` at the first row.
pub(crate) fn layout_of(
    chunks: &mut Chunks,
    request: Request<'_>,
    remarks: &mut Remarks,
) -> Result<Layout, ReadError> {
    let file = chunks.file.clone();
    let mut own = Remarks::default();
    let (layout, start) = detect_in(chunks.head(), chunks.origin, request, &mut own)
        .map_err(|reason| ReadError::file(&file, reason))?;
    chunks.skip(start);
    remarks.append(&format!("{file}: "), own);
    Ok(layout)
}

fn detect_in(
    text: &[u8],
    origin: Origin,
    request: Request<'_>,
    remarks: &mut Remarks,
) -> Result<(Layout, usize), String> {
    let start = text.trim_ascii_start();
    if start.starts_with(b"<?xml")
        || (start.starts_with(b"{") && start[1..].trim_ascii_start().starts_with(b"\""))
    {
        return Err(
            "this kind of JSON or XML is not read; export the points as CSV or .xlsx".into(),
        );
    }
    if origin == Origin::Text {
        foreign::refuse(text, request.options.columns.is_some())?;
    }
    let head = separator::split_head(text, origin);
    if head.rows.is_empty() {
        return Err("the file is empty; give one with a point on each line".into());
    }
    let mut header = header::locate(&head, remarks)?;
    let (comments, rows): (Vec<_>, Vec<_>) = head.rows[header.first_row..]
        .iter()
        .partition(|row| row.comment);
    let hidden: Vec<_> = comments
        .iter()
        .filter(|row| {
            row.values() >= 2 && row.cells.len() == rows.first().map_or(0, |row| row.cells.len())
        })
        .collect();
    if let Some(first) = hidden.first() {
        remarks.note("commented-points", format!(
            "{} left out as commented, first at line {}; put a name that begins with # in quotes",
            counted(hidden.len(), "point"),
            first.line
        ));
    }
    header.listed = request.options.columns.as_ref().map(Columns::headings);
    let regrouping = find_regrouping(text, &rows, &mut header, (head.separator, request));
    let regrouped: Vec<_> = rows
        .iter()
        .map(|row| row.regrouped(text, head.separator, &regrouping))
        .collect();
    let mut sample = sample::Sample::new(regrouped.iter().collect());
    if head.separator == Separator::Spaces {
        sample = sample.without_shifted_rows();
    }
    let mut layout = assign::assign(
        &header,
        &sample,
        (head.separator, regrouping),
        origin,
        request,
        remarks,
    )?;
    let first = head.rows.get(header.first_row);
    let (start, line) = first.map_or((head.end, head.end_line), |row| (row.start, row.line));
    // The header that a GSI file was given is no line of its own.
    layout.first_line = line - u64::from(origin == Origin::Gsi);
    layout.header = header
        .row
        .map_or(Vec::new(), |row| text[row.start..row.end].to_vec());
    Ok((layout, start))
}

/// Finds how the rows' cells are to be regrouped, and gives a column of WKT points its headings.
fn find_regrouping(
    text: &[u8],
    rows: &[&head::Row],
    header: &mut header::Header<'_>,
    (separator, request): (Separator, Request<'_>),
) -> regroup::Regrouping {
    let kind = request.systems[0].kind;
    if header.listed.is_none() && kind == Some(CoordinateKind::Grid) {
        geometry::order_axes(&mut header.headings, rows);
    }
    let headings = header.listed.as_ref().unwrap_or(&header.headings);
    let names_position = Heading::name_a_position(headings);
    let line = header
        .row
        .filter(|_| names_position && header.listed.is_none());
    let known = shapes::Known {
        separator,
        headings: if names_position { headings } else { &[] },
        header: line.and_then(|row| str::from_utf8(&text[row.start..row.end]).ok()),
        wants_geometry: !names_position
            || (header.listed.is_none() && geometry::is_needed(headings, kind)),
    };
    let regrouping = shapes::regrouping(text, rows, &known);
    if let Some((column, count)) = regrouping.geometry {
        geometry::name_columns(header, column, count);
    }
    regrouping
}
