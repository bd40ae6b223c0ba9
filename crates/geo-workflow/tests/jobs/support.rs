//! Runs jobs on texts, with their options written as the command's flags.

use std::io::Cursor;

use clap::{Args, Command};
use geo_crs::fit::Solution;
use geo_workflow::options::{
    ApplyOptions, ControlReadingOptions, ConvertOptions, GridOptions, ReadingOptions,
    WritingOptions,
};
use geo_workflow::{
    ApplyJob, CalibrateJob, Code, ConvertJob, Diagnostic, Error, FitFile, FitJob, Level,
    MoveOutcome, Output, Points, System,
};

pub(crate) fn testdata(name: &str) -> String {
    format!("{}/../../testdata/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn contents(name: &str) -> String {
    std::fs::read_to_string(testdata(name)).unwrap()
}

/// What a folder's script has worked out.
pub(crate) fn expected(folder: &str) -> serde_json::Value {
    serde_json::from_str(&contents(&format!("{folder}/expected.json"))).unwrap()
}

pub(crate) fn text(points: &str) -> Points {
    Points::reader("the input", Cursor::new(points.to_owned()))
}

/// Options from flags that have no spaces in their values.
#[track_caller]
pub(crate) fn options<Options: Args>(flags: &str) -> Options {
    let command = Options::augment_args(Command::new("").no_binary_name(true));
    Options::from_arg_matches(
        &command
            .try_get_matches_from(flags.split_whitespace())
            .unwrap(),
    )
    .unwrap()
}

#[derive(Args)]
struct Streaming<Options: Args> {
    #[arg(long)]
    from: Option<System>,
    #[arg(long)]
    to: Option<System>,
    #[command(flatten)]
    job: Options,
    #[command(flatten)]
    reading: ReadingOptions,
    #[command(flatten)]
    writing: WritingOptions,
}

/// The table that a job wrote, and what it told.
#[derive(Debug)]
pub(crate) struct Moved {
    pub(crate) csv: String,
    pub(crate) told: Vec<Diagnostic>,
}

impl Moved {
    /// Named columns, row by row. No quoted comma may stand before them.
    #[track_caller]
    pub(crate) fn numbers<const N: usize>(&self, names: [&str; N]) -> Vec<[f64; N]> {
        numbers(&self.csv, names)
    }

    /// The message of a code, which must have been told.
    #[track_caller]
    pub(crate) fn message(&self, code: Code) -> String {
        let found = self.told.iter().find(|told| told.code() == code);
        found
            .unwrap_or_else(|| panic!("no {code} in {:?}", self.told))
            .to_string()
    }

    pub(crate) fn warnings(&self) -> Vec<Code> {
        self.told
            .iter()
            .filter(|told| told.level() > Level::Note)
            .map(Diagnostic::code)
            .collect()
    }
}

#[track_caller]
pub(crate) fn numbers<const N: usize>(csv: &str, names: [&str; N]) -> Vec<[f64; N]> {
    let mut rows = csv.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    let column = |name| {
        header
            .iter()
            .position(|&found| found == name)
            .unwrap_or_else(|| panic!("no {name} in {csv}"))
    };
    let columns = names.map(column);
    rows.map(|row| columns.map(|column| row[column].parse().unwrap()))
        .collect()
}

fn moved(
    writing: WritingOptions,
    job: impl FnOnce(Output<'_>) -> Result<MoveOutcome, Error>,
) -> Result<Moved, Error> {
    let mut csv = Vec::new();
    let told = job(Output::writer("memory", &mut csv).options(writing))?
        .diagnostics()
        .to_vec();
    Ok(Moved {
        csv: String::from_utf8(csv).unwrap(),
        told,
    })
}

#[track_caller]
pub(crate) fn convert(flags: &str, points: &str) -> Result<Moved, Error> {
    let Streaming::<ConvertOptions> {
        from,
        to,
        job,
        reading,
        writing,
    } = options(flags);
    let job = ConvertJob::with(from.unwrap_or_else(System::of_file), to.unwrap(), job);
    moved(writing, |output| {
        job.run(text(points).options(reading), output)
    })
}

#[track_caller]
pub(crate) fn apply(solution: &Solution, flags: &str, points: &str) -> Result<Moved, Error> {
    let Streaming::<ApplyOptions> {
        job,
        reading,
        writing,
        ..
    } = options(flags);
    moved(writing, |output| {
        ApplyJob::with(solution, job).run(text(points).options(reading), output)
    })
}

#[derive(Args)]
struct Fitting<Options: Args> {
    #[command(flatten)]
    job: Options,
    #[command(flatten)]
    reading: ControlReadingOptions,
}

/// The fit of one table of pairs.
#[track_caller]
pub(crate) fn fit(flags: &str, pairs: &str) -> Solution {
    let Fitting { job, reading } = options(flags);
    FitJob::with(reading.input(text(pairs), None).unwrap(), job)
        .run()
        .unwrap()
        .solution()
        .clone()
}

/// The calibration of one table of pairs.
#[track_caller]
pub(crate) fn calibrate(flags: &str, pairs: &str) -> Solution {
    let Fitting { job, reading } = options(flags);
    CalibrateJob::with(reading.input(text(pairs), None).unwrap(), job)
        .run()
        .unwrap()
        .solution()
        .clone()
}

/// One of the fits in `testdata/fits`.
pub(crate) fn saved(name: &str) -> Solution {
    loaded(&format!("fits/{name}.json"))
}

pub(crate) fn loaded(name: &str) -> Solution {
    let path = testdata(name);
    geo_workflow::load_fit(
        FitFile::Path(path.as_ref()),
        &GridOptions::default().folders(),
    )
    .unwrap()
}

/// The message of a job that must stop with this code.
#[track_caller]
pub(crate) fn refusal<T: std::fmt::Debug>(result: Result<T, Error>, code: Code) -> String {
    let error = result.unwrap_err();
    assert_eq!(error.diagnostic().code(), code, "{error}");
    error.to_string()
}

#[track_caller]
pub(crate) fn assert_close<const N: usize>(got: &[[f64; N]], want: &[[f64; N]], tolerance: f64) {
    let mut pairs = got.as_flattened().iter().zip(want.as_flattened());
    assert!(
        got.len() == want.len() && pairs.all(|(a, b)| (a - b).abs() <= tolerance),
        "{got:?} is not {want:?}"
    );
}
