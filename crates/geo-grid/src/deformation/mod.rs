//! Models of how the ground moves: velocity grids, and PROJ's deformation models.

mod kernel;
pub(crate) mod master;
mod time;

use std::path::PathBuf;
use std::sync::Arc;

use geo_ellipsoid::{Batch, BatchError, Cartesian};
use geo_simd::Kernel;

use self::kernel::Displace;
use self::time::TimeFunction;
use crate::error::GridPointError;
use crate::extent::Extent;
use crate::format::Header;
use crate::surface::Surface;

/// How the ground moves with time: a velocity grid, or a deformation model of several grids that
/// each have their own function of time. Its nodes lie on GRS 80.
///
/// ```no_run
/// use geo_grid::{Cartesian, Deformation};
///
/// let uplift = Deformation::open("eur_nkg_nkgrf17vel.tif")?;
/// let in_2000 = Cartesian::new(2_248_123.5, 865_686.5, 5_886_425.6);
/// let in_2025 = uplift.between(Some(2000.0), 2025.0)?.forward(in_2000)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Deformation(Arc<Model>);

#[derive(Debug)]
struct Model {
    name: &'static str,
    components: Vec<Component>,
    extent: Extent,
    /// The first and the last year of a deformation model. A velocity grid has none.
    years: Option<[f64; 2]>,
    epsg_codes: [Option<u32>; 2],
    files: Vec<PathBuf>,
    measure: Measure,
}

/// What the east and north of the grids are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Measure {
    /// Metres at the point's own height.
    AtThePoint,
    /// Metres on the ellipsoid.
    OnTheEllipsoid,
    Degrees,
}

#[derive(Debug)]
struct Component {
    /// East, north and up.
    surface: Surface<3>,
    /// It moves nothing outside this, nor outside its grids.
    extent: Extent,
    /// 1 for the plan and for the height if it moves them, or else 0.
    moves: [f64; 2],
    time: TimeFunction,
}

impl Deformation {
    pub(crate) fn of_velocities(name: &'static str, header: &Header, surface: Surface<3>) -> Self {
        let extent = surface.extent();
        Self(Arc::new(Model {
            name,
            components: vec![Component {
                surface,
                extent,
                moves: [1.0; 2],
                time: TimeFunction::Velocity { since: 2000.0 },
            }],
            extent,
            years: None,
            epsg_codes: [header.epsg_codes[0]; 2],
            files: Vec::new(),
            measure: Measure::AtThePoint,
        }))
    }

    /// The file's name, without its folder.
    pub fn name(&self) -> &'static str {
        self.0.name
    }

    /// The box in which it holds.
    pub fn extent(&self) -> Extent {
        self.0.extent
    }

    /// Whether it holds only velocities, so that it has no coordinates of its own to start from.
    pub fn is_velocity_grid(&self) -> bool {
        self.0.years.is_none()
    }

    /// The EPSG codes of the system whose coordinates stay, and of that in which they move.
    /// A velocity grid gives its one system twice.
    pub fn epsg_codes(&self) -> [Option<u32>; 2] {
        self.0.epsg_codes
    }

    /// The grids that a deformation model lists.
    pub fn listed_files(&self) -> &[PathBuf] {
        &self.0.files
    }

    /// The movement from one decimal year to another. With no first year, it starts from a
    /// deformation model's own source coordinates, or from 2000.0 in a velocity grid.
    ///
    /// # Errors
    /// If a year is not one of those for which the model holds.
    pub fn between(&self, from: Option<f64>, to: f64) -> Result<Displacement, GridPointError> {
        if let Some([first, last]) = self.0.years
            && let Some(year) =
                (from.into_iter().chain([to])).find(|it| !(first..=last).contains(it))
        {
            return Err(GridPointError::OutsideYears {
                grid: self.name(),
                year,
                first,
                last,
            });
        }
        let factor = |component: &Component| {
            component.time.at(to) - from.map_or(0.0, |from| component.time.at(from))
        };
        let factors = self.0.components.iter().map(factor).enumerate();
        Ok(Displacement {
            model: Arc::clone(&self.0),
            factors: factors.filter(|&(_, factor)| factor != 0.0).collect(),
        })
    }
}

/// What a [`Deformation`] does to geocentric points over some time.
#[derive(Clone, Debug)]
pub struct Displacement {
    model: Arc<Model>,
    /// The components that move anything, each with the multiple of its grid that it adds.
    factors: Vec<(usize, f64)>,
}

impl Displacement {
    /// Moves a point.
    ///
    /// # Errors
    /// If it lies outside the model.
    pub fn forward(&self, point: Cartesian) -> Result<Cartesian, GridPointError> {
        Displace::<false>(self)
            .convert(point.into())
            .map(Into::into)
    }

    /// The point that [`forward`](Self::forward) moves to this one, to about 0.1 µm.
    ///
    /// # Errors
    /// If it lies outside the model, or in a gap that a fault has opened.
    pub fn inverse(&self, point: Cartesian) -> Result<Cartesian, GridPointError> {
        Displace::<true>(self).convert(point.into()).map(Into::into)
    }

    /// [`forward`](Self::forward) for rows of x, y and z, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        self.run(points.into(), false)
    }

    /// [`inverse`](Self::inverse) for rows of x, y and z, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        self.run(points.into(), true)
    }

    /// Not generic, so that the kernels are compiled once.
    fn run(&self, points: Batch<'_>, back: bool) -> Result<(), BatchError<GridPointError>> {
        match back {
            false => points.run(&Displace::<false>(self)),
            true => points.run(&Displace::<true>(self)),
        }
    }
}
