//! Settles which of two columns is the east-like one.

use std::ops::Range;

use super::sample::Sample;
use crate::system::{AxisOrder, CoordinateKind, SystemHint};
use crate::text::angle::{self, Axis};
use crate::text::number::{self, ColumnMark};

/// The first points as two columns have them, before any order is applied.
pub(super) struct UnorderedPoints {
    points: Vec<[f64; 2]>,
    /// The axis that hemispheres give to the first column.
    marked: Option<Axis>,
}

/// What decided the order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum OrderEvidence {
    Hemispheres,
    Default,
    Area,
}

impl UnorderedPoints {
    pub(super) fn read(
        sample: &Sample<'_>,
        spans: [&Range<usize>; 2],
        scales: [f64; 2],
        kind: CoordinateKind,
        packed: bool,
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
                let (degrees, axis) = angle::read(&text, packed).ok()?;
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
                points.push([a * scales[0], b * scales[1]]);
            }
        }
        Self { points, marked }
    }

    /// Whether this order puts the points outside the system's area, and the other inside.
    pub(super) fn contradicts(&self, order: AxisOrder, system: &SystemHint) -> bool {
        let inside = |east_first| {
            system.plausibility(
                self.points
                    .iter()
                    .map(|&[a, b]| if east_first { [a, b] } else { [b, a] }),
            )
        };
        let east_first = order == AxisOrder::EastNorth;
        inside(east_first) < inside(!east_first)
    }

    pub(super) fn settle(
        &self,
        default: AxisOrder,
        system: &SystemHint,
    ) -> (AxisOrder, OrderEvidence) {
        match (self.marked, default) {
            (Some(Axis::Latitude), _) => (AxisOrder::NorthEast, OrderEvidence::Hemispheres),
            (Some(Axis::Longitude), _) => (AxisOrder::EastNorth, OrderEvidence::Hemispheres),
            _ if !self.contradicts(default, system) => (default, OrderEvidence::Default),
            (_, AxisOrder::EastNorth) => (AxisOrder::NorthEast, OrderEvidence::Area),
            (_, AxisOrder::NorthEast) => (AxisOrder::EastNorth, OrderEvidence::Area),
        }
    }
}
