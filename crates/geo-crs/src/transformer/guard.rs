//! Refusing points that cannot be meant where they lie.

use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic, Policy, message};

use crate::pipeline::entry::to_degrees;
use crate::pipeline::run::convert;
use crate::pipeline::stage::Stage;
use crate::{ConvertError, Crs, CrsKind};

/// Degrees by which surveys commonly overstep an area's box.
const MARGIN: f64 = 1.0;
/// Degrees beyond which no zone is extended.
const FAR: f64 = 15.0;

/// For the points of one system that go to another.
#[derive(Debug)]
pub(super) struct Guard {
    locator: Vec<Stage>,
    can_be_exchanged: bool,
    /// Those of the two whose areas leave something out.
    bounded: Vec<Crs>,
}

impl Guard {
    pub(super) fn new(own: &Crs, other: &Crs, policy: &Policy) -> Self {
        let is_watched = |(crs, other): &(&Crs, &Crs)| {
            crs.area_beside(other)
                .is_some_and(|area| !area.bounds().is_world())
                && !policy.accept.contains(&Code::OutsideSystemArea)
        };
        Self {
            locator: to_degrees(own),
            can_be_exchanged: own.kind() != CrsKind::Geocentric,
            bounded: [(own, other), (other, own)]
                .into_iter()
                .filter(is_watched)
                .map(|(crs, _)| crs.clone())
                .collect(),
        }
    }

    /// Mostly the box around the points lies inside, and then no single point needs a test.
    pub(super) fn misplaced(
        &self,
        columns: [&[f64]; 3],
        policy: &Policy,
    ) -> Vec<(usize, ConvertError)> {
        let count = columns[0].len();
        if self.bounded.is_empty()
            || count > PROBES && probes(columns).all(|probe| self.holds(probe))
        {
            return Vec::new();
        }
        let judge = |index: usize| {
            let objection = self.objection(columns.map(|column| column[index]))?;
            Some((
                index,
                ConvertError::Refused(Arc::new(policy.judge(objection).err()?)),
            ))
        };
        (0..count).filter_map(judge).collect()
    }

    pub(super) fn admits(&self, point: [f64; 3]) -> bool {
        self.bounded.is_empty() || self.holds(point)
    }

    fn place(&self, point: [f64; 3]) -> Option<[f64; 2]> {
        convert(&self.locator, point).ok().map(|[x, y, _]| [x, y])
    }

    /// A system whose area a place lies outside of by more than some degrees.
    fn left(&self, place: [f64; 2], margin: f64) -> Option<&Crs> {
        self.bounded.iter().find(|crs| {
            crs.area()
                .is_some_and(|area| !area.bounds().holds(place, margin))
        })
    }

    fn holds(&self, point: [f64; 3]) -> bool {
        self.place(point)
            .is_some_and(|place| self.left(place, MARGIN).is_none())
    }

    /// What is no position at all is left to the conversion's own error.
    fn objection(&self, point @ [first, second, third]: [f64; 3]) -> Option<Diagnostic> {
        let place @ [longitude, latitude] = self.place(point)?;
        let crs = self.left(place, MARGIN)?;
        let remedy = if self.can_be_exchanged && self.holds([second, first, third]) {
            "it would lie inside with its first two coordinates exchanged, so give east or longitude first"
        } else {
            self.left(place, FAR)?;
            "check the point and the systems"
        };
        let text = message![
            "the point lies at latitude {latitude:.1}° and longitude {longitude:.1}°, outside the area of {crs}; {remedy}"
        ];
        Some(Diagnostic::objection(Code::OutsideSystemArea, text))
    }
}

const PROBES: usize = 9;

/// The corners of the box around some points, and its middle, which tells a box that goes the wrong way round the Earth.
fn probes(columns: [&[f64]; 3]) -> impl Iterator<Item = [f64; 3]> {
    let widened = |[least, most]: [f64; 2], &value: &f64| {
        [
            if value < least { value } else { least },
            if value > most { value } else { most },
        ]
    };
    let ranges = columns.map(|column| {
        // Several ranges side by side fill a vector, and none waits for another.
        let (chunks, rest) = column.as_chunks::<8>();
        let (mut least, mut most) = ([f64::INFINITY; 8], [f64::NEG_INFINITY; 8]);
        for chunk in chunks {
            for lane in 0..8 {
                [least[lane], most[lane]] = widened([least[lane], most[lane]], &chunk[lane]);
            }
        }
        let range = [
            least.into_iter().fold(f64::INFINITY, f64::min),
            most.into_iter().fold(f64::NEG_INFINITY, f64::max),
        ];
        rest.iter().fold(range, widened)
    });
    let corners =
        (0..PROBES - 1).map(move |corner| [0, 1, 2].map(|axis| ranges[axis][corner >> axis & 1]));
    corners.chain([ranges.map(|[least, most]| least.midpoint(most))])
}
