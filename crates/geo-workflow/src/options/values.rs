//! Parsers for the values of options.

use std::ffi::OsStr;

use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use geo_datum::Epoch;
use geo_ellipsoid::Metres;

/// Parses a name, and lets the help and the completions list the names.
#[derive(Clone)]
pub(super) struct Named<T> {
    names: Vec<String>,
    parse: fn(&str) -> Option<T>,
}

/// One of these values, by its name.
pub(super) fn one_of<T: FromStr + ToString>(values: &[T]) -> Named<T> {
    named(values.iter().map(T::to_string), |name| name.parse().ok())
}

pub(super) fn named<T>(
    names: impl IntoIterator<Item = impl ToString>,
    parse: fn(&str) -> Option<T>,
) -> Named<T> {
    let names = names.into_iter().map(|name| name.to_string()).collect();
    Named { names, parse }
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Named<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        (self.parse)(&value.to_string_lossy().replace('_', "-")).ok_or_else(|| {
            let listed =
                PossibleValuesParser::new(self.names.clone()).parse_ref(command, flag, value);
            listed.expect_err("every listed name parses")
        })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.names.iter().map(PossibleValue::new)))
    }
}

/// Names for the values of a type that has none of its own.
macro_rules! table {
    ($($name:literal => $value:expr),+ $(,)?) => {
        super::values::named([$($name),+], |name| match name { $($name => Some($value),)+ _ => None })
    };
}
pub(super) use table;

pub(super) fn convention() -> Named<geo_datum::Convention> {
    use geo_datum::Convention::*;
    table!["position-vector" => PositionVector, "coordinate-frame" => CoordinateFrame]
}

pub(super) fn number(text: &str) -> Result<f64, String> {
    let value = text.trim().replace('−', "-").parse().ok();
    value
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| format!("{text:?} is not a number"))
}

pub(super) fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let values = text.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    values
        .try_into()
        .map_err(|_| format!("give {N} numbers with commas between them"))
}

/// A positive length, in metres unless a unit follows it.
pub(super) fn length(text: &str) -> Result<Metres, String> {
    let digits = text
        .trim()
        .trim_end_matches(|c: char| c.is_alphabetic() || c == '-');
    let unit = match &text.trim()[digits.len()..] {
        "" => Some(Metres(1.0)),
        name => name.parse().ok().map(geo_io::LengthUnit::metres),
    };
    match (number(digits), unit) {
        (Ok(value), Some(unit)) if value > 0.0 => Ok(Metres(value * unit.0)),
        _ => Err("give a positive length with a decimal point, in metres or with its unit, as in 0.01 or 8mm".into()),
    }
}

/// Reads `PLAN,HEIGHT`, or one length for both.
pub(super) fn plan_and_height(text: &str) -> Result<[Metres; 2], String> {
    let lengths = text.split(',').map(length).collect::<Result<Vec<_>, _>>()?;
    match lengths[..] {
        [both] => Ok([both; 2]),
        [plan, height] => Ok([plan, height]),
        _ => Err("give one length, or two for plan and height, as in 0.01,0.03".into()),
    }
}

pub(super) fn epoch(text: &str) -> Result<Epoch, &'static str> {
    Epoch::parse(text).ok_or(
        "give a decimal year from 1800 to 2200, such as 2024.5, or a date, such as 2024-07-01",
    )
}
