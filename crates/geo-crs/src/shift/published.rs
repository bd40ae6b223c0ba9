//! An entry of EPSG's as steps.

use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::step::{Action, ShiftStep};
use crate::system::seven::about_the_centre;
use crate::{EpsgShift, ShiftMethod};

/// Metres a year. Most plates move at 0.02 to 0.03 in a global frame, and the fastest at 0.07.
const PLATE_SPEED: f64 = 0.025;
/// The years taken to have passed since the epoch of a shift, where EPSG does not state it.
const UNSTATED_YEARS: f64 = 15.0;

/// About how far the ground has moved between a shift's one epoch and that of the coordinates.
pub(super) fn drift(shift: EpsgShift, epoch: Option<Epoch>) -> f64 {
    let Some(Epoch(year)) = epoch.filter(|_| shift.holds_at_one_epoch()) else {
        return 0.0;
    };
    PLATE_SPEED
        * shift
            .epoch()
            .map_or(UNSTATED_YEARS, |own| (year - own).abs())
}

impl ShiftFinder {
    /// The steps of an entry, each as it was published.
    pub(super) fn steps_of(&self, shift: EpsgShift) -> Result<Vec<ShiftStep>, ShiftError> {
        let links = shift.links().ok_or_else(|| unsupported(shift))?;
        let moves = links.iter().filter(|link| link.changes_frame()).count();
        let step = |link| {
            Ok(ShiftStep {
                chain: (moves > 1).then_some(shift),
                ..self.step_of(link)?
            })
        };
        links.into_iter().map(step).collect()
    }

    fn step_of(&self, shift: EpsgShift) -> Result<ShiftStep, ShiftError> {
        let mut name = shift.to_string();
        let seven = || shift.parameters().ok_or_else(|| unsupported(shift));
        let action = match (shift.method(), shift.rates(), shift.epoch()) {
            (ShiftMethod::PrimeMeridian, ..) => Action::helmert([0.0; 7])?,
            (ShiftMethod::Offset, ..) => {
                Action::Offset(shift.offset().ok_or_else(|| unsupported(shift))?)
            }
            (ShiftMethod::Grid(_), ..) if shift.can_be_applied() => self.published_grid(shift)?,
            (_, Some(rates), Some(reference)) => {
                let epoch = self.epoch.ok_or_else(|| ShiftError::epoch_needed(shift))?;
                name += &format!(" at epoch {:?}", epoch.0);
                Action::moving(seven()?, rates, Epoch(reference), epoch)?
            }
            (.., year) => {
                name.extend(year.map(|year| format!(" as of {year:?}")));
                let pivot = shift.pivot().unwrap_or_default();
                Action::helmert(about_the_centre(seven()?, pivot))?
            }
        };
        if shift.is_deprecated() {
            name += " (deprecated)";
        }
        let diagnostics = [contradiction(shift), other_epoch(shift, self.epoch)];
        Ok(ShiftStep {
            ends: shift.frames().map(Some),
            epsg: Some(shift),
            accuracy: shift
                .accuracy()
                .map(|metres| metres.0 + (drift(shift, self.epoch) * 100.0).round() / 100.0),
            area: shift.area(),
            diagnostics: diagnostics.into_iter().flatten().collect(),
            ..ShiftStep::new(name, format!("EPSG:{}", shift.code()), action)
        })
    }
}

fn unsupported(shift: EpsgShift) -> ShiftError {
    ShiftError::invalid(format!(
        "{shift} uses a method that is not supported ({}); choose a Helmert shift, or fit one",
        shift.method()
    ))
}

fn contradiction(shift: EpsgShift) -> Option<Diagnostic> {
    let distance = shift.contradicted_by()?;
    let text = message![
        "{shift} is probably wrong: EPSG's other shifts for this datum agree with each other, and \
         put the points about {distance} away; leave out ",
        Opt::Via,
        " to use one of them"
    ];
    Some(Diagnostic::warning(Code::ShiftContradicted, text))
}

fn other_epoch(shift: EpsgShift, epoch: Option<Epoch>) -> Option<Diagnostic> {
    let metres = drift(shift, epoch);
    if metres <= shift.accuracy()?.0.max(PLATE_SPEED) {
        return None;
    }
    let year = epoch?.0;
    let text = match shift.epoch() {
        Some(own) => message![
            "{shift} holds for coordinates of epoch {own:?}, and these are of {year:?}; the ground \
             moves about {metres:.2} m in that time, which is added to the accuracy; to do better, \
             give the points velocities, and move them with ",
            Opt::TargetEpoch.set(format!("{own:?}"))
        ],
        None => message![
            "{shift} holds at one epoch, which EPSG's parameters do not state; the ground moves a \
             few centimetres a year from then, so {metres:.2} m is added to the accuracy"
        ],
    };
    Some(Diagnostic::warning(Code::ShiftOfAnotherEpoch, text))
}
