//! Joining neighbouring stages that are faster together.

use geo_ellipsoid::Ellipsoid;

use super::stage::Stage;
use crate::projection::projector::Projector;

/// The same conversion, in the form in which it is run.
pub(crate) fn fused(mut stages: &[Stage]) -> Vec<Stage> {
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
