//! A projection with its values, as plain data.

use geo_ellipsoid::Angle;

use super::method::{Method, Nature};
use super::parameter::{Parameter, Quantity, Values};
use super::spelling::{Dialect, Given, Spelling, Surroundings};
use super::terms::Term;
use crate::CrsError;

/// Numbers that agree to this share are the same to the digits that WKT keeps.
const SAME_DIGITS: f64 = 1e-11;

pub fn same_digits(a: f64, b: f64) -> bool {
    (a - b).abs() <= SAME_DIGITS * a.abs().max(1.0)
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MapProjection {
    pub(crate) method: &'static Method,
    pub values: Values,
    /// Set for a derived grid, such as a site's.
    pub derived: Option<PlaneAffine>,
}

/// From a projection's east and north to those of a derived grid, all in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct PlaneAffine {
    pub matrix: [[f64; 2]; 2],
    pub offset: [f64; 2],
}

impl MapProjection {
    pub(crate) fn new(method: &'static Method, values: Values) -> Self {
        Self {
            method,
            values,
            derived: None,
        }
    }

    /// The projection that a text gives in this spelling. `None` if it means another of that name.
    pub(crate) fn read(
        method: &'static Method,
        spelling: &Spelling,
        given: &mut Given,
    ) -> Result<Option<Self>, CrsError> {
        if !(spelling.read)(given)? {
            return Ok(None);
        }
        let values = given.values();
        for parameter in Parameter::all() {
            // PROJ's own default for the central meridian is 0.
            let is_needed = match parameter {
                Parameter::Longitude => given.dialect != Dialect::Proj,
                Parameter::FirstParallel | Parameter::SecondParallel | Parameter::Azimuth => true,
                _ => false,
            };
            if method.parameters.contains(&parameter) {
                if is_needed {
                    given.need(parameter)?;
                }
            } else if values[parameter] != parameter.neutral() {
                return Err(CrsError::invalid(
                    format!(
                        "{} cannot have the {} {}",
                        given.label,
                        parameter.name(),
                        values[parameter]
                    ),
                    format!(
                        "make it {}, or name another projection",
                        parameter.neutral()
                    ),
                ));
            }
        }
        Ok(Some(Self::new(method, values)))
    }

    /// The first spelling of a dialect that holds the projection, with the values of its terms.
    pub(crate) fn spell(
        &self,
        dialect: Dialect,
        surroundings: Surroundings,
    ) -> Option<(&'static Spelling, Vec<(Term, f64)>)> {
        let mut spellings = self
            .method
            .spellings
            .iter()
            .filter(|spelling| spelling.dialect == dialect);
        spellings.find_map(|spelling| Some((spelling, spelling.spell(self.values, surroundings)?)))
    }

    /// The grid that is derived from this one by `next`.
    pub fn then(self, next: PlaneAffine) -> Self {
        let derived = self.derived.map_or(next, |first| {
            let times = |row: [f64; 2], [x, y]: [f64; 2]| row[0] * x + row[1] * y;
            let columns = [0, 1].map(|column| first.matrix.map(|row| row[column]));
            PlaneAffine {
                matrix: next
                    .matrix
                    .map(|row| columns.map(|column| times(row, column))),
                offset: [0, 1]
                    .map(|axis| times(next.matrix[axis], first.offset) + next.offset[axis]),
            }
        });
        Self {
            derived: Some(derived),
            ..self
        }
    }

    /// The same grid, with these metres added to every easting and northing.
    pub fn moved(mut self, offset: [f64; 2]) -> Self {
        if self.derived.is_some() || self.method.nature != Nature::Ordinary {
            return self.then(PlaneAffine {
                matrix: [[1.0, 0.0], [0.0, 1.0]],
                offset,
            });
        }
        self.values[Parameter::FalseEasting] += offset[0];
        self.values[Parameter::FalseNorthing] += offset[1];
        self
    }

    pub fn is_zoned(&self) -> bool {
        matches!(self.method.nature, Nature::Zoned(_))
    }

    pub fn is_spatial(&self) -> bool {
        self.method.nature == Nature::Spatial
    }

    /// Whether both give a point the same coordinates, to the digits that WKT keeps.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let [first, second] = [self, other].map(|projection| {
            let mut values = projection.values;
            let [a, b] = values.parallels();
            values.set_parallels([a.min(b), a.max(b)]);
            values
        });
        let agree = |parameter: Parameter| {
            let (a, b) = (first[parameter], second[parameter]);
            match parameter.quantity() {
                Quantity::Degrees => {
                    same_digits(a, a + Angle::from_degrees(b - a).wrapped().degrees())
                }
                _ => same_digits(a, b),
            }
        };
        self.method == other.method && self.derived == other.derived && Parameter::all().all(agree)
    }
}
