//! Printing, saving and reporting a solution.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use geo_report::{Html, Residuals, TableFormat, Text};
use geo_workflow::options::StopOptions;
use geo_workflow::{Diagnostic, Error, FitOutcome, Level, Output};

use crate::failure::Failure;
use crate::{console, output};

#[derive(Debug, Args)]
#[command(next_help_heading = "Results")]
pub(crate) struct DeliverArguments {
    /// Print the JSON that --save writes, in place of the text report
    #[arg(long)]
    json: bool,

    /// Show the closing check, the volume test and the small-angle cost even where they do not matter
    #[arg(long)]
    all_checks: bool,

    /// Save the result, for apply, export and convert --via
    #[arg(long, value_name = "FIT.json")]
    save: Option<PathBuf>,

    /// Write a report with a map, as one HTML file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Write each point's coordinates and residuals, as CSV or .xlsx
    #[arg(long, value_name = "FILE")]
    residuals: Option<PathBuf>,

    /// Write the text report or the JSON here, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl DeliverArguments {
    /// Notes are printed as they arise. Warnings follow the report, where they are seen.
    pub(crate) fn tell_of_notes(diagnostic: &Diagnostic) {
        if diagnostic.level() == Level::Note {
            console::tell(diagnostic);
        }
    }

    /// No file is replaced before all are written. A bad fit is reported, but not saved.
    pub(crate) fn deliver(&self, result: Result<FitOutcome, Error>) -> Result<(), Failure> {
        let outcome = result.inspect_err(|error| tell_of_warnings(error.earlier()))?;
        let solution = outcome.solution();
        let open = |path: &Option<PathBuf>| {
            let path = path.as_deref();
            path.map(|path| output::open(Some(path))).transpose()
        };
        let (mut saved, mut page) = (open(&self.save)?, open(&self.report)?);
        let mut main = output::open(self.output.as_deref())?;
        let mut table = open(&self.residuals)?;
        page.iter()
            .chain(&table)
            .chain([&main])
            .try_for_each(|output| output.spare(outcome.files()))?;

        // The job has already accepted what the user accepts.
        let saving = saved.as_mut().map_or(Ok(()), |saved| {
            outcome.save_into(saved, &StopOptions::default())
        });
        let saving = match saving {
            Err(error) if error.diagnostic().level() == Level::Error => return Err(error.into()),
            saving => saving.inspect_err(|_| saved = None),
        };
        if let Some(page) = &mut page {
            let html = Html::new(&outcome)
                .all_checks(self.all_checks)
                .spelling(console::flag)
                .command(command_line());
            let written = page.write_all(html.to_string().as_bytes());
            written.map_err(|error| page.failure(&error))?;
        }
        if let Some((table, path)) = table.as_mut().zip(self.residuals.as_deref()) {
            let written = Residuals::new(&outcome)
                .write(TableFormat::of_file(path).map_err(Failure::usage)?, table);
            written.map_err(|error| table.failure(&error))?;
        }
        let printed = if self.json {
            solution.write_json(&mut main, output::named_file(self.output.as_deref()))
        } else {
            // A report that is kept carries its warnings, unless they may go to the same place anyway.
            let is_kept = !output::is_terminal(self.output.as_deref())
                && (self.output.is_some() || io::stderr().is_terminal());
            let text = Text::new(&outcome)
                .all_checks(self.all_checks)
                .spelling(console::flag)
                .warnings(is_kept);
            main.write_all(text.to_string().as_bytes())
        };
        let printed = printed
            .map_err(|error| main.failure(&error))
            .and_then(|()| main.finish())
            .map_err(Failure::from);
        // Whoever stops reading the report still wants the files.
        if matches!(printed, Ok(()) | Err(Failure::ClosedPipe)) {
            [saved, page, table]
                .into_iter()
                .flatten()
                .try_for_each(Output::finish)?;
            tell_of_warnings(outcome.diagnostics());
        }
        // The program ends here, and freeing a million points one by one would only delay that.
        std::mem::forget(outcome);
        saving.map_err(Failure::from).and(printed)
    }

    pub(crate) fn check_paths(&self, inputs: [Option<&Path>; 2]) -> Result<(), Failure> {
        let ending = self.report.as_deref().and_then(Path::extension);
        if let Some(ending) = ending.filter(|ending| {
            !["html", "htm"]
                .iter()
                .any(|known| ending.eq_ignore_ascii_case(known))
        }) {
            return Err(Failure::usage(format!(
                "--report writes one HTML page, and not a .{} file; end its name in .html, and print it from a browser",
                ending.display()
            )));
        }
        self.residuals
            .as_deref()
            .map(TableFormat::of_file)
            .transpose()
            .map_err(Failure::usage)?;
        let real = |path: &Path| {
            path.canonicalize()
                .or_else(|_| std::path::absolute(path))
                .unwrap_or_else(|_| path.to_owned())
        };
        let mut taken: Vec<_> = inputs.into_iter().flatten().map(real).collect();
        for path in [&self.save, &self.report, &self.residuals, &self.output]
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

fn tell_of_warnings(diagnostics: &[Diagnostic]) {
    let warnings = diagnostics
        .iter()
        .filter(|told| told.level() != Level::Note);
    warnings.for_each(console::tell);
}

/// The command line, quoted so that a shell reads each word back as it is. It shows a geoid by its
/// name alone, and no folder of grids.
fn command_line() -> String {
    let quoted = |word: String| {
        let plain = !word.is_empty()
            && word
                .chars()
                .all(|c| c.is_alphanumeric() || "-_./:=,+@%".contains(c));
        if plain {
            word
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    };
    let without_folder = |flag: &str, value: &str| match flag {
        "--source-geoid" | "--target-geoid" => Path::new(value)
            .file_name()
            .map(|name| name.to_string_lossy().into_owned()),
        "--grid-dir" => Some("DIR".into()),
        _ => None,
    };
    let words = Vec::from_iter(std::env::args_os().map(|word| word.to_string_lossy().into_owned()));
    let shown = words.windows(2).map(|pair| {
        let joined = || {
            pair[1]
                .split_once('=')
                .and_then(|(flag, value)| Some(format!("{flag}={}", without_folder(flag, value)?)))
        };
        quoted(
            without_folder(&pair[0], &pair[1])
                .or_else(joined)
                .unwrap_or_else(|| pair[1].clone()),
        )
    });
    ["geodatum".to_owned()]
        .into_iter()
        .chain(shown)
        .collect::<Vec<_>>()
        .join(" ")
}
