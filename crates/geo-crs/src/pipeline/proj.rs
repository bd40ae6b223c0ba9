//! A pipeline as a PROJ operation.

use super::stage::Stage;
use crate::format::proj::write::{FORMAT, projection_steps, shape};
use crate::projection::projector::Projector;
use crate::shift::grid::{GridKind, OpenGrid};
use crate::shift::step::affine_step;
use crate::text::proj_value;
use crate::{Crs, CrsError, CrsKind};

/// The steps of a PROJ operation, each without its `+step`.
pub(super) fn steps(
    [source, target]: [&Crs; 2],
    stages: &[Stage],
) -> Result<Vec<String>, CrsError> {
    let degrees = |crs: &Crs, from: &str, to: &str| {
        (crs.kind() == CrsKind::Geographic)
            .then(|| format!("+proj=unitconvert +xy_in={from} +xy_out={to}"))
    };
    let mut steps = Vec::from_iter(degrees(source, "deg", "rad"));
    add_steps(stages, &mut steps)?;
    steps.extend(degrees(target, "rad", "deg"));
    Ok(steps)
}

fn add_steps(stages: &[Stage], steps: &mut Vec<String>) -> Result<(), CrsError> {
    for stage in stages {
        let step = match stage {
            Stage::Affine(affine) => affine_step(affine),
            Stage::Turn(0.0) | Stage::Drift(_) | Stage::Watch(_) | Stage::Fence(_) => continue,
            Stage::Deform(deform) => deform.to_proj(),
            Stage::GeocentricToGrid { .. } => unreachable!("stages are fused only for running"),
            Stage::Offset([east, north]) => {
                format!(
                    "+proj=geogoffset +dlon={} +dlat={}",
                    east * 3600.0,
                    north * 3600.0
                )
            }
            Stage::Turn(turn) => format!("+proj=longlat +ellps=GRS80 +pm={}", -turn),
            Stage::Unproject(projector) => projection_step(projector, true)?,
            Stage::Project(projector) => projection_step(projector, false)?,
            Stage::ToCartesian(ellipsoid) => format!("+proj=cart {}", shape(*ellipsoid)),
            Stage::ToGeodetic(ellipsoid) => format!("+inv +proj=cart {}", shape(*ellipsoid)),
            Stage::Height(step) => step.to_proj(),
            Stage::PushPop(push_pop) => {
                let axes = push_pop
                    .pushed
                    .axes()
                    .map(|axis| format!(" +v_{}", axis + 1));
                let axes: String = axes.collect();
                steps.push(format!("+proj=push{axes}"));
                add_steps(&push_pop.stages, steps)?;
                format!("+proj=pop{axes}")
            }
            Stage::Grid { grid, reversed } => grid_step(grid, *reversed),
            #[cfg(feature = "fit")]
            Stage::Field { .. } => {
                return Err(CrsError::unwritable(
                    FORMAT,
                    "a distortion field",
                    "export the fit as a grid, and use that",
                ));
            }
            Stage::Formula { .. } => {
                return Err(CrsError::unwritable(
                    FORMAT,
                    "an approximate datum shift formula",
                    "use the exact one",
                ));
            }
        };
        steps.push(step);
    }
    Ok(())
}

/// Joins steps into one operation.
pub(crate) fn pipeline(steps: &[String]) -> String {
    match steps {
        [] => "+proj=noop".into(),
        _ => format!("+proj=pipeline +step {}", steps.join(" +step ")),
    }
}

fn grid_step(grid: &OpenGrid, reversed: bool) -> String {
    let file = proj_value(&crate::grids::file_name(&grid.path));
    let direction = if reversed { "+inv " } else { "" };
    match &grid.kind {
        GridKind::Degrees(grid) if grid.is_biquadratic() && !grid.shifts_heights() => {
            format!(
                "{direction}+proj=gridshift +grids={file} +interpolation=biquadratic +no_z_transform"
            )
        }
        GridKind::Degrees(grid) if grid.shifts_heights() => {
            format!("{direction}+proj=gridshift +grids={file}")
        }
        GridKind::Degrees(_) => format!("{direction}+proj=hgridshift +grids={file}"),
        GridKind::Heights(_) => format!("{direction}+proj=vgridshift +grids={file} +multiplier=1"),
        GridKind::Geocentric(_) => {
            format!("{direction}+proj=xyzgridshift +grids={file} +grid_ref=output_crs +ellps=GRS80")
        }
        GridKind::Triangles { systems, .. } => {
            // PROJ's angles are radians between steps, and a triangulation's are degrees.
            let units = |end: bool, keys: &str| {
                let is_angular = systems[usize::from(end)].kind() == CrsKind::Geographic;
                is_angular.then(|| format!("+proj=unitconvert {keys}"))
            };
            let steps = [
                units(reversed, "+xy_in=rad +xy_out=deg"),
                Some(format!("{direction}+proj=tinshift +file={file}")),
                units(!reversed, "+xy_in=deg +xy_out=rad"),
            ];
            Vec::from_iter(steps.into_iter().flatten()).join(" +step ")
        }
    }
}

/// A projection or its inverse, which may be several steps.
fn projection_step(projector: &Projector, inverse: bool) -> Result<String, CrsError> {
    let mut steps = projection_steps(projector)?;
    steps.extend(projector.derived().as_ref().map(affine_step));
    if inverse {
        steps = steps
            .iter()
            .rev()
            .map(|step| format!("+inv {step}"))
            .collect();
    }
    Ok(steps.join(" +step "))
}
