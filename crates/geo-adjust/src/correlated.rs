//! Groups that are correlated with each other.
//!
//! The estimate takes all observations through the inverse of one Cholesky factor. A group is tested
//! by what the other groups cannot predict of it, which is independent of them. Leaving a group out
//! is the same as giving its observations unknowns of their own, so the factor is made only once.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{Mat, MatMut, MatRef, Par};

use crate::AdjustError;
use crate::equations::Whitened;
use crate::error::check_length;
use crate::symmetric::{cholesky, divide_by_lower};

/// The columns of an inverse that are found at one time.
const PANEL: usize = 384;

/// The covariance of all the observations of a [`Problem`](crate::Problem::with_full_covariance).
///
/// For n observations it takes 4 n² bytes, and time that grows as n³.
///
/// ```
/// use geo_adjust::{FullCovariance, Options, Problem};
///
/// // Three lengths share an error of 3 mm, and each has 1 mm of its own.
/// let covariance = FullCovariance::new([1; 3], |i, j, block| block[0] = 9.0 + f64::from(i == j))?;
/// let mean = Problem::linear(["length"], &[1.0; 3], &[11.0, 12.0, 13.0]).with_full_covariance(&covariance);
/// let adjustment = mean.solve(&[0.0], &Options::default())?;
/// assert!((adjustment.cofactors().sigmas()[0].powi(2) - 28.0 / 3.0).abs() < 1e-12);
/// # Ok::<(), geo_adjust::AdjustError>(())
/// ```
#[derive(Debug)]
pub struct FullCovariance {
    groups: Vec<Range<usize>>,
    factor: Factor,
    /// The diagonal blocks of the inverse.
    weights: Vec<Mat<f64>>,
    /// An adjustment asks for the same one several times.
    last: Mutex<Option<Arc<LeftOut>>>,
}

/// A lower Cholesky factor by columns. Its other half is never touched, and so takes no memory.
#[derive(Debug)]
struct Factor {
    size: usize,
    values: Vec<f64>,
}

/// What leaving out some groups takes from the weights.
#[derive(Debug)]
struct LeftOut {
    groups: Vec<usize>,
    /// Q and the inverse of R, of the whitened columns of their observations.
    basis: Mat<f64>,
    inverse: Mat<f64>,
    /// The weight matrix loses this times its transpose.
    loss: Mat<f64>,
}

/// What the whitened rows are for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// Only the sums of their products over the groups in use have a meaning.
    Estimate,
    Inspect,
}

impl Factor {
    /// `fill` writes the lower half of the matrix. The error is the row at which it is found singular.
    fn new(size: usize, fill: impl FnOnce(MatMut<'_, f64>)) -> Result<Self, usize> {
        let mut values = vec![0.0; size * size];
        fill(MatMut::from_column_major_slice_mut(&mut values, size, size));
        let space = cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default());
        cholesky_in_place(
            MatMut::from_column_major_slice_mut(&mut values, size, size),
            Default::default(),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(space)),
            Default::default(),
        )
        .map_err(|faer::linalg::solvers::LltError::NonPositivePivot { index }| index)?;
        Ok(Self { size, values })
    }

    /// The factor from one row and column on.
    fn from(&self, first: usize) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.values, self.size, self.size).get(first.., first..)
    }

    /// Some columns of its inverse, from the row of the first on. Above that they are zero.
    fn inverse_columns(&self, columns: Range<usize>) -> Mat<f64> {
        let mut panel = Mat::identity(self.size - columns.start, columns.len());
        self.from(columns.start)
            .solve_lower_triangular_in_place(&mut panel);
        panel
    }
}

/// Replaces a normal matrix by its inverse, the covariance. Both are lower triangles by rows, of
/// `size` rows.
///
/// # Errors
/// If the matrix has another size, or is not positive definite.
pub fn invert_normals(triangle: &mut [f64], size: usize) -> Result<(), AdjustError> {
    check_length("the triangle", size * (size + 1) / 2, triangle.len())?;
    let at = |row: usize, column: usize| row * (row + 1) / 2 + column;
    let fill = |mut matrix: MatMut<'_, f64>| {
        for row in 0..size {
            (0..=row).for_each(|column| matrix[(row, column)] = triangle[at(row, column)]);
        }
    };
    let factor = Factor::new(size, fill).map_err(|_| AdjustError::NotACovariance)?;
    for first in (0..size).step_by(PANEL) {
        let columns = first..size.min(first + PANEL);
        let mut panel = factor.inverse_columns(columns.clone());
        factor
            .from(first)
            .transpose()
            .solve_upper_triangular_in_place(&mut panel);
        for row in first..size {
            for column in first..columns.end.min(row + 1) {
                triangle[at(row, column)] = panel[(row - first, column - first)];
            }
        }
    }
    Ok(())
}

impl FullCovariance {
    /// The covariance of groups of these sizes. `block` writes that of the first group's observations
    /// with the second's, by rows. It is asked only where the first is not before the second.
    ///
    /// # Errors
    /// If the matrix is not positive definite.
    pub fn new(
        sizes: impl IntoIterator<Item = usize>,
        mut block: impl FnMut(usize, usize, &mut [f64]),
    ) -> Result<Self, AdjustError> {
        let mut size = 0;
        let groups = Vec::from_iter(sizes.into_iter().map(|own| {
            size += own;
            size - own..size
        }));
        let fill = |mut matrix: MatMut<'_, f64>| {
            let mut values = Vec::new();
            for (second, columns) in groups.iter().enumerate() {
                for (first, rows) in groups.iter().enumerate().skip(second) {
                    values.resize(rows.len() * columns.len(), 0.0);
                    block(first, second, &mut values);
                    let places = rows
                        .clone()
                        .flat_map(|i| columns.clone().map(move |j| (i, j)));
                    places
                        .zip(&values)
                        .for_each(|(at, value)| matrix[at] = *value);
                }
            }
        };
        let factor = Factor::new(size, fill).map_err(|row| AdjustError::NotPositiveDefinite {
            group: groups.partition_point(|group| group.end <= row),
        })?;
        let mut weights = Vec::new();
        for some in groups.chunks((PANEL * groups.len() / size.max(1)).max(1)) {
            let first = some[0].start;
            let panel = factor.inverse_columns(first..some[some.len() - 1].end);
            weights.extend(some.iter().map(|group| {
                let own = panel.subcols(group.start - first, group.len());
                own.transpose() * own
            }));
        }
        let last = Mutex::default();
        Ok(Self {
            groups,
            factor,
            weights,
            last,
        })
    }

    fn without(&self, groups: Vec<usize>) -> Arc<LeftOut> {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = last.as_ref().filter(|known| known.groups == groups) {
            return known.clone();
        }
        let rows = Vec::from_iter(groups.iter().flat_map(|&group| self.groups[group].clone()));
        let mut columns =
            Mat::from_fn(self.factor.size, rows.len(), |i, j| f64::from(i == rows[j]));
        self.factor
            .from(0)
            .solve_lower_triangular_in_place(&mut columns);
        let (decomposed, mut inverse) = (columns.qr(), Mat::identity(rows.len(), rows.len()));
        decomposed
            .thin_R()
            .solve_upper_triangular_in_place(&mut inverse);
        let basis = decomposed.compute_thin_Q();
        let mut loss = basis.clone();
        self.factor
            .from(0)
            .transpose()
            .solve_upper_triangular_in_place(&mut loss);
        last.insert(Arc::new(LeftOut {
            groups,
            basis,
            inverse,
            loss,
        }))
        .clone()
    }

    /// Shows `visit` each group, and whether it is in use. `raw` has a row for each observation,
    /// with its derivatives and then its residual.
    pub(crate) fn for_each_group(
        &self,
        raw: MatRef<'_, f64>,
        (excluded, purpose): (&[bool], Purpose),
        mut visit: impl FnMut(&Whitened<'_>, bool),
    ) -> Result<(), AdjustError> {
        check_length(
            "the list of all observations",
            self.factor.size,
            raw.nrows(),
        )?;
        let is_out = |group: &usize| excluded.get(*group) == Some(&true);
        let out = self.without((0..self.groups.len()).filter(is_out).collect());
        let mut rows = raw.to_owned();
        self.factor
            .from(0)
            .solve_lower_triangular_in_place(&mut rows);
        let taken = out.basis.transpose() * &rows;
        rows -= &out.basis * &taken;
        match purpose {
            // The triangle has the same sums, and fits into the rows of the groups in use.
            Purpose::Estimate => rows = rows.qr().thin_R().to_owned(),
            Purpose::Inspect => self
                .factor
                .from(0)
                .transpose()
                .solve_upper_triangular_in_place(&mut rows),
        }
        let (unpredicted, width) = (&out.inverse * &taken, raw.ncols());
        let mut passed = [0; 2];
        for (index, group) in self.groups.iter().enumerate() {
            let (size, used) = (group.len(), !is_out(&index));
            let first = passed[usize::from(used)];
            passed[usize::from(used)] += size;
            let (covariance, own) = if used {
                let loss = out.loss.subrows(group.start, size);
                let covariance = inverse(&self.weights[index] - loss * loss.transpose(), index)?;
                let own = match purpose {
                    Purpose::Estimate => None,
                    Purpose::Inspect => Some(&covariance * rows.subrows(group.start, size)),
                };
                (covariance, own)
            } else {
                let root = out.inverse.subrows(first, size);
                (
                    root * root.transpose(),
                    Some(unpredicted.subrows(first, size).to_owned()),
                )
            };
            let lower = root_of(covariance.as_ref(), index)?;
            let mut whitened = vec![0.0; size * width];
            match own {
                Some(own) => {
                    whitened = by_rows(own.as_ref());
                    divide_by_lower(&lower, size, &mut whitened, width);
                }
                None => {
                    let left = (first..first + size).take_while(|&row| row < rows.nrows());
                    let values = left.flat_map(|row| rows.row(row).iter());
                    whitened
                        .iter_mut()
                        .zip(values)
                        .for_each(|(own, value)| *own = *value);
                }
            }
            let whitened = Whitened {
                index,
                residuals: &by_rows(raw.get(group.clone(), width - 1..)),
                lower: &lower,
                rows: &mut whitened,
                mixed: false,
            };
            visit(&whitened, used);
        }
        Ok(())
    }
}

fn by_rows(matrix: MatRef<'_, f64>) -> Vec<f64> {
    matrix
        .row_iter()
        .flat_map(|row| row.iter().copied())
        .collect()
}

fn root_of(matrix: MatRef<'_, f64>, group: usize) -> Result<Vec<f64>, AdjustError> {
    let mut lower = by_rows(matrix);
    let is_valid = cholesky(&mut lower, matrix.nrows());
    is_valid
        .then_some(lower)
        .ok_or(AdjustError::NotPositiveDefinite { group })
}

fn inverse(matrix: Mat<f64>, group: usize) -> Result<Mat<f64>, AdjustError> {
    let (size, lower) = (matrix.nrows(), root_of(matrix.as_ref(), group)?);
    let mut root = by_rows(Mat::identity(size, size).as_ref());
    divide_by_lower(&lower, size, &mut root, size);
    let root = MatRef::from_row_major_slice(&root, size, size);
    Ok(root.transpose() * root)
}
