//! Named estimates, and their covariance.

use geo_datum::fit::{Estimate, Fit};
use geo_datum::{Convention, HelmertParameters};

const SEVEN: [&str; 7] = ["tx", "ty", "tz", "rx", "ry", "rz", "s"];
pub(super) const RATES: [&str; 7] = ["dtx", "dty", "dtz", "drx", "dry", "drz", "ds"];

/// Named estimates, in order.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ParameterTable(pub(super) Vec<(String, Estimate)>);

impl ParameterTable {
    /// The estimate of this name.
    pub fn get(&self, name: &str) -> Option<Estimate> {
        self.iter()
            .find(|found| found.0 == name)
            .map(|found| found.1)
    }

    /// The names and estimates.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, Estimate)> + Clone {
        self.0
            .iter()
            .map(|(name, estimate)| (name.as_str(), *estimate))
    }

    /// The seven parameters, with 0 for those that the model lacks.
    pub(super) fn helmert(&self, convention: Convention) -> HelmertParameters {
        self.seven(SEVEN, convention)
    }

    /// Their change in a year.
    pub(super) fn rates(&self, convention: Convention) -> HelmertParameters {
        self.seven(RATES, convention)
    }

    fn seven(&self, names: [&str; 7], convention: Convention) -> HelmertParameters {
        let [tx, ty, tz, rx, ry, rz, s] =
            names.map(|name| self.get(name).map_or(0.0, |estimate| estimate.value));
        HelmertParameters::from_published(convention, [tx, ty, tz], [rx, ry, rz], s)
    }
}

/// The parameters that a step has estimated.
#[derive(Default)]
pub(super) struct Parameters {
    pub(super) table: ParameterTable,
    /// The same in the other convention, if there are angles.
    pub(super) other_convention: Option<ParameterTable>,
    pub(super) covariance: Option<Vec<Vec<f64>>>,
}

impl Parameters {
    pub(super) fn of(fit: &Fit, convention: Convention) -> Self {
        let table = |convention| {
            let estimates = fit.parameters(convention).into_iter();
            ParameterTable(
                estimates
                    .map(|(name, estimate)| (name.to_string(), estimate))
                    .collect(),
            )
        };
        Self {
            table: table(convention),
            other_convention: Some(table(convention.opposite()))
                .filter(|table| table.get("rz").is_some()),
            covariance: fit
                .covariance(convention)
                .map(|covariance| covariance.to_rows()),
        }
    }

    /// Of estimates among which there is no angle of a rotation.
    pub(super) fn new<'a>(
        estimates: impl IntoIterator<Item = (&'a str, Estimate)>,
        covariance: Option<Vec<Vec<f64>>>,
    ) -> Self {
        let named = estimates
            .into_iter()
            .map(|(name, estimate)| (name.to_owned(), estimate));
        Self {
            table: ParameterTable(named.collect()),
            other_convention: None,
            covariance,
        }
    }

    /// Adds parameters that are independent of these. Without a covariance their rows are zero.
    pub(super) fn append(&mut self, more: Self) {
        let (known, total) = (self.table.0.len(), self.table.0.len() + more.table.0.len());
        if more.covariance.is_some() {
            self.covariance
                .get_or_insert_with(|| vec![Vec::new(); known]);
        }
        if let Some(rows) = &mut self.covariance {
            rows.extend(
                more.covariance
                    .into_iter()
                    .flatten()
                    .map(|row| [vec![0.0; known], row].concat()),
            );
            rows.resize(total, Vec::new());
            rows.iter_mut().for_each(|row| row.resize(total, 0.0));
        }
        for table in self.other_convention.iter_mut().chain([&mut self.table]) {
            table.0.extend_from_slice(&more.table.0);
        }
    }
}
