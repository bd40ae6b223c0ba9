//! A solution from the sums of pairs that were never held together.

use geo_datum::Convention;
use geo_datum::fit::{DEFAULT_ALPHA, Handedness, PairSums};

use super::findings::Mirror;
use super::heights::Heights;
use super::positions::Positions;
use super::sequence::{Points, conclude};
use super::{Setup, Solution, SolutionError};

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
        let (fit, setup) = (sums.solve(handedness)?, Setup::default());
        let mut positions = Positions::of(&fit, convention, DEFAULT_ALPHA);
        positions.least_radius = RADIUS_IN_SPREADS * sums.spread().0;
        positions.findings.add("", fit.warnings(), |_| "");
        positions
            .findings
            .add_mirror(Mirror::of(&fit), handedness, &setup)?;
        conclude(
            setup,
            convention,
            positions,
            Heights::default(),
            None,
            Points::Listed(Vec::new()),
        )
    }
}
