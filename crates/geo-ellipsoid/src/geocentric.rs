//! Geodetic coordinates to geocentric ones and back.

use geo_simd::{Batch, BatchError, Kernel, Lanes, Mask, math};

use crate::point::{MAX_LENGTH, check_length};
use crate::{Cartesian, CoordinateError, Ellipsoid, Geodetic};

/// Up to this e², the series below is exact to rounding, and faster than a root and a division.
const EARTH_LIKE: f64 = 0.007;

/// P in 1/√(1 − u) = 1 + u P(u).
#[rustfmt::skip]
const RECIPROCAL_ROOT: [f64; 7] =
    [1.0 / 2.0, 3.0 / 8.0, 5.0 / 16.0, 35.0 / 128.0, 63.0 / 256.0, 231.0 / 1024.0, 429.0 / 2048.0];

impl Ellipsoid {
    /// B, L, H to X, Y, Z.
    #[inline(always)]
    pub fn to_cartesian(&self, position: Geodetic) -> Cartesian {
        match ToCartesian(self).convert(position.to_lon_lat_height()) {
            Ok(point) => point.into(),
            Err(_) => unreachable!("every Geodetic lies in the kernel's domain"),
        }
    }

    /// Rows of longitude, latitude and height to X, Y, Z, in place.
    ///
    /// # Errors
    /// The rows that [`Geodetic::new`] would refuse.
    pub fn to_cartesian_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<CoordinateError>> {
        ToCartesian(self).run(points.into())
    }

    /// X, Y, Z to B, L, H, with the longitude between ±180°, and 0 on the axis.
    ///
    /// Newton's method on the equation of the normal's foot. Within 10 nm near the surface and
    /// 50 nm at geostationary height, poles included (test `round_trip_closes_at_every_height`).
    ///
    /// # Errors
    /// If a coordinate is not finite, or the point lies in the equator's plane within a·e² (43 km
    /// on Earth) of the centre.
    #[inline(always)]
    pub fn to_geodetic(&self, point: Cartesian) -> Result<Geodetic, CoordinateError> {
        ToGeodetic::new(self)
            .convert(point.into())
            .and_then(Geodetic::from_lon_lat_height)
    }

    /// Rows of X, Y, Z to longitude, latitude and height, in place.
    ///
    /// # Errors
    /// The rows that [`to_geodetic`](Self::to_geodetic) would refuse.
    pub fn to_geodetic_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<CoordinateError>> {
        ToGeodetic::new(self).run(points.into())
    }

    /// For a vector kernel: X, Y, Z at a height along a unit normal, and the lanes whose height
    /// [`Geodetic::new`] would accept.
    #[inline(always)]
    pub fn point_lanes<V: Lanes>(&self, [x, y, z]: [V; 3], height: V) -> ([V; 3], V::Mask) {
        let [to_axis, to_equator] = self.along_normal(z, height);
        (
            [to_axis * x, to_axis * y, to_equator * z],
            height.within(MAX_LENGTH),
        )
    }

    /// For a vector kernel: the unit normal through X, Y, Z, the height along it, and the lanes
    /// that [`to_geodetic`](Self::to_geodetic) would accept.
    #[inline(always)]
    pub fn normal_lanes<V: Lanes>(&self, [x, y, z]: [V; 3]) -> ([V; 3], V, V::Mask) {
        let axis_squared = x.mul_add(x, y * y);
        let k = ToGeodetic::new(self).root(axis_squared, z);
        let up = z * (k + self.e2);
        let per_length = k.splat(1.0) / (k * k).mul_add(axis_squared, up * up).sqrt();
        let (across, sin_latitude) = (k * per_length, up * per_length);
        let height = ((k - 1.0) + self.e2) * (self.radius_excess(sin_latitude) + self.a);
        (
            [x * across, y * across, sin_latitude],
            height,
            height.within(MAX_LENGTH),
        )
    }

    /// N − a, by which the prime vertical's radius exceeds the equator's.
    #[inline(always)]
    fn radius_excess<V: Lanes>(&self, sin_latitude: V) -> V {
        let u = sin_latitude * sin_latitude * self.e2;
        if self.e2 <= EARTH_LIKE {
            u * self.a * math::polynomial(u, &RECIPROCAL_ROOT)
        } else {
            let root = (u.splat(1.0) - u).sqrt();
            u * self.a / root.mul_add(root, root)
        }
    }

    /// The lengths of the normal from a point to the axis and to the equator's plane.
    #[inline(always)]
    fn along_normal<V: Lanes>(&self, sin_latitude: V, height: V) -> [V; 2] {
        let Self { a, e2, .. } = *self;
        // The small excess is added to the height before the large part is.
        let excess = self.radius_excess(sin_latitude);
        [
            (excess + height) + a,
            (excess + a).scale_add(-e2, excess + height) + a,
        ]
    }
}

struct ToCartesian<'a>(&'a Ellipsoid);

impl ToCartesian<'_> {
    // Not generic, so that the vector code is compiled once, in this crate.
    fn run(&self, points: Batch<'_>) -> Result<(), BatchError<CoordinateError>> {
        points.run(self)
    }
}

impl Kernel<3> for ToCartesian<'_> {
    type Error = CoordinateError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [longitude, latitude, height]: [V; 3]) -> ([V; 3], V::Mask) {
        let (sin, cos) = math::sin_cos_latitude(latitude);
        let [to_axis, to_equator] = self.0.along_normal(sin, height);
        let (sin_longitude, cos_longitude) = math::sin_cos_degrees(longitude);
        let from_axis = to_axis * cos;
        (
            [
                from_axis * cos_longitude,
                from_axis * sin_longitude,
                to_equator * sin,
            ],
            Geodetic::valid_lanes(longitude, latitude) & height.within(MAX_LENGTH),
        )
    }

    fn explain(&self, point: [f64; 3]) -> CoordinateError {
        Geodetic::from_lon_lat_height(point)
            .err()
            .unwrap_or(CoordinateError::Length(point[2]))
    }
}

/// Solves P/(k + e²)² + Q/k² = 1 for k = 1 − e² + H/N, where P = (X² + Y²)/a² and
/// Q = (1 − e²) Z²/a² (the variables of Vermeille 2002).
struct ToGeodetic {
    e2: f64,
    per_a2: f64,
}

/// Newton's error is the square of its step, so after a relative step this small it is rounding.
const LAST_STEP: f64 = 1e-8;

impl ToGeodetic {
    #[inline]
    fn new(ellipsoid: &Ellipsoid) -> Self {
        Self {
            e2: ellipsoid.e2,
            per_a2: 1.0 / (ellipsoid.a * ellipsoid.a),
        }
    }

    fn run(&self, points: Batch<'_>) -> Result<(), BatchError<CoordinateError>> {
        points.run(self)
    }

    #[inline(always)]
    fn root<V: Lanes>(&self, axis_squared: V, z: V) -> V {
        let (p, q) = (
            axis_squared * self.per_a2,
            z * z * (self.per_a2 * (1.0 - self.e2)),
        );
        let start = self.start(p, q);
        let step = self.step(start, p, q);
        let converged = step.abs().lt(start * LAST_STEP);
        let mut k = start + step;
        if !converged.all() {
            k = V::select(converged, k, self.root_from_below(p, q));
        }
        k
    }

    /// The root to third order in e². On Earth it leaves one step to do, anywhere above the mantle.
    #[inline(always)]
    fn start<V: Lanes>(&self, p: V, q: V) -> V {
        let squared = p + q;
        let radius = squared.sqrt();
        let per_squared = p.splat(1.0) / squared;
        let (equatorial, polar) = (p * per_squared, q * per_squared);
        let small = radius * per_squared * self.e2;
        let higher = ((equatorial - polar) * small).scale_add(2.0, p.splat(1.5)) * small;
        (higher.mul_add(polar, p.splat(-1.0)) * equatorial).scale_add(self.e2, radius)
    }

    #[inline(always)]
    fn step<V: Lanes>(&self, k: V, p: V, q: V) -> V {
        let m = k + self.e2;
        let (product, pk2, qm2) = (k * m, p * (k * k), q * (m * m));
        (-product).mul_add(product, pk2 + qm2) * (product * 0.5) / pk2.mul_add(k, qm2 * m)
    }

    /// From a lower bound, whence the steps rise to the root because the function is convex.
    /// NaN where the bound is 0, as the root is then not unique.
    #[inline(always)]
    fn root_from_below<V: Lanes>(&self, p: V, q: V) -> V {
        let mut k = q.sqrt().max((p + q).sqrt() - self.e2);
        let mut open = p.le(p);
        for _ in 0..200 {
            let step = self.step(k, p, q);
            k = V::select(open, k + step, k);
            open = open & (k * LAST_STEP).lt(step);
            if (!open).all() {
                break;
            }
        }
        V::select(open, k.splat(f64::NAN), k)
    }
}

impl Kernel<3> for ToGeodetic {
    type Error = CoordinateError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [x, y, z]: [V; 3]) -> ([V; 3], V::Mask) {
        let axis_squared = x.mul_add(x, y * y);
        let k = self.root(axis_squared, z);
        let m = k + self.e2;
        let (along, up) = (axis_squared.sqrt() * k, z * m);
        let normal = along.mul_add(along, up * up).sqrt() / (k * m);
        let height = ((k - 1.0) + self.e2) * normal;
        (
            [
                math::atan2_degrees(y, x),
                math::atan2_degrees(up, along),
                height,
            ],
            height.within(MAX_LENGTH),
        )
    }

    fn explain(&self, point: [f64; 3]) -> CoordinateError {
        let distance = Cartesian::from(point).length().0;
        let checked = point
            .into_iter()
            .chain([distance])
            .try_for_each(check_length);
        checked
            .err()
            .unwrap_or(CoordinateError::NearCentre(distance))
    }
}
