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
    let mut there = Vec::new();
    for Passage { systems, shift } in &geoid.way {
        let [from, to] = systems.each_ref().map(|crs| End {
            ellipsoid: crs.ellipsoid(),
            is_geocentric: false,
        });
        there.extend(middle(from, to, shift)?);
    }
    let lower = Stage::Height(geoid.lower.clone());
    if there.is_empty() {
        return Ok(lower);
    }
    let raise = [
        vec![roughly(Kept::Height, there.clone()), lower.inverted()],
        backwards(&there),
    ];
    Ok(keeping(
        Kept::Place,
        [there, vec![lower]].concat(),
        raise.concat(),
    ))
}
