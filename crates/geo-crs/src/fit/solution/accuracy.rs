//! What the parameters' errors do to a transformed point.

use geo_ellipsoid::{Cartesian, Ellipsoid, Metres};

use super::Solution;
use crate::fit::Frame;
use crate::fit::control::{axes_at, propagated, transposed};
use crate::{Crs, CrsKind};

impl Solution {
    /// The covariance that the parameters give the image of a point, in square metres. Both are in
    /// the [frames](crate::fit::FitRecord::frame) of the matrix.
    /// `None` if the parameters have no covariance.
    pub fn covariance_in_frame(&self, source: Cartesian) -> Option<[[f64; 3]; 3]> {
        let mut covariance = match &self.calibration_errors {
            Some(errors) => errors.at(source)?,
            None => self.record.uncertainty.as_ref()?.at(source),
        };
        if let Some(heights) = &self.height_errors {
            covariance[2][2] = heights.variance_at(source)?;
        }
        Some(covariance)
    }

    /// The standard deviations that the parameters give the image of a source point: east, north
    /// and up in a geographic or projected system, and otherwise along the target's axes. `None`
    /// if the parameters have no covariance, or the point cannot be transformed.
    pub fn forward_sigmas(&self, source: [f64; 3]) -> Option<[Metres; 3]> {
        let point = self.in_frame(source)?;
        let target = self.record.target_crs.as_ref();
        self.sigmas_in(
            target,
            self.affine.forward(point),
            self.covariance_in_frame(point)?,
        )
    }

    /// The same for the source point that [`inverse`](Self::inverse) finds for a target point.
    pub fn inverse_sigmas(&self, target: [f64; 3]) -> Option<[Metres; 3]> {
        let source = self.inverse(target).ok()?;
        let point = self.in_frame(source)?;
        let covariance = propagated(
            &self.affine.inverted().matrix(),
            &self.covariance_in_frame(point)?,
        );
        match self.record.source_crs.as_ref().filter(|crs| {
            self.record.frame == Frame::Projected && crs.kind() == CrsKind::Geocentric
        }) {
            Some(crs) => Some(sigmas(&propagated(
                &transposed(axes_at(crs.locate(source).ok()?)),
                &covariance,
            ))),
            None => self.sigmas_in(self.record.source_crs.as_ref(), point, covariance),
        }
    }

    fn in_frame(&self, source: [f64; 3]) -> Option<Cartesian> {
        self.before
            .as_ref()
            .map_or(Some(source), |before| before.forward(source).ok())
            .map(Into::into)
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
            return Some(sigmas(&propagated(
                &axes_at(Ellipsoid::WGS84.to_geodetic(point).ok()?),
                &covariance,
            )));
        }
        Some(sigmas(&covariance))
    }
}

fn sigmas(covariance: &[[f64; 3]; 3]) -> [Metres; 3] {
    [0, 1, 2].map(|axis| Metres(covariance[axis][axis].max(0.0).sqrt()))
}
