//! A displacement on vectors of geocentric points.

use std::sync::Arc;

use geo_ellipsoid::{Batch, BatchError, Cartesian, Ellipsoid};
use geo_simd::{Kernel, Lanes, Mask, math};

use super::model::{Component, Measure, Model};
use crate::cells::{Cells, OnePoint, finish};
use crate::error::GridPointError;
use crate::extent::Extent;
use crate::raster::{Interpolation, Miss};

/// An inverse ends after a step of at most this many metres. Even beside a fault a displacement
/// changes by only a hundredth of the distance, so the next step would be a hundredth of it.
const SETTLED: f64 = 1e-5;
const MAX_STEPS: usize = 8;
/// Where grids meet, a thin strip has no source. A point goes to the seam of a jump below this.
const SEAM: f64 = 0.05;
/// In degrees, a tenth of a metre: rounding must not exclude the points on an edge.
const EDGE: f64 = 1e-6;

/// What a [`Deformation`](crate::Deformation) does to geocentric points over some time.
#[derive(Clone, Debug)]
pub struct Displacement {
    pub(super) model: Arc<Model>,
    /// The components that move anything, each with the multiple of its grid that it adds.
    pub(super) factors: Vec<(usize, f64)>,
}

impl Displacement {
    /// Moves a point.
    ///
    /// # Errors
    /// If it lies outside the model.
    pub fn forward(&self, point: Cartesian) -> Result<Cartesian, GridPointError> {
        Displace::<false>(self)
            .convert(point.into())
            .map(Into::into)
    }

    /// The point that [`forward`](Self::forward) moves to this one, to about 0.1 µm.
    ///
    /// # Errors
    /// If it lies outside the model, or in a gap that a fault has opened.
    pub fn inverse(&self, point: Cartesian) -> Result<Cartesian, GridPointError> {
        Displace::<true>(self).convert(point.into()).map(Into::into)
    }

    /// [`forward`](Self::forward) for rows of x, y and z, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        self.run(points.into(), false)
    }

    /// [`inverse`](Self::inverse) for rows of x, y and z, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        self.run(points.into(), true)
    }

    /// Not generic, so that the kernels are compiled once.
    fn run(&self, points: Batch<'_>, back: bool) -> Result<(), BatchError<GridPointError>> {
        match back {
            false => points.run(&Displace::<false>(self)),
            true => points.run(&Displace::<true>(self)),
        }
    }
}

struct Displace<'a, const BACK: bool>(pub(super) &'a Displacement);

impl<const BACK: bool> Kernel<3> for Displace<'_, BACK> {
    type Error = GridPointError;
    // Each lane brings in the grids of its own place, so fewer lanes look at fewer grids.
    const INTERLEAVED: bool = false;

    #[inline(always)]
    fn eval<V: Lanes>(&self, given @ [x, y, z]: [V; 3]) -> ([V; 3], V::Mask) {
        if !BACK {
            let ([dx, dy, dz], valid) = offset(self.0, given);
            return ([x + dx, y + dy, z + dz], valid);
        }
        let (mut source, mut step) = (given, x.splat(1.0));
        let (mut open, mut valid) = (step.le(step), step.le(step));
        for _ in 0..MAX_STEPS {
            let (moved, holds) = offset(self.0, source);
            let mut change = x.splat(0.0);
            for axis in 0..3 {
                let next = given[axis] - moved[axis];
                change = change + (next - source[axis]).abs();
                source[axis] = V::select(open, next, source[axis]);
            }
            (step, valid) = (V::select(open, change, step), valid & (holds | !open));
            open = valid & step.splat(SETTLED).lt(step);
            if open.to_bits() == 0 {
                break;
            }
        }
        (source, valid & step.within(SEAM))
    }

    fn explain(&self, point: [f64; 3]) -> GridPointError {
        let model = &*self.0.model;
        let position = match Ellipsoid::GRS80.to_geodetic(point.into()) {
            Ok(position) => position,
            Err(error) => return error.into(),
        };
        let [longitude, latitude, _] = position.to_lon_lat_height();
        let place = [longitude, latitude];
        let miss = |&(index, _): &(usize, f64)| {
            let surface = &model.components[index].surface;
            let miss = surface.value(place, Interpolation::Bilinear).err()?;
            (miss != Miss::Outside).then(|| surface.explain(model.name, place, miss))
        };
        match self.0.factors.iter().find_map(miss) {
            Some(error) => error,
            None if BACK && model.extent.holds(place, -1e3 * EDGE) => {
                GridPointError::NoInverse { grid: model.name }
            }
            None => GridPointError::Outside {
                grid: model.name,
                longitude: position.longitude(),
                latitude: position.latitude(),
                extent: model.extent,
            },
        }
    }
}

/// The geocentric vector by which each point moves, and the lanes that lie in the model.
#[inline(always)]
fn offset<V: Lanes>(displacement: &Displacement, point: [V; 3]) -> ([V; 3], V::Mask) {
    let (model, ellipsoid) = (&*displacement.model, Ellipsoid::GRS80);
    let ([x, y, sin], height, valid) = ellipsoid.normal_lanes(point);
    let cos = x.mul_add(x, y * y).sqrt();
    let place = [math::atan2_degrees(y, x), math::atan2_degrees(sin, cos)];

    let (zero, one) = (x.splat(0.0), x.splat(1.0));
    let (mut east, mut north, mut up) = (zero, zero, zero);
    for &(index, factor) in &displacement.factors {
        let component = &model.components[index];
        let inside = holds(&component.extent, place);
        if inside.to_bits() != 0 {
            let [e, n, u] = values(component, place, inside);
            east = e.scale_add(factor * component.moves[0], east);
            north = n.scale_add(factor * component.moves[0], north);
            up = u.scale_add(factor * component.moves[1], up);
        }
    }
    if model.measure != Measure::AtThePoint {
        let e2 = ellipsoid.eccentricity_squared();
        let squared = one - sin * sin * e2;
        let per_normal = squared.sqrt() * ellipsoid.semi_major_axis().0.recip();
        let per_meridian = per_normal * squared * (1.0 - e2).recip();
        if model.measure == Measure::Degrees {
            east = east * cos * 1f64.to_radians() / per_normal;
            north = north * 1f64.to_radians() / per_meridian;
        }
        east = east * height.mul_add(per_normal, one);
        north = north * height.mul_add(per_meridian, one);
    }
    // At a pole the meridian is that of Greenwich.
    let off_axis = zero.lt(cos);
    let per_cos = one / cos;
    let (cos_lon, sin_lon) = (
        V::select(off_axis, x * per_cos, one),
        V::select(off_axis, y * per_cos, zero),
    );
    let outward = up * cos - north * sin;
    let vector = [
        outward * cos_lon - east * sin_lon,
        outward * sin_lon + east * cos_lon,
        up * sin + north * cos,
    ];
    (vector, valid & holds(&model.extent, place))
}

#[inline(always)]
fn holds<V: Lanes>(Extent { low, high }: &Extent, [longitude, latitude]: [V; 2]) -> V::Mask {
    let from_centre = longitude - 0.5 * (low[0] + high[0]);
    let turned = (from_centre * (1.0 / 360.0))
        .round()
        .scale_add(-360.0, from_centre);
    turned.within(0.5 * (high[0] - low[0]) + EDGE)
        & (latitude - 0.5 * (low[1] + high[1])).within(0.5 * (high[1] - low[1]) + EDGE)
}

/// A component's values in the lanes that are `inside` it, and 0 in the others.
#[inline(always)]
fn values<V: Lanes>(component: &Component, place: [V; 2], mut inside: V::Mask) -> [V; 3] {
    let (surface, zero) = (&component.surface, place[0].splat(0.0));
    let [e, n, u] = if surface.len() == 1 {
        Cells::<_, 3, false>::at(surface, place).values()
    } else {
        let cells = Cells::<_, 3, true>::at(surface, place);
        inside = inside & cells.grid.lt(zero.splat(surface.len() as f64));
        cells.values()
    };
    let done = (e + n + u).within(f64::MAX) | !inside;
    let found = [
        V::select(inside, e, zero),
        V::select(inside, n, zero),
        V::select(inside, u, zero),
    ];
    finish(component, [place[0], place[1], zero], found, done).0
}

impl OnePoint for Component {
    fn one(&self, [longitude, latitude, _]: [f64; 3]) -> Result<[f64; 3], GridPointError> {
        let place = [longitude, latitude];
        match self.surface.value(place, Interpolation::Bilinear) {
            Err(Miss::Outside) => Ok([0.0; 3]),
            found => found.map_err(|miss| self.surface.explain("", place, miss)),
        }
    }
}
