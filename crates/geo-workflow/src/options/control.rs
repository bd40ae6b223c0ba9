//! The options that a fit and a calibration share.

use std::fmt;
use std::str::FromStr;

use clap::Args;
use geo_datum::Convention;
use geo_datum::field::FieldMethod;
use geo_datum::fit::{DEFAULT_ALPHA, Handedness};
use geo_ellipsoid::Metres;
use strum::VariantArray;

use super::common::{GeoidOptions, GridOptions, StopOptions};
use super::values::{self, one_of};

pub(super) const TESTING: &str = "Testing points";

/// The options that a fit and a calibration share.
#[derive(Debug, Clone, Args)]
pub struct ControlOptions {
    /// Hold parameters, in the units of the report: s=0,rx=0, or k_0=1,lon_0=60.05 for a recovered grid
    #[arg(long, value_name = "NAME=VALUE,…", value_delimiter = ',', value_parser = assignment)]
    pub fix: Vec<(String, f64)>,

    /// The sense of the angles in the JSON, and after --fix; the reports show both
    #[arg(long, value_name = "NAME", default_value_t = Self::default().convention, value_parser = one_of(Convention::VARIANTS))]
    pub convention: Convention,

    /// Also model the residuals, in plan and in height, and test each point against its neighbours:
    /// collocation is the most accurate, and tin keeps the control points exactly
    #[arg(long, value_name = "METHOD", value_parser = one_of(FieldMethod::VARIANTS))]
    pub distortion: Option<FieldMethod>,

    /// Remove blunders one at a time, by statistical test; without it they are only flagged
    #[arg(long, help_heading = TESTING)]
    pub reject: bool,

    /// The share of clean data sets in which some point is flagged
    #[arg(long, value_name = "P", default_value_t = Self::default().alpha, help_heading = TESTING)]
    pub alpha: Alpha,

    /// Standard deviations in metres or as 8mm,20mm, for files that have none; estimate weights positions and
    /// heights by their own scatter
    #[arg(long, value_name = "PLAN[,HEIGHT]", allow_hyphen_values = true, help_heading = TESTING)]
    pub sigma: Option<Sigmas>,

    /// Keep these points out of the fit, and report them as check points
    #[arg(long, value_name = "ID,…", value_delimiter = ',', allow_hyphen_values = true, help_heading = TESTING)]
    pub exclude: Vec<String>,

    /// Whether one system is the mirror image of the other
    #[arg(long, value_name = "WHICH", default_value_t = Self::default().handedness, value_parser = one_of(Handedness::ALL), help_heading = TESTING)]
    pub handedness: Handedness,

    /// The project, for the report's title block
    #[arg(long, value_name = "TEXT", help_heading = "Results")]
    pub project: Option<String>,

    /// Who made the fit, for the report's title block
    #[arg(long, value_name = "TEXT", help_heading = "Results")]
    pub author: Option<String>,

    /// The geoids of the two sides. The fit then finds only what remains.
    #[command(flatten)]
    pub geoids: GeoidOptions,

    /// Where grids are looked for.
    #[command(flatten)]
    pub grids: GridOptions,

    /// What stops the job.
    #[command(flatten)]
    pub stops: StopOptions,
}

impl Default for ControlOptions {
    fn default() -> Self {
        Self {
            fix: Vec::new(),
            convention: Convention::PositionVector,
            distortion: None,
            reject: false,
            alpha: Alpha(DEFAULT_ALPHA),
            sigma: None,
            exclude: Vec::new(),
            handedness: Handedness::Auto,
            project: None,
            author: None,
            geoids: GeoidOptions::default(),
            grids: GridOptions::default(),
            stops: StopOptions::default(),
        }
    }
}

/// The share of clean data sets in which some point is flagged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Alpha(pub f64);

impl FromStr for Alpha {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let share = values::number(text)
            .ok()
            .filter(|&value| value > 0.0 && value < 1.0);
        share
            .map(Self)
            .ok_or("give a number between 0 and 1, such as 0.01")
    }
}

impl fmt::Display for Alpha {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The weights of points whose files give none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sigmas {
    /// The standard deviation of east or of north, and that of a height. They stand for the errors
    /// of both systems together.
    Given([Metres; 2]),
    /// Positions and heights are weighted by the scatter that each shows.
    Estimated,
}

impl FromStr for Sigmas {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "estimate" => Ok(Self::Estimated),
            _ => values::plan_and_height(text).map(Self::Given),
        }
    }
}

/// Reads `NAME=VALUE`.
fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("give a name and a value, as in s=0")?;
    Ok((
        name.trim().trim_start_matches('+').to_owned(),
        values::number(value)?,
    ))
}
