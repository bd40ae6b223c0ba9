//! How latitude, longitude and height change, to first order, with the frame and the ellipsoid.

use geo_ellipsoid::Ellipsoid;
use geo_simd::{Lanes, math};

use crate::units::RADIANS_PER_ARCSECOND;
use crate::{Formula, HelmertParameters};

/// Pylypiuk's (2.8)–(2.10), without their truncation of the rotation terms. Molodensky's standard
/// formulas are the same with Δe² = 2 (1 − f) Δf.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Increments {
    /// The ellipsoid on which the formulas are evaluated.
    pub(crate) a: f64,
    pub(crate) e2: f64,
    pub(crate) change: Change,
    /// aΔf + fΔa, for the abridged formulas.
    pub(crate) abridged: Option<f64>,
}

/// Metres, radians of the position vector, and pure numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Change {
    pub(crate) translation: [f64; 3],
    pub(crate) rotation: [f64; 3],
    pub(crate) scale: f64,
    pub(crate) a: f64,
    pub(crate) e2: f64,
}

impl Increments {
    pub(crate) fn new(
        source: &Ellipsoid,
        target: &Ellipsoid,
        parameters: &HelmertParameters,
        formula: Formula,
    ) -> Self {
        let (a, e2, f) = (
            source.semi_major_axis().0,
            source.eccentricity_squared(),
            source.flattening(),
        );
        let delta_f = target.flattening() - f;
        let per_arcsecond = RADIANS_PER_ARCSECOND * parameters.convention().sign();
        let change = Change {
            translation: parameters.translation().to_array(),
            rotation: parameters.rotation().map(|angle| angle.0 * per_arcsecond),
            scale: parameters.scale().0 / 1e6,
            a: target.semi_major_axis().0 - a,
            e2: match formula {
                Formula::Molodensky | Formula::AbridgedMolodensky => 2.0 * (1.0 - f) * delta_f,
                Formula::DifferentialOnePass | Formula::DifferentialTwoPass => {
                    target.eccentricity_squared() - e2
                }
            },
        };
        let towards_target = if formula == Formula::DifferentialTwoPass {
            0.5
        } else {
            0.0
        };
        Self {
            a: a + towards_target * change.a,
            e2: e2 + towards_target * change.e2,
            change,
            abridged: (formula == Formula::AbridgedMolodensky)
                .then_some(a * delta_f + f * change.a),
        }
    }

    /// The changes of longitude and latitude in degrees, and of height.
    #[inline(always)]
    pub(crate) fn at<V: Lanes>(&self, position: [V; 3]) -> [V; 3] {
        let ([east, north, up], [parallel, meridian]) = self.in_metres(position);
        [
            east / parallel * 1f64.to_degrees(),
            north / meridian * 1f64.to_degrees(),
            up,
        ]
    }

    /// The changes east, north and up, and the radii of the parallel and the meridian.
    #[inline(always)]
    pub(crate) fn in_metres<V: Lanes>(
        &self,
        [longitude, latitude, height]: [V; 3],
    ) -> ([V; 3], [V; 2]) {
        let Change {
            translation: [tx, ty, tz],
            rotation: [rx, ry, rz],
            scale,
            ..
        } = self.change;
        let (sin, cos) = math::sin_cos_degrees(latitude);
        let (sin_l, cos_l) = math::sin_cos_degrees(longitude);
        let w2 = -(sin * sin * self.e2) + 1.0;
        let w = w2.sqrt();
        let normal = w.splat(self.a) / w;
        let meridian = normal * (1.0 - self.e2) / w2;

        let outward = cos_l * tx + sin_l * ty;
        let (east, north, up) = (
            cos_l * ty - sin_l * tx,
            cos * tz - outward * sin,
            sin * tz + outward * cos,
        );
        if let Some(figure) = self.abridged {
            let up = up + sin * sin * figure - self.change.a;
            return (
                [east, north + sin * cos * (2.0 * figure), up],
                [normal * cos, meridian],
            );
        }

        // The position vector's parts along the normal and towards the south.
        let (radial, south) = (w * self.a + height, normal * sin * cos * self.e2);
        let about_east = cos_l * ry - sin_l * rx;
        let parallel = (normal + height) * cos;
        let above_equator = (normal * (1.0 - self.e2) + height) * sin;
        let figure_north = south * (self.change.a / self.a)
            + (normal / w2 + normal) * sin * cos * (self.change.e2 / 2.0);
        let figure_up = normal * sin * sin * (self.change.e2 / 2.0) - w * self.change.a;
        (
            [
                east + parallel * rz - above_equator * (cos_l * rx + sin_l * ry),
                north - radial * about_east - south * scale + figure_north,
                up - south * about_east + radial * scale + figure_up,
            ],
            [parallel, meridian + height],
        )
    }
}
