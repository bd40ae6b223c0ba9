//! What `fit` and `calibrate` share: reading control points, testing them, and delivering the result.

mod deliver;
mod read;
mod sigmas;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
pub(crate) use deliver::DeliverArguments;
use geo_crs::fit::SolutionError;
use geo_datum::Convention;
use geo_datum::fit::{FitError, Handedness};
pub(crate) use read::{Control, ControlArguments};

use crate::failure::Failure;

#[derive(Debug, Args)]
#[command(next_help_heading = "Testing points")]
pub(crate) struct TestArguments {
    /// Remove blunders one at a time, by statistical test; without it they are only flagged
    #[arg(long)]
    pub(crate) reject: bool,

    /// The share of clean data sets in which some point is flagged
    #[arg(long, value_name = "P", default_value_t = 0.01, value_parser = probability)]
    pub(crate) alpha: f64,

    /// Keep these points out of the fit, and report them as check points
    #[arg(
        long,
        value_name = "ID,…",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub(crate) exclude: Vec<String>,

    /// Whether one system is the mirror image of the other
    #[arg(long, value_name = "WHICH", default_value = "auto", value_parser = one_of::<Handedness>(Handedness::ALL.iter().map(|value| value.name())))]
    pub(crate) handedness: Handedness,
}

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

fn probability(text: &str) -> Result<f64, String> {
    number(text)
        .ok()
        .filter(|&value| value > 0.0 && value < 1.0)
        .ok_or_else(|| "give a number between 0 and 1, such as 0.01".into())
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

/// Options that contradict each other are bad usage, whatever the data.
pub(crate) fn failure(error: impl Into<SolutionError>) -> Failure {
    match error.into() {
        error @ (SolutionError::Options(_)
        | SolutionError::Fit(
            FitError::Options(_)
            | FitError::UnknownName { .. }
            | FitError::WrongMethod { .. }
            | FitError::WrongParameter { .. },
        )) => Failure::usage(error),
        error => Failure::data(error),
    }
}
