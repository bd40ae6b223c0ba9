//! What the errors of the parameters, and of a distortion field, do to a transformed point.

use geo_ellipsoid::{Cartesian, Ellipsoid, Metres, Side};

use super::Solution;
use crate::fit::control::{axes_at, propagated, transposed};
use crate::fit::{FitModel, Frame};
use crate::{Crs, CrsKind};

impl Solution {
    /// The covariance that the parameters and any field give the image of a point, in square
    /// metres. Both are in the [frames](crate::fit::FitRecord::frame) of the matrix.
    /// `None` if the parameters have no covariance.
    pub fn covariance_in_frame(&self, source: Cartesian) -> Option<[[f64; 3]; 3]> {
        let covariance = self.covariance_of_parameters(source)?;
        let image = self.affine.forward(source);
        Some(
            self.field()
                .map_or(covariance, |field| field.covariance(image, covariance)),
        )
    }

    fn covariance_of_parameters(&self, source: Cartesian) -> Option<[[f64; 3]; 3]> {
        let mut covariance = match &self.calibration_errors {
            Some(errors) => errors.at(source)?,
            None if self.record.model == FitModel::Heights => {
                self.height_errors.as_ref().map(|_| [[0.0; 3]; 3])?
            }
            None => self.record.uncertainty.as_ref()?.at(source),
        };
        if let Some(more) = self.covariance_of_rates(source) {
            covariance = [0, 1, 2].map(|i| [0, 1, 2].map(|j| covariance[i][j] + more[i][j]));
        }
        if let Some(heights) = &self.height_errors {
            covariance[2][2] = heights.variance_at(source)?;
        }
        Some(covariance)
    }

    /// The standard deviations that the fit gives the image of a source point: east, north
    /// and up in a geographic or projected system, and otherwise along the target's axes. `None`
    /// if the parameters have no covariance, or the point cannot be transformed.
    pub fn forward_sigmas(&self, source: [f64; 3]) -> Option<[Metres; 3]> {
        let point = self.in_frame(Side::Source, source)?;
        let target = self.record.sides[Side::Target].crs.as_ref();
        self.sigmas_in(
            target,
            self.affine.forward(point),
            self.covariance_in_frame(point)?,
        )
    }

    /// The same for the source point that [`inverse`](Self::inverse) finds for a target point.
    pub fn inverse_sigmas(&self, target: [f64; 3]) -> Option<[Metres; 3]> {
        let source = self.inverse(target).ok()?;
        let point = self.in_frame(Side::Source, source)?;
        let covariance = propagated(
            &self.affine.inverted().matrix(),
            &self.covariance_in_frame(point)?,
        );
        match self.record.sides[Side::Source].crs.as_ref().filter(|crs| {
            self.record.frame == Frame::Projected && crs.kind() == CrsKind::Geocentric
        }) {
            Some(crs) => Some(sigmas(&propagated(
                &transposed(axes_at(crs.locate(source).ok()?)),
                &covariance,
            ))),
            None => self.sigmas_in(
                self.record.sides[Side::Source].crs.as_ref(),
                point,
                covariance,
            ),
        }
    }

    /// As [`forward_sigmas`](Self::forward_sigmas), but east, north and up for a geocentric target too.
    pub(in crate::fit) fn local_sigmas(&self, source: [f64; 3]) -> Option<[Metres; 3]> {
        let point = self.in_frame(Side::Source, source)?;
        let covariance = self.covariance_in_frame(point)?;
        match self.record.frame {
            Frame::Geocentric => on_horizon(self.affine.forward(point), &covariance),
            _ => Some(sigmas(&covariance)),
        }
    }

    fn sigmas_in(
        &self,
        crs: Option<&Crs>,
        point: Cartesian,
        covariance: [[f64; 3]; 3],
    ) -> Option<[Metres; 3]> {
        if self.record.frame == Frame::Geocentric
            && crs.is_some_and(|crs| crs.kind() != CrsKind::Geocentric)
        {
            return on_horizon(point, &covariance);
        }
        Some(sigmas(&covariance))
    }
}

fn on_horizon(point: Cartesian, covariance: &[[f64; 3]; 3]) -> Option<[Metres; 3]> {
    let axes = axes_at(Ellipsoid::WGS84.to_geodetic(point).ok()?);
    Some(sigmas(&propagated(&axes, covariance)))
}

fn sigmas(covariance: &[[f64; 3]; 3]) -> [Metres; 3] {
    [0, 1, 2].map(|axis| Metres(covariance[axis][axis].max(0.0).sqrt()))
}
