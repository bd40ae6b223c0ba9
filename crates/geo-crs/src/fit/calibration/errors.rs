//! What a recovered grid's parameters do to the accuracy of a transformed point.

use geo_adjust::Covariance;
use geo_ellipsoid::Cartesian;

use super::recover::grid::{Family, Linearised, NAMES, Values};
use crate::fit::{FitRecord, SolutionError};

/// A recovered projection, and the covariance of its values.
#[derive(Debug, Clone)]
pub(in crate::fit) struct CalibrationErrors {
    projection: Linearised,
    covariance: Covariance,
    swapped: bool,
}

impl CalibrationErrors {
    /// `None` unless a grid was recovered, with a covariance.
    pub(in crate::fit) fn new(record: &FitRecord) -> Result<Option<Self>, SolutionError> {
        let value = |name: &str| record.parameters.get(name).map(|estimate| estimate.value);
        // A calibration on a known projection has none of its values among the parameters.
        let Some(calibration) = record
            .calibration
            .as_ref()
            .filter(|_| NAMES.iter().any(|name| value(name).is_some()))
        else {
            return Ok(None);
        };
        let grid = &calibration.projection;
        let coordinates = grid.definition().coordinates;
        let origin = coordinates
            .origin()
            .ok_or_else(|| SolutionError::damaged("its projection has no origin"))?;
        let parallels = coordinates.lambert_parallels();
        let [first, second] = parallels.unwrap_or_default();
        let values: Values = [
            origin.latitude,
            origin.longitude,
            first,
            second,
            origin.scale,
            origin.false_easting,
            origin.false_northing,
        ];
        record.check_values(&NAMES, &values)?;

        if value("x_0").is_none() {
            return Ok(None);
        }
        let family = Family {
            datum: grid.geographic(),
            is_cone: parallels.is_some(),
            tangent: value("lat_2").is_none(),
        };
        let free = NAMES.map(|name| {
            record
                .parameters
                .get(name)
                .is_some_and(|estimate| estimate.sigma != Some(0.0))
        });
        let covariance = record.covariance_of(&NAMES, calibration.cautious_covariance.as_deref());
        let both = family.linearised(&values, &free).zip(covariance);
        Ok(both.map(|(projection, covariance)| Self {
            projection,
            covariance,
            swapped: record.mirrored,
        }))
    }

    /// The covariance of the position of a projected point.
    pub(in crate::fit) fn at(&self, point: Cartesian) -> Option<[[f64; 3]; 3]> {
        let projection = &self.projection;
        let (_, mut slopes) =
            projection.at(projection.centre.inverse(point.to_array().into()).ok()?)?;
        if self.swapped {
            slopes.reverse();
        }
        let rows = self.covariance.propagate(&slopes).ok()?.to_rows();
        Some([
            [rows[0][0], rows[0][1], 0.0],
            [rows[1][0], rows[1][1], 0.0],
            [0.0; 3],
        ])
    }
}
