//! A calibration's estimate of the positions.

use geo_adjust::Probability;
use geo_datum::Convention;
use geo_datum::fit::Role;
use geo_diagnostic::{Opt, message};
use geo_ellipsoid::{Cartesian, Metres, Side};

use super::options::{Calibration, SiteOrigin};
use super::station::{OnGrid, Station, project};
use super::{recover, site};
use crate::fit::heights::Located;
use crate::fit::positions::Positions;
use crate::fit::screen::Testing;
use crate::fit::sequence::{self, Estimated, Estimation};
use crate::fit::solution::FAR;
use crate::fit::units::{Expectation, ratio_of_feet};
use crate::fit::{
    AxisNames, ControlPoint, Frame, GridKind, HeightModel, ShiftRecord, SideRecord, Solution,
    SolutionError,
};
use crate::{Crs, CrsKind, Pipeline, Shift};

/// So many points are enough to show the grid's unit.
const SAMPLE: usize = 1_000;

impl Calibration {
    /// Calibrates. Each point needs a position in the source; in the grid it may have a position,
    /// a height, or both.
    ///
    /// # Errors
    /// If the options contradict each other, no point has a grid position, a point is not valid, or
    /// the adjustment fails. Also if the points leave a question, as of the order of the grid's axes.
    pub fn solve(
        &self,
        points: impl IntoIterator<Item = ControlPoint>,
    ) -> Result<Solution, SolutionError> {
        self.check_options()?;
        let points = Vec::from_iter(points);
        let sample = Vec::from_iter(
            points
                .iter()
                .step_by(points.len().div_ceil(SAMPLE).max(1))
                .cloned(),
        );
        let is_in_own_numbers = |(name, value): &(String, f64)| match name.as_str() {
            "tx" | "ty" | "x_0" | "y_0" => true,
            "s" => ratio_of_feet(1.0 + value / 1e6).is_some(),
            "k" | "k_0" => ratio_of_feet(*value).is_some(),
            _ => false,
        };
        let mut setup = self.setup.clone();
        setup.infer_unit(
            &sample,
            &Expectation {
                usual: Some(self.base.as_ref().map_or(Metres(1.0), Crs::unit)),
                is_fixed: self.fixed.iter().any(is_in_own_numbers),
                in_space: false,
            },
        );
        sequence::solve(self, setup, &mut points.into_iter())
    }

    fn check_options(&self) -> Result<(), SolutionError> {
        let is_length = |length: &Metres| length.0 > 0.0 && length.0.is_finite();
        let (is_site, base) = (self.kind == GridKind::Site, self.base.as_ref());
        let why = if base.is_some_and(|base| !is_site || base.kind() != CrsKind::Projected) {
            message![
                "only a site calibration goes on top of a known system, which must be a projected one"
            ]
        } else if self.origin != SiteOrigin::Centre && (!is_site || base.is_some()) {
            message![
                Opt::Origin,
                " places the site's own projection, and a known or recovered grid has none; leave it out"
            ]
        } else if !self.tolerances.iter().flatten().all(is_length) {
            message!["the tolerance is not a positive length; give it in metres"]
        } else if !self.setup.sides[Side::Target].unit.iter().all(is_length) {
            message!["the grid's unit is not a positive length; give it in metres"]
        } else {
            return Ok(());
        };
        Err(SolutionError::options(why))
    }

    fn on_grid(
        &self,
        datum: &Crs,
        stations: &[Station],
        alpha: Probability,
    ) -> Result<OnGrid, SolutionError> {
        let placed = Vec::from_iter(stations.iter().filter(|station| station.grid.is_some()));
        if placed.iter().all(|station| station.check) {
            return Err(SolutionError::refused(
                "a calibration needs at least 1 point with a position on the grid, and has none; add one",
            ));
        }
        let around = |centre: &[&Station]| {
            let local = site::projection(self, datum, centre)?;
            match self.kind {
                GridKind::Site => site::solve(self, datum, &local, &placed, alpha),
                _ => recover::solve(self, datum, &local, &placed, alpha),
            }
        };
        let found = around(&placed)?;
        // A blunder in a latitude or longitude has pulled the centre off the site.
        let tested = placed.iter().zip(&found.points);
        let kept: Vec<_> = tested
            .filter(|(_, point)| point.1.role != Role::Rejected)
            .map(|(&station, _)| station)
            .collect();
        if kept.len() < placed.len() {
            around(&kept)
        } else {
            Ok(found)
        }
    }
}

impl Estimation for Calibration {
    fn convention(&self) -> Convention {
        self.convention
    }

    fn rejects(&self) -> bool {
        self.reject
    }

    fn estimate(
        &self,
        [source, grid]: &mut [SideRecord; 2],
        points: &mut dyn Iterator<Item = ControlPoint>,
    ) -> Result<(Positions, Estimated), SolutionError> {
        let (Some(source), None) = (&source.crs, &grid.crs) else {
            return Err(SolutionError::options(
                "a calibration leads from a named system to a grid that has none",
            ));
        };
        let (datum, shift) = self
            .datum
            .clone()
            .unwrap_or_else(|| (source.clone(), Shift::none()));
        let transform = shift.affine().ok_or_else(|| SolutionError::refused(message![
            "a calibration cannot keep a datum shift that uses a grid; convert the points to the grid's datum first, or choose a Helmert shift with ",
            Opt::Via
        ]))?;
        let datum = datum.geographic();
        let onto_datum = Pipeline::new(source, &datum, &shift)?;
        let stations = points
            .map(|point| Station::new(point, &onto_datum))
            .collect::<Result<Vec<_>, _>>()?;
        // Positions and heights are tested apart, and share the rate of false alarms.
        let has_heights = self.heights != HeightModel::Ellipsoidal
            && stations.iter().any(|station| station.heights.is_some());
        let alpha = Probability::new(self.alpha)?.shared_among(1 + usize::from(has_heights));

        let OnGrid {
            mut positions,
            mut calibration,
            points,
        } = self.on_grid(&datum, &stations, alpha)?;
        calibration.datum_shift = (!shift.is_none()).then(|| ShiftRecord {
            description: shift.to_string(),
            transform,
        });
        if grid.unit_is_inferred {
            // Fixed with no unit named, these would be read in the grid's numbers.
            calibration
                .round_values
                .retain(|round| !matches!(round.name.as_str(), "x_0" | "y_0"));
        }
        if !positions.mirrored {
            grid.axis_names = AxisNames::EastNorthHeight;
        }

        let projected = project(&stations, &datum, &calibration.projection)?;
        let mut tested = points.into_iter();
        let locate = |(station, place): (Station, Cartesian)| Located {
            place: [place.x, place.y],
            plan: station.grid.and_then(|_| tested.next()),
            heights: station.heights.filter(|_| has_heights),
            variance: station.variance(2, 2, false),
            check: station.check,
            name: station.name,
        };
        let mut located: Vec<_> = stations.into_iter().zip(projected).map(locate).collect();
        drop_stray_heights(&mut located, positions.centroid);
        let tolerance = self.tolerances.map(|[_, height]| height);
        let testing = Testing {
            alpha,
            reject: self.reject,
            tolerance,
            has_sigmas: positions.has_sigmas,
        };
        (
            positions.frame,
            positions.checks.alpha,
            positions.calibration,
        ) = (Frame::Projected, self.alpha, Some(calibration));
        Ok((positions, Estimated::InPlan(located, self.heights, testing)))
    }
}

/// A rejected point that lies far from the rest has a wrong source position, at which its height
/// would tilt the whole plane.
fn drop_stray_heights(points: &mut [Located], centroid: [f64; 3]) {
    let has_role =
        |point: &Located, role| point.plan.as_ref().is_some_and(|plan| plan.1.role == role);
    let distance =
        |point: &Located| (point.place[0] - centroid[0]).hypot(point.place[1] - centroid[1]);
    let radius = points
        .iter()
        .filter(|point| has_role(point, Role::Used))
        .map(distance)
        .fold(0.0, f64::max);
    for point in points {
        if has_role(point, Role::Rejected) && distance(point) > FAR * radius {
            point.heights = None;
        }
    }
}
