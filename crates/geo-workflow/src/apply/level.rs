//! What a missing height costs in position, where a system's points are taken at height 0.

use geo_crs::CrsKind;
use geo_crs::fit::Frame;
use geo_diagnostic::{Code, Diagnostic};

use super::way::Way;

/// In metres. A smaller move is below what GNSS surveys resolve.
const NOTABLE: f64 = 0.01;
const METRES_IN_A_DEGREE: f64 = 111e3;

/// A warning, if the first points would lie notably elsewhere at the control points' height.
pub(super) fn warning(way: &Way<'_>, head: &[[f64; 3]]) -> Option<Diagnostic> {
    let (record, from) = (way.solution.record(), way.from.crs?);
    let target_kind = way.to.crs.map(|crs| crs.kind());
    let has_geocentric_end = [Some(from.kind()), target_kind].contains(&Some(CrsKind::Geocentric));
    if record.frame != Frame::Geocentric || has_geocentric_end {
        return None;
    }
    let mut centroid = record.centroid.into();
    if way.inverse {
        centroid = way.solution.linear_part().forward(centroid);
    }
    let level = from.ellipsoid().to_geodetic(centroid).ok()?.height().0;
    let [low, high] = [0.0, level / from.height_unit().0].map(|height| {
        let mut points: Vec<_> = head.iter().map(|&[a, b, _]| [a, b, height]).collect();
        // A point that fails becomes NaN, which the maximum below passes over.
        let _ = way.run(&mut points);
        points
    });
    let distance = |(low, high): (&[f64; 3], &[f64; 3])| {
        let [east, north] = [0, 1].map(|axis| high[axis] - low[axis]);
        match target_kind {
            Some(CrsKind::Geographic) => {
                (east * low[1].to_radians().cos()).hypot(north) * METRES_IN_A_DEGREE
            }
            _ => east.hypot(north) * way.to.crs.map_or(1.0, |crs| crs.unit().0),
        }
    };
    let worst = low.iter().zip(&high).map(distance).fold(0.0, f64::max);
    (worst > NOTABLE).then(|| {
        Diagnostic::warning(Code::HeightMissing, format!("points without a height are taken at height 0; at the control points' {level:.0} m they would lie up to {worst:.2} m elsewhere, so add their heights"))
    })
}
