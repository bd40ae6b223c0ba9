//! Printing, saving and reporting a solution.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use geo_crs::fit::Solution;

use super::RotationSense;
use crate::failure::Failure;
use crate::output::Output;
use crate::{console, report};

#[derive(Debug, Args)]
#[command(next_help_heading = "Results")]
pub(crate) struct DeliverArguments {
    /// The sense of the angles in the JSON, and after --fix; the reports show both
    #[arg(long, value_name = "NAME", default_value = "position-vector")]
    pub(crate) convention: RotationSense,

    /// Print the JSON that --save writes, in place of the text report
    #[arg(long)]
    json: bool,

    /// Save the result, for apply, export and convert --via
    #[arg(long, value_name = "FIT.json")]
    save: Option<PathBuf>,

    /// Write a report with a map, as one HTML file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Write the text report or the JSON here, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl DeliverArguments {
    /// No file is replaced before all are written.
    pub(crate) fn deliver(
        &self,
        mut solution: Solution,
        files: &[String; 2],
        reading_warnings: Vec<String>,
    ) -> Result<(), Failure> {
        self.check_paths(files)?;
        reading_warnings
            .into_iter()
            .for_each(|warning| solution.add_warning(warning));
        let open = |path: &Option<PathBuf>| {
            path.as_deref()
                .map(|path| Output::open(Some(path)))
                .transpose()
        };
        let (mut saved, mut page, mut main) = (
            open(&self.save)?,
            open(&self.report)?,
            Output::open(self.output.as_deref())?,
        );

        if let Some(saved) = &mut saved {
            solution
                .write_json(&mut *saved)
                .map_err(|error| saved.failure(&error))?;
        }
        if let Some(page) = &mut page {
            page.write_all(report::html(&solution, files)?.as_bytes())
                .map_err(|error| page.failure(&error))?;
        }
        // A report that is kept must carry its warnings; on a terminal they follow it anyway.
        let text = (!self.json).then(|| report::text(&solution, files, !main.is_terminal()));
        let printed = match text {
            Some(text) => main.write_all(text.as_bytes()),
            None => solution.write_json(&mut main),
        };
        let printed = printed
            .map_err(|error| main.failure(&error))
            .and_then(|()| main.finish());
        // Whoever stops reading the report still wants the files.
        if matches!(printed, Ok(()) | Err(Failure::ClosedPipe)) {
            [saved, page]
                .into_iter()
                .flatten()
                .try_for_each(Output::finish)?;
            solution.record().warnings.iter().for_each(console::warning);
        }
        printed
    }

    fn check_paths(&self, inputs: &[String; 2]) -> Result<(), Failure> {
        let real = |path: &Path| {
            path.canonicalize()
                .or_else(|_| std::path::absolute(path))
                .unwrap_or_else(|_| path.to_owned())
        };
        let mut taken: Vec<_> = inputs.iter().map(|input| real(input.as_ref())).collect();
        for path in [&self.save, &self.report, &self.output]
            .into_iter()
            .flatten()
            .filter(|path| *path != "-" && (path.is_file() || !path.exists()))
        {
            if taken.contains(&real(path)) {
                return Err(Failure::usage(format!(
                    "{} is named twice, so one use would overwrite the other; give each result a file of its own",
                    path.display()
                )));
            }
            taken.push(real(path));
        }
        Ok(())
    }
}
