//! Parsers for the values of flags.

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use geo_datum::fit::FitError;
use geo_datum::{Convention, Epoch, Metres};
use geo_io::LengthUnit;

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(crate) enum RotationSense {
    /// As in +towgs84
    #[value(alias = "position_vector")]
    PositionVector,
    /// As in GOST 32453 and MapInfo
    #[value(alias = "coordinate_frame")]
    CoordinateFrame,
}

impl From<RotationSense> for Convention {
    fn from(sense: RotationSense) -> Self {
        match sense {
            RotationSense::PositionVector => Self::PositionVector,
            RotationSense::CoordinateFrame => Self::CoordinateFrame,
        }
    }
}

/// Parses one of a library's names, and lets the help and the completions list them.
pub(crate) fn one_of<T>(
    names: impl IntoIterator<Item = &'static str>,
) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = FitError> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

pub(crate) fn number(text: &str) -> Result<f64, String> {
    let value = text
        .trim()
        .replace('−', "-")
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("{text:?} is not a number"))
}

pub(crate) fn probability(text: &str) -> Result<f64, String> {
    number(text)
        .ok()
        .filter(|&value| value > 0.0 && value < 1.0)
        .ok_or_else(|| "give a number between 0 and 1, such as 0.01".into())
}

/// Reads `PLAN,HEIGHT`, or one length for both.
pub(crate) fn plan_and_height(text: &str) -> Result<[Metres; 2], String> {
    let lengths = text.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    match lengths[..] {
        _ if lengths.iter().any(|&length| length <= 0.0) => {
            Err("give positive lengths in metres, with a decimal point, as in 0.01,0.03".into())
        }
        [both] => Ok([Metres(both); 2]),
        [plan, height] => Ok([plan, height].map(Metres)),
        _ => Err("give one length, or two for plan and height, as in 0.01,0.03".into()),
    }
}

/// Reads `NAME=VALUE`.
pub(crate) fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("give a name and a value, as in s=0")?;
    Ok((
        name.trim().trim_start_matches('+').to_owned(),
        number(value)?,
    ))
}

pub(crate) fn epoch(text: &str) -> Result<Epoch, &'static str> {
    let year = text
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|year| (1800.0..=2200.0).contains(year));
    year.map(Epoch)
        .ok_or("give a decimal year from 1800 to 2200, such as 2024.5")
}

pub(crate) fn length_unit() -> impl TypedValueParser<Value = LengthUnit> {
    let names = LengthUnit::ALL.iter().map(|unit| unit.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<LengthUnit>())
}
