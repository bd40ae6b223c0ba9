//! The statistics of one group and of its observations.

use crate::equations::Whitened;
use crate::symmetric::{PivotedRoot, divide_by_lower, dot};
use crate::{Adjustment, FTest};

/// A direction whose redundancy is below this is not checked by the other observations.
const UNCHECKED: f64 = 1e-8;

/// One group of an adjusted problem.
pub struct Group<'a> {
    index: usize,
    used: bool,
    residuals: &'a [f64],
    lower: &'a [f64],
    inspector: &'a Inspector<'a>,
}

/// The statistics of one observation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Observation {
    /// The model's value minus the observed one.
    pub residual: f64,
    /// The share of an error in it that shows in its residual; 0 if its group was left out.
    pub redundancy: f64,
    /// Baarda's w: the residual over its a priori standard deviation. `None` if nothing checks it.
    pub standardised_residual: Option<f64>,
    /// The a priori standard deviation of an estimated error in it alone. Times
    /// [`detectable_sigmas`](crate::Probability::detectable_sigmas) it is the minimal detectable error.
    pub error_sigma: Option<f64>,
    /// The test for an error in it alone, against the variance of all the others.
    pub test: Option<FTest>,
}

/// Work space that is used again for each group.
pub(crate) struct Inspector<'a> {
    adjustment: &'a Adjustment,
    /// The whitened derivatives times the root of the cofactors, by rows.
    leverage: Vec<f64>,
    /// The cofactors of the whitened residuals.
    cofactors: Vec<f64>,
    whitened: Vec<f64>,
    /// The cofactors' inverse times the whitened residuals.
    solved: Vec<f64>,
    /// What the sum of squares loses if the group is left out, or gains if it is taken in.
    share: f64,
    root: PivotedRoot,
    scratch: Vec<f64>,
}

impl<'a> Inspector<'a> {
    pub(crate) fn new(adjustment: &'a Adjustment) -> Self {
        let [leverage, cofactors, whitened, solved, scratch] = Default::default();
        Self {
            adjustment,
            leverage,
            cofactors,
            whitened,
            solved,
            share: 0.0,
            root: PivotedRoot::default(),
            scratch,
        }
    }

    pub(crate) fn group<'b>(&'b mut self, group: &'b Whitened<'_>, used: bool) -> Group<'b> {
        let (size, root) = (group.residuals.len(), self.adjustment.cofactors.root());
        let rank = root.first().map_or(0, Vec::len);
        self.leverage.clear();
        self.leverage.resize(size * rank, 0.0);
        self.whitened.clear();
        for (i, row) in group.rows.chunks_exact(root.len() + 1).enumerate() {
            for (derivative, root) in row
                .iter()
                .zip(root)
                .filter(|(derivative, _)| **derivative != 0.0)
            {
                self.leverage[i * rank..][..rank]
                    .iter_mut()
                    .zip(root)
                    .for_each(|(sum, entry)| *sum += derivative * entry);
            }
            self.whitened.push(row[root.len()]);
        }
        // The fit follows a group that it uses, and adds its own uncertainty to one that it does not.
        let sign = if used { -1.0 } else { 1.0 };
        self.cofactors.clear();
        for i in 0..size {
            let row = |i: usize| &self.leverage[i * rank..][..rank];
            self.cofactors.extend(
                (0..size).map(|j| f64::from(u8::from(i == j)) + sign * dot(row(i), row(j))),
            );
        }
        self.scratch.clone_from(&self.cofactors);
        self.root.factor(&mut self.scratch, size, UNCHECKED);
        self.solved.clone_from(&self.whitened);
        self.share = self.root.solve(&mut self.solved, &mut self.scratch);
        Group {
            index: group.index,
            used,
            residuals: group.residuals,
            lower: group.lower,
            inspector: self,
        }
    }
}

/// The test of a share of the sum of squares against the variance of the other observations.
pub(crate) fn test_share(totals: Totals, share: f64, rank: usize, used: bool) -> Option<FTest> {
    let (rest, dof) = if used {
        (totals.squares - share, totals.dof.checked_sub(rank)?)
    } else {
        (totals.squares, totals.dof)
    };
    FTest::new(
        share,
        rank,
        rest.max(totals.least_variance * dof as f64)
            .max(1e-14 * share),
        dof,
    )
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Totals {
    pub(crate) squares: f64,
    pub(crate) dof: usize,
    pub(crate) least_variance: f64,
}

impl From<&Adjustment> for Totals {
    fn from(adjustment: &Adjustment) -> Self {
        Self {
            squares: adjustment.sum_of_squares,
            dof: adjustment.dof,
            least_variance: adjustment.least_variance,
        }
    }
}

impl Group<'_> {
    /// Its place among the groups that the model pushed.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Whether it took part in the adjustment.
    pub fn used(&self) -> bool {
        self.used
    }

    /// The model's values minus the observed ones.
    pub fn residuals(&self) -> &[f64] {
        self.residuals
    }

    /// The mean of its observations' redundancy numbers, from 0 to 1; 0 if it was left out.
    pub fn redundancy(&self) -> f64 {
        let size = self.residuals.len();
        let trace: f64 = self.inspector.cofactors.iter().step_by(size + 1).sum();
        if self.used {
            (trace / size.max(1) as f64).clamp(0.0, 1.0)
        } else {
            0.0
        }
    }

    /// The test for an error anywhere in the group, against the variance of all the others. It
    /// needs the weights in proportion only. `None` if too little redundancy is left.
    pub fn test(&self) -> Option<FTest> {
        test_share(
            self.inspector.adjustment.into(),
            self.share(),
            self.rank(),
            self.used,
        )
    }

    /// The residuals that it would have if it were left out, which estimate its error with the
    /// opposite sign. `None` if the others do not determine the parameters.
    pub fn leave_one_out(&self) -> Option<impl Iterator<Item = f64>> {
        let size = self.residuals.len();
        let value = move |i: usize| {
            if self.used {
                dot(&self.lower[i * size..][..size], &self.inspector.solved)
            } else {
                self.residuals[i]
            }
        };
        (self.rank() == size).then(|| (0..size).map(value))
    }

    /// The statistics of each of its observations.
    pub fn observations(&self) -> Vec<Observation> {
        let (size, inspector) = (self.residuals.len(), self.inspector);
        let mut unit = vec![0.0; size];
        let observation = |i: usize| {
            // How an error in observation i alone looks after whitening.
            unit.fill(0.0);
            unit[i] = 1.0;
            divide_by_lower(self.lower, &mut unit, 1);
            let (mut redundancy, mut weight) = (0.0, 0.0);
            for (j, row) in inspector.cofactors.chunks_exact(size).enumerate() {
                let seen = dot(row, &unit);
                redundancy += self.lower[i * size + j] * seen;
                weight += unit[j] * seen;
            }
            let checked = weight > UNCHECKED * dot(&unit, &unit);
            let standardised_residual =
                checked.then(|| dot(&unit, &inspector.whitened) / weight.sqrt());
            Observation {
                residual: self.residuals[i],
                redundancy: if self.used { redundancy } else { 0.0 },
                standardised_residual,
                error_sigma: checked.then(|| {
                    if self.used {
                        1.0 / weight.sqrt()
                    } else {
                        weight.sqrt() / dot(&unit, &unit)
                    }
                }),
                test: standardised_residual
                    .and_then(|w| test_share(inspector.adjustment.into(), w * w, 1, self.used)),
            }
        };
        (0..size).map(observation).collect()
    }

    pub(crate) fn share(&self) -> f64 {
        self.inspector.share
    }

    pub(crate) fn rank(&self) -> usize {
        self.inspector.root.rank()
    }
}
