//! What a file says of its points' errors beyond their standard deviations.

use std::sync::Arc;

use geo_crs::fit::MarkAccuracy;
use geo_datum::fit::{Correlations, invert_normals};
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::Metres;
use geo_io::{PointTable, SigmaKind, SolutionMatrix, StationParameters};

use super::epochs::at_point;
use super::sigmas::SigmaAxes;
use crate::error::Error;
use crate::velocities::{VelocityColumns, number};

/// The axes of the columns `cxy`, `cxz` and `cyz`.
const PAIRS: [(&str, [usize; 2]); 3] = [("cxy", [0, 1]), ("cxz", [0, 2]), ("cyz", [1, 2])];

/// The accuracy of each point of a table.
pub(super) struct Accuracies {
    axes: SigmaAxes,
    /// East-like first. It is empty if the table has no covariances.
    correlations: Vec<[f64; 3]>,
    /// What the errors of the velocities have added to the standard deviations. It is empty if nothing.
    drifts: Vec<[f64; 3]>,
}

impl Accuracies {
    pub(super) fn of(table: &PointTable, axes: SigmaAxes) -> Result<Self, Error> {
        let mut columns = PAIRS.map(|(name, _)| table.find_column(name).map(|found| found.0));
        if table.x_is_north() {
            columns.swap(1, 2);
        }
        let of_point = |index: usize| {
            let refusal = |why: &str| at_point(table, index, Diagnostic::error(Code::BadRow, why));
            let sigmas = table.sigmas(index).ok_or_else(|| {
                refusal("covariances need the standard deviations too; add the columns sx,sy,sz")
            })?;
            let [xy, xz, yz] = [0, 1, 2]
                .map(
                    |pair| match columns[pair].map(|column| table.cell(column, index).trim()) {
                        None | Some("") => 0.0,
                        Some(cell) => {
                            number(cell).unwrap_or(f64::INFINITY)
                                / PAIRS[pair]
                                    .1
                                    .map(|axis| sigmas[axis])
                                    .iter()
                                    .product::<f64>()
                        }
                    },
                )
                .map(|own| if own.is_nan() { 0.0 } else { own });
            let is_valid = xy.abs() < 1.0 && 1.0 + 2.0 * xy * xz * yz > xy * xy + xz * xz + yz * yz;
            is_valid.then_some([xy, xz, yz]).ok_or_else(|| {
                refusal("cxy, cxz and cyz are no covariances that go with these standard deviations; give them in square metres")
            })
        };
        let indices = (0..table.len()).take_while(|_| columns != [None; 3]);
        Ok(Self {
            axes,
            correlations: indices.map(of_point).collect::<Result<_, _>>()?,
            drifts: Vec::new(),
        })
    }

    /// Allows for the errors of the velocities by which the points were moved for so many years.
    pub(super) fn moved_by(&mut self, table: &PointTable, years: &[f64]) -> Result<(), Error> {
        let Some(columns) = VelocityColumns::sigmas(|name| table.find_column(name)) else {
            return Ok(());
        };
        let is_alike =
            columns.is_geocentric() == (table.sigma_kind() != Some(SigmaKind::EastNorthUp));
        let drift = |(index, years): (usize, &f64)| {
            let sigmas = columns
                .read(|&column| number(table.cell(column, index)))
                .map_err(|cause| at_point(table, index, cause))?;
            let sigmas = sigmas.to_array().map(|sigma| sigma * years);
            // Along other axes, only their mean is known.
            Ok(if is_alike {
                sigmas
            } else {
                [(sigmas.iter().map(|own| own * own).sum::<f64>() / 3.0).sqrt(); 3]
            })
        };
        self.drifts = years
            .iter()
            .enumerate()
            .map(drift)
            .collect::<Result<_, Error>>()?;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn get(&self, table: &PointTable, index: usize) -> MarkAccuracy {
        let Some(own) = table.sigmas(index) else {
            return table.weights().map_or(MarkAccuracy::Unstated, |weights| {
                MarkAccuracy::Weight(weights[index])
            });
        };
        // A missing coordinate's own deviation has no effect, so any stands in for it.
        let own = own.map(|sigma| {
            if sigma.is_nan() {
                own.into_iter().fold(0.0, f64::max)
            } else {
                sigma
            }
        });
        let sigmas = self.drifts.get(index).map_or(own, |drift| {
            [0, 1, 2].map(|axis| own[axis].hypot(drift[axis]))
        });
        let kept = |pair: usize| {
            PAIRS[pair]
                .1
                .map(|axis| own[axis] / sigmas[axis])
                .iter()
                .product::<f64>()
        };
        let correlations = self
            .correlations
            .get(index)
            .map(|given| [0, 1, 2].map(|pair| given[pair] * kept(pair)));
        self.axes.accuracy(sigmas.map(Metres), correlations)
    }
}

/// The covariance of all the stations of a solution.
pub(super) struct NetworkCovariance {
    matrix: Arc<SolutionMatrix>,
    /// For each point of the fit.
    parameters: Vec<StationParameters>,
}

impl NetworkCovariance {
    /// Of these points of a table, if it has a matrix.
    pub(super) fn of(table: &PointTable, points: &[usize]) -> Result<Option<Self>, Error> {
        let Some((matrix, parameters)) = table.solution_matrix() else {
            return Ok(None);
        };
        let singular = |_| {
            Error::data(
                Code::BadFile,
                format!(
                    "{}: its normal matrix has no inverse; give a solution whose datum is constrained",
                    table.file()
                ),
            )
        };
        let matrix = match matrix.is_normal() {
            true => Arc::new(matrix.inverted(invert_normals).map_err(singular)?),
            false => matrix.clone(),
        };
        Ok(Some(Self {
            matrix,
            parameters: points.iter().map(|&point| parameters[point]).collect(),
        }))
    }

    /// That of the positions, after each has moved by its velocity for so many years.
    pub(super) fn of_positions(&self, years: impl Fn(usize) -> f64) -> Correlations {
        self.correlations(
            (0..self.parameters.len())
                .map(|point| [1.0, years(point)])
                .collect(),
        )
    }

    pub(super) fn of_velocities(&self) -> Correlations {
        self.correlations(vec![[0.0, 1.0]; self.parameters.len()])
    }

    /// `factors` are each point's of its position and of its velocity.
    fn correlations(&self, factors: Vec<[f64; 2]>) -> Correlations {
        let (matrix, parameters) = (self.matrix.clone(), self.parameters.clone());
        Correlations::new(move |first, second| {
            let terms = |point: usize, axis: usize| {
                let (own, factors) = (parameters[point], factors[point]);
                (0..2).filter_map(move |part| {
                    own[3 * part + axis].zip(Some(factors[part]).filter(|by| *by != 0.0))
                })
            };
            let entry = |i, j| {
                let products = terms(first, i).flat_map(|a| terms(second, j).map(move |b| (a, b)));
                products
                    .map(|(a, b)| a.1 * b.1 * matrix.get(a.0, b.0))
                    .sum()
            };
            [0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i, j)))
        })
    }
}

/// The warning of a job that takes a solution's stations as independent.
pub(super) fn unused(table: &PointTable) -> Option<Diagnostic> {
    table.solution_matrix().map(|_| {
        Diagnostic::warning(Code::CorrelationsUnused, format!(
            "{}: the covariance between its stations is used only in a fit in space to points that all have positions, so the standard deviations of the result may be too small",
            table.file()
        ))
    })
}
