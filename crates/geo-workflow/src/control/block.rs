//! The job of adjusting a block of models.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use geo_crs::fit::{BlockAdjustment, BlockList, BlockSolution, Mark};
use geo_datum::fit::{Block, BlockModel};
use geo_diagnostic::{Code, Diagnostic, Level, Opt, message};
use geo_io::{CoordinateKind, PointTable};
use rayon::prelude::*;

use super::common_points::hint;
use super::covariance::{self, Accuracies};
use super::job::Solved;
use super::outcome::FitOutcome;
use super::provenance::Provenance;
use super::setup::side_of;
use super::sigmas::SigmaAxes;
use super::usage::{Usage, check_names};
use crate::error::Error;
use crate::journal::Journal;
use crate::observer::Observer;
use crate::options::{BlockOptions, StopOptions};
use crate::output::Output;
use crate::points::Points;

/// A note on how a file is read is given for so many files, since the others are mostly alike.
const NOTED_FILES: usize = 2;

/// Adjusts any number of models, such as scans, through the points that they share by name.
///
/// ```
/// use geo_workflow::{BlockJob, Points};
///
/// let scan = |name, east: f64| {
///     let rows = format!("id,x,y,z\nA,{},0,0\nB,{},1,0\nC,{},7,1\nD,{},5,3\n", -east, 8.0 - east, 2.0 - east, 5.0 - east);
///     Points::reader(name, std::io::Cursor::new(rows))
/// };
/// let block = BlockJob::new(vec![scan("first", 0.0), scan("second", 10.0)], None).run()?;
/// assert!((block.solution().models[1].outline().translation[0] - 10.0).abs() < 1e-9);
/// # Ok::<(), geo_workflow::Error>(())
/// ```
#[derive(Debug)]
pub struct BlockJob {
    /// Each model's points, in its own frame.
    pub models: Vec<Points>,
    /// The points whose position, height or both are known in the frame that the block is to have.
    /// Without them it has that of the first model.
    pub control: Option<Points>,
    /// All that the job is told.
    pub options: BlockOptions,
    /// Who hears of the job while it runs.
    pub observer: Observer,
}

/// What a [`BlockJob`] found.
#[derive(Debug, Clone)]
pub struct BlockOutcome {
    whole: FitOutcome,
    solution: BlockSolution,
    model: BlockModel,
    names: Vec<String>,
    control: Option<String>,
}

impl BlockJob {
    /// A block of models that each have a scale of their own.
    pub fn new(models: Vec<Points>, control: Option<Points>) -> Self {
        Self {
            models,
            control,
            options: BlockOptions::default(),
            observer: Observer::new(),
        }
    }

    /// Reads the points and adjusts.
    ///
    /// # Errors
    /// If a file cannot be read, a model hangs on too few points or on a line, parts of the block are
    /// not joined, or the control does not hold it.
    pub fn run(self) -> Result<BlockOutcome, Error> {
        let (options, has_control) = (&self.options, self.control.is_some());
        let (mut names, mut found) = (Vec::new(), None);
        let whole = options.network.of_fit(&[]).run(&self.observer, |journal| {
            let all = Vec::from_iter(self.models.into_iter().chain(self.control));
            if all.len() < 2 {
                return Err(Error::usage(message![
                    "a block needs two models, or one and ",
                    Opt::Control
                ]));
            } else if !has_control && !options.exclude.is_empty() {
                return Err(Error::usage(message![
                    Opt::Exclude,
                    " names points of the control; give that with ",
                    Opt::Control
                ]));
            }
            all.iter()
                .filter_map(Points::path)
                .for_each(|path| journal.has_read(path));
            let count = all.len() - usize::from(has_control);
            let read = |(index, points): (usize, Points)| {
                let role = if index < count {
                    format!("model {}", index + 1)
                } else {
                    "control".into()
                };
                points.table(&role, None, &hint(None), journal)
            };
            let tables = Vec::from_par_iter(all.into_par_iter().enumerate().map(read));
            let mut tables = tables.into_iter().collect::<Result<Vec<_>, _>>()?;
            let block = Block {
                model: options.model,
                alpha: options.network.alpha.0,
                reject: options.reject,
            };
            let mut adjustment = BlockAdjustment {
                sigmas: options.network.sigma,
                ..BlockAdjustment::new(block)
            };
            adjustment.remarks = remarks(&mut tables, journal);
            let mut lists = Vec::new();
            for (index, table) in tables.iter().enumerate() {
                let usages = if index < count {
                    Vec::new()
                } else {
                    Usage::of(&[table], journal)?
                };
                let checks = (0..usages.len()).filter(|&point| usages[point].is_check());
                adjustment
                    .checks
                    .extend(checks.map(|point| table.name(point).to_owned()));
                lists.push(list(table, &usages)?);
            }
            if let Some(control) = tables.get(count) {
                check_names(control, &options.exclude)?;
                adjustment
                    .checks
                    .extend(options.exclude.iter().map(|name| name.trim().to_owned()));
            }
            names = Vec::from_iter(lists.iter().map(|list| list.name.clone()));
            let frame = names[if has_control { count } else { 0 }].clone();
            let solution = adjustment
                .solve(&lists[..count], lists.get(count))
                .map(|own| found.insert(own).whole.clone());
            Ok(Solved {
                solution,
                remarks: adjustment.remarks,
                inputs: ([frame.clone(), frame], Provenance::default()),
            })
        })?;
        let mut solution = found.expect("a job that succeeds has a solution");
        if whole.solution().outline().verdict.accepted {
            solution.models.iter_mut().for_each(|model| model.accept());
        }
        let control = names.pop_if(|_| has_control);
        Ok(BlockOutcome {
            whole,
            solution,
            model: options.model,
            names,
            control,
        })
    }
}

/// Tells the notes on reading the tables, and gives the rest for the report.
fn remarks(tables: &mut [PointTable], journal: &Journal<'_>) -> Vec<Diagnostic> {
    let (mut kept, mut noted) = (Vec::new(), HashMap::new());
    for table in tables {
        let repeats = geo_io::merge_repeats(table);
        for told in table
            .remarks()
            .iter()
            .cloned()
            .chain(repeats)
            .chain(covariance::unused(table))
        {
            let count = noted.entry(told.code()).or_insert(0);
            *count += 1;
            if told.level() > Level::Note || told.code() == Code::RepeatedPoints {
                kept.push(told);
            } else if *count <= NOTED_FILES {
                journal.tell(told);
            }
        }
    }
    kept
}

fn list(table: &PointTable, usages: &[Usage]) -> Result<BlockList, Error> {
    let file = table.file();
    if !table.has_names() {
        return Err(Error::data(
            Code::CannotMatchPoints,
            format!("{file} has no names, and a block is joined by them; add a column of names"),
        ));
    } else if table.kind() == CoordinateKind::Geodetic {
        return Err(Error::data(
            Code::DegreesWithoutSystem,
            format!(
                "{file} holds latitudes and longitudes, which are not Cartesian; convert it to a grid or to geocentric coordinates first"
            ),
        ));
    }
    let accuracies = Accuracies::of(table, SigmaAxes::Columns)?;
    let mark = |(index, &given): (usize, &[f64; 3])| {
        let mark = match usages.get(index).map_or(given, |usage| usage.kept(given)) {
            [first, _, height] if first.is_nan() => {
                Mark::benchmark(Some(height).filter(|height| !height.is_nan())?)
            }
            [first, second, height] => Mark::new(
                [first, second],
                Some(height).filter(|height| !height.is_nan()),
            ),
        };
        Some((
            table.name(index).to_owned(),
            mark.with_accuracy(accuracies.get(table, index)),
        ))
    };
    let marks = table
        .coordinates()
        .iter()
        .enumerate()
        .filter_map(mark)
        .collect();
    Ok(BlockList {
        name: file.into(),
        side: side_of(table, None)?,
        marks,
    })
}

impl BlockOutcome {
    /// The models' transformations, the points and the observations.
    pub fn solution(&self) -> &BlockSolution {
        &self.solution
    }

    /// The verdict and the statistics, with what the job told and the files that it read.
    pub fn whole(&self) -> &FitOutcome {
        &self.whole
    }

    /// What each model may do.
    pub fn model(&self) -> BlockModel {
        self.model
    }

    /// What messages call the models.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The same for the control, if there is any.
    pub fn control_name(&self) -> Option<&str> {
        self.control.as_deref()
    }

    /// Each model's transformation as the outcome of a fit, to report, save or apply.
    pub fn models(&self) -> impl ExactSizeIterator<Item = FitOutcome> {
        let frame = self.whole.input_names()[1];
        let outcome = move |(solution, name): (&geo_crs::fit::Solution, &String)| {
            FitOutcome::from(solution.clone()).with_input_names([name.clone(), frame.into()])
        };
        self.solution.models.iter().zip(&self.names).map(outcome)
    }

    /// Writes a FIT.json for each model into a folder, which is made if need be. Each is named as its file is.
    ///
    /// # Errors
    /// If the verdict is bad and not accepted, two models' files have one name, or a file cannot be written.
    pub fn save(&self, folder: &Path, stops: &StopOptions) -> Result<(), Error> {
        let path = |name: &String| {
            let stem = Path::new(name)
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy();
            folder.join(format!("{stem}.json"))
        };
        let (paths, mut owners) = (
            Vec::<PathBuf>::from_iter(self.names.iter().map(path)),
            HashMap::new(),
        );
        // Some file systems do not tell capitals from small letters.
        for (path, name) in paths.iter().zip(&self.names) {
            if let Some(other) = owners.insert(path.to_string_lossy().to_lowercase(), name) {
                return Err(Error::usage(format!(
                    "{other} and {name} would both be saved as {}; rename one",
                    path.display()
                )));
            }
        }
        self.whole.check_saving(stops)?;
        std::fs::create_dir_all(folder)
            .map_err(|cause| Error::writing(&folder.display().to_string(), cause.kind(), &cause))?;
        for (model, path) in self.models().zip(paths) {
            let mut output = Output::file(&path)?;
            if path.exists() {
                output.spare(self.whole.files())?;
            }
            model.save_into(&mut output, stops)?;
            output.finish()?;
        }
        Ok(())
    }
}
