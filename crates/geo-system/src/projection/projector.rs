//! A system's projection, ready to run on longitudes from Greenwich and on metres.

use std::any::Any;
use std::sync::Arc;

use geo_datum::Affine;
use geo_ellipsoid::{
    Angle, Batch, BatchError, Cartesian, CoordinateError, Ellipsoid, Geodetic, Grid, Topocentric,
};
use geo_proj::{Distortion, ProjectError, Projection, TransverseMercator};

use super::map_projection::{MapProjection, PlaneAffine};
use super::method::Formulas;
use super::parameter::Parameter;
use crate::CrsError;

/// Clones share one set of constants.
#[derive(Debug, Clone)]
pub struct Projector(Arc<Built>);

#[derive(Debug)]
struct Built {
    /// With its longitude from Greenwich.
    projection: MapProjection,
    ellipsoid: Ellipsoid,
    formulas: Formulas,
    /// To a derived grid, and back.
    derived: Option<[Affine; 2]>,
}

/// The scale along the meridian, the convergence, and the scale along the parallel where that differs.
pub type Scales = (f64, Angle, Option<f64>);

type Failures = Result<(), BatchError<ProjectError>>;

/// A derived grid whose axes differ by less than this share in scale, or in radians from a right
/// angle, keeps angles: that is a millimetre in a thousand kilometres.
const KEEPS_ANGLES: f64 = 1e-9;

impl Projector {
    pub fn build(
        mut projection: MapProjection,
        prime_meridian: f64,
        ellipsoid: Ellipsoid,
    ) -> Result<Self, CrsError> {
        let longitude = &mut projection.values[Parameter::Longitude];
        *longitude = Angle::from_degrees(*longitude + prime_meridian)
            .wrapped()
            .degrees();
        let formulas =
            (projection.method.build)(ellipsoid, &projection.values).map_err(CrsError::refused)?;
        let derived = projection.derived.map(
            |PlaneAffine {
                 matrix: [[a, b], [c, d]],
                 offset: [x, y],
             }| {
                Affine::new(
                    [[a, b, 0.0], [c, d, 0.0], [0.0, 0.0, 1.0]],
                    Cartesian::new(x, y, 0.0),
                )
            },
        );
        let derived = derived
            .transpose()
            .map_err(CrsError::refused)?
            .map(|affine| [affine, affine.inverted()]);
        Ok(Self(Arc::new(Built {
            projection,
            ellipsoid,
            formulas,
            derived,
        })))
    }

    /// The projection, with its longitude from Greenwich.
    pub fn projection(&self) -> &MapProjection {
        &self.0.projection
    }

    pub fn ellipsoid(&self) -> Ellipsoid {
        self.0.ellipsoid
    }

    /// What takes the projection's coordinates to those of a derived grid.
    pub fn derived(&self) -> Option<Affine> {
        self.0.derived.map(|[there, _]| there)
    }

    /// Whether each point is projected in a zone of its own.
    pub fn is_zoned(&self) -> bool {
        self.0.projection.is_zoned()
    }

    /// The map projection, if this is that alone, and so one pass over a batch.
    #[inline]
    pub fn alone(&self) -> Option<&dyn Projection> {
        match (&self.0.formulas, &self.0.derived) {
            (Formulas::Plane(projection), None) => Some(&**projection),
            _ => None,
        }
    }

    /// The projection, if it has kernels that go straight to geocentric coordinates and back.
    pub fn with_geocentric_kernels(&self) -> Option<&TransverseMercator> {
        (self.alone()? as &dyn Any).downcast_ref()
    }

    pub fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
        let point = match &self.0.formulas {
            Formulas::Plane(projection) => projection.forward(position)?.to_array(),
            Formulas::Horizon(frame) => frame
                .forward(self.0.ellipsoid.to_cartesian(position))?
                .to_array(),
        };
        Ok(self
            .derived()
            .map_or(point, |there| there.forward(point.into()).to_array())
            .into())
    }

    pub fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
        let point = point.to_array();
        let point = self
            .0
            .derived
            .map_or(point, |[_, back]| back.forward(point.into()).to_array());
        match &self.0.formulas {
            Formulas::Plane(projection) => projection.inverse(point.into()),
            Formulas::Horizon(frame) => Ok(self
                .0
                .ellipsoid
                .to_geodetic(frame.inverse(Topocentric::from(point))?)?),
        }
    }

    // In the batch calls a point that fails is NaN, and fails each later step again. So the first
    // step's causes stand, and a later step adds only the points that are new.

    pub fn forward_batch(&self, mut points: Batch<'_>) -> Failures {
        let projected = match &self.0.formulas {
            Formulas::Plane(projection) => projection.forward_batch(points.reborrow().into()),
            Formulas::Horizon(frame) => both(
                lifted(self.0.ellipsoid.to_cartesian_batch(points.reborrow())),
                lifted(frame.forward_batch(points.reborrow())),
            ),
        };
        match self.derived() {
            Some(there) => both(projected, moved(&there, points)),
            None => projected,
        }
    }

    pub fn inverse_batch(&self, mut points: Batch<'_>) -> Failures {
        let underived = match &self.0.derived {
            Some([_, back]) => moved(back, points.reborrow()),
            None => Ok(()),
        };
        let unprojected = match &self.0.formulas {
            Formulas::Plane(projection) => projection.inverse_batch(points.into()),
            Formulas::Horizon(frame) => both(
                lifted(frame.inverse_batch(points.reborrow())),
                lifted(self.0.ellipsoid.to_geodetic_batch(points)),
            ),
        };
        both(underived, unprojected)
    }

    /// `None` for a horizon frame, which is no map.
    pub fn distortion(&self, position: Geodetic) -> Option<Result<Scales, ProjectError>> {
        let Formulas::Plane(projection) = &self.0.formulas else {
            return None;
        };
        let derive = |Distortion {
                          scale,
                          convergence,
                          parallel_scale,
                          ..
                      }| {
            let Some(PlaneAffine { matrix, .. }) = self.0.projection.derived else {
                return (scale, convergence, parallel_scale);
            };
            let (sin, cos) = convergence.sin_cos();
            let turned = |[x, y]: [f64; 2]| matrix.map(|row| row[0] * x + row[1] * y);
            let ([x, y], east) = (turned([-sin, cos]), turned([cos, sin]));
            let (along, across) = (x.hypot(y), east[0].hypot(east[1]));
            let skew = (x * east[0] + y * east[1]) / (along * across);
            let is_conformal =
                parallel_scale.is_none() && (across / along - 1.0).hypot(skew) < KEEPS_ANGLES;
            let parallel_scale = (!is_conformal).then(|| parallel_scale.unwrap_or(scale) * across);
            (
                scale * along,
                Angle::from_radians(-x.atan2(y)),
                parallel_scale,
            )
        };
        Some(projection.distortion(position).map(derive))
    }
}

impl PartialEq for Projector {
    fn eq(&self, other: &Self) -> bool {
        self.0.projection == other.0.projection && self.0.ellipsoid == other.0.ellipsoid
    }
}

fn lifted<E: Into<ProjectError>>(result: Result<(), BatchError<E>>) -> Failures {
    result.map_err(|error| error.map(E::into))
}

/// An affine map fails only for numbers that are not finite.
fn moved(affine: &Affine, points: Batch<'_>) -> Failures {
    let not_finite = |_| CoordinateError::Length(f64::NAN).into();
    affine
        .forward_batch(points)
        .map_err(|error| error.map(not_finite))
}

fn both(first: Failures, second: Failures) -> Failures {
    let (first, second) = match (first, second) {
        (Ok(()), only) | (only, Ok(())) => return only,
        (Err(first), Err(second)) => (first, second),
    };
    let mut failures = first.into_failures();
    failures.extend(second.into_failures());
    failures.sort_by_key(|&(index, _)| index);
    failures.dedup_by_key(|&mut (index, _)| index);
    BatchError::check(failures)
}
