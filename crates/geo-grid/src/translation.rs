//! Grids of geocentric translations.

use std::sync::Arc;

use geo_ellipsoid::{Batch, BatchError, Cartesian, Ellipsoid};
use geo_simd::{Kernel, Lanes};

use crate::cells::{OnePoint, lane_by_lane};
use crate::error::{GridError, GridPointError};
use crate::extent::Extent;
use crate::format::Header;
use crate::input::{Checksum, Input};
use crate::raster::{Interpolation, Miss};
use crate::surface::Surface;

/// The search for the target is finished when its last step is below this many metres.
const SETTLED: f64 = 1e-7;

/// Translations change by parts in 10⁵ of the distance, so three steps are usual.
const MAX_STEPS: usize = 20;

/// A datum shift by a geocentric translation that varies with the place, as from France's NTF to
/// RGF93.
///
/// The nodes lie in the *target* system, on GRS 80, as EPSG's method 1087 and every published file
/// have it. In PROJ's words that is `+proj=xyzgridshift +grid_ref=output_crs +ellps=GRS80`.
///
/// ```no_run
/// use geo_grid::{Cartesian, TranslationGrid};
///
/// let grid = TranslationGrid::open("fr_ign_gr3df97a.tif")?;
/// let rgf93 = grid.forward(Cartesian::new(4_201_905.7, 177_998.1, 4_778_904.3))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct TranslationGrid {
    pub(crate) input: Input,
    pub(crate) header: Header,
    pub(crate) surface: Arc<Surface<3>>,
}

impl TranslationGrid {
    /// The file's name, without its folder.
    pub fn name(&self) -> &'static str {
        self.input.name
    }

    /// The box around all parts of the grid, in the target system.
    pub fn extent(&self) -> Extent {
        self.surface.extent()
    }

    /// The EPSG codes that the file gives for its nodes' system and for the target.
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

    /// Moves a geocentric point from the source system to the target, to 0.1 µm.
    ///
    /// # Errors
    /// If it arrives outside the grid.
    pub fn forward(&self, point: Cartesian) -> Result<Cartesian, GridPointError> {
        self.target_of(point.into()).map(Cartesian::from)
    }

    /// Moves a geocentric point from the target system to the source.
    ///
    /// # Errors
    /// If it lies outside the grid.
    pub fn inverse(&self, point: Cartesian) -> Result<Cartesian, GridPointError> {
        self.source_of(point.into()).map(Cartesian::from)
    }

    /// [`forward`](Self::forward) for rows of x, y and z, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        Translate(self, Self::target_of).batch(points.into())
    }

    /// [`inverse`](Self::inverse) for rows of x, y and z, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        Translate(self, Self::source_of).batch(points.into())
    }

    fn target_of(&self, source: [f64; 3]) -> Moved {
        let mut target = source;
        for _ in 0..MAX_STEPS {
            let place = place_of(target)?;
            let explain = |miss| self.surface.explain(self.name(), place, miss);
            let shift = self
                .surface
                .value_near(place, Interpolation::Bilinear)
                .map_err(explain)?;
            let before = std::mem::replace(
                &mut target,
                [0, 1, 2].map(|axis| source[axis] + shift[axis]),
            );
            if (0..3).all(|axis| (target[axis] - before[axis]).abs() <= SETTLED) {
                return self
                    .surface
                    .holds(place)
                    .then_some(target)
                    .ok_or_else(|| explain(Miss::Outside));
            }
        }
        Err(GridPointError::NoInverse { grid: self.name() })
    }

    fn source_of(&self, target: [f64; 3]) -> Moved {
        let place = place_of(target)?;
        let shift = self.surface.value(place, Interpolation::Bilinear);
        let shift = shift.map_err(|miss| self.surface.explain(self.name(), place, miss))?;
        Ok([0, 1, 2].map(|axis| target[axis] - shift[axis]))
    }
}

type Moved = Result<[f64; 3], GridPointError>;

fn place_of(point: [f64; 3]) -> Result<[f64; 2], GridPointError> {
    let [longitude, latitude, _] = Ellipsoid::GRS80
        .to_geodetic(point.into())?
        .to_lon_lat_height();
    Ok([longitude, latitude])
}

struct Translate<'a>(&'a TranslationGrid, fn(&TranslationGrid, [f64; 3]) -> Moved);

impl Translate<'_> {
    fn batch(&self, points: Batch<'_>) -> Result<(), BatchError<GridPointError>> {
        points.run(self)
    }
}

impl OnePoint for Translate<'_> {
    fn one(&self, point: [f64; 3]) -> Moved {
        self.1(self.0, point)
    }
}

impl Kernel<3> for Translate<'_> {
    type Error = GridPointError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, given: [V; 3]) -> ([V; 3], V::Mask) {
        lane_by_lane(self, given)
    }

    fn explain(&self, point: [f64; 3]) -> GridPointError {
        self.cause(point)
    }
}
