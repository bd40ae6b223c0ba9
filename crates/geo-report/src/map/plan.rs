//! Points with their vectors and error ellipses, as a block and a comparison have them.

use geo_crs::fit::ReportUnit;
use geo_datum::fit::Ellipse;

use super::marks::{LONG_ARROW, MOST_ARROWS, Symbol};
use super::sheet::{Sheet, tenths};

/// A standard ellipse times this holds 95 % of the probability.
pub(crate) const CONFIDENCE: f64 = 2.448;

/// The longest semi-axis of an ellipse, in pixels.
const LONG_AXIS: f64 = 26.0;
/// Arrows are cut where they would shrink the ellipses to less than this share of that.
const LEAST_SHARE: f64 = 0.15;

/// Lengths are in metres to the right, to the top and towards the reader.
pub(crate) struct Plan {
    pub(crate) spots: Vec<Spot>,
    /// The ends of thin lines.
    pub(crate) rays: Vec<[[f64; 2]; 2]>,
    pub(crate) unit: ReportUnit,
}

pub(crate) struct Spot {
    pub(crate) id: String,
    pub(crate) place: [f64; 2],
    pub(crate) class: &'static str,
    pub(crate) vector: [f64; 3],
    pub(crate) has_height: bool,
    /// The standard one.
    pub(crate) ellipse: Option<Ellipse>,
}

impl Plan {
    /// The scale of the vectors and the ellipses.
    pub(super) fn pixels_per_metre(&self) -> f64 {
        let longest = |length: fn(&Spot) -> f64| self.spots.iter().map(length).fold(1e-6, f64::max);
        let of_arrows = LONG_ARROW
            / longest(|spot| {
                spot.vector[0]
                    .hypot(spot.vector[1])
                    .max(spot.vector[2].abs())
            });
        let of_ellipses =
            LONG_AXIS / longest(|spot| spot.ellipse.map_or(0.0, |own| CONFIDENCE * own.semi_major));
        match self.spots.iter().any(|spot| spot.ellipse.is_some()) {
            true => of_arrows.clamp(LEAST_SHARE * of_ellipses, of_ellipses),
            false => of_arrows,
        }
    }

    /// The points that stand out, and others from all over the list.
    pub(super) fn drawn(&self) -> Vec<&Spot> {
        let (marked, plain): (Vec<_>, Vec<_>) =
            self.spots.iter().partition(|spot| !spot.class.is_empty());
        let step = plain.len().div_ceil(MOST_ARROWS).max(1);
        marked
            .into_iter()
            .take(MOST_ARROWS)
            .chain(plain.into_iter().step_by(step))
            .collect()
    }
}

impl Spot {
    pub(super) fn symbol(&self, sheet: &Sheet, scale: f64) -> Symbol {
        let ellipse = self.ellipse.map(|own| {
            let turn = -own.direction[1].atan2(own.direction[0]).to_degrees();
            [
                CONFIDENCE * own.semi_major * scale,
                CONFIDENCE * own.semi_minor * scale,
                turn,
            ]
            .map(tenths)
        });
        Symbol {
            ellipse,
            ..Symbol::new(
                (self.class, self.has_height),
                sheet.pixels(self.place),
                self.vector.map(|part| part * scale),
            )
        }
    }
}
