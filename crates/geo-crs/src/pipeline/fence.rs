//! Refusing the points for which a plate's rotation does not hold.

use geo_ellipsoid::Ellipsoid;
use geo_simd::{Kernel, Lanes, math};

use crate::system::area::Bounds;

/// Lets the geocentric points within a box pass unchanged.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fence(pub(crate) Bounds);

pub(crate) struct OffThePlate;

impl Kernel<3> for Fence {
    type Error = OffThePlate;

    #[inline(always)]
    fn eval<V: Lanes>(&self, point: [V; 3]) -> ([V; 3], V::Mask) {
        let ([x, y, z], _, is_valid) = Ellipsoid::GRS80.normal_lanes(point);
        let latitude = math::atan2_degrees(z, x.mul_add(x, y * y).sqrt());
        let ([meridian, parallel], bounds) = (self.0.centre(), self.0);
        let east = math::atan2_degrees(y, x) - meridian;
        let east = (east * (1.0 / 360.0)).round().scale_add(-360.0, east);
        let holds = east.within(bounds.width() / 2.0)
            & (latitude - parallel).within((bounds.north - bounds.south) / 2.0);
        (point, is_valid & holds)
    }

    fn explain(&self, _: [f64; 3]) -> OffThePlate {
        OffThePlate
    }
}
