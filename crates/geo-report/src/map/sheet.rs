//! The map's sheet, in the page's pixels.

use geo_crs::fit::ReportUnit;

use crate::table::length;

pub(super) const WIDTH: f64 = 720.0;
pub(super) const HEIGHT: f64 = 460.0;
/// Room for the arrows and names of the outermost points.
const MARGIN: f64 = 56.0;

/// Between the view's metres and the page's pixels.
pub(super) struct Sheet {
    centre: [f64; 2],
    size: [f64; 2],
    pub(super) pixels_per_metre: f64,
}

impl Sheet {
    pub(super) fn around(places: &[[f64; 2]]) -> Self {
        Self::within(places, [WIDTH, HEIGHT], MARGIN)
    }

    pub(super) fn within(places: &[[f64; 2]], size: [f64; 2], margin: f64) -> Self {
        let bounds = [0, 1].map(|axis| {
            places
                .iter()
                .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], place| {
                    [low.min(place[axis]), high.max(place[axis])]
                })
        });
        let [across, along] = bounds.map(|[low, high]| high - low);
        let fitting = ((size[0] - 2.0 * margin) / across).min((size[1] - 2.0 * margin) / along);
        Self {
            centre: bounds.map(|[low, high]| low.midpoint(high)),
            size,
            pixels_per_metre: if fitting.is_finite() { fitting } else { 1.0 },
        }
    }

    pub(super) fn pixels(&self, [right, up]: [f64; 2]) -> [f64; 2] {
        [
            self.size[0] / 2.0 + (right - self.centre[0]) * self.pixels_per_metre,
            self.size[1] / 2.0 - (up - self.centre[1]) * self.pixels_per_metre,
        ]
        .map(tenths)
    }

    pub(super) fn metres(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [
            self.centre[0] + (x - self.size[0] / 2.0) / self.pixels_per_metre,
            self.centre[1] - (y - self.size[1] / 2.0) / self.pixels_per_metre,
        ]
    }
}

pub(super) fn tenths(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0 + 0.0
}

/// A round length, and its pixels.
pub(crate) struct Bar {
    pub(crate) pixels: f64,
    pub(crate) label: String,
}

impl Bar {
    /// The longest of 1, 2 or 5 times a power of ten that fits.
    pub(super) fn within(pixels: f64, pixels_per_metre: f64, unit: ReportUnit) -> Self {
        let most = unit.count(pixels / pixels_per_metre);
        let decade = 10f64.powf(most.log10().floor());
        let metres = [5.0, 2.0]
            .map(|step| step * decade)
            .into_iter()
            .find(|&metres| metres <= most)
            .unwrap_or(decade)
            / unit.count(1.0);
        Self {
            pixels: tenths(metres * pixels_per_metre),
            label: match unit {
                ReportUnit::Metre => length(metres).replace(".0 ", " "),
                _ => unit.exactly(metres, (-decade.log10().round()).max(0.0) as usize),
            },
        }
    }
}
