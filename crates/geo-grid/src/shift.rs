//! Grids of shifts in longitude and latitude.

use std::sync::Arc;

use geo_ellipsoid::{Angle, Batch, BatchError, Ellipsoid, Geodetic};
use geo_simd::{Kernel, Lanes};

use crate::cells::{Cells, OnePoint, finish, lane_by_lane, serving};
use crate::error::{GridError, GridPointError};
use crate::extent::Extent;
use crate::format::Header;
use crate::input::{Checksum, Input};
use crate::raster::{Interpolation, Miss};
use crate::surface::Surface;

/// An inverse is finished when its last step is below this many degrees: 0.1 µm.
const SETTLED: f64 = 1e-12;

/// Each step of an inverse shrinks the error by the slope of the shifts, which is 10⁻³ or less in
/// national grids. So many steps serve slopes up to 0.6.
const MAX_STEPS: usize = 50;

/// Shifts jump a little at the edge of a sub-grid, and between the windows of biquadratic
/// interpolation, so a thin strip is the image of no point. Up to this width in degrees, 5 cm, a
/// point in the strip goes to the seam; in a wider one it is refused.
const WIDEST_SEAM: f64 = 4.5e-7;

/// A datum shift given by a grid: NTv2, or a Geodetic TIFF of horizontal or 3D offsets.
///
/// The innermost sub-grid that holds a point serves it. Interpolation is bilinear, as in PROJ's
/// `hgridshift`, unless the file asks for biquadratic, as in PROJ's
/// `gridshift`. Clones share the file and the tiles read so far.
///
/// ```
/// use geo_grid::{Angle, Extent, Geodetic, Lattice, ShiftGrid, ShiftTable};
///
/// let lattice = Lattice::covering(Extent::from_degrees(6.0, 47.0, 15.0, 55.0), [Angle::from_degrees(0.5); 2])?;
/// let shifts = lattice.nodes().map(|[longitude, _]| [-0.5 * longitude, -4.5].map(Angle::from_arcseconds));
/// let grid = ShiftGrid::from_bytes("synthetic.gsb", ShiftTable::new(lattice, shifts)?.to_ntv2())?;
///
/// let moved = grid.forward(Geodetic::from_degrees(50.0, 7.2, 0.0)?)?;
/// assert!((moved.longitude().degrees() - 7.199).abs() < 1e-12);
/// assert!((grid.inverse(moved)?.longitude().degrees() - 7.2).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "NTv2", alias = "gsb")]
#[derive(Clone, Debug)]
pub struct ShiftGrid {
    pub(crate) input: Input,
    pub(crate) header: Header,
    /// Eastwards and northwards, in degrees.
    pub(crate) surface: Arc<Surface<2>>,
    pub(crate) heights: Option<Arc<Surface<1>>>,
    pub(crate) method: Interpolation,
}

impl ShiftGrid {
    /// Interpolates from the nine nearest nodes, as NADCON 5 prescribes.
    #[must_use]
    pub fn biquadratic(self) -> Self {
        Self {
            method: Interpolation::Biquadratic,
            ..self
        }
    }

    /// Whether it interpolates from nine nodes, and not from four.
    pub fn is_biquadratic(&self) -> bool {
        self.method == Interpolation::Biquadratic
    }

    /// The file's name, without its folder.
    pub fn name(&self) -> &'static str {
        self.input.name
    }

    /// The box around all parts of the grid, in the source system.
    pub fn extent(&self) -> Extent {
        self.surface.extent()
    }

    /// Whether the grid changes ellipsoidal heights too.
    pub fn shifts_heights(&self) -> bool {
        self.heights.is_some()
    }

    /// The source and target ellipsoids, where an NTv2 header gives them.
    pub fn ellipsoids(&self) -> [Option<Ellipsoid>; 2] {
        self.header.ellipsoids
    }

    /// The EPSG codes of the source and target systems, where a TIFF gives them.
    pub fn epsg_codes(&self) -> [Option<u32>; 2] {
        self.header.epsg_codes
    }

    /// Reads the whole file for its checksum.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn checksum(&self) -> Result<Checksum, GridError> {
        self.input.checksum()
    }

    /// Shifts a position from the source system to the target. Its longitude comes out within ±180°.
    ///
    /// # Errors
    /// If the position is outside the grid, or beside a missing node.
    pub fn forward(&self, position: Geodetic) -> Result<Geodetic, GridPointError> {
        let moved = Forward(self).convert(position.to_lon_lat_height())?;
        Ok(Geodetic::from_lon_lat_height(moved)?)
    }

    /// The position that [`forward`](Self::forward) moves to this one, to 0.1 µm.
    ///
    /// # Errors
    /// If there is none in the grid.
    pub fn inverse(&self, position: Geodetic) -> Result<Geodetic, GridPointError> {
        let moved = Inverse(self).convert(position.to_lon_lat_height())?;
        Ok(Geodetic::from_lon_lat_height(moved)?)
    }

    /// [`forward`](Self::forward) for rows of longitude, latitude and height, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        self.run(points.into(), false)
    }

    /// [`inverse`](Self::inverse) for rows of longitude, latitude and height, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        self.run(points.into(), true)
    }

    // Not generic, so that the vector code is compiled once, in this crate.
    fn run(&self, points: Batch<'_>, backwards: bool) -> Result<(), BatchError<GridPointError>> {
        if backwards {
            points.run(&Inverse(self))
        } else {
            points.run(&Forward(self))
        }
    }

    /// Whether the vector code can serve it.
    #[inline(always)]
    fn is_plain(&self) -> bool {
        self.heights.is_none() && self.method == Interpolation::Bilinear
    }

    fn height_shift(&self, place: [f64; 2]) -> Result<f64, GridPointError> {
        let Some(heights) = &self.heights else {
            return Ok(0.0);
        };
        let shift = heights.value(place, self.method);
        Ok(shift.map_err(|miss| heights.explain(self.name(), place, miss))?[0])
    }

    /// The place that is shifted to `target`.
    fn source_of(&self, target: [f64; 2]) -> Result<[f64; 2], Miss> {
        let (mut source, mut step) = (target, f64::INFINITY);
        for _ in 0..MAX_STEPS {
            let [east, north] = self.surface.value_near(source, self.method)?;
            let next = [target[0] - east, target[1] - north];
            step = (next[0] - source[0]).abs().max((next[1] - source[1]).abs());
            source = next;
            if step <= SETTLED {
                break;
            }
        }
        if !self.surface.holds(source) {
            return Err(Miss::Outside);
        }
        (step <= WIDEST_SEAM)
            .then_some(source)
            .ok_or(Miss::NoInverse)
    }
}

#[inline]
fn position(longitude: f64, latitude: f64, height: f64) -> Result<[f64; 3], GridPointError> {
    let longitude = match longitude.abs() <= 180.0 {
        true => longitude,
        false => Angle::from_degrees(longitude).wrapped().degrees(),
    };
    Ok(Geodetic::from_degrees(latitude, longitude, height)?.to_lon_lat_height())
}

/// Wraps the longitudes, and tells which lanes hold a position.
#[inline(always)]
fn positions<V: Lanes>(longitude: V, latitude: V, height: V) -> ([V; 3], V::Mask) {
    let wrapped = (longitude * (1.0 / 360.0))
        .round()
        .scale_add(-360.0, longitude);
    (
        [wrapped, latitude, height],
        Geodetic::valid_lanes(wrapped, latitude),
    )
}

struct Forward<'a>(&'a ShiftGrid);

impl OnePoint for Forward<'_> {
    fn one(
        &self,
        point @ [longitude, latitude, height]: [f64; 3],
    ) -> Result<[f64; 3], GridPointError> {
        Geodetic::from_lon_lat_height(point)?;
        let (grid, place) = (self.0, [longitude, latitude]);
        let shift = grid.surface.value(place, grid.method);
        let [east, north] = shift.map_err(|miss| grid.surface.explain(grid.name(), place, miss))?;
        position(
            longitude + east,
            latitude + north,
            height + grid.height_shift(place)?,
        )
    }
}

impl Kernel<3> for Forward<'_> {
    type Error = GridPointError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, given @ [longitude, latitude, height]: [V; 3]) -> ([V; 3], V::Mask) {
        let [east, north] = match &*self.0.surface {
            _ if !self.0.is_plain() => return lane_by_lane(self, given),
            one if one.len() == 1 => Cells::<_, _, false>::at(one, [longitude, latitude]).values(),
            several => Cells::<_, _, true>::at(several, [longitude, latitude]).values(),
        };
        let (moved, valid) = positions(longitude + east, latitude + north, height);
        finish(
            self,
            given,
            moved,
            valid & Geodetic::valid_lanes(longitude, latitude),
        )
    }

    fn explain(&self, point: [f64; 3]) -> GridPointError {
        self.cause(point)
    }
}

/// The shift that ends at a place, and the lanes for which it was found. The first step nearly
/// always ends in the source's own cell, so the others need no new nodes.
#[inline(always)]
fn shift_to<V: Lanes, const NESTED: bool>(
    surface: &Surface<2>,
    [x, y]: [V; 2],
) -> ([V; 2], V::Mask) {
    let first = Cells::<_, _, NESTED>::at(surface, [x, y]).values();
    let cells = Cells::<_, _, NESTED>::at(surface, [x - first[0], y - first[1]]);
    let second = cells.values();
    let (third, _) = cells.values_beside([first[0] - second[0], first[1] - second[1]]);
    let ([east, north], same_cell) =
        cells.values_beside([first[0] - third[0], first[1] - third[1]]);
    let mut found =
        same_cell & (east - third[0]).within(SETTLED) & (north - third[1]).within(SETTLED);
    if NESTED {
        // A sub-grid may begin inside the cell.
        found = found & (serving(surface, [x - east, y - north]) - cells.grid).within(0.0);
    }
    ([east, north], found)
}

struct Inverse<'a>(&'a ShiftGrid);

impl OnePoint for Inverse<'_> {
    fn one(
        &self,
        point @ [longitude, latitude, height]: [f64; 3],
    ) -> Result<[f64; 3], GridPointError> {
        Geodetic::from_lon_lat_height(point)?;
        let (grid, place) = (self.0, [longitude, latitude]);
        let source = grid.source_of(place);
        let source = source.map_err(|miss| grid.surface.explain(grid.name(), place, miss))?;
        position(source[0], source[1], height - grid.height_shift(source)?)
    }
}

impl Kernel<3> for Inverse<'_> {
    type Error = GridPointError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, given @ [longitude, latitude, height]: [V; 3]) -> ([V; 3], V::Mask) {
        let ([east, north], found) = match &*self.0.surface {
            _ if !self.0.is_plain() => return lane_by_lane(self, given),
            one if one.len() == 1 => shift_to::<_, false>(one, [longitude, latitude]),
            several => shift_to::<_, true>(several, [longitude, latitude]),
        };
        let (moved, valid) = positions(longitude - east, latitude - north, height);
        let done = found & valid & Geodetic::valid_lanes(longitude, latitude);
        finish(self, given, moved, done)
    }

    fn explain(&self, point: [f64; 3]) -> GridPointError {
        self.cause(point)
    }
}
