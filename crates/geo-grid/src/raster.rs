//! One regular grid, whose nodes are read tile by tile as points need them.

use std::ops::Range;
use std::sync::OnceLock;

use crate::error::Fault;
use crate::extent::Extent;
use crate::lattice::Lattice;

/// Cells along a tile's side. A tile of two bands is 34 kB, so one site costs next to nothing.
pub(crate) const TILE_CELLS: usize = 64;

/// Nodes along a tile's side. Tiles share their edges, so that each cell lies wholly in one.
pub(crate) const TILE_NODES: usize = TILE_CELLS + 1;

/// The share of a cell by which a point may lie beyond the edge, as in PROJ: rounding in a header
/// must not exclude the points on it.
const EDGE_MARGIN: f64 = 1e-5;

/// Nodes of `B` bands, the southern row first. A missing value is NaN.
pub(crate) type Tile<const B: usize> = [[f32; B]; TILE_NODES * TILE_NODES];

/// The nodes that a file is asked for. Columns count from the west, and rows from the south.
pub(crate) struct Window<'a, const B: usize> {
    pub(crate) columns: Range<usize>,
    pub(crate) rows: Range<usize>,
    nodes: &'a mut [[f32; B]],
}

impl<const B: usize> Window<'_, B> {
    /// Values are kept in single precision, as PROJ keeps them.
    #[inline]
    pub(crate) fn set(&mut self, [column, row]: [usize; 2], band: usize, value: f64) {
        let index = (row - self.rows.start) * TILE_NODES + column - self.columns.start;
        let value = value as f32;
        self.nodes[index][band] = if value.is_finite() { value } else { f32::NAN };
    }
}

/// The part of a file that holds one grid's values.
pub(crate) trait Nodes<const B: usize>:
    Send + Sync + std::panic::RefUnwindSafe + std::panic::UnwindSafe
{
    /// Sets every value of the window that is not missing.
    fn read(&self, window: &mut Window<'_, B>) -> Result<(), Fault>;
}

/// Why a grid has no value for a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Miss {
    Outside,
    NoValue,
    Damaged,
    NoInverse,
}

/// How values between the nodes are found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Interpolation {
    /// From the four corners of the cell, which must all have values.
    Bilinear,
    /// From those of the four corners that have values, with their weights scaled up to one.
    BilinearOfPresent,
    /// From the nine nearest nodes, as NADCON 5 prescribes.
    Biquadratic,
}

pub(crate) struct Raster<const B: usize> {
    pub(crate) lattice: Lattice,
    /// With the cell that closes the circle, in a grid of all longitudes.
    pub(crate) extent: Extent,
    /// The middle of the extent, and how far the grid reaches from it, margin included.
    pub(crate) centre_and_reach: ([f64; 2], [f64; 2]),
    pub(crate) cells: [usize; 2],
    pub(crate) cells_per_degree: [f64; 2],
    /// Degrees or metres in one unit of each band.
    pub(crate) scale: [f64; B],
    pub(crate) tiles_across: usize,
    margin: f64,
    /// `None` for a tile that could not be read.
    tiles: Box<[OnceLock<Option<Box<Tile<B>>>>]>,
    nodes: Box<dyn Nodes<B>>,
}

impl<const B: usize> Raster<B> {
    /// The caller has checked that the file is long enough for so many nodes.
    pub(crate) fn new(lattice: Lattice, scale: [f64; B], nodes: impl Nodes<B> + 'static) -> Self {
        let margin = (lattice.step[0] + lattice.step[1]) * EDGE_MARGIN;
        let gap = 360.0 - (lattice.size[0] - 1) as f64 * lattice.step[0];
        let closes = gap > margin && gap <= lattice.step[0] + margin;
        let cells = [lattice.size[0] - usize::from(!closes), lattice.size[1] - 1];
        let [tiles_across, tiles_up] = cells.map(|cells| cells.div_ceil(TILE_CELLS));
        let (low, high) = (lattice.origin, lattice.node(cells));
        Self {
            lattice,
            extent: Extent { low, high },
            centre_and_reach: (
                [0, 1].map(|axis| 0.5 * (low[axis] + high[axis])),
                [0, 1].map(|axis| 0.5 * (high[axis] - low[axis]) + margin),
            ),
            cells,
            cells_per_degree: lattice.step.map(f64::recip),
            scale,
            tiles_across,
            margin,
            tiles: (0..tiles_across * tiles_up)
                .map(|_| OnceLock::new())
                .collect(),
            nodes: Box::new(nodes),
        }
    }

    #[inline]
    pub(crate) fn holds(&self, place: [f64; 2]) -> bool {
        self.extent.holds(place, self.margin)
    }

    /// A tile, unless there is none of that index or it cannot be read.
    #[inline(always)]
    pub(crate) fn tile(&self, index: usize) -> Option<&Tile<B>> {
        self.tiles
            .get(index)?
            .get_or_init(|| self.load(index))
            .as_deref()
    }

    #[cold]
    #[inline(never)]
    fn load(&self, index: usize) -> Option<Box<Tile<B>>> {
        let [west, south] =
            [index % self.tiles_across, index / self.tiles_across].map(|tiles| tiles * TILE_CELLS);
        let [columns, rows] = self.lattice.size;
        let mut tile = Box::new([[f32::NAN; B]; TILE_NODES * TILE_NODES]);
        let mut read = |columns, offset: usize| {
            self.nodes.read(&mut Window {
                columns,
                rows: south..rows.min(south + TILE_NODES),
                nodes: &mut tile[offset..],
            })
        };
        read(west..columns.min(west + TILE_NODES), 0).ok()?;
        if self.cells[0] == columns && columns < west + TILE_NODES {
            read(0..1, columns - west).ok()?;
        }
        Some(tile)
    }

    /// The south-western, south-eastern, north-western and north-eastern nodes of a cell.
    #[inline]
    fn corners(&self, [column, row]: [usize; 2]) -> Result<[[f32; B]; 4], Miss> {
        let tile = self.tile(row / TILE_CELLS * self.tiles_across + column / TILE_CELLS);
        let tile = tile.ok_or(Miss::Damaged)?;
        let first = row % TILE_CELLS * TILE_NODES + column % TILE_CELLS;
        Ok([0, 1, TILE_NODES, TILE_NODES + 1].map(|offset| tile[first + offset]))
    }

    /// The values at a place that this grid [holds](Self::holds).
    #[inline]
    pub(crate) fn value(&self, place: [f64; 2], method: Interpolation) -> Result<[f64; B], Miss> {
        let place = self.extent.turned(place);
        // In cells from the south-western node.
        let at = [0, 1].map(|axis| {
            ((place[axis] - self.lattice.origin[axis]) * self.cells_per_degree[axis])
                .clamp(0.0, self.cells[axis] as f64)
        });
        let values = match method {
            Interpolation::Biquadratic if self.cells[0] > 1 && self.cells[1] > 1 => {
                self.biquadratic(at)?
            }
            _ => self.bilinear(at, method == Interpolation::BilinearOfPresent)?,
        };
        if values.iter().any(|value| value.is_nan()) {
            return Err(Miss::NoValue);
        }
        Ok(std::array::from_fn(|band| values[band] * self.scale[band]))
    }

    #[inline]
    fn bilinear(&self, at: [f64; 2], skip_missing: bool) -> Result<[f64; B], Miss> {
        let cell = [0, 1].map(|axis| (at[axis] as u32 as usize).min(self.cells[axis] - 1));
        let [x, y] = [0, 1].map(|axis| at[axis] - f64::from(cell[axis] as u32));
        let weights = [(1.0 - x) * (1.0 - y), x * (1.0 - y), (1.0 - x) * y, x * y];
        let corners = self.corners(cell)?;
        Ok(std::array::from_fn(|band| {
            let terms = (0..4).map(|corner| (weights[corner], f64::from(corners[corner][band])));
            let whole: f64 = terms.clone().map(|(weight, value)| weight * value).sum();
            if !(skip_missing && whole.is_nan()) {
                return whole;
            }
            let present = terms.filter(|term| !term.1.is_nan());
            let total: f64 = present.clone().map(|term| term.0).sum();
            present.map(|(weight, value)| weight * value).sum::<f64>() / total
        }))
    }

    fn biquadratic(&self, at: [f64; 2]) -> Result<[f64; B], Miss> {
        let centre =
            [0, 1].map(|axis| ((at[axis] - 0.5).ceil() as usize).clamp(1, self.cells[axis] - 1));
        let [along, up] = [0, 1].map(|axis| {
            let t = at[axis] - centre[axis] as f64;
            [0.5 * t * (t - 1.0), 1.0 - t * t, 0.5 * t * (t + 1.0)]
        });
        let mut values = [0.0; B];
        for (row, weight_up) in up.into_iter().enumerate() {
            for (column, weight_along) in along.into_iter().enumerate() {
                // The third node of a row or column is the far corner of the second cell.
                let cell = [centre[0] - 1 + column.min(1), centre[1] - 1 + row.min(1)];
                let node = self.corners(cell)?[column / 2 + row / 2 * 2];
                for (value, node) in values.iter_mut().zip(node) {
                    *value += weight_up * weight_along * f64::from(node);
                }
            }
        }
        Ok(values)
    }
}
