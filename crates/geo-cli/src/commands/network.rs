//! `geodatum block` and `geodatum compare`

use std::path::PathBuf;

use clap::Args;
use geo_workflow::options::{
    BlockOptions, BlockReadingOptions, CompareOptions, ControlReadingOptions,
};
use geo_workflow::{BlockJob, CompareJob, Points};

use super::fit::job;
use crate::deliver::{DeliverArguments, Extras};
use crate::failure::Failure;
use crate::input;

#[derive(Debug, Args)]
#[command(after_help = "\
The models are joined by the names of their points. Without control, the block is in the first model's
frame. A control point may have a position, a height, or both, and is held unless it has sigmas.

Examples:
  geodatum block scan1.csv scan2.csv scan3.csv --model rigid --reject --save poses
  geodatum block model*.csv --control ground.csv --points adjusted.csv --report block.html")]
pub(crate) struct Block {
    /// The points of each model or scan, in its own frame
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,

    /// Points whose position, height or both are known in the frame that the block is to have
    #[arg(long, value_name = "FILE")]
    control: Option<PathBuf>,

    #[command(flatten)]
    options: BlockOptions,

    /// Save each model's transformation here, as a FIT.json that is named as its file is
    #[arg(long, value_name = "FOLDER", help_heading = "Results")]
    save: Option<PathBuf>,

    /// Write the adjusted points with their sigmas, as CSV or .xlsx
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    points: Option<PathBuf>,

    #[command(flatten)]
    results: DeliverArguments,

    #[command(flatten)]
    reading: BlockReadingOptions,
}

#[derive(Debug, Args)]
#[command(after_help = "\
The datum is the largest group of points that has kept its shape, so just under half may have moved.
The two surveys may be in different frames. Displacements are in that of the first.

Examples:
  geodatum compare spring.csv autumn.csv --sigma 0.5mm --report dam.html
  geodatum compare levels1.csv levels2.csv --points settlements.xlsx")]
pub(crate) struct Compare {
    /// The points of the first survey, or one file of pairs
    first: PathBuf,

    /// The same points in the second survey
    second: Option<PathBuf>,

    #[command(flatten)]
    options: CompareOptions,

    /// Write each point's displacement and test, as CSV or .xlsx
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    points: Option<PathBuf>,

    #[command(flatten)]
    results: DeliverArguments,

    #[command(flatten)]
    reading: ControlReadingOptions,
}

impl Block {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let extras = Extras {
            save: self.save.as_deref(),
            table: self.points.as_deref(),
            all_checks: false,
        };
        let inputs = self
            .models
            .iter()
            .chain(&self.control)
            .map(|path| Some(&**path));
        self.results.check_paths(&Vec::from_iter(inputs), extras)?;
        let (models, control) = self.reading.input(
            self.models.iter().map(Points::file).collect(),
            self.control.map(Points::file),
        );
        let observer = input::observer(true).on_diagnostic(DeliverArguments::tell_of_notes);
        self.results.deliver(
            BlockJob {
                models,
                control,
                options: self.options,
                observer,
            }
            .run(),
            extras,
        )
    }
}

impl Compare {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let extras = Extras {
            table: self.points.as_deref(),
            ..Extras::default()
        };
        let job: CompareJob = job(
            [Some(self.first), self.second],
            self.options,
            self.reading,
            (&self.results, extras),
        )?;
        self.results.deliver(job.run(), extras)
    }
}
