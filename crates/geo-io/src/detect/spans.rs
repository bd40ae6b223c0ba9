//! Angles that are spread over several columns.

use std::ops::Range;

use super::sample::Sample;
use crate::heading::{Heading, HeadingUnit, Meaning, Quantity, fold};
use crate::text::angle::{self, Axis};
use crate::text::value::is_integer;

/// The number in a cell such as `45′`, `N55` or `18,5″E`.
fn bare(cell: &str) -> &str {
    cell.trim_matches(|c: char| !c.is_ascii_digit())
}

/// The end of an angle of so many parts at `start`, with its hemisphere before or after it.
fn angle_end(sample: &Sample<'_>, start: usize, parts: usize) -> Option<usize> {
    let leading = sample.hemisphere(start).is_some();
    let first = start + usize::from(leading);
    let end = first + parts;
    let below = |limit: f64| {
        move |cell: &str| {
            bare(cell)
                .replace(',', ".")
                .parse()
                .is_ok_and(|value: f64| value < limit)
        }
    };
    let fits = (first..end - 1).all(|column| {
        sample.all(column, |cell| {
            is_integer(bare(cell))
                && !cell.starts_with(|c: char| {
                    c.is_alphabetic() && angle::hemisphere(&c.to_string()).is_none()
                })
        })
    }) && (parts == 1 || sample.most(first, below(360.0)))
        && (first + 1..end).all(|column| sample.most(column, below(60.0)));
    fits.then(|| end + usize::from(!leading && sample.hemisphere(end).is_some()))
}

/// Two angles side by side at `start`, each of so many parts.
pub(super) fn two_angles(
    sample: &Sample<'_>,
    start: usize,
    parts: usize,
) -> Option<[Range<usize>; 2]> {
    let middle = angle_end(sample, start, parts)?;
    let end = angle_end(sample, middle, parts)?;
    (middle - start == end - middle).then_some([start..middle, middle..end])
}

/// Two angles at `start` that cannot be anything else: of three parts, or with hemispheres or degree signs.
pub(super) fn evident_angles(sample: &Sample<'_>, start: usize) -> Option<[Range<usize>; 2]> {
    let has_sign = |column| sample.most(column, |cell| cell.ends_with(['°', 'º']));
    let is_marked = |spans: &[Range<usize>; 2], parts| {
        spans[0].len() > parts || (parts > 1 && spans.iter().all(|span| has_sign(span.start)))
    };
    (two_angles(sample, start, 3))
        .or_else(|| two_angles(sample, start, 2).filter(|spans| is_marked(spans, 2)))
        .or_else(|| two_angles(sample, start, 1).filter(|spans| is_marked(spans, 1)))
}

fn axis_of(heading: &Heading) -> Option<Axis> {
    match heading.quantity()? {
        Quantity::Latitude => Some(Axis::Latitude),
        Quantity::Longitude => Some(Axis::Longitude),
        _ => None,
    }
}

/// Widens a header such as `id B L H` over rows that have a cell for each part of an angle.
pub(super) fn widen(headings: &mut Vec<Heading>, sample: &Sample<'_>) {
    let Some(first) = headings
        .iter()
        .position(|heading| axis_of(heading).is_some())
    else {
        return;
    };
    let other_follows = headings
        .get(first + 1)
        .and_then(axis_of)
        .is_some_and(|axis| Some(axis) != axis_of(&headings[first]));
    // Whole minutes may as well be decimals that were cut off at their comma.
    let minutes = || two_angles(sample, first, 2).filter(|_| !sample.is_integral(first + 1));
    let coordinates_end = headings
        .iter()
        .rposition(|heading| heading.quantity().is_some())
        .map_or(0, |last| last + 1);
    if other_follows
        && let Some(spans) = evident_angles(sample, first).or_else(minutes)
        && sample.width > headings.len()
        && sample.width >= coordinates_end + spans[0].len() + spans[1].len() - 2
    {
        for span in spans {
            headings.splice(
                span.start + 1..span.start + 1,
                span.skip(1).map(|_| Heading::new("", Meaning::Unit)),
            );
        }
    }
}

/// The columns of both angles. A file writes both alike, so where only one seems to run on, the
/// columns beside it must say so by their names.
pub(super) fn both(
    headings: &[Heading],
    sample: &Sample<'_>,
    columns: [usize; 2],
) -> [Range<usize>; 2] {
    let spans = columns.map(|column| span(headings, sample, column));
    if spans[0].len() == spans[1].len() {
        return spans;
    }
    columns.map(|column| {
        let belongs = |other: usize| {
            let heading = headings.get(other);
            let name = heading.map_or(String::new(), |heading| {
                fold(&heading.name).replace(['/', '_'], "")
            });
            let names_hemisphere = ["", "ns", "ew", "we"].contains(&name.as_str())
                || ["hem", "dir"].iter().any(|part| name.contains(part));
            heading.is_some_and(|heading| heading.meaning == headings[column].meaning)
                || (names_hemisphere && sample.hemisphere(other).is_some())
        };
        let whole = span(headings, sample, column);
        if whole.clone().all(belongs) {
            whole
        } else {
            column..column + 1
        }
    })
}

/// The columns of the angle whose name stands over `column`.
pub(super) fn span(headings: &[Heading], sample: &Sample<'_>, column: usize) -> Range<usize> {
    let own = &headings[column];
    let is_free = |column: usize| {
        headings
            .get(column)
            .is_none_or(|heading| !heading.is_known())
    };
    let is_hemisphere = |column| {
        let axis = sample.hemisphere(column);
        let is_name = headings.get(column).is_some_and(|heading: &Heading| {
            matches!(heading.meaning, Meaning::Id | Meaning::Remark)
        });
        axis.is_some() && axis == axis_of(own).or(axis) && !is_name
    };
    let continues = |next: &Heading| {
        let is_part = matches!(
            next.unit,
            Some(HeadingUnit::Minutes | HeadingUnit::Seconds | HeadingUnit::Length(_))
        );
        let is_same = next.meaning == own.meaning && next.side == own.side;
        (is_same && (is_part || next.name == own.name))
            || (next.meaning == Meaning::Unit && (is_part || next.name.is_empty()))
    };
    let mut end = column + 1;
    while end < column + 4 && headings.get(end).is_some_and(continues) {
        end += 1;
    }
    if end == column + 1 && sample.hemisphere(column).is_none() {
        let is_blank = headings
            .get(end)
            .is_none_or(|heading| heading.meaning == Meaning::Blank);
        if is_free(end) && is_free(end + 1) && angle_end(sample, column, 3).is_some() {
            end += 2;
        } else if is_blank && angle_end(sample, column, 2).is_some() {
            end += 1;
        }
    }
    if (column..end).any(is_hemisphere) {
        column..end
    } else if is_hemisphere(end) && axis_of(own).is_some() {
        column..end + 1
    } else if column > 0 && is_hemisphere(column - 1) && axis_of(own).is_some() {
        column - 1..end
    } else {
        column..end
    }
}
