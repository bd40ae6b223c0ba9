//! What the errors of a height plane do to a transformed height.

use geo_adjust::Covariance;
use geo_ellipsoid::Cartesian;

use crate::fit::heights::NAMES;
use crate::fit::{FitRecord, SolutionError};

#[derive(Debug, Clone)]
pub(super) struct HeightErrors {
    origin: [f64; 2],
    /// Of the offset and the slopes.
    covariance: Covariance,
}

impl HeightErrors {
    /// `None` if heights have no model of their own, or nothing is known of its accuracy.
    pub(super) fn new(record: &FitRecord) -> Result<Option<Self>, SolutionError> {
        let Some(plane) = record.heights() else {
            return Ok(None);
        };
        record.check_values(
            &NAMES,
            &[plane.offset.0, plane.slopes[0] * 1e6, plane.slopes[1] * 1e6],
        )?;
        let covariance = record.covariance_of(&NAMES, plane.cautious_covariance.as_deref());
        Ok(covariance.map(|covariance| Self {
            origin: plane.origin,
            covariance,
        }))
    }

    pub(super) fn variance_at(&self, point: Cartesian) -> Option<f64> {
        let slopes = [
            1.0,
            (point.x - self.origin[0]) / 1e6,
            (point.y - self.origin[1]) / 1e6,
        ];
        Some(self.covariance.propagate(&[slopes]).ok()?.sigmas()[0].powi(2))
    }
}
