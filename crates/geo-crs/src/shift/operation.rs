//! PROJ's `helmert`, `molobadekas`, `affine` and `deformation` operations as steps.

use geo_datum::{Affine, Convention, Epoch, Helmert, HelmertParameters};
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::Cartesian;

use super::deform::{Deform, Time};
use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::step::{Action, ShiftStep};
use super::typed::{factor, radians};
use crate::CrsKind;
use crate::format::proj::keys::Keys;
use crate::system::definition::{Seven, other_convention};
use crate::system::seven::about_the_centre;
use crate::text::{excerpt, one_line};

const PARAMETERS: [&str; 7] = ["x", "y", "z", "rx", "ry", "rz", "s"];
const RATES: [&str; 7] = ["dx", "dy", "dz", "drx", "dry", "drz", "ds"];
const PIVOT: [&str; 3] = ["px", "py", "pz"];
const OFFSETS: [&str; 3] = ["xoff", "yoff", "zoff"];
const MATRIX: [[&str; 3]; 3] = [
    ["s11", "s12", "s13"],
    ["s21", "s22", "s23"],
    ["s31", "s32", "s33"],
];

/// The values of some keys. `default` stands for those that are left out.
fn numbers<const N: usize>(
    keys: &mut Keys,
    names: [&str; N],
    default: [f64; N],
) -> Result<[f64; N], ShiftError> {
    let mut values = default;
    for (value, name) in values.iter_mut().zip(names) {
        *value = keys
            .number(name)
            .map_err(ShiftError::invalid)?
            .unwrap_or(*value);
    }
    Ok(values)
}

impl ShiftFinder {
    pub(super) fn proj_operation(&self, text: &str) -> Result<ShiftStep, ShiftError> {
        let mut keys = Keys::parse(text).map_err(ShiftError::invalid)?;
        let method = keys.take("proj").unwrap_or_default();
        let reversed = keys.take("inv").is_some();
        let (action, diagnostics) = match method.as_str() {
            "helmert" => self.helmert(&mut keys, [0.0; 3])?,
            "molobadekas" => {
                let pivot = numbers(&mut keys, PIVOT, [0.0; 3])?;
                self.helmert(&mut keys, pivot)?
            }
            "affine" => self.affine(&mut keys)?,
            "deformation" => (self.deformation(&mut keys)?, Vec::new()),
            _ => {
                return Err(ShiftError::invalid(format!(
                    "+proj={} cannot be used as a datum shift; give one step of +proj=helmert, \
                     molobadekas, affine or deformation, on geocentric coordinates",
                    excerpt(&method)
                )));
            }
        };
        keys.finish(&format!("+proj={method}"))
            .map_err(ShiftError::invalid)?;
        let words = text.split_whitespace();
        let words = words.filter(|word| word.trim_start_matches('+') != "inv");
        let text = one_line(&Vec::from_iter(words).join(" "));
        Ok(ShiftStep {
            diagnostics,
            reversed,
            ..ShiftStep::new(format!("the given operation ({text})"), text, action)
        })
    }

    fn helmert(
        &self,
        keys: &mut Keys,
        pivot: [f64; 3],
    ) -> Result<(Action, Vec<Diagnostic>), ShiftError> {
        let (seven, rates) = (
            numbers(keys, PARAMETERS, [0.0; 7])?,
            numbers(keys, RATES, [0.0; 7])?,
        );
        let (reference, is_exact) = (
            keys.number("t_epoch").map_err(ShiftError::invalid)?,
            keys.take("exact").is_some(),
        );
        let turns = [seven, rates].iter().any(|it| it[3..6] != [0.0; 3]);
        let convention = match keys.take("convention").as_deref() {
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
            let epoch = self
                .epoch
                .ok_or_else(|| ShiftError::epoch_needed("the given operation"))?;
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

    fn deformation(&self, keys: &mut Keys) -> Result<Action, ShiftError> {
        let mut number = |name| keys.number(name).map_err(ShiftError::invalid);
        let (years, since) = (number("dt")?, number("t_epoch")?);
        let own = self.epoch.map(Time::Own);
        let span = match (years, since) {
            (Some(years), None) => Some([0.0, years].map(|year| Time::Fixed(Epoch(year)))),
            (None, Some(since)) => Some([
                Time::Fixed(Epoch(since)),
                own.ok_or_else(|| ShiftError::epoch_needed("the given operation"))?,
            ]),
            _ => None,
        };
        // The ellipsoid only finds a point's cell, and any modern one finds the same.
        keys.take("ellps");
        let needs = "+proj=deformation needs a velocity grid as +grids, and +dt or +t_epoch";
        let (name, span) =
            (keys.take("grids").zip(span)).ok_or_else(|| ShiftError::invalid(needs))?;
        let path = self.grids.find(&name)?;
        let model = Some(geo_grid::Deformation::try_from(self.grids.open(&path)?)?)
            .filter(|it| it.is_velocity_grid());
        let deform = Deform::new(path, model.ok_or_else(|| ShiftError::invalid(needs))?, span)?;
        Ok(Action::Deformation(None, Box::new(deform)))
    }

    fn affine(&self, keys: &mut Keys) -> Result<(Action, Vec<Diagnostic>), ShiftError> {
        let offsets = numbers(keys, OFFSETS, [0.0; 3])?;
        let mut matrix = Affine::IDENTITY.matrix();
        for (row, names) in matrix.iter_mut().zip(MATRIX) {
            *row = numbers(keys, names, *row)?;
        }
        let affine = Affine::new(matrix, Cartesian::from(offsets)).map_err(ShiftError::invalid)?;
        let leaves_z = offsets[2] == 0.0 && matrix[2] == [0.0, 0.0, 1.0];
        let in_space = [&self.source, &self.target].map(|crs| crs.kind() == CrsKind::Geocentric);
        let is_doubtful = leaves_z && affine != Affine::IDENTITY && in_space != [true; 2];
        let remark = is_doubtful.then(|| {
            Diagnostic::objection(
                Code::AffineLikePlane,
                "+proj=affine is applied to geocentric X, Y and Z, but this one leaves Z alone, as \
                 if it were meant for eastings and northings; if so, the results are wrong, and a \
                 plane fit is the way to apply it",
            )
        });
        Ok((Action::affine(affine), Vec::from_iter(remark)))
    }
}
