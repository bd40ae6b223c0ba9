//! The steps that all projections' kernels share.

use geo_ellipsoid::{Geodetic, Grid};
use geo_simd::{Kernel, Lanes};

use crate::{Origin, ProjectError};

/// Interleaving makes a kernel's code four times as long and changes no result, so builds for
/// testing leave it out.
pub(crate) const INTERLEAVED: bool = !cfg!(debug_assertions);

/// Degrees by which rounding may take the inverse of a point on a domain's edge beyond that edge.
pub(crate) const EDGE_ROUNDING: f64 = 1e-9;

/// A metre, in degrees: world maps give their edge rounded, as 20037508.343 or 20037509.
pub(crate) const WRITTEN_ROUNDING: f64 = 1e-5;

pub(crate) const RADIANS_PER_DEGREE: f64 = 1f64.to_radians();
pub(crate) const DEGREES_PER_RADIAN: f64 = 1f64.to_degrees();

/// The kernel from longitude and latitude to a projection's grid.
pub(crate) struct Forward<'a, P>(pub(crate) &'a P);

/// The kernel from a projection's grid to longitude and latitude.
pub(crate) struct Inverse<'a, P>(pub(crate) &'a P);

/// `longitude − meridian` between ±180°. Whole turns go first, which rounds least.
#[inline(always)]
pub(crate) fn east_of<V: Lanes>(meridian: V, longitude: V) -> V {
    let turns = ((longitude - meridian) * (1.0 / 360.0)).round();
    turns.scale_add(-360.0, longitude) - meridian
}

/// `meridian + offset` between ±180°.
#[inline(always)]
pub(crate) fn longitude_at<V: Lanes>(meridian: V, offset: V) -> V {
    east_of(-offset, meridian)
}

impl<P> Forward<'_, P>
where
    Self: Kernel<2, Error = ProjectError>,
{
    #[inline(always)]
    pub(crate) fn point(&self, position: Geodetic) -> Result<Grid, ProjectError> {
        let [longitude, latitude, height] = position.to_lon_lat_height();
        let [easting, northing] = self.convert([longitude, latitude])?;
        Ok(Grid::new(easting, northing, height))
    }
}

impl<P> Inverse<'_, P>
where
    Self: Kernel<2, Error = ProjectError>,
{
    #[inline(always)]
    pub(crate) fn point(&self, point: Grid) -> Result<Geodetic, ProjectError> {
        let [longitude, latitude] = self.convert([point.easting, point.northing])?;
        Ok(Geodetic::from_degrees(latitude, longitude, point.height)?)
    }
}

/// A projection's formulas, apart from its central meridian and false origin. Each also tells
/// which lanes lay in the domain. Mark them `#[inline(always)]`.
pub(crate) trait Formulas: Sync {
    fn anchor(&self) -> &Origin;

    /// Degrees east of the central meridian and latitude, to metres east and north of the origin.
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask);

    /// The inverse of [`project`](Self::project).
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask);
}

impl<P: Formulas> Kernel<2> for Forward<'_, P> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [longitude, latitude]: [V; 2]) -> ([V; 2], V::Mask) {
        let origin = self.0.anchor();
        let offset = east_of(longitude.splat(origin.longitude().degrees()), longitude);
        let ([east, north], in_domain) = self.0.project(offset, latitude);
        (
            [
                east + origin.false_easting().0,
                north + origin.false_northing().0,
            ],
            in_domain & Geodetic::valid_lanes(longitude, latitude),
        )
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        ProjectError::of_position(point, self.0.anchor().longitude())
    }
}

impl<P: Formulas> Kernel<2> for Inverse<'_, P> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [easting, northing]: [V; 2]) -> ([V; 2], V::Mask) {
        let origin = self.0.anchor();
        let ([offset, latitude], on_map) = self.0.unproject(
            easting - origin.false_easting().0,
            northing - origin.false_northing().0,
        );
        let longitude = longitude_at(offset.splat(origin.longitude().degrees()), offset);
        let latitude = latitude
            .min(latitude.splat(90.0))
            .max(latitude.splat(-90.0));
        ([longitude, latitude], on_map)
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        ProjectError::of_grid_point(point)
    }
}

/// Turns a plane vector anticlockwise by the angle that has this sine and cosine.
#[inline(always)]
pub(crate) fn rotate<V: Lanes>([x, y]: [V; 2], (sin, cos): (f64, f64)) -> [V; 2] {
    [x.scale_add(cos, y * -sin), x.scale_add(sin, y * cos)]
}

/// The greatest whole number of `unit`s in `value`. The comparison makes it exact on a boundary.
#[inline(always)]
pub(crate) fn whole_units<V: Lanes>(value: V, unit: f64) -> V {
    let nearest = (value * (1.0 / unit)).round();
    V::select(value.lt(nearest * unit), nearest - 1.0, nearest)
}
