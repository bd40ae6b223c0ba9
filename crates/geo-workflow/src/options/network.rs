//! The options of a block and of a comparison.

use clap::Args;
use geo_datum::fit::{BlockModel, Model};
use geo_ellipsoid::Metres;
use geo_io::{Columns, LengthUnit};
use strum::VariantArray;

use super::common::StopOptions;
use super::control::{Alpha, ControlOptions, Sigmas, TESTING};
use super::reading::ReadingOptions;
use super::values::{self, one_of, table};
use crate::points::Points;
use crate::systems::System;

/// The options that a block and a comparison share.
#[derive(Debug, Clone, Args)]
pub struct NetworkOptions {
    /// The standard deviations of one file's points, in metres or as 2mm,4mm, for files that have none
    #[arg(long, value_name = "PLAN[,HEIGHT]", value_parser = values::plan_and_height, allow_hyphen_values = true, help_heading = TESTING)]
    pub sigma: Option<[Metres; 2]>,

    /// The share of clean data sets in which some point is flagged
    #[arg(long, value_name = "P", default_value_t = Self::default().alpha, help_heading = TESTING)]
    pub alpha: Alpha,

    /// The project, for the report's title block
    #[arg(long, value_name = "TEXT", help_heading = "Results")]
    pub project: Option<String>,

    /// Who made the adjustment, for the report's title block
    #[arg(long, value_name = "TEXT", help_heading = "Results")]
    pub author: Option<String>,

    /// What stops the job.
    #[command(flatten)]
    pub stops: StopOptions,
}

impl Default for NetworkOptions {
    fn default() -> Self {
        let ControlOptions {
            alpha,
            project,
            author,
            stops,
            ..
        } = ControlOptions::default();
        Self {
            sigma: None,
            alpha,
            project,
            author,
            stops,
        }
    }
}

impl NetworkOptions {
    /// The same as the options of a fit.
    pub(crate) fn of_fit(&self, exclude: &[String]) -> ControlOptions {
        let Self {
            sigma,
            alpha,
            project,
            author,
            stops,
        } = self.clone();
        ControlOptions {
            sigma: sigma.map(Sigmas::Given),
            alpha,
            project,
            author,
            stops,
            exclude: exclude.into(),
            ..ControlOptions::default()
        }
    }
}

/// The options of a [`BlockJob`](crate::BlockJob).
#[derive(Debug, Clone, Default, Args)]
pub struct BlockOptions {
    /// What each model may do: helmert has a scale of its own, and levelled turns only about its z axis
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of(BlockModel::VARIANTS))]
    pub model: BlockModel,

    /// Remove blunders one at a time, by statistical test; without it they are only flagged
    #[arg(long, help_heading = TESTING)]
    pub reject: bool,

    /// Keep these control points out, and report them as check points
    #[arg(long, value_name = "ID,…", value_delimiter = ',', allow_hyphen_values = true, help_heading = TESTING)]
    pub exclude: Vec<String>,

    /// Those that a comparison has too.
    #[command(flatten)]
    pub network: NetworkOptions,
}

/// How the files of a block are read.
#[derive(Debug, Clone, Default, Args)]
#[command(next_help_heading = "Reading points")]
pub struct BlockReadingOptions {
    /// For every file.
    #[command(flatten)]
    pub all: ReadingOptions,

    /// As --columns, for the control alone
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub control_columns: Option<Columns>,

    /// As --unit, for the control alone
    #[arg(long, value_name = "UNIT", value_parser = one_of(LengthUnit::ALL))]
    pub control_unit: Option<LengthUnit>,
}

impl BlockReadingOptions {
    /// The models and the control, to be read with these options.
    pub fn input(
        self,
        models: Vec<Points>,
        control: Option<Points>,
    ) -> (Vec<Points>, Option<Points>) {
        let all = &self.all;
        let own = ReadingOptions {
            columns: self.control_columns.or(all.columns.clone()),
            unit: self.control_unit.or(all.unit),
            ..all.clone()
        };
        (
            models
                .into_iter()
                .map(|points| points.options(all.clone()))
                .collect(),
            control.map(|points| points.options(own)),
        )
    }
}

/// What may differ between the frames of two surveys.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CompareModel {
    /// This transformation. It is made in the plane if the points have no heights.
    One(Model),
    /// Shifts, and a turn about the vertical.
    Levelled,
    /// A shift of the heights, which alone are compared.
    Heights,
}

/// The options of a [`CompareJob`](crate::CompareJob).
#[derive(Debug, Clone, Default, Args)]
pub struct CompareOptions {
    /// What may differ between the frames of the two surveys; heights compares only those
    /// [default: rigid, in the dimensions that the points have]
    #[arg(long, value_name = "NAME", value_parser = table![
        "rigid" => CompareModel::One(Model::Rigid), "helmert" => CompareModel::One(Model::Helmert), "levelled" => CompareModel::Levelled,
        "translation" => CompareModel::One(Model::Translation), "rigid2d" => CompareModel::One(Model::Rigid2d),
        "helmert2d" => CompareModel::One(Model::Helmert2d), "heights" => CompareModel::Heights,
    ])]
    pub model: Option<CompareModel>,

    /// The first survey's system; displacements are then east, north and up
    #[arg(long, value_name = "CRS")]
    pub source_crs: Option<System>,

    /// The second survey's system [default: the first's]
    #[arg(long, value_name = "CRS")]
    pub target_crs: Option<System>,

    /// Keep these points out of the datum, as those on the object itself; they are tested all the same
    #[arg(long, value_name = "ID,…", value_delimiter = ',', allow_hyphen_values = true, help_heading = TESTING)]
    pub exclude: Vec<String>,

    /// Those that a block has too.
    #[command(flatten)]
    pub network: NetworkOptions,
}
