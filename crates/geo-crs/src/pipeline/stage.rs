//! The stages of a pipeline, and the shortest list of them between two systems.

use geo_datum::{Affine, GeodeticShift, TransformError};
use geo_ellipsoid::{Batch, BatchError, Cartesian, CoordinateError, Ellipsoid, Geodetic, Grid};
use geo_proj::ProjectError;
use geo_simd::{Kernel, Lanes};

use crate::projection::projector::Projector;
use crate::system::area::Bounds;
use crate::{Crs, CrsKind, Shift, ShiftError};

/// The stage at which a point failed, and why.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PointFault {
    /// The numbers are not a position.
    #[error(transparent)]
    Coordinate(CoordinateError),
    /// The point is beyond a projection's reach.
    #[error(transparent)]
    Projection(ProjectError),
    /// An approximate datum shift formula does not hold at the point.
    #[error(transparent)]
    Formula(#[from] TransformError),
}

impl From<CoordinateError> for PointFault {
    fn from(error: CoordinateError) -> Self {
        Self::Coordinate(error)
    }
}

impl From<ProjectError> for PointFault {
    fn from(error: ProjectError) -> Self {
        match error {
            ProjectError::Coordinate(error) => Self::Coordinate(error),
            other => Self::Projection(other),
        }
    }
}

/// One step. Between the first stage and the last, lengths are metres, and longitudes are degrees
/// from Greenwich.
#[derive(Debug, Clone)]
pub(crate) enum Stage {
    /// A change of unit or of axis direction, or a datum shift.
    Affine(Affine),
    /// Checks a position, adds degrees to its longitude and brings that into [-180, 180].
    Turn(f64),
    Unproject(Projector),
    Project(Projector),
    ToCartesian(Ellipsoid),
    ToGeodetic(Ellipsoid),
    /// A datum shift made on geodetic coordinates.
    Formula {
        shift: Box<GeodeticShift>,
        reversed: bool,
    },
    /// Changes nothing: this is where points are tested against the shift's areas, or a fit's.
    Watch(Watch),
}

/// Where points are expected to lie.
#[derive(Debug, Clone)]
pub(crate) enum Watch {
    /// In all of some areas. The ellipsoid is set if the points are geocentric here.
    Areas {
        areas: Vec<Bounds>,
        ellipsoid: Option<Ellipsoid>,
    },
    /// Near a centre, by their first two or three coordinates.
    #[cfg(feature = "fit")]
    Ball {
        centre: [f64; 3],
        radius: f64,
        dimension: usize,
    },
}

impl Watch {
    /// The indices of the points that lie elsewhere.
    pub(crate) fn strays(&self, [x, y, z]: [&[f64]; 3]) -> Vec<usize> {
        (0..x.len())
            .filter(|&index| !self.holds([x[index], y[index], z[index]]))
            .collect()
    }

    #[inline]
    fn holds(&self, point @ [x, y, z]: [f64; 3]) -> bool {
        match self {
            Self::Areas { areas, ellipsoid } => {
                // Exact on the surface, and within 0.2° at any height.
                let place = ellipsoid.map_or([point[0], point[1]], |ellipsoid| {
                    let across = (x * x + y * y).sqrt() * (1.0 - ellipsoid.eccentricity_squared());
                    [y.atan2(x).to_degrees(), z.atan2(across).to_degrees()]
                });
                areas.iter().all(|area| area.holds(place, 0.0))
            }
            #[cfg(feature = "fit")]
            Self::Ball {
                centre,
                radius,
                dimension,
            } => {
                (0..*dimension)
                    .map(|axis| (point[axis] - centre[axis]).powi(2))
                    .sum::<f64>()
                    <= radius * radius
            }
        }
    }
}

impl Stage {
    pub(crate) fn inverted(&self) -> Self {
        match self.clone() {
            Self::Affine(affine) => Self::Affine(affine.inverted()),
            Self::Turn(degrees) => Self::Turn(-degrees),
            Self::Unproject(projector) => Self::Project(projector),
            Self::Project(projector) => Self::Unproject(projector),
            Self::ToCartesian(ellipsoid) => Self::ToGeodetic(ellipsoid),
            Self::ToGeodetic(ellipsoid) => Self::ToCartesian(ellipsoid),
            Self::Formula { shift, reversed } => Self::Formula {
                shift,
                reversed: !reversed,
            },
            watch @ Self::Watch(_) => watch,
        }
    }

    pub(crate) fn convert(&self, point: [f64; 3]) -> Result<[f64; 3], PointFault> {
        let position = || Geodetic::from_lon_lat_height(point);
        Ok(match self {
            Self::Affine(affine) => affine.forward(Cartesian::from(point)).into(),
            Self::Turn(degrees) => Turn(*degrees).convert(point)?,
            Self::Unproject(projector) => projector.inverse(Grid::from(point))?.to_lon_lat_height(),
            Self::Project(projector) => projector.forward(position()?)?.into(),
            Self::ToCartesian(ellipsoid) => ellipsoid.to_cartesian(position()?).into(),
            Self::ToGeodetic(ellipsoid) => ellipsoid
                .to_geodetic(Cartesian::from(point))?
                .to_lon_lat_height(),
            Self::Formula {
                shift,
                reversed: false,
            } => shift.forward(position()?)?.to_lon_lat_height(),
            Self::Formula {
                shift,
                reversed: true,
            } => shift.inverse(position()?)?.to_lon_lat_height(),
            Self::Watch(_) => point,
        })
    }

    /// The points that failed.
    pub(crate) fn convert_batch(&self, points: Batch<'_>) -> Vec<(usize, PointFault)> {
        fn failures<E: Into<PointFault>>(
            result: Result<(), BatchError<E>>,
        ) -> Vec<(usize, PointFault)> {
            result
                .err()
                .map_or_else(Vec::new, |error| error.map(E::into).into_failures())
        }
        match self {
            Self::Affine(affine) => failures(affine.forward_batch(points)),
            Self::Turn(degrees) => failures(points.run(&Turn(*degrees))),
            Self::Unproject(projector) => failures(projector.inverse_batch(points)),
            Self::Project(projector) => failures(projector.forward_batch(points)),
            Self::ToCartesian(ellipsoid) => failures(ellipsoid.to_cartesian_batch(points)),
            Self::ToGeodetic(ellipsoid) => failures(ellipsoid.to_geodetic_batch(points)),
            Self::Formula {
                shift,
                reversed: false,
            } => failures(shift.forward_batch(points)),
            Self::Formula {
                shift,
                reversed: true,
            } => failures(shift.inverse_batch(points)),
            Self::Watch(_) => Vec::new(),
        }
    }
}

struct Turn(f64);

impl Kernel<3> for Turn {
    type Error = CoordinateError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [longitude, latitude, height]: [V; 3]) -> ([V; 3], V::Mask) {
        let turned = longitude + self.0;
        let wrapped = (turned * (1.0 / 360.0)).round().scale_add(-360.0, turned);
        let longitude_out = V::select(turned.within(180.0), turned, wrapped);
        (
            [longitude_out, latitude, height],
            Geodetic::valid_lanes(longitude, latitude),
        )
    }

    fn explain(&self, point: [f64; 3]) -> CoordinateError {
        Geodetic::from_lon_lat_height(point)
            .err()
            .unwrap_or(CoordinateError::Length(point[2]))
    }
}

/// The stages from one system to another.
pub(crate) fn plan(source: &Crs, target: &Crs, shift: &Shift) -> Result<Vec<Stage>, ShiftError> {
    let [from_xyz, to_xyz] = [source, target].map(|crs| crs.kind() == CrsKind::Geocentric);
    let (from, to) = (source.ellipsoid(), target.ellipsoid());
    let same_ellipsoid = source
        .definition()
        .datum
        .ellipsoid
        .equals(&target.definition().datum.ellipsoid);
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

    // With no shift, latitude, longitude and height carry over to the other ellipsoid unchanged.
    let moves = !shift.is_none() && (!same_ellipsoid || shift.affine() != Affine::IDENTITY);
    let middle = match shift.by_formula(from, to)? {
        Some(formulas) if moves => {
            let around = |present: bool, stage| present.then_some(stage).into_iter();
            around(from_xyz, Stage::ToGeodetic(from))
                .chain(formulas)
                .chain(around(to_xyz, Stage::ToCartesian(to)))
                .collect()
        }
        _ if moves => {
            let stages = [
                (!from_xyz, Stage::ToCartesian(from)),
                (true, Stage::Affine(shift.affine())),
                (!to_xyz, Stage::ToGeodetic(to)),
            ];
            stages
                .into_iter()
                .filter_map(|(needed, stage)| needed.then_some(stage))
                .collect()
        }
        _ if from_xyz && !to_xyz => vec![Stage::ToGeodetic(from)],
        _ if to_xyz && !from_xyz => vec![Stage::ToCartesian(to)],
        _ => Vec::new(),
    };

    let mut stages = entry(source)?;
    if !from_xyz {
        stages.extend(watch(None));
    } else if to_xyz {
        // A direction from the centre is the same in any unit, and here it parts no two matrices.
        stages.splice(..0, watch(Some(from)));
    }
    stages.extend(middle);
    if from_xyz && !to_xyz {
        stages.extend(watch(None));
    }
    stages.extend(entry(target)?.iter().rev().map(Stage::inverted));
    Ok(simplified(stages))
}

/// From a system's own coordinates to geocentric metres, or to degrees from Greenwich and metres.
fn entry(crs: &Crs) -> Result<Vec<Stage>, ShiftError> {
    let [x, y, z] = crs.definition().metres_per_unit();
    let to_metres = Affine::new(
        [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]],
        Cartesian::default(),
    );
    let mut stages = vec![Stage::Affine(to_metres.map_err(ShiftError::invalid)?)];
    stages.extend(crs.projector().cloned().map(Stage::Unproject));
    if crs.kind() == CrsKind::Geographic {
        stages.push(Stage::Turn(crs.prime_meridian().degrees()));
    }
    Ok(stages)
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
