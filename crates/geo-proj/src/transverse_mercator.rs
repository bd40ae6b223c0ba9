//! The transverse Mercator projection: its definition and its distortion.

mod geocentric;
mod kernels;

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, PlaneBatch};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::kernel::{Forward, Inverse};
use crate::projection::with_own_calls;
use crate::series::{self, SineSeries};
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection};

/// At a pole the sphere's scale is 0/0. It has reached its limit at this latitude, 0.1 mm away.
const BESIDE_POLE: f64 = 90.0 - 1e-9;
/// The metres of error allowed to the first term left out. The later ones share the rest of 1 mm.
const TRUNCATION_LIMIT: f64 = 0.7e-3;
/// The series' terms fall as powers of n·exp 2η′. Beyond this the first one left out is no guide.
const SLOWEST_DECAY: f64 = 0.045;
/// On a sphere only rounding limits η′, near the two points that go to infinity.
const REACH_ON_SPHERE: f64 = 5.0;

/// The transverse Mercator projection, by Krüger's series to sixth order in the third flattening.
///
/// On Earth it is within 10 nm of the exact projection up to 3,900 km from the central meridian
/// (test `matches_exact_projection`). Points where it would be off by more than 1 mm, about
/// 10,000 km out, are refused.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Origin, TransverseMercator};
///
/// let origin = Origin::new(Angle::ZERO, Angle::from_degrees(39.0));
/// let projection = TransverseMercator::new(Ellipsoid::KRASOVSKY, origin)?;
/// let grid = projection.forward(Geodetic::from_degrees(55.75, 37.6, 0.0)?)?;
/// assert_eq!(format!("{:.3} {:.3}", grid.easting, grid.northing), "-87911.164 6181724.276");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "tmerc")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TransverseMercator {
    ellipsoid: Ellipsoid,
    origin: Origin,
    /// The rectifying radius times the scale factor.
    metres_per_radian: f64,
    metres_per_degree: f64,
    /// Its reciprocal in two words, whose product rounds as the slower division would.
    degrees_per_metre: [f64; 2],
    equator_northing: f64,
    /// The sine and cosine of the central meridian.
    meridian: (f64, f64),
    /// The sine of the greatest arc from the central meridian, on the conformal sphere.
    reach_sine: f64,
    /// The greatest distance from the central meridian on the grid, in radians.
    reach_on_grid: f64,
    to_conformal: SineSeries,
    from_conformal: SineSeries,
    from_sphere: SineSeries,
    to_sphere: SineSeries,
}

stored_as!(TransverseMercator, { ellipsoid: Ellipsoid, origin: Origin }, TransverseMercator::new);

impl TransverseMercator {
    /// The projection about the origin's meridian.
    ///
    /// # Errors
    /// If the origin is no position, its scale is not positive, or the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        origin.check(&ellipsoid)?;
        let n = ellipsoid.third_flattening();
        let n2 = n * n;
        let scaled_axis = origin.scale() * ellipsoid.semi_major_axis().0;
        // The rectifying radius is a (1 + excess). Each product below is rounded once, since one
        // ulp of these factors is 2 nm at the pole.
        let excess = (n2 * (1.0 / 4.0 + n2 * (1.0 / 64.0 + n2 / 256.0)) - n) / (1.0 + n);
        let rest = origin
            .scale()
            .mul_add(ellipsoid.semi_major_axis().0, -scaled_axis)
            + scaled_axis * excess;
        let degree = 1f64.to_radians();
        let reach = reach(n, scaled_axis);
        let metres_per_degree = scaled_axis.mul_add(degree, rest * degree);
        let reciprocal = 1.0 / metres_per_degree;
        Ok(Self {
            ellipsoid,
            origin,
            metres_per_radian: scaled_axis + rest,
            metres_per_degree,
            degrees_per_metre: [
                reciprocal,
                (-reciprocal).mul_add(metres_per_degree, 1.0) * reciprocal,
            ],
            equator_northing: (-origin.scale()).mul_add(
                ellipsoid.meridian_arc(origin.latitude())?.0,
                origin.false_northing().0,
            ),
            meridian: origin.longitude().sin_cos(),
            reach_sine: reach.tanh(),
            // η exceeds η′ by about n/2 · sinh 2η′; a fifth more covers the later terms.
            reach_on_grid: reach + 0.6 * n * (2.0 * reach).sinh() + 1e-9,
            to_conformal: SineSeries::new(&series::TO_CONFORMAL, n),
            from_conformal: SineSeries::new(&series::FROM_CONFORMAL, n),
            from_sphere: SineSeries::new(&series::FROM_SPHERE, n),
            to_sphere: SineSeries::new(&series::TO_SPHERE, n),
        })
    }

    /// The projection of another zone: `origin` may differ in longitude and false easting only.
    pub(crate) fn moved_to(self, origin: Origin) -> Self {
        let meridian = origin.longitude().sin_cos();
        Self {
            origin,
            meridian,
            ..self
        }
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.ellipsoid
    }

    /// The origin and scale.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The scale factor and meridian convergence at a position.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
        self.forward(position)?;
        let latitude = Angle::from_degrees(
            position
                .latitude()
                .degrees()
                .clamp(-BESIDE_POLE, BESIDE_POLE),
        );
        let isometric = self.ellipsoid.isometric_latitude(latitude)?;
        let (sin, cos) = (position.longitude() - self.origin.longitude()).sin_cos();
        let across = isometric.sinh().hypot(cos);
        let (xi, eta) = (isometric.sinh().atan2(cos), (sin / across).asinh());

        // The derivative of Krüger's series is p − iq.
        let (mut p, mut q) = (1.0, 0.0);
        let alphas = series::coefficients(&series::FROM_SPHERE, self.ellipsoid.third_flattening());
        for (j, alpha) in (1u8..).zip(alphas) {
            let frequency = 2.0 * f64::from(j);
            p += frequency * alpha * (frequency * xi).cos() * (frequency * eta).cosh();
            q += frequency * alpha * (frequency * xi).sin() * (frequency * eta).sinh();
        }
        let parallel_radius =
            self.ellipsoid.prime_vertical_radius(latitude).0 * latitude.sin_cos().1;
        Ok(Distortion::conformal(
            self.metres_per_radian * p.hypot(q) / (parallel_radius * across),
            Angle::from_radians((isometric.tanh() * sin).atan2(cos) + q.atan2(p)),
        ))
    }
}

/// The η′ up to which the series is good to 1 mm.
fn reach(n: f64, radius: f64) -> f64 {
    // The first term left out is 1.1 n⁷ sin 14ζ′.
    let by_error = (TRUNCATION_LIMIT / (0.55 * n.powi(7) * radius)).ln() / 14.0;
    let by_convergence = (SLOWEST_DECAY / n).ln() / 2.0;
    by_error.min(by_convergence).min(REACH_ON_SPHERE)
}

with_own_calls!(TransverseMercator);

impl Projection for TransverseMercator {
    #[inline]
    fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
        Forward(self).point(position)
    }

    #[inline]
    fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
        Inverse(self).point(point)
    }

    fn forward_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        points.run(&Forward(self))
    }

    fn inverse_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        points.run(&Inverse(self))
    }

    fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
        Self::distortion(self, position)
    }
}
