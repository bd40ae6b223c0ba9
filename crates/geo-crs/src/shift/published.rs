//! An entry of EPSG's as steps.

use std::rc::Rc;

use geo_datum::{Affine, Epoch, Helmert};
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::graph::Edge;
use super::network::{PLATE_SPEED, drift};
use super::step::{Action, ShiftStep, joined};
use crate::projection::map_projection::PlaneAffine;
use crate::system::seven::about_the_centre;
use crate::{Crs, EpsgShift, ShiftMethod};

impl ShiftFinder {
    /// The steps of some edges, in the direction of travel.
    pub(super) fn steps_along(&self, edges: &[Rc<Edge>]) -> Result<Vec<ShiftStep>, ShiftError> {
        let mut steps = Vec::new();
        for edge in edges {
            let mut published = match edge.shift {
                Some(shift) => self.steps_of(shift)?,
                None => Vec::from_iter(ShiftStep::membership(edge.ends)),
            };
            published.retain(|step| step.ends[0] != step.ends[1]);
            if edge.shift.is_some_and(|it| it.frames() != edge.ends) {
                published.reverse();
            }
            let apart = || {
                ShiftError::invalid(format!(
                    "the steps of EPSG:{} do not meet; name another shift",
                    edge.code
                ))
            };
            steps.extend(joined(edge.ends[0], &published).ok_or_else(apart)?);
        }
        Ok(steps)
    }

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
            (ShiftMethod::Plane, ..) => plane(shift).ok_or_else(|| unsupported(shift))?,
            (ShiftMethod::ExactHelmert, ..) => {
                let exact = Helmert::exact(shift.helmert().ok_or_else(|| unsupported(shift))?);
                Action::affine(exact.map_err(ShiftError::invalid)?.into())
            }
            (ShiftMethod::Grid(_), ..) if shift.can_be_applied() => {
                let epoch = self.epoch.filter(|_| shift.changes_with_time());
                name.extend(epoch.map(|Epoch(year)| format!(" at epoch {year:?}")));
                self.published_grid(shift)?
            }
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

fn plane(shift: EpsgShift) -> Option<Action> {
    let [source, target] = shift.systems()?.map(|code| Crs::from_epsg(code).ok());
    let systems = [source?, target?];
    let PlaneAffine {
        matrix: [[a, b], [c, d]],
        offset: [x, y],
    } = shift.plane(systems.each_ref().map(|crs| crs.unit().0))?;
    let affine = Affine::new(
        [[a, b, 0.0], [c, d, 0.0], [0.0, 0.0, 1.0]],
        [x, y, 0.0].into(),
    )
    .ok()?;
    Some(Action::Plane(Box::new((affine, systems))))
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
