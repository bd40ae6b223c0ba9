//! The stages that take heights from one vertical system to another, around a datum shift.
//!
//! Without a geoid on either side, heights pass the shift unchanged.

use super::middle::{Form, middle};
use super::partial::{height_after, past_the_height};
use super::stage::Stage;
use crate::height::plan::{Geoid, Passage, SideHeights};
use crate::{Shift, ShiftError};

/// The stages of the datum shift, with those of the heights around them.
pub(super) fn around(
    [from, to]: [Form; 2],
    shift: &Shift,
    [source, target]: &[SideHeights; 2],
) -> Result<Vec<Stage>, ShiftError> {
    let is_ellipsoidal = source.geoid.is_some() || target.geoid.is_some();
    let mut stages: Vec<Stage> = source.offsets.iter().cloned().map(Stage::Height).collect();
    if let Some(geoid) = &source.geoid {
        stages.push(lowering(geoid)?.inverted());
    }
    if is_ellipsoidal {
        stages.extend(middle(from, to, shift)?);
    } else if shift.steps().iter().all(|step| step.moves_only_positions()) {
        stages.extend(middle(from, to, &shift.for_positions())?);
    } else {
        stages.extend(past_the_height(middle(from, to, &shift.for_positions())?));
    }
    if let Some(geoid) = &target.geoid {
        stages.push(lowering(geoid)?);
    }
    stages.extend(target.offsets.iter().cloned().map(Stage::Height));
    Ok(stages)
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
        let [from, to] = systems.each_ref().map(|crs| Form {
            ellipsoid: crs.ellipsoid(),
            is_geocentric: false,
        });
        stages.extend(middle(from, to, shift)?);
    }
    Ok(stages)
}
