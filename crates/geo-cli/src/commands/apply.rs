//! `geodatum apply`

use std::path::PathBuf;

use clap::Args;
use geo_workflow::ApplyJob;

use crate::failure::Failure;
use crate::grids::FolderArguments;
use crate::reading;
use crate::writing::StreamArguments;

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

    /// Transform from the target to the source
    #[arg(long)]
    inverse: bool,

    /// Add the standard deviations, in metres, that the parameters give each point
    #[arg(long)]
    sigmas: bool,

    #[command(flatten)]
    grids: FolderArguments,

    #[command(flatten)]
    points: StreamArguments,
}

impl Apply {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let solution = reading::saved_fit(&self.fit, &self.grids.folders())?;
        let mut job = ApplyJob::new(&solution).observer(self.points.observer());
        if self.inverse {
            job = job.inverse();
        }
        if self.sigmas {
            job = job.sigmas();
        }
        if self.points.is_strict() {
            job = job.strict();
        }
        if let Some(threads) = self.points.threads() {
            job = job.threads(threads);
        }
        job.run(self.points.points(), self.points.output()?)?;
        Ok(())
    }
}
