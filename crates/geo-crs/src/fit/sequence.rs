//! The one way through a fit or a calibration.

use std::sync::Arc;

use geo_datum::Convention;
use geo_datum::fit::Unit;
use geo_ellipsoid::{Cartesian, Metres};

use super::assess::assess;
use super::distortion::{self, Field};
use super::heights::{self, Heights, Located};
use super::point_list::{FittedPoints, PointList};
use super::positions::Positions;
use super::screen::Testing;
use super::{
    ControlPoint, FitModel, FitRecord, HeightModel, PointRecord, PointTest, Setup, SideRecord,
    Solution, SolutionError, Summary, Verdict,
};

/// The step in which a fit and a calibration differ.
pub(super) trait Estimation {
    fn convention(&self) -> Convention;

    /// Whether suspect points are left out.
    fn rejects(&self) -> bool;

    /// Estimates the positions from points in metres, and adds to `sides` what that shows of them.
    fn estimate(
        &self,
        sides: &mut [SideRecord; 2],
        points: &mut dyn Iterator<Item = ControlPoint>,
    ) -> Result<(Positions, Estimated), SolutionError>;
}

/// The points, once their positions are estimated.
pub(super) enum Estimated {
    /// Their heights were fitted with them, or are not fitted.
    Whole(FittedPoints),
    /// Their heights are still to get this model.
    InPlan(Vec<Located>, HeightModel, Testing),
}

/// The points of a solution. Those of a large fit stay in their lean form if they can.
pub(super) enum Points {
    Lean(FittedPoints),
    Listed(Vec<PointRecord>),
}

impl Points {
    fn listed(self) -> Vec<PointRecord> {
        match self {
            Self::Lean(points) => <dyn PointList>::iter(&points).collect(),
            Self::Listed(points) => points,
        }
    }
}

pub(super) fn solve(
    how: &impl Estimation,
    mut setup: Setup,
    points: &mut dyn Iterator<Item = ControlPoint>,
) -> Result<Solution, SolutionError> {
    let mut sides = setup.sides.clone();
    let points: &mut dyn Iterator<Item = _> = match setup.changes_points() {
        true => &mut points.map(|point| setup.in_metres(point)),
        false => points,
    };
    // A million points are held only if a step needs them twice, or may refuse one.
    let mut held = Vec::new();
    if setup.distortion.is_some() || !setup.geoids.records().is_empty() {
        held.extend(&mut *points);
        setup.geoids.take_out(&mut held)?;
    }
    let (positions, estimated) = match held.is_empty() {
        true => how.estimate(&mut sides, points)?,
        false => how.estimate(&mut sides, &mut held.iter().cloned())?,
    };
    setup.sides = sides;

    let (heights, mut points) = match estimated {
        Estimated::Whole(points) => (Heights::default(), Points::Lean(points)),
        Estimated::InPlan(located, model, testing) => {
            let (heights, tested) = heights::solve(model, &located, testing, &positions)?;
            let points = list(located, tested, heights.record.is_some());
            (heights, Points::Listed(points))
        }
    };

    let mut field = None;
    if let Some(method) = setup.distortion {
        let (mut listed, affine) = (points.listed(), positions.affine(heights.record.as_ref())?);
        let screening = (positions.checks.alpha, how.rejects());
        field = Some(distortion::solve(
            method,
            screening,
            &affine,
            &mut listed,
            &held,
        )?);
        points = Points::Listed(listed);
    }
    conclude(setup, how.convention(), positions, heights, field, points)
}

/// Puts the steps' results together, and assesses them.
pub(super) fn conclude(
    setup: Setup,
    convention: Convention,
    positions: Positions,
    heights: Heights,
    field: Option<Field>,
    mut points: Points,
) -> Result<Solution, SolutionError> {
    let (mut parameters, mut findings) = (positions.parameters, positions.findings);
    parameters.append(heights.parameters);
    findings.append(heights.findings);
    let (distortion, field) = field.map_or((None, None), |field| {
        findings.append(field.findings);
        (Some(field.record), field.field)
    });
    findings.of_model.extend(setup.remarks);
    findings.of_model.extend(setup.geoids.remarks().cloned());
    let (sigma0, dof) = match (positions.model, &heights.record) {
        (FitModel::Heights, Some(heights)) => (heights.sigma0, heights.dof),
        _ => (positions.sigma0, positions.dof),
    };
    let mut record = FitRecord {
        verdict: Verdict::default(),
        summary: Summary::default(),
        model: positions.model,
        method: positions.method,
        is_typed: positions.is_typed,
        convention,
        mirrored: positions.mirrored,
        parameters: parameters.table,
        other_convention: parameters.other_convention,
        covariance: parameters.covariance,
        matrix: positions.matrix,
        translation: positions.translation,
        sigma0,
        sigma0_unit: if positions.has_sigmas {
            Unit::One
        } else {
            Unit::Metre
        },
        dof,
        warnings: Vec::new(),
        frame: positions.frame,
        sides: setup.sides,
        uncertainty: positions.uncertainty,
        centroid: positions.centroid,
        centroid_shift: positions.centroid_shift,
        control_radius: Metres(positions.least_radius),
        checks: positions.checks,
        calibration: positions.calibration,
        heights: heights.record,
        geoids: setup.geoids.records().to_vec(),
        distortion,
        field,
        epoch: None,
        points: Vec::new(),
    };
    let census = match &mut points {
        Points::Lean(points) => assess(&mut record, points, findings),
        Points::Listed(points) => assess(&mut record, points, findings),
    };
    match points {
        Points::Lean(points) => Solution::new(record, Some(Arc::new(points)), &census),
        Points::Listed(points) => Solution::new(FitRecord { points, ..record }, None, &census),
    }
}

/// `tested` has an entry for each point that has heights.
fn list(
    located: Vec<Located>,
    tested: Vec<(f64, PointTest)>,
    has_heights: bool,
) -> Vec<PointRecord> {
    let mut tested = tested.into_iter();
    let record = |point: Located| {
        let (height, [east, north]) = (point.heights.and_then(|_| tested.next()), point.place);
        let size = 2 + usize::from(has_heights);
        PointRecord::of_parts(
            point.name,
            Cartesian::new(east, north, 0.0),
            point.plan,
            height,
            size,
        )
    };
    located.into_iter().map(record).collect()
}
