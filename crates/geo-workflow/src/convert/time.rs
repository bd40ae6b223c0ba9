//! Points that have their own epochs, or move to another.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering};

use geo_crs::{MovingPipeline, Pipeline, Velocity};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_io::{Block, PointStream, TextColumn};

use crate::error::Error;
use crate::journal::Journal;
use crate::options::ShiftOptions;

/// Other numbers in a column `epoch` are counts or seconds, as GNSS logs have them.
const YEARS: RangeInclusive<f64> = 1800.0..=2200.0;
/// Epochs within this many years, four days, move a point by under a millimetre.
const SAME_EPOCH: f64 = 0.01;
/// In metres a year. The fastest plates reach half of it, so more is probably in millimetres.
const FASTEST_GROUND: f64 = 0.5;
/// A hundredth of a millimetre a year.
const VELOCITY_DECIMALS: u8 = 5;

/// The columns of a file that tell of time, and the options that go with them.
pub(super) struct Timing {
    column: Option<TextColumn>,
    /// The first epoch in that column.
    first: Option<Epoch>,
    given: Option<Epoch>,
    target: Option<Epoch>,
    velocities: Option<Velocities>,
    /// Whether one of the first points has another epoch than the given one, and whether any has.
    head_contradicts: bool,
    row_contradicts: AtomicBool,
}

struct Velocities {
    /// Each with the metres a year in its unit. A local velocity may lack the third.
    columns: Vec<(TextColumn, f64)>,
    form: fn([f64; 3]) -> Velocity,
}

impl Velocities {
    fn find(points: &PointStream) -> Option<Self> {
        let all = |names: &[&str]| {
            let with_unit = |name: &&str| {
                let column = points.find_column(name)?;
                let name = points.column_name(column).to_lowercase();
                let unit = [("mm", 1e-3), ("cm", 1e-2)]
                    .into_iter()
                    .find(|it| name.contains(it.0));
                Some((column, unit.map_or(1.0, |(_, metres)| metres)))
            };
            names.iter().map(with_unit).collect::<Option<Vec<_>>>()
        };
        if let Some(columns) = all(&["vx", "vy", "vz"]) {
            let form = Velocity::Geocentric;
            return Some(Self { columns, form });
        }
        let local: [&[&str]; 3] = [&["ve", "vn", "vh"], &["ve", "vn", "vu"], &["ve", "vn"]];
        let (columns, form) = (local.into_iter().find_map(all)?, Velocity::Local);
        Some(Self { columns, form })
    }

    fn fastest(&self, points: &PointStream) -> f64 {
        let speeds = self.columns.iter().flat_map(|&(column, unit)| {
            let values = points.head_cells(column).filter_map(number);
            values.map(move |value| value.abs() * unit)
        });
        speeds.fold(0.0, f64::max)
    }

    fn read(&self, block: &Block, index: usize) -> Result<Velocity, String> {
        let mut values = [0.0; 3];
        for (value, &(column, unit)) in values.iter_mut().zip(&self.columns) {
            let cell = block.number(column, index);
            *value =
                unit * cell.ok_or("a velocity is blank or no number; give it in metres a year")?;
        }
        Ok((self.form)(values))
    }

    fn write(&self, block: &mut Block, index: usize, velocity: Velocity) {
        for (value, &(column, unit)) in velocity.to_array().into_iter().zip(&self.columns) {
            let decimals = VELOCITY_DECIMALS - (-unit.log10()).round() as u8;
            block.set_number(column, index, value / unit, decimals);
        }
    }
}

impl Timing {
    /// Of a file, or of points in memory, which have no columns.
    pub(super) fn new(
        request: &ShiftOptions,
        points: Option<&PointStream>,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        let column = points.and_then(|points| points.find_column("epoch"));
        let cells = points
            .zip(column)
            .map(|(points, column)| points.head_cells(column));
        let epochs = Vec::from_iter(cells.into_iter().flatten().filter_map(epoch));
        let first = epochs.first().copied();
        let is_asked = request.epoch.or(request.target_epoch).is_some();
        if is_asked && first.is_none() && points.zip(column).is_some_and(is_filled) {
            journal.warn(
                Code::EpochColumnUnread,
                "the column `epoch` is not used, as it holds no years; if it gives the points' \
                 epochs, write them as 2024.5 or as 2024-07-01",
            );
        }
        let timing = Self {
            column: column.filter(|_| first.is_some()),
            first,
            given: request.epoch,
            target: request.target_epoch,
            velocities: points.and_then(Velocities::find),
            head_contradicts: epochs.iter().any(|&own| differ(request.epoch, own)),
            row_contradicts: AtomicBool::new(false),
        };
        if timing.target.is_none() {
            return Ok(timing);
        }
        let Some((velocities, points)) = timing.velocities.as_ref().zip(points) else {
            return Err(Error::data(
                Code::VelocitiesNeeded,
                message![
                    Opt::TargetEpoch,
                    " moves points by their velocities, and these have none; add the columns vx,vy,vz or ve,vn,vh, in metres a year"
                ],
            ));
        };
        if timing.first.or(timing.given).is_none() {
            return Err(Error::data(
                Code::EpochNeeded,
                message![
                    Opt::TargetEpoch,
                    " needs the epoch that the points start from; give it with ",
                    Opt::Epoch,
                    ", or in a column `epoch` of decimal years"
                ],
            ));
        }
        let fastest = velocities.fastest(points);
        if fastest > FASTEST_GROUND {
            journal.tell(Diagnostic::question(Code::VelocitiesLikeMillimetres, format!(
                "the velocities are read as up to {fastest} metres a year, which is faster than any \
                 plate; if they are millimetres, write (mm/yr) after the names of their columns"
            )));
        }
        Ok(timing)
    }

    /// The epoch that the shift is made for.
    pub(super) fn of_shift(&self) -> Option<Epoch> {
        self.target.or(self.first).or(self.given)
    }

    /// Whether the points stay at epochs of their own.
    pub(super) fn varies(&self) -> bool {
        self.column.is_some() && self.target.is_none()
    }

    /// Tells what becomes of the epochs and velocities, and gives what moves the points by them.
    pub(super) fn mover<'a>(
        &'a self,
        pipeline: &'a Pipeline,
        journal: &Journal<'_>,
    ) -> Result<Mover<'a>, Error> {
        let is_timed = pipeline.shift().changes_with_time();
        if let Some(Epoch(year)) = self.target {
            let text = format!("the points are moved to epoch {year:?} by their velocities");
            journal.note(Code::MovedToEpoch, text);
        } else if is_timed && self.velocities.is_some() {
            journal.note(
                Code::VelocitiesUnused,
                message!["the velocities are copied as they are, so they stay those of the source's datum; ", Opt::TargetEpoch, " moves the points by them, and converts them too"],
            );
        }
        let matters = self.target.is_some() || is_timed && self.varies();
        if matters && self.head_contradicts {
            self.tell_contradiction(journal);
        }
        Ok(Mover {
            timing: matters.then_some(self),
            pipeline,
            moving: MovingPipeline::new(pipeline)?,
        })
    }

    fn epoch_of(&self, block: &Block, index: usize) -> Result<Epoch, String> {
        let cell = self.column.map_or("", |column| block.text(column, index));
        if cell.trim().is_empty() {
            let blank = message![
                "the epoch is blank; fill it in, or give one for such points with ",
                Opt::Epoch
            ];
            return self.given.ok_or_else(|| blank.to_string());
        }
        let own = epoch(cell)
            .ok_or("the epoch is no year from 1800 to 2200; write it as 2024.5 or as 2024-07-01")?;
        if differ(self.given, own) {
            self.row_contradicts.store(true, Ordering::Relaxed);
        }
        Ok(own)
    }

    pub(super) fn finish(&self, journal: &Journal<'_>) {
        if !self.head_contradicts && self.row_contradicts.load(Ordering::Relaxed) {
            self.tell_contradiction(journal);
        }
    }

    fn tell_contradiction(&self, journal: &Journal<'_>) {
        journal.tell(Diagnostic::question(
            Code::EpochContradicted,
            message![Opt::Epoch, " contradicts the column `epoch`, and the column is used; leave the option out, or remove the column"],
        ));
    }
}

fn is_filled((points, column): (&PointStream, TextColumn)) -> bool {
    points
        .head_cells(column)
        .any(|cell| !cell.trim().is_empty())
}

fn differ(given: Option<Epoch>, own: Epoch) -> bool {
    given.is_some_and(|given| (given.0 - own.0).abs() > SAME_EPOCH)
}

/// Converts each point of a block at its own epoch.
pub(super) struct Mover<'a> {
    /// `None` if all points have the epoch of the pipeline.
    timing: Option<&'a Timing>,
    pipeline: &'a Pipeline,
    moving: MovingPipeline,
}

impl Mover<'_> {
    /// Refuses to go by columns where the points come without them, as those of whole GeoJSON do.
    pub(super) fn check_columns(&self, stays_whole: bool) -> Result<(), Error> {
        match self.timing.filter(|_| stays_whole) {
            None => Ok(()),
            Some(_) => Err(Error::data(
                Code::EpochsNeedATable,
                "these features have epochs or velocities of their own, which are used only where \
                 points are listed; name the output .csv, and convert that to GeoJSON if you need it",
            )),
        }
    }

    /// Lets `convert` run the pipeline on the block, which also tests the points against its areas,
    /// and then corrects each result for its time.
    pub(super) fn around(&self, block: &mut Block, convert: impl FnOnce(&mut Block)) {
        let Some(timing) = self.timing else {
            return convert(block);
        };
        let given = block.coordinates().map(|column| column.to_vec());
        convert(block);
        for index in 0..given[0].len() {
            if block.coordinates()[0][index].is_nan() {
                continue;
            }
            match self.one(timing, block, index, given.each_ref().map(|it| it[index])) {
                Ok(point) => {
                    for (column, value) in block.coordinates().into_iter().zip(point) {
                        column[index] = value;
                    }
                }
                Err(cause) => block.fail(index, cause),
            }
        }
    }

    fn one(
        &self,
        timing: &Timing,
        block: &mut Block,
        index: usize,
        point: [f64; 3],
    ) -> Result<[f64; 3], String> {
        let own = timing.epoch_of(block, index)?;
        let Some((target, velocities)) = timing.target.zip(timing.velocities.as_ref()) else {
            return (self.pipeline.forward_at(point, own)).map_err(|error| error.to_string());
        };
        let moved = self
            .moving
            .forward(point, velocities.read(block, index)?, own, target);
        let (point, velocity) = moved.map_err(|error| error.to_string())?;
        velocities.write(block, index, velocity);
        if let Some(column) = timing.column {
            let decimals = format!("{:?}", target.0)
                .split('.')
                .nth(1)
                .map_or(0, str::len);
            block.set_number(column, index, target.0, decimals.min(6) as u8);
        }
        Ok(point)
    }
}

fn number(cell: &str) -> Option<f64> {
    cell.trim().replace(',', ".").parse().ok()
}

/// A decimal year, or the middle of a day written as 2024-07-01.
fn epoch(cell: &str) -> Option<Epoch> {
    let year = number(cell).or_else(|| year_of_date(cell.trim()))?;
    YEARS.contains(&year).then_some(Epoch(year))
}

fn year_of_date(text: &str) -> Option<f64> {
    let date = text.split(['T', ' ']).next()?;
    let parts: Vec<u32> = date
        .split('-')
        .map(|it| it.parse().ok())
        .collect::<Option<_>>()?;
    let &[year, month @ 1..=12, day] = &parts[..] else {
        return None;
    };
    let leap = u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    let months = [31, 28 + leap, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let before: u32 = months[..month as usize - 1].iter().sum();
    (1..=months[month as usize - 1])
        .contains(&day)
        .then(|| f64::from(year) + (f64::from(before + day) - 0.5) / f64::from(365 + leap))
}
