//! Works out, once, from the head of a file, what its columns hold.

mod accuracies;
mod assign;
mod assignment;
mod axes;
mod coordinates;
mod guess;
mod head;
mod header;
mod hemispheres;
mod layout;
mod request;
mod sample;
mod separator;
mod sides;
mod spans;

pub(crate) use layout::{Field, FieldUse, Layout, Side, slot};
pub(crate) use request::{Purpose, Request};

use crate::error::{ReadError, counted};
use crate::remark::Remarks;
use crate::source::{Chunks, Origin};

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
        return Err("JSON and XML are not read; export the points as CSV or .xlsx".into());
    }
    let head = separator::split_head(text, origin);
    if head.rows.is_empty() {
        return Err("the file is empty; give one with a point on each line".into());
    }
    let header = header::locate(&head, remarks)?;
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
    let sample = sample::Sample::new(rows);
    let mut layout = assign::assign(&header, &sample, head.separator, origin, request, remarks)?;
    let first = head.rows.get(header.first_row);
    let (start, line) = first.map_or((head.end, head.end_line), |row| (row.start, row.line));
    // The header that a GSI file was given is no line of its own.
    layout.first_line = line - u64::from(origin == Origin::Gsi);
    layout.header = header
        .row
        .map_or(Vec::new(), |row| text[row.start..row.end].to_vec());
    Ok((layout, start))
}
