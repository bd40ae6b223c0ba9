//! What the first points show about the order of their axes.

use std::ops::Range;

use super::sample::Sample;
use crate::system::{AxisOrder, CoordinateKind, SystemHint};
use crate::text::angle::{self, AngleFormat, Axis};
use crate::text::number::{self, ColumnMark};

/// The first points as two columns have them, before any order is applied.
pub(super) struct UnorderedPoints {
    points: Vec<[f64; 2]>,
    /// The axis that hemispheres give to the first column.
    marked: Option<Axis>,
}

impl UnorderedPoints {
    pub(super) fn read(
        sample: &Sample<'_>,
        spans: [&Range<usize>; 2],

        kind: CoordinateKind,
        format: AngleFormat,
    ) -> Self {
        let mut marked = None;
        let mut points = Vec::new();
        for row in &sample.rows {
            let values = [0, 1].map(|index| {
                let text = spans[index]
                    .clone()
                    .map(|column| row.cell(column))
                    .collect::<Vec<_>>()
                    .join(" ");
                if kind != CoordinateKind::Geodetic {
                    return number::parse(&text, ColumnMark::Either).ok();
                }
                let (degrees, axis) = angle::read(&text, format).ok()?;
                let other = |axis| {
                    if axis == Axis::Latitude {
                        Axis::Longitude
                    } else {
                        Axis::Latitude
                    }
                };
                marked = marked.or(if index == 0 { axis } else { axis.map(other) });
                Some(degrees)
            });
            if let [Some(a), Some(b)] = values {
                points.push([a, b]);
            }
        }
        Self { points, marked }
    }

    /// The same points with both coordinates multiplied.
    pub(super) fn scaled(&self, [first, second]: [f64; 2]) -> Self {
        let points = self.points.iter().map(|&[a, b]| [a * first, b * second]);
        Self {
            points: points.collect(),
            marked: self.marked,
        }
    }

    pub(super) fn plausibility(&self, order: AxisOrder, system: &SystemHint) -> usize {
        let ordered = move |&[a, b]: &[f64; 2]| {
            if order == AxisOrder::EastNorth {
                [a, b]
            } else {
                [b, a]
            }
        };
        system.plausibility(self.points.iter().map(ordered))
    }

    /// The plausibility east first, and north first.
    pub(super) fn plausibilities(&self, system: &SystemHint) -> [usize; 2] {
        [AxisOrder::EastNorth, AxisOrder::NorthEast].map(|order| self.plausibility(order, system))
    }

    /// The plausibility in the better order.
    pub(super) fn best_plausibility(&self, system: &SystemHint) -> usize {
        let [east_first, north_first] = self.plausibilities(system);
        east_first.max(north_first)
    }

    /// Whether this order puts the points outside the system's area, and the other inside.
    pub(super) fn contradicts(&self, order: AxisOrder, system: &SystemHint) -> bool {
        self.plausibility(order, system) < self.best_plausibility(system)
    }

    /// Whether both orders put the points inside the system's area, and at different places.
    pub(super) fn fit_either_way(&self, system: &SystemHint) -> bool {
        let [east_first, north_first] = self.plausibilities(system);
        east_first == north_first
            && east_first >= system.least_plausibility()
            && self.points.iter().any(|[a, b]| a != b)
    }

    /// Whether the points could be longitudes and latitudes on one map sheet.
    pub(super) fn look_like_degrees(&self) -> bool {
        /// The widest sheets, at a scale of a million, span 6° to 12°.
        const SHEET: f64 = 12.0;
        self.points.first().is_some_and(|&[first, second]| {
            let is_near = |&[east, north]: &[f64; 2]| {
                (east - first).abs().max((north - second).abs()) < SHEET
            };
            first.abs() <= 180.0 && second.abs() <= 90.0 && self.points.iter().all(is_near)
        })
    }

    /// The order that hemispheres show.
    pub(super) fn marked_order(&self) -> Option<AxisOrder> {
        self.marked.map(|axis| match axis {
            Axis::Latitude => AxisOrder::NorthEast,
            Axis::Longitude => AxisOrder::EastNorth,
        })
    }
}
