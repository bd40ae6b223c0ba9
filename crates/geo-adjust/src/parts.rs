//! Going through a problem's groups in parts, which threads can share.
//!
//! The parts and the order of their results do not depend on the number of threads, so neither
//! does any digit of an adjustment.

use std::ops::Range;

use faer::MatRef;

use crate::correlated::Purpose;
use crate::equations::{Pushed, Whitened};
use crate::run::{LANES, WhitenedRun};
use crate::{AdjustError, Equations, FullCovariance, Loss};

const GROUPS_IN_A_PART: usize = 2_048;

/// The parts that threads share at one time.
const PARTS_AT_A_TIME: usize = 16;

type WholeModel<'a> = Box<dyn Fn(&[f64], &mut Equations<'_>) + 'a>;
type RangedModel<'a> = Box<dyn Fn(&[f64], Range<usize>, &mut Equations<'_>) + Sync + 'a>;

pub(crate) enum Model<'a> {
    Whole(WholeModel<'a>),
    /// The number of groups, and what pushes any range of them.
    Ranged(usize, RangedModel<'a>),
}

impl Model<'_> {
    /// The number of groups, or 0 if it is not known beforehand.
    pub(crate) fn count(&self) -> usize {
        match *self {
            Self::Whole(_) => 0,
            Self::Ranged(count, _) => count,
        }
    }
}

/// Some consecutive groups, at given parameters.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    push: &'a dyn Fn(&mut Equations<'_>),
    first: usize,
    /// As [`Model::count`].
    pub(crate) count: usize,
    parameter_count: usize,
    excluded: &'a [bool],
    loss: Loss,
    covariance: Option<(&'a FullCovariance, Purpose)>,
}

/// What a part shows of its groups.
pub(crate) enum Shown<'a> {
    /// A group, and its cost unless it is left out. One in use is scaled by its robust weight.
    One(&'a Whitened<'a>, Option<f64>),
    /// Several whose cost is their sum of squares, and which lanes are in use.
    Run(&'a WhitenedRun<'a>, [bool; LANES]),
}

impl Part<'_> {
    /// Shows `visit` the groups one by one.
    pub(crate) fn for_each_group(
        self,
        mut visit: impl FnMut(&Whitened<'_>, Option<f64>),
    ) -> Result<(), AdjustError> {
        self.show(false, |shown| {
            if let Shown::One(group, cost) = shown {
                visit(group, cost);
            }
        })
    }

    /// Shows `visit` the groups in their order, and in runs where it can if `in_runs`.
    pub(crate) fn show(
        self,
        in_runs: bool,
        mut visit: impl FnMut(Shown<'_>),
    ) -> Result<(), AdjustError> {
        if let Some((covariance, purpose)) = self.covariance {
            let (raw, width) = (self.raw_rows()?, self.parameter_count + 1);
            let raw = MatRef::from_row_major_slice(&raw, raw.len() / width, width);
            return covariance.for_each_group(raw, (self.excluded, purpose), |group, used| {
                let residuals = group.rows.chunks_exact(width).map(|row| row[width - 1]);
                visit(Shown::One(
                    group,
                    used.then(|| residuals.map(|value| value * value).sum()),
                ));
            });
        }
        let is_used = |index: usize| self.excluded.get(index) != Some(&true);
        let mut consumer = |pushed: Pushed<'_>| match pushed {
            Pushed::One(mut group) => {
                let cost = is_used(group.index).then(|| self.reweight(&mut group));
                visit(Shown::One(&group, cost));
            }
            Pushed::Run(run) => {
                visit(Shown::Run(
                    &run,
                    std::array::from_fn(|lane| is_used(run.first + lane)),
                ));
            }
        };
        let in_runs = in_runs && self.loss == Loss::Squared;
        let mut equations =
            Equations::new(self.parameter_count, self.first, in_runs, &mut consumer);
        (self.push)(&mut equations);
        equations.finish()
    }

    /// Every observation's derivatives and residual, without their weights.
    fn raw_rows(self) -> Result<Vec<f64>, AdjustError> {
        let (mut raw, width) = (Vec::new(), self.parameter_count + 1);
        let mut consumer = |pushed: Pushed<'_>| {
            let Pushed::One(group) = pushed else { return };
            for lower in group.lower.chunks_exact(group.residuals.len().max(1)) {
                let terms = lower.iter().zip(group.rows.chunks_exact(width));
                let column =
                    |column: usize| terms.clone().map(|(by, row)| by * row[column]).sum::<f64>();
                raw.extend((0..width).map(column));
            }
        };
        let mut equations = Equations::new(self.parameter_count, self.first, false, &mut consumer);
        (self.push)(&mut equations);
        equations.finish().map(|()| raw)
    }

    #[inline(always)]
    fn reweight(&self, group: &mut Whitened<'_>) -> f64 {
        let width = self.parameter_count + 1;
        let residuals = (1..=group.residuals.len()).map(|row| group.rows[row * width - 1]);
        let squares = residuals.map(|value| value * value).sum();
        let (cost, weight) = self.loss.cost_and_weight(squares);
        if weight != 1.0 {
            let rows = group.rows.iter_mut();
            rows.for_each(|value| *value *= weight.sqrt());
        }
        cost
    }
}

/// All of a problem's groups, at given parameters.
#[derive(Clone, Copy)]
pub(crate) struct Groups<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) parameters: &'a [f64],
    pub(crate) excluded: &'a [bool],
    pub(crate) loss: Loss,
    pub(crate) covariance: Option<(&'a FullCovariance, Purpose)>,
}

impl Groups<'_> {
    /// Does `work` on all groups as one part.
    pub(crate) fn in_one_part<T>(
        self,
        work: impl FnOnce(Part<'_>) -> Result<T, AdjustError>,
    ) -> Result<T, AdjustError> {
        let parameters = self.parameters;
        work(Part {
            push: &|equations| match self.model {
                Model::Whole(model) => model(parameters, equations),
                Model::Ranged(count, model) => model(parameters, 0..*count, equations),
            },
            first: 0,
            count: self.model.count(),
            parameter_count: parameters.len(),
            excluded: self.excluded,
            loss: self.loss,
            covariance: self.covariance,
        })
    }

    /// Does `work` on each part, and merges the later results into the first, in their order.
    pub(crate) fn reduce_parts<T: Send>(
        self,
        work: impl Fn(Part<'_>) -> Result<T, AdjustError> + Sync,
        mut merge: impl FnMut(&mut T, T) + Send,
    ) -> Result<T, AdjustError> {
        let (&Model::Ranged(count @ GROUPS_IN_A_PART.., ref model), None) =
            (self.model, self.covariance)
        else {
            return self.in_one_part(work);
        };
        let (parameters, excluded, loss) = (self.parameters, self.excluded, self.loss);
        let of_part = |&first: &usize| {
            let groups = first..count.min(first + GROUPS_IN_A_PART);
            work(Part {
                push: &|equations| model(parameters, groups.clone(), equations),
                first,
                count: groups.len(),
                parameter_count: parameters.len(),
                excluded,
                loss,
                covariance: None,
            })
        };
        let mut total = of_part(&0)?;
        let firsts = Vec::from_iter((GROUPS_IN_A_PART..count).step_by(GROUPS_IN_A_PART));
        let mut merge_all = |results: Vec<Result<T, AdjustError>>| {
            let mut results = results.into_iter();
            results.try_for_each(|result| result.map(|part| merge(&mut total, part)))
        };
        let mut waiting = Vec::new();
        for firsts in firsts.chunks(PARTS_AT_A_TIME) {
            // One thread merges the last results, and then helps with the next.
            #[cfg(feature = "rayon")]
            let (merged, next) = {
                use rayon::prelude::*;
                rayon::join(
                    || merge_all(waiting),
                    || firsts.par_iter().with_max_len(1).map(of_part).collect(),
                )
            };
            #[cfg(not(feature = "rayon"))]
            let (merged, next) = (merge_all(waiting), firsts.iter().map(of_part).collect());
            waiting = merged.map(|()| next)?;
        }
        merge_all(waiting).map(|()| total)
    }
}
