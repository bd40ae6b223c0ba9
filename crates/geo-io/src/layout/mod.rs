//! Works out, once, from the head of a file, what its columns hold.

mod accuracies;
mod assign;
mod axes;
mod coordinates;
mod guess;
mod head;
mod header;
mod hemispheres;
pub(crate) mod names;
mod sample;
mod sides;
mod spans;
pub(crate) mod vocabulary;

pub(crate) use sample::is_value;

use crate::error::{ReadError, counted};
use crate::options::ReadOptions;
use crate::remark::Remarks;
use crate::source::{Chunks, Origin};
use crate::system::{CoordinateKind, SystemHint};
use crate::table::SigmaKind;
use crate::text::angle::Axis;
use crate::text::number::Mark;
use crate::text::record::Separator;

/// Where a row's numbers go. Each side has three coordinates, three sigmas and a weight.
pub(crate) mod slot {
    pub(crate) const SIGMA: usize = 3;
    pub(crate) const WEIGHT: usize = 6;
    pub(crate) const SIDE: usize = 7;
    pub(crate) const ENABLE: usize = 2 * SIDE;
    pub(crate) const COUNT: usize = 16;
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// The name, at index 0, or a cell that is carried along.
    Text(usize),
    Number {
        slot: usize,
        scale: f64,
    },
    Angle {
        slot: usize,
        scale: f64,
        axis: Axis,
    },
    Ignored,
    /// Has neither a name nor, in the head, any content.
    Empty,
}

/// One value of a row, which for an angle may take up several cells.
#[derive(Debug, Clone)]
pub(crate) struct Field {
    pub(crate) role: Role,
    pub(crate) cells: usize,
    pub(crate) name: String,
    pub(crate) mark: Mark,
    /// The user gave the mark, so the other one surely groups digits.
    pub(crate) mark_is_given: bool,
}

/// What the columns hold for one set of points. A file of pairs has two.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Side {
    pub(crate) kind: CoordinateKind,
    pub(crate) has_third: bool,
    pub(crate) needs_third: bool,
    pub(crate) sigmas: Option<SigmaKind>,
    /// One column serves both plan coordinates.
    pub(crate) one_plan_sigma: bool,
    pub(crate) has_weight: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Layout {
    pub(crate) origin: Origin,
    pub(crate) separator: Separator,
    pub(crate) fields: Vec<Field>,
    pub(crate) sides: Vec<Side>,
    pub(crate) has_id: bool,
    /// The names of the cells that are carried along.
    pub(crate) extras: Vec<String>,
    pub(crate) packed: bool,
    pub(crate) hemispheres: Vec<hemispheres::HemisphereColumn>,
    /// Among spaces, the last field is a description that runs to the end of the line.
    pub(crate) open_ended: bool,
    /// With fewer cells than this, a row's cells cannot be told apart.
    pub(crate) fewest_cells: usize,
    /// Rows of the head leave out their last cells.
    pub(crate) ragged: bool,
    /// The header as it stands, which recurs where files were joined.
    pub(crate) header: Vec<u8>,
    pub(crate) first_line: u64,
}

/// Why the file is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Sigmas and weights are read, and other columns dropped.
    Table,
    /// All but the name and the coordinates is carried along as text.
    Stream,
}

/// What the caller asks of the file.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request<'a> {
    /// One system, or two for a file of pairs.
    pub(crate) systems: &'a [&'a SystemHint],
    pub(crate) options: &'a ReadOptions,
    pub(crate) purpose: Purpose,
}

/// Detects the layout, and leaves `chunks` at the first row.
pub(crate) fn detect(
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
    let head = head::Head::read(text, origin);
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
