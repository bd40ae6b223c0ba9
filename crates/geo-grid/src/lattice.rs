//! Where a grid's nodes lie.

use geo_ellipsoid::Angle;

use crate::error::GridError;
use crate::extent::Extent;

/// Nodes along one side: enough for 0.1″ around the Earth, and no product of two overflows.
pub(crate) const MAX_SIDE: usize = 1 << 24;

/// Nodes of a grid that is built in memory: 1.6 GB as NTv2.
const MAX_NODES: usize = 100_000_000;

/// 0.1 mm. Finer steps come from damaged headers.
const MIN_STEP: f64 = 1e-9;

/// Regular rows and columns of nodes in longitude and latitude.
///
/// ```
/// use geo_grid::{Angle, Extent, Lattice};
///
/// let step = Angle::from_degrees(0.5);
/// let lattice = Lattice::covering(Extent::from_degrees(7.2, 59.1, 8.0, 59.4), [step; 2])?;
/// assert_eq!([lattice.columns(), lattice.rows()], [3, 2]);
/// assert_eq!(lattice.nodes().nth(1), Some([7.5, 59.0]));
/// # Ok::<(), geo_grid::GridError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    /// The south-western node. Here and below, longitude comes first, in degrees.
    pub(crate) origin: [f64; 2],
    pub(crate) step: [f64; 2],
    pub(crate) size: [usize; 2],
}

impl Lattice {
    /// The smallest lattice around `extent` whose nodes lie at whole multiples of `steps`, which
    /// are in longitude and in latitude.
    ///
    /// # Errors
    /// If a step is not positive, the extent is not on the Earth, or there would be over 100
    /// million nodes.
    pub fn covering(extent: Extent, steps: [Angle; 2]) -> Result<Self, GridError> {
        // A side that rounding has put just beyond a node gets no further row for that.
        const ROUNDING: f64 = 1e-9;
        let step = steps.map(Angle::degrees);
        let first = [0, 1].map(|axis| (extent.low[axis] / step[axis] + ROUNDING).floor());
        let last = [0, 1].map(|axis| (extent.high[axis] / step[axis] - ROUNDING).ceil());
        if !(first[0] <= last[0] && first[1] <= last[1] && step[0] > 0.0 && step[1] > 0.0) {
            return Err(GridError::Invalid(
                "its steps must be positive, and its southern side south of the northern".into(),
            ));
        }
        let size = [0, 1].map(|axis| (last[axis] - first[axis]).max(1.0) + 1.0);
        if size[0] * size[1] > MAX_NODES as f64 {
            return Err(GridError::Invalid(format!(
                "it would have {} by {} nodes, and the limit is {MAX_NODES} in all; use a larger step",
                size[0], size[1]
            )));
        }
        let origin = [0, 1].map(|axis| first[axis] * step[axis]);
        Self::checked(origin, step, size.map(|nodes| nodes as usize)).map_err(GridError::Invalid)
    }

    pub(crate) fn checked(
        origin: [f64; 2],
        step: [f64; 2],
        size: [usize; 2],
    ) -> Result<Self, String> {
        if !size.iter().all(|nodes| (2..=MAX_SIDE).contains(nodes)) {
            let [columns, rows] = size;
            return Err(format!(
                "it has {columns} by {rows} nodes, but a side must have from 2 to {MAX_SIDE}"
            ));
        }
        if !step.iter().all(|step| (MIN_STEP..=360.0).contains(step)) {
            let [east, north] = step;
            return Err(format!("its nodes cannot be {east:?}° by {north:?}° apart"));
        }
        let lattice = Self { origin, step, size };
        let Extent { low, high } = lattice.extent();
        // Grids of the whole Earth may have a spare row or column beyond each side.
        let on_earth = low[0].abs() <= 360.0 + step[0]
            && high[0] - low[0] <= 360.0 + 4.0 * step[0]
            && low[1] >= -90.0 - 2.0 * step[1]
            && high[1] <= 90.0 + 2.0 * step[1];
        if !on_earth {
            return Err(format!(
                "its corners ({:?}, {:?}) and ({:?}, {:?}) are not longitudes and latitudes",
                low[0], low[1], high[0], high[1]
            ));
        }
        Ok(lattice)
    }

    /// The number of nodes from west to east.
    pub fn columns(&self) -> usize {
        self.size[0]
    }

    /// The number of nodes from south to north.
    pub fn rows(&self) -> usize {
        self.size[1]
    }

    /// The distances between nodes, in longitude and in latitude.
    pub fn steps(&self) -> [Angle; 2] {
        self.step.map(Angle::from_degrees)
    }

    /// The box through the outermost nodes.
    pub fn extent(&self) -> Extent {
        Extent {
            low: self.origin,
            high: self.node(self.size.map(|nodes| nodes - 1)),
        }
    }

    /// Each node's longitude and latitude in degrees: west to east, the southern row first.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = [f64; 2]> + use<> {
        let (lattice, [columns, rows]) = (*self, self.size);
        (0..columns * rows).map(move |index| lattice.node([index % columns, index / columns]))
    }

    pub(crate) fn node(&self, index: [usize; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.origin[axis] + index[axis] as f64 * self.step[axis])
    }
}
