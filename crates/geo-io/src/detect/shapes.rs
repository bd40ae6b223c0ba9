//! Finds, from the shapes of the first rows, how their cells must be regrouped.

use std::ops::Range;

use super::head::Row;
use super::regroup::{Regrouping, UsualRow, decimal_run, place};
use super::sample::commonest;
use crate::heading::{Heading, Meaning, Quantity, fold};
use crate::text::number::{self, ColumnMark};
use crate::text::record::{self, Cell, Separator};
use crate::text::value::{geometry_numbers, is_clock, is_date, is_integer, is_value};

/// The rows that are compared; more would not change the majority.
const COMPARED_ROWS: usize = 200;

/// A row as it stands in the file.
struct Line<'a> {
    text: &'a str,
    cells: Vec<Cell>,
}

impl<'a> Line<'a> {
    fn new(text: &'a str, separator: Separator) -> Self {
        let mut cells = Vec::new();
        record::split(text.as_bytes(), separator, &mut cells);
        Self { text, cells }
    }

    fn cell(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .map_or("", |cell| self.text[cell.range.clone()].trim())
    }

    fn decimals(&self) -> Option<Range<usize>> {
        decimal_run(self.text, &self.cells)
    }
}

/// What is known of the columns before the rows are regrouped.
pub(super) struct Known<'a> {
    pub(super) separator: Separator,
    /// From the header or from the option `columns`; empty unless they name a position.
    pub(super) headings: &'a [Heading],
    /// The header's line, if the headings come from it.
    pub(super) header: Option<&'a str>,
    /// Whether a column of WKT points is to give the coordinates.
    pub(super) wants_geometry: bool,
}

pub(super) fn regrouping(text: &[u8], rows: &[&Row], known: &Known<'_>) -> Regrouping {
    let mut lines: Vec<Line<'_>> = (rows.iter().filter(|row| row.is_point()).take(COMPARED_ROWS))
        .filter_map(|row| str::from_utf8(&text[row.start..row.end]).ok())
        .map(|text| Line::new(text, known.separator))
        .collect();
    let mut found = Regrouping::default();
    if lines.is_empty() {
        return found;
    }
    found.geometry = geometry(&lines).filter(|_| known.wants_geometry);
    if found.geometry.is_some() {
        return found;
    }
    found.joins = moments(&lines, known);
    lines.retain_mut(|line| found.apply(line.text, &mut line.cells).is_ok());
    found.usual_row = usual_row(&lines, known);
    if !matches!(known.separator, Separator::Byte(_)) {
        (found.bands, found.bands_are_exact) = bands(&lines, known).unwrap_or_default();
    }
    found
}

fn most(lines: &[Line<'_>], test: impl Fn(&Line<'_>) -> bool) -> bool {
    2 * lines.iter().filter(|line| test(line)).count() > lines.len()
}

fn geometry(lines: &[Line<'_>]) -> Option<(usize, usize)> {
    let column = lines.iter().find_map(|line| {
        (0..line.cells.len()).find(|&column| geometry_numbers(line.cell(column)).is_some())
    })?;
    let counts = lines
        .iter()
        .filter_map(|line| geometry_numbers(line.cell(column)));
    Some((column, counts.map(|numbers| numbers.len()).max()?))
}

fn first_coordinate(headings: &[Heading]) -> Option<usize> {
    headings
        .iter()
        .position(|heading| heading.quantity().is_some())
}

/// Dates and times, or GPS weeks and seconds, that stand under one heading.
fn moments(lines: &[Line<'_>], known: &Known<'_>) -> Vec<Range<usize>> {
    let width = commonest(lines.iter().map(|line| line.cells.len())).unwrap_or(0);
    let is_moment = |&column: &usize| {
        let counts_weeks = known.headings.get(column).is_some_and(|heading| {
            // Angles of three parts add four cells more.
            let is_one_short = matches!(width.checked_sub(known.headings.len()), Some(1 | 5));
            let name = fold(&heading.name);
            name == "gpst" || (is_one_short && name.contains("time"))
        });
        most(lines, |line| {
            let (first, second) = (line.cell(column), line.cell(column + 1));
            (is_date(first) && is_clock(second))
                || (counts_weeks
                    && width > known.headings.len()
                    && first.len() == "2314".len()
                    && is_integer(first)
                    && is_value(second))
        })
    };
    let with_suffix = |column: usize| {
        let has_suffix = most(lines, |line| {
            matches!(line.cell(column + 2), "AM" | "PM" | "UTC" | "GMT")
        });
        column..column + 2 + usize::from(has_suffix)
    };
    let all: Vec<Range<usize>> = (0..width).filter(is_moment).map(with_suffix).collect();
    let surplus = |spans: &[Range<usize>]| spans.iter().map(|span| span.len() - 1).sum::<usize>();
    let first_decimal = commonest(lines.iter().filter_map(|line| {
        let is_free = |column: &usize| !all.iter().any(|span| span.contains(column));
        (0..line.cells.len())
            .filter(is_free)
            .find(|&column| is_value(line.cell(column)) && !is_integer(line.cell(column)))
    }));
    let leading = &all[..all
        .iter()
        .take_while(|span| Some(span.start) < first_decimal)
        .count()];
    let spans = match (first_coordinate(known.headings), leading.last()) {
        (None, _) if matches!(known.separator, Separator::Byte(_)) => &[],
        (None, _) => leading,
        _ if known.header.is_some()
            && width == known.headings.len() + surplus(&all)
            && first_decimal != first_coordinate(known.headings) =>
        {
            &all[..]
        }
        // The headings before the coordinates are too few, or just enough once the cells are joined.
        (Some(first), Some(last))
            if first < last.end || first_decimal == Some(first + surplus(leading)) =>
        {
            leading
        }
        _ if known.header.is_some()
            && leading.is_empty()
            && width == known.headings.len() + surplus(&all) =>
        {
            &all[..]
        }
        _ => &[],
    };
    spans.iter().rev().cloned().collect()
}

fn usual_row(lines: &[Line<'_>], known: &Known<'_>) -> Option<UsualRow> {
    let runs = || {
        lines
            .iter()
            .filter_map(|line| Some((line, line.decimals().filter(|run| run.len() >= 2)?)))
    };
    let earliest = runs().map(|(_, run)| run.start).min()?;
    let first = first_coordinate(known.headings).unwrap_or(earliest);
    let length = commonest(
        runs()
            .filter(|(_, run)| run.start == earliest)
            .map(|(_, run)| run.len()),
    )?;
    let usual = || runs().filter(|(_, run)| *run == (earliest..earliest + length));
    // If no row has its decimals where the header says, they have slipped only if they are enough
    // for the coordinates, and the last stands under no heading of numbers.
    let is_text = |heading: &Heading| heading.meaning == Meaning::Remark;
    let has_slipped = known.header.is_some()
        && known
            .headings
            .get(earliest + length - 1)
            .is_none_or(is_text)
        && first + length <= known.headings.len()
        && known.headings[first..]
            .iter()
            .take_while(|heading| heading.quantity().is_some())
            .count()
            <= length;
    let spaced = known.separator == Separator::Spaces;
    let is_ragged = lines
        .iter()
        .any(|line| line.cells.len() != lines[0].cells.len());
    if first == 0
        || earliest < first
        || !(spaced || is_ragged)
        || (earliest > first && !(spaced && has_slipped))
    {
        return None;
    }
    let middle = [0, 1].map(|offset| {
        let numbers = usual().filter_map(|(line, run)| {
            number::parse(line.cell(run.start + offset), ColumnMark::Either).ok()
        });
        let mut numbers: Vec<f64> = numbers.collect();
        numbers.sort_by(f64::total_cmp);
        numbers.get(numbers.len() / 2).copied().unwrap_or(0.0)
    });
    let mut counts = usual().map(|(line, run)| {
        line.cell(run.start)
            .rsplit(['.', ','])
            .next()
            .map_or(0, str::len)
    });
    let count = counts.next();
    let names_are_text = most(lines, |line| !is_value(line.cell(0)));
    let is_name = |heading: &Heading| !heading.is_known() || heading.meaning == Meaning::Id;
    Some(UsualRow {
        decimals: first..first + length,
        middle,
        is_fixed: counts.all(|other| Some(other) == count),
        joins_names: spaced
            && first == 1
            && names_are_text
            && known.headings.first().is_none_or(is_name),
    })
}

/// The places of a header's headings, some of which have several words.
fn heading_places(header: &str, headings: &[Heading]) -> Option<Vec<Range<usize>>> {
    let mut at = 0;
    let mut place_of = |heading: &Heading| {
        let mut words = heading.name.split(' ').map(|word| {
            at += header[at..].find(word)? + word.len();
            Some(at - word.len()..at)
        });
        let first = words.next()??;
        let range = first.start..words.last().unwrap_or(Some(first))?.end;
        Some(place(
            header,
            &Cell {
                range,
                quoted: false,
            },
        ))
    };
    headings.iter().map(&mut place_of).collect()
}

/// The places of the columns, if the text is aligned, and whether rows showed them.
fn bands(lines: &[Line<'_>], known: &Known<'_>) -> Option<(Vec<Range<usize>>, bool)> {
    if lines.iter().any(|line| line.text.contains('\t'))
        || !lines.iter().any(|line| line.text.trim().contains("  "))
    {
        return None;
    }
    let longest = lines
        .iter()
        .filter_map(|line| Some(line.decimals()?.len()))
        .max()?;
    let is_whole = |line: &&Line<'_>| line.decimals().is_some_and(|run| run.len() == longest);
    let width = match known.header {
        Some(_) => known.headings.len(),
        None => (lines.iter().filter(is_whole))
            .filter_map(|line| Some(line.cells.len().min(line.decimals()?.end + 1)))
            .max()?,
    };
    let full = lines
        .iter()
        .filter(is_whole)
        .filter(|line| line.cells.len() >= width);
    let of_rows = full
        .map(|line| {
            line.cells[..width]
                .iter()
                .map(|cell| place(line.text, cell))
                .collect::<Vec<_>>()
        })
        .reduce(|a, b| {
            a.iter()
                .zip(b)
                .map(|(a, b)| a.start.min(b.start)..a.end.max(b.end))
                .collect()
        });
    let are_exact = of_rows.is_some();
    let has_height = known
        .headings
        .iter()
        .any(|heading| matches!(heading.quantity(), Some(Quantity::Height | Quantity::Z)));
    let bands =
        of_rows.or_else(|| heading_places(known.header.filter(|_| has_height)?, known.headings))?;
    bands
        .windows(2)
        .all(|pair| pair[0].end < pair[1].start)
        .then_some((bands, are_exact))
}
