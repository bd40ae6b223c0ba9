//! The column `zone`: read for a system with a zone for each point, checked against a fixed zone,
//! and written.

use std::ops::Range;

use geo_crs::{Crs, Hemisphere, UtmZone, UtmZones};
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::Grid;
use geo_io::{Block, PointStream, TextColumn};

use crate::error::Error;
use crate::journal::Journal;

const NAMES: [&str; 3] = ["zone", "utm_zone", "зона"];
/// The northings of latitude band S, from 32° N to 40° N, in metres.
const BAND_S: Range<f64> = 3.54e6..4.44e6;

/// A cell such as `11`, `11N`, `56 south` or `18T`.
#[derive(Clone, Copy)]
struct Cell {
    number: u32,
    letter: Letter,
}

#[derive(Clone, Copy, PartialEq)]
enum Letter {
    None,
    /// A word, or `N`, which is in the north as a band too.
    Side(Hemisphere),
    /// A latitude band that cannot be taken for a hemisphere.
    Band(Hemisphere),
    /// The southern hemisphere, or a band in the north.
    S,
}

impl Cell {
    fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase().replace(' ', "");
        let text = text.trim_start_matches("utm").trim_start_matches("zone");
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let letter = match rest.as_bytes() {
            b"" | b".0" => Letter::None,
            b"n" | b"north" => Letter::Side(Hemisphere::North),
            b"south" => Letter::Side(Hemisphere::South),
            b"s" => Letter::S,
            [b'c'..=b'h' | b'j'..=b'm'] => Letter::Band(Hemisphere::South),
            [b'p'..=b'x'] => Letter::Band(Hemisphere::North),
            _ => return None,
        };
        let number = text[..text.len() - rest.len()].parse().ok()?;
        Some(Self { number, letter })
    }
}

/// What the input's column means.
enum Given {
    /// Each point's zone; `s` is the hemisphere that the letter S stands for.
    Each { s: Hemisphere },
    /// It must agree with the system's zone, which goes by any of these numbers.
    Fixed {
        numbers: Vec<u32>,
        hemisphere: Option<Hemisphere>,
        system: String,
    },
}

pub(super) struct ZoneColumn {
    given: Option<(TextColumn, Given)>,
    written: Option<TextColumn>,
}

impl ZoneColumn {
    /// `has_columns` tells whether the output can hold one.
    pub(super) fn new(
        points: &mut PointStream,
        [source, target]: [&Crs; 2],
        has_columns: bool,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        let column = NAMES.iter().find_map(|name| points.find_column(name));
        let cells: Vec<_> = column
            .iter()
            .flat_map(|&column| points.head_cells(column).map(Cell::parse))
            .collect();
        let holds_zones = cells.iter().any(Option::is_some);
        let given = match column {
            Some(column) if source.has_utm_zones() => Some((column, each(points, &cells, journal))),
            None if source.has_utm_zones() => {
                let message = format!(
                    "{} has no column `zone`, so its UTM zones are not known; add one with values such as 11N or 56S, or name one zone, as in `wgs84/utm11n`",
                    points.file()
                );
                return Err(Error::data(Code::ZoneMissing, message));
            }
            _ => column.zip(fixed(source)),
        };
        if target.has_utm_zones() && !has_columns {
            return Err(Error::usage(
                "this output has no column for each point's zone; name one zone, as in `wgs84/utm11n`",
            ));
        }
        if target.has_utm_zones() && column.is_some() && !cells.is_empty() && !holds_zones {
            let message = format!(
                "the column `zone` of {} holds no UTM zones, and the output needs that name; rename the column",
                points.file()
            );
            return Err(Error::data(Code::ZoneColumnTaken, message));
        }
        // The source's zones would say something false of the converted points.
        let is_stale = target.has_utm_zones()
            || (holds_zones && given.is_some() && !same_zone(source, target));
        if let Some(column) = column.filter(|_| is_stale) {
            points.remove_column(column);
        }
        let written = target.has_utm_zones().then(|| points.add_column("zone"));
        Ok(Self { given, written })
    }

    /// The first points as the source system takes them. One whose zone is bad is NaN.
    pub(super) fn head(&self, points: &PointStream) -> Vec<[f64; 3]> {
        let head = points.head_points().iter().copied();
        let Some((column, given)) = &self.given else {
            return head.collect();
        };
        let read = |(point, cell)| given.read(point, cell).unwrap_or([f64::NAN; 3]);
        head.zip(points.head_cells(*column)).map(read).collect()
    }

    /// Checks each point's zone, and puts it into the coordinates where the system has it there.
    pub(super) fn read(&self, block: &mut Block) {
        let Some((column, given)) = &self.given else {
            return;
        };
        for index in 0..block.coordinates()[0].len() {
            let point = block.coordinates().map(|values| values[index]);
            match given.read(point, block.text(*column, index)) {
                Ok(point) => put(block, index, point),
                Err(cause) => {
                    put(block, index, [f64::NAN; 3]);
                    block.fail(index, cause);
                }
            }
        }
    }

    /// Takes each point's zone out of its coordinates, and writes it.
    pub(super) fn write(&self, block: &mut Block) {
        let Some(column) = self.written else {
            return;
        };
        for index in 0..block.coordinates()[0].len() {
            let point = Grid::from(block.coordinates().map(|values| values[index]));
            // Only a point that has failed already has no zone.
            if let Ok((zone, grid)) = UtmZones::split(point) {
                let letter = if zone.hemisphere() == Hemisphere::North {
                    'N'
                } else {
                    'S'
                };
                block.set_text(column, index, &format!("{}{letter}", zone.number()));
                put(block, index, grid.into());
            }
        }
    }
}

fn put(block: &mut Block, index: usize, point: [f64; 3]) {
    for (values, value) in block.coordinates().into_iter().zip(point) {
        values[index] = value;
    }
}

fn same_zone(source: &Crs, target: &Crs) -> bool {
    !source.has_utm_zones()
        && source.utm_zone() == target.utm_zone()
        && source.gauss_kruger_zones() == target.gauss_kruger_zones()
}

fn fixed(source: &Crs) -> Option<Given> {
    let (numbers, hemisphere) = match source.utm_zone() {
        Some(zone) => (vec![zone.number()], Some(zone.hemisphere())),
        None => (source.gauss_kruger_zones(), None),
    };
    let system = source.to_string();
    (!numbers.is_empty()).then_some(Given::Fixed {
        numbers,
        hemisphere,
        system,
    })
}

/// Settles the letter S by the first rows.
fn each(points: &PointStream, cells: &[Option<Cell>], journal: &Journal<'_>) -> Given {
    let letters = || cells.iter().map(|cell| cell.map(|cell| cell.letter));
    if letters().any(|letter| matches!(letter, Some(Letter::Band(_)))) {
        journal.note(
            Code::ZoneBands,
            "the letters in the column `zone` are read as latitude bands, so S is in the north",
        );
        return Given::Each {
            s: Hemisphere::North,
        };
    }
    let mut with_s = letters()
        .zip(points.head_points())
        .filter(|(letter, _)| *letter == Some(Letter::S))
        .peekable();
    if with_s.peek().is_some() && with_s.all(|(_, point)| BAND_S.contains(&point[1])) {
        journal.tell(Diagnostic::question(
            Code::ZoneLetterAssumed,
            "S in the column `zone` is read as the southern hemisphere, which puts these points beyond 50° S; if it is the latitude band from 32° N to 40° N, write N in its place",
        ));
    }
    Given::Each {
        s: Hemisphere::South,
    }
}

impl Given {
    fn read(&self, point: [f64; 3], text: &str) -> Result<[f64; 3], String> {
        let cell = Cell::parse(text);
        let shown: String = text.trim().chars().take(20).collect();
        match self {
            Self::Each { s } => {
                let zone = cell.and_then(|Cell { number, letter }| {
                    let hemisphere = match letter {
                        Letter::None => return None,
                        Letter::Side(side) | Letter::Band(side) => side,
                        Letter::S => *s,
                    };
                    UtmZone::new(number, hemisphere).ok()
                });
                let zone = zone.ok_or_else(|| format!("the zone `{shown}` is no UTM zone with its hemisphere; write it as 11N or 56S"))?;
                UtmZones::join(zone, point.into())
                    .map(Into::into)
                    .map_err(|error| error.to_string())
            }
            Self::Fixed {
                numbers,
                hemisphere,
                system,
            } => {
                let agrees = |Cell { number, letter }| {
                    let side_agrees = match (letter, *hemisphere) {
                        (Letter::None, _) | (_, None) => true,
                        (Letter::Side(side) | Letter::Band(side), Some(own)) => side == own,
                        (Letter::S, Some(own)) => {
                            own == Hemisphere::South || BAND_S.contains(&point[1])
                        }
                    };
                    numbers.contains(&number) && side_agrees
                };
                let each = if hemisphere.is_some() {
                    "name a system such as `wgs84/utm`, which takes each point's own zone"
                } else {
                    "convert each zone's points by themselves"
                };
                match cell.is_none_or(agrees) {
                    true => Ok(point),
                    false => Err(format!(
                        "the zone `{shown}` is not that of {system}; {each}, or rename the column if it means something else"
                    )),
                }
            }
        }
    }
}
