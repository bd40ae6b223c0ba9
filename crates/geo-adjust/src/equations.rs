//! Where a model hands in its observation equations.

use crate::AdjustError;
use crate::error::check_length;
use crate::run::{LANES, Lanes, Run, SIZE, WhitenedRun, of_lane};
use crate::sums::long_dot;
use crate::symmetric::{cholesky, divide_by_lower, is_symmetric, unrolled_rows};

/// The accuracy of a group of observations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight<'a> {
    /// Weight 1. Sigma0 then has the unit of the residuals.
    Unit,
    /// One weight for all: the inverse of their variance, up to a factor common to the problem.
    Relative(f64),
    /// One standard deviation for all.
    Sigma(f64),
    /// A standard deviation for each.
    Sigmas(&'a [f64]),
    /// Their covariance matrix, by rows.
    Covariance(&'a [f64]),
}

impl Weight<'_> {
    /// Writes the lower Cholesky factor of the covariance.
    #[inline(always)]
    pub(crate) fn root(
        self,
        group: usize,
        size: usize,
        lower: &mut Vec<f64>,
    ) -> Result<(), AdjustError> {
        let positive = |value: f64| {
            if value > 0.0 && value.is_finite() {
                Ok(value)
            } else {
                Err(AdjustError::Weight { group, value })
            }
        };
        lower.resize(size * size, 0.0);
        let lower = &mut lower[..size * size];
        lower.fill(0.0);
        let common = match self {
            Self::Unit => 1.0,
            Self::Relative(weight) => 1.0 / positive(weight)?.sqrt(),
            Self::Sigma(sigma) => positive(sigma)?,
            Self::Sigmas(sigmas) => {
                check_length("a group's list of standard deviations", size, sigmas.len())?;
                return sigmas.iter().enumerate().try_for_each(|(i, &sigma)| {
                    positive(sigma).map(|sigma| lower[i * size + i] = sigma)
                });
            }
            Self::Covariance(matrix) => {
                check_length("a group's covariance", size * size, matrix.len())?;
                lower.copy_from_slice(matrix);
                let valid = is_symmetric(matrix, size) && cholesky(lower, size);
                return valid
                    .then_some(())
                    .ok_or(AdjustError::NotPositiveDefinite { group });
            }
        };
        lower
            .iter_mut()
            .step_by(size + 1)
            .for_each(|value| *value = common);
        Ok(())
    }
}

/// A group, made uncorrelated and of unit variance.
pub(crate) struct Whitened<'a> {
    pub(crate) index: usize,
    pub(crate) residuals: &'a [f64],
    /// The lower Cholesky factor of the group's covariance.
    pub(crate) lower: &'a [f64],
    /// For each observation, its derivatives and then its residual.
    pub(crate) rows: &'a mut [f64],
    /// Whether its last observation is of the second kind.
    pub(crate) mixed: bool,
}

/// What a model has pushed, once it is whitened.
pub(crate) enum Pushed<'a> {
    One(Whitened<'a>),
    Run(WhitenedRun<'a>),
}

/// Takes a model's equations, one group at a time, and keeps none of them.
///
/// A group is a set of observations that may be correlated with each other and with no other,
/// such as the coordinates of a point. Groups are numbered from 0 in the order in which they are
/// pushed, which must be the same in every call of the model. Groups that are correlated with each
/// other need a [`FullCovariance`](crate::FullCovariance).
pub struct Equations<'a> {
    parameter_count: usize,
    count: usize,
    lower: Vec<f64>,
    rows: Vec<f64>,
    /// Room for a run, if the consumer takes them whole.
    columns: Option<Vec<[Lanes; SIZE]>>,
    error: Option<AdjustError>,
    consumer: &'a mut dyn FnMut(Pushed<'_>),
}

impl<'a> Equations<'a> {
    pub(crate) fn new(
        parameter_count: usize,
        first_group: usize,
        in_runs: bool,
        consumer: &'a mut dyn FnMut(Pushed<'_>),
    ) -> Self {
        Self {
            parameter_count,
            count: first_group,
            lower: Vec::new(),
            rows: Vec::new(),
            columns: in_runs.then(Vec::new),
            error: None,
            consumer,
        }
    }

    /// Adds a group. A residual is the model's value minus the observed one. `derivatives` has one
    /// row for each residual, with its derivative by each parameter.
    ///
    /// A malformed group makes the adjustment fail, with an error that names it.
    pub fn push(&mut self, residuals: &[f64], derivatives: &[f64], weight: Weight<'_>) {
        self.add(residuals, derivatives, weight, false);
    }

    /// Adds a group whose last observation is of a second kind, which may scatter more than its
    /// weight says, as a height does beside a position. It must not be correlated with the others.
    /// The estimate is that of [`push`](Self::push), but each kind is tested by its own scatter.
    pub fn push_mixed(&mut self, residuals: &[f64], derivatives: &[f64], weight: Weight<'_>) {
        self.add(residuals, derivatives, weight, !residuals.is_empty());
    }

    /// Adds eight groups of three, as [`push`](Self::push) would one by one, in a fraction of the time.
    pub fn push_run(&mut self, run: &Run) {
        let is_wanted = self.error.is_none() && run.derivatives.len() == self.parameter_count;
        if let Some(columns) = self.columns.as_mut().filter(|_| is_wanted) {
            columns.resize(self.parameter_count + 1, Default::default());
            if run.whiten(columns) {
                (self.consumer)(Pushed::Run(WhitenedRun {
                    first: self.count,
                    given: run,
                    columns,
                }));
                self.count += LANES;
                return;
            }
        }
        // One by one, a group that is at fault is also named.
        for lane in 0..LANES {
            let row = |i: usize| run.derivatives.iter().map(move |column| column[i][lane]);
            let derivatives = Vec::from_iter((0..SIZE).flat_map(row));
            self.push(
                &of_lane(&run.residuals, lane),
                &derivatives,
                Weight::Sigma(run.sigmas[lane]),
            );
        }
    }

    fn add(&mut self, residuals: &[f64], derivatives: &[f64], weight: Weight<'_>, mixed: bool) {
        if self.error.is_none() {
            let whitened = unrolled_rows(
                residuals.len(),
                self.parameter_count + 1,
                #[inline(always)]
                |size, width| {
                    self.whiten(&residuals[..size], (derivatives, width - 1), weight, mixed)
                },
            );
            if let Err(error) = whitened {
                self.fail(error);
            }
        }
        self.count += 1;
    }

    /// Tells that the model cannot be evaluated for the next group. At trial parameters the
    /// iteration steps back; at the start it fails.
    pub fn push_undefined(&mut self) {
        self.fail(AdjustError::NotFinite { group: self.count });
    }

    pub(crate) fn fail(&mut self, error: AdjustError) {
        self.error.get_or_insert(error);
    }

    pub(crate) fn finish(self) -> Result<(), AdjustError> {
        self.error.map_or(Ok(()), Err)
    }

    #[inline(always)]
    fn whiten(
        &mut self,
        residuals: &[f64],
        (derivatives, columns): (&[f64], usize),
        weight: Weight<'_>,
        mixed: bool,
    ) -> Result<(), AdjustError> {
        let index = self.count;
        check_length(
            "a group's matrix of derivatives",
            residuals.len() * columns,
            derivatives.len(),
        )?;
        weight.root(index, residuals.len(), &mut self.lower)?;
        let (size, width) = (residuals.len(), columns + 1);
        self.rows.resize(size * width, 0.0);
        let (rows, lower) = (&mut self.rows[..size * width], &self.lower[..size * size]);
        // Without correlations, a row is scaled as it is copied.
        let is_correlated = matches!(weight, Weight::Covariance(_));
        for (i, &residual) in residuals.iter().enumerate() {
            let scale = if is_correlated {
                1.0
            } else {
                1.0 / lower[i * size + i]
            };
            let row = &mut rows[i * width..][..width];
            for (value, derivative) in row.iter_mut().zip(&derivatives[i * columns..][..columns]) {
                *value = derivative * scale;
            }
            row[columns] = residual * scale;
        }
        if is_correlated {
            divide_by_lower(lower, size, rows, width);
        }
        if !long_dot(rows, rows).is_finite() {
            return Err(AdjustError::NotFinite { group: index });
        }
        (self.consumer)(Pushed::One(Whitened {
            index,
            residuals,
            lower,
            rows,
            mixed,
        }));
        Ok(())
    }
}

/// The residuals that a function gives at some values, and their derivatives for
/// [`Equations::push`], by central differences. `step` should be about 10⁻⁵ of the distance over which
/// the derivatives change.
///
/// ```
/// let (distance, slopes) = geo_adjust::differentiate(&[3.0, 4.0], 1e-4, |p| [p[0].hypot(p[1])]);
/// assert!(distance == [5.0] && (slopes[0] - 0.6).abs() < 1e-9);
/// ```
pub fn differentiate<const N: usize>(
    values: &[f64],
    step: f64,
    residuals: impl Fn(&[f64]) -> [f64; N],
) -> ([f64; N], Vec<f64>) {
    let (mut moved, mut derivatives) = (values.to_vec(), vec![0.0; N * values.len()]);
    for (column, &value) in values.iter().enumerate() {
        let ends = [value + step, value - step];
        let [ahead, behind] = ends.map(|end| {
            moved[column] = end;
            residuals(&moved)
        });
        moved[column] = value;
        for row in 0..N {
            // Rounding has changed the step, and the ends tell by how much.
            derivatives[row * values.len() + column] =
                (ahead[row] - behind[row]) / (ends[0] - ends[1]);
        }
    }
    (residuals(values), derivatives)
}
