//! `geodatum define`

use std::path::PathBuf;

use clap::Args;
use geo_report::Text;
use geo_workflow::options::{DefineOptions, StopOptions};

use crate::failure::Failure;
use crate::{console, output};

#[derive(Debug, Args)]
#[command(after_help = "\
The result is applied and exported as a fit is. From ground to grid, apply it with --inverse.

Examples:
  geodatum define --scale 1.00031 --about 3177000,1625000 --save ground.json
  geodatum define --scale 1.00031 --about 0,0 --shift -3000000,-1500000 --unit us-ft --save ground.json
  geodatum define --matrix scan.txt --save scan.json")]
pub(crate) struct Define {
    #[command(flatten)]
    options: DefineOptions,

    /// Save the result, for apply and export
    #[arg(long, value_name = "FIT.json")]
    save: PathBuf,
}

impl Define {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let (outcome, mut saved) = (
            geo_workflow::define(&self.options)?,
            output::open(Some(&self.save))?,
        );
        outcome.save_into(&mut saved, &StopOptions::default())?;
        saved.finish()?;
        match output::named_file(Some(&self.save)) {
            Some(_) => output::print(&Text::new(&outcome).spelling(console::flag).to_string()),
            None => Ok(()),
        }
    }
}
