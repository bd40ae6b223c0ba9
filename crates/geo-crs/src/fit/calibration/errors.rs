//! What a calibration's parameters do to the accuracy of a transformed point.

use geo_adjust::Covariance;
use geo_datum::fit::Uncertainty;
use geo_ellipsoid::Cartesian;

use super::heights;
use super::recover::grid::{Family, Linearised, NAMES, Values};
use crate::fit::{FitRecord, SolutionError};

#[derive(Debug, Clone)]
pub(in crate::fit) struct CalibrationErrors {
    /// A recovered projection, and the covariance of its values.
    projection: Option<(Linearised, Covariance)>,
    swapped: bool,
    /// The height plane's origin, and the covariance of its offset and slopes if that is known.
    heights: Option<([f64; 2], Option<Covariance>)>,
}

impl CalibrationErrors {
    pub(in crate::fit) fn new(record: &FitRecord) -> Result<Option<Self>, SolutionError> {
        let Some(calibration) = &record.calibration else {
            return Ok(None);
        };
        let grid = &calibration.projection;
        let value = |name: &str| record.parameters.get(name).map(|estimate| estimate.value);
        let edited = || {
            SolutionError::Damaged(
                "its parameters and its systems disagree, as if one had been edited".into(),
            )
        };
        let agree = |names: &[&str], values: &[f64]| {
            let tables = record.other_convention.iter().chain([&record.parameters]);
            names.iter().zip(values).all(|(name, known)| {
                tables
                    .clone()
                    .filter_map(|table| table.get(name))
                    .all(|estimate| (estimate.value - known).abs() <= 1e-9)
            })
        };

        let coordinates = grid.definition().coordinates;
        let origin = coordinates.origin().ok_or_else(edited)?;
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
        let plane = calibration.heights.as_ref();
        if !agree(&NAMES, &values)
            || !plane.is_none_or(|plane| {
                agree(
                    &heights::NAMES,
                    &[plane.offset.0, plane.slopes[0] * 1e6, plane.slopes[1] * 1e6],
                )
            })
        {
            return Err(edited());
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
        let projection = value("x_0").and_then(|_| {
            family
                .linearised(&values, &free)
                .zip(covariance_of(record, &NAMES))
        });
        Ok(Some(Self {
            projection,
            swapped: record.mirrored,
            heights: plane.map(|plane| (plane.origin, covariance_of(record, &heights::NAMES))),
        }))
    }

    /// The covariance of the image of a projected point. `similarity` is that of a site calibration.
    /// The height's variance is 0 where nothing is known of it.
    pub(in crate::fit) fn at(
        &self,
        point: Cartesian,
        similarity: Option<&Uncertainty>,
    ) -> Option<[[f64; 3]; 3]> {
        let mut covariance = match &self.projection {
            None => similarity?.at(point),
            Some((projection, covariance)) => {
                let (_, mut slopes) =
                    projection.at(projection.centre.inverse(point.to_array().into()).ok()?)?;
                if self.swapped {
                    slopes.reverse();
                }
                let rows = covariance.propagate(&slopes).ok()?.to_rows();
                [
                    [rows[0][0], rows[0][1], 0.0],
                    [rows[1][0], rows[1][1], 0.0],
                    [0.0; 3],
                ]
            }
        };
        if let Some(([east, north], Some(plane))) = &self.heights {
            covariance[2][2] = plane
                .propagate(&[[1.0, (point.x - east) / 1e6, (point.y - north) / 1e6]])
                .ok()?
                .sigmas()[0]
                .powi(2);
        }
        Some(covariance)
    }
}

/// The covariance of some parameters, with zeros for those that the record lacks.
fn covariance_of(record: &FitRecord, names: &[&str]) -> Option<Covariance> {
    let rows = record.covariance.as_ref()?;
    if names.iter().any(|name| {
        record
            .parameters
            .get(name)
            .is_some_and(|estimate| estimate.sigma.is_none())
    }) {
        return None;
    }
    let places: Vec<_> = names
        .iter()
        .map(|name| record.parameters.iter().position(|found| found.0 == *name))
        .collect();
    let entry = |row: Option<usize>, column: Option<usize>| rows.get(row?)?.get(column?).copied();
    let picked: Vec<Vec<f64>> = places
        .iter()
        .map(|&row| {
            places
                .iter()
                .map(|&column| entry(row, column).unwrap_or(0.0))
                .collect()
        })
        .collect();
    Covariance::from_rows(&picked).ok()
}
