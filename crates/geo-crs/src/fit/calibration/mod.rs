//! From GNSS positions to a grid whose definition is not known.

mod errors;
mod heights;
mod masking;
mod recover;
mod screen;
mod site;
mod station;

pub(super) use errors::CalibrationErrors;
use geo_adjust::Probability;
use geo_datum::Convention;
use geo_datum::fit::{Estimate, Handedness, Role};
use geo_ellipsoid::{Angle, Cartesian};

use super::control::axes_at;
use super::solution::FAR;
use super::{
    AxisNames, CalibrationRecord, ControlPoint, FitRecord, Frame, PointRecord, PointTest,
    RoundValue, ShiftRecord, Solution, SolutionError,
};
use crate::{Crs, Pipeline, Shift};
use station::{Station, namer};

/// What is estimated for the grid's positions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum GridKind {
    /// A plane similarity after a transverse Mercator at the site's centre: `tx`, `ty`, `rz`, `s`.
    #[default]
    Site,
    /// The grid's own transverse Mercator: `lon_0`, `k_0`, `x_0` and `y_0`, with `lat_0` held.
    TransverseMercator,
    /// The grid's own Lambert cone: the same and `lat_1`; with `k_0` fixed at 1, `lat_2` too.
    Lambert,
}

/// How grid heights differ from ellipsoidal ones.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum HeightModel {
    /// By an inclined plane if three heights span one, and otherwise by a constant.
    #[default]
    Auto,
    /// By a constant, `dh`.
    Constant,
    /// By an inclined plane: `dh`, `slope_e` and `slope_n`.
    Inclined,
    /// They do not: the grid's heights are ignored.
    Ellipsoidal,
}

/// A calibration from a known system to a grid in metres. It needs no start values, and works from
/// one point upward; what it has to assume is in the solution's warnings.
#[derive(Debug, Clone)]
pub struct Calibration {
    source: Crs,
    datum: Option<(Crs, Shift)>,
    kind: GridKind,
    heights: HeightModel,
    convention: Convention,
    handedness: Handedness,
    fixed: Vec<(String, f64)>,
    alpha: f64,
    reject: bool,
    axis_names: AxisNames,
}

/// The horizontal part of a calibration.
struct Plan {
    /// With no points yet.
    record: FitRecord,
    projection: Crs,
    round_values: Vec<RoundValue>,
    /// For each station that has a grid position, its residual and test.
    points: Vec<([f64; 2], PointTest)>,
}

impl Calibration {
    /// A site calibration from positions in this system, with its angle recorded in this convention.
    pub fn new(source: &Crs, convention: Convention) -> Self {
        Self {
            source: source.clone(),
            datum: None,
            kind: GridKind::default(),
            heights: HeightModel::default(),
            convention,
            handedness: Handedness::Auto,
            fixed: Vec::new(),
            alpha: 0.01,
            reject: false,
            axis_names: AxisNames::EastNorthHeight,
        }
    }

    /// Sets what is estimated.
    #[must_use]
    pub fn with_grid_kind(self, kind: GridKind) -> Self {
        Self { kind, ..self }
    }

    /// Puts the grid on the datum of another system, which this shift leads to from the source's.
    #[must_use]
    pub fn on_datum_of(self, crs: &Crs, shift: Shift) -> Self {
        Self {
            datum: Some((crs.clone(), shift)),
            ..self
        }
    }

    /// Sets how heights are modelled.
    #[must_use]
    pub fn with_height_model(self, heights: HeightModel) -> Self {
        Self { heights, ..self }
    }

    /// Says whether the grid is given north first, in place of testing it.
    #[must_use]
    pub fn with_handedness(self, handedness: Handedness) -> Self {
        Self { handedness, ..self }
    }

    /// Holds a parameter of the [`GridKind`] at a value, such as `s` at 0 or `k_0` at 1.
    #[must_use]
    pub fn fix(mut self, name: &str, value: f64) -> Self {
        self.fixed.push((name.trim().to_ascii_lowercase(), value));
        self
    }

    /// Sets the share of clean data sets in which some point is flagged. The default is 0.01.
    #[must_use]
    pub fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Leaves out the worst suspect position or height and repeats, until none is left.
    #[must_use]
    pub fn reject_blunders(self) -> Self {
        Self {
            reject: true,
            ..self
        }
    }

    /// Records what the grid's file calls its coordinates, for a grid that turns out mirrored.
    #[must_use]
    pub fn with_axis_names(self, axis_names: AxisNames) -> Self {
        Self { axis_names, ..self }
    }

    /// Calibrates. Each point needs a position in the source; in the grid it may have a position,
    /// a height, or both.
    ///
    /// # Errors
    /// If no point has a grid position, a point is not valid, or the adjustment fails.
    pub fn solve(
        &self,
        points: impl IntoIterator<Item = ControlPoint>,
    ) -> Result<Solution, SolutionError> {
        let (datum, shift) = self
            .datum
            .clone()
            .unwrap_or_else(|| (self.source.clone(), Shift::none()));
        let datum = datum.geographic();
        let onto_datum = Pipeline::new(&self.source, &datum, &shift)?;
        let mut stations = points
            .into_iter()
            .map(|point| self.station(point, &onto_datum))
            .collect::<Result<Vec<_>, _>>()?;
        let placed: Vec<_> = stations
            .iter()
            .filter(|station| station.grid.is_some())
            .collect();
        if placed.iter().all(|station| station.check) {
            return Err(SolutionError::refused(
                "a calibration needs at least 1 point with a position on the grid, and has none; add one",
            ));
        }

        // Positions and heights are tested apart, and share the rate of false alarms.
        let searches = 1 + usize::from(stations.iter().any(|station| station.rise.is_some()));
        let alpha = Probability::new(self.alpha)?.shared_among(searches);
        let Plan {
            mut record,
            projection,
            round_values,
            points: plan_points,
        } = self.plan(&datum, &placed, alpha)?;
        let projected = stations
            .iter()
            .map(|station| station.project(&projection))
            .collect::<Result<Vec<_>, _>>()?;
        drop_stray_heights(&mut stations, &projected, &plan_points, record.centroid);
        let heights = heights::solve(
            self,
            &stations,
            &projected,
            [record.centroid[0], record.centroid[1]],
            alpha,
            &mut record,
        )?;

        let dimension = if heights.model.is_some() { 3 } else { 2 };
        let (mut plan_points, mut height_points) =
            (plan_points.into_iter(), heights.points.into_iter());
        let point = |(station, source): (Station, Cartesian)| {
            let plan = station.grid.and_then(|_| plan_points.next());
            let height = station.rise.and_then(|_| height_points.next());
            let tests = plan
                .iter()
                .map(|plan| &plan.1)
                .chain(height.iter().map(|height| &height.1));
            let [east, north] = plan.as_ref().map_or([0.0; 2], |plan| plan.0);
            PointRecord {
                id: station.name,
                residual: [east, north, height.as_ref().map_or(0.0, |height| height.0)]
                    [..dimension]
                    .to_vec(),
                used: tests.clone().count() > 0
                    && tests.clone().all(|test| test.role == Role::Used),
                suspect: tests.clone().any(|test| test.suspect),
                residual_enu: None,
                source: source.into(),
                has_height: height.is_some(),
                position_test: plan.map(|plan| plan.1),
                height_test: height.map(|height| Box::new(height.1)),
            }
        };
        record.set_points(stations.into_iter().zip(projected).map(point).collect());
        (record.frame, record.source_crs, record.checks.alpha) =
            (Frame::Projected, Some(self.source.clone()), self.alpha);
        record.axis_names[1] = if record.mirrored {
            self.axis_names
        } else {
            AxisNames::EastNorthHeight
        };
        record.calibration = Some(CalibrationRecord {
            datum_shift: (!shift.is_none()).then(|| ShiftRecord {
                description: shift.to_string(),
                transform: shift.affine(),
            }),
            projection,
            heights: heights.model,
            round_values,
        });
        Solution::new(record)
    }

    fn plan(
        &self,
        datum: &Crs,
        placed: &[&Station],
        alpha: Probability,
    ) -> Result<Plan, SolutionError> {
        let around = |centre: &[&Station]| {
            let local = site::projection(datum, centre)?;
            match self.kind {
                GridKind::Site => site::solve(self, &local, placed, alpha),
                _ => recover::solve(self, &local, placed, alpha),
            }
        };
        let plan = around(placed)?;
        // A blunder in a latitude or longitude has pulled the centre off the site.
        let roles = placed
            .iter()
            .zip(&plan.points)
            .map(|(&station, point)| (station, point.1.role));
        let kept: Vec<_> = roles
            .filter(|pair| pair.1 != Role::Rejected)
            .map(|pair| pair.0)
            .collect();
        if kept.len() < placed.len() {
            around(&kept)
        } else {
            Ok(plan)
        }
    }

    fn station(
        &self,
        point: ControlPoint,
        onto_datum: &Pipeline,
    ) -> Result<Station, SolutionError> {
        let fault = |cause: &dyn std::fmt::Display| SolutionError::at(&point.name, cause);
        let [first, second] = point.source.plan.ok_or_else(|| {
            fault(&"it has no position in the source system; give one, also for a benchmark")
        })?;
        let moved = onto_datum
            .forward([first, second, point.source.height.unwrap_or(0.0)])
            .map_err(|error| fault(&error.fault()))?;
        let position = onto_datum
            .target()
            .locate(moved)
            .map_err(|error| fault(&error))?;
        let heights = point
            .source
            .height
            .and(point.target.height)
            .filter(|_| self.heights != HeightModel::Ellipsoidal);
        Ok(Station {
            position,
            grid: point.target.plan,
            rise: heights.map(|height| height - position.height().0),
            accuracies: [
                point
                    .source
                    .accuracy
                    .in_axes(|| Some(axes_at(position)), || None),
                point.target.accuracy.in_axes(|| None, || None),
            ],
            check: point.check,
            name: point.name,
        })
    }

    fn fixed_value(&self, name: &str) -> Option<f64> {
        self.fixed
            .iter()
            .find(|fixed| fixed.0 == name)
            .map(|fixed| fixed.1)
    }
}

/// A rejected point that lies far from the rest has a wrong source position, at which its height
/// would tilt the whole plane.
fn drop_stray_heights(
    stations: &mut [Station],
    projected: &[Cartesian],
    plan: &[([f64; 2], PointTest)],
    centroid: [f64; 3],
) {
    let placed = stations
        .iter_mut()
        .zip(projected)
        .filter(|(station, _)| station.grid.is_some());
    let placed: Vec<_> = placed
        .zip(plan)
        .map(|((station, point), (_, test))| {
            (
                station,
                test.role,
                (point.x - centroid[0]).hypot(point.y - centroid[1]),
            )
        })
        .collect();
    let radius = placed
        .iter()
        .filter(|found| found.1 == Role::Used)
        .map(|found| found.2)
        .fold(0.0, f64::max);
    for (station, role, distance) in placed {
        if role == Role::Rejected && distance > FAR * radius {
            station.rise = None;
        }
    }
}

fn held(value: Angle) -> Estimate {
    Estimate::new(value.degrees(), Some(0.0), geo_datum::fit::Unit::Degree)
}

impl FitRecord {
    /// Adds parameters that are independent of those so far. Without a covariance their rows are zero.
    fn append(&mut self, parameters: Vec<(&str, Estimate)>, covariance: Option<Vec<Vec<f64>>>) {
        let (known, total) = (
            self.parameters.0.len(),
            self.parameters.0.len() + parameters.len(),
        );
        let is_estimated = covariance.is_some();
        let mut rows = self
            .covariance
            .take()
            .or_else(|| is_estimated.then(|| vec![Vec::new(); known]));
        if let Some(rows) = &mut rows {
            rows.extend(
                covariance
                    .into_iter()
                    .flatten()
                    .map(|row| [vec![0.0; known], row].concat()),
            );
            rows.resize(total, Vec::new());
            rows.iter_mut().for_each(|row| row.resize(total, 0.0));
        }
        self.covariance = rows;
        for table in [Some(&mut self.parameters), self.other_convention.as_mut()]
            .into_iter()
            .flatten()
        {
            table.0.extend(
                parameters
                    .iter()
                    .map(|&(name, estimate)| (name.to_owned(), estimate)),
            );
        }
    }
}
