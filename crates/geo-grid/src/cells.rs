//! Bilinear interpolation on vectors.
//!
//! The vector code serves the usual point: inside a file of one grid, with four good corners. It
//! gives NaN for any other, and [`finish`] passes those lanes to the general code. A lane's own
//! value decides its way, so a point gets the same bits alone as in a batch.

use geo_simd::{Lanes, Mask};

use crate::error::GridPointError;
use crate::raster::{Raster, TILE_CELLS, TILE_NODES};

/// No vector has more lanes.
const MAX_LANES: usize = 32;

/// The bits that hold a node's index in its tile.
const NODE_BITS: u32 = 13;

/// Added to a whole number below it, 2⁵² leaves that number in the low bits.
const WHOLE: f64 = (1u64 << 52) as f64;

#[repr(align(64))]
#[derive(Clone, Copy)]
struct Spilled([f64; MAX_LANES]);

/// The cell that each lane's place lies in.
pub(crate) struct Cells<'a, V, const B: usize> {
    raster: &'a Raster<B>,
    /// How far across the cell the place lies, from 0 to 1.
    fraction: [V; 2],
    /// For each band, the terms in 1, x, y and xy.
    terms: [[V; 4]; B],
}

impl<'a, V: Lanes, const B: usize> Cells<'a, V, B> {
    #[inline(always)]
    pub(crate) fn at(raster: &'a Raster<B>, [longitude, latitude]: [V; 2]) -> Self {
        const { assert!(V::WIDTH <= MAX_LANES) };
        let zero = longitude.splat(0.0);
        let turns = ((longitude - raster.extent.central_meridian()) * (1.0 / 360.0)).round();
        let place = [turns.scale_add(-360.0, longitude), latitude];

        let (mut fraction, mut tile, mut node) = ([zero; 2], [zero; 2], [zero; 2]);
        let mut inside = zero.le(zero);
        for axis in 0..2 {
            let cells = raster.cells[axis] as f64;
            let at = (place[axis] - raster.lattice.origin[axis]) * raster.cells_per_degree[axis];
            inside = inside & zero.le(at) & at.lt(zero.splat(cells));
            let cell = (at - 0.5).round();
            let side = TILE_CELLS as f64;
            fraction[axis] = at - cell;
            tile[axis] = ((cell - 0.5 * (side - 1.0)) * side.recip()).round();
            node[axis] = tile[axis].scale_add(-side, cell);
        }
        let tile = tile[1].scale_add(raster.tiles_across as f64, tile[0]);
        let node = node[1].scale_add(TILE_NODES as f64, node[0]);
        let address = tile.scale_add(f64::from(1 << NODE_BITS), node);
        let mut addresses = Spilled([0.0; MAX_LANES]);
        (V::select(inside, address, zero.splat(WHOLE - 1.0)) + WHOLE).store(&mut addresses.0);

        let mut corners = [[[f32::NAN; MAX_LANES]; 4]; B];
        for (lane, address) in addresses.0[..V::WIDTH].iter().enumerate() {
            let address = address.to_bits() - WHOLE.to_bits();
            let index = usize::try_from(address >> NODE_BITS).unwrap_or(usize::MAX);
            let Some(tile) = raster.tile(index) else {
                continue;
            };
            let nodes = &tile[(address % (1 << NODE_BITS)) as usize..][..TILE_NODES + 2];
            for (band, corners) in corners.iter_mut().enumerate() {
                corners[0][lane] = nodes[0][band];
                corners[1][lane] = nodes[1][band];
                corners[2][lane] = nodes[TILE_NODES][band];
                corners[3][lane] = nodes[TILE_NODES + 1][band];
            }
        }

        let mut terms = [[zero; 4]; B];
        for band in 0..B {
            let [south_west, south_east, north_west, north_east] = &corners[band];
            let (first, second) = (widened(zero, south_west), widened(zero, north_west));
            let along = widened(zero, south_east) - first;
            let twist = widened(zero, north_east) - second - along;
            terms[band] = [first, along, second - first, twist];
        }
        Self {
            raster,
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
        let x = east.scale_add(self.raster.cells_per_degree[0], self.fraction[0]);
        let y = north.scale_add(self.raster.cells_per_degree[1], self.fraction[1]);
        let inside = (x - 0.5).within(0.5) & (y - 0.5).within(0.5);
        (self.at_fraction([x, y]), inside)
    }

    #[inline(always)]
    fn at_fraction(&self, [x, y]: [V; 2]) -> [V; B] {
        let mut values = [x; B];
        for (band, value) in values.iter_mut().enumerate() {
            let [first, along, up, twist] = self.terms[band];
            let stored = twist.mul_add(x, up).mul_add(y, along.mul_add(x, first));
            *value = stored * self.raster.scale[band];
        }
        values
    }
}

#[inline(always)]
fn widened<V: Lanes>(zero: V, values: &[f32; MAX_LANES]) -> V {
    let mut wide = Spilled([0.0; MAX_LANES]);
    for (wide, &value) in wide.0[..V::WIDTH].iter_mut().zip(values) {
        *wide = value.into();
    }
    zero.load(&wide.0)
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
