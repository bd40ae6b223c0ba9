//! Models of how the ground moves: velocity grids, and PROJ's deformation models.

mod kernel;
pub(crate) mod master;
mod model;
mod time;

use std::path::PathBuf;
use std::sync::Arc;

pub use self::kernel::Displacement;
use self::model::{Component, Measure, Model};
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
