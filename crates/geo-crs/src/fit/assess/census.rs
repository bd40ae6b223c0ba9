//! What the warnings and the verdict need to know of the points, found in one pass over them.

use geo_datum::fit::Role;
use geo_ellipsoid::Metres;

use crate::fit::parts::{PART, map_parts};
use crate::fit::point_list::PointList;
use crate::fit::{FitModel, FitRecord, PointRecord, ResidualSize, Summary};

#[derive(Default)]
pub(in crate::fit) struct Census {
    pub(super) points: usize,
    /// The points that fail a test.
    pub(super) flagged: Vec<usize>,
    /// How many of those did what there.
    pub(super) suspects: usize,
    pub(super) rejected: usize,
    pub(super) failed_checks: usize,
    /// The largest error that could go unseen in a position in use, and in a height that is tested
    /// apart. It is infinite where any could.
    pub(super) unseen: [f64; 2],
    /// The squared residuals that went into the fit of the matrix.
    squares: f64,
    pub(super) plan: Lengths,
    pub(super) height: Lengths,
    /// The greatest distance from the centroid to a position in use.
    pub(super) radius: f64,
    /// The check points whose positions have no test.
    pub(super) untested: Vec<usize>,
    /// For the positions in use, and for the heights that are tested apart.
    pub(super) worst: [Worst; 2],
}

/// Of some tests, the one that came nearest to failing.
#[derive(Default, Clone, Copy)]
pub(super) struct Worst {
    pub(super) tests: usize,
    /// Its probability, and its point.
    pub(super) least: Option<(f64, usize)>,
}

impl Worst {
    fn merge(&mut self, other: Self) {
        self.tests += other.tests;
        if self.least.is_none() || (other.least.is_some() && other.least < self.least) {
            self.least = other.least;
        }
    }
}

#[derive(Default)]
pub(super) struct Lengths {
    count: f64,
    pub(super) squares: f64,
    /// The suspects' part of those.
    pub(super) of_suspects: f64,
    longest: f64,
}

impl Lengths {
    fn add(&mut self, length: Option<f64>, is_suspect: bool) {
        if let Some(length) = length {
            self.count += 1.0;
            self.squares += length * length;
            self.of_suspects += if is_suspect { length * length } else { 0.0 };
            self.longest = self.longest.max(length);
        }
    }

    fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.squares += other.squares;
        self.of_suspects += other.of_suspects;
        self.longest = self.longest.max(other.longest);
    }

    fn size(&self) -> Option<ResidualSize> {
        (self.count > 0.0).then(|| ResidualSize {
            rms: Metres((self.squares / self.count).sqrt()),
            max: Metres(self.longest),
        })
    }
}

impl Census {
    pub(in crate::fit) fn of(points: &dyn PointList, record: &FitRecord) -> Self {
        let of_part = |first: usize| {
            let mut census = Self::default();
            points.visit(first..points.count().min(first + PART), |index, point| {
                census.add(index, point, record);
            });
            census
        };
        let parts = map_parts((0..points.count()).step_by(PART), of_part);
        parts.into_iter().fold(Self::default(), Self::merged)
    }

    fn merged(mut self, later: Self) -> Self {
        self.points += later.points;
        self.suspects += later.suspects;
        self.rejected += later.rejected;
        self.failed_checks += later.failed_checks;
        self.unseen = [0, 1].map(|kind| self.unseen[kind].max(later.unseen[kind]));
        self.squares += later.squares;
        self.plan.merge(&later.plan);
        self.height.merge(&later.height);
        self.radius = self.radius.max(later.radius);
        self.untested.extend(later.untested);
        self.flagged.extend(later.flagged);
        self.worst
            .iter_mut()
            .zip(later.worst)
            .for_each(|(own, later)| own.merge(later));
        self
    }

    fn add(&mut self, index: usize, point: &PointRecord, record: &FitRecord) {
        let dimension = record.translation.len();
        match point
            .position_test
            .as_ref()
            .map(|test| (test.role, test.p_value))
        {
            Some((Role::Used, _)) => {
                self.radius = self.radius.max(record.distance_to(point.source))
            }
            None if point.used && record.model == FitModel::Heights => {
                self.radius = self.radius.max(record.distance_to(point.source));
            }
            Some((Role::Check, None)) => self.untested.push(index),
            _ => {}
        }
        self.points += 1;
        if point.position_is_used() || (point.used && dimension == 3) {
            let parts = point.residual.iter().take(dimension);
            self.squares += parts.map(|value| value * value).sum::<f64>();
        }
        self.plan.add(
            point.plan_residual().map(|[e, n]| (e * e + n * n).sqrt()),
            point.suspect,
        );
        self.height
            .add(point.height_residual().map(f64::abs), point.suspect);
        if point.suspect {
            self.flagged.push(index);
            let fails_as = |role| point.tests().any(|test| test.suspect && test.role == role);
            self.suspects += usize::from(fails_as(Role::Used));
            self.rejected += usize::from(fails_as(Role::Rejected));
            self.failed_checks += usize::from(fails_as(Role::Check));
        }
        let tests = [point.position_test.as_ref(), point.height_test.as_deref()];
        for ((unseen, worst), test) in self.unseen.iter_mut().zip(&mut self.worst).zip(tests) {
            if let Some(test) = test.filter(|test| test.role == Role::Used) {
                *unseen = unseen.max(test.detectable_error.map_or(f64::INFINITY, |error| error.0));
                if let Some(p_value) = test.p_value {
                    worst.merge(Worst {
                        tests: 1,
                        least: Some((p_value, index)),
                    });
                }
            }
        }
    }

    pub(in crate::fit) fn scatter(&self, record: &FitRecord) -> Option<Metres> {
        let (squares, dof) = (
            if record.model == FitModel::Heights {
                self.height.squares
            } else {
                self.squares
            },
            record.dof,
        );
        (dof > 0).then(|| Metres((squares / dof as f64).sqrt()))
    }

    pub(in crate::fit) fn summary(&self) -> Summary {
        Summary {
            horizontal: self.plan.size(),
            vertical: self.height.size(),
        }
    }
}

impl FitRecord {
    /// From the centroid, in the dimension of the fit.
    pub(in crate::fit) fn distance_to(&self, point: [f64; 3]) -> f64 {
        let squares = (0..self.translation.len().min(3))
            .map(|axis| (point[axis] - self.centroid[axis]).powi(2));
        squares.sum::<f64>().sqrt()
    }
}
