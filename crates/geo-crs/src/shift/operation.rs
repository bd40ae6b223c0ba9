//! PROJ's `helmert`, `molobadekas` and `affine` operations as steps.

use geo_datum::{Affine, Convention, Epoch, Helmert, HelmertParameters};
use geo_ellipsoid::Cartesian;

use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::step::{Action, Step};
use super::typed::{factor, radians};
use crate::system::definition::{Seven, other_convention};
use crate::system::seven::about_the_centre;
use crate::text::{excerpt, number, one_line};
use crate::{CrsKind, Remark};

const PARAMETERS: [&str; 7] = ["x", "y", "z", "rx", "ry", "rz", "s"];
const RATES: [&str; 7] = ["dx", "dy", "dz", "drx", "dry", "drz", "ds"];
const PIVOT: [&str; 3] = ["px", "py", "pz"];
const OFFSETS: [&str; 3] = ["xoff", "yoff", "zoff"];
const MATRIX: [[&str; 3]; 3] = [
    ["s11", "s12", "s13"],
    ["s21", "s22", "s23"],
    ["s31", "s32", "s33"],
];

/// The keys that have not been used yet, with their values.
struct Keys<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Keys<'a> {
    fn parse(text: &'a str) -> Self {
        let words = text.split_whitespace().map(|it| it.trim_start_matches('+'));
        Self(Vec::from_iter(
            words.map(|word| word.split_once('=').unwrap_or((word, ""))),
        ))
    }

    fn take(&mut self, key: &str) -> Option<&'a str> {
        let index = self.0.iter().position(|it| it.0 == key)?;
        Some(self.0.remove(index).1)
    }

    fn number(&mut self, key: &str) -> Result<Option<f64>, ShiftError> {
        let value = self.take(key).map(|it| number(it, &format!("+{key}")));
        value.transpose().map_err(ShiftError::invalid)
    }

    /// `default` stands for those that are left out.
    fn numbers<const N: usize>(
        &mut self,
        keys: [&str; N],
        default: [f64; N],
    ) -> Result<[f64; N], ShiftError> {
        let mut values = default;
        for (value, key) in values.iter_mut().zip(keys) {
            *value = self.number(key)?.unwrap_or(*value);
        }
        Ok(values)
    }
}

impl ShiftFinder {
    pub(super) fn proj_operation(&self, text: &str) -> Result<Step, ShiftError> {
        let mut keys = Keys::parse(text);
        let method = keys.take("proj").unwrap_or_default();
        let reversed = keys.take("inv").is_some();
        let (action, remarks) = match method {
            "helmert" => self.helmert(&mut keys, [0.0; 3])?,
            "molobadekas" => {
                let pivot = keys.numbers(PIVOT, [0.0; 3])?;
                self.helmert(&mut keys, pivot)?
            }
            "affine" => self.affine(&mut keys)?,
            _ => {
                return Err(ShiftError::Invalid(format!(
                    "+proj={} cannot be used as a datum shift; give one step of +proj=helmert, \
                     molobadekas or affine, on geocentric coordinates",
                    excerpt(method)
                )));
            }
        };
        if let Some((key, _)) = keys.0.first() {
            return Err(ShiftError::Invalid(format!(
                "+{} is repeated, or is not supported in +proj={method}; remove it",
                excerpt(key)
            )));
        }
        let words = text.split_whitespace();
        let words = words.filter(|word| word.trim_start_matches('+') != "inv");
        let text = one_line(&Vec::from_iter(words).join(" "));
        Ok(Step {
            remarks,
            reversed,
            ..Step::new(format!("the given operation ({text})"), text, action)
        })
    }

    fn helmert(
        &self,
        keys: &mut Keys<'_>,
        pivot: [f64; 3],
    ) -> Result<(Action, Vec<Remark>), ShiftError> {
        let (seven, rates) = (
            keys.numbers(PARAMETERS, [0.0; 7])?,
            keys.numbers(RATES, [0.0; 7])?,
        );
        let (reference, is_exact) = (keys.number("t_epoch")?, keys.take("exact").is_some());
        let turns = [seven, rates].iter().any(|it| it[3..6] != [0.0; 3]);
        let convention = match keys.take("convention") {
            Some("position_vector") => Convention::PositionVector,
            Some("coordinate_frame") => Convention::CoordinateFrame,
            None if !turns => Convention::PositionVector,
            _ => {
                return Err(ShiftError::invalid(
                    "the rotations need their convention; add +convention=position_vector or \
                     +convention=coordinate_frame",
                ));
            }
        };
        let as_position_vector = |values: Seven| match convention {
            Convention::PositionVector => values,
            Convention::CoordinateFrame => other_convention(values),
        };
        let action = if rates != [0.0; 7] {
            let reference = reference.filter(|_| !is_exact && pivot == [0.0; 3]);
            let reference = reference.ok_or_else(|| {
                ShiftError::invalid(
                    "rates need +t_epoch, and go with neither +exact nor a pivot; correct the operation",
                )
            })?;
            let epoch = self.epoch.ok_or_else(|| ShiftError::EpochNeeded {
                shift: "the given operation".into(),
            })?;
            let [seven, rates] = [seven, rates].map(as_position_vector);
            Action::moving(seven, rates, Epoch(reference), epoch)?
        } else if is_exact {
            let [tx, ty, tz, rx, ry, rz, s] = seven;
            let given =
                HelmertParameters::from_published(convention, [tx, ty, tz], [rx, ry, rz], s);
            let exact = Helmert::exact(given).and_then(|it| it.about(pivot.into()));
            Action::affine(exact.map_err(ShiftError::invalid)?.into())
        } else {
            Action::helmert(about_the_centre(as_position_vector(seven), pivot))?
        };
        let slips = [radians(seven, "multiply each by 206264.806"), factor(seven)];
        Ok((action, slips.into_iter().flatten().collect()))
    }

    fn affine(&self, keys: &mut Keys<'_>) -> Result<(Action, Vec<Remark>), ShiftError> {
        let offsets = keys.numbers(OFFSETS, [0.0; 3])?;
        let mut matrix = Affine::IDENTITY.matrix();
        for (row, names) in matrix.iter_mut().zip(MATRIX) {
            *row = keys.numbers(names, *row)?;
        }
        let affine = Affine::new(matrix, Cartesian::from(offsets)).map_err(ShiftError::invalid)?;
        let leaves_z = offsets[2] == 0.0 && matrix[2] == [0.0, 0.0, 1.0];
        let in_space = [&self.source, &self.target].map(|crs| crs.kind() == CrsKind::Geocentric);
        let is_doubtful = leaves_z && affine != Affine::IDENTITY && in_space != [true; 2];
        let remark = is_doubtful.then(|| {
            Remark::ambiguous(
                "affine-like-plane",
                "+proj=affine is applied to geocentric X, Y and Z, but this one leaves Z alone, as \
                 if it were meant for eastings and northings; if so, the results are wrong, and a \
                 plane fit is the way to apply it",
            )
        });
        Ok((Action::affine(affine), Vec::from_iter(remark)))
    }
}
