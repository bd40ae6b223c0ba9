//! The stages of a datum shift, between a system's entry and the other's exit.

use std::sync::Arc;

use geo_datum::{Affine, Formula, GeodeticShift};
use geo_ellipsoid::Ellipsoid;

use super::drift::Drift;
use super::entry::{entry, exit};
use super::partial::height_after;
use super::stage::Stage;
use crate::shift::grid::{GridKind, OpenGrid};
use crate::shift::step::{Action, ShiftStep, product};
use crate::system::definition::Figure;
use crate::system::seven::parameters;
use crate::{Crs, Shift, ShiftError};

/// The form that points have: geocentric, or degrees from Greenwich and metres on an ellipsoid.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Form {
    pub(crate) ellipsoid: Ellipsoid,
    pub(crate) is_geocentric: bool,
}

/// Stages so far, and the form in which they leave the points.
struct Builder {
    stages: Vec<Stage>,
    here: Form,
}

impl Builder {
    fn change_form(&mut self, is_geocentric: bool) {
        match (self.here.is_geocentric, is_geocentric) {
            (false, true) => self.stages.push(Stage::ToCartesian(self.here.ellipsoid)),
            (true, false) => self.stages.push(Stage::ToGeodetic(self.here.ellipsoid)),
            _ => {}
        }
        self.here.is_geocentric = is_geocentric;
    }

    /// Adds some stages, or their inverse.
    fn run(&mut self, stages: impl DoubleEndedIterator<Item = Stage>, reversed: bool) {
        match reversed {
            true => (self.stages).extend(stages.rev().map(|stage| stage.inverted())),
            false => self.stages.extend(stages),
        }
    }

    /// Several matrices in a row become one.
    fn matrices(&mut self, steps: &[ShiftStep], affine: Affine) {
        self.change_form(true);
        let drift = Drift::of(steps, None).map(Box::new);
        self.stages.extend(drift.map(Stage::Drift));
        self.stages.push(Stage::Affine(affine));
    }

    fn formula(
        &mut self,
        step: &ShiftStep,
        formula: Formula,
        to: Ellipsoid,
    ) -> Result<(), ShiftError> {
        let seven = step.geocentric().and_then(|it| it.seven).ok_or_else(|| {
            ShiftError::invalid(format!(
                "{step} has no seven parameters for a formula to take; leave the formula out"
            ))
        })?;
        let from = self.here.ellipsoid;
        let [first, second] = if step.reversed {
            [to, from]
        } else {
            [from, to]
        };
        let shift = GeodeticShift::new(first, second, parameters(seven), formula)
            .map_err(ShiftError::invalid)?;
        self.change_form(false);
        let drift = Drift::of(std::slice::from_ref(step), Some(from)).map(Box::new);
        self.stages.extend(drift.map(Stage::Drift));
        self.stages.push(Stage::Formula {
            shift: Box::new(shift),
            reversed: step.reversed,
        });
        Ok(())
    }

    fn step(&mut self, step: &ShiftStep) -> Result<(), ShiftError> {
        match &step.action {
            Action::Geocentric(matrix) => {
                self.matrices(std::slice::from_ref(step), step.travelled(matrix.affine));
            }
            #[cfg(feature = "fit")]
            Action::Distorted(fit) => {
                self.change_form(true);
                let stages = [Stage::Affine(fit.0)]
                    .into_iter()
                    .chain(Stage::of_field(&fit.1));
                self.run(stages, step.reversed);
            }
            Action::Deformation(first, deform) => {
                self.change_form(true);
                let first = first.as_deref().and_then(|first| match first {
                    Action::Geocentric(matrix) => Some(Stage::Affine(matrix.affine)),
                    Action::Grid { grid, is_reversed } => Some(Stage::Grid {
                        grid: Arc::clone(grid),
                        reversed: *is_reversed,
                    }),
                    _ => None,
                });
                let stages = first.into_iter().chain([Stage::Deform(deform.clone())]);
                self.run(stages, step.reversed);
            }
            Action::Offset(degrees) => {
                self.change_form(false);
                let sign = if step.reversed { -1.0 } else { 1.0 };
                self.stages.push(Stage::Offset(degrees.map(|it| it * sign)));
            }
            Action::Plane(plane) => {
                self.change_form(false);
                self.on_grids(
                    &plane.1,
                    step.reversed,
                    Stage::Affine(step.travelled(plane.0)),
                )?;
            }
            Action::Grid { grid, is_reversed } => self.grid(grid, step.reversed != *is_reversed)?,
        }
        Ok(())
    }

    /// A step that is no matrix, with the change of ellipsoidal heights that goes with it.
    fn step_with_heights(
        &mut self,
        step: &ShiftStep,
        arrival: Ellipsoid,
    ) -> Result<(), ShiftError> {
        let Some(affine) = step.heights_by else {
            return self.step(step);
        };
        self.change_form(false);
        let rise = |from, to| {
            let there = vec![
                Stage::ToCartesian(from),
                Stage::Affine(affine),
                Stage::ToGeodetic(to),
            ];
            height_after(there, Vec::new())
        };
        let departure = self.here.ellipsoid;
        self.stages
            .extend((!step.reversed).then(|| rise(departure, arrival)));
        self.step(step)?;
        self.stages
            .extend(step.reversed.then(|| rise(arrival, departure).inverted()));
        Ok(())
    }

    fn grid(&mut self, grid: &Arc<OpenGrid>, reversed: bool) -> Result<(), ShiftError> {
        self.change_form(matches!(grid.kind, GridKind::Geocentric(_)));
        let stage = Stage::Grid {
            grid: Arc::clone(grid),
            reversed,
        };
        if let GridKind::Triangles { systems, .. } = &grid.kind {
            return self.on_grids(systems, reversed, stage);
        }
        self.stages.push(stage);
        Ok(())
    }

    /// A stage that takes one system's own coordinates, and gives the other's.
    fn on_grids(
        &mut self,
        systems: &[Crs; 2],
        reversed: bool,
        stage: Stage,
    ) -> Result<(), ShiftError> {
        let [first, second] = [reversed, !reversed].map(|end| &systems[usize::from(end)]);
        self.stages.extend(exit(first)?);
        self.stages.push(stage);
        self.stages.extend(entry(second)?);
        Ok(())
    }
}

/// The stages that take points from one form and datum to the other.
pub(crate) fn middle(from: Form, to: Form, shift: &Shift) -> Result<Vec<Stage>, ShiftError> {
    let mut builder = Builder {
        stages: Vec::new(),
        here: from,
    };
    let same_ellipsoid = Figure::from(from.ellipsoid).equals(&to.ellipsoid.into());
    let changes_nothing =
        same_ellipsoid && shift.affine() == Some(Affine::IDENTITY) && !shift.changes_with_time();
    if shift.is_none() || changes_nothing {
        // Latitude, longitude and height carry over to the other ellipsoid unchanged.
        if to.is_geocentric {
            builder.here.ellipsoid = to.ellipsoid;
        }
        builder.change_form(to.is_geocentric);
        return Ok(builder.stages);
    }
    let merges = |a: &ShiftStep, b: &ShiftStep| {
        shift.formula().is_none() && a.geocentric().is_some() && b.geocentric().is_some()
    };
    let mut runs = shift.steps().chunk_by(merges).peekable();
    while let Some(run) = runs.next() {
        let last = &run[run.len() - 1];
        let known = |next: &&[ShiftStep]| last.ellipsoids()[1].or(next[0].ellipsoids()[0]);
        let arrival = runs.peek().and_then(known).unwrap_or(to.ellipsoid);
        match (shift.formula(), product(run, |matrix| matrix.affine)) {
            (Some(formula), _) => builder.formula(last, formula, arrival)?,
            (None, Some(affine)) => builder.matrices(run, affine),
            (None, None) => builder.step_with_heights(last, arrival)?,
        }
        builder.here.ellipsoid = arrival;
    }
    builder.change_form(to.is_geocentric);
    Ok(builder.stages)
}
