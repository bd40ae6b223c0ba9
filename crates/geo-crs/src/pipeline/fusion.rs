//! Joining neighbouring stages that are faster together.

use geo_ellipsoid::Ellipsoid;

use super::partial::backwards;
use super::push_pop::{PushPop, Pushed};
use super::stage::Stage;
use crate::projection::projector::Projector;

/// The same conversion, in the form in which it is run.
pub(crate) fn fused(stages: &[Stage]) -> Vec<Stage> {
    let mut outer = in_pairs(stages);
    let Some(at) = outer
        .iter()
        .position(|it| matches!(it, Stage::PushPop(it) if it.pushed == Pushed::Height))
    else {
        return outer;
    };
    // A map leaves heights alone, so it may join the stages that run while the height is put aside.
    let is_flat = |stage: &&Stage| match stage {
        Stage::Project(grid) | Stage::Unproject(grid) => grid.alone().is_some(),
        other => matches!(other, Stage::Watch(_)),
    };
    let start = at - outer[..at].iter().rev().take_while(is_flat).count();
    let end = at + 1 + outer[at + 1..].iter().take_while(is_flat).count();
    if let Stage::PushPop(inner) = &outer[at] {
        let (before, after) = (&outer[start..at], &outer[at + 1..end]);
        let widened = PushPop {
            pushed: Pushed::Height,
            stages: in_pairs(&[before, &inner.stages, after].concat()),
            back: in_pairs(&[&backwards(after)[..], &inner.back, &backwards(before)].concat()),
        };
        outer.splice(start..end, [Stage::PushPop(Box::new(widened))]);
    }
    outer
}

fn in_pairs(mut stages: &[Stage]) -> Vec<Stage> {
    let mut joined = Vec::new();
    while let [first, rest @ ..] = stages {
        let (watch, after) = match rest {
            [Stage::Watch(watch), after @ ..] => (Some(watch), after),
            _ => (None, rest),
        };
        let pair = match (first, after.first()) {
            (Stage::Unproject(grid), Some(&Stage::ToCartesian(figure))) => {
                Some((grid, figure, true))
            }
            (&Stage::ToGeodetic(figure), Some(Stage::Project(grid))) => Some((grid, figure, false)),
            _ => None,
        };
        let fusion = pair.and_then(|(grid, figure, reversed)| {
            let mut both = vec![straight(grid, figure, reversed)?];
            // Latitude and longitude no longer appear, so the area is tested at the geocentric end.
            if let Some(watch) = watch {
                both.insert(
                    usize::from(reversed),
                    Stage::Watch(watch.on_geocentric(figure)?),
                );
            }
            Some(both)
        });
        stages = if fusion.is_some() { &after[1..] } else { rest };
        joined.extend(fusion.unwrap_or_else(|| vec![first.clone()]));
    }
    joined
}

fn straight(grid: &Projector, ellipsoid: Ellipsoid, reversed: bool) -> Option<Stage> {
    let projection = grid.with_geocentric_kernels()?;
    (projection.ellipsoid() == ellipsoid).then(|| Stage::GeocentricToGrid {
        projection: Box::new(*projection),
        reversed,
    })
}
