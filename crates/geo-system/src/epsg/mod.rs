//! The built-in extract of the EPSG dataset, which `cargo xtask epsg` generates.
//!
//! The tables are searched where they lie, as text, so nothing is loaded at start-up.

pub mod code;
pub(crate) mod credit;
pub mod datums;
pub(crate) mod esri;
pub mod grids;
pub(crate) mod heights;
pub mod outlines;
pub(crate) mod related;
pub(crate) mod search;
pub(crate) mod shifts;
pub(crate) mod systems;
pub mod verticals;

use crate::Area;
use crate::system::area::Bounds;

/// Lines of tab-separated cells, sorted by the code in the first.
#[derive(Clone, Copy)]
struct Table(&'static str);

#[derive(Debug, Clone, Copy, PartialEq)]
struct Row(&'static str);

static AREAS: Table = Table(include_str!("../../data/areas.tsv"));

impl Table {
    fn rows(self) -> impl Iterator<Item = Row> {
        self.0.lines().map(Row)
    }

    fn find(self, code: u32) -> Option<Row> {
        let mut rest = self.0;
        while !rest.is_empty() {
            let before = &rest.as_bytes()[..rest.len() / 2];
            let start = before
                .iter()
                .rposition(|&byte| byte == b'\n')
                .map_or(0, |end| end + 1);
            let (line, after) = rest[start..].split_once('\n')?;
            let row = Row(line.trim_end_matches('\r'));
            match row.code().cmp(&code) {
                std::cmp::Ordering::Equal => return Some(row),
                std::cmp::Ordering::Less => rest = after,
                std::cmp::Ordering::Greater => rest = &rest[..start],
            }
        }
        None
    }
}

impl Row {
    /// Empty beyond the end of the line.
    fn text(self, column: usize) -> &'static str {
        // Cells are short, and a plain loop finds their ends sooner than a search for one character.
        self.0.split(['\t']).nth(column).unwrap_or("")
    }

    fn value<T: std::str::FromStr>(self, column: usize) -> Option<T> {
        self.text(column).parse().ok()
    }

    fn list<T: std::str::FromStr>(self, column: usize) -> Vec<T> {
        self.text(column)
            .split(',')
            .filter_map(|cell| cell.parse().ok())
            .collect()
    }

    fn code(self) -> u32 {
        self.value(0).unwrap_or(0)
    }

    /// The area whose code is in a column.
    fn area(self, column: usize) -> Option<Area> {
        let row = AREAS.find(self.value(column)?)?;
        Area::new(row.text(5), row.bounds()?)
    }

    /// Of a row of the areas.
    fn bounds(self) -> Option<Bounds> {
        Some(Bounds {
            west: self.value(1)?,
            south: self.value(2)?,
            east: self.value(3)?,
            north: self.value(4)?,
        })
    }
}
