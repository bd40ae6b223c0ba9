//! Geoids, and offsets between height systems.

use std::sync::Arc;

use geo_ellipsoid::{Batch, BatchError, Geodetic, Metres};
use geo_simd::{Kernel, Lanes};

use crate::cells::{Cells, OnePoint, finish, lane_by_lane};
use crate::error::{GridError, GridPointError};
use crate::extent::Extent;
use crate::format::{Header, HeightGridKind};
use crate::input::{Checksum, Input};
use crate::raster::Interpolation;
use crate::surface::Surface;

/// A height at each place: the geoid's above the ellipsoid, or an offset between height systems.
///
/// Values are bilinear, unless the file asks for biquadratic. Beside missing nodes, the corners that have values share the weight, as in
/// PROJ's `vgridshift`. Clones share the file and the tiles read so far.
///
/// ```
/// use geo_grid::{Angle, Extent, Geodetic, HeightGrid, HeightTable, Lattice, Metres};
///
/// let lattice = Lattice::covering(Extent::from_degrees(8.0, 61.0, 9.0, 62.0), [Angle::from_degrees(1.0); 2])?;
/// let file = HeightTable::geoid(lattice, [44.0, 43.0, 45.0, 44.0].map(Metres))?.to_gtx()?;
/// let geoid = HeightGrid::from_bytes("synthetic.gtx", file)?;
///
/// let above_geoid = geoid.subtract(Geodetic::from_degrees(61.5, 8.25, 1000.0)?)?;
/// assert_eq!(above_geoid.height(), Metres(955.75));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "geoid", alias = "GTX", alias = "EGM96")]
#[derive(Clone, Debug)]
pub struct HeightGrid {
    pub(crate) input: Input,
    pub(crate) header: Header,
    pub(crate) surface: Arc<Surface<1>>,
}

impl HeightGrid {
    /// The file's name, without its folder.
    pub fn name(&self) -> &'static str {
        self.input.name
    }

    /// The box around all parts of the grid. Some places in it may have no value.
    pub fn extent(&self) -> Extent {
        self.surface.extent()
    }

    /// What the values are, if the file says so. A GTX file does not.
    pub fn kind(&self) -> Option<HeightGridKind> {
        self.header.height_kind
    }

    /// The EPSG codes that the file gives for its nodes' system and for the resulting heights.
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

    /// The grid's value at a position.
    ///
    /// # Errors
    /// If the position is outside the grid, or among missing nodes.
    pub fn value(&self, position: Geodetic) -> Result<Metres, GridPointError> {
        let [longitude, latitude, _] = position.to_lon_lat_height();
        Ok(Metres(
            Raise(self, 1.0).convert([longitude, latitude, 0.0])?[2],
        ))
    }

    /// Adds the value to the height. With a geoid, that gives the ellipsoidal height: h = H + N.
    ///
    /// # Errors
    /// As for [`value`](Self::value).
    pub fn add(&self, position: Geodetic) -> Result<Geodetic, GridPointError> {
        Raise(self, 1.0).position(position)
    }

    /// Subtracts the value from the height. With a geoid, that gives the height above it: H = h − N.
    ///
    /// # Errors
    /// As for [`value`](Self::value).
    pub fn subtract(&self, position: Geodetic) -> Result<Geodetic, GridPointError> {
        Raise(self, -1.0).position(position)
    }

    /// [`add`](Self::add) for rows of longitude, latitude and height, in place.
    ///
    /// # Errors
    /// The rows that have no value, which become NaN.
    pub fn add_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        Raise(self, 1.0).batch(points.into())
    }

    /// [`subtract`](Self::subtract) for rows of longitude, latitude and height, in place.
    ///
    /// # Errors
    /// The rows that have no value, which become NaN.
    pub fn subtract_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        Raise(self, -1.0).batch(points.into())
    }
}

/// Adds the grid's value times a sign.
struct Raise<'a>(&'a HeightGrid, f64);

impl Raise<'_> {
    fn position(&self, position: Geodetic) -> Result<Geodetic, GridPointError> {
        let raised = self.convert(position.to_lon_lat_height())?;
        Ok(Geodetic::from_lon_lat_height(raised)?)
    }

    // Not generic, so that the vector code is compiled once, in this crate.
    fn batch(&self, points: Batch<'_>) -> Result<(), BatchError<GridPointError>> {
        points.run(self)
    }
}

impl OnePoint for Raise<'_> {
    fn one(
        &self,
        point @ [longitude, latitude, height]: [f64; 3],
    ) -> Result<[f64; 3], GridPointError> {
        Geodetic::from_lon_lat_height(point)?;
        let (surface, place) = (&self.0.surface, [longitude, latitude]);
        let smooth = self
            .0
            .header
            .biquadratic
            .then(|| surface.value(place, Interpolation::Biquadratic).ok());
        let [value] = (smooth.flatten())
            .map_or_else(
                || surface.value(place, Interpolation::BilinearOfPresent),
                Ok,
            )
            .map_err(|miss| surface.explain(self.0.name(), place, miss))?;
        Ok([longitude, latitude, height + self.1 * value])
    }
}

impl Kernel<3> for Raise<'_> {
    type Error = GridPointError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, given @ [longitude, latitude, height]: [V; 3]) -> ([V; 3], V::Mask) {
        let [value] = match &*self.0.surface {
            _ if self.0.header.biquadratic => return lane_by_lane(self, given),
            one if one.len() == 1 => Cells::<_, _, false>::at(one, [longitude, latitude]).values(),
            several => Cells::<_, _, true>::at(several, [longitude, latitude]).values(),
        };
        let done = Geodetic::valid_lanes(longitude, latitude) & value.within(f64::MAX);
        finish(
            self,
            given,
            [longitude, latitude, value.scale_add(self.1, height)],
            done,
        )
    }

    fn explain(&self, point: [f64; 3]) -> GridPointError {
        self.cause(point)
    }
}
