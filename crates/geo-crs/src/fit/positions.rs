//! What the estimate of the positions gives.

use geo_datum::fit::{Estimate, Fit, Method, Uncertainty, Unit};
use geo_datum::{Affine, Convention};

use super::findings::Findings;
use super::parameters::Parameters;
use super::{CalibrationRecord, Checks, FitModel, Frame, HeightRecord, SolutionError};

/// The fields are those of a [`FitRecord`](super::FitRecord).
pub(super) struct Positions {
    pub(super) model: FitModel,
    pub(super) method: Method,
    pub(super) is_typed: bool,
    pub(super) mirrored: bool,
    pub(super) parameters: Parameters,
    pub(super) matrix: Vec<Vec<f64>>,
    pub(super) translation: Vec<f64>,
    pub(super) sigma0: Option<f64>,
    pub(super) has_sigmas: bool,
    pub(super) dof: usize,
    pub(super) frame: Frame,
    pub(super) uncertainty: Option<Uncertainty>,
    pub(super) centroid: [f64; 3],
    pub(super) centroid_shift: Vec<Estimate>,
    /// The radius of the control area, where no points are kept to show it.
    pub(super) least_radius: f64,
    pub(super) checks: Checks,
    pub(super) calibration: Option<CalibrationRecord>,
    pub(super) findings: Findings,
}

impl Positions {
    /// Of a fit between plain coordinates.
    pub(super) fn of(fit: &Fit, convention: Convention, alpha: f64) -> Self {
        let (model, transform) = (fit.model(), fit.transform());
        let dimension = model.dimension();
        let at_centroid = fit
            .uncertainty()
            .map(|uncertainty| uncertainty.at(fit.centroid()));
        let shift = |axis: usize| {
            let sigma = at_centroid.map(|covariance| covariance[axis][axis].sqrt());
            Estimate::new(fit.centroid_shift().to_array()[axis], sigma, Unit::Metre)
        };
        Self {
            method: fit.method(),
            mirrored: fit.mirrored(),
            parameters: Parameters::of(fit, convention),
            matrix: transform.matrix()[..dimension]
                .iter()
                .map(|row| row[..dimension].to_vec())
                .collect(),
            translation: transform.translation().to_array()[..dimension].to_vec(),
            sigma0: fit.sigma0(),
            has_sigmas: fit.has_sigmas(),
            dof: fit.dof(),
            uncertainty: fit.cautious_uncertainty(),
            centroid_shift: (0..dimension).map(shift).collect(),
            checks: Checks {
                alpha,
                global_test: fit.global_test(),
                scatter: fit.scatter(),
                iterations: fit.iterations(),
                target_ellipsoid: fit.target_ellipsoid(),
                model_trials: fit.model_trials().to_vec(),
                ..Checks::default()
            },
            findings: Findings::of_suspects(
                fit.sigma0(),
                fit.sigma0_without_suspects(),
                fit.has_sigmas(),
            ),
            ..Self::unchanged(
                FitModel::Transformation(model),
                fit.centroid().into(),
                alpha,
            )
        }
    }

    /// Of a model in the plane whose matrix changes nothing.
    pub(super) fn unchanged(model: FitModel, centroid: [f64; 3], alpha: f64) -> Self {
        Self {
            model,
            method: Method::LeastSquares,
            is_typed: false,
            mirrored: false,
            parameters: Parameters::default(),
            matrix: vec![vec![1.0, 0.0], vec![0.0, 1.0]],
            translation: vec![0.0; 2],
            sigma0: None,
            has_sigmas: false,
            dof: 0,
            frame: Frame::Plain,
            uncertainty: None,
            centroid,
            centroid_shift: Vec::new(),
            least_radius: 0.0,
            checks: Checks {
                alpha,
                ..Checks::default()
            },
            calibration: None,
            findings: Findings::default(),
        }
    }

    pub(super) fn affine(&self, heights: Option<&HeightRecord>) -> Result<Affine, SolutionError> {
        affine(&self.matrix, &self.translation, heights)
    }
}

/// The length of the target that one metre along the source's first axis becomes.
pub(super) fn plan_scale(matrix: &[Vec<f64>]) -> f64 {
    matrix
        .iter()
        .take(1)
        .flatten()
        .fold(0.0, |length, &part| part.hypot(length))
}

/// A square matrix of the translation's size, with the heights' own model as its third row.
pub(super) fn affine(
    rows: &[Vec<f64>],
    shift: &[f64],
    heights: Option<&HeightRecord>,
) -> Result<Affine, SolutionError> {
    let (mut matrix, mut translation) = (Affine::IDENTITY.matrix(), [0.0; 3]);
    translation[..shift.len()].copy_from_slice(shift);
    for (row, given) in matrix.iter_mut().zip(rows) {
        row[..shift.len()].copy_from_slice(given);
    }
    if let Some(heights) = heights {
        matrix[2] = [heights.slopes[0], heights.slopes[1], heights.scale];
        translation[2] = heights.offset.0
            - heights.slopes[0] * heights.origin[0]
            - heights.slopes[1] * heights.origin[1];
    }
    Ok(Affine::new(matrix, translation.into())?)
}
