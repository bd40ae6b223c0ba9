//! The Lambert conformal conic projection.

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, PlaneBatch};
use geo_simd::{Kernel, Lanes, Mask, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::kernel::{EDGE_ROUNDING, Forward, INTERLEAVED, Inverse, east_of, longitude_at};
use crate::latitudes::{isometric, isometric_gap, latitude_of_isometric};
use crate::local::LocalPolynomial;
use crate::projection::with_own_calls;
use crate::series::{self, SineSeries};
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection};

/// Below this cone constant the parallels are symmetric about the equator but for rounding.
const FLATTEST_CONE: f64 = 1e-12;
/// Parallels whose sines differ by less are one: the quotient of differences would underflow.
const EQUAL_SINES: f64 = 1e-100;
/// ρ² − 1 at half the reference radius. Nearer the apex, ln ρ² is more accurate than ln(1 + x).
const NEAR_APEX: f64 = -0.75;
/// The square of a few rounding errors, in units of the reference radius.
const AT_APEX: f64 = 1e-30;
/// The band about the middle parallel reaches this share of the way to the pole, and at most these
/// degrees. A polynomial of so many terms then leaves less than the rounding of its values.
const BAND_SHARE: f64 = 0.4;
const WIDEST_BAND: f64 = 20.0;
const BAND_TERMS: usize = 22;

/// The Lambert conformal conic projection, in either hemisphere.
///
/// Closed formulas, written as differences from a standard parallel so that they stay within
/// about 10 nm also for a cone that is nearly a cylinder.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Lambert, Metres, Origin};
///
/// let degrees = Angle::from_degrees;
/// let origin = Origin::new(degrees(46.5), degrees(3.0))
///     .with_false_origin(Metres(700_000.0), Metres(6_600_000.0));
/// let france = Lambert::two_parallels(Ellipsoid::GRS80, origin, [degrees(49.0), degrees(44.0)])?;
/// let grid = france.forward(Geodetic::from_degrees(46.5, 3.0, 0.0)?)?;
/// assert!((grid.northing - 6_600_000.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lambert {
    ellipsoid: Ellipsoid,
    origin: Origin,
    standard_parallels: [Angle; 2],
    eccentricity: f64,
    /// The cone's constant n, negative if the apex is at the south pole.
    cone: f64,
    /// The reference parallel's isometric latitude, radius on the grid (with the sign of n), and
    /// northing on the central meridian.
    isometric: f64,
    radius: f64,
    northing: f64,
    from_conformal: SineSeries,
    band: Band,
}

/// The parallels about the middle one, where a grid is used. There a polynomial in the latitude
/// gives a parallel's radius, without a sine, a logarithm and an exponential one after another.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Band {
    /// In degrees.
    middle: f64,
    reach: f64,
    /// The middle parallel's radius less the reference radius.
    growth: f64,
    /// The mean growth in a degree, by the degrees from the middle parallel.
    slope: LocalPolynomial<BAND_TERMS>,
}

impl Band {
    fn new(ellipsoid: &Ellipsoid, [first, second]: [Angle; 2], cone: f64, radius: f64) -> Self {
        let middle = first.degrees().midpoint(second.degrees());
        let reach = (BAND_SHARE * (90.0 - middle.abs())).min(WIDEST_BAND);
        let share = |from, rise| {
            (-cone * isometric_gap(ellipsoid, from, Angle::from_degrees(rise))).exp_m1()
        };
        let growth = radius * share(first, middle - first.degrees());
        let slope = |rise| (radius + growth) * share(Angle::from_degrees(middle), rise) / rise;
        Self {
            middle,
            reach,
            growth,
            slope: LocalPolynomial::new(reach, slope),
        }
    }
}

stored_as!(Lambert, { ellipsoid: Ellipsoid, origin: Origin, standard_parallels: [Angle; 2] }, Lambert::two_parallels);

impl Lambert {
    /// The cone that touches the origin's parallel (1SP).
    ///
    /// # Errors
    /// If the origin is no position, or lies on the equator or at a pole; if its scale is not
    /// positive; or if the flattening is above 1/100.
    pub fn one_parallel(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        Self::two_parallels(ellipsoid, origin, [origin.latitude(); 2])
    }

    /// The cone through two standard parallels (2SP), which may be equal. The origin may lie at
    /// the apex; its scale factor, usually 1, is that of both parallels.
    ///
    /// # Errors
    /// If a parallel is at a pole or the two are symmetric about the equator; if the origin is no
    /// position or its scale is not positive; or if the flattening is above 1/100.
    pub fn two_parallels(
        ellipsoid: Ellipsoid,
        origin: Origin,
        standard_parallels: [Angle; 2],
    ) -> Result<Self, DefinitionError> {
        origin.check(&ellipsoid)?;
        let [first, second] = standard_parallels;
        let isometric = ellipsoid.isometric_latitude(first)?;
        let off_the_poles =
            isometric.is_finite() && ellipsoid.isometric_latitude(second)?.is_finite();
        let cone = cone_constant(&ellipsoid, first, second);
        if !(off_the_poles && cone.abs() > FLATTEST_CONE) {
            return Err(DefinitionError::NoCone(first, second));
        }
        let radius =
            origin.scale() * ellipsoid.prime_vertical_radius(first).0 * first.sin_cos().1 / cone;
        let to_origin = radius
            * (cone * (isometric - ellipsoid.isometric_latitude(origin.latitude())?)).exp_m1();
        if !to_origin.is_finite() {
            return Err(DefinitionError::OriginAtInfinity);
        }
        Ok(Self {
            ellipsoid,
            origin,
            standard_parallels,
            eccentricity: ellipsoid.eccentricity_squared().sqrt(),
            cone,
            isometric,
            radius,
            northing: origin.false_northing().0 + to_origin,
            from_conformal: SineSeries::new(&series::FROM_CONFORMAL, ellipsoid.third_flattening()),
            band: Band::new(&ellipsoid, standard_parallels, cone, radius),
        })
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.ellipsoid
    }

    /// The origin and scale.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The standard parallels. A tangent cone has the same one twice.
    pub fn standard_parallels(&self) -> [Angle; 2] {
        self.standard_parallels
    }

    /// The cone's constant: the convergence in one degree of longitude, negative in the south.
    pub fn cone_constant(&self) -> f64 {
        self.cone
    }

    /// The scale factor and meridian convergence at a position.
    ///
    /// # Errors
    /// At the poles, where the scale is infinite.
    pub fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
        let latitude = position.latitude();
        let radius = self.radius
            * (self.cone * (self.isometric - self.ellipsoid.isometric_latitude(latitude)?)).exp();
        let scale = self.cone * radius
            / (self.ellipsoid.prime_vertical_radius(latitude).0 * latitude.sin_cos().1);
        if !scale.is_finite() {
            return Err(Forward(self).explain([position.longitude().degrees(), latitude.degrees()]));
        }
        let offset = (position.longitude() - self.origin.longitude()).wrapped();
        Ok(Distortion::conformal(
            scale,
            Angle::from_degrees(self.cone * offset.degrees()),
        ))
    }
}

/// n = ln(m₁/m₂) / (ψ₂ − ψ₁), with both differences formed so that close parallels lose nothing.
fn cone_constant(ellipsoid: &Ellipsoid, first: Angle, second: Angle) -> f64 {
    let (sin1, cos2) = (first.sin_cos().0, second.sin_cos().1);
    let half = |angle: Angle| Angle::from_degrees(angle.degrees() / 2.0).sin_cos();
    let ((sin_mean, cos_mean), (sin_half, cos_half)) = (half(first + second), half(second - first));
    let (sine_gap, sine_sum) = (2.0 * cos_mean * sin_half, 2.0 * sin_mean * cos_half);
    if sine_gap.abs() < EQUAL_SINES {
        return sin1;
    }
    let e2 = ellipsoid.eccentricity_squared();
    let log_ratio =
        ((1.0 - e2) * sine_gap * sine_sum / (cos2 * cos2 * (1.0 - e2 * sin1 * sin1))).ln_1p() / 2.0;
    log_ratio / isometric_gap(ellipsoid, first, second - first)
}

impl Kernel<2> for Forward<'_, Lambert> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [longitude, latitude]: [V; 2]) -> ([V; 2], V::Mask) {
        let Lambert {
            origin,
            eccentricity,
            cone,
            radius,
            band,
            ..
        } = self.0;
        let rise = latitude - band.middle;
        let mut growth = rise.mul_add(band.slope.eval(rise), rise.splat(band.growth));
        let in_band = rise.within(band.reach);
        if !in_band.all() {
            let gap = isometric(latitude, *eccentricity) - self.0.isometric;
            growth = V::select(in_band, growth, math::exp_m1(gap * -cone) * *radius);
        }

        let offset = east_of(longitude.splat(origin.longitude().degrees()), longitude);
        let (sin_half, cos_half) = math::sin_cos_degrees_near_zero(offset * (cone / 2.0));
        let chord = (growth + *radius) * (sin_half + sin_half);
        (
            [
                chord.mul_add(cos_half, chord.splat(origin.false_easting().0)),
                chord.mul_add(sin_half, -growth) + self.0.northing,
            ],
            Geodetic::valid_lanes(longitude, latitude),
        )
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        ProjectError::of_position(point, self.0.origin.longitude())
    }
}

impl Kernel<2> for Inverse<'_, Lambert> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [easting, northing]: [V; 2]) -> ([V; 2], V::Mask) {
        let Lambert {
            origin,
            cone,
            radius,
            ..
        } = self.0;
        let one = easting.splat(1.0);
        // In units of the reference radius, with the apex at (0, 1).
        let x = (easting - origin.false_easting().0) * (1.0 / radius);
        let y = (northing - self.0.northing) * (1.0 / radius);
        let mut offset = math::atan2_degrees(x, one - y) * (1.0 / cone);

        let excess = x.mul_add(x, y * (y - 2.0));
        let mut log_squared = math::ln_1p(excess);
        let clear_of_apex = one.splat(NEAR_APEX).lt(excess);
        if !clear_of_apex.all() {
            let squared = x.mul_add(x, (one - y) * (one - y));
            // Within rounding of the apex a point has no direction, and is the pole.
            let at_apex = squared.within(AT_APEX);
            let near_apex = V::select(at_apex, one.splat(f64::NEG_INFINITY), math::ln(squared));
            log_squared = V::select(clear_of_apex, log_squared, near_apex);
            offset = V::select(at_apex, one.splat(0.0), offset);
        }
        let isometric = log_squared.scale_add(-0.5 / cone, one.splat(self.0.isometric));

        let latitude = latitude_of_isometric(isometric, &self.0.from_conformal);
        let longitude = longitude_at(one.splat(origin.longitude().degrees()), offset);
        (
            [longitude, latitude],
            offset.within(180.0 + EDGE_ROUNDING) & excess.within(f64::MAX),
        )
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        ProjectError::of_grid_point(point)
    }
}

with_own_calls!(Lambert);

impl Projection for Lambert {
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
