//! Testing every point, of a stream or of memory, against the regions in which it is expected.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};

use geo_crs::fit::Solution;
use geo_crs::{Crs, CrsKind};
use geo_diagnostic::{Diagnostic, Message, Policy, message};
use geo_ellipsoid::Side;
use geo_io::{Block, PointStream, StreamSummary};

use super::control::ControlArea;
use super::region::{Mistake, Region};
use super::systems::{AreasOfUse, LikelyArea};
use crate::error::Error;
use crate::journal::Journal;
use crate::stream::first_is;

/// Points in memory are tested so many at a time.
const RUN: usize = 4_096;

/// A misplaced point is a bad row. Where the user accepts such points, they are only counted.
pub(crate) struct Guard<'a> {
    watches: Vec<Watch<'a>>,
    policy: Policy,
}

struct Watch<'a> {
    region: Box<dyn Region + 'a>,
    stops: bool,
    count: AtomicUsize,
}

impl<'a> Guard<'a> {
    /// For points in the system `own`, if they have one, that go to `other`.
    pub(crate) fn new(
        own: Option<&Crs>,
        other: Option<&Crs>,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        let mut guard = Self {
            watches: Vec::new(),
            policy: journal.policy().clone(),
        };
        let Some(own) = own else { return Ok(guard) };
        let areas = AreasOfUse::new(own, other)?;
        if areas.is_bounded() {
            guard.watches.push(guard.watch(areas));
        }
        if own.area().is_none() && own.kind() != CrsKind::Geocentric {
            guard.watches.push(guard.watch(LikelyArea(own.clone())));
        }
        Ok(guard)
    }

    /// Tests the points first against the control points of their side of a fit.
    pub(crate) fn with_control_area(mut self, solution: &'a Solution, side: Side) -> Self {
        self.watches
            .insert(0, self.watch(ControlArea { solution, side }));
        self
    }

    fn watch(&self, region: impl Region + 'a) -> Watch<'a> {
        let stops = region.stops() && !self.policy.accept.contains(&region.code());
        Watch {
            region: Box::new(region),
            stops,
            count: AtomicUsize::new(0),
        }
    }

    /// Refuses a misplaced point among the first of a file, before they choose a datum shift. If bad
    /// rows are skipped, such a point becomes NaN.
    pub(crate) fn check_head(
        &self,
        head: &mut [[f64; 3]],
        input: &PointStream,
    ) -> Result<(), Error> {
        for watch in self.watches.iter().filter(|watch| watch.stops) {
            for (index, mistake) in watch.region.misplaced(head) {
                if !input.skips_bad() {
                    let label = format!("{}: {}", input.file(), input.head_label(index));
                    return Err(self
                        .refusal(watch, &label, head[index], Mistake::remedy(mistake, false))
                        .into());
                }
                head[index] = [f64::NAN; 3];
            }
        }
        Ok(())
    }

    /// Whether a point surely lies where it is expected.
    pub(crate) fn admits(&self, point: [f64; 3]) -> bool {
        self.watches
            .iter()
            .all(|watch| watch.region.holds(&[point]))
    }

    /// Fails the misplaced points of a block, or counts them.
    pub(crate) fn see(&self, block: &mut Block) {
        for watch in self
            .watches
            .iter()
            .take(if block.is_trial() { 0 } else { usize::MAX })
        {
            let found = watch.find(block.coordinates().map(|column| &*column));
            if !watch.stops
                && let Some(&(first, _)) = found.first()
            {
                watch.count.fetch_add(found.len(), Ordering::Relaxed);
                block.point_out(watch.region.code().name(), first);
                continue;
            }
            for (index, mistake) in found {
                let point = block
                    .coordinates()
                    .map(|column| std::mem::replace(&mut column[index], f64::NAN));
                block.refuse(
                    index,
                    self.refusal(watch, "the point", point, Mistake::remedy(mistake, false)),
                );
            }
        }
    }

    /// Tells of the misplaced points that a stream has let through.
    pub(crate) fn finish(self, summary: &StreamSummary, journal: &Journal<'_>) {
        for watch in &self.watches {
            watch.tell(
                watch.count.load(Ordering::Relaxed),
                summary.points,
                summary.first_point(watch.region.code().name()),
                journal,
            );
        }
    }

    /// Tests points in memory, which `label` names by their index. Where only some are no position at
    /// all, the conversion refuses those one by one.
    pub(crate) fn check_memory(
        &self,
        points: &(impl InMemory + ?Sized),
        label: impl Fn(usize) -> String,
        journal: &Journal<'_>,
    ) -> Result<(), Error> {
        for watch in &self.watches {
            let (mut first, mut count) = (None, 0);
            let refusal = |(index, mistake)| {
                self.refusal(
                    watch,
                    &label(index),
                    points.point(index),
                    Mistake::remedy(mistake, true),
                )
            };
            for start in (0..points.count()).step_by(RUN) {
                let found = points
                    .with_columns(start..points.count().min(start + RUN), |columns| {
                        watch.find(columns)
                    });
                for (index, mistake) in found
                    .into_iter()
                    .map(|(index, mistake)| (start + index, mistake))
                {
                    if watch.stops && watch.region.is_position(points.point(index)) {
                        return Err(refusal((index, mistake)).into());
                    }
                    (first, count) = (first.or(Some((index, mistake))), count + 1);
                }
            }
            match first {
                Some(first) if watch.stops && count == points.count() => {
                    return Err(refusal(first).into());
                }
                Some((first, _)) if !watch.stops => {
                    watch.tell(count, points.count() as u64, Some(&label(first)), journal)
                }
                _ => {}
            }
        }
        journal.check()
    }

    fn refusal(
        &self,
        watch: &Watch<'_>,
        label: &str,
        point: [f64; 3],
        remedy: Message,
    ) -> Diagnostic {
        let place = watch.region.place_of(Some(point));
        let of_twin = |twin: Crs| {
            message![
                "it would lie inside in {twin}, which differs only by the zone number before its eastings, so name that system"
            ]
        };
        let remedy = watch.region.right_system(point).map_or(remedy, of_twin);
        let objection = Diagnostic::objection(
            watch.region.code(),
            message!["{label} lies {place}; ", remedy],
        );
        self.policy
            .judge(objection)
            .unwrap_or_else(|refusal| refusal)
    }
}

impl fmt::Debug for Guard<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guard").finish_non_exhaustive()
    }
}

impl Watch<'_> {
    /// Mostly the box around the points lies inside, and then no single point needs a test.
    fn find(&self, columns: [&[f64]; 3]) -> Vec<(usize, Option<Mistake>)> {
        let ranges = columns.map(range);
        let corner = |which: usize| [0, 1, 2].map(|axis| ranges[axis][which >> axis & 1]);
        // The middle tells a box that goes the wrong way round the Earth.
        let middle = ranges.map(|[least, greatest]| least.midpoint(greatest));
        let probes: [_; 9] =
            std::array::from_fn(|which| if which < 8 { corner(which) } else { middle });
        if self.region.holds(&probes) {
            return Vec::new();
        }
        let points = (0..columns[0].len()).map(|index| columns.map(|column| column[index]));
        self.region.misplaced(&points.collect::<Vec<_>>())
    }

    fn tell(&self, count: usize, total: u64, first: Option<&str>, journal: &Journal<'_>) {
        if count > 0 {
            let (place, first) = (self.region.place_of(None), first_is(first));
            journal.warn(
                self.region.code(),
                format!("{count} of {total} points lie {place}{first}"),
            );
        }
    }
}

/// The least and the greatest of the values that are numbers.
fn range(values: &[f64]) -> [f64; 2] {
    /// So many running extremes do not wait for each other.
    const LANES: usize = 8;
    let (mut least, mut greatest) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let mut see = |values: &[f64]| {
        for (lane, &value) in values.iter().enumerate() {
            least[lane] = if value < least[lane] {
                value
            } else {
                least[lane]
            };
            greatest[lane] = if value > greatest[lane] {
                value
            } else {
                greatest[lane]
            };
        }
    };
    let (whole, rest) = values.as_chunks::<LANES>();
    whole.iter().for_each(|values| see(values));
    see(rest);
    [
        least.into_iter().fold(f64::INFINITY, f64::min),
        greatest.into_iter().fold(f64::NEG_INFINITY, f64::max),
    ]
}

/// Points in memory, as rows or as columns.
pub(crate) trait InMemory {
    fn count(&self) -> usize;

    fn with_columns<T>(
        &self,
        part: std::ops::Range<usize>,
        look: impl FnOnce([&[f64]; 3]) -> T,
    ) -> T;

    fn point(&self, index: usize) -> [f64; 3] {
        self.with_columns(index..index + 1, |columns| columns.map(|column| column[0]))
    }
}

impl InMemory for [[f64; 3]] {
    fn count(&self) -> usize {
        self.len()
    }

    fn with_columns<T>(
        &self,
        part: std::ops::Range<usize>,
        look: impl FnOnce([&[f64]; 3]) -> T,
    ) -> T {
        let columns = [0, 1, 2]
            .map(|axis| Vec::from_iter(self[part.clone()].iter().map(|point| point[axis])));
        look(columns.each_ref().map(Vec::as_slice))
    }
}

impl InMemory for [&mut [f64]; 3] {
    fn count(&self) -> usize {
        self[0].len()
    }

    fn with_columns<T>(
        &self,
        part: std::ops::Range<usize>,
        look: impl FnOnce([&[f64]; 3]) -> T,
    ) -> T {
        look(self.each_ref().map(|column| &column[part.clone()]))
    }
}
