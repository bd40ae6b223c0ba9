//! The statistics of one group and of its observations.

use std::array::from_fn;

use fearless_simd::{Level, dispatch};

use crate::equations::Whitened;
use crate::evidence::{Squares, SumOfSquaresDrop, Totals};
use crate::run::{self, WhitenedRun, of_lane};
use crate::sums::sum_of_eight;
use crate::symmetric::{
    PivotedRoot, divide_by_lower, dot, solve_near_identity, unrolled, unrolled_rows,
};
use crate::{Adjustment, FTest};

/// A direction whose redundancy is below this is not checked by the other observations.
const UNCHECKED: f64 = 1e-8;

/// An observation of the second kind takes a degree of freedom from its kind only with this much
/// redundancy. Less than that is what the first kind lends it.
const OWN_REDUNDANCY: f64 = 1e-3;

/// The columns of the leverage that are summed together, in registers.
const LANES: usize = 8;

/// One group of an adjusted problem.
pub struct Group<'a> {
    index: usize,
    used: bool,
    mixed: bool,
    residuals: &'a [f64],
    lower: &'a [f64],
    inspector: &'a Inspector<'a>,
}

/// The statistics of one observation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
    instructions: Level,
    /// The root of the parameters' cofactors, in strips of columns that are filled up with zeros.
    strips: Vec<Vec<[f64; LANES]>>,
    /// The whitened derivatives times that root: for each strip, its rows.
    leverage: Vec<[f64; LANES]>,
    /// The cofactors of the whitened residuals.
    cofactors: Vec<f64>,
    whitened: Vec<f64>,
    /// The cofactors' inverse times the whitened residuals.
    solved: Vec<f64>,
    /// What the sum of squares loses if the group is left out, or gains if it is taken in.
    sum_drop: SumOfSquaresDrop,
    totals: Totals,
    root: PivotedRoot,
    scratch: Vec<f64>,
}

impl<'a> Inspector<'a> {
    pub(crate) fn new(adjustment: &'a Adjustment) -> Self {
        let [cofactors, whitened, solved, scratch] = Default::default();
        let root = adjustment.cofactors.root();
        let strip = |first: usize| {
            let entry = |row: &[f64], lane: usize| row.get(first + lane).copied().unwrap_or(0.0);
            Vec::from_iter(root.iter().map(|row| from_fn(|lane| entry(row, lane))))
        };
        let rank = root.first().map_or(0, Vec::len);
        Self {
            adjustment,
            instructions: Level::new(),
            strips: (0..rank).step_by(LANES).map(strip).collect(),
            leverage: Vec::new(),
            cofactors,
            whitened,
            solved,
            sum_drop: SumOfSquaresDrop::default(),
            totals: adjustment.totals(),
            root: PivotedRoot::default(),
            scratch,
        }
    }

    pub(crate) fn group<'b>(&'b mut self, group: &'b Whitened<'_>, used: bool) -> Group<'b> {
        let all = dispatch!(self.instructions, _ => unrolled_rows(
            group.residuals.len(),
            self.adjustment.parameters.len() + 1,
            #[inline(always)]
            |size, width| self.solve(&group.rows[..size * width], (size, width), used),
        ));
        self.sum_drop = SumOfSquaresDrop {
            all,
            second: self.fall_of_second_kind(group.mixed, used),
        };
        self.shown(group, used)
    }

    /// The same for each group of a run.
    #[inline(always)]
    pub(crate) fn for_each_of_run(
        &mut self,
        run: &WhitenedRun<'_>,
        used: [bool; run::LANES],
        visit: &mut impl FnMut(&Group<'_>),
    ) {
        let leverage = run.leverage(self.adjustment.cofactors.root());
        // Solved before any is shown, so that the eight need not wait for each other.
        let cofactors: [[f64; 9]; run::LANES] = from_fn(|lane| {
            let sign = if used[lane] { -1.0 } else { 1.0 };
            from_fn(|entry| f64::from(entry % 4 == 0) + sign * leverage[entry][lane])
        });
        let solved: [_; run::LANES] =
            from_fn(|lane| solve_near_identity(&cofactors[lane], &of_lane(run.residuals(), lane)));
        for (lane, used) in used.into_iter().enumerate() {
            let sigma = run.given.sigmas[lane];
            let group = Whitened {
                index: run.first + lane,
                residuals: &of_lane(&run.given.residuals, lane),
                lower: &[sigma, 0.0, 0.0, 0.0, sigma, 0.0, 0.0, 0.0, sigma],
                rows: &mut of_lane(run.residuals(), lane),
                mixed: false,
            };
            if let Some(solved) = &solved[lane] {
                sized(&mut self.cofactors, 9).copy_from_slice(&cofactors[lane]);
                sized(&mut self.whitened, 3).copy_from_slice(group.rows);
                sized(&mut self.solved, 3).copy_from_slice(solved);
                let all = Squares {
                    sum: dot(solved, group.rows),
                    dof: 3,
                };
                self.sum_drop = SumOfSquaresDrop {
                    all,
                    second: Squares::default(),
                };
            } else {
                self.group_of_leverage(&group, &of_lane(&leverage, lane), used);
            }
            visit(&self.shown(&group, used));
        }
    }

    /// The same for a group whose whitened fitted values have these cofactors, by rows. Of its own
    /// rows only the residuals count.
    pub(crate) fn group_of_leverage<'b>(
        &'b mut self,
        group: &'b Whitened<'_>,
        leverage: &[f64],
        used: bool,
    ) -> Group<'b> {
        let (size, sign) = (group.residuals.len(), if used { -1.0 } else { 1.0 });
        for (cofactor, value) in sized(&mut self.cofactors, size * size)
            .iter_mut()
            .zip(leverage)
        {
            *cofactor = sign * value;
        }
        self.sum_drop = SumOfSquaresDrop {
            all: self.solve_by_cofactors(group.rows, (size, group.rows.len() / size.max(1))),
            second: Squares::default(),
        };
        self.shown(group, used)
    }

    #[inline(always)]
    fn shown<'b>(&'b self, group: &'b Whitened<'_>, used: bool) -> Group<'b> {
        Group {
            index: group.index,
            used,
            mixed: group.mixed,
            residuals: group.residuals,
            lower: group.lower,
            inspector: self,
        }
    }

    /// Finds the cofactors of a group's residuals, and their square by those cofactors.
    #[inline(always)]
    fn solve(&mut self, rows: &[f64], (size, width): (usize, usize), used: bool) -> Squares {
        self.leverage.resize(self.strips.len() * size, [0.0; LANES]);
        let cofactors = sized(&mut self.cofactors, size * size);
        cofactors.fill(0.0);
        // The fit follows a group that it uses, and adds its own uncertainty to one that it does not.
        let sign = if used { -1.0 } else { 1.0 };
        for (index, strip) in self.strips.iter().enumerate() {
            let leverage = &mut self.leverage[index * size..][..size];
            for i in 0..size {
                let terms = rows[i * width..][..width - 1]
                    .iter()
                    .zip(&strip[..width - 1]);
                leverage[i] = terms.fold([0.0; LANES], |sums, (derivative, root)| {
                    from_fn(|lane| sums[lane] + derivative * root[lane])
                });
                for j in 0..=i {
                    cofactors[i * size + j] += sign * strip_dot(&leverage[i], &leverage[j]);
                    cofactors[j * size + i] = cofactors[i * size + j];
                }
            }
        }
        self.solve_by_cofactors(rows, (size, width))
    }

    /// The rest, once `cofactors` holds what the parameters add to those of the observations.
    #[inline(always)]
    fn solve_by_cofactors(&mut self, rows: &[f64], (size, width): (usize, usize)) -> Squares {
        let cofactors = &mut self.cofactors[..size * size];
        let whitened = sized(&mut self.whitened, size);
        for i in 0..size {
            cofactors[i * size + i] += 1.0;
            whitened[i] = rows[i * width + width - 1];
        }
        if let Ok(whitened) = <&[f64; 3]>::try_from(&*whitened)
            && let Some(solved) = solve_near_identity(cofactors, whitened)
        {
            sized(&mut self.solved, size).copy_from_slice(&solved);
            return Squares {
                sum: dot(&solved, whitened),
                dof: size,
            };
        }
        let (solved, scratch) = (
            sized(&mut self.solved, size),
            sized(&mut self.scratch, size * size),
        );
        scratch.copy_from_slice(cofactors);
        self.root.factor(scratch, size, UNCHECKED);
        solved.copy_from_slice(whitened);
        Squares {
            sum: self.root.solve(solved, scratch),
            dof: self.root.rank(),
        }
    }

    fn fall_of_second_kind(&mut self, mixed: bool, used: bool) -> Squares {
        let Some(kind) = self.adjustment.second_kind.as_ref().filter(|_| mixed) else {
            return Squares::default();
        };
        let last = self.solved.len() - 1;
        let sum = if used {
            // Without the group the parameters move, and its residuals become `solved`.
            self.scratch.clear();
            for strip in self.leverage.chunks_exact(self.solved.len()) {
                let rows = self.solved.iter().zip(strip);
                self.scratch
                    .extend(rows.fold([0.0; LANES], |sums, (value, row)| {
                        from_fn(|lane| sums[lane] + value * row[lane])
                    }));
            }
            self.solved[last].powi(2) - kind.rise(&self.scratch)
        } else {
            self.solved[last] * self.whitened[last]
        };
        let is_checked = self
            .cofactors
            .last()
            .is_some_and(|&last| last > OWN_REDUNDANCY);
        Squares {
            sum,
            dof: usize::from(is_checked),
        }
    }
}

#[inline(always)]
fn strip_dot(a: &[f64; LANES], b: &[f64; LANES]) -> f64 {
    sum_of_eight(from_fn(|lane| a[lane] * b[lane]))
}

#[inline(always)]
fn sized(space: &mut Vec<f64>, length: usize) -> &mut [f64] {
    if space.len() != length {
        space.resize(length, 0.0);
    }
    &mut space[..length]
}

impl Group<'_> {
    /// Its place among the groups that the model pushed.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }

    /// Whether it took part in the adjustment.
    #[inline]
    pub fn used(&self) -> bool {
        self.used
    }

    /// The model's values minus the observed ones.
    #[inline]
    pub fn residuals(&self) -> &[f64] {
        self.residuals
    }

    /// The covariance of its residuals if the weights are true to scale, by rows.
    pub fn residual_cofactors(&self) -> Vec<f64> {
        let size = self.residuals.len();
        let root = |row: usize| &self.lower[row * size..][..size];
        let entry = |index: usize| {
            let rows = self
                .inspector
                .cofactors
                .chunks_exact(size)
                .zip(root(index / size));
            rows.map(|(row, by)| by * dot(row, root(index % size)))
                .sum()
        };
        (0..size * size).map(entry).collect()
    }

    /// The mean of its observations' redundancy numbers, from 0 to 1; 0 if it was left out.
    #[inline(always)]
    pub fn redundancy(&self) -> f64 {
        let size = self.residuals.len();
        let trace: f64 = (0..size)
            .map(|i| self.inspector.cofactors[i * size + i])
            .sum();
        if self.used {
            (trace / size.max(1) as f64).clamp(0.0, 1.0)
        } else {
            0.0
        }
    }

    /// The test for an error anywhere in the group, against the variance of all the others. It
    /// needs the weights in proportion only. `None` if too little redundancy is left.
    #[inline(always)]
    pub fn test(&self) -> Option<FTest> {
        self.rest(self.sum_drop()).f_test(self.sum_drop().all)
    }

    /// The probability of so large residuals by chance, by the tests of a
    /// [`BlunderSearch`](crate::BlunderSearch). It is that of [`test`](Self::test), unless there
    /// are given standard deviations or two kinds of observation.
    pub fn p_value(&self) -> Option<f64> {
        let strongest = self.rest(self.sum_drop()).strongest(self.sum_drop());
        strongest.map(|(_, p_value)| p_value)
    }

    /// Whether [`p_value`](Self::p_value) is simply that of [`test`](Self::test).
    #[inline]
    pub fn has_one_test(&self) -> bool {
        !self.inspector.totals.given && self.inspector.totals.second.is_none()
    }

    /// The residuals that it would have if it were left out, which estimate its error with the
    /// opposite sign. `None` if the others do not determine the parameters.
    #[inline(always)]
    pub fn leave_one_out(&self) -> Option<impl Iterator<Item = f64>> {
        let size = self.residuals.len();
        let value = move |i: usize| {
            if self.used {
                dot(
                    &self.lower[i * size..][..size],
                    &self.inspector.solved[..size],
                )
            } else {
                self.residuals[i]
            }
        };
        (self.sum_drop().all.dof == size).then(|| (0..size).map(value))
    }

    /// The statistics of each of its observations.
    pub fn observations(&self) -> Vec<Observation> {
        let mut unit = Vec::new();
        let observation = |i: usize| {
            let (redundancy, weight) = self.response(i, &mut unit);
            let standardised_residual =
                weight.map(|weight| dot(&unit, &self.inspector.whitened) / weight.sqrt());
            let test = standardised_residual.and_then(|w| {
                let all = Squares { sum: w * w, dof: 1 };
                self.rest(SumOfSquaresDrop {
                    all,
                    ..SumOfSquaresDrop::default()
                })
                .f_test(all)
            });
            Observation {
                residual: self.residuals[i],
                redundancy: if self.used { redundancy } else { 0.0 },
                standardised_residual,
                error_sigma: self.error_sigma(i, &mut unit),
                test,
            }
        };
        (0..self.residuals.len()).map(observation).collect()
    }

    /// The redundancy of one observation, and the weight of an error in it alone if anything checks
    /// it. `unit` becomes that error, whitened.
    fn response(&self, i: usize, unit: &mut Vec<f64>) -> (f64, Option<f64>) {
        unrolled(
            self.residuals.len(),
            #[inline(always)]
            |size| self.response_in(i, sized(unit, size)),
        )
    }

    #[inline(always)]
    fn response_in(&self, i: usize, unit: &mut [f64]) -> (f64, Option<f64>) {
        let size = unit.len();
        unit.fill(0.0);
        unit[i] = 1.0;
        divide_by_lower(self.lower, size, unit, 1);
        let (mut redundancy, mut weight) = (0.0, 0.0);
        for j in 0..size {
            let seen = dot(&self.inspector.cofactors[j * size..][..size], unit);
            redundancy += self.lower[i * size + j] * seen;
            weight += unit[j] * seen;
        }
        (
            redundancy,
            (weight > UNCHECKED * dot(unit, unit)).then_some(weight),
        )
    }

    #[inline(always)]
    pub(crate) fn error_sigma(&self, i: usize, unit: &mut Vec<f64>) -> Option<f64> {
        let size = self.residuals.len();
        let is_alone = (i + 1..size).all(|below| self.lower[below * size + i] == 0.0);
        if self.used && is_alone {
            // Nothing after it is correlated with it, so its whitened error has one entry.
            let cofactor = self.inspector.cofactors[i * size + i];
            return (cofactor > UNCHECKED).then(|| self.lower[i * size + i] / cofactor.sqrt());
        }
        let root = self.response(i, unit).1?.sqrt();
        Some(if self.used {
            1.0 / root
        } else {
            root / dot(unit, unit)
        })
    }

    #[inline]
    pub(crate) fn is_of_second_kind(&self, i: usize) -> bool {
        self.mixed && i + 1 == self.residuals.len()
    }

    #[inline]
    pub(crate) fn sum_drop(&self) -> SumOfSquaresDrop {
        self.inspector.sum_drop
    }

    /// The totals of the other groups.
    #[inline]
    pub(crate) fn rest(&self, sum_drop: SumOfSquaresDrop) -> Totals {
        let totals = self.inspector.totals;
        if self.used {
            totals.without(sum_drop)
        } else {
            totals
        }
    }
}
