//! A solution's points, as records or in the leaner form that a fit leaves them in.
//!
//! A record is large, and owns its name and its residual. So a fit's records are made a few at a
//! time as they are read, and all together only for a caller who asks for the whole list.

use geo_datum::fit::{Pair, PointFit, Role};
use geo_ellipsoid::Cartesian;
use geo_simd::Batch;

use super::control::{Upward, axes_along, times};
use super::names::Names;
use super::parts::{PART, map_parts};
use super::{PointRecord, PointTest};

/// Records are made so many at a time, since reading one that was just written stalls the processor.
const MADE_AHEAD: usize = 8;

pub(super) trait PointList: Sync {
    fn count(&self) -> usize;

    /// One point, which may be made in `space`.
    fn point<'a>(&'a self, index: usize, space: &'a mut PointRecord) -> &'a PointRecord;

    /// Marks a point's position as suspect.
    fn flag(&mut self, index: usize);
}

impl dyn PointList + '_ {
    /// Shows `visit` the points at these indices.
    pub(super) fn visit(
        &self,
        indices: impl IntoIterator<Item = usize>,
        mut visit: impl FnMut(usize, &PointRecord),
    ) {
        let mut spaces: [_; MADE_AHEAD] = std::array::from_fn(|_| PointRecord::blank());
        let mut indices = indices.into_iter().peekable();
        while indices.peek().is_some() {
            let made = spaces.each_mut().map(|space| {
                indices
                    .next()
                    .map(|index| (index, self.point(index, space)))
            });
            for &(index, point) in made.iter().flatten() {
                visit(index, point);
            }
        }
    }

    pub(super) fn for_each(&self, mut visit: impl FnMut(&PointRecord)) {
        self.visit(0..self.count(), |_, point| visit(point));
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = PointRecord> {
        let mut space = PointRecord::blank();
        (0..self.count()).map(move |index| self.point(index, &mut space).clone())
    }
}

impl PointList for Vec<PointRecord> {
    fn count(&self) -> usize {
        self.len()
    }

    fn point<'a>(&'a self, index: usize, _: &'a mut PointRecord) -> &'a PointRecord {
        &self[index]
    }

    fn flag(&mut self, index: usize) {
        let point = &mut self[index];
        point.suspect = true;
        point
            .position_test
            .iter_mut()
            .for_each(|test| test.suspect = true);
    }
}

/// The points of a fit whose positions and heights were fitted together.
#[derive(Debug)]
pub(super) struct FittedPoints {
    names: Names,
    fits: Vec<PointFit>,
    extras: Vec<Extras>,
    dimension: usize,
}

/// What a record needs beside a point's fit, or is slow to find from it. NaN stands for none.
#[derive(Debug)]
struct Extras {
    source: Cartesian,
    residual_enu: [f64; 3],
    p_value: f64,
}

impl FittedPoints {
    pub(super) fn new(
        names: Names,
        pairs: Vec<Pair>,
        fits: Vec<PointFit>,
        dimension: usize,
        is_geocentric: bool,
    ) -> Self {
        // Collected straight from the pairs, so that these take their memory.
        let of_pair = |pair: Pair| Extras {
            source: pair.source(),
            residual_enu: if is_geocentric {
                pair.target().to_array()
            } else {
                [f64::NAN; 3]
            },
            p_value: f64::NAN,
        };
        let mut extras: Vec<_> = pairs.into_iter().map(of_pair).collect();
        extras.shrink_to_fit();
        let parts = extras.chunks_mut(PART).zip(fits.chunks(PART));
        map_parts(parts, |(extras, fits)| {
            for (extras, fit) in extras.iter_mut().zip(fits) {
                extras.p_value = fit.p_value().unwrap_or(f64::NAN);
            }
            if is_geocentric {
                turn_residuals(extras, fits);
            }
        });
        Self {
            names,
            fits,
            extras,
            dimension,
        }
    }
}

/// Puts the local residuals where the targets stand so far. A target with no vertical gives NaN.
fn turn_residuals(extras: &mut [Extras], fits: &[PointFit]) {
    let mut ups = Vec::from_iter(extras.iter().map(|extras| extras.residual_enu));
    let _ = Batch::interleaved(&mut ups).run(&Upward);
    for ((extras, fit), up) in extras.iter_mut().zip(fits).zip(ups) {
        let local = axes_along(up).map(|axes| times(&axes, fit.residual.into()));
        extras.residual_enu = local.unwrap_or(up);
    }
}

impl PointList for FittedPoints {
    fn count(&self) -> usize {
        self.fits.len()
    }

    fn point<'a>(&'a self, index: usize, space: &'a mut PointRecord) -> &'a PointRecord {
        let (fit, extras) = (&self.fits[index], &self.extras[index]);
        let test = PointTest::with_p_value(fit, Some(extras.p_value).filter(|p| !p.is_nan()));
        self.names[index].clone_into(&mut space.id);
        space.residual.resize(3, 0.0);
        space.residual.copy_from_slice(&fit.residual.to_array());
        space.residual.truncate(self.dimension);
        (space.used, space.suspect) = (fit.role == Role::Used, fit.suspect);
        space.residual_enu = Some(extras.residual_enu).filter(|local| !local[0].is_nan());
        space.source = extras.source.into();
        space.has_height = self.dimension == 3 && !fit.horizontal_only;
        (space.position_test, space.height_test) = match fit.vertical_only {
            true => (None, Some(Box::new(test))),
            false => (Some(test), None),
        };
        space
    }

    fn flag(&mut self, index: usize) {
        self.fits[index].suspect = true;
    }
}
