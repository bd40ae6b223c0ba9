//! The largest set of groups that agree with each other, where nearly half may not.
//!
//! Seeded starts are concentrated to the best-fitting majority (Rousseeuw and Van Driessen 2006), and
//! each majority grows by the group that costs least (after Atkinson and Riani 2000). That gives the
//! best set of each size. The result is the largest of which no smaller one is significantly better.

use std::collections::BTreeMap;

use crate::correlated::Purpose;
use crate::distribution::log_f_tail;
use crate::evidence::{Squares, Totals};
use crate::solver::feasible::Feasible;
use crate::symmetric::{cholesky, divide_by_lower, dot};
use crate::{AdjustError, Adjustment, Probability, Problem};

/// With half of the groups wrong, so many starts of three all hold a wrong one once in 10¹⁷ times.
const STARTS: usize = 300;
const MOST_CONCENTRATIONS: usize = 10;
/// So many majorities are grown, and fewer where that would take more than so many steps of a group.
const MOST_GROWN: usize = 40;
const MOST_STEPS: usize = 4_000_000;

/// The problem near its solution: each group's whitened rows, over the free parameters and the residual.
struct Linear {
    groups: Vec<Vec<f64>>,
    width: usize,
}

/// The sums of products of some groups' rows.
#[derive(Clone)]
struct Normals {
    sums: Vec<f64>,
    count: usize,
}

/// The Cholesky factor of the normal equations, and their solution with a last entry of 1.
struct Solved {
    lower: Vec<f64>,
    parameters: Vec<f64>,
}

impl Problem<'_> {
    /// Marks the groups outside the largest set that agrees within itself and holds more than half of
    /// those in use. If all agree, some are marked with a probability of at most `alpha`.
    ///
    /// `near` is an adjustment of this problem at whose parameters it may be taken as linear. The time
    /// grows as the square of the number of groups.
    ///
    /// # Errors
    /// If the adjustment is not of this problem.
    pub fn outside_consensus(
        &self,
        near: &Adjustment,
        alpha: Probability,
    ) -> Result<Vec<bool>, AdjustError> {
        let directions = Feasible::at(self, near.parameters())?.directions();
        let mut linear = Linear {
            groups: Vec::new(),
            width: directions.ncols() + 1,
        };
        let (mut indices, mut outside) = (Vec::new(), Vec::new());
        self.groups_at(near.parameters(), Purpose::Inspect)?
            .in_one_part(|part| {
                part.for_each_group(|group, cost| {
                    outside.push(true);
                    let free = group
                        .rows
                        .chunks_exact(directions.nrows() + 1)
                        .flat_map(|row| {
                            let along = directions
                                .col_iter()
                                .map(move |way| way.iter().zip(row).map(|(a, b)| a * b).sum());
                            along.chain(row.last().copied())
                        });
                    if cost.is_some() {
                        indices.push(group.index);
                        linear.groups.push(free.collect());
                    }
                })
            })?;
        let members = linear.consensus(near.totals(), alpha);
        members
            .into_iter()
            .for_each(|member| outside[indices[member]] = false);
        Ok(outside)
    }
}

impl Linear {
    fn consensus(&self, like: Totals, alpha: Probability) -> Vec<usize> {
        let (count, majorities) = (self.groups.len(), self.majorities());
        let mut best: BTreeMap<usize, (Squares, usize)> = BTreeMap::new();
        let mut orders = Vec::new();
        for mut order in majorities
            .into_iter()
            .take((MOST_STEPS / count.pow(2).max(1)).clamp(1, MOST_GROWN))
        {
            for (size, squares) in self.grow(&mut order) {
                if best
                    .get(&size)
                    .is_none_or(|known| squares.variance() < known.0.variance())
                {
                    best.insert(size, (squares, orders.len()));
                }
            }
            orders.push(order);
        }
        let largest = |given: bool| {
            let stands = |&(&size, &(own, _)): &(&usize, &(Squares, usize))| {
                let mut log_choices = 0.0;
                best.range(..size).rev().all(|(&smaller, &(rest, _))| {
                    let (taken, lost) = ((size - smaller) as f64, own.less(rest));
                    log_choices += ((smaller + 1) as f64 / taken).ln();
                    let (variance, dof) = match given {
                        true => (1.0, None),
                        false => (
                            rest.variance().max(like.least_variance).max(1e-200),
                            Some(rest.dof),
                        ),
                    };
                    // The sizes share the rate of false alarms as 1/2, 1/6, 1/12 and so on.
                    let level = (alpha.value() / (taken * (taken + 1.0))).ln() - log_choices;
                    lost.dof == 0 || log_f_tail(lost.variance() / variance, lost.dof, dof) > level
                })
            };
            best.iter().rev().find(stands)
        };
        // Standard deviations that no majority meets say nothing of single groups.
        let is_trusted = |&(_, &(all, _)): &(&usize, &(Squares, usize))| {
            Totals { all, ..like }.agrees_with_given()
        };
        let found = like
            .given
            .then(|| largest(true).filter(is_trusted))
            .flatten();
        match found.or_else(|| largest(false)) {
            Some((&size, &(_, order))) => orders[order][..size].to_vec(),
            None => (0..count).collect(),
        }
    }

    /// Sets of just over half of the groups, the best-fitting first.
    fn majorities(&self) -> Vec<Vec<usize>> {
        let (mut rng, count) = (fastrand::Rng::with_seed(0x6765_6f64), self.groups.len());
        let (mut order, mut found) = (Vec::from_iter(0..count), BTreeMap::new());
        for _ in 0..STARTS {
            rng.shuffle(&mut order);
            let mut last = self.first_enough(&order, 1);
            for _ in 0..MOST_CONCENTRATIONS {
                let Some((members, solved)) = &last else {
                    break;
                };
                let misses = Vec::from_iter((0..count).map(|group| self.miss(group, solved)));
                order.sort_by(|&a, &b| misses[a].total_cmp(&misses[b]));
                let next = self.first_enough(&order, count / 2 + 1);
                if next.as_ref().is_some_and(|next| next.0 == *members) {
                    break;
                }
                last = next;
            }
            if let Some((members, solved)) = last {
                let squares = self.squares(&members, &solved);
                found.insert(members, squares.variance());
            }
        }
        let mut found = Vec::from_iter(found);
        found.sort_by(|a, b| a.1.total_cmp(&b.1));
        found.into_iter().map(|(members, _)| members).collect()
    }

    /// The first groups of an order that determine the parameters, and at least so many.
    fn first_enough(&self, order: &[usize], least: usize) -> Option<(Vec<usize>, Solved)> {
        let mut normals = self.normals(&[]);
        order.iter().zip(1..).find_map(|(&group, size)| {
            self.add(&mut normals, group);
            let solved = (size >= least).then(|| self.solve(&normals))??;
            let mut members = order[..size].to_vec();
            members.sort_unstable();
            Some((members, solved))
        })
    }

    /// Adds all the other groups to `members`, and gives the sum of squares at each size.
    fn grow(&self, members: &mut Vec<usize>) -> Vec<(usize, Squares)> {
        let mut others = Vec::from_iter(
            (0..self.groups.len()).filter(|group| members.binary_search(group).is_err()),
        );
        let (mut normals, mut sizes) = (self.normals(members), Vec::new());
        while let Some(solved) = self.solve(&normals) {
            sizes.push((members.len(), self.squares(members, &solved)));
            let costs = others
                .iter()
                .map(|&group| self.cost(group, &solved))
                .enumerate();
            let Some((cheapest, _)) = costs.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                break;
            };
            self.add(&mut normals, others[cheapest]);
            members.push(others.swap_remove(cheapest));
        }
        sizes
    }

    fn rows(&self, group: usize) -> std::slice::ChunksExact<'_, f64> {
        self.groups[group].chunks_exact(self.width)
    }

    fn normals(&self, members: &[usize]) -> Normals {
        let mut normals = Normals {
            sums: vec![0.0; self.width * self.width],
            count: 0,
        };
        members
            .iter()
            .for_each(|&group| self.add(&mut normals, group));
        normals
    }

    fn add(&self, normals: &mut Normals, group: usize) {
        for row in self.rows(group) {
            for (sums, by) in normals.sums.chunks_exact_mut(self.width).zip(row) {
                sums.iter_mut()
                    .zip(row)
                    .for_each(|(sum, value)| *sum += by * value);
            }
            normals.count += 1;
        }
    }

    fn solve(&self, normals: &Normals) -> Option<Solved> {
        let size = self.width - 1;
        let rows = normals.sums.chunks_exact(self.width).take(size);
        let mut lower = Vec::from_iter(rows.clone().flat_map(|row| &row[..size]).copied());
        if normals.count < size || !cholesky(&mut lower, size) {
            return None;
        }
        let mut parameters = Vec::from_iter(rows.map(|row| -row[size]));
        divide_by_lower(&lower, size, &mut parameters, 1);
        for i in (0..size).rev() {
            let known: f64 = (i + 1..size)
                .map(|j| lower[j * size + i] * parameters[j])
                .sum();
            parameters[i] = (parameters[i] - known) / lower[i * size + i];
        }
        parameters.push(1.0);
        Some(Solved { lower, parameters })
    }

    fn miss(&self, group: usize, solved: &Solved) -> f64 {
        self.rows(group)
            .map(|row| dot(row, &solved.parameters).powi(2))
            .sum()
    }

    fn squares(&self, members: &[usize], solved: &Solved) -> Squares {
        let count: usize = members.iter().map(|&group| self.rows(group).len()).sum();
        Squares {
            sum: members.iter().map(|&group| self.miss(group, solved)).sum(),
            dof: count.saturating_sub(self.width - 1),
        }
    }

    /// What the sum of squares gains if a group is taken in.
    fn cost(&self, group: usize, solved: &Solved) -> f64 {
        let (free, size) = (self.width - 1, self.rows(group).len());
        let mut leverage = Vec::from_iter(self.rows(group).flat_map(|row| &row[..free]).copied());
        for row in 0..size {
            divide_by_lower(&solved.lower, free, &mut leverage[row * free..][..free], 1);
        }
        let row = |row: usize| &leverage[row * free..][..free];
        let entry = |index: usize| {
            f64::from(index / size == index % size) + dot(row(index / size), row(index % size))
        };
        let mut cofactors = Vec::from_iter((0..size * size).map(entry));
        let mut misses = Vec::from_iter(self.rows(group).map(|row| dot(row, &solved.parameters)));
        if !cholesky(&mut cofactors, size) {
            return f64::INFINITY;
        }
        divide_by_lower(&cofactors, size, &mut misses, 1);
        dot(&misses, &misses)
    }
}
