//! What a verdict needs to know of the points, found in one pass over them.

use geo_datum::fit::Role;
use geo_ellipsoid::Metres;

use super::point_list::PointList;
use super::{FitRecord, PointRecord, ResidualSize, Summary};

#[derive(Default)]
pub(super) struct Census {
    pub(super) points: usize,
    /// The points that fail a test, by what they did there.
    pub(super) suspects: usize,
    pub(super) rejected: usize,
    pub(super) failed_checks: usize,
    /// The largest error that could go unseen in a position in use, and in a height that is tested
    /// apart. It is infinite where any could.
    pub(super) unseen: [f64; 2],
    /// The squared residuals that went into the fit of the matrix.
    squares: f64,
    plan: Lengths,
    height: Lengths,
}

#[derive(Default)]
struct Lengths {
    count: f64,
    squares: f64,
    longest: f64,
}

impl Lengths {
    fn add(&mut self, length: Option<f64>) {
        if let Some(length) = length {
            self.count += 1.0;
            self.squares += length * length;
            self.longest = self.longest.max(length);
        }
    }

    fn size(&self) -> Option<ResidualSize> {
        (self.count > 0.0).then(|| ResidualSize {
            rms: Metres((self.squares / self.count).sqrt()),
            max: Metres(self.longest),
        })
    }
}

impl Census {
    pub(super) fn of(points: &dyn PointList, record: &FitRecord) -> Self {
        let mut census = Self::default();
        points.for_each(|point| census.add(point, record.translation.len()));
        census
    }

    fn add(&mut self, point: &PointRecord, dimension: usize) {
        self.points += 1;
        if point.position_is_used() || (point.used && dimension == 3) {
            let parts = point.residual.iter().take(dimension);
            self.squares += parts.map(|value| value * value).sum::<f64>();
        }
        self.plan
            .add(point.plan_residual().map(|[e, n]| (e * e + n * n).sqrt()));
        self.height.add(point.height_residual().map(f64::abs));
        if point.suspect {
            let fails_as = |role| point.tests().any(|test| test.suspect && test.role == role);
            self.suspects += usize::from(fails_as(Role::Used));
            self.rejected += usize::from(fails_as(Role::Rejected));
            self.failed_checks += usize::from(fails_as(Role::Check));
        }
        let tests = [point.position_test.as_ref(), point.height_test.as_deref()];
        for (unseen, test) in self.unseen.iter_mut().zip(tests) {
            if let Some(test) = test.filter(|test| test.role == Role::Used) {
                *unseen = unseen.max(test.detectable_error.map_or(f64::INFINITY, |error| error.0));
            }
        }
    }

    pub(super) fn scatter(&self, dof: usize) -> Option<Metres> {
        (dof > 0).then(|| Metres((self.squares / dof as f64).sqrt()))
    }

    pub(super) fn summary(&self) -> Summary {
        Summary {
            horizontal: self.plan.size(),
            vertical: self.height.size(),
        }
    }
}

impl FitRecord {
    /// How far a control point's coordinate typically misses, in metres, whatever the weights: the
    /// root of the squared residuals over the degrees of freedom. Heights that have their own model do not count.
    pub fn scatter(&self) -> Option<Metres> {
        Census::of(&self.points, self).scatter(self.dof)
    }
}
