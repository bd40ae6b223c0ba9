//! The stages that take heights from one vertical system to another, around a datum shift.
//!
//! A shift needs a height, but depends on it very little: 50 m move a point by millimetres, and
//! those move its height by under a micrometre. So where the right height is not known yet, one
//! run with the wrong one finds it.

use super::keeping::{Keeping, Kept};
use super::middle::{End, middle};
use super::stage::Stage;
use crate::height::plan::{Geoid, HeightPlan, Passage};
use crate::{Shift, ShiftError};

/// The stages of the datum shift, with those of the heights around them.
pub(super) fn around(
    [from, to]: [End; 2],
    shift: &Shift,
    plan: &HeightPlan,
) -> Result<Vec<Stage>, ShiftError> {
    let shift = middle(from, to, shift)?;
    let [source, target] = &plan.sides;
    let mut stages: Vec<Stage> = source.offsets.iter().cloned().map(Stage::Height).collect();
    if let Some(geoid) = &source.geoid {
        stages.push(lowering(geoid)?.inverted());
    }
    if source.geoid.is_none() && target.geoid.is_none() {
        stages.extend(past_the_height(shift));
    } else {
        stages.extend(shift);
    }
    if let Some(geoid) = &target.geoid {
        stages.push(lowering(geoid)?);
    }
    stages.extend(target.offsets.iter().cloned().map(Stage::Height));
    Ok(stages)
}

fn backwards(stages: &[Stage]) -> Vec<Stage> {
    stages.iter().rev().map(Stage::inverted).collect()
}

fn keeping(kept: Kept, stages: Vec<Stage>, back: Vec<Stage>) -> Stage {
    Stage::Keeping(Box::new(Keeping { kept, stages, back }))
}

/// As a part of other stages, which is only ever run forwards.
fn roughly(kept: Kept, stages: Vec<Stage>) -> Stage {
    let back = backwards(&stages);
    keeping(kept, stages, back)
}

/// The shift for the place alone.
fn past_the_height(shift: Vec<Stage>) -> Option<Stage> {
    if shift.is_empty() {
        return None;
    }
    // The way back starts from the height that the shift gave, which has to be found again.
    let there_and_back = [
        vec![roughly(Kept::Height, backwards(&shift))],
        shift.clone(),
    ]
    .concat();
    let back = [
        vec![roughly(Kept::Place, there_and_back)],
        backwards(&shift),
    ]
    .concat();
    Some(keeping(Kept::Height, shift, back))
}

/// From a side's own ellipsoidal heights to those above its geoid.
fn lowering(geoid: &Geoid) -> Result<Stage, ShiftError> {
    let (there, lower) = (along(&geoid.way)?, Stage::Height(geoid.lower.clone()));
    Ok(if there.is_empty() {
        lower
    } else {
        height_after(there, vec![lower])
    })
}

/// Changes a height in advance, so that the passage which follows gives it back.
#[cfg(feature = "fit")]
pub(crate) fn unchanged_by(passage: &Passage) -> Result<Option<Stage>, ShiftError> {
    let there = along(std::slice::from_ref(passage))?;
    Ok((!there.is_empty()).then(|| height_after(there, Vec::new()).inverted()))
}

fn along(way: &[Passage]) -> Result<Vec<Stage>, ShiftError> {
    let mut stages = Vec::new();
    for Passage { systems, shift } in way {
        let [from, to] = systems.each_ref().map(|crs| End {
            ellipsoid: crs.ellipsoid(),
            is_geocentric: false,
        });
        stages.extend(middle(from, to, shift)?);
    }
    Ok(stages)
}

/// Leaves a point where it is, with the height that it has after a shift and some steps there.
fn height_after(there: Vec<Stage>, steps: Vec<Stage>) -> Stage {
    let back = [
        vec![roughly(Kept::Height, there.clone())],
        backwards(&steps),
        backwards(&there),
    ];
    keeping(Kept::Place, [there, steps].concat(), back.concat())
}
