//! Moving points by a field, there and back.

use std::sync::Arc;

use geo_ellipsoid::{Batch, BatchError, Cartesian, CoordinateError, Metres};
use geo_simd::{Kernel, Lanes};

use super::layer::{Layer, Part};
use super::surface::{Place, Surface};
use super::triangles::RUN;
use crate::TransformError;
use crate::matrix::{Matrix, Vector, from_rows, point, to_rows, vector};

/// The inverse stops at this misclosure in metres, beyond the rounding of the coordinates.
const CLOSURE: f64 = 1e-8;
/// Two or three steps are usual, and a dozen at a break in the field.
const MAX_STEPS: usize = 50;
/// The step of the differences that give the field's slopes, in metres.
const NUDGE: f64 = 1e-4;

/// A correction to the points that a transformation gives, which depends on their place in plan.
/// It is continuous, and fades to nothing outside the control area. A clone shares the data.
///
/// ```
/// use geo_datum::Cartesian;
/// use geo_datum::field::{FieldEstimator, FieldMethod, Residual};
///
/// // The transformation brings one of four corners 8 cm too far west.
/// let corners = [(0.0, 0.0, 0.0), (900.0, 0.0, 0.0), (0.0, 900.0, 0.0), (800.0, 800.0, 0.08)];
/// let residuals = corners.map(|(x, y, east)| Residual::new([x, y, 0.0], [x + east, y, 0.0]));
/// let fit = FieldEstimator::new(FieldMethod::Tin).solve(&residuals)?;
///
/// let field = fit.field().expect("triangles always give a field");
/// let moved = field.forward(Cartesian::new(400.0, 400.0, 0.0));
/// assert!((moved.x - 400.04).abs() < 1e-9);
/// assert!((field.inverse(moved)?.x - 400.0).abs() < 1e-7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ResidualField {
    pub(super) surface: Surface,
    pub(super) layers: Arc<[Option<Layer>; 2]>,
}

impl ResidualField {
    /// The field of the plan or of the heights, if there is one.
    pub fn layer(&self, part: Part) -> Option<&Layer> {
        self.layers[part as usize].as_ref()
    }

    /// The corrected point.
    pub fn forward(&self, transformed: Cartesian) -> Cartesian {
        point(self.moved(&vector(transformed)))
    }

    /// The point that [`forward`](Self::forward) brings here, to 0.1 µm.
    ///
    /// # Errors
    /// If there is none to be found, as where the field folds the map over.
    pub fn inverse(&self, corrected: Cartesian) -> Result<Cartesian, TransformError> {
        let goal = vector(corrected);
        let enough = CLOSURE + 2.0 * f64::EPSILON * goal.amax();
        let tried = |at: Vector| (at, self.moved(&at) - goal);
        let (mut at, mut miss) = tried(goal);
        for _ in 0..MAX_STEPS {
            if miss.amax() <= enough {
                return Ok(point(at));
            }
            // A field is nearly always so flat that its slope may be ignored.
            let plain = tried(at - miss);
            (at, miss) = if plain.1.norm() < 0.25 * miss.norm() {
                plain
            } else {
                let slope = |axis| (tried(at + Vector::ith(axis, NUDGE)).1 - miss) / NUDGE;
                let slopes = Matrix::from_columns(&[0, 1, 2].map(slope));
                let step = slopes.try_inverse().map_or(miss, |inverse| inverse * miss);
                let mut shorter = (0..12).map(|halvings| tried(at - step * 0.5f64.powi(halvings)));
                shorter
                    .find(|next| next.1.norm() < miss.norm())
                    .unwrap_or(plain)
            };
        }
        Err(TransformError::Folded)
    }

    /// [`forward`](Self::forward) for many points, in place.
    ///
    /// # Errors
    /// The points that are not finite.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<TransformError>> {
        self.run(points.into(), false)
    }

    /// [`inverse`](Self::inverse) for many points, in place.
    ///
    /// # Errors
    /// The points that have no inverse, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<TransformError>> {
        self.run(points.into(), true)
    }

    fn run(&self, points: Batch<'_>, inverse: bool) -> Result<(), BatchError<TransformError>> {
        points.run(&Move {
            field: self,
            inverse,
        })
    }

    /// Whether a transformed point is in the control area, where no layer has begun to fade.
    pub fn covers(&self, transformed: Cartesian) -> bool {
        let site = self.surface.place(&vector(transformed)).site;
        self.layers.iter().flatten().all(|layer| layer.covers(site))
    }

    /// The covariance of a corrected point in square metres, given the one that the
    /// transformation's parameters alone would give it. Collocation takes up the errors of the
    /// parameters, so in a part that has a covariance function its own errors replace them.
    pub fn covariance(
        &self,
        transformed: Cartesian,
        of_parameters: [[f64; 3]; 3],
    ) -> [[f64; 3]; 3] {
        let Place { site, axes } = self.surface.place(&vector(transformed));
        let mut local = axes.transpose() * from_rows(of_parameters) * axes;
        for (layer, own) in self.layers.iter().zip([0..2, 2..3]) {
            let Some(layer) = layer else { continue };
            for (axis, variance) in own.zip(layer.variances(site)) {
                if layer.function().is_some() {
                    local.fill_row(axis, 0.0);
                    local.fill_column(axis, 0.0);
                }
                local[(axis, axis)] += variance;
            }
        }
        to_rows(&(axes * local * axes.transpose()))
    }

    /// The transformed control points of a part, in the order that its triangles refer to. They
    /// are at this height above the plane or the GRS 80 ellipsoid.
    pub fn points(&self, part: Part, height: Metres) -> Vec<Cartesian> {
        let samples = self
            .layer(part)
            .map_or(&[][..], |layer| layer.samples.as_slice());
        let placed = samples
            .iter()
            .map(|sample| self.surface.point(sample.site(), height.0));
        placed.map(point).collect()
    }

    fn moved(&self, at: &Vector) -> Vector {
        let mut columns = [[at.x], [at.y], [at.z]];
        self.move_first(1, &mut columns);
        columns.map(|[value]| value).into()
    }

    /// Corrects so many of some points, which are given by columns.
    #[inline(never)]
    fn move_first<const N: usize>(&self, count: usize, [xs, ys, zs]: &mut [[f64; N]; 3]) {
        let is_plane = self.surface == Surface::Plane;
        let (mut sites, mut values) = ([[0.0; 2]; N], [[[0.0; 2]; N]; 2]);
        let mut all_axes = Vec::with_capacity(if is_plane { 0 } else { count });
        for i in 0..count {
            sites[i] = [xs[i], ys[i]];
            if !is_plane {
                let Place { site, axes } = self.surface.place(&Vector::new(xs[i], ys[i], zs[i]));
                sites[i] = site;
                all_axes.push(axes);
            }
        }
        for (layer, values) in self.layers.iter().zip(&mut values) {
            if let Some(layer) = layer {
                layer.values(&sites[..count], &mut values[..count]);
            }
        }
        for i in 0..count {
            let local = Vector::new(values[0][i][0], values[0][i][1], values[1][i][0]);
            // Opposite the control area, and at the Earth's centre, the map has no axes.
            let axes = all_axes.get(i).filter(|_| local != Vector::zeros());
            let shift = axes.map_or(local, |axes| axes * local);
            (xs[i], ys[i], zs[i]) = (xs[i] + shift.x, ys[i] + shift.y, zs[i] + shift.z);
        }
    }
}

impl PartialEq for ResidualField {
    fn eq(&self, other: &Self) -> bool {
        self.surface == other.surface && self.layers == other.layers
    }
}

/// Each point has neighbours of its own, so the lanes are taken apart.
struct Move<'a> {
    field: &'a ResidualField,
    inverse: bool,
}

impl Move<'_> {
    #[inline(never)]
    fn one(&self, given: [f64; 3]) -> Result<Cartesian, TransformError> {
        match given.into_iter().find(|value| !value.is_finite()) {
            Some(value) => Err(CoordinateError::Length(value).into()),
            None if self.inverse => self.field.inverse(given.into()),
            None => Ok(self.field.forward(given.into())),
        }
    }
}

impl Kernel<3> for Move<'_> {
    type Error = TransformError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [x, y, z]: [V; 3]) -> ([V; 3], V::Mask) {
        let mut columns = [[0.0; RUN]; 3];
        x.store(&mut columns[0]);
        y.store(&mut columns[1]);
        z.store(&mut columns[2]);
        if self.inverse {
            let [xs, ys, zs] = &mut columns;
            for lane in 0..V::WIDTH {
                let moved = self.one([xs[lane], ys[lane], zs[lane]]);
                [xs[lane], ys[lane], zs[lane]] = moved.map_or([f64::NAN; 3], Into::into);
            }
        } else {
            self.field.move_first(V::WIDTH, &mut columns);
        }
        let [xs, ys, zs] = columns;
        ([x.load(&xs), y.load(&ys), z.load(&zs)], x.le(x))
    }

    fn explain(&self, given: [f64; 3]) -> TransformError {
        self.one(given)
            .err()
            .unwrap_or(CoordinateError::Length(given[0]).into())
    }
}
