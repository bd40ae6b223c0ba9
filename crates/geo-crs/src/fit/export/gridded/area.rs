//! The control area in the source's own coordinates, and distances in the target's.

use geo_datum::field::Part;
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::Cartesian;
use geo_ellipsoid::Side;

use crate::fit::Solution;

/// A file reaches beyond the control points by this share of their extent, at least.
const MARGIN: f64 = 0.05;
/// The level at which heights' effect on positions is reported.
const NOTABLE: f64 = 0.005;

pub(super) struct ControlArea<'a> {
    pub(super) solution: &'a Solution,
    /// The points in use.
    pub(super) points: Vec<[f64; 3]>,
}

impl<'a> ControlArea<'a> {
    pub(super) fn of(solution: &'a Solution) -> Self {
        let points = solution.record().points.iter();
        let used = points.filter(|point| point.used || point.position_is_used());
        Self {
            points: used
                .filter_map(|point| solution.own_source(point.source.into()))
                .collect(),
            solution,
        }
    }

    /// Whether the solution has learnt anything of heights.
    pub(super) fn has_heights(&self) -> bool {
        self.solution
            .record()
            .points
            .iter()
            .any(|point| point.has_height)
    }

    /// The margin as a share of the control points' extent. It holds all where the field is whole.
    pub(super) fn margin(&self) -> f64 {
        let layers = Part::ALL
            .into_iter()
            .filter_map(|part| self.solution.field()?.layer(part));
        let radius = self.solution.record().control_radius.0;
        layers
            .map(|layer| layer.fading()[0].0 / (2.0 * radius))
            .fold(MARGIN, f64::max)
            .min(0.5)
    }

    /// Whether the field, if there is one, is whole at a source point.
    pub(super) fn covers(&self, source: [f64; 3]) -> bool {
        let image = self
            .solution
            .in_frame(Side::Source, source)
            .map(|point| self.solution.linear_part().forward(point));
        image.is_some_and(|image| {
            self.solution
                .field()
                .is_none_or(|field| field.covers(image))
        })
    }

    /// A target point in the metres of the matrix's frame.
    pub(super) fn in_metres(&self, target: [f64; 3]) -> Option<Cartesian> {
        self.solution.in_frame(Side::Target, target)
    }
}

/// A warning, if a file that is made for one height is notably wrong at the control points' own.
pub(super) fn level_warning(errors: impl Iterator<Item = f64>, level: f64) -> Option<Diagnostic> {
    let worst = errors.fold(0.0, f64::max);
    (worst > NOTABLE).then(|| {
        Diagnostic::warning(Code::ExportOneLevel, format!(
            "the fit depends on a point's height, and the file cannot; it is made for a height of {level:.0}, and at the control points' own heights it is up to {worst:.3} m further off"
        ))
    })
}

/// The least and the greatest of each coordinate, with a margin of this share of the longer side.
/// `aspect` is the length of a unit of the first coordinate, in units of the second.
pub(super) fn bounds(
    points: impl Iterator<Item = [f64; 2]>,
    margin: f64,
    aspect: f64,
    least: f64,
) -> [[f64; 2]; 2] {
    let [low, high] = points.fold([[f64::MAX; 2], [f64::MIN; 2]], |[low, high], [x, y]| {
        [
            [low[0].min(x), low[1].min(y)],
            [high[0].max(x), high[1].max(y)],
        ]
    });
    let margin = (margin * ((high[0] - low[0]) * aspect).max(high[1] - low[1])).max(least);
    [
        [low[0] - margin / aspect, low[1] - margin],
        [high[0] + margin / aspect, high[1] + margin],
    ]
}
