//! Covariance matrices, and what is read from them.

use crate::AdjustError;
use crate::error::check_length;
use crate::symmetric::{PivotedRoot, dot, is_symmetric};

/// Among correlations, a pivot below the first is rounding. A remainder above the second is more
/// than rounding can leave, so the matrix is no covariance.
const LEAST_PIVOT: f64 = 1e-15;
const LARGEST_REMAINDER: f64 = 1e-7;

/// The covariance matrix of some quantities.
///
/// It is held as a root S, with covariance S Sᵀ, so that propagating it loses half as many digits
/// and can never give a negative variance.
///
/// ```
/// let heights = geo_adjust::Covariance::from_rows(&[[9.0, 0.0], [0.0, 16.0]])?;
/// let difference = heights.propagate(&[[1.0, -1.0]])?;
/// assert!((difference.sigmas()[0] - 5.0).abs() < 1e-12);
/// # Ok::<(), geo_adjust::AdjustError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Vec<Vec<f64>>", into = "Vec<Vec<f64>>")
)]
pub struct Covariance {
    root: Vec<Vec<f64>>,
}

/// An error ellipse of two quantities.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ellipse {
    /// The longer semi-axis.
    pub semi_major: f64,
    /// The shorter semi-axis.
    pub semi_minor: f64,
    /// The unit vector along the longer axis, in the order of the two quantities.
    pub direction: [f64; 2],
}

impl Covariance {
    pub(crate) fn from_root(root: Vec<Vec<f64>>) -> Self {
        Self { root }
    }

    pub(crate) fn root(&self) -> &[Vec<f64>] {
        &self.root
    }

    /// A covariance from its rows. A variance may be zero.
    ///
    /// # Errors
    /// If the matrix is not square, symmetric and positive semi-definite.
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self, AdjustError> {
        let size = rows.len();
        rows.iter().try_for_each(|row| {
            check_length("a row of the covariance", size, row.as_ref().len())
        })?;
        let at = |i: usize, j: usize| rows[i].as_ref()[j];
        // As correlations, so that one tolerance serves all units.
        let sigmas: Vec<_> = (0..size)
            .map(|i| {
                if at(i, i) == 0.0 {
                    1.0
                } else {
                    at(i, i).sqrt()
                }
            })
            .collect();
        let mut rest: Vec<_> = (0..size * size)
            .map(|k| at(k / size, k % size) / (sigmas[k / size] * sigmas[k % size]))
            .collect();
        let symmetric = is_symmetric(&rest, size);
        let mut root = PivotedRoot::default();
        root.factor(&mut rest, size, LEAST_PIVOT);
        if !(symmetric && rest.iter().all(|value| value.abs() < LARGEST_REMAINDER)) {
            return Err(AdjustError::NotACovariance);
        }
        Ok(Self::from_root(
            (0..size)
                .map(|i| root.columns().map(|column| column[i] * sigmas[i]).collect())
                .collect(),
        ))
    }

    /// The number of quantities.
    pub fn size(&self) -> usize {
        self.root.len()
    }

    /// The matrix, by rows.
    pub fn to_rows(&self) -> Vec<Vec<f64>> {
        self.root
            .iter()
            .map(|row| self.root.iter().map(|other| dot(row, other)).collect())
            .collect()
    }

    /// The standard deviations.
    pub fn sigmas(&self) -> Vec<f64> {
        self.root.iter().map(|row| dot(row, row).sqrt()).collect()
    }

    /// The correlation coefficients, by rows. A quantity without variance is correlated with none.
    pub fn correlations(&self) -> Vec<Vec<f64>> {
        let (mut rows, sigmas) = (self.to_rows(), self.sigmas());
        for (i, row) in rows.iter_mut().enumerate() {
            for (j, value) in row.iter_mut().enumerate() {
                let product = sigmas[i] * sigmas[j];
                *value = if i == j {
                    1.0
                } else if product > 0.0 {
                    (*value / product).clamp(-1.0, 1.0)
                } else {
                    0.0
                };
            }
        }
        rows
    }

    /// The covariance of the quantities times `factor`.
    #[must_use]
    pub fn scaled(&self, factor: f64) -> Self {
        Self::from_root(
            self.root
                .iter()
                .map(|row| row.iter().map(|value| value * factor).collect())
                .collect(),
        )
    }

    /// The covariance of functions of the quantities, from one row of derivatives for each.
    ///
    /// # Errors
    /// If a row does not have one derivative for each quantity.
    pub fn propagate(&self, derivatives: &[impl AsRef<[f64]>]) -> Result<Self, AdjustError> {
        let rank = self.root.first().map_or(0, Vec::len);
        let propagate = |slopes: &[f64]| {
            check_length("a row of derivatives", self.size(), slopes.len())?;
            Ok((0..rank)
                .map(|k| {
                    self.root
                        .iter()
                        .zip(slopes)
                        .map(|(row, slope)| row[k] * slope)
                        .sum()
                })
                .collect())
        };
        derivatives
            .iter()
            .map(|row| propagate(row.as_ref()))
            .collect::<Result<_, _>>()
            .map(Self::from_root)
    }

    /// The standard ellipse of two of the quantities, which holds 39 % of the probability.
    ///
    /// # Errors
    /// If an index is beyond the last quantity.
    pub fn ellipse(&self, first: usize, second: usize) -> Result<Ellipse, AdjustError> {
        let row = |index| {
            self.root
                .get(index)
                .ok_or(AdjustError::NoSuchParameter(index))
        };
        let (a, b) = (row(first)?, row(second)?);
        let (mean, half_gap, mixed) = (
            (dot(a, a) + dot(b, b)) / 2.0,
            (dot(a, a) - dot(b, b)) / 2.0,
            dot(a, b),
        );
        let (sin, cos) = (mixed.atan2(half_gap) / 2.0).sin_cos();
        let across: f64 = a
            .iter()
            .zip(b)
            .map(|(a, b)| (b * cos - a * sin).powi(2))
            .sum();
        Ok(Ellipse {
            semi_major: (mean + half_gap.hypot(mixed)).sqrt(),
            semi_minor: across.sqrt(),
            direction: [cos, sin],
        })
    }
}

impl From<Covariance> for Vec<Vec<f64>> {
    fn from(covariance: Covariance) -> Self {
        covariance.to_rows()
    }
}

impl TryFrom<Vec<Vec<f64>>> for Covariance {
    type Error = AdjustError;
    fn try_from(rows: Vec<Vec<f64>>) -> Result<Self, AdjustError> {
        Self::from_rows(&rows)
    }
}
