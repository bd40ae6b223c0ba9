//! The mergeable sums of pairs.

use geo_crs::fit::{Solution, SolutionError};
use geo_datum::fit::PairSums;
use geo_diagnostic::Code;
use geo_workflow::FitOutcome;
use geo_workflow::options::ControlOptions;
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::files::rows;
use crate::keywords::Keywords;
use crate::outcome::Outcome;
use crate::telling::{failure, refusal};

#[pyclass(frozen, module = "geodatum._core")]
pub(crate) struct Sums(PairSums);

#[pymethods]
impl Sums {
    #[new]
    fn new(
        py: Python<'_>,
        source: PyReadonlyArray2<'_, f64>,
        target: PyReadonlyArray2<'_, f64>,
        weights: Option<PyReadonlyArray1<'_, f64>>,
    ) -> PyResult<Self> {
        let (source, target, mut sums) = (rows(&source)?, rows(&target)?, PairSums::new());
        let weights = weights
            .as_ref()
            .map(|weights| weights.as_slice())
            .transpose()?;
        let added = py.detach(|| match weights {
            Some(weights) => sums.add_weighted(source, target, weights),
            None => sums.add(source, target),
        });
        added
            .map(|()| Self(sums))
            .map_err(|cause| failure(SolutionError::from(cause)))
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        serde_json::from_str(text)
            .map(Self)
            .map_err(|cause| refusal(Code::BadSums, cause))
    }

    fn to_json(&self) -> PyResult<String> {
        serde_json::to_string(&self.0).map_err(|cause| refusal(Code::BadSums, cause))
    }

    fn count(&self) -> usize {
        self.0.count()
    }

    fn merged(&self, other: &Self) -> Self {
        let mut total = self.0;
        total.merge(&other.0);
        Self(total)
    }

    fn solve(&self, options: Keywords) -> PyResult<Outcome> {
        let ControlOptions {
            handedness,
            convention,
            ..
        } = options.finish()?;
        let solution = Solution::from_sums(&self.0, handedness, convention).map_err(failure)?;
        Ok(FitOutcome::from(solution).into())
    }
}
