//! How one control point fits.

use geo_datum::fit::{PointFit, Role};
use geo_ellipsoid::{Cartesian, Metres};

/// One control point.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PointRecord {
    /// Its name.
    pub id: String,
    /// The transformed source minus the target, in metres, before any distortion field. What is unknown counts as 0.
    pub residual: Vec<f64>,
    /// Whether all that is known of it helped to determine the parameters.
    pub used: bool,
    /// Whether it fails a test, or was rejected.
    pub suspect: bool,
    /// The residual east, north and up, if the target is geocentric.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub residual_enu: Option<[f64; 3]>,
    /// Its source coordinates, in the frame of the matrix.
    pub source: [f64; 3],
    /// Whether its height is known in both systems, and counts.
    pub has_height: bool,
    /// The test of its position, or of all of it in a fit in space. A benchmark has none.
    pub position_test: Option<PointTest>,
    /// The separate test of its height, where heights have their own model, or it is a benchmark.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub height_test: Option<Box<PointTest>>,
}

/// How a point's position, or its height, fits.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PointTest {
    /// What it did in the fit.
    pub role: Role,
    /// Whether it fails its test, or was rejected.
    pub suspect: bool,
    /// Its residual in a fit made without it: a suspect's estimated error.
    pub leave_one_out: Option<[f64; 3]>,
    /// The share of an error in it that shows in its residual.
    pub redundancy: f64,
    /// The probability of so large a residual by chance, if it can be tested.
    pub p_value: Option<f64>,
    /// About the smallest error that the test finds four times in five.
    pub detectable_error: Option<Metres>,
}

impl PointRecord {
    pub(super) fn position_is_used(&self) -> bool {
        self.position_test
            .as_ref()
            .is_some_and(|test| test.role == Role::Used)
    }

    pub(super) fn tests(&self) -> impl Iterator<Item = &PointTest> + Clone {
        self.position_test.iter().chain(self.height_test.as_deref())
    }

    fn local_residual(&self) -> &[f64] {
        self.residual_enu
            .as_ref()
            .map_or(&self.residual, |local| local)
    }

    /// Its residual east and north, if its position is in use.
    pub(super) fn plan_residual(&self) -> Option<[f64; 2]> {
        self.local_residual()
            .first_chunk()
            .copied()
            .filter(|_| self.position_is_used())
    }

    /// Its residual up, if its height is in use.
    pub(super) fn height_residual(&self) -> Option<f64> {
        let test = self
            .height_test
            .as_deref()
            .or(self.position_test.as_ref())?;
        self.local_residual()
            .get(2)
            .copied()
            .filter(|_| self.has_height && test.role == Role::Used)
    }

    /// A point whose position and height were fitted apart. `size` is that of every residual.
    pub(super) fn of_parts(
        id: String,
        source: Cartesian,
        plan: Option<([f64; 2], PointTest)>,
        height: Option<(f64, PointTest)>,
        size: usize,
    ) -> Self {
        let [east, north] = plan.as_ref().map_or([0.0; 2], |plan| plan.0);
        let mut point = Self {
            id,
            residual: [east, north, height.as_ref().map_or(0.0, |height| height.0)][..size]
                .to_vec(),
            used: false,
            suspect: false,
            residual_enu: None,
            source: source.into(),
            has_height: height.is_some(),
            position_test: plan.map(|plan| plan.1),
            height_test: height.map(|height| Box::new(height.1)),
        };
        point.used = point.tests().count() > 0 && point.tests().all(|test| test.role == Role::Used);
        let suspect = point.tests().any(|test| test.suspect);
        Self { suspect, ..point }
    }

    pub(super) fn blank() -> Self {
        Self::of_parts(String::new(), Cartesian::default(), None, None, 0)
    }
}

impl PointTest {
    pub(super) fn of(fitted: &PointFit) -> Self {
        Self::with_p_value(fitted, fitted.p_value())
    }

    #[inline]
    pub(super) fn with_p_value(fitted: &PointFit, p_value: Option<f64>) -> Self {
        Self {
            role: fitted.role,
            suspect: fitted.suspect,
            leave_one_out: fitted.leave_one_out.map(Into::into),
            redundancy: fitted.redundancy,
            p_value,
            detectable_error: fitted.detectable_error,
        }
    }
}
