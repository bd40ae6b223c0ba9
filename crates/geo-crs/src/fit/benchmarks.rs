//! Points that have only a height on one side, in a fit in space.
//!
//! Such a point gives one equation, along the vertical. Where that vertical is, only the fit can
//! tell, so the points are placed by a rough fit and then by each better one.

use geo_datum::Affine;
use geo_datum::fit::{Estimator, Fit, Model, Pair};
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::{Cartesian, Side};

use super::pairing::{Control, End, with_accuracies};
use super::{ControlPoint, Frame, SolutionError};
use crate::text::excerpt;

/// A benchmark is in its place when a new fit moves it by less than this, in metres.
const SETTLED: f64 = 1e-3;
const MOST_ROUNDS: usize = 5;

/// Whether a point that makes no full pair has what a benchmark needs.
fn is_usable(point: &ControlPoint, ends: &[End<'_>; 2]) -> bool {
    let marks = point.marks;
    let is_known = |side: Side| {
        marks[side].height.is_some() && (marks[side].plan.is_some() || ends[side].has_heights())
    };
    Side::BOTH.into_iter().all(is_known)
        && !point.height_off
        && marks.iter().any(|mark| mark.plan.is_some())
}

fn placed(
    point: &ControlPoint,
    ends: &[End<'_>; 2],
    transform: &Affine,
) -> Result<Pair, SolutionError> {
    let marks = point.marks;
    let free = if marks[Side::Source].plan.is_some() {
        Side::Target
    } else {
        Side::Source
    };
    let place = |side: Side| {
        marks[side]
            .plan
            .map(|plan| ends[side].place(plan, marks[side].height.unwrap_or(0.0)))
    };
    let both = || {
        let mut points = [place(free.other()).transpose()?.unwrap_or_default(); 2];
        let near = if free == Side::Target {
            transform.forward(points[0])
        } else {
            transform.inverted().forward(points[1])
        };
        let up;
        (points[free], up) = match marks[free].height.filter(|_| marks[free].plan.is_none()) {
            Some(height) => ends[free].at_height(near, height)?,
            None => {
                // A position that is switched off may be wrong, so the point keeps only its level.
                let given = place(free).transpose()?.unwrap_or(near);
                let (up, [x, y, z]) = (ends[free].up_at(given), (given - near).to_array());
                let rise = x * up.x + y * up.y + z * up.z;
                (near + up.to_array().map(|part| part * rise).into(), up)
            }
        };
        Ok::<_, String>(
            with_accuracies(ends, marks.each_ref(), points).with_unknown_position(free, up),
        )
    };
    let pair = both().map_err(|cause| SolutionError::at(&point.name, cause))?;
    Ok(if point.check {
        pair.as_check_point()
    } else {
        pair
    })
}

impl Control {
    /// Fits the pairs and, if `with_benchmarks`, those that can be used, which then become pairs too.
    pub(super) fn solve(
        &mut self,
        estimator: &Estimator,
        ends: &[End<'_>; 2],
        frame: Frame,
        with_benchmarks: bool,
    ) -> Result<Fit, SolutionError> {
        let (mut usable, unusable): (Vec<_>, _) = std::mem::take(&mut self.benchmarks)
            .into_iter()
            .partition(|(_, point)| with_benchmarks && is_usable(point, ends));
        self.benchmarks = unusable;
        if !usable.is_empty() {
            let rough = self.rough_transform(&usable, frame)?;
            self.merge(&mut usable, ends, &rough)?;
        }
        let mut round = 1;
        loop {
            let fit = estimator
                .solve(&self.pairs)
                .map_err(|error| SolutionError::naming(error, |index| &self.names[index]))?;
            let again = usable
                .iter()
                .map(|(index, point)| Ok((*index, placed(point, ends, fit.transform())?)));
            let again = again.collect::<Result<Vec<_>, SolutionError>>()?;
            let has_moved = |(index, pair): &(usize, Pair)| {
                let old = &self.pairs[*index];
                (pair.source() - old.source()).length().0
                    + (pair.target() - old.target()).length().0
                    > SETTLED
            };
            if round == MOST_ROUNDS || !again.iter().any(has_moved) {
                return Ok(fit);
            }
            again
                .into_iter()
                .for_each(|(index, pair)| self.pairs[index] = pair);
            round += 1;
        }
    }

    /// Puts the benchmarks among the pairs in the order in which all came, and notes their places.
    fn merge(
        &mut self,
        benchmarks: &mut [(usize, ControlPoint)],
        ends: &[End<'_>; 2],
        rough: &Affine,
    ) -> Result<(), SolutionError> {
        let names = std::mem::take(&mut self.names);
        let mut full = std::mem::take(&mut self.pairs).into_iter().enumerate();
        let mut benchmarks = benchmarks.iter_mut().enumerate().peekable();
        loop {
            let is_due = |(merged, (before, _)): &(usize, &mut (usize, _))| {
                before + merged == self.pairs.len()
            };
            let (name, pair) = if let Some((_, (index, point))) = benchmarks.next_if(is_due) {
                *index = self.pairs.len();
                (&*point.name, placed(point, ends, rough)?)
            } else if let Some((index, pair)) = full.next() {
                (&names[index], pair)
            } else {
                return Ok(());
            };
            self.names.push(name);
            self.pairs.push(pair);
        }
    }

    /// A similarity of the positions, with plain targets that have no height at a benchmark's.
    fn rough_transform(
        &self,
        benchmarks: &[(usize, ControlPoint)],
        frame: Frame,
    ) -> Result<Affine, SolutionError> {
        let level = benchmarks
            .iter()
            .find_map(|(_, point)| point.marks[Side::Target].height)
            .filter(|_| frame == Frame::Plain);
        let bare = |(index, pair): (usize, &Pair)| {
            let target = pair.target();
            let z = level
                .filter(|_| self.flat.binary_search(&index).is_ok())
                .unwrap_or(target.z);
            Pair::new(pair.source(), Cartesian::new(target.x, target.y, z))
        };
        let pairs: Vec<_> = self.pairs.iter().enumerate().map(bare).collect();
        let simpler = if frame == Frame::Plain {
            Model::Helmert2d
        } else {
            Model::Translation
        };
        let fit = [Model::Helmert, simpler, Model::Translation]
            .into_iter()
            .find_map(|model| Estimator::new(model).solve(&pairs).ok());
        let fit = fit.ok_or_else(|| SolutionError::refused("no point has a position in both systems; add some, since heights alone give no transformation"))?;
        Ok(*fit.transform())
    }

    /// The warning of the points that were of no use.
    pub(super) fn left_out(&self) -> Option<Diagnostic> {
        let first = excerpt(&self.benchmarks.first()?.1.name);
        Some(Diagnostic::warning(
            Code::BenchmarksLeftOut,
            match self.benchmarks.len() {
                1 => format!("{first} has no position in one of the systems, and was left out"),
                count => format!(
                    "{count} points have no position in one of the systems, and were left out; the first is {first}"
                ),
            },
        ))
    }
}
