//! Bezmenov's closing check: the target's ellipsoid, recovered from transformed points.

use geo_adjust::{Equations, Options, Problem, Weight};
use geo_ellipsoid::{Cartesian, Ellipsoid, Metres};

use super::error::check_lengths;
use super::{Estimate, FitError, Unit};

/// The semi-axes of the ellipsoid on which geocentric points lie once their heights are taken off
/// (Bezmenov 2008, formulas 52 to 55).
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ClosingCheck {
    /// The recovered a.
    pub semi_major_axis: Estimate,
    /// The recovered b.
    pub semi_minor_axis: Estimate,
}

impl ClosingCheck {
    /// The check as published, with heights computed on the ellipsoid that it then recovers. It
    /// returns that ellipsoid for any transformation, so it tests only the step from X, Y, Z to
    /// B, L, H.
    ///
    /// # Errors
    /// If a point is not a position, or the points do not span two latitudes.
    pub fn with_computed_heights(
        ellipsoid: &Ellipsoid,
        points: &[Cartesian],
    ) -> Result<Self, FitError> {
        let heights: Result<Vec<_>, _> = points
            .iter()
            .map(|&point| {
                ellipsoid
                    .to_geodetic(point)
                    .map(|position| position.height())
            })
            .collect();
        Self::with_known_heights(ellipsoid, points, &heights?)
    }

    /// The check that can fail: the heights are known independently of the transformation.
    ///
    /// # Errors
    /// If the lists differ in length, a point is not a position, or the points do not span two
    /// latitudes.
    pub fn with_known_heights(
        ellipsoid: &Ellipsoid,
        points: &[Cartesian],
        heights: &[Metres],
    ) -> Result<Self, FitError> {
        check_lengths(points.len(), &[heights.len()])?;
        // The tangent plane at latitude B lies √(a² cos² B + b² sin² B) from the centre.
        let plane = |(point, height): (&Cartesian, &Metres)| {
            let (sin, cos) = ellipsoid.to_geodetic(*point)?.latitude().sin_cos();
            Ok((
                sin,
                cos,
                point.x.hypot(point.y) * cos + point.z * sin - height.0,
            ))
        };
        let planes = points
            .iter()
            .zip(heights)
            .map(plane)
            .collect::<Result<Vec<_>, FitError>>()?;
        let problem = Problem::new(["a", "b"], |axes: &[f64], equations: &mut Equations<'_>| {
            for &(sin, cos, observed) in &planes {
                let distance = (axes[0] * cos).hypot(axes[1] * sin);
                equations.push(
                    &[distance - observed],
                    &[
                        axes[0] * cos * cos / distance,
                        axes[1] * sin * sin / distance,
                    ],
                    Weight::Unit,
                );
            }
        });
        let start = [ellipsoid.semi_major_axis().0, ellipsoid.semi_minor_axis().0];
        let adjustment = problem
            .with_resolution(f64::EPSILON * start[0])
            .solve(&start, &Options::default())?;
        let sigmas = adjustment
            .covariance()
            .map(|covariance| covariance.sigmas());
        let estimate = |axis: usize| {
            Estimate::new(
                adjustment.parameters()[axis],
                sigmas.as_ref().map(|sigmas| sigmas[axis]),
                Unit::Metre,
            )
        };
        Ok(Self {
            semi_major_axis: estimate(0),
            semi_minor_axis: estimate(1),
        })
    }
}
