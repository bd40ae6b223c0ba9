//! How a datum shift changes with time, for points that each have their own epoch.

use geo_datum::{Affine, Epoch};
use geo_ellipsoid::{Cartesian, CoordinateError, Ellipsoid, Geodetic};

use crate::shift::step::{DRIFT_YEARS, ShiftStep, product};

/// What must be added to a point of another epoch, before the matrix of the pipeline's own epoch.
///
/// It is linear in time. What that leaves out is under a micrometre in fifty years.
#[derive(Debug, Clone)]
pub(crate) struct Drift {
    epoch: Epoch,
    /// The movement over `years`, which are negative on the way back.
    movement: Affine,
    years: f64,
    /// Set if the points are geodetic here.
    ellipsoid: Option<Ellipsoid>,
}

impl Drift {
    /// That of some matrices in a row, if one of them changes with time.
    pub(crate) fn of(steps: &[ShiftStep], ellipsoid: Option<Ellipsoid>) -> Option<Self> {
        let (epoch, _) = steps.iter().find_map(|step| step.geocentric()?.later)?;
        let now = product(steps, |matrix| matrix.affine)?;
        let later = product(steps, |it| it.later.map_or(it.affine, |(_, later)| later))?;
        Some(Self {
            epoch,
            movement: later.then(now.inverted()),
            years: DRIFT_YEARS,
            ellipsoid,
        })
    }

    pub(crate) fn inverted(self) -> Self {
        Self {
            years: -self.years,
            ..self
        }
    }

    pub(crate) fn at(&self, point: [f64; 3], epoch: Epoch) -> Result<[f64; 3], CoordinateError> {
        let share = (epoch.0 - self.epoch.0) / self.years;
        let moved = |point: Cartesian| {
            let change = (self.movement.forward(point) - point).to_array();
            point + Cartesian::from(change.map(|metres| metres * share))
        };
        let Some(ellipsoid) = self.ellipsoid else {
            return Ok(moved(point.into()).into());
        };
        let point = ellipsoid.to_cartesian(Geodetic::from_lon_lat_height(point)?);
        Ok(ellipsoid.to_geodetic(moved(point))?.to_lon_lat_height())
    }
}
