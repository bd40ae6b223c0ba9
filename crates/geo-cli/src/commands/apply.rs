//! `geodatum apply`

use std::path::PathBuf;

use clap::Args;
use geo_workflow::ApplyJob;
use geo_workflow::options::ApplyOptions;

use crate::failure::Failure;
use crate::input;
use crate::stream::{self, StreamArguments};

#[derive(Debug, Args)]
#[command(after_help = "\
The points are read and written in the systems of the fit, if it names any.

Examples:
  geodatum apply fit.json points.csv -o transformed.csv
  geodatum apply fit.json --inverse --sigmas transformed.csv")]
pub(crate) struct Apply {
    /// A result that fit or calibrate saved
    #[arg(value_name = "FIT.json")]
    fit: PathBuf,

    #[command(flatten)]
    options: ApplyOptions,

    #[command(flatten)]
    points: StreamArguments,
}

impl Apply {
    pub(crate) fn run(mut self) -> Result<(), Failure> {
        let solution = input::saved_fit(&self.fit, &self.options.grids)?;
        self.options.threads = self.options.threads.or_else(stream::threads_of_environment);
        let mut job = ApplyJob::with(&solution, self.options);
        job.observer = self.points.observer();
        let (points, output) = self.points.open()?;
        job.run(points, output)?;
        Ok(())
    }
}
