//! The flags that `fit` and `calibrate` share: reading control points, and testing them.

use std::path::Path;

use clap::Args;
use geo_datum::Metres;
use geo_datum::field::FieldMethod;
use geo_datum::fit::Handedness;
use geo_io::{Columns, LengthUnit};
use geo_workflow::{ControlJob, Points};

use crate::deliver::DeliverArguments;
use crate::failure::Failure;
use crate::grids::{FolderArguments, GeoidArguments};
use crate::output::named_file;
use crate::reading::{self, OwnFlags, ReadArguments};
use crate::values::{length_unit, one_of, plan_and_height, probability};

#[derive(Debug, Clone, Copy)]
enum Sigmas {
    Given([Metres; 2]),
    Estimated,
}

fn sigmas(text: &str) -> Result<Sigmas, String> {
    match text {
        "estimate" => Ok(Sigmas::Estimated),
        _ => plan_and_height(text).map(Sigmas::Given),
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Testing points")]
pub(crate) struct TestArguments {
    /// Remove blunders one at a time, by statistical test; without it they are only flagged
    #[arg(long)]
    reject: bool,

    /// Also model the residuals, in plan and in height, and test each point against its neighbours
    #[arg(long, value_name = "METHOD", help_heading = "Distortion")]
    distortion: Option<Distortion>,

    /// The share of clean data sets in which some point is flagged
    #[arg(long, value_name = "P", default_value_t = 0.01, value_parser = probability)]
    alpha: f64,

    /// Standard deviations in metres, for files that have none; estimate weights positions and
    /// heights by their own scatter
    #[arg(long, value_name = "PLAN[,HEIGHT]", value_parser = sigmas, allow_hyphen_values = true)]
    sigma: Option<Sigmas>,

    /// Keep these points out of the fit, and report them as check points
    #[arg(
        long,
        value_name = "ID,…",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    exclude: Vec<String>,

    /// Whether one system is the mirror image of the other
    #[arg(long, value_name = "WHICH", default_value = "auto", value_parser = one_of::<Handedness>(Handedness::ALL.iter().map(|value| value.name())))]
    handedness: Handedness,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Distortion {
    /// Least-squares collocation: the most accurate, and adds nothing where there is only noise
    Collocation,
    /// Delaunay triangles, which keep the control points exactly
    Tin,
}

#[derive(Debug, Args)]
pub(crate) struct ControlArguments {
    #[command(flatten)]
    pub(crate) results: DeliverArguments,

    #[command(flatten)]
    geoids: GeoidArguments,

    #[command(flatten)]
    grids: FolderArguments,

    #[command(flatten)]
    read: ReadArguments,

    /// As --columns, for the first file alone
    #[arg(
        long,
        value_name = "LIST",
        allow_hyphen_values = true,
        help_heading = "Reading points"
    )]
    source_columns: Option<Columns>,

    /// As --columns, for the second file alone
    #[arg(
        long,
        value_name = "LIST",
        allow_hyphen_values = true,
        help_heading = "Reading points"
    )]
    target_columns: Option<Columns>,

    /// As --unit, for the source alone
    #[arg(long, value_name = "UNIT", value_parser = length_unit(), help_heading = "Reading points")]
    source_unit: Option<LengthUnit>,

    /// As --unit, for the target alone
    #[arg(long, value_name = "UNIT", value_parser = length_unit(), help_heading = "Reading points")]
    target_unit: Option<LengthUnit>,

    /// As --height-unit, for the source alone
    #[arg(long, value_name = "UNIT", value_parser = length_unit(), help_heading = "Reading points")]
    source_height_unit: Option<LengthUnit>,

    /// As --height-unit, for the target alone
    #[arg(long, value_name = "UNIT", value_parser = length_unit(), help_heading = "Reading points")]
    target_height_unit: Option<LengthUnit>,
}

impl ControlArguments {
    /// A job with the shared flags set. `start` makes it from two files, or from one of pairs.
    pub(crate) fn job<Options>(
        &self,
        files @ [first, second]: [Option<&Path>; 2],
        tests: &TestArguments,
        fixed: &[(String, f64)],
        start: impl FnOnce(Points, Option<Points>) -> ControlJob<Options>,
    ) -> Result<ControlJob<Options>, Failure> {
        if second.is_none() && (self.source_columns.is_some() || self.target_columns.is_some()) {
            return Err(Failure::usage(
                "one file of pairs has one list of columns; use --columns, as in id,x1,y1,z1,x2,y2,z2",
            ));
        }
        if second.is_some() && files.map(named_file) == [None; 2] {
            return Err(Failure::usage(
                "only one of the two files can be standard input",
            ));
        }
        self.results.check_paths(files)?;
        let of_first = OwnFlags {
            columns: self.source_columns.as_ref(),
            units: [self.source_unit, self.target_unit],
            height_units: [self.source_height_unit, self.target_height_unit],
        };
        let of_second = OwnFlags {
            columns: self.target_columns.as_ref(),
            units: [self.target_unit, None],
            height_units: [self.target_height_unit, None],
        };
        let source = self.read.points(first, &of_first);
        let target = second.map(|_| self.read.points(second, &of_second));
        let is_typed = reading::is_typed(first) || (second.is_some() && reading::is_typed(second));
        let mut job = start(source, target)
            .convention(self.results.convention.into())
            .alpha(tests.alpha)
            .handedness(tests.handedness)
            .exclude(&tests.exclude)
            .observer(reading::observer(is_typed).on_diagnostic(DeliverArguments::tell_of_notes));
        job = self.grids.grid_dir.iter().fold(job, ControlJob::grid_dir);
        job = self
            .geoids
            .source_geoid
            .iter()
            .fold(job, ControlJob::source_geoid);
        job = self
            .geoids
            .target_geoid
            .iter()
            .fold(job, ControlJob::target_geoid);
        if self.read.strict {
            job = job.strict();
        }
        job = match tests.sigma {
            Some(Sigmas::Given([plan, height])) => job.sigmas(plan, height),
            Some(Sigmas::Estimated) => job.estimate_sigmas(),
            None => job,
        };
        if let Some(distortion) = tests.distortion {
            job = job.distortion(match distortion {
                Distortion::Collocation => FieldMethod::Collocation,
                Distortion::Tin => FieldMethod::Tin,
            });
        }
        if tests.reject {
            job = job.reject_blunders();
        }
        for (name, value) in fixed {
            job = job.fix(name, *value);
        }
        Ok(job)
    }
}
