//! Which country a place lies in, and whether an area of use takes it in.
//!
//! `xtask/epsg/outlines.py` describes the raster.

use super::{AREAS, Row};
use crate::system::area::Bounds;

static RASTER: &[u8] = include_bytes!("../../data/outlines.bin");
/// The raster's cells along a degree.
pub const CELLS_PER_DEGREE: usize = 20;
const COLUMNS: usize = 360 * CELLS_PER_DEGREE;
const ROWS: usize = 180 * CELLS_PER_DEGREE;
const REGION_BITS: u32 = 9;

const REGIONS: usize = 6;
const HOLES: usize = 7;

/// A country, a province or the sea.
type Region = u16;
const SEA: Region = 0;

fn region(column: usize, row: usize) -> Region {
    run(column, row).0
}

/// The region of a cell, and the column at which the next region of its row begins.
fn run(column: usize, row: usize) -> (Region, usize) {
    let (starts, runs) = RASTER.split_at(4 * (ROWS + 1));
    let start = |row: usize| u32::from_le_bytes(starts.as_chunks().0[row]) as usize;
    let runs = &runs.as_chunks().0[start(row)..start(row + 1)];
    let number = |&[low, middle, high]: &[u8; 3]| u32::from_le_bytes([low, middle, high, 0]);
    let first_column = |run: &[u8; 3]| (number(run) >> REGION_BITS) as usize;
    let after = runs.partition_point(|run| first_column(run) <= column);
    (
        (number(&runs[after - 1]) % (1 << REGION_BITS)) as Region,
        runs.get(after).map_or(COLUMNS, first_column),
    )
}

/// The regions at a place and within a cell of it, which is 5 to 10 km.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Surroundings {
    /// Land, if there is any so near: the outlines cannot tell a harbour from its town.
    own: Region,
    near: [Region; 9],
}

impl Surroundings {
    /// Of a longitude from −180° to 180°, and a latitude.
    pub fn of([longitude, latitude]: [f64; 2]) -> Self {
        let cell = |degrees: f64| (degrees * CELLS_PER_DEGREE as f64) as usize;
        let (column, row) = (cell(longitude + 180.0), cell(latitude + 90.0));
        let steps = [
            (1, 1),
            (0, 1),
            (2, 1),
            (1, 0),
            (1, 2),
            (0, 0),
            (2, 0),
            (0, 2),
            (2, 2),
        ];
        let near = steps.map(|(east, north)| {
            region(
                (column + east + COLUMNS - 1) % COLUMNS,
                (row + north).clamp(1, ROWS) - 1,
            )
        });
        let own = near
            .into_iter()
            .find(|&region| region != SEA)
            .unwrap_or(SEA);
        Self { own, near }
    }

    /// Whether all places have the same surroundings in the square degree that has this column and
    /// row, counted from 180° W and the south pole.
    pub fn are_alike_in([column, row]: [usize; 2]) -> bool {
        let [west, south] = [column, row].map(|degrees| degrees * CELLS_PER_DEGREE);
        let own = region(west, south);
        let mut rows = south.saturating_sub(1)..(south + CELLS_PER_DEGREE + 1).min(ROWS);
        let is_own = |(region, end)| region == own && end > west + CELLS_PER_DEGREE;
        (1..359).contains(&column) && rows.all(|row| is_own(run(west - 1, row)))
    }

    /// Whether both places lie in one country or province, or both at sea.
    pub fn has_region_of(&self, other: &Self) -> bool {
        self.own == other.own
    }

    pub fn is_at_sea(&self) -> bool {
        self.own == SEA
    }
}

/// How surely an area of use takes in a place, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cover {
    Outside,
    /// Its box does, but the place is in another country or at sea.
    BoxOnly,
    /// The place is beside its border or its coast.
    Near,
    Inside,
}

/// An area of use, with the regions that EPSG's description of it names.
#[derive(Debug, Clone, PartialEq)]
pub struct Territory {
    /// EPSG's code of the area.
    pub code: u32,
    pub bounds: Bounds,
    /// Empty if the box is all that is known.
    regions: Vec<Region>,
    /// The parts that the description leaves out.
    pub holes: Vec<Bounds>,
}

impl Territory {
    /// That of the area whose code is in a column.
    pub(super) fn read(owner: Row, column: usize) -> Option<Self> {
        let row = AREAS.find(owner.value(column)?)?;
        let sides: Vec<f64> = row.list(HOLES);
        let hole = |&[west, south, east, north]: &[f64; 4]| Bounds {
            west,
            south,
            east,
            north,
        };
        Some(Self {
            code: row.code(),
            bounds: row.bounds()?,
            regions: row.list(REGIONS),
            holes: sides.as_chunks().0.iter().map(hole).collect(),
        })
    }

    pub fn cover(&self, place: [f64; 2], around: &Surroundings) -> Cover {
        // The waters of one land do not reach the shore of another.
        let is_ours = |region: &Region| {
            self.regions.contains(region) && (*region != SEA || self.regions.len() == 1)
        };
        if !self.bounds.holds(place, 0.0) || self.has_hole_at(place) {
            Cover::Outside
        } else if self.regions.is_empty() || self.regions.contains(&around.own) {
            Cover::Inside
        } else if around.near.iter().any(is_ours) {
            Cover::Near
        } else {
            Cover::BoxOnly
        }
    }

    /// Whether its box is all that counts.
    pub fn is_box(&self) -> bool {
        self.regions.is_empty()
    }

    pub fn has_hole_at(&self, place: [f64; 2]) -> bool {
        self.holes.iter().any(|hole| hole.holds(place, 0.0))
    }
}
