//! Warning of points beyond the control area.

use std::sync::atomic::{AtomicU64, Ordering};

use geo_crs::fit::{FitModel, Solution};
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::Side;

use super::way::Way;
use crate::journal::Journal;
use crate::stream::Outside;

pub(super) fn warn_of_extrapolation(
    way: &Way<'_>,
    reach: &Farthest,
    outside: &Outside,
    journal: &Journal<'_>,
) {
    if outside.count > 0 && way.solution.field().is_some() {
        journal.warn(Code::OutsideControlArea, message![format!("{} of {} points lie outside the control area, where the distortion field fades to nothing{}; see ", outside.count, outside.total, outside.first()), Opt::Sigmas, " for their errors"]);
    } else if outside.count > 0 {
        journal.warn(Code::OutsideControlArea, message![format!("{} of {} points lie far outside the control area, whose radius is {:.0}, so the fit is extrapolated for them{}{}; see ", outside.count, outside.total, way.solution.record().control_radius, outside.first(), reach.distortion()), Opt::Sigmas, " for their errors"]);
    }
}

/// The greatest distance of any point from the origin of a site's own projection.
pub(super) struct Farthest {
    /// That origin on the grid, the metres in the grid's unit, and the Earth's radius.
    site: Option<([f64; 2], f64, f64)>,
    /// The bits of a positive number, which are in its order.
    farthest: AtomicU64,
}

impl Farthest {
    pub(super) fn of(solution: &Solution) -> Self {
        let record = solution.record();
        let is_own = record.model == FitModel::SITE && record.parameters.get("lon_0").is_some();
        let site = record
            .calibration
            .as_ref()
            .filter(|_| is_own)
            .map(|calibration| {
                let (origin, unit) = (
                    solution.linear_part().translation(),
                    solution.units(Side::Target)[0].0,
                );
                let [[a, b, _], ..] = solution.linear_part().matrix();
                (
                    [origin.x / unit, origin.y / unit],
                    unit / a.hypot(b),
                    calibration.projection.ellipsoid().semi_major_axis().0,
                )
            });
        Self {
            site,
            farthest: AtomicU64::new(0),
        }
    }

    /// Takes note of points on the grid.
    pub(super) fn see(&self, points: impl Iterator<Item = [f64; 2]>) {
        if let Some(([east, north], unit, _)) = self.site {
            let squares = points.map(|[e, n]| (e - east).powi(2) + (n - north).powi(2));
            let distance = squares.fold(0.0, f64::max).sqrt() * unit;
            self.farthest
                .fetch_max(distance.to_bits(), Ordering::Relaxed);
        }
    }

    /// How much a transverse Mercator distorts at that distance, as the end of a sentence.
    pub(super) fn distortion(&self) -> String {
        let distance = f64::from_bits(self.farthest.load(Ordering::Relaxed));
        self.site.map_or_else(String::new, |(_, _, earth)| {
            let scale = (distance / earth).powi(2) / 2.0;
            format!(
                "; the farthest is {:.1} km from the site's origin, where the distortion of its projection reaches {:.1} ppm, or {:.3} m in position",
                distance / 1e3, scale * 1e6, scale * distance / 3.0
            )
        })
    }
}
