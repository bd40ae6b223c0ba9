//! Bilinear interpolation on vectors.
//!
//! The vector code serves the usual point, which lies in a cell with four good corners. It gives
//! NaN for any other, and [`finish`] passes those lanes to the general code. A lane's own value
//! decides its way, so a point gets the same bits alone as in a batch.

use geo_simd::{Lanes, Mask};

use crate::error::GridPointError;
use crate::raster::{Raster, TILE_CELLS, TILE_NODES};
use crate::surface::Surface;

/// No vector has more lanes.
const MAX_LANES: usize = 32;

/// The bits that hold a node's index in its tile.
const NODE_BITS: u32 = 13;

/// Added to a whole number below it, 2⁵² leaves that number in the low bits.
const WHOLE: f64 = (1u64 << 52) as f64;

#[repr(align(64))]
#[derive(Clone, Copy)]
struct Spilled([f64; MAX_LANES]);

impl Spilled {
    /// Whole numbers, which are read back without a conversion.
    #[inline(always)]
    fn of_whole<V: Lanes>(numbers: V) -> Self {
        const { assert!(V::WIDTH <= MAX_LANES) };
        let mut spilled = Self([0.0; MAX_LANES]);
        (numbers + WHOLE).store(&mut spilled.0);
        spilled
    }

    #[inline(always)]
    fn whole(&self, lane: usize) -> u64 {
        self.0[lane].to_bits().wrapping_sub(WHOLE.to_bits())
    }
}

/// The index of the grid that serves each lane, where a file has several. Lanes in none get an
/// index beyond the last.
#[inline(always)]
pub(crate) fn serving<V: Lanes, const B: usize>(
    surface: &Surface<B>,
    [longitude, latitude]: [V; 2],
) -> V {
    let mut index = longitude.splat(surface.len() as f64);
    let mut pending = index.le(index).to_bits();
    while pending != 0 {
        let parent = Spilled::of_whole(index).whole(pending.trailing_zeros() as usize);
        let mut in_parent = (index - parent as f64).within(0.0);
        for &child in surface.nested_in(parent as usize) {
            let ([x, y], reach) = surface.raster(child).centre_and_reach;
            let from_centre = longitude - x;
            let turned = (from_centre * (1.0 / 360.0))
                .round()
                .scale_add(-360.0, from_centre);
            let enters = in_parent & (latitude - y).within(reach[1]) & turned.within(reach[0]);
            if enters.to_bits() != 0 {
                index = V::select(enters, index.splat(child as f64), index);
                in_parent = in_parent & !enters;
            }
        }
        pending &= !in_parent.to_bits();
    }
    index
}

/// The numbers that place a grid, lane by lane.
#[derive(Clone, Copy)]
struct Frame<V, const B: usize> {
    central_meridian: V,
    origin: [V; 2],
    cells_per_degree: [V; 2],
    cells: [V; 2],
    tiles_across: V,
    scale: [V; B],
}

impl<V: Lanes, const B: usize> Frame<V, B> {
    /// With no cells, so that no place lies in it.
    #[inline(always)]
    fn empty(zero: V) -> Self {
        Self {
            central_meridian: zero,
            origin: [zero; 2],
            cells_per_degree: [zero; 2],
            cells: [zero; 2],
            tiles_across: zero,
            scale: [zero; B],
        }
    }

    /// Gives some lanes a grid's numbers, or all lanes.
    #[inline(always)]
    fn take(&mut self, raster: &Raster<B>, lanes: Option<V::Mask>) {
        #[inline(always)]
        fn set<V: Lanes>(field: &mut V, lanes: Option<V::Mask>, value: f64) {
            *field = match lanes {
                Some(lanes) => V::select(lanes, field.splat(value), *field),
                None => field.splat(value),
            };
        }
        set(
            &mut self.central_meridian,
            lanes,
            raster.centre_and_reach.0[0],
        );
        set(&mut self.tiles_across, lanes, raster.tiles_across as f64);
        for axis in 0..2 {
            set(&mut self.origin[axis], lanes, raster.lattice.origin[axis]);
            set(
                &mut self.cells_per_degree[axis],
                lanes,
                raster.cells_per_degree[axis],
            );
            set(&mut self.cells[axis], lanes, raster.cells[axis] as f64);
        }
        for band in 0..B {
            set(&mut self.scale[band], lanes, raster.scale[band]);
        }
    }
}

/// The cell that each lane's place lies in. `NESTED` is whether the file has several grids.
pub(crate) struct Cells<V, const B: usize, const NESTED: bool> {
    /// The index of the grid.
    pub(crate) grid: V,
    frame: Frame<V, B>,
    /// How far across the cell the place lies, from 0 to 1.
    fraction: [V; 2],
    /// For each band, the terms in 1, x, y and xy.
    terms: [[V; 4]; B],
}

// Loops count and index here, because iterators are not always inlined into the vector code.
#[expect(clippy::needless_range_loop)]
impl<V: Lanes, const B: usize, const NESTED: bool> Cells<V, B, NESTED> {
    #[inline(always)]
    pub(crate) fn at(surface: &Surface<B>, [longitude, latitude]: [V; 2]) -> Self {
        let zero = longitude.splat(0.0);
        let grid = if NESTED {
            serving(surface, [longitude, latitude])
        } else {
            zero
        };
        let (grids, first, mut frame) = (
            Spilled::of_whole(grid),
            surface.raster(0),
            Frame::empty(zero),
        );
        if NESTED {
            let mut pending = grid.lt(zero.splat(surface.len() as f64)).to_bits();
            while pending != 0 {
                let index = grids.whole(pending.trailing_zeros() as usize);
                let lanes = (grid - index as f64).within(0.0);
                frame.take(surface.raster(index as usize), Some(lanes));
                pending &= !lanes.to_bits();
            }
        } else {
            frame.take(first, None);
        }

        let turns = ((longitude - frame.central_meridian) * (1.0 / 360.0)).round();
        let place = [turns.scale_add(-360.0, longitude), latitude];
        let (mut fraction, mut tile, mut node) = ([zero; 2], [zero; 2], [zero; 2]);
        let mut inside = zero.le(zero);
        for axis in 0..2 {
            let at = (place[axis] - frame.origin[axis]) * frame.cells_per_degree[axis];
            inside = inside & zero.le(at) & at.lt(frame.cells[axis]);
            let (cell, side) = ((at - 0.5).round(), TILE_CELLS as f64);
            fraction[axis] = at - cell;
            tile[axis] = ((cell - 0.5 * (side - 1.0)) * side.recip()).round();
            node[axis] = tile[axis].scale_add(-side, cell);
        }
        let tile = tile[1].mul_add(frame.tiles_across, tile[0]);
        let node = node[1].scale_add(TILE_NODES as f64, node[0]);
        let address = tile.scale_add(f64::from(1 << NODE_BITS), node);
        let addresses = Spilled::of_whole(V::select(inside, address, zero.splat(WHOLE - 1.0)));

        // For each lane, the southern pair of nodes and the northern.
        let mut pairs = [[[[f32::NAN; B]; 2]; MAX_LANES]; 2];
        for lane in 0..V::WIDTH {
            let address = addresses.whole(lane);
            let raster = match NESTED {
                true => surface.raster((grids.whole(lane) as usize).min(surface.len() - 1)),
                false => first,
            };
            if let Some(tile) =
                raster.tile(usize::try_from(address >> NODE_BITS).unwrap_or(usize::MAX))
            {
                let nodes = &tile[(address % (1 << NODE_BITS)) as usize..][..TILE_NODES + 2];
                pairs[0][lane].copy_from_slice(&nodes[..2]);
                pairs[1][lane].copy_from_slice(&nodes[TILE_NODES..]);
            }
        }

        let mut terms = [[zero; 4]; B];
        for band in 0..B {
            let mut corners = [zero; 4];
            for corner in 0..4 {
                let mut wide = Spilled([0.0; MAX_LANES]);
                for lane in 0..V::WIDTH {
                    wide.0[lane] = pairs[corner / 2][lane][corner % 2][band].into();
                }
                corners[corner] = zero.load(&wide.0);
            }
            let [south_west, south_east, north_west, north_east] = corners;
            let along = south_east - south_west;
            terms[band] = [
                south_west,
                along,
                north_west - south_west,
                north_east - north_west - along,
            ];
        }
        Self {
            grid,
            frame,
            fraction,
            terms,
        }
    }

    /// The values at the place.
    #[inline(always)]
    pub(crate) fn values(&self) -> [V; B] {
        self.at_fraction(self.fraction)
    }

    /// The values some degrees away from the place, and whether that is still in the cell.
    #[inline(always)]
    pub(crate) fn values_beside(&self, [east, north]: [V; 2]) -> ([V; B], V::Mask) {
        let x = east.mul_add(self.frame.cells_per_degree[0], self.fraction[0]);
        let y = north.mul_add(self.frame.cells_per_degree[1], self.fraction[1]);
        let inside = (x - 0.5).within(0.5) & (y - 0.5).within(0.5);
        (self.at_fraction([x, y]), inside)
    }

    #[inline(always)]
    fn at_fraction(&self, [x, y]: [V; 2]) -> [V; B] {
        let mut values = [x; B];
        for band in 0..B {
            let [first, along, up, twist] = self.terms[band];
            let stored = twist.mul_add(x, up).mul_add(y, along.mul_add(x, first));
            values[band] = stored * self.frame.scale[band];
        }
        values
    }
}

/// The general code for one point.
pub(crate) trait OnePoint {
    fn one(&self, point: [f64; 3]) -> Result<[f64; 3], GridPointError>;

    /// Why a point failed.
    fn cause(&self, point: [f64; 3]) -> GridPointError {
        let overflow = geo_ellipsoid::CoordinateError::Length(point[2]).into();
        self.one(point).err().unwrap_or(overflow)
    }
}

/// Keeps `result` in the lanes that are `done`, and converts the others one by one. Those that
/// fail become NaN.
#[inline(always)]
pub(crate) fn finish<V: Lanes>(
    general: &impl OnePoint,
    given: [V; 3],
    mut result: [V; 3],
    done: V::Mask,
) -> ([V; 3], V::Mask) {
    if !done.all() {
        let mut columns = [[0.0; MAX_LANES]; 3];
        for axis in 0..3 {
            V::select(done, result[axis], given[axis]).store(&mut columns[axis]);
        }
        one_by_one(general, &mut columns, (!done).to_bits());
        for axis in 0..3 {
            result[axis] = given[axis].load(&columns[axis]);
        }
    }
    (result, done | !done)
}

/// Converts every lane with the general code.
#[inline(always)]
pub(crate) fn lane_by_lane<V: Lanes>(general: &impl OnePoint, given: [V; 3]) -> ([V; 3], V::Mask) {
    finish(general, given, given, given[0].lt(given[0]))
}

#[inline(never)]
fn one_by_one(general: &impl OnePoint, columns: &mut [[f64; MAX_LANES]; 3], mut lanes: u64) {
    while lanes != 0 {
        let lane = lanes.trailing_zeros() as usize;
        lanes &= lanes - 1;
        let result = general.one([0, 1, 2].map(|axis| columns[axis][lane]));
        for (column, value) in columns.iter_mut().zip(result.unwrap_or([f64::NAN; 3])) {
            column[lane] = value;
        }
    }
}
