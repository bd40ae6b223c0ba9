//! Points that have their own epochs, and move.

use geo_datum::Epoch;
use geo_ellipsoid::{Cartesian, TopocentricFrame};

use super::entry::to_geocentric;
use super::run::{PointError, convert_at};
use super::stage::{PointFault, Stage};
use crate::{Crs, CrsKind, Pipeline, ShiftError};

/// How a point moves in its datum, in metres a year.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Velocity {
    /// Along the geocentric X, Y and Z axes.
    Geocentric([f64; 3]),
    /// Towards true east, true north and up.
    Local([f64; 3]),
    /// Along a grid's own axes and up, by the grid's scale. Beside other coordinates it is `Local`.
    Grid([f64; 3]),
}

impl Velocity {
    /// The three components.
    pub fn to_array(self) -> [f64; 3] {
        let (Self::Geocentric(values) | Self::Local(values) | Self::Grid(values)) = self;
        values
    }
}

/// A [`Pipeline`] for points that move: it takes each from its own epoch to another by its velocity
/// in the source's datum, and converts it at that epoch.
///
/// ```
/// use geo_crs::{Crs, MovingPipeline, Pipeline, Shift, Velocity};
/// use geo_datum::Epoch;
///
/// let (itrf, etrf) = (Crs::parse("itrf2014/xyz")?, Crs::from_epsg(7930)?);
/// let paris = [4_200_000.0, 170_000.0, 4_780_000.0];
/// let shift = Shift::select(&itrf, &etrf, &[paris], Some(Epoch(2025.0)))?;
/// let moving = MovingPipeline::new(&Pipeline::new(&itrf, &etrf, &shift)?)?;
///
/// let with_the_plate = Velocity::Geocentric([-0.013, 0.018, 0.010]);
/// let (_, velocity) = moving.forward(paris, with_the_plate, Epoch(2010.0), Epoch(2025.0))?;
/// // The European frame moves with the plate, so there the point is nearly still.
/// assert!(velocity.to_array().iter().all(|speed| speed.abs() < 0.002));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct MovingPipeline {
    pipeline: Pipeline,
    source: Space,
    target: Space,
}

/// The ways between a system's coordinates and geocentric ones. Over a few decades' movement, a
/// height above a geoid changes as much as one above the ellipsoid, so no geoid is needed.
#[derive(Debug, Clone)]
struct Space {
    crs: Crs,
    into: Vec<Stage>,
    back: Vec<Stage>,
}

impl Space {
    fn new(crs: &Crs) -> Result<Self, ShiftError> {
        let into = to_geocentric(crs)?;
        let back = into.iter().rev().map(Stage::inverted).collect();
        let crs = crs.clone();
        Ok(Self { crs, into, back })
    }

    fn geocentric(&self, point: [f64; 3]) -> Result<[f64; 3], PointFault> {
        convert_at(&self.into, point, None).map_err(|error| error.fault())
    }

    /// The metres in a unit of the grid, if the velocity lies along one.
    fn grid_unit(&self, like: Velocity) -> Option<f64> {
        let is_along = matches!(like, Velocity::Grid(_)) && self.crs.kind() == CrsKind::Projected;
        is_along.then(|| self.crs.unit().0)
    }

    /// A point's geocentric coordinates, and where a year of each of a velocity's components takes it.
    fn frame(
        &self,
        point: [f64; 3],
        like: Velocity,
    ) -> Result<([f64; 3], [[f64; 3]; 3]), PointFault> {
        let start = self.geocentric(point)?;
        let mut axes = self.axes(like, start)?;
        if let Some(unit) = self.grid_unit(like) {
            for axis in 0..2 {
                let mut ahead = point;
                ahead[axis] += 1.0 / unit;
                let ahead = self.geocentric(ahead)?;
                axes[axis] = [0, 1, 2].map(|k| ahead[k] - start[k]);
            }
        }
        Ok((start, axes))
    }

    /// The directions of a velocity's components at a place.
    fn axes(&self, like: Velocity, place: [f64; 3]) -> Result<[[f64; 3]; 3], PointFault> {
        let ellipsoid = self.crs.ellipsoid();
        Ok(match like {
            Velocity::Geocentric(_) => [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            Velocity::Local(_) | Velocity::Grid(_) => {
                TopocentricFrame::new(ellipsoid, ellipsoid.to_geodetic(Cartesian::from(place))?)
                    .axes()
            }
        })
    }
}

impl MovingPipeline {
    /// Wraps a pipeline, whatever epoch its shift was made for.
    ///
    /// # Errors
    /// If a system's units are not valid.
    pub fn new(pipeline: &Pipeline) -> Result<Self, ShiftError> {
        Ok(Self {
            pipeline: pipeline.clone(),
            source: Space::new(pipeline.source())?,
            target: Space::new(pipeline.target())?,
        })
    }

    /// The pipeline that it wraps.
    pub fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// A point of the source in geocentric coordinates, and there the geocentric velocity that a metre
    /// a year of each component makes, for velocities in the form of `like`.
    ///
    /// # Errors
    /// If the point is no position.
    pub fn velocity_axes(
        &self,
        point: [f64; 3],
        like: Velocity,
    ) -> Result<(Cartesian, [[f64; 3]; 3]), PointError> {
        let found = self
            .source
            .frame(point, like)
            .map_err(|fault| PointError::new(point, fault));
        found.map(|(place, axes)| (place.into(), axes))
    }

    /// A point of epoch `from` in the target system at epoch `to`, with its velocity in the target's
    /// datum, in the form in which it was given. Any [movement](Pipeline::after) by a model is left out.
    ///
    /// # Errors
    /// As for [`Pipeline::forward_at`], or if the velocity is no number.
    pub fn forward(
        &self,
        point: [f64; 3],
        velocity: Velocity,
        from: Epoch,
        to: Epoch,
    ) -> Result<([f64; 3], Velocity), PointError> {
        self.moved(point, velocity, from, to)
            .map_err(|fault| PointError::new(point, fault))
    }

    fn moved(
        &self,
        point: [f64; 3],
        velocity: Velocity,
        from: Epoch,
        to: Epoch,
    ) -> Result<([f64; 3], Velocity), PointFault> {
        let ((start, axes), speeds) = (self.source.frame(point, velocity)?, velocity.to_array());
        let pipeline = self.pipeline.still.as_deref().unwrap_or(&self.pipeline);
        let at = |Epoch(year)| {
            let way = |axis: usize| (0..3).map(|k| axes[k][axis] * speeds[k]).sum::<f64>();
            let moved = [0, 1, 2].map(|axis| start[axis] + way(axis) * (year - from.0));
            convert_at(&self.source.back, moved, None)
                .and_then(|moved| pipeline.forward_at(moved, Epoch(year)))
                .map_err(|error| error.fault())
        };
        let arrived = at(to)?;
        let now = self.target.geocentric(arrived)?;
        let later = at(Epoch(to.0 + 1.0))?;
        let next_year = self.target.geocentric(later)?;
        let along = |axis: [f64; 3]| (0..3).map(|k| axis[k] * (next_year[k] - now[k])).sum();
        let mut speeds = self.target.axes(velocity, now)?.map(along);
        if let Some(unit) = self.target.grid_unit(velocity) {
            (0..2).for_each(|axis| speeds[axis] = (later[axis] - arrived[axis]) * unit);
        }
        let velocity = match velocity {
            Velocity::Geocentric(_) => Velocity::Geocentric(speeds),
            Velocity::Local(_) => Velocity::Local(speeds),
            Velocity::Grid(_) => Velocity::Grid(speeds),
        };
        Ok((arrived, velocity))
    }
}
