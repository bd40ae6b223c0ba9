//! How each point fits.

use geo_adjust::{AdjustError, Adjustment, FTest, Probability, Problem, Screening};
use geo_ellipsoid::{Cartesian, Metres};

use super::model::named;

named! {
    /// What a point did in a fit.
    Role {
        /// It helped to determine the parameters.
        Used = "used",
        /// It was left out as a blunder.
        Rejected = "rejected",
        /// It was kept out on request, to check the result.
        Check = "check",
    }
}

/// How one pair fits. Vectors are in the target system, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PointFit {
    /// The transformed source minus the target. It has no part along an unknown height.
    pub residual: Cartesian,
    /// What the point did.
    pub role: Role,
    /// Whether it fails its test, or was rejected.
    pub suspect: bool,
    /// Whether it gave two equations only, for want of a height.
    pub horizontal_only: bool,
    /// Its residual in a fit made without it: how well it transforms as a new point, and the
    /// estimate of a suspect's error. `None` if the other points determine no fit.
    pub leave_one_out: Option<Cartesian>,
    /// The share of an error in it that shows in its residual, from 0 to 1.
    pub redundancy: f64,
    /// Its test as a whole against the scatter of the others, if there is redundancy enough.
    pub test: Option<FTest>,
    /// About the smallest error, in its weakest direction, that the test finds four times in five.
    pub detectable_error: Option<Metres>,
}

impl PointFit {
    /// The same statistics for an adjustment of your own, whose groups are points of up to three
    /// coordinates in metres. `checks` marks the groups that were left out on request.
    ///
    /// # Errors
    /// If the adjustment is not of this problem.
    pub fn of_groups<T>(
        problem: &Problem<'_>,
        adjustment: &Adjustment,
        screening: &Screening<T>,
        checks: &[bool],
    ) -> Result<Vec<Self>, AdjustError> {
        let mut criticals = Criticals {
            level: screening.level,
            known: Vec::new(),
        };
        let sigma0 = adjustment.sigma0().unwrap_or(0.0);
        let padded = |values: &mut dyn Iterator<Item = f64>| {
            Cartesian::from([(); 3].map(|()| values.next().unwrap_or(0.0)))
        };
        let mut points = Vec::with_capacity(screening.excluded.len());
        problem.inspect(adjustment, |group| {
            let test = group.test();
            let (role, suspect) = match (group.used(), checks.get(group.index())) {
                (true, _) => (
                    Role::Used,
                    screening.suspects.binary_search(&group.index()).is_ok(),
                ),
                (false, Some(true)) => (
                    Role::Check,
                    test.is_some_and(|test| test.statistic > criticals.of(test)),
                ),
                (false, _) => (Role::Rejected, true),
            };
            let weakest = || {
                group
                    .observations()
                    .iter()
                    .try_fold(0f64, |worst, observation| {
                        Some(worst.max(observation.error_sigma?))
                    })
            };
            points.push(Self {
                residual: padded(&mut group.residuals().iter().copied()),
                role,
                suspect,
                horizontal_only: false,
                leave_one_out: group.leave_one_out().map(|mut values| padded(&mut values)),
                redundancy: group.redundancy(),
                test,
                detectable_error: test.and_then(|test| {
                    Some(Metres(
                        weakest()? * sigma0 * criticals.detectable_sigmas(test),
                    ))
                }),
            });
        })?;
        Ok(points)
    }
}

/// Critical values by degrees of freedom, of which a fit has only a few kinds.
struct Criticals {
    level: Probability,
    known: Vec<((usize, usize), f64)>,
}

impl Criticals {
    fn of(&mut self, test: FTest) -> f64 {
        let dofs = (test.numerator_dof, test.denominator_dof);
        self.known
            .iter()
            .find(|known| known.0 == dofs)
            .map(|known| known.1)
            .unwrap_or_else(|| {
                let critical = self.level.critical_f(dofs.0, Some(dofs.1));
                self.known.push((dofs, critical));
                critical
            })
    }

    /// The normal approximation of the noncentral distribution, at a power of 80 %.
    fn detectable_sigmas(&mut self, test: FTest) -> f64 {
        let (k, dof) = (test.numerator_dof as f64, test.denominator_dof as f64);
        let threshold = k * self.of(test);
        (threshold - (k - 1.0)).max(0.0).sqrt() + 0.84 * (1.0 + threshold / (2.0 * dof)).sqrt()
    }
}
