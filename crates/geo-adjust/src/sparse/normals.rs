//! The sparse normal equations, their factor, and the part of their inverse that the factor has room for.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::solvers::LltError;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial as llt;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};

use super::equations::{SparseEquations, Stored};
use crate::AdjustError;
use crate::symmetric::dot;

/// A pivot below this share of its diagonal entry is rounding.
const LEAST_PIVOT: f64 = 1e-13;

/// The place of a fixed parameter, and of a row that a column lacks.
const NONE: usize = usize::MAX;

pub(super) struct Normals {
    /// The upper triangle's pattern, in the order of elimination.
    pattern: SymbolicSparseColMat<usize>,
    factor: Factor,
}

#[derive(Clone, Debug)]
struct Factor {
    /// Each parameter's place in the order of elimination.
    places: Vec<usize>,
    pattern: std::sync::Arc<llt::SymbolicSimplicialCholesky<usize>>,
    /// By columns, each with its diagonal entry first.
    values: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Inverse {
    factor: Factor,
    /// In the factor's pattern.
    values: Vec<f64>,
}

/// The pairs of a group's free parameters that lie in the upper triangle: their indices in the
/// group, and their row and column.
fn entries<'a>(
    group: Stored<'a>,
    places: &'a [usize],
) -> impl Iterator<Item = ([usize; 2], [usize; 2])> + 'a {
    let own = group
        .columns
        .iter()
        .map(|&column| places[column])
        .enumerate();
    let free = own.filter(|&(_, place)| place != NONE);
    free.clone().flat_map(move |(j, column)| {
        let above = free.clone().filter(move |&(_, row)| row <= column);
        above.map(move |(i, row)| ([i, j], [row, column]))
    })
}

fn pattern_of(
    equations: &SparseEquations,
    places: &[usize],
    size: usize,
) -> SymbolicSparseColMat<usize> {
    let mut columns = Vec::from_iter((0..size).map(|column| vec![column]));
    for (_, [row, column]) in equations.groups().flat_map(|group| entries(group, places)) {
        columns[column].push(row);
    }
    let (mut starts, mut rows) = (vec![0], Vec::new());
    for mut column in columns {
        column.sort_unstable();
        column.dedup();
        rows.extend(column);
        starts.push(rows.len());
    }
    SymbolicSparseColMat::new_checked(size, size, starts, None, rows)
}

impl Normals {
    /// The groups that are left out have their place in the pattern too, since they are inspected.
    pub(super) fn new(equations: &SparseEquations, is_free: &[bool]) -> Result<Self, AdjustError> {
        let mut size = 0;
        let mut places = Vec::from_iter(is_free.iter().map(|&is_free| {
            size += usize::from(is_free);
            if is_free { size - 1 } else { NONE }
        }));
        let given = pattern_of(equations, &places, size);
        let space = amd::order_scratch::<usize>(size, given.compute_nnz())
            .or(llt::prefactorize_symbolic_cholesky_scratch::<usize>(
                size,
                given.compute_nnz(),
            ))
            .or(llt::factorize_simplicial_symbolic_cholesky_scratch::<usize>(size));
        let mut space = MemBuffer::new(space);
        let stack = MemStack::new(&mut space);
        let (mut order, mut ranks) = (vec![0; size], vec![0; size]);
        amd::order(
            &mut order,
            &mut ranks,
            given.as_ref(),
            Default::default(),
            stack,
        )
        .map_err(|_| AdjustError::TooLarge)?;
        places
            .iter_mut()
            .filter(|place| **place != NONE)
            .for_each(|place| *place = ranks[*place]);

        let pattern = pattern_of(equations, &places, size);
        let (mut parents, mut counts) = (vec![0; size], vec![0; size]);
        let tree =
            llt::prefactorize_symbolic_cholesky(&mut parents, &mut counts, pattern.as_ref(), stack);
        let of_factor =
            llt::factorize_simplicial_symbolic_cholesky(pattern.as_ref(), tree, &counts, stack)
                .map_err(|_| AdjustError::TooLarge)?;
        let factor = Factor {
            places,
            values: vec![0.0; of_factor.len_val()],
            pattern: of_factor.into(),
        };
        Ok(Self { pattern, factor })
    }

    /// The change of every parameter that solves the linearised problem, and what the sum of
    /// squares gains by it.
    pub(super) fn step(
        &mut self,
        equations: &SparseEquations,
        excluded: &[bool],
        names: &[String],
    ) -> Result<(Vec<f64>, f64), AdjustError> {
        let (starts, rows) = (self.pattern.col_ptr(), self.pattern.row_idx());
        let Factor {
            places,
            pattern,
            values: lower,
        } = &mut self.factor;
        let (mut values, mut right) = (vec![0.0; rows.len()], vec![0.0; pattern.ncols()]);
        for group in equations.used(excluded) {
            let product = |i: usize, j: usize| group.rows().map(|row| row[i] * row[j]).sum::<f64>();
            for ([i, j], [row, column]) in entries(group, places) {
                let within = rows[starts[column]..starts[column + 1]].binary_search(&row);
                values[starts[column] + within.map_err(|_| AdjustError::PatternChanged)?] +=
                    product(i, j);
                right[row] -= if i == j {
                    product(i, group.columns.len())
                } else {
                    0.0
                };
            }
        }
        let space = llt::factorize_simplicial_numeric_llt_scratch::<usize, f64>(right.len());
        let factored = llt::factorize_simplicial_numeric_llt(
            lower,
            SparseColMatRef::new(self.pattern.as_ref(), &values),
            Default::default(),
            pattern,
            MemStack::new(&mut MemBuffer::new(space)),
        );
        // After a failure the factor holds up to the column before, and faer counts that from 1.
        let sound = factored.map_or_else(
            |LltError::NonPositivePivot { index }| index.saturating_sub(1),
            |_| right.len(),
        );
        let is_weak = |&place: &usize| {
            place >= sound
                || lower[pattern.col_ptr()[place]].powi(2)
                    < LEAST_PIVOT * values[starts[place + 1] - 1]
        };
        if let Some(weak) = (0..right.len()).find(is_weak) {
            let named = names
                .iter()
                .zip(&*places)
                .filter(|(_, place)| **place == weak);
            return Err(AdjustError::Undetermined {
                parameters: named.map(|(name, _)| name.clone()).collect(),
            });
        }
        let solved = self.factor.solve(right.clone());
        let step = self
            .factor
            .places
            .iter()
            .map(|&place| solved.get(place).copied().unwrap_or(0.0));
        Ok((step.collect(), dot(&solved, &right).abs()))
    }

    /// The recurrence of Takahashi, Fagan and Chen (1973), from the last column to the first.
    pub(super) fn into_inverse(self) -> Inverse {
        let factor = self.factor;
        let (starts, rows) = (factor.pattern.col_ptr(), factor.pattern.row_idx());
        let mut values = vec![0.0; factor.values.len()];
        // By rows: the column of the factor, and the sums for the inverse's. Other rows' sums are not read.
        let [mut shares, mut sums] = [(); 2].map(|()| vec![0.0; factor.pattern.ncols()]);
        for column in (0..shares.len()).rev() {
            let (pivot, below) = (
                factor.values[starts[column]],
                starts[column] + 1..starts[column + 1],
            );
            for at in below.clone() {
                (shares[rows[at]], sums[rows[at]]) = (factor.values[at] / pivot, 0.0);
            }
            for &later in &rows[below.clone()] {
                let (share, entries) = (shares[later], starts[later] + 1..starts[later + 1]);
                let mut sum = values[starts[later]] * share;
                for (&row, value) in rows[entries.clone()].iter().zip(&values[entries]) {
                    sums[row] += value * share;
                    sum += value * shares[row];
                }
                sums[later] += sum;
            }
            values[starts[column]] = pivot.powi(-2);
            for at in below {
                values[at] = -sums[rows[at]];
                values[starts[column]] += std::mem::take(&mut shares[rows[at]]) * sums[rows[at]];
            }
        }
        Inverse { factor, values }
    }
}

impl Factor {
    fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let (starts, rows) = (self.pattern.col_ptr(), self.pattern.row_idx());
        let below = |column: usize| {
            (starts[column] + 1..starts[column + 1]).map(|at| (rows[at], self.values[at]))
        };
        for column in 0..vector.len() {
            vector[column] /= self.values[starts[column]];
            let known = vector[column];
            below(column).for_each(|(row, value)| vector[row] -= value * known);
        }
        for column in (0..vector.len()).rev() {
            let known: f64 = below(column).map(|(row, value)| value * vector[row]).sum();
            vector[column] = (vector[column] - known) / self.values[starts[column]];
        }
        vector
    }
}

impl Inverse {
    /// The cofactors of some parameters, by rows.
    pub(super) fn block(&self, parameters: &[usize]) -> Vec<f64> {
        let (factor, size) = (&self.factor, parameters.len());
        let (starts, rows) = (factor.pattern.col_ptr(), factor.pattern.row_idx());
        let free = parameters
            .iter()
            .map(|&index| factor.places[index])
            .enumerate()
            .filter(|(_, place)| *place != NONE);
        let mut block = vec![0.0; size * size];
        for (j, column) in free.clone() {
            let mut solved = None;
            for (i, row) in free.clone().filter(|&(_, row)| row >= column) {
                block[i * size + j] =
                    match rows[starts[column]..starts[column + 1]].binary_search(&row) {
                        Ok(within) => self.values[starts[column] + within],
                        Err(_) => solved.get_or_insert_with(|| {
                            factor.solve(
                                (0..factor.pattern.ncols())
                                    .map(|place| f64::from(place == column))
                                    .collect(),
                            )
                        })[row],
                    };
                block[j * size + i] = block[i * size + j];
            }
        }
        block
    }
}
