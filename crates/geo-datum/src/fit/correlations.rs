//! Points whose errors are correlated with each other's, as those of one GNSS solution are.

use std::fmt;
use std::sync::Arc;

use geo_adjust::{AdjustError, FullCovariance};

use super::equations::Axes;
use super::pair::Weighting;
use super::setup::Setup;
use super::{FitError, Side};
use crate::matrix::{Matrix, from_rows};

/// The most points of a fit with [`Correlations`]. Their matrix then takes 330 MB.
pub const MOST_CORRELATED_POINTS: usize = 3_000;

type Between = dyn Fn(usize, usize) -> [[f64; 3]; 3] + Send + Sync;

/// The covariance of all the points of one side, for
/// [`Estimator::with_correlations`](super::Estimator::with_correlations).
#[derive(Clone)]
pub struct Correlations(Arc<Between>);

impl Correlations {
    /// `between` gives the covariance of one pair's x, y and z, as rows, with another's or with its
    /// own, in square metres.
    pub fn new(between: impl Fn(usize, usize) -> [[f64; 3]; 3] + Send + Sync + 'static) -> Self {
        Self(Arc::new(between))
    }
}

impl PartialEq for Correlations {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Correlations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Correlations").finish_non_exhaustive()
    }
}

/// The covariance of all the misclosures, if a side has correlations.
pub(super) fn of_misclosures(
    sides: &[Option<Correlations>; 2],
    setup: &Setup<'_>,
) -> Result<Option<FullCovariance>, FitError> {
    let pairs = setup.pairs;
    if sides.iter().all(Option::is_none) {
        return Ok(None);
    } else if setup.weighting != Weighting::Sigmas {
        return Err(FitError::Options(
            "correlated points need their own standard deviations too; give each pair its accuracy",
        ));
    } else if pairs.len() > MOST_CORRELATED_POINTS {
        return Err(FitError::TooManyPoints {
            count: pairs.len(),
            most: MOST_CORRELATED_POINTS,
        });
    }
    // The correlations change the matrix far too little to matter for turning the source's errors.
    let checks = Vec::from_iter(pairs.iter().map(|pair| pair.is_check()));
    let matrix = setup.solve(&checks)?.state().matrix;
    let axes = Vec::from_iter(pairs.iter().map(|pair| Axes::of(pair, setup, &matrix)));
    let block = |first: usize, second: usize, values: &mut [f64]| {
        let [source, target] = Side::BOTH.map(|side| match &sides[side] {
            Some(between) => from_rows(between.0(first, second)),
            None if first == second => pairs[first].accuracy(side).covariance().unwrap_or_default(),
            None => Matrix::zeros(),
        });
        let whole = axes[first].rows()
            * (matrix * source * matrix.transpose() + target)
            * axes[second].rows().transpose();
        for (index, value) in values.iter_mut().enumerate() {
            *value = whole[(index / axes[second].count, index % axes[second].count)];
        }
    };
    match FullCovariance::new(axes.iter().map(|axes| axes.count), block) {
        Err(AdjustError::NotPositiveDefinite { .. }) => Err(FitError::SingularCovariance),
        found => Ok(Some(found?)),
    }
}
