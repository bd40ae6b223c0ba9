//! How each point fits.

use strum::{Display, EnumString, IntoStaticStr, VariantArray};

use geo_adjust::{
    AdjustError, Adjustment, FTest, Group, Probability, Problem, Screening, Sensitivity,
};
use geo_ellipsoid::{Cartesian, Metres};

/// What a point did in a fit.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Role {
    /// It helped to determine the parameters.
    Used,
    /// It was left out as a blunder.
    Rejected,
    /// It was kept out on request, to check the result.
    Check,
}

/// How one pair fits. Vectors are in the target system, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PointFit {
    /// The transformed source minus the target. It has no part along an unknown height.
    pub residual: Cartesian,
    /// What the point did.
    pub role: Role,
    /// Whether it fails its test, or was rejected.
    pub suspect: bool,
    /// Whether it gave two equations only, for want of a height.
    pub horizontal_only: bool,
    /// Whether it gave one equation only, for want of a position.
    #[cfg_attr(feature = "serde", serde(default))]
    pub vertical_only: bool,
    /// Its residual in a fit made without it: how well it transforms as a new point, and the
    /// estimate of a suspect's error. `None` if the other points determine no fit.
    pub leave_one_out: Option<Cartesian>,
    /// The share of an error in it that shows in its residual, from 0 to 1.
    pub redundancy: f64,
    /// Its test as a whole against the scatter of the others, if there is redundancy enough.
    pub test: Option<FTest>,
    /// About the smallest error, in its weakest direction, that the test finds four times in five.
    pub detectable_error: Option<Metres>,
    /// Where more tests than one were made, what they found together.
    joint_p_value: Option<f64>,
}

impl PointFit {
    /// The probability of so large a residual by chance. Beside the [`test`](Self::test) it knows
    /// of given standard deviations, and of the heights' own scatter.
    #[inline]
    pub fn p_value(&self) -> Option<f64> {
        self.joint_p_value
            .or_else(|| self.test.map(|test| test.p_value()))
    }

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
        let mut sensitivity = screening.sensitivity();
        let (suspects, level) = (&screening.suspects[..], screening.level);
        problem.map_groups(
            adjustment,
            #[inline(always)]
            move |group| {
                let is_check = checks.get(group.index()) == Some(&true);
                Self::of(group, is_check, (suspects, level), &mut sensitivity)
            },
        )
    }

    /// `suspects` and `level` are those of the screening.
    #[inline(always)]
    pub(super) fn of(
        group: &Group<'_>,
        is_check: bool,
        (suspects, level): (&[usize], Probability),
        sensitivity: &mut Sensitivity,
    ) -> Self {
        let (role, suspect) = match (group.used(), is_check) {
            (true, _) => (Role::Used, suspects.binary_search(&group.index()).is_ok()),
            (false, true) => (
                Role::Check,
                group
                    .p_value()
                    .is_some_and(|p_value| p_value < level.value()),
            ),
            (false, false) => (Role::Rejected, true),
        };
        Self {
            residual: padded(group.residuals().iter().copied()),
            role,
            suspect,
            horizontal_only: false,
            vertical_only: false,
            leave_one_out: group.leave_one_out().map(padded),
            redundancy: group.redundancy(),
            test: group.test(),
            detectable_error: sensitivity.detectable_error(group).map(Metres),
            joint_p_value: (!group.has_one_test()).then(|| group.p_value()).flatten(),
        }
    }
}

#[inline(always)]
fn padded(mut values: impl Iterator<Item = f64>) -> Cartesian {
    let (x, y, z) = (values.next(), values.next(), values.next());
    Cartesian::new(x.unwrap_or(0.0), y.unwrap_or(0.0), z.unwrap_or(0.0))
}
