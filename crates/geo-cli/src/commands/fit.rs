//! `geodatum fit` and `geodatum calibrate`

use std::path::PathBuf;

use clap::Args;
use geo_workflow::options::{CalibrateOptions, ControlReadingOptions, FitOptions};
use geo_workflow::{CalibrateJob, ControlJob, FitJob};

use crate::deliver::{DeliverArguments, Extras};
use crate::failure::Failure;
use crate::input;
use crate::output::named_file;

#[derive(Debug, Args)]
#[command(after_help = "\
Points are matched by name, or by row if they have none. The result is the transformation from SOURCE
to TARGET. Standard deviations or weights in either file are used.

Examples:
  geodatum fit source.csv target.csv
  geodatum fit sk42.csv gnss.csv --source-crs sk42/gk7 --target-crs wgs84 --reject --save fit.json
  geodatum fit pairs.csv --model auto --exclude P4,P9 --report fit.html
  geodatum fit old.csv new.csv --fix s=0,rx=0,ry=0
  geodatum fit source.csv target.csv --method all
  geodatum fit itrf2020.snx national.csv --model helmert14 --epoch 2020
  geodatum fit stations.csv --model euler-pole --save plate.json")]
pub(crate) struct Fit {
    /// The points in the source system, or one file of pairs [default: standard input]
    source: Option<PathBuf>,

    /// The same points in the target system
    target: Option<PathBuf>,

    #[command(flatten)]
    options: FitOptions,

    #[command(flatten)]
    results: Results,

    #[command(flatten)]
    reading: ControlReadingOptions,
}

#[derive(Debug, Args)]
#[command(after_help = "\
A point of GRID may have a position, a height, or both. A column headed use can switch a part off:
both, plan, height or none. A grid in feet is recognised by its distances.

Examples:
  geodatum calibrate gnss.csv site.csv --source-crs wgs84 --save site.json --report site.html
  geodatum calibrate gnss.csv site.csv --source-crs wgs84 --fix s=0 --heights constant
  geodatum calibrate gnss.csv utm.csv --source-crs wgs84 --target-crs EPSG:32632 --sigma 0.01,0.02
  geodatum calibrate gnss.csv msk.csv --source-crs wgs84 --target-crs sk42 --recover tmerc --fix k_0=1")]
pub(crate) struct Calibrate {
    /// The points in the source system, or one file of pairs [default: standard input]
    gnss: Option<PathBuf>,

    /// The same points on the grid
    grid: Option<PathBuf>,

    #[command(flatten)]
    options: CalibrateOptions,

    #[command(flatten)]
    results: Results,

    #[command(flatten)]
    reading: ControlReadingOptions,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Results")]
struct Results {
    /// Save the result, for apply, export and convert --via
    #[arg(long, value_name = "FIT.json")]
    save: Option<PathBuf>,

    /// Write each point's coordinates and residuals, as CSV or .xlsx
    #[arg(long, value_name = "FILE")]
    residuals: Option<PathBuf>,

    /// Show the closing check, the volume test and the small-angle cost even where they do not matter
    #[arg(long)]
    all_checks: bool,

    #[command(flatten)]
    shared: DeliverArguments,
}

impl Results {
    fn extras(&self) -> Extras<'_> {
        Extras {
            save: self.save.as_deref(),
            table: self.residuals.as_deref(),
            all_checks: self.all_checks,
        }
    }
}

impl Fit {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let job: FitJob = job(
            [self.source, self.target],
            self.options,
            self.reading,
            (&self.results.shared, self.results.extras()),
        )?;
        self.results
            .shared
            .deliver(job.run(), self.results.extras())
    }
}

impl Calibrate {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let job: CalibrateJob = job(
            [self.gnss, self.grid],
            self.options,
            self.reading,
            (&self.results.shared, self.results.extras()),
        )?;
        self.results
            .shared
            .deliver(job.run(), self.results.extras())
    }
}

pub(super) fn job<Options>(
    files: [Option<PathBuf>; 2],
    options: Options,
    reading: ControlReadingOptions,
    (results, extras): (&DeliverArguments, Extras<'_>),
) -> Result<ControlJob<Options>, Failure> {
    let files @ [first, second] = files.each_ref().map(Option::as_deref);
    if second.is_some() && files.map(named_file) == [None; 2] {
        return Err(Failure::usage(
            "only one of the two files can be standard input",
        ));
    }
    results.check_paths(&files, extras)?;
    let is_typed = input::is_typed(first) || (second.is_some() && input::is_typed(second));
    Ok(ControlJob {
        input: reading.input(input::points(first), second.map(|_| input::points(second)))?,
        options,
        observer: input::observer(is_typed).on_diagnostic(DeliverArguments::tell_of_notes),
    })
}
