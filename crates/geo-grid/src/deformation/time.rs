//! The multiple of a component's grid that holds at each time.

use serde::{Deserialize, Deserializer, de};

/// With the names of PROJ's master file. Times are decimal years.
#[derive(Debug, Deserialize)]
#[serde(tag = "type", content = "parameters", rename_all = "snake_case")]
pub(super) enum TimeFunction {
    Constant(
        #[expect(dead_code, reason = "its parameters may be absent or empty")]
        Option<de::IgnoredAny>,
    ),
    Velocity {
        #[serde(rename = "reference_epoch", deserialize_with = "year")]
        since: f64,
    },
    /// From 0 to 1.
    Step { step_epoch: Year },
    /// From −1 to 0, where the datum's coordinates were changed after an earthquake.
    ReverseStep { step_epoch: Year },
    Piecewise {
        before_first: Beyond,
        after_last: Beyond,
        model: Vec<Knot>,
    },
    Exponential {
        reference_epoch: Year,
        end_epoch: Option<Year>,
        relaxation_constant: f64,
        before_scale_factor: f64,
        initial_scale_factor: f64,
        final_scale_factor: f64,
    },
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Beyond {
    Zero,
    Constant,
    Linear,
}

#[derive(Debug, Deserialize)]
pub(super) struct Knot {
    epoch: Year,
    scale_factor: f64,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(super) struct Year(#[serde(deserialize_with = "year")] pub(super) f64);

impl TimeFunction {
    /// Whether its knots are in order, and it settles with time.
    pub(super) fn is_sound(&self) -> bool {
        match self {
            Self::Piecewise { model, .. } => {
                !model.is_empty() && model.is_sorted_by_key(|knot| knot.epoch.0)
            }
            Self::Exponential {
                relaxation_constant,
                ..
            } => *relaxation_constant > 0.0,
            _ => true,
        }
    }

    pub(super) fn at(&self, year: f64) -> f64 {
        match *self {
            Self::Constant(_) => 1.0,
            Self::Velocity { since } => year - since,
            Self::Step { step_epoch } => f64::from(year >= step_epoch.0),
            Self::ReverseStep { step_epoch } => f64::from(year >= step_epoch.0) - 1.0,
            Self::Piecewise {
                before_first,
                after_last,
                model: ref knots,
            } => {
                let passed = knots.partition_point(|knot| knot.epoch.0 <= year);
                let (rule, near, other) = match passed {
                    0 => (before_first, 0, 1),
                    _ if passed == knots.len() => (after_last, passed - 1, passed.wrapping_sub(2)),
                    _ => (Beyond::Linear, passed - 1, passed),
                };
                let near = &knots[near];
                let other = knots.get(other).filter(|it| it.epoch.0 != near.epoch.0);
                match (rule, other) {
                    (Beyond::Zero, _) => 0.0,
                    (Beyond::Linear, Some(other)) => {
                        let share = (year - near.epoch.0) / (other.epoch.0 - near.epoch.0);
                        near.scale_factor + share * (other.scale_factor - near.scale_factor)
                    }
                    _ => near.scale_factor,
                }
            }
            Self::Exponential {
                reference_epoch: Year(start),
                end_epoch,
                relaxation_constant,
                before_scale_factor: before,
                initial_scale_factor: first,
                final_scale_factor: last,
            } => {
                let years = end_epoch.map_or(year, |end| year.min(end.0)) - start;
                match year < start {
                    true => before,
                    false => first - (last - first) * (-years / relaxation_constant).exp_m1(),
                }
            }
        }
    }
}

fn year<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    let text = String::deserialize(deserializer)?;
    decimal_year(&text)
        .ok_or_else(|| de::Error::custom("a time is not written as 2016-11-14T00:00:00Z"))
}

fn decimal_year(text: &str) -> Option<f64> {
    let parts = text.strip_suffix('Z')?.split(['-', 'T', ':']);
    let parts: Vec<u16> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let [year, month, day, hour, minute, second] = parts.try_into().ok()?;
    let leap = u16::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    let months = [31, 28 + leap, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let month = usize::from(month.checked_sub(1)?);
    (1..=*months.get(month)?).contains(&day).then(|| {
        let days = f64::from(months[..month].iter().sum::<u16>() + day - 1);
        let hours = f64::from(hour) + (f64::from(minute) + f64::from(second) / 60.0) / 60.0;
        f64::from(year) + (days + hours / 24.0) / f64::from(365 + leap)
    })
}
