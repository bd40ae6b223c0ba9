//! Works out, once, from the head of a file, what its columns hold.

mod accuracies;
mod assign;
mod assignment;
mod axes;
mod benchmarks;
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
mod memory;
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

pub(crate) use layout::{CoordinateSet, Field, FieldUse, HashRows, Layout, slot};
pub(crate) use memory::layout_of_columns;
pub(crate) use request::{FileFacts, Purpose, Request};

use geo_diagnostic::{Diagnostic, Message};

use crate::error::{ReadError, about};
use crate::heading::Heading;
use crate::options::Columns;
use crate::source::{Chunks, Origin};
use crate::system::CoordinateKind;
use crate::text::record::Separator;
use crate::text::trim;

/// Detects the layout, and leaves `chunks` at the first row.
pub(crate) fn layout_of(
    chunks: &mut Chunks,
    request: Request<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Layout, ReadError> {
    let file = chunks.file.clone();
    let mut own = Vec::new();
    let (layout, start) = detect_in(chunks.head(), chunks.origin, request, &mut own)
        .map_err(|reason| ReadError::file(&file, reason))?;
    chunks.skip(start);
    remarks.extend(own.into_iter().map(|remark| about(&file, remark)));
    Ok(layout)
}

fn detect_in(
    text: &[u8],
    origin: Origin,
    request: Request<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<(Layout, usize), Message> {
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
    let mut head = separator::split_head(text, origin, request.options.hash_names);
    if head.rows.is_empty() {
        return Err("the file is empty; give one with a point on each line".into());
    }
    let listed = request.options.columns.as_ref().map(Columns::headings);
    let benchmarks = match &listed {
        _ if !request.takes_benchmarks() => None,
        Some(listed) if Heading::list_benchmarks(listed) => {
            let shape = (origin, request.options.hash_names);
            Some(benchmarks::find_listed(text, shape, listed)?)
        }
        None if header::find(&head).is_none() => benchmarks::find(text, origin),
        _ => None,
    };
    let has_positions = benchmarks.is_none();
    let mut header = match benchmarks {
        None => header::locate(&head, remarks)?,
        Some((own, first)) => {
            head = own;
            benchmarks::header(&head, first)
        }
    };
    let rows = Vec::from_iter(
        head.rows[header.first_row..]
            .iter()
            .filter(|row| !row.comment),
    );
    header.listed = listed;
    let regrouping = match header.is_open_drone_map || !has_positions {
        true => regroup::Regrouping::default(),
        false => find_regrouping(text, &rows, &mut header, (head.separator, request)),
    };
    let regrouped: Vec<_> = rows
        .iter()
        .map(|row| row.regrouped(text, head.separator, &regrouping))
        .collect();
    let sample = match (has_positions, head.separator) {
        (false, _) => sample::Sample::of_all(regrouped.iter().collect()),
        (_, Separator::Spaces) => {
            sample::Sample::new(regrouped.iter().collect()).without_shifted_rows()
        }
        _ => sample::Sample::new(regrouped.iter().collect()),
    };
    let height_kind = request.facts.height_kind.or(header.stated_height_kind());
    let request = Request {
        facts: FileFacts {
            height_kind,
            ..request.facts
        },
        ..request
    };
    let mut layout = assign::assign(
        &header,
        &sample,
        (head.separator, &regrouping),
        origin,
        request,
        remarks,
    )?;
    layout.has_titles = header.first_row > usize::from(header.row.is_some());
    let first = head.rows.get(header.first_row);
    let (start, line) = first.map_or((head.end, head.end_line), |row| (row.start, row.line));
    // The header that such a file was given is no line of its own.
    layout.first_line = line - u64::from(origin == Origin::Lines);
    let line = header.row.map_or(&[][..], |row| &text[row.start..row.end]);
    layout.header = trim(&String::from_utf8_lossy(line)).to_owned();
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
