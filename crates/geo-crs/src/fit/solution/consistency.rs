//! A record says many things twice. Someone who edits one of them in a saved fit must get neither
//! the old result nor a new one in silence.

use geo_datum::fit::Model;
use geo_datum::{Affine, Convention, DefinitionError, Helmert};
use geo_ellipsoid::{Cartesian, Side};

use super::Solution;
use crate::fit::{FitModel, ParameterTable, SolutionError};

/// A point near the control points and its image, by which a reader proves that it has understood
/// a saved fit.
#[derive(serde::Serialize, serde::Deserialize)]
pub(in crate::fit) struct Example {
    source: [f64; 3],
    target: [f64; 3],
}

impl Solution {
    /// A point that lies off every axis and origin, so that each number of the solution moves it.
    pub(in crate::fit) fn example(&self) -> Option<Example> {
        let is_used = |point: &crate::fit::PointRecord| {
            point.position_is_used() || (point.used && self.record.model == FitModel::Heights)
        };
        let beside = Cartesian::from(self.points().iter().find(is_used)?.source)
            + [70.0, 110.0, 130.0].into();
        let source = self.own_source(beside)?;
        Some(Example {
            source,
            target: self.forward(source).ok()?,
        })
    }

    pub(in crate::fit) fn check_example(&self, example: &Example) -> Result<(), SolutionError> {
        let in_metres = |target| self.in_frame(Side::Target, target);
        match self
            .forward(example.source)
            .ok()
            .and_then(in_metres)
            .zip(in_metres(example.target))
        {
            Some((found, stored))
                if (found - stored).length().0
                    <= self.rounding([found, self.record.centroid.into()]) =>
            {
                Ok(())
            }
            _ => Err(SolutionError::damaged(
                "it no longer gives the coordinates of its own example, as if it had been edited",
            )),
        }
    }

    /// How far two computations of one image may differ, in metres, given the point and its image.
    fn rounding(&self, ends: [Cartesian; 2]) -> f64 {
        1e-6 + 1e-11
            * (ends[0].length().0 + ends[1].length().0 + self.affine.translation().length().0)
    }

    pub(in crate::fit) fn check_parameters(&self) -> Result<(), SolutionError> {
        let record = &self.record;
        let (centroid, radius) = (
            Cartesian::from(record.centroid),
            record.control_radius.0.max(1.0),
        );
        let probes = [
            [0.0; 3],
            [radius, 0.0, 0.0],
            [0.0, radius, 0.0],
            [0.0, 0.0, radius],
        ]
        .map(|offset| centroid + offset.into());
        let [own, of_rates] = [self, self.rates().unwrap_or(self)]
            .map(|it| it.record.parameters.rates(it.record.convention));
        if own != of_rates
            || (record.model == FitModel::Helmert14)
                != (self.rates.is_some() && record.epoch.is_some())
        {
            return Err(SolutionError::damaged(
                "its rates and the fit of its velocities disagree, as if one had been edited",
            ));
        }
        let others = record
            .other_convention
            .iter()
            .map(|table| (table, record.convention.opposite()));
        for (table, convention) in others.chain([(&record.parameters, record.convention)]) {
            let rebuilt = self
                .affine_from(table, convention)
                .map_err(SolutionError::damaged)?;
            let agrees = |&probe: &Cartesian| {
                let ours = self.affine.forward(probe);
                let misses = (ours - rebuilt.forward(probe)).to_array();
                misses[..record.translation.len()]
                    .iter()
                    .all(|miss| miss.abs() <= self.rounding([probe, ours]))
            };
            if !probes.iter().all(agrees) {
                return Err(SolutionError::damaged(
                    "its parameters and its matrix disagree, as if one had been edited",
                ));
            }
        }
        Ok(())
    }

    fn affine_from(
        &self,
        table: &ParameterTable,
        convention: Convention,
    ) -> Result<Affine, DefinitionError> {
        let value =
            |name: &str, absent: f64| table.get(name).map_or(absent, |estimate| estimate.value);
        if table.get("a11").is_some() {
            let matrix = [1, 2, 3].map(|row| {
                [1, 2, 3].map(|column| value(&format!("a{row}{column}"), f64::from(row == column)))
            });
            return Affine::new(
                matrix,
                ["tx", "ty", "tz"].map(|name| value(name, 0.0)).into(),
            );
        }
        let [x, y, z] = ["sx", "sy", "sz"].map(|name| 1.0 + value(name, 0.0) / 1e6);
        let stretch = if self.record.mirrored {
            [[0.0, y, 0.0], [x, 0.0, 0.0], [0.0, 0.0, z]]
        } else {
            [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]]
        };
        let parameters = table.helmert(convention);
        let helmert = match self.record.model {
            FitModel::Transformation(Model::BursaWolf) | FitModel::Helmert14 => {
                Helmert::small_angle(parameters)
            }
            FitModel::Rates(_) => Helmert::small_angle(table.rates(convention)),
            FitModel::Transformation(Model::MolodenskyBadekas) => {
                Helmert::small_angle(parameters)?.about(self.record.centroid.into())
            }
            _ => Helmert::exact(parameters),
        };
        Ok(Affine::new(stretch, Cartesian::default())?.then(helmert?))
    }
}
