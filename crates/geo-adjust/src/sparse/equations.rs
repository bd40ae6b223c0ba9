//! Where a sparse model hands in its observation equations.

use crate::error::check_length;
use crate::symmetric::divide_by_lower;
use crate::{AdjustError, Weight, differentiate};

/// Takes the equations of a [`SparseProblem`](crate::SparseProblem), as [`Equations`](crate::Equations)
/// does those of a dense one. Each group must name the same parameters in every call of the model.
#[derive(Clone, Debug)]
pub struct SparseEquations {
    parameter_count: usize,
    /// The numbers of each group's observations and of its parameters.
    shapes: Vec<(usize, usize)>,
    columns: Vec<usize>,
    /// For each group in turn, the parts of a [`Stored`].
    values: Vec<f64>,
    lower: Vec<f64>,
    error: Option<AdjustError>,
}

#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    pub(super) columns: &'a [usize],
    pub(super) residuals: &'a [f64],
    pub(super) lower: &'a [f64],
    /// For each observation, its derivatives and then its residual.
    pub(super) whitened: &'a [f64],
}

impl<'a> Stored<'a> {
    pub(super) fn rows(self) -> std::slice::ChunksExact<'a, f64> {
        self.whitened.chunks_exact(self.columns.len() + 1)
    }
}

/// Of the groups in use.
pub(super) struct Sums {
    pub(super) count: usize,
    pub(super) squares: f64,
    /// The length that the weighted residuals have from rounding alone, theirs or the parameters'.
    pub(super) noise: f64,
}

impl SparseEquations {
    pub(super) fn new(parameter_count: usize) -> Self {
        let [values, lower] = Default::default();
        Self {
            parameter_count,
            shapes: Vec::new(),
            columns: Vec::new(),
            values,
            lower,
            error: None,
        }
    }

    /// Adds a group that depends on the `parameters` of these indices. A residual is the model's
    /// value minus the observed one. `derivatives` has one row for each residual, with its derivative
    /// by each of those parameters.
    ///
    /// A malformed group makes the adjustment fail, with an error that names it.
    pub fn push(
        &mut self,
        residuals: &[f64],
        parameters: &[usize],
        derivatives: &[f64],
        weight: Weight<'_>,
    ) {
        if self.error.is_none() {
            self.error = self.add(residuals, parameters, derivatives, weight).err();
        }
    }

    /// The same with [numerical derivatives](differentiate). `values` are those of all parameters,
    /// and `residuals` gets those of the group's own.
    pub fn push_numerical<const N: usize>(
        &mut self,
        (values, parameters): (&[f64], &[usize]),
        step: f64,
        residuals: impl Fn(&[f64]) -> [f64; N],
        weight: Weight<'_>,
    ) {
        let own = Vec::from_iter(
            parameters
                .iter()
                .map(|&index| values.get(index).copied().unwrap_or(0.0)),
        );
        let (residuals, derivatives) = differentiate(&own, step, residuals);
        self.push(&residuals, parameters, &derivatives, weight);
    }

    fn add(
        &mut self,
        residuals: &[f64],
        columns: &[usize],
        derivatives: &[f64],
        weight: Weight<'_>,
    ) -> Result<(), AdjustError> {
        let (group, size, width) = (self.shapes.len(), residuals.len(), columns.len());
        check_length(
            "a group's matrix of derivatives",
            size * width,
            derivatives.len(),
        )?;
        if let Some(&index) = columns.iter().find(|&&index| index >= self.parameter_count) {
            return Err(AdjustError::NoSuchParameter(index));
        }
        weight.root(group, size, &mut self.lower)?;
        self.values.extend(residuals.iter().chain(&self.lower));
        let first = self.values.len();
        for (row, residual) in residuals.iter().enumerate() {
            self.values
                .extend(derivatives[row * width..][..width].iter().chain([residual]));
        }
        let rows = &mut self.values[first..];
        divide_by_lower(&self.lower, size, rows, width + 1);
        if !rows.iter().all(|value| value.is_finite()) {
            return Err(AdjustError::NotFinite { group });
        }
        self.shapes.push((size, width));
        self.columns.extend(columns);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Self, AdjustError> {
        self.error.take().map_or(Ok(self), Err)
    }

    pub(super) fn groups(&self) -> impl Iterator<Item = Stored<'_>> {
        fn take<'a, T>(rest: &mut &'a [T], count: usize) -> &'a [T] {
            rest.split_off(..count).unwrap_or_default()
        }
        let (mut columns, mut values) = (&self.columns[..], &self.values[..]);
        self.shapes.iter().map(move |&(size, width)| Stored {
            columns: take(&mut columns, width),
            residuals: take(&mut values, size),
            lower: take(&mut values, size * size),
            whitened: take(&mut values, size * (width + 1)),
        })
    }

    pub(super) fn used<'a>(&'a self, excluded: &'a [bool]) -> impl Iterator<Item = Stored<'a>> {
        let is_used = |(index, _): &(usize, Stored<'_>)| excluded.get(*index) != Some(&true);
        self.groups()
            .enumerate()
            .filter(is_used)
            .map(|found| found.1)
    }

    pub(super) fn sums(&self, excluded: &[bool], parameters: &[f64], resolution: f64) -> Sums {
        let (mut count, mut squares, mut noise) = (0, 0.0, 0.0);
        for group in self.used(excluded) {
            let diagonal = group.lower.iter().step_by(group.residuals.len() + 1);
            for (row, sigma) in group.rows().zip(diagonal) {
                let terms = group.columns.iter().zip(row);
                let size: f64 = terms
                    .map(|(&column, slope)| (slope * parameters[column]).abs())
                    .sum();
                count += 1;
                squares += row[group.columns.len()].powi(2);
                noise += (resolution / sigma).abs().max(f64::EPSILON * size).powi(2);
            }
        }
        Sums {
            count,
            squares,
            noise: noise.sqrt(),
        }
    }
}
