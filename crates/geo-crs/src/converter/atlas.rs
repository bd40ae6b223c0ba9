//! The map of the zones in which the same areas of use hold.
//!
//! The choice of a shift depends on a place only through the areas that take it in, so it is made
//! once for each zone. The map is filled in where points come to lie.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::epsg::outlines::{CELLS_PER_DEGREE, Cover, Surroundings, Territory};
use crate::system::area::Bounds;

/// EPSG gives its boxes in hundredths of a degree, so none of them parts a cell.
const CELLS: usize = 100;
const TILES: [usize; 2] = [360, 180];
const UNKNOWN: u32 = u32::MAX;

/// The areas that hold a place, each by its index, and whether the place is at sea.
type Signature = (Vec<(usize, Cover)>, bool);

pub(super) struct Atlas {
    territories: Vec<Territory>,
    /// A tile for each square degree, row by row. A row is made when a point first lies in it.
    rows: Vec<OnceLock<Vec<OnceLock<Box<Tile>>>>>,
    zones: Mutex<Zones>,
}

#[derive(Default)]
struct Zones {
    numbers: HashMap<Signature, u32>,
    /// A place in each.
    places: Vec<[f64; 2]>,
}

/// A square degree, cut wherever an area may end.
struct Tile {
    /// The areas whose boxes meet it.
    candidates: Vec<usize>,
    /// For each axis and cell, the number of its strip.
    strips: [[u8; CELLS]; 2],
    columns: usize,
    zones: Vec<AtomicU32>,
}

impl Atlas {
    /// `None` if no area sets any place apart.
    pub(super) fn new(territories: impl Iterator<Item = Territory>) -> Option<Self> {
        let mut territories = Vec::from_iter(territories.filter(|it| !it.bounds.is_world()));
        territories.sort_by_key(|territory| territory.code);
        territories.dedup_by_key(|territory| territory.code);
        (!territories.is_empty()).then(|| Self {
            territories,
            rows: vec![(); TILES[1]]
                .iter()
                .map(|()| OnceLock::new())
                .collect(),
            zones: Mutex::default(),
        })
    }

    /// The zone of a longitude from −180° to 180°, and a latitude.
    #[inline]
    pub(super) fn zone(&self, [longitude, latitude]: [f64; 2]) -> u32 {
        let cell = |degrees: f64, axis: usize| {
            ((degrees * CELLS as f64) as usize).min(TILES[axis] * CELLS - 1)
        };
        let [x, y] = [cell(longitude + 180.0, 0), cell(latitude + 90.0, 1)];
        let row =
            self.rows[y / CELLS].get_or_init(|| (0..TILES[0]).map(|_| OnceLock::new()).collect());
        let tile = row[x / CELLS].get_or_init(|| self.tile([x / CELLS, y / CELLS]));
        let [column, strip] =
            [tile.strips[0][x % CELLS], tile.strips[1][y % CELLS]].map(usize::from);
        let slot = &tile.zones[strip * tile.columns + column];
        match slot.load(Ordering::Relaxed) {
            UNKNOWN => self.survey(tile, [x, y], slot),
            zone => zone,
        }
    }

    /// A place in a zone.
    pub(super) fn place(&self, zone: u32) -> [f64; 2] {
        self.zones
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .places[zone as usize]
    }

    #[cold]
    fn survey(&self, tile: &Tile, cell: [usize; 2], slot: &AtomicU32) -> u32 {
        let place = [0, 1].map(|axis| middle(cell[axis], axis));
        let around = Surroundings::of(place);
        let covers = tile
            .candidates
            .iter()
            .map(|&index| (index, self.territories[index].cover(place, &around)));
        let covers = Vec::from_iter(covers.filter(|it| it.1 != Cover::Outside));
        // The sea matters only where it is the reason that an area leaves the place out.
        let is_at_sea = around.is_at_sea() && covers.iter().any(|it| it.1 != Cover::Inside);

        let mut zones = self.zones.lock().unwrap_or_else(PoisonError::into_inner);
        let Zones { numbers, places } = &mut *zones;
        let zone = *numbers.entry((covers, is_at_sea)).or_insert_with(|| {
            places.push(place);
            places.len() as u32 - 1
        });
        slot.store(zone, Ordering::Relaxed);
        zone
    }

    #[cold]
    fn tile(&self, corner: [usize; 2]) -> Box<Tile> {
        let cell = |axis: usize, index: usize| middle(corner[axis] * CELLS + index, axis);
        let centre = [0, 1].map(|axis| cell(axis, CELLS / 2));
        let meets = |&index: &usize| self.territories[index].bounds.holds(centre, 0.51);
        let candidates = Vec::from_iter((0..self.territories.len()).filter(meets));
        let areas = candidates.iter().map(|&index| &self.territories[index]);
        let has_outlines =
            areas.clone().any(|area| !area.is_box()) && !Surroundings::are_alike_in(corner);

        let boxes = Vec::from_iter(areas.flat_map(|area| area.holes.iter().chain([&area.bounds])));
        let strips = [0, 1].map(|axis| {
            let sides = |it: &&Bounds| [[it.west, it.east], [it.south, it.north]][axis];
            let inside = cell(axis, 0)..=cell(axis, CELLS - 1);
            let cuts = Vec::from_iter(
                boxes
                    .iter()
                    .flat_map(sides)
                    .filter(|side| inside.contains(side)),
            );
            let mut strip = 0;
            std::array::from_fn(|index| {
                let is_cut = || {
                    cuts.iter()
                        .any(|side| (cell(axis, index - 1)..=cell(axis, index)).contains(side))
                };
                strip += u8::from(
                    index > 0
                        && (has_outlines && index % (CELLS / CELLS_PER_DEGREE) == 0 || is_cut()),
                );
                strip
            })
        });
        let [columns, rows] = strips.map(|strips: [u8; CELLS]| usize::from(strips[CELLS - 1]) + 1);
        let zones = (0..columns * rows)
            .map(|_| AtomicU32::new(UNKNOWN))
            .collect();
        Box::new(Tile {
            candidates,
            strips,
            columns,
            zones,
        })
    }
}

/// The longitude or the latitude of the middle of a cell.
fn middle(cell: usize, axis: usize) -> f64 {
    (cell as f64 + 0.5) / CELLS as f64 - TILES[axis] as f64 / 2.0
}
