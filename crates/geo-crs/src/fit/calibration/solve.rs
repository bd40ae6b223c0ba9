//! The order of a calibration's steps.

use geo_adjust::Probability;
use geo_datum::fit::{Role, Unit};
use geo_ellipsoid::{Cartesian, Metres};

use super::options::{Calibration, GridKind, SiteOrigin};
use super::positions::Positions;
use super::station::{Station, project};
use super::{recover, site, unit};
use crate::fit::heights::{self, Level};
use crate::fit::record::Warning;
use crate::fit::screen::Testing;
use crate::fit::solution::FAR;
use crate::fit::{
    AxisNames, CalibrationRecord, ControlPoint, Frame, HeightModel, PointRecord, PointTest,
    ShiftRecord, Solution, SolutionError,
};
use crate::{Crs, CrsKind, Pipeline, Shift};

fn placed(stations: &[Station]) -> Vec<&Station> {
    stations
        .iter()
        .filter(|station| station.grid.is_some())
        .collect()
}

impl Calibration {
    /// Calibrates. Each point needs a position in the source; in the grid it may have a position,
    /// a height, or both.
    ///
    /// # Errors
    /// If the options contradict each other, no point has a grid position, a point is not valid, or
    /// the adjustment fails.
    pub fn solve(
        &self,
        points: impl IntoIterator<Item = ControlPoint>,
    ) -> Result<Solution, SolutionError> {
        self.check_options()?;
        let (datum, shift) = self
            .datum
            .clone()
            .unwrap_or_else(|| (self.source.clone(), Shift::none()));
        let transform = shift.affine().ok_or_else(|| {
            SolutionError::refused("a calibration cannot keep a datum shift that uses a grid; convert the points to the grid's datum first, or choose a Helmert shift with option `via`")
        })?;
        let datum = datum.geographic();
        let onto_datum = Pipeline::new(&self.source, &datum, &shift)?;
        let stations = points
            .into_iter()
            .map(|point| Station::new(point, &onto_datum));
        let mut stations = stations.collect::<Result<Vec<_>, _>>()?;
        if self.heights == HeightModel::Ellipsoidal {
            stations
                .iter_mut()
                .for_each(|station| station.heights = None);
        }
        let (unit, unit_warning) = self.grid_unit(&datum, &placed(&stations))?;
        stations
            .iter_mut()
            .for_each(|station| station.convert_grid(unit));

        // Positions and heights are tested apart, and share the rate of false alarms.
        let searches = 1 + usize::from(stations.iter().any(|station| station.heights.is_some()));
        let alpha = Probability::new(self.alpha)?.shared_among(searches);
        let Positions {
            mut record,
            projection,
            mut round_values,
            cautious_covariance,
            points: plan_points,
        } = self.positions(&datum, &placed(&stations), alpha)?;
        if unit_warning.is_some() {
            // Fixed with no unit named, these would be read in the grid's numbers.
            round_values.retain(|round| !matches!(round.name.as_str(), "x_0" | "y_0"));
        }
        record.warn_all(unit_warning);
        record.checks.alpha = self.alpha;
        let projected = project(&stations, &datum, &projection)?;
        drop_stray_heights(&mut stations, &projected, &plan_points, record.centroid);
        let testing = Testing {
            alpha,
            reject: self.reject,
            tolerance: self.tolerances.map(|[_, height]| height),
            has_sigmas: record.sigma0_unit == Unit::One,
        };
        let heights = heights::solve(
            self.heights,
            &levels(&stations, &projected),
            testing,
            &mut record,
        )?;

        let size = if heights.model.is_some() { 3 } else { 2 };
        let (mut plan_points, mut height_points) =
            (plan_points.into_iter(), heights.points.into_iter());
        let point = |(station, source): (Station, Cartesian)| {
            let plan = station.grid.and_then(|_| plan_points.next());
            let height = station.heights.and_then(|_| height_points.next());
            PointRecord::of_parts(station.name, source, plan, height, size)
        };
        record.set_points(stations.into_iter().zip(projected).map(point).collect());
        (record.frame, record.source_crs) = (Frame::Projected, Some(self.source.clone()));
        record.axis_names[1] = if record.mirrored {
            self.axis_names
        } else {
            AxisNames::EastNorthHeight
        };
        record.steps.grid_unit = Some(unit).filter(|unit| unit.0 != 1.0);
        record.calibration = Some(CalibrationRecord {
            datum_shift: (!shift.is_none()).then(|| ShiftRecord {
                description: shift.to_string(),
                transform,
            }),
            projection,
            heights: heights.model,
            round_values,
            cautious_covariance,
        });
        Solution::new(record)
    }

    fn check_options(&self) -> Result<(), SolutionError> {
        let is_length = |length: &Metres| length.0 > 0.0 && length.0.is_finite();
        let (is_site, base) = (self.kind == GridKind::Site, self.base.as_ref());
        let why = if base.is_some_and(|base| !is_site || base.kind() != CrsKind::Projected) {
            "only a site calibration goes on top of a known system, which must be a projected one"
        } else if self.origin != SiteOrigin::Centre && (!is_site || base.is_some()) {
            "option `origin` places the site's own projection, and a known or recovered grid has none; leave it out"
        } else if !self.tolerances.iter().flatten().all(is_length) {
            "the tolerance is not a positive length; give it in metres"
        } else if !self.unit.iter().all(is_length) {
            "the grid's unit is not a positive length; give it in metres"
        } else {
            return Ok(());
        };
        Err(SolutionError::Options(why.into()))
    }

    fn grid_unit(
        &self,
        datum: &Crs,
        placed: &[&Station],
    ) -> Result<(Metres, Option<Warning>), SolutionError> {
        if placed.iter().all(|station| station.check) {
            return Err(SolutionError::refused(
                "a calibration needs at least 1 point with a position on the grid, and has none; add one",
            ));
        }
        let projected = project(
            placed.iter().copied(),
            datum,
            &site::projection(self, datum, placed)?,
        )?;
        Ok(unit::of(self, placed, &projected))
    }

    fn positions(
        &self,
        datum: &Crs,
        placed: &[&Station],
        alpha: Probability,
    ) -> Result<Positions, SolutionError> {
        let around = |centre: &[&Station]| {
            let local = site::projection(self, datum, centre)?;
            match self.kind {
                GridKind::Site => site::solve(self, datum, &local, placed, alpha),
                _ => recover::solve(self, datum, &local, placed, alpha),
            }
        };
        let positions = around(placed)?;
        // A blunder in a latitude or longitude has pulled the centre off the site.
        let tested = placed.iter().zip(&positions.points);
        let kept: Vec<_> = tested
            .filter(|(_, point)| point.1.role != Role::Rejected)
            .map(|(&station, _)| station)
            .collect();
        if kept.len() < placed.len() {
            around(&kept)
        } else {
            Ok(positions)
        }
    }
}

fn levels<'a>(stations: &'a [Station], projected: &[Cartesian]) -> Vec<Level<'a>> {
    let level = |(station, place): (&'a Station, &Cartesian)| {
        Some(Level {
            name: &station.name,
            place: [place.x, place.y],
            heights: station.heights?,
            variance: station.variance(2, 2, false),
            check: station.check,
        })
    };
    stations.iter().zip(projected).filter_map(level).collect()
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
            station.heights = None;
        }
    }
}
