//! The empirical covariance against the fitted one, laid out in the page's pixels.

use geo_datum::field::CovarianceClass;

use crate::table::{fixed, length};

/// The left and right of the plot, and its bottom and top.
const FRAME: [[f64; 2]; 2] = [[56.0, 336.0], [180.0, 10.0]];

pub(crate) struct Chart {
    pub(crate) title: &'static str,
    /// SVG paths.
    pub(crate) empirical: String,
    pub(crate) fitted: String,
    /// For each axis, the pixels and labels.
    pub(crate) ticks: [Vec<(f64, String)>; 2],
}

struct Axis {
    ends: [f64; 2],
    pixels: [f64; 2],
    logarithmic: bool,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>, pixels: [f64; 2], logarithmic: bool) -> Self {
        let start = if logarithmic { f64::MAX } else { 0.0 };
        let [low, high] = values.fold([start, 0.0], |[low, high], value| {
            [low.min(value), high.max(value)]
        });
        Self {
            ends: if logarithmic {
                [low.max(1e-4 * high) / 1.5, high * 1.5]
            } else {
                [low * 1.1, high * 1.05]
            },
            pixels,
            logarithmic,
        }
    }

    fn place(&self, value: f64) -> f64 {
        let scaled = |value: f64| {
            if self.logarithmic {
                value.max(self.ends[0]).ln()
            } else {
                value
            }
        };
        let [low, high] = self.ends.map(scaled);
        (self.pixels[0] + (scaled(value) - low) / (high - low) * (self.pixels[1] - self.pixels[0]))
            .round()
    }

    /// Round values, and the decimals that they need.
    fn ticks(&self, label: impl Fn(f64, usize) -> String) -> Vec<(f64, String)> {
        let [low, high] = self.ends;
        let step = round_numbers((high - low) / 6.0).next().unwrap_or(1.0);
        let values: Vec<_> = if self.logarithmic {
            let all: Vec<_> = round_numbers(low)
                .take_while(|&value| value <= high)
                .collect();
            all.iter()
                .copied()
                .step_by(all.len().div_ceil(6).max(1))
                .collect()
        } else {
            (-6..=6)
                .map(|index| f64::from(index) * step)
                .filter(|value| (low..=high).contains(value))
                .collect()
        };
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        values
            .into_iter()
            .map(|value| (self.place(value), label(value, decimals)))
            .collect()
    }
}

/// 1, 2 and 5 times the powers of ten, from this value up.
pub(crate) fn round_numbers(least: f64) -> impl Iterator<Item = f64> + Clone {
    let decades =
        (least.log10().floor().clamp(-30.0, 30.0) as i32..40).map(|power| 10f64.powi(power));
    decades
        .flat_map(|decade| [decade, 2.0 * decade, 5.0 * decade])
        .filter(move |&value| value >= least)
}

/// A round length, with no needless zeros.
pub(crate) fn round_length(metres: f64) -> String {
    if metres == 0.0 {
        "0".into()
    } else {
        length(metres).replace(".0 ", " ")
    }
}

impl Chart {
    /// The covariance, and the differences between points, in which the short distances show.
    pub(crate) fn pair(classes: &[CovarianceClass]) -> Vec<Self> {
        if classes.len() < 2 {
            return Vec::new();
        }
        let in_millimetres = classes.iter().all(|class| class.empirical.abs() < 0.01);
        let (title, factor) = if in_millimetres {
            ("Covariance in mm², by distance", 1e6)
        } else {
            ("Covariance in m², by distance", 1.0)
        };
        let covariances = classes.iter().map(|class| {
            [
                class.distance,
                factor * class.empirical,
                factor * class.fitted,
            ]
        });
        let differences = classes.iter().map(|class| {
            [
                class.distance,
                class.empirical_difference,
                class.fitted_difference,
            ]
        });
        vec![
            Self::new(title, &covariances.collect::<Vec<_>>(), false),
            Self::new(
                "Typical difference of two residuals, by distance",
                &differences.collect::<Vec<_>>(),
                true,
            ),
        ]
    }

    /// Each row is a distance, the empirical value and the fitted one.
    fn new(title: &'static str, rows: &[[f64; 3]], logarithmic: bool) -> Self {
        let across = Axis::around(rows.iter().map(|row| row[0]), FRAME[0], logarithmic);
        let up = Axis::around(
            rows.iter().flat_map(|row| [row[1], row[2]]),
            FRAME[1],
            logarithmic,
        );
        let places = |column: usize| {
            let place =
                |row: &[f64; 3]| format!("{} {}", across.place(row[0]), up.place(row[column]));
            rows.iter().map(place).collect::<Vec<_>>()
        };
        Self {
            title,
            empirical: format!("M{}h0", places(1).join("h0M")),
            fitted: format!("M{}", places(2).join("L")),
            ticks: [
                across.ticks(|value, _| round_length(value)),
                up.ticks(|value, decimals| {
                    if logarithmic {
                        round_length(value)
                    } else {
                        fixed(value, decimals)
                    }
                }),
            ],
        }
    }
}
