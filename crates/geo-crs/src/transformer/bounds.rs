//! Boxes around points.

use geo_ellipsoid::Side;

use crate::system::area::wrap;
use crate::{ConvertError, Converter, Crs, CrsKind};

/// The steps along each edge of a box, and across its inside.
const ALONG: u32 = 256;
const ACROSS: u32 = 16;

/// The middle of the box around those of some points that are numbers.
pub(super) fn middle(points: impl Iterator<Item = [f64; 3]>, crs: &Crs) -> Option<[f64; 3]> {
    let mut points = points.filter(|point| point.iter().all(|value| value.is_finite()));
    let first = points.next()?;
    let mut ranges = first.map(|value| [value; 2]);
    for mut point in points {
        if crs.kind() == CrsKind::Geographic {
            point[0] = first[0] + wrap(point[0] - first[0]);
        }
        for ([least, most], value) in ranges.iter_mut().zip(point) {
            (*least, *most) = (least.min(value), most.max(value));
        }
    }
    let mut middle = ranges.map(|[least, most]| least.midpoint(most));
    if crs.kind() == CrsKind::Geographic {
        middle[0] = wrap(middle[0]);
    }
    Some(middle)
}

impl Converter {
    /// The box around the image of a box of either system, as
    /// [`Transformer::forward_bounds`](crate::Transformer::forward_bounds) describes it.
    ///
    /// # Errors
    /// If a part of the box cannot be converted.
    pub fn bounds_from(
        &self,
        from: Side,
        [west, south, east, north]: [f64; 4],
    ) -> Result<[f64; 4], ConvertError> {
        let are_degrees =
            [self.source(), self.target()].map(|crs| crs.kind() == CrsKind::Geographic);
        let (from_degrees, to_degrees) = (are_degrees[from], are_degrees[from.other()]);
        let width = east - west
            + if from_degrees && east < west {
                360.0
            } else {
                0.0
            };
        let at = |[u, v]: [f64; 2]| {
            let x = west + u * width;
            [
                if from_degrees && x > 180.0 {
                    x - 360.0
                } else {
                    x
                },
                south + v * (north - south),
                0.0,
            ]
        };
        let shares = |steps: u32| (0..=steps).map(move |step| f64::from(step) / f64::from(steps));
        let edges = shares(ALONG).flat_map(|t| [[t, 0.0], [t, 1.0], [0.0, t], [1.0, t]]);
        let inside = shares(ACROSS).flat_map(|u| shares(ACROSS).map(move |v| [u, v]));
        let mut points = Vec::from_iter(edges.chain(inside).map(at));

        let pipeline = self.pipeline_from(from, Some(at([0.5; 2])))?;
        pipeline
            .forward_batch(&mut points)
            .map_err(|error| error.into_failures().swap_remove(0).1)?;
        let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
            points.iter().map(|point| point[axis]).fold(f64::NAN, pick)
        };
        let mut image = [
            extreme(0, f64::min),
            extreme(1, f64::min),
            extreme(0, f64::max),
            extreme(1, f64::max),
        ];
        if !to_degrees {
            return Ok(image);
        }

        [image[0], image[2]] = span(points.iter().map(|point| point[0]).collect());
        if from_degrees && width >= 360.0 {
            [image[0], image[2]] = [-180.0, 180.0];
        }
        for (pole, side) in [(-90.0, 1), (90.0, 3)] {
            let is_inside = |[x, y, _]: [f64; 3]| west < x && x < east && south < y && y < north;
            if !from_degrees && pipeline.inverse([0.0, pole, 0.0]).is_ok_and(is_inside) {
                [image[0], image[2], image[side]] = [-180.0, 180.0, pole];
            }
        }
        Ok(image)
    }
}

/// The west and the east of some longitudes: all but their widest gap.
fn span(mut longitudes: Vec<f64>) -> [f64; 2] {
    longitudes.sort_by(f64::total_cmp);
    let whole @ [west, east] = [longitudes[0], longitudes[longitudes.len() - 1]];
    let gaps = longitudes
        .windows(2)
        .map(|pair| (pair[1] - pair[0], [pair[1], pair[0]]));
    // A gap of one step is none, so a box around the Earth is not cut at it.
    let least = (west + 360.0 - east).max(2.0 * 360.0 / f64::from(ALONG));
    gaps.filter(|gap| gap.0 > least)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(whole, |gap| gap.1)
}
