//! Printing, saving and reporting a solution.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use geo_report::{Html, Residuals, Subject, TableFormat, Text};
use geo_workflow::options::StopOptions;
use geo_workflow::{Diagnostic, Error, Level, Output};

use crate::failure::Failure;
use crate::{console, output};

/// Where any result goes.
#[derive(Debug, Args)]
#[command(next_help_heading = "Results")]
pub(crate) struct DeliverArguments {
    /// Print the result as JSON, in place of the text report
    #[arg(long)]
    json: bool,

    /// Write a report with a map, as one HTML file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Write the text report or the JSON here, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// What a command's own flags add to that.
#[derive(Default, Clone, Copy)]
pub(crate) struct Extras<'a> {
    /// A fit's FIT.json, or the folder for those of a block.
    pub(crate) save: Option<&'a Path>,
    /// The table of the points.
    pub(crate) table: Option<&'a Path>,
    pub(crate) all_checks: bool,
}

impl DeliverArguments {
    /// Notes are printed as they arise. Warnings follow the report, where they are seen.
    pub(crate) fn tell_of_notes(diagnostic: &Diagnostic) {
        if diagnostic.level() == Level::Note {
            console::tell(diagnostic);
        }
    }

    /// No file is replaced before all are written. A bad fit is reported, but not saved.
    pub(crate) fn deliver<T>(
        &self,
        result: Result<T, Error>,
        extras: Extras<'_>,
    ) -> Result<(), Failure>
    where
        for<'a> &'a T: Into<Subject<'a>>,
    {
        let result = result.inspect_err(|error| tell_of_warnings(error.earlier()))?;
        let subject: Subject<'_> = (&result).into();
        let outcome = subject.outcome();
        let open = |path: Option<&Path>| path.map(|path| output::open(Some(path))).transpose();
        let is_fit = matches!(subject, Subject::Fit(_));
        let (mut saved, mut page) = (
            open(extras.save.filter(|_| is_fit))?,
            open(self.report.as_deref())?,
        );
        let mut main = output::open(self.output.as_deref())?;
        let mut table = open(extras.table)?;
        page.iter()
            .chain(&table)
            .chain([&main])
            .try_for_each(|output| output.spare(outcome.files()))?;

        // The job has already accepted what the user accepts.
        let saving = match (subject, &mut saved, extras.save) {
            (Subject::Block(block), _, Some(folder)) => block.save(folder, &StopOptions::default()),
            (_, Some(saved), _) => outcome.save_into(saved, &StopOptions::default()),
            _ => Ok(()),
        };
        // A table of coordinates has no verdict on it, so a bad one is held back as a FIT.json is.
        let objection = outcome
            .solution()
            .outline()
            .verdict
            .objection()
            .filter(|told| !is_fit && told.level() == Level::Question);
        let saving = saving.and(match objection.filter(|_| table.take().is_some()) {
            Some(told) => geo_diagnostic::Policy::default()
                .judge(told)
                .map(drop)
                .map_err(Error::from),
            None => Ok(()),
        });
        let saving = match saving {
            Err(error) if error.diagnostic().level() == Level::Error => return Err(error.into()),
            saving => saving.inspect_err(|_| saved = None),
        };
        if let Some(page) = &mut page {
            let html = Html::new(subject)
                .all_checks(extras.all_checks)
                .spelling(console::flag)
                .command(command_line());
            let written = page.write_all(html.to_string().as_bytes());
            written.map_err(|error| page.failure(&error))?;
        }
        if let Some((table, path)) = table.as_mut().zip(extras.table) {
            let written = Residuals::new(subject)
                .write(TableFormat::of_file(path).map_err(Failure::usage)?, table);
            written.map_err(|error| table.failure(&error))?;
        }
        let printed = if self.json {
            subject.write_json(&mut main, output::named_file(self.output.as_deref()))
        } else {
            // A report that is kept carries its warnings, unless they may go to the same place anyway.
            let is_kept = !output::is_terminal(self.output.as_deref())
                && (self.output.is_some() || io::stderr().is_terminal());
            let text = Text::new(subject)
                .all_checks(extras.all_checks)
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
        std::mem::forget(result);
        saving.map_err(Failure::from).and(printed)
    }

    pub(crate) fn check_paths(
        &self,
        inputs: &[Option<&Path>],
        extras: Extras<'_>,
    ) -> Result<(), Failure> {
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
        extras
            .table
            .map(TableFormat::of_file)
            .transpose()
            .map_err(Failure::usage)?;
        let real = |path: &Path| {
            path.canonicalize()
                .or_else(|_| std::path::absolute(path))
                .unwrap_or_else(|_| path.to_owned())
        };
        let mut taken: Vec<_> = inputs.iter().flatten().copied().map(real).collect();
        for path in [
            extras.save,
            self.report.as_deref(),
            extras.table,
            self.output.as_deref(),
        ]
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
