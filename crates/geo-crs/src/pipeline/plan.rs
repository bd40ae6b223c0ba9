//! The shortest list of stages between two systems.

use geo_datum::Affine;

use super::entry::{entry, exit};
use super::middle::{Form, middle};
use super::stage::Stage;
use super::watch::Watch;
use crate::height::plan::SideHeights;
use crate::system::area::Bounds;
use crate::{Crs, CrsKind, Shift, ShiftError};

/// The stages from one system to another. Without a plan for them, heights are ellipsoidal.
pub(crate) fn plan(
    source: &Crs,
    target: &Crs,
    shift: &Shift,
    heights: Option<&[SideHeights; 2]>,
) -> Result<Vec<Stage>, ShiftError> {
    let [from_xyz, to_xyz] = [source, target].map(|crs| crs.kind() == CrsKind::Geocentric);
    let areas: Vec<Bounds> = shift
        .areas()
        .map(|area| area.bounds())
        .filter(|area| !area.is_world())
        .collect();
    let watch = |ellipsoid| {
        (!areas.is_empty()).then(|| {
            Stage::Watch(Watch::Areas {
                areas: areas.clone(),
                ellipsoid,
            })
        })
    };

    let end = |crs: &Crs| Form {
        ellipsoid: crs.ellipsoid(),
        is_geocentric: crs.kind() == CrsKind::Geocentric,
    };
    let middle = match heights {
        Some(heights) => super::heights::around([end(source), end(target)], shift, heights)?,
        None => middle(end(source), end(target), shift)?,
    };

    let mut stages = entry(source)?;
    if !from_xyz {
        stages.extend(watch(None));
    } else if to_xyz {
        // A direction from the centre is the same in any unit, and here it parts no two matrices.
        stages.splice(..0, watch(Some(source.ellipsoid())));
    }
    stages.extend(middle);
    if from_xyz && !to_xyz {
        stages.extend(watch(None));
    }
    stages.extend(exit(target)?);
    Ok(simplified(stages))
}

/// Merges neighbours of one kind, and drops what changes nothing.
pub(crate) fn simplified(stages: Vec<Stage>) -> Vec<Stage> {
    let mut kept: Vec<Stage> = Vec::new();
    for stage in stages {
        match (kept.last_mut(), stage) {
            (_, Stage::Affine(affine)) if affine == Affine::IDENTITY => {}
            (Some(Stage::Affine(first)), Stage::Affine(second)) => *first = first.then(second),
            (Some(Stage::Turn(first)), Stage::Turn(second)) => *first += second,
            // Between automatic zones the round trip stays, as it moves a point to its own zone.
            (Some(Stage::Unproject(first)), Stage::Project(second))
                if *first == second && !second.is_zoned() =>
            {
                kept.pop();
            }
            (_, stage) => kept.push(stage),
        }
    }
    // These check the positions that they take, and wrap the longitudes that they give.
    let checks = |stage: &Stage| {
        matches!(
            stage,
            Stage::Project(_) | Stage::Unproject(_) | Stage::ToCartesian(_) | Stage::ToGeodetic(_)
        )
    };
    let acts = |stage: &&Stage| !matches!(stage, Stage::Watch(_));
    let idle = |index: usize| {
        let neighbours = [
            kept[..index].iter().rfind(acts),
            kept[index + 1..].iter().find(acts),
        ];
        matches!(kept[index], Stage::Turn(0.0)) && neighbours.into_iter().flatten().any(checks)
    };
    (0..kept.len())
        .filter(|&index| !idle(index))
        .map(|index| kept[index].clone())
        .collect()
}
