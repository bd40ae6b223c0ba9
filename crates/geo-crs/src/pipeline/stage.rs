//! The stages of a pipeline.

use std::path::PathBuf;
use std::sync::Arc;

use geo_datum::{Affine, Epoch, GeodeticShift, TransformError};
use geo_ellipsoid::{Batch, BatchError, Cartesian, CoordinateError, Ellipsoid, Geodetic, Grid};
use geo_grid::GridPointError;
use geo_proj::{ProjectError, TransverseMercator};
use geo_simd::{Kernel, Lanes};

use super::drift::Drift;
use super::fence::{Fence, OffThePlate};
use super::push_pop::{PushPop, Pushed};
use super::watch::Watch;
use crate::height::step::HeightStep;
use crate::projection::projector::Projector;
use crate::shift::deform::Deform;
use crate::shift::grid::OpenGrid;

/// The stage at which a point failed, and why.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum PointFault {
    /// The numbers are not a position.
    #[error(transparent)]
    Coordinate(CoordinateError),
    /// The point is beyond a projection's reach.
    #[error(transparent)]
    Projection(ProjectError),
    /// An approximate datum shift formula, or the inverse of a distortion field, does not hold at the point.
    #[error(transparent)]
    Formula(#[from] TransformError),
    /// A geoid or a shift grid has no value for the point.
    #[error(transparent)]
    Grid(GridPointError),
    /// The point's own epoch is no year.
    #[error("the epoch {0:?} is not a year from 1000 to 3000; give a decimal year, such as 2024.5")]
    Epoch(f64),
    /// The point is far from the plate that is to move it.
    #[error(
        "it is far from the plate whose rotation is to move it; name the plate that it lies on"
    )]
    OffThePlate,
}

impl From<CoordinateError> for PointFault {
    fn from(error: CoordinateError) -> Self {
        Self::Coordinate(error)
    }
}

impl From<OffThePlate> for PointFault {
    fn from(_: OffThePlate) -> Self {
        Self::OffThePlate
    }
}

impl From<GridPointError> for PointFault {
    fn from(error: GridPointError) -> Self {
        match error {
            GridPointError::Coordinate(error) => Self::Coordinate(error),
            other => Self::Grid(other),
        }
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
    /// `ToGeodetic` and `Project` in one. It is only run, and never planned or exported.
    GeocentricToGrid {
        projection: Box<TransverseMercator>,
        reversed: bool,
    },
    /// A datum shift made on geodetic coordinates.
    Formula {
        shift: Box<GeodeticShift>,
        reversed: bool,
    },
    /// A datum shift that adds degrees to the longitude and the latitude.
    Offset([f64; 2]),
    /// A datum shift by a file, on the coordinates that the file is for.
    Grid {
        grid: Arc<OpenGrid>,
        reversed: bool,
    },
    /// Moves only a point that has its own epoch.
    Drift(Box<Drift>),
    /// A velocity grid or a deformation model, on geocentric coordinates.
    Deform(Box<Deform>),
    Fence(Fence),
    /// A geoid, or an offset between vertical datums.
    Height(HeightStep),
    /// Other stages, of whose result only the place or only the height is taken.
    PushPop(Box<PushPop<Self>>),
    /// A fit's distortion field, in the frame of its target.
    #[cfg(feature = "fit")]
    Field {
        field: geo_datum::field::ResidualField,
        reversed: bool,
    },
    /// Changes nothing: this is where points are tested against the shift's areas, or a fit's.
    Watch(Watch),
}

impl Stage {
    /// A field, after a watch for the points at which it fades.
    #[cfg(feature = "fit")]
    pub(crate) fn of_field(field: &geo_datum::field::ResidualField) -> [Self; 2] {
        let (watch, field) = (Watch::Field(field.clone()), field.clone());
        [
            Self::Watch(watch),
            Self::Field {
                field,
                reversed: false,
            },
        ]
    }

    /// The grid files that it reads.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::Grid { grid, .. } => vec![grid.path.clone()],
            Self::Deform(deform) => deform.files(),
            Self::Height(step) => step.files().iter().map(|file| file.path.clone()).collect(),
            Self::PushPop(inner) => inner.stages.iter().flat_map(Self::files).collect(),
            _ => Vec::new(),
        }
    }

    /// What it does at the pipeline's own epoch, to a point of any epoch.
    pub(crate) fn frozen(self) -> Option<Self> {
        match self {
            Self::Drift(_) => None,
            Self::Deform(deform) => Some(Self::Deform(Box::new(deform.frozen()))),
            Self::PushPop(mut inner) => {
                for stages in [&mut inner.stages, &mut inner.back] {
                    *stages = stages.drain(..).filter_map(Self::frozen).collect();
                }
                Some(Self::PushPop(inner))
            }
            other => Some(other),
        }
    }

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
            Self::GeocentricToGrid {
                projection,
                reversed,
            } => Self::GeocentricToGrid {
                projection,
                reversed: !reversed,
            },
            Self::Offset(degrees) => Self::Offset(degrees.map(|it| -it)),
            Self::Grid { grid, reversed } => Self::Grid {
                grid,
                reversed: !reversed,
            },
            Self::Drift(drift) => Self::Drift(Box::new(drift.inverted())),
            Self::Height(step) => Self::Height(step.inverted()),
            Self::PushPop(push_pop) => Self::PushPop(Box::new(push_pop.inverted())),
            #[cfg(feature = "fit")]
            Self::Field { field, reversed } => Self::Field {
                field,
                reversed: !reversed,
            },
            Self::Deform(deform) => Self::Deform(Box::new(deform.inverted())),
            test @ (Self::Watch(_) | Self::Fence(_)) => test,
        }
    }

    pub(crate) fn convert(
        &self,
        point: [f64; 3],
        epoch: Option<Epoch>,
    ) -> Result<[f64; 3], PointFault> {
        let position = || Geodetic::from_lon_lat_height(point);
        Ok(match self {
            Self::Affine(affine) => affine.forward(Cartesian::from(point)).into(),
            Self::Turn(degrees) => Turn([*degrees, 0.0]).convert(point)?,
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
            Self::GeocentricToGrid {
                projection,
                reversed,
            } => match reversed {
                false => projection.forward_geocentric(point.into())?.into(),
                true => projection.inverse_geocentric(point.into())?.into(),
            },
            Self::Offset(degrees) => Turn(*degrees).convert(point)?,
            Self::Grid { grid, reversed } => grid.convert(point, *reversed)?,
            Self::Drift(drift) => epoch.map_or(Ok(point), |epoch| drift.at(point, epoch))?,
            Self::Deform(deform) => deform.convert(point.into(), epoch)?.into(),
            Self::Fence(fence) => fence.convert(point)?,
            Self::Height(step) => step.convert(point)?,
            Self::PushPop(push_pop) => {
                push_pop.convert(point, |point, stage| stage.convert(point, epoch))?
            }
            #[cfg(feature = "fit")]
            Self::Field {
                field,
                reversed: false,
            } => field.forward(point.into()).into(),
            #[cfg(feature = "fit")]
            Self::Field {
                field,
                reversed: true,
            } => field.inverse(point.into())?.into(),
            Self::Watch(_) => point,
        })
    }

    /// As [`convert`](Self::convert), but the first coordinate of a point that fails is NaN. It takes
    /// and gives coordinates one by one, as registers do: an array in memory would make each point
    /// wait for the one before.
    pub(super) fn convert_quickly(&self, first: f64, second: f64, third: &mut f64) -> (f64, f64) {
        let plan = (first, second);
        match self {
            Self::Project(grid) if let Some(grid) = grid.alone() => {
                grid.forward_bare(first, second)
            }
            Self::Unproject(grid) if let Some(grid) = grid.alone() => {
                grid.inverse_bare(first, second)
            }
            Self::Affine(affine) => in_registers(plan, third, |point| {
                Some(affine.forward(point.into()).into())
            }),
            Self::ToCartesian(ellipsoid) => in_registers(plan, third, |point| {
                let position = Geodetic::from_lon_lat_height(point).ok()?;
                Some(ellipsoid.to_cartesian(position).into())
            }),
            Self::ToGeodetic(ellipsoid) => in_registers(plan, third, |point| {
                Some(
                    ellipsoid
                        .to_geodetic(point.into())
                        .ok()?
                        .to_lon_lat_height(),
                )
            }),
            Self::GeocentricToGrid {
                projection,
                reversed: false,
            } => in_registers(plan, third, |point| {
                Some(projection.forward_geocentric(point.into()).ok()?.into())
            }),
            Self::GeocentricToGrid {
                projection,
                reversed: true,
            } => in_registers(plan, third, |point| {
                Some(projection.inverse_geocentric(point.into()).ok()?.into())
            }),
            Self::Watch(_) => plan,
            Self::PushPop(inner) if inner.pushed == Pushed::Height => {
                let mut height = *third;
                inner.stages.iter().fold(plan, |(first, second), stage| {
                    stage.convert_quickly(first, second, &mut height)
                })
            }
            _ => in_registers(plan, third, |point| self.convert(point, None).ok()),
        }
    }

    /// How many coordinates it looks at, if it is one pass of one kernel over a batch.
    pub(super) fn one_pass(&self) -> Option<usize> {
        match self {
            Self::Project(grid) | Self::Unproject(grid) => grid.alone().map(|_| 2),
            Self::ToCartesian(_) | Self::ToGeodetic(_) | Self::GeocentricToGrid { .. } => Some(3),
            _ => None,
        }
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
            Self::Turn(degrees) => failures(points.run(&Turn([*degrees, 0.0]))),
            Self::Deform(deform) => failures(deform.convert_batch(points)),
            Self::Fence(fence) => failures(points.run(fence)),
            Self::Height(step) => failures(step.convert_batch(points)),
            Self::PushPop(push_pop) => failures(points.by_blocks(|block| {
                BatchError::check(push_pop.around(block, |stages, mut block| {
                    Vec::from_iter(
                        stages
                            .iter()
                            .flat_map(|stage| stage.convert_batch(block.reborrow())),
                    )
                }))
            })),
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
            Self::GeocentricToGrid {
                projection,
                reversed,
            } => failures(match reversed {
                false => projection.forward_geocentric_batch(points),
                true => projection.inverse_geocentric_batch(points),
            }),
            Self::Offset(degrees) => failures(points.run(&Turn(*degrees))),
            Self::Grid { grid, reversed } => failures(grid.convert_batch(points, *reversed)),
            #[cfg(feature = "fit")]
            Self::Field {
                field,
                reversed: false,
            } => failures(field.forward_batch(points)),
            #[cfg(feature = "fit")]
            Self::Field {
                field,
                reversed: true,
            } => failures(field.inverse_batch(points)),
            Self::Drift(_) | Self::Watch(_) => Vec::new(),
        }
    }
}

/// A function for each conversion, so that none pays for the stack of another.
#[inline(never)]
fn in_registers(
    (first, second): (f64, f64),
    third: &mut f64,
    convert: impl FnOnce([f64; 3]) -> Option<[f64; 3]>,
) -> (f64, f64) {
    let [first, second, moved] = convert([first, second, *third]).unwrap_or([f64::NAN; 3]);
    *third = moved;
    (first, second)
}

/// Adds degrees to the longitude and the latitude.
struct Turn([f64; 2]);

impl Kernel<3> for Turn {
    type Error = CoordinateError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [longitude, latitude, height]: [V; 3]) -> ([V; 3], V::Mask) {
        let turned = longitude + self.0[0];
        let wrapped = (turned * (1.0 / 360.0)).round().scale_add(-360.0, turned);
        let longitude_out = V::select(turned.within(180.0), turned, wrapped);
        (
            [longitude_out, latitude + self.0[1], height],
            Geodetic::valid_lanes(longitude, latitude),
        )
    }

    fn explain(&self, point: [f64; 3]) -> CoordinateError {
        Geodetic::from_lon_lat_height(point)
            .err()
            .unwrap_or(CoordinateError::Length(point[2]))
    }
}
