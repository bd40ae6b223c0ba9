//! A record as the stages that move points.

use geo_datum::Affine;
use geo_ellipsoid::{Metres, Side};

use crate::fit::side::scaled_before;
use crate::fit::{FitRecord, SolutionError, geoid};
use crate::pipeline::fusion::fused;
use crate::pipeline::stage::Stage;
use crate::pipeline::watch::Watch;
use crate::{Pipeline, Shift};

/// A point is far outside the control area beyond this many of its radii from the centroid.
pub(in crate::fit) const FAR: f64 = 2.0;
/// The reach of a fit to a single point, which has no area.
const SINGLE_POINT_REACH: Metres = Metres(5_000.0);

#[derive(Debug, Clone)]
pub(in crate::fit) struct Stages {
    /// Of each side's positions and heights.
    pub(super) units: [[Metres; 2]; 2],
    /// From each side's coordinates into its frame of the matrix, where they differ.
    pub(in crate::fit) inward: [Option<Pipeline>; 2],
    pub(in crate::fit) forward: Vec<Stage>,
    pub(super) inverse: Vec<Stage>,
}

/// As [`Solution::units`](super::Solution::units) gives them.
pub(super) fn units(record: &FitRecord, side: Side) -> [Metres; 2] {
    let own = &record.sides[side];
    let stay_ellipsoidal = record.calibration.is_some() && record.heights().is_none();
    match &own.crs {
        Some(crs) => [crs.unit(), crs.height_unit()],
        None => [
            own.plain_unit(),
            if stay_ellipsoidal {
                1.0
            } else {
                own.plain_unit()
            },
        ]
        .map(Metres),
    }
}

impl Stages {
    /// The stages for points in these units.
    pub(super) fn new(
        record: &FitRecord,
        affine: Affine,
        units: [[Metres; 2]; 2],
    ) -> Result<Self, SolutionError> {
        let [source, target] = &record.sides;
        let before = match (&record.calibration, &source.crs) {
            (Some(calibration), Some(crs)) => {
                let shift = calibration.datum_shift.as_ref();
                let shift = shift.map_or_else(Shift::none, |shift| {
                    Shift::from_affine(&shift.description, shift.transform)
                });
                Some(Pipeline::new(crs, &calibration.projection, &shift)?)
            }
            _ => source.way_into(record.frame)?,
        };
        let [before, after] =
            geoid::around(&record.geoids, [before, target.way_into(record.frame)?])?;
        let scaled = |side: Side, way| {
            let taken = record.sides[side]
                .crs
                .as_ref()
                .map_or([Metres(1.0); 2], |crs| [crs.unit(), crs.height_unit()]);
            scaled_before([0, 1].map(|part| units[side][part].0 / taken[part].0), way)
        };
        let inward = [scaled(Side::Source, before)?, scaled(Side::Target, after)?];

        let watch = Watch::Ball {
            centre: record.centroid,
            radius: reach(record).0,
            dimension: record.model.dimension(),
        };
        let own = match &record.field {
            Some(field) => [&[Stage::Affine(affine)][..], &Stage::of_field(field)].concat(),
            None => vec![Stage::Watch(watch), Stage::Affine(affine)],
        };
        let [before, after] = inward
            .each_ref()
            .map(|way| way.as_ref().map_or(&[][..], Pipeline::stages));
        let forward = fused(&[before, &own, &backwards(after)].concat());
        Ok(Self {
            units,
            inverse: backwards(&forward),
            forward,
            inward,
        })
    }
}

fn backwards(stages: &[Stage]) -> Vec<Stage> {
    stages.iter().rev().map(Stage::inverted).collect()
}

/// The distance from the centroid beyond which a point is far outside the control area.
pub(super) fn reach(record: &FitRecord) -> Metres {
    if record.is_typed {
        Metres(f64::INFINITY)
    } else if record.control_radius.0 > 0.0 {
        Metres(FAR * record.control_radius.0)
    } else {
        SINGLE_POINT_REACH
    }
}
