//! The centroids and second moments of the pairs, and the closed forms that follow from them.

use geo_ellipsoid::Metres;
use geo_rotation::Rotation;

use super::error::check_lengths;
use super::{FitError, Model, Side};
use crate::Affine;
use crate::matrix::{Matrix, SWAP_XY, Vector, from_rows, to_rows};

/// These shares of a matrix decide between equal solutions, and change no other by a visible amount.
const NUDGE: f64 = 1e-9;
const STIFFENING: f64 = 1e-13;

/// An extent is rounding below so many times that of the coordinates, or below this share of the
/// longest, since it is the root of an eigenvalue.
const ROUNDING_MARGIN: f64 = 1e3;
const LEAST_SHARE: f64 = 1e-7;

/// Noise rules out an extent only up to this share of the longest. Beyond it the points misfit.
const NOISE_SHARE: f64 = 1e-3;

/// A source point, its target and its weight.
pub(super) type Weighted = (Vector, Vector, f64);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub(super) count: usize,
    pub(super) weight: f64,
    pub(super) source_centre: Vector,
    pub(super) target_centre: Vector,
    /// Σ w x xᵀ of the centred source points.
    pub(super) scatter: Matrix,
    /// The same of the targets.
    pub(super) target_scatter: Matrix,
    /// Σ w y xᵀ of the centred target and source points.
    pub(super) cross: Matrix,
}

/// A rotation and a scale, after exchanging x and y if `mirrored`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Similarity {
    pub(super) rotation: Matrix,
    pub(super) scale: f64,
    pub(super) mirrored: bool,
}

impl Similarity {
    pub(super) fn matrix(&self) -> Matrix {
        if self.mirrored {
            self.rotation * SWAP_XY * self.scale
        } else {
            self.rotation * self.scale
        }
    }
}

impl Moments {
    #[inline]
    pub(super) fn of(points: impl Iterator<Item = Weighted> + Clone) -> Self {
        let mut moments = Self::default();
        // Summed about the first point, so that a million geocentric coordinates lose nothing.
        let Some((first_source, first_target, _)) = points.clone().next() else {
            return moments;
        };
        for (source, target, weight) in points.clone() {
            moments.count += 1;
            moments.weight += weight;
            moments.source_centre += (source - first_source) * weight;
            moments.target_centre += (target - first_target) * weight;
        }
        moments.source_centre = first_source + moments.source_centre / moments.weight;
        moments.target_centre = first_target + moments.target_centre / moments.weight;
        for (source, target, weight) in points {
            let source = source - moments.source_centre;
            let weighted = source.transpose() * weight;
            moments.scatter += source * weighted;
            let target = target - moments.target_centre;
            moments.cross += target * weighted;
            moments.target_scatter += target * (target.transpose() * weight);
        }
        moments
    }

    /// The source points' root mean square distance from their centroid.
    pub(super) fn radius(&self) -> f64 {
        (self.scatter.trace() / self.weight).sqrt()
    }

    /// The source points' root mean square extent along their principal axes, longest first.
    pub(super) fn extents(&self) -> [f64; 3] {
        let mut extents: [f64; 3] = (self.scatter / self.weight)
            .symmetric_eigenvalues()
            .map(|variance| variance.max(0.0).sqrt())
            .into();
        extents.sort_by(|a, b| b.total_cmp(a));
        extents
    }

    /// The rounding error of a residual, if the transformation has about this scale.
    pub(super) fn resolution(&self, scale: f64) -> f64 {
        let reach = 2.0 * scale * self.radius();
        f64::EPSILON * ((scale * self.source_centre.norm()).max(self.target_centre.norm()) + reach)
    }

    /// The least-squares similarity of this handedness (Umeyama 1991).
    pub(super) fn similarity(&self, dimension: usize, mirrored: bool) -> Similarity {
        let cross = if mirrored {
            self.cross * SWAP_XY
        } else {
            self.cross
        };
        let rotation = if dimension == 2 {
            let (sin, cos) = (cross.m21 - cross.m12)
                .atan2(cross.m11 + cross.m22)
                .sin_cos();
            Matrix::new(cos, -sin, 0.0, sin, cos, 0.0, 0.0, 0.0, 1.0)
        } else {
            // Where many rotations fit equally well, a nudge picks the smallest.
            let nudged = || {
                Rotation::nearest(to_rows(
                    &(cross
                        + Matrix::from_diagonal(&Vector::new(1.0, 1.1, 1.2))
                            * (NUDGE * cross.norm())),
                ))
            };
            from_rows(
                Rotation::nearest(to_rows(&cross))
                    .or_else(|_| nudged())
                    .unwrap_or(Rotation::IDENTITY)
                    .matrix(),
            )
        };
        let scale = rotation.dot(&cross) / self.scatter.trace();
        Similarity {
            rotation,
            scale: if scale > 0.0 { scale } else { 1.0 },
            mirrored,
        }
    }

    /// Both [similarities](Self::similarity) in space, the proper one first, where these are the
    /// moments of three pairs. One triangle is laid in the other's plane and turned there,
    /// which is several times quicker. `None` if a triangle is too thin to have a plane.
    pub(super) fn of_triangle(&self, corners: [(Vector, Vector); 3]) -> Option<[Similarity; 2]> {
        let frame = |[a, b, c]: [Vector; 3]| {
            let along = (b - a).try_normalize(0.0)?;
            let normal = along
                .cross(&(c - a))
                .try_normalize(LEAST_SHARE * (c - a).norm())?;
            Some(Matrix::from_columns(&[along, normal.cross(&along), normal]))
        };
        let (from, to) = (
            frame(corners.map(|pair| pair.0))?,
            frame(corners.map(|pair| pair.1))?,
        );
        let cross = to.tr_mul(&self.cross) * from;
        let [cos, sin] = [cross.m11 + cross.m22, cross.m21 - cross.m12];
        let size = Some((cos * cos + sin * sin).sqrt()).filter(|size| size.is_normal())?;
        let (cos, sin, scale) = (cos / size, sin / size, size / self.scatter.trace());
        let turn = |up: f64| {
            to * Matrix::new(cos, -sin, 0.0, sin, cos, 0.0, 0.0, 0.0, up) * from.transpose()
        };
        Some(
            [(turn(1.0), false), (turn(-1.0) * SWAP_XY, true)].map(|(rotation, mirrored)| {
                Similarity {
                    rotation,
                    scale,
                    mirrored,
                }
            }),
        )
    }

    /// The least-squares matrix. In a direction that the points do not span it follows `prior`.
    pub(super) fn affine(&self, prior: &Matrix) -> Matrix {
        let stiffened =
            self.scatter + Matrix::from_diagonal_element(STIFFENING * self.scatter.trace());
        let misfit = (self.cross - prior * self.scatter).transpose();
        stiffened
            .cholesky()
            .map_or(*prior, |factor| prior + factor.solve(&misfit).transpose())
    }

    /// The shift that goes with a matrix.
    pub(super) fn translation(&self, matrix: &Matrix) -> Vector {
        self.target_centre - matrix * self.source_centre
    }

    /// Refuses source points that do not span what the model needs. An extent counts only if it
    /// is above rounding, or above `noise` where that is a small part of the whole.
    pub(super) fn check_span(&self, model: Model, side: Side, noise: f64) -> Result<(), FitError> {
        let (extents, count) = (self.extents(), self.count);
        let least = (ROUNDING_MARGIN * f64::EPSILON * self.source_centre.norm())
            .max(LEAST_SHARE * extents[0])
            .max(noise.min(NOISE_SHARE * extents[0]));
        // No point is further out than this, since its share of the scatter is at most the whole.
        let offset = |axis: usize| Metres(extents[axis] * (count as f64).sqrt());
        match extents[..model.span()]
            .iter()
            .position(|&extent| extent <= least)
        {
            None => Ok(()),
            Some(0) => Err(FitError::Coincident { side, count }),
            Some(1) => Err(FitError::Collinear {
                side,
                count,
                offset: offset(1),
            }),
            Some(_) => Err(FitError::Coplanar {
                side,
                count,
                offset: offset(2),
            }),
        }
    }
}

/// The seven-parameter fit with equal weights and nothing else: no mirror, no accuracy estimate
/// and no allocation. For inner loops; otherwise use an [`Estimator`](super::Estimator).
///
/// # Errors
/// If the lists differ in length, or the points are fewer than three, on one line or not finite.
pub fn similarity(source: &[[f64; 3]], target: &[[f64; 3]]) -> Result<Affine, FitError> {
    check_lengths(source.len(), &[target.len()])?;
    if source.len() < 3 {
        return Err(FitError::TooFewPoints {
            model: Model::Helmert,
            needed: 3,
            count: source.len(),
        });
    }
    let points = source
        .iter()
        .zip(target)
        .map(|(&source, &target)| (source.into(), target.into(), 1.0));
    let moments = Moments::of(points.clone());
    let Ok(rotation) = Rotation::nearest(to_rows(&moments.cross)) else {
        if let Some(point) = points
            .clone()
            .position(|(source, target, _)| !(source.norm() + target.norm()).is_finite())
        {
            return Err(FitError::NotFinite { point });
        }
        check_both_spans(Model::Helmert, &Moments::of(points))?;
        return Err(crate::DefinitionError::Singular.into());
    };
    let rotation = from_rows(rotation.matrix());
    let matrix = rotation * (rotation.dot(&moments.cross) / moments.scatter.trace());
    Ok(Affine::from_parts(&matrix, moments.translation(&matrix))?)
}

pub(super) fn check_both_spans(model: Model, moments: &Moments) -> Result<(), FitError> {
    moments.check_span(model, Side::Source, 0.0)?;
    let of_targets = Moments {
        source_centre: moments.target_centre,
        scatter: moments.target_scatter,
        ..*moments
    };
    of_targets.check_span(model, Side::Target, 0.0)
}

#[cfg(test)]
mod tests {
    use super::{Moments, Vector};

    #[test]
    fn a_triangle_gives_the_similarities_of_the_singular_values() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut point = || Vector::from_fn(|_, _| 100.0 * rng.f64());
            let corners = [(); 3].map(|()| (point(), point()));
            let weighted = corners.map(|(source, target)| (source, target, 0.1 + rng.f64()));
            let moments = Moments::of(weighted.into_iter());
            for quick in moments.of_triangle(corners).unwrap() {
                let general = moments.similarity(3, quick.mirrored);
                assert!((quick.matrix() - general.matrix()).norm() < 1e-9);
            }
        }
    }
}
