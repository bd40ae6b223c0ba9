//! A record says many things twice. Someone who edits one of them in a saved fit must get neither
//! the old result nor a new one in silence.

use geo_datum::fit::Model;
use geo_datum::{Affine, Convention, DefinitionError, Helmert};
use geo_ellipsoid::Cartesian;

use super::Solution;
use super::matrix::damaged;
use crate::fit::record::opposite;
use crate::fit::{Example, ParameterTable, SolutionError};

impl Solution {
    /// A point that lies off every axis and origin, so that each number of the solution moves it.
    pub(super) fn example(&self) -> Option<Example> {
        let beside = Cartesian::from(
            self.points()
                .iter()
                .find(|point| point.position_is_used())?
                .source,
        ) + [70.0, 110.0, 130.0].into();
        let source = self.own_source(beside)?;
        Some(Example {
            source,
            target: self.forward(source).ok()?,
        })
    }

    #[cfg(feature = "serde")]
    pub(super) fn check_example(&self) -> Result<(), SolutionError> {
        let Some(example) = &self.record.example else {
            return Ok(());
        };
        let in_metres = |target| {
            self.after
                .as_ref()
                .map_or(Some(target), |after| after.inverse(target).ok())
                .map(Cartesian::from)
        };
        let found = self.forward(example.source).ok().and_then(in_metres);
        match found.zip(in_metres(example.target)) {
            Some((found, stored))
                if (found - stored).length().0
                    <= self.rounding([found, self.record.centroid.into()]) =>
            {
                Ok(())
            }
            _ => Err(damaged(
                "it no longer gives the coordinates of its own example, as if it had been edited",
            )),
        }
    }

    /// How far two computations of one image may differ, in metres, given the point and its image.
    fn rounding(&self, ends: [Cartesian; 2]) -> f64 {
        1e-6 + 1e-11
            * (ends[0].length().0 + ends[1].length().0 + self.affine.translation().length().0)
    }

    pub(super) fn check_parameters(&self) -> Result<(), SolutionError> {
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
        let others = record
            .other_convention
            .iter()
            .map(|table| (table, opposite(record.convention)));
        for (table, convention) in others.chain([(&record.parameters, record.convention)]) {
            let rebuilt = self.affine_from(table, convention).map_err(damaged)?;
            let agrees = |&probe: &Cartesian| {
                let ours = self.affine.forward(probe);
                let misses = (ours - rebuilt.forward(probe)).to_array();
                misses[..record.translation.len()]
                    .iter()
                    .all(|miss| miss.abs() <= self.rounding([probe, ours]))
            };
            if !probes.iter().all(agrees) {
                return Err(damaged(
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
        let helmert = match self.record.model.parse() {
            Ok(Model::BursaWolf) => Helmert::small_angle(parameters),
            Ok(Model::MolodenskyBadekas) => {
                Helmert::small_angle(parameters)?.about(self.record.centroid.into())
            }
            _ => Helmert::exact(parameters),
        };
        Ok(Affine::new(stretch, Cartesian::default())?.then(helmert?))
    }
}
