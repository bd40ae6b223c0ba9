//! Names the columns of a file that has no header, or refuses where two readings are possible.

use geo_diagnostic::{Message, Opt, message};
use geo_ellipsoid::Side;
use std::ops::Range;

use super::sample::Sample;
use super::spans;
use crate::error::quoted;
use crate::heading::{Heading, Meaning, Quantity};
use crate::system::{CoordinateKind, SystemHint};
use crate::text::number::{self, ColumnMark};
use crate::text::value::{is_clock, is_date, is_integer};

/// No height is as large as this, in metres, and most grid coordinates are.
const ABOVE_HEIGHTS: f64 = 1e4;
/// Not even an aircraft is as high as this, in metres or in feet.
const ABOVE_FLIGHTS: f64 = 1e5;
/// An angle with fewer decimals is good to a kilometre only, which no survey would record.
const FEWEST_DECIMALS_OF_DEGREES: usize = 3;

/// Two rows may count up, or lack decimals, by chance.
const ROWS_FOR_A_PATTERN: usize = 3;

struct Guess<'a> {
    sample: &'a Sample<'a>,
    headings: Vec<Heading>,
}

/// Calls the coordinates `x`, `y`, `z`, which leaves the order of the axes to be settled.
pub(super) fn guess(sample: &Sample<'_>, systems: &[&SystemHint]) -> Result<Vec<Heading>, Message> {
    let mut guess = Guess {
        sample,
        headings: vec![Heading::parse(""); sample.width],
    };
    let (found, example) = match systems {
        [system] => (guess.single(system), "id,n,e,h or lat,lon,h or x,y,z"),
        _ => (guess.pairs(), "id,x1,y1,z1,x2,y2,z2"),
    };
    let first = sample
        .rows
        .first()
        .map_or(String::new(), |row| row.cells.join(" "));
    found.map(|()| guess.headings).ok_or_else(|| {
        message![format!("no header names the columns, and {} does not show which are the coordinates; name them with ", quoted(&first)), Opt::Columns, ", as in {example}"]
    })
}

impl Guess<'_> {
    /// The first run of two columns or more that hold values.
    fn run(&self) -> Option<Range<usize>> {
        let numeric: Vec<bool> = (0..self.sample.width)
            .map(|column| self.sample.is_numeric(column) && !self.is_moment(column))
            .collect();
        let start = numeric.windows(2).position(|pair| pair == [true, true])?;
        Some(
            start
                ..start
                    + numeric[start..]
                        .iter()
                        .take_while(|&&numeric| numeric)
                        .count(),
        )
    }

    /// Whether a column is a date before a time of day, or that time. Both can look like angles.
    fn is_moment(&self, column: usize) -> bool {
        let starts =
            |column| self.sample.most(column, is_date) && self.sample.most(column + 1, is_clock);
        starts(column) || column.checked_sub(1).is_some_and(starts)
    }

    /// The column of names before `start`. Names outrank a running number.
    fn id_before(&self, start: usize) -> Option<usize> {
        let sample = self.sample;
        let first = (0..start).find(|&column| !sample.is_empty(column))?;
        let has_names =
            first + 1 < start && sample.is_consecutive(first) && sample.is_unique(first + 1);
        Some(first + usize::from(has_names))
    }

    fn name(&mut self, column: usize, meaning: Meaning, side: Option<Side>) {
        self.headings[column] = Heading {
            side,
            ..Heading::new("", meaning)
        };
    }

    fn name_coordinates(&mut self, start: usize, count: usize, side: Option<Side>) {
        for (column, quantity) in
            (start..start + count).zip([Quantity::X, Quantity::Y, Quantity::Z])
        {
            self.name(column, Meaning::Coordinate(quantity), side);
        }
    }

    fn name_id(&mut self, start: usize) {
        if let Some(column) = self.id_before(start) {
            self.name(column, Meaning::Id, None);
        }
    }

    fn pairs(&mut self) -> Option<()> {
        let mut run = self.run()?;
        if self.id_before(run.start).is_none() && self.sample.is_integral(run.start) {
            let counts =
                self.sample.is_consecutive(run.start) && !self.sample.is_integral(run.start + 1);
            run.start += usize::from(run.len() % 2 == 1 || counts);
        }
        let count = matches!(run.len(), 4 | 6).then_some(run.len() / 2)?;
        self.name_id(run.start);
        self.name_coordinates(run.start, count, Some(Side::Source));
        self.name_coordinates(run.start + count, count, Some(Side::Target));
        Some(())
    }

    fn single(&mut self, system: &SystemHint) -> Option<()> {
        let sample = self.sample;
        if system.kind == Some(CoordinateKind::Geodetic) {
            let spread = |start| spans::evident_angles(sample, start);
            let readings: Vec<_> = (0..3).filter_map(spread).collect();
            match &readings[..] {
                [] => {}
                [only] => return self.spread_angles(only),
                [first, second, ..] if sample.is_consecutive(first[0].start) => {
                    return self.spread_angles(second);
                }
                // With names before it, the first number is no name.
                [first, ..] if self.id_before(first[0].start).is_some() => {
                    return self.spread_angles(first);
                }
                _ => return None,
            }
        }
        let mut run = self.run()?;
        if system.kind == Some(CoordinateKind::Geodetic) {
            // Degrees and decimal minutes look just like a number, a latitude, a longitude and a height.
            let minutes = |start| {
                spans::two_angles(sample, start, 2).is_some() && !sample.is_integral(start + 1)
            };
            if run.len() >= 4
                && (minutes(run.start) || minutes(run.start + 1))
                && !sample.is_consecutive(run.start + 1)
                && (!sample.is_consecutive(run.start) || minutes(run.start + 1))
            {
                return None;
            }
        }
        if self.id_before(run.start).is_none() {
            run.start += usize::from(self.starts_with_id(&run, system)?);
        }
        // Whole numbers with more to follow may be names, or halves of numbers cut at a comma or a space.
        let whole = [run.start, run.start + 1].map(|column| sample.is_integral(column));
        let is_split = run.len() > 3
            && whole.contains(&true)
            && (sample.rows.len() > 1 || run.len() > 4 || whole[0]);
        let is_numbered =
            run.len() == 3 && whole == [true, false] && sample.is_consecutive(run.start);
        let is_too_high = system.kind == Some(CoordinateKind::Grid)
            && run.len() > 2
            && sample.exceeds(run.start + 2, ABOVE_FLIGHTS);
        if is_split || is_numbered || is_too_high {
            return None;
        }
        let has_third =
            run.len() > 2 || (run.end < sample.width && sample.cells(run.end).next().is_none());
        self.name_id(run.start);
        self.name_coordinates(run.start, 2 + usize::from(has_third), None);
        Some(())
    }

    fn spread_angles(&mut self, spans: &[Range<usize>; 2]) -> Option<()> {
        self.name_id(spans[0].start);
        for (span, quantity) in spans.iter().zip([Quantity::X, Quantity::Y]) {
            span.clone()
                .for_each(|column| self.name(column, Meaning::Unit, None));
            self.name(span.start, Meaning::Coordinate(quantity), None);
        }
        if self.sample.is_numeric(spans[1].end) {
            self.name(spans[1].end, Meaning::Coordinate(Quantity::Z), None);
        }
        Some(())
    }

    /// Whether the first of a run of numbers is the point's name; `None` if that cannot be told.
    fn starts_with_id(&self, run: &Range<usize>, system: &SystemHint) -> Option<bool> {
        let sample = self.sample;
        let [first, second, third] = [run.start, run.start + 1, run.start + 2];
        let geocentric = system.kind == Some(CoordinateKind::Cartesian);
        let geodetic = system.kind == Some(CoordinateKind::Geodetic);
        let large = |column| sample.exceeds(column, if geodetic { 360.0 } else { ABOVE_HEIGHTS });
        let has_heights_third = !geocentric && large(first) && large(second) && !large(third);
        if run.len() == 2 || (geocentric && run.len() == 3) || has_heights_third {
            return Some(false);
        }
        // Both angles are spelled alike, and a time of day before them is not.
        let signs = [first, second, third].map(|column| sample.has_angle_signs(column));
        if signs == [true, false, false] || signs[1..] == [true, true] {
            return Some(true);
        }
        if !sample.is_integral(first) && geodetic && run.len() > 3 {
            // Names such as 1.1 and 1.2 show by the area, or are suspect for their few digits.
            let [as_coordinate, as_name] =
                [first, second].map(|column| self.plausibility(column, system));
            let is_short = |column| {
                sample.all(column, |cell| {
                    cell.split(['.', ','])
                        .nth(1)
                        .is_none_or(|decimals| decimals.len() < FEWEST_DECIMALS_OF_DEGREES)
                })
            };
            let is_suspect = as_name == as_coordinate
                && is_short(first)
                && !is_short(second)
                && !is_short(third);
            return (!is_suspect).then_some(as_name > as_coordinate && is_short(first));
        }
        if !sample.is_integral(first) {
            // Names such as 1.1 and 1.2 before grid coordinates.
            return Some(
                system.kind == Some(CoordinateKind::Grid)
                    && !large(first)
                    && large(second)
                    && large(third),
            );
        }
        let has_decimals = !sample.is_integral(second);
        if run.len() > 3 || !sample.all(first, is_integer) || (geodetic && large(first)) {
            return Some(true);
        }
        match system.kind {
            Some(CoordinateKind::Geodetic) if large(third) => return Some(false),
            Some(CoordinateKind::Grid) if large(third) => return Some(true),
            None if large(third) && !large(first) && has_decimals => return Some(true),
            _ => {}
        }
        let can_name = sample.is_unique(first) && sample.all(first, |cell| !cell.starts_with('-'));
        if !can_name {
            return Some(false);
        }
        let [as_coordinate, as_name] =
            [first, second].map(|column| self.plausibility(column, system));
        if as_coordinate != as_name {
            return Some(as_name > as_coordinate);
        }
        match (sample.is_consecutive(first), has_decimals) {
            (true, true) => Some(true),
            (true, false) => (sample.rows.len() < ROWS_FOR_A_PATTERN)
                .then_some(false)
                .filter(|_| sample.rows[0].cell(first) != "1"),
            (false, false) => Some(false),
            (false, true) => (sample.rows.len() >= ROWS_FOR_A_PATTERN).then_some(true),
        }
    }

    /// How well two columns, in the better order, put the points inside the system's areas.
    fn plausibility(&self, column: usize, system: &SystemHint) -> usize {
        let points = self.sample.rows.iter().filter_map(|row| {
            let [a, b] = [column, column + 1]
                .map(|column| number::parse(row.cell(column), ColumnMark::Either).ok());
            Some([a?, b?])
        });
        system
            .plausibility(points.clone())
            .max(system.plausibility(points.map(|[a, b]| [b, a])))
    }
}
