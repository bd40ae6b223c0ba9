//! Puts the cells of a row back into their columns, where splitting alone would let them slip.

use std::ops::Range;

use geo_diagnostic::Message;

use crate::error::quoted;
use crate::text::number::{self, ColumnMark};
use crate::text::record::Cell;
use crate::text::value::{geometry_numbers, is_clock, is_date, is_decimal, is_integer, is_value};

/// Unless the other rows all have the same count of decimals, a reading must put a point so many
/// times nearer to them to count as evidence.
const CLEARLY_NEARER: f64 = 10.0;

/// What is done to each row's cells, in the order of the fields.
#[derive(Debug, Clone, Default)]
pub(crate) struct Regrouping {
    /// Cells that are one value, such as a date and its time; the last comes first.
    pub(super) joins: Vec<Range<usize>>,
    /// The column of a WKT point, and the cells that it becomes.
    pub(super) geometry: Option<(usize, usize)>,
    pub(super) usual_row: Option<UsualRow>,
    /// The characters that each column takes up, in aligned text.
    pub(super) bands: Vec<Range<usize>>,
    /// Whether the bands come from rows, so that numbers must meet one of their edges.
    pub(super) bands_are_exact: bool,
}

/// What most rows look like, by which a name with a separator in it shows.
#[derive(Debug, Clone)]
pub(super) struct UsualRow {
    /// The cells with decimals, from the first coordinate on.
    pub(super) decimals: Range<usize>,
    /// The medians of the first two.
    pub(super) middle: [f64; 2],
    /// Whether the first always has the same count of decimals.
    pub(super) is_fixed: bool,
    /// Whether the cells before the coordinates can only be words of one name.
    pub(super) joins_names: bool,
}

/// The first run of cells that are numbers with decimals.
pub(super) fn decimal_run(text: &str, cells: &[Cell]) -> Option<Range<usize>> {
    let has_decimals = |cell: &Cell| is_decimal(&cell.text(text));
    let start = cells.iter().position(has_decimals)?;
    Some(
        start
            ..start
                + cells[start..]
                    .iter()
                    .take_while(|cell| has_decimals(cell))
                    .count(),
    )
}

/// The characters of a line that a cell takes up.
pub(super) fn place(text: &str, cell: &Cell) -> Range<usize> {
    let start = text[..cell.range.start].chars().count();
    start..start + text[cell.range.clone()].chars().count()
}

fn join(cells: &mut Vec<Cell>, span: Range<usize>) {
    if let Some([first, .., last]) = cells.get(span.clone()) {
        let range = first.range.start..last.range.end;
        cells.splice(
            span,
            [Cell {
                range,
                quoted: false,
            }],
        );
    }
}

fn blank(at: usize) -> Cell {
    Cell {
        range: at..at,
        quoted: false,
    }
}

impl Regrouping {
    /// Whether even a row without any quirk needs it.
    pub(crate) fn changes_every_row(&self) -> bool {
        !self.joins.is_empty() || self.geometry.is_some()
    }

    pub(super) fn is_aligned(&self) -> bool {
        !self.bands.is_empty()
    }

    /// Whether a coordinate without decimals may be a cell of another column.
    pub(crate) fn doubts_whole_numbers(&self) -> bool {
        self.usual_row.is_some() || self.is_aligned()
    }

    /// Regroups the cells of a row, or says why they cannot be told apart.
    pub(crate) fn apply(&self, text: &str, cells: &mut Vec<Cell>) -> Result<(), Message> {
        for span in &self.joins {
            let cell = |column: usize| cells.get(column).map_or("".into(), |cell| cell.text(text));
            let (first, second) = (cell(span.start), cell(span.start + 1));
            let is_moment =
                (is_date(&first) && is_clock(&second)) || (is_integer(&first) && is_value(&second));
            if !is_moment && cells.len() > span.start {
                return Err(format!("{} stands where the other rows have a date and a time; put a name with a space in quotes", quoted(&first)).into());
            }
            join(cells, span.clone());
        }
        if let Some((column, count)) = self.geometry {
            split_geometry(text, cells, column, count)?;
        }
        if let Some(placed) = self.placed_in_bands(text, cells) {
            *cells = placed;
        } else if let Some(usual) = &self.usual_row {
            usual.join_name(text, cells)?;
        }
        Ok(())
    }

    /// The cells with a blank for each column that the row leaves empty, if all stand in their columns.
    fn placed_in_bands(&self, text: &str, cells: &[Cell]) -> Option<Vec<Cell>> {
        let last = self.bands.last()?;
        let mut placed = Vec::new();
        for cell in cells {
            if placed.len() >= self.bands.len() {
                placed.push(cell.clone());
                continue;
            }
            let (own, content) = (place(text, cell), cell.text(text));
            let overlaps = |band: &Range<usize>| band.start < own.end && own.start < band.end;
            let column = match self.bands.iter().position(overlaps) {
                Some(column) if self.bands.iter().rposition(overlaps) == Some(column) => column,
                None if own.start > last.end && !is_decimal(&content) => self.bands.len(),
                _ => return None,
            };
            let is_askew = |band: &Range<usize>| band.start != own.start && band.end != own.end;
            let may_be_a_coordinate = self.bands_are_exact && is_decimal(&content);
            if column < placed.len()
                || (may_be_a_coordinate && self.bands.get(column).is_some_and(is_askew))
            {
                return None;
            }
            placed.resize(column, blank(cell.range.start));
            placed.push(cell.clone());
        }
        (placed.len() > cells.len()).then_some(placed)
    }
}

impl UsualRow {
    /// Joins `Rp` and `2`, where the row has the usual numbers after them.
    fn join_name(&self, text: &str, cells: &mut Vec<Cell>) -> Result<(), Message> {
        let first = self.decimals.start;
        let Some(run) = decimal_run(text, cells).filter(|run| run.start > first && run.len() >= 2)
        else {
            return Ok(());
        };
        let distance = |start: usize| {
            let value = |index: usize| {
                number::parse(&cells[start + index].text(text), ColumnMark::Either).ok()
            };
            Some((value(0)? - self.middle[0]).abs() + (value(1)? - self.middle[1]).abs())
        };
        let word = cells[first].text(text);
        let has_slipped = match (distance(first), distance(run.start)) {
            (Some(as_split), Some(joined)) if is_integer(&word) => {
                joined * if self.is_fixed { 1.0 } else { CLEARLY_NEARER } < as_split
            }
            // A spoilt coordinate, such as 5o.5, is no word of a name.
            _ => {
                run.len() == self.decimals.len()
                    && !word.is_empty()
                    && !word.contains(['.', ','])
                    && (is_integer(&word) || !is_value(&word))
            }
        };
        if !has_slipped {
            return Ok(());
        }
        if !self.joins_names
            || run.len() < self.decimals.len()
            || cells[..run.start].iter().any(|cell| cell.quoted)
        {
            return Err(format!("{} stands where the other rows have their first coordinate, but seems to belong to the text before it; put that text in quotes", quoted(&word)).into());
        }
        join(cells, 0..run.start);
        Ok(())
    }
}

fn split_geometry(
    text: &str,
    cells: &mut Vec<Cell>,
    column: usize,
    count: usize,
) -> Result<(), Message> {
    let Some(cell) = cells.get(column).cloned() else {
        return Ok(());
    };
    let content = &text[cell.range.clone()];
    let numbers = geometry_numbers(content).ok_or_else(|| {
        format!(
            "{} is not a single point; keep only points in the file, or export it as GeoJSON",
            quoted(content)
        )
    })?;
    if numbers.len() > count {
        return Err(format!(
            "{} has a height, and the first points have none; give all points one",
            quoted(content)
        )
        .into());
    }
    let start = cell.range.start;
    let mut parts: Vec<Cell> = (numbers.into_iter())
        .map(|number| Cell {
            range: start + number.start..start + number.end,
            quoted: false,
        })
        .collect();
    parts.resize(count, blank(start));
    cells.splice(column..=column, parts);
    Ok(())
}
