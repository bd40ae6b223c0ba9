//! Stages of whose result only the position, or only the height, is taken.
//!
//! A shift needs a height, but depends on it very little: 50 m move a point by millimetres, and
//! those move its height by under a micrometre. So where the right height is not known yet, one
//! run with the wrong one finds it.

use super::push_pop::{PushPop, Pushed};
use super::stage::Stage;

pub(super) fn backwards(stages: &[Stage]) -> Vec<Stage> {
    stages.iter().rev().map(Stage::inverted).collect()
}

fn push_pop(pushed: Pushed, stages: Vec<Stage>, back: Vec<Stage>) -> Stage {
    Stage::PushPop(Box::new(PushPop {
        pushed,
        stages,
        back,
    }))
}

/// As a part of other stages, which is only ever run forwards.
fn roughly(pushed: Pushed, stages: Vec<Stage>) -> Stage {
    let back = backwards(&stages);
    push_pop(pushed, stages, back)
}

/// The shift for the position alone.
pub(super) fn past_the_height(shift: Vec<Stage>) -> Option<Stage> {
    if shift.is_empty() {
        return None;
    }
    // The way back starts from the height that the shift gave, which has to be found again.
    let there_and_back = [
        vec![roughly(Pushed::Height, backwards(&shift))],
        shift.clone(),
    ]
    .concat();
    let back = [
        vec![roughly(Pushed::Position, there_and_back)],
        backwards(&shift),
    ]
    .concat();
    Some(push_pop(Pushed::Height, shift, back))
}

/// Leaves a point where it is, with the height that it has after a shift and some steps there.
pub(super) fn height_after(there: Vec<Stage>, steps: Vec<Stage>) -> Stage {
    let back = [
        vec![roughly(Pushed::Height, there.clone())],
        backwards(&steps),
        backwards(&there),
    ];
    push_pop(Pushed::Position, [there, steps].concat(), back.concat())
}
