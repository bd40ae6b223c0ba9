//! Which conversions a converter's points have taken.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::Side;

use super::choices::Way;
use crate::{Pipeline, Shift};

#[derive(Default)]
pub(super) struct Usage(Mutex<Vec<Count>>);

/// How many points have gone one way, and how many of them lay outside the box of its shift.
#[derive(Clone)]
struct Count {
    way: Arc<Way>,
    points: usize,
    outside: usize,
}

impl Usage {
    pub(super) fn count(&self, way: &Arc<Way>, points: usize, outside: usize) {
        let mut counts = self.counts();
        match counts.iter_mut().find(|count| Arc::ptr_eq(&count.way, way)) {
            Some(count) => {
                (count.points, count.outside) = (count.points + points, count.outside + outside)
            }
            None => counts.push(Count {
                way: Arc::clone(way),
                points,
                outside,
            }),
        }
    }

    pub(super) fn pipelines(&self) -> Vec<Arc<Pipeline>> {
        self.used()
            .iter()
            .map(|count| Arc::clone(&count.way.pipelines[Side::Source]))
            .collect()
    }

    pub(super) fn shifts(&self) -> Vec<(Shift, usize)> {
        let mut shifts: Vec<(Shift, usize)> = Vec::new();
        for Count { way, points, .. } in self.used() {
            let shift = way.pipelines[Side::Source].shift();
            match shifts
                .iter_mut()
                .find(|known| known.0.to_text() == shift.to_text())
            {
                Some(known) => known.1 += points,
                None => shifts.push((shift.clone(), points)),
            }
        }
        shifts.sort_by_key(|(_, points)| std::cmp::Reverse(*points));
        shifts
    }

    pub(super) fn outside(&self) -> usize {
        self.counts().iter().map(|count| count.outside).sum()
    }

    pub(super) fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut told = Vec::new();
        for count in self.used() {
            for diagnostic in count
                .way
                .diagnostics
                .iter()
                .cloned()
                .chain(count.outside_its_area())
            {
                if !told.contains(&diagnostic) {
                    told.push(diagnostic);
                }
            }
        }
        told
    }

    /// In an order that does not depend on that of the points.
    fn used(&self) -> Vec<Count> {
        let mut counts = self.counts().clone();
        counts.sort_by_cached_key(|Count { way, .. }| {
            let told = Vec::from_iter(way.diagnostics.iter().map(ToString::to_string));
            (way.pipelines[Side::Source].shift().to_text(), told)
        });
        counts
    }

    fn counts(&self) -> MutexGuard<'_, Vec<Count>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Count {
    fn outside_its_area(&self) -> Option<Diagnostic> {
        let Self {
            way,
            points,
            outside,
        } = self;
        (*outside > 0).then(|| {
            let areas = Vec::from_iter(way.pipelines[Side::Source].shift().areas().map(ToString::to_string)).join(" and ");
            let text = format!("{outside} of {points} points lie outside the area of the datum shift, {areas}, so its accuracy does not hold for them");
            Diagnostic::warning(Code::OutsideShiftArea, text)
        })
    }
}
