//! A solution from the sums of pairs that were never held together.

use geo_datum::Convention;
use geo_datum::fit::{Estimator, Handedness, Model, PairSums};

use super::{FitRecord, Solution, SolutionError};

/// The corners of a square lie √3 times as far from its centre as its points do in the mean square.
const RADIUS_IN_SPREADS: f64 = 1.732;

impl Solution {
    /// The seven-parameter fit of summed pairs, to apply, save and export. It has no points, so its
    /// verdict is unchecked, and its control area is estimated from their spread.
    ///
    /// # Errors
    /// If the pairs are fewer than three, or lie on one line.
    pub fn from_sums(
        sums: &PairSums,
        handedness: Handedness,
        convention: Convention,
    ) -> Result<Self, SolutionError> {
        let fit = sums.solve(handedness)?;
        let mut record = FitRecord::of(&fit, convention, Estimator::new(Model::Helmert).alpha());
        record.control_radius.0 = RADIUS_IN_SPREADS * sums.spread().0;
        let warnings = fit.warnings().iter();
        record.warn_all(
            warnings.map(|warning| (warning.code(), warning.describe(|index| index.to_string()))),
        );
        Self::new(record)
    }
}
