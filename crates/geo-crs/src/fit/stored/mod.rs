//! Reading and writing FIT.json.

mod file;
mod line;
mod migrate;
mod steps;
mod text;

use std::io::{self, Write};
use std::path::Path;

use geo_diagnostic::{Code, Diagnostic};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::assess::{Census, verdict};
use super::{FitRecord, PointRecord, Solution, SolutionError, VerdictLevel};
use crate::GridFolders;
use crate::text::one_line;
use file::{FORMAT, File, VERSION};
use migrate::OldSteps;
use steps::Steps;

/// The longest FIT.json that is read: enough for two million control points.
pub const MAX_FIT_BYTES: usize = 1 << 30;

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, SolutionError> {
    /// The parser's message quotes the file, whose text may be of any length.
    const LONGEST_MESSAGE: usize = 200;
    let quoted = |error: serde_json::Error| {
        one_line(&String::from_iter(
            error.to_string().chars().take(LONGEST_MESSAGE),
        ))
    };
    serde_json::from_str(text).map_err(|error| SolutionError::damaged(quoted(error)))
}

/// The folder from which the paths in a FIT.json count.
fn folder_of(path: Option<&Path>) -> &Path {
    path.and_then(Path::parent)
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."))
}

impl Solution {
    /// Reads a FIT.json of this or any earlier release. `path` is where it lies, if it is a file.
    /// A geoid is looked for at its stored path, then in `grids`, and beside the file.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_FIT_BYTES`], is no saved fit, is damaged or inconsistent,
    /// or has a later format version. Also if its geoid is not found, or has another checksum.
    pub fn from_json(
        text: &str,
        path: Option<&Path>,
        grids: &GridFolders,
    ) -> Result<Self, SolutionError> {
        if text.len() > MAX_FIT_BYTES {
            return Err(SolutionError::damaged(format!(
                "it is longer than the limit of {MAX_FIT_BYTES} bytes"
            )));
        }
        let header: Header = parse(text)?;
        let mut solution = match header
            .version
            .filter(|_| header.format.as_deref() == Some(FORMAT))
        {
            Some(VERSION) => Self::of_current(parse(text)?, path, grids)?,
            Some(1..VERSION) => {
                let mut file: File<Option<OldSteps>, _> = parse(text)?;
                let steps = migrate::steps(&mut file)?;
                let mut solution = Self::of_file(file, (steps, None), path, grids)?;
                // Those releases saved a bad fit without asking, and it must go on working.
                if solution.outline().verdict.level == VerdictLevel::Bad {
                    solution.accept();
                }
                solution
            }
            Some(version @ VERSION..) => {
                return Err(Diagnostic::error(Code::BadSavedFit, format!(
                    "this fit was saved in format version {version}, which is newer than this program reads; upgrade geodatum"
                )).into());
            }
            _ => {
                return Err(SolutionError::damaged(format!(
                    "it does not give \"format\": \"{FORMAT}\" and a version"
                )));
            }
        };
        solution.path = path.map(Path::to_owned);
        Ok(solution)
    }

    fn of_current(
        mut file: File<Option<Steps>, Vec<PointRecord>>,
        path: Option<&Path>,
        grids: &GridFolders,
    ) -> Result<Self, SolutionError> {
        let steps = file
            .steps
            .take()
            .ok_or_else(|| SolutionError::damaged("it has no steps"))?;
        let rates = file
            .rates
            .take()
            .map(|rates| Self::of_current(*rates, path, grids));
        Self::of_file(file, (steps, rates.transpose()?), path, grids)
    }

    fn of_file<S>(
        mut file: File<S, Vec<PointRecord>>,
        (steps, rates): (Steps, Option<Self>),
        path: Option<&Path>,
        grids: &GridFolders,
    ) -> Result<Self, SolutionError> {
        let (folder, example) = (folder_of(path), file.example.take());
        let mut record: FitRecord =
            file.into_record(steps, folder, &grids.clone().with_dir(folder))?;
        let census = Census::of(&record.points, &record);
        // The first release stored no verdict.
        if record.verdict.text.is_empty() {
            record.summary = census.summary();
            record.verdict = verdict(&record, &record.points, &census, &[]);
        }
        let damaged = |error: SolutionError| match error.diagnostic().code() {
            Code::BadSavedFit => error,
            _ => SolutionError::damaged(error),
        };
        let mut solution = Self::new(record, None, &census).map_err(damaged)?;
        solution.rates = rates.map(Into::into);
        solution.check_parameters()?;
        example.map_or(Ok(()), |example| solution.check_example(&example))?;
        Ok(solution)
    }

    /// Writes FIT.json. Every number reads back to the same bits. A geoid's path is written
    /// relative to `path`, where the file will lie, or else to the current folder.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, writer: impl Write, path: Option<&Path>) -> io::Result<()> {
        let mut writer = io::BufWriter::new(writer);
        let own = self.at_own_epoch();
        serde_json::to_writer_pretty(
            &mut writer,
            &File::of(own.as_ref().unwrap_or(self), folder_of(path)),
        )?;
        writer.write_all(b"\n")?;
        writer.flush()
    }
}
