//! The horizontal part of a calibration.

use crate::Crs;
use crate::fit::{FitRecord, PointTest, RoundValue};

pub(super) struct Positions {
    /// With no points yet.
    pub(super) record: FitRecord,
    pub(super) projection: Crs,
    pub(super) round_values: Vec<RoundValue>,
    pub(super) cautious_covariance: Option<Vec<Vec<f64>>>,
    /// For each station that has a grid position, its residual and test.
    pub(super) points: Vec<([f64; 2], PointTest)>,
}
