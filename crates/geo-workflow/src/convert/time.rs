//! Points that have their own epochs, or move to another.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering};

use std::sync::Arc;

use geo_crs::{ConvertError, Converter, MovingPipeline, Pipeline, Velocity};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::Side;
use geo_io::{Block, PointStream, TextColumn};
use jiff::civil::Date;

use super::batches::row_failure;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::ShiftOptions;

/// Other numbers in a column `epoch` are counts or seconds, as GNSS logs have them.
const YEARS: RangeInclusive<f64> = 1800.0..=2200.0;
/// Epochs within this many years, four days, move a point by under a millimetre.
const SAME_EPOCH: f64 = 0.01;
/// In metres a year. The fastest plates reach half of it, so more is probably in millimetres.
const FASTEST_GROUND: f64 = 0.5;
/// An epoch with which to ask whether a shift would change with time.
const ANY_EPOCH: Epoch = Epoch(2020.0);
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
    /// Whether the first rows have cells in that column, and none is a year.
    is_unread: bool,
    /// Whether one of the first points has another epoch than the given one, and whether any has.
    head_contradicts: bool,
    row_contradicts: AtomicBool,
}

struct Velocities {
    /// Each with the metres a year in its unit. A local velocity may lack the third.
    columns: Vec<(TextColumn, f64)>,
    form: fn([f64; 3]) -> Velocity,
    /// The largest component among the first points.
    fastest: f64,
}

impl Velocities {
    fn find(points: &PointStream) -> Option<Self> {
        let all = |names: &[&str]| {
            let with_unit = |name: &&str| {
                let column = points.find_column(name)?;
                let name = points.column_name(column).to_lowercase();
                // A vehicle's speed is no motion of the ground.
                if name.contains("/s") || name.contains("km/h") {
                    return None;
                }
                let unit = [("mm", 1e-3), ("cm", 1e-2)]
                    .into_iter()
                    .find(|it| name.contains(it.0));
                Some((column, unit.map_or(1.0, |(_, metres)| metres)))
            };
            names.iter().map(with_unit).collect::<Option<Vec<_>>>()
        };
        let local: [&[&str]; 3] = [&["ve", "vn", "vh"], &["ve", "vn", "vu"], &["ve", "vn"]];
        let (columns, form): (_, fn(_) -> _) = match all(&["vx", "vy", "vz"]) {
            Some(columns) => (columns, Velocity::Geocentric),
            None => (local.into_iter().find_map(all)?, Velocity::Grid),
        };
        let speeds = columns.iter().flat_map(|&(column, unit)| {
            let values = points.head_cells(column).filter_map(number);
            values.map(move |value| value.abs() * unit)
        });
        let fastest = speeds.fold(0.0, f64::max);
        Some(Self {
            columns,
            form,
            fastest,
        })
    }

    fn are_blank(&self, block: &Block, index: usize) -> bool {
        self.columns
            .iter()
            .all(|&(column, _)| block.text(column, index).trim().is_empty())
    }

    fn read(&self, block: &Block, index: usize) -> Result<Velocity, Diagnostic> {
        let mut values = [0.0; 3];
        for (value, &(column, unit)) in values.iter_mut().zip(&self.columns) {
            let cell = block.number(column, index);
            *value = unit
                * cell.ok_or_else(|| {
                    bad_row("a velocity is blank or no number; give it in metres a year")
                })?;
            check_speed(value.abs())?;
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
    pub(super) fn new(request: &ShiftOptions, points: Option<&PointStream>) -> Result<Self, Error> {
        let column = points.and_then(|points| points.find_column("epoch"));
        let cells = points
            .zip(column)
            .map(|(points, column)| points.head_cells(column));
        let epochs = Vec::from_iter(cells.into_iter().flatten().filter_map(epoch));
        let first = epochs.first().copied();
        let is_unread = first.is_none() && points.zip(column).is_some_and(is_filled);
        let timing = Self {
            column: column.filter(|_| !is_unread),
            is_unread,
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
        if timing.velocities.is_none() {
            return Err(Error::data(
                Code::VelocitiesNeeded,
                message![
                    Opt::TargetEpoch,
                    " moves points by their velocities, and these have none; add the columns vx,vy,vz or ve,vn,vh, in metres a year"
                ],
            ));
        }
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
    /// `typical` is the conversion of the first points, and `would_matter` whether it would change
    /// with time if it had an epoch.
    pub(super) fn mover<'a>(
        &'a self,
        converter: &'a Converter,
        typical: &Pipeline,
        would_matter: impl FnOnce(Epoch) -> bool,
        journal: &Journal<'_>,
    ) -> Mover<'a> {
        let is_timed = self.target.is_some() || typical.shift().changes_with_time();
        let velocities = self.velocities.as_ref().filter(|_| is_timed);
        if let Some(Epoch(year)) = self.target {
            let text = format!("the points are moved to epoch {year:?} by their velocities");
            journal.note(Code::MovedToEpoch, text);
        }
        journal.tell_all(velocities.and_then(|it| check_speed(it.fastest).err()));
        if is_timed && self.is_unread {
            journal.tell(Diagnostic::objection(
                Code::EpochColumnUnread,
                "the column `epoch` holds no years, so it would not be used; if it gives the points' \
                 epochs, write them as 2024.5 or as 2024-07-01",
            ));
        }
        if is_timed && self.head_contradicts {
            self.tell_contradiction(journal);
        }
        let goes_by_column = match self.of_shift() {
            // Another place than the first points' may have a shift that changes with time.
            Some(_) => self.varies() && !typical.shift().is_same_datum(),
            None => self.varies() && would_matter(ANY_EPOCH),
        };
        Mover {
            timing: (goes_by_column || velocities.is_some()).then_some(self),
            needs_columns: is_timed && (self.first.is_some() || velocities.is_some()),
            velocities,
            converter,
        }
    }

    fn cell<'b>(&self, block: &'b Block, index: usize) -> &'b str {
        self.column
            .map_or("", |column| block.text(column, index))
            .trim()
    }

    fn epoch_of(&self, block: &Block, index: usize) -> Result<Epoch, Diagnostic> {
        let cell = self.cell(block, index);
        if cell.is_empty() {
            let blank = message![
                "the epoch is blank; fill it in, or give one for such points with ",
                Opt::Epoch
            ];
            return self.given.ok_or_else(|| bad_row(blank));
        }
        let own = epoch(cell).ok_or_else(|| {
            bad_row("the epoch is no year from 1800 to 2200; write it as 2024.5 or as 2024-07-01")
        })?;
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
        journal.tell(Diagnostic::warning(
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

fn bad_row(text: impl Into<Message>) -> Diagnostic {
    Diagnostic::error(Code::BadRow, text)
}

fn check_speed(speed: f64) -> Result<(), Diagnostic> {
    if speed <= FASTEST_GROUND {
        return Ok(());
    }
    let text = format!(
        "the velocities are read as up to {speed} metres a year, which is faster than any plate; \
         write their unit, such as (mm/yr) or (m/s), after the names of their columns"
    );
    Err(Diagnostic::question(Code::VelocitiesLikeMillimetres, text))
}

/// Each place's conversion of moving points.
pub(super) struct Motions<'a> {
    converter: &'a Converter,
    from: Side,
    known: Vec<(Arc<Pipeline>, MovingPipeline)>,
}

impl<'a> Motions<'a> {
    pub(super) fn new(converter: &'a Converter, from: Side) -> Self {
        Self {
            converter,
            from,
            known: Vec::new(),
        }
    }

    pub(super) fn at(&mut self, point: [f64; 3]) -> Result<&MovingPipeline, ConvertError> {
        let pipeline = self.converter.pipeline_from(self.from, Some(point))?;
        let index = match self
            .known
            .iter()
            .position(|known| Arc::ptr_eq(&known.0, &pipeline))
        {
            Some(index) => index,
            None => {
                let moving = MovingPipeline::new(&pipeline)
                    .map_err(|error| ConvertError::Refused(Arc::new(error.into())))?;
                self.known.push((pipeline, moving));
                self.known.len() - 1
            }
        };
        Ok(&self.known[index].1)
    }
}

/// Converts each point of a block at its own epoch, and its velocity with it.
pub(super) struct Mover<'a> {
    /// `None` if all points have the epoch of the converter, and no velocity is converted.
    timing: Option<&'a Timing>,
    needs_columns: bool,
    velocities: Option<&'a Velocities>,
    converter: &'a Converter,
}

impl Mover<'_> {
    /// If not, the velocities only turn with the axes.
    pub(super) fn converts_velocities(&self) -> bool {
        self.velocities.is_some()
    }

    /// Refuses to go by columns where the points come without them, as those of whole GeoJSON do.
    pub(super) fn check_columns(&self, stays_whole: bool) -> Result<(), Error> {
        match self.needs_columns && stays_whole {
            false => Ok(()),
            true => Err(Error::data(
                Code::EpochsNeedATable,
                "these features have epochs or velocities of their own, which are used only where \
                 points are listed; name the output .csv, and convert that to GeoJSON if you need it",
            )),
        }
    }

    /// Lets `convert` run the converter on the block, which also counts the points,
    /// and then corrects each result for its time.
    pub(super) fn around(&self, block: &mut Block, convert: impl FnOnce(&mut Block)) {
        let Some(timing) = self.timing.filter(|_| !block.is_trial()) else {
            return convert(block);
        };
        let given = block.coordinates().map(|column| column.to_vec());
        let mut places =
            Vec::from_iter((0..given[0].len()).map(|index| given.each_ref().map(|it| it[index])));
        let points = places.clone();
        for shape in block.shapes() {
            places[shape.points.clone()].fill(shape.middle);
        }
        convert(block);
        let mut motions = Motions::new(self.converter, Side::Source);
        for (index, (point, place)) in points.into_iter().zip(places).enumerate() {
            if block.coordinates()[0][index].is_nan() {
                continue;
            }
            let moving = motions.at(place).map_err(row_failure);
            match moving.and_then(|moving| self.one(timing, moving, (block, index), point)) {
                Ok(Some(point)) => block
                    .coordinates()
                    .into_iter()
                    .zip(point)
                    .for_each(|(column, value)| column[index] = value),
                Ok(None) => {}
                Err(cause) => block.refuse(index, cause),
            }
        }
    }

    /// A point's result, or `None` if time makes no difference to it.
    fn one(
        &self,
        timing: &Timing,
        moving: &MovingPipeline,
        (block, index): (&mut Block, usize),
        point: [f64; 3],
    ) -> Result<Option<[f64; 3]>, Diagnostic> {
        if timing.of_shift().is_none() && !timing.cell(block, index).is_empty() {
            let text = message![
                "this point has an epoch, and the first points have none; give theirs with ",
                Opt::Epoch
            ];
            return Err(Diagnostic::question(Code::EpochNeeded, text));
        }
        let velocities = self
            .velocities
            .filter(|it| timing.target.is_some() || !it.are_blank(block, index));
        if velocities.is_none() && !moving.pipeline().shift().changes_with_time() {
            return Ok(None);
        }
        let own = timing.epoch_of(block, index)?;
        let Some(velocities) = velocities else {
            return moving
                .pipeline()
                .forward_at(point, own)
                .map(Some)
                .map_err(row_failure);
        };
        let moved = moving.forward(
            point,
            velocities.read(block, index)?,
            own,
            timing.target.unwrap_or(own),
        );
        let (point, velocity) = moved.map_err(row_failure)?;
        velocities.write(block, index, velocity);
        if let Some((column, Epoch(year))) = timing.column.zip(timing.target) {
            let decimals = format!("{year:?}").split('.').nth(1).map_or(0, str::len);
            block.set_number(column, index, year, decimals.min(6) as u8);
        }
        Ok(Some(point))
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
    let date = Date::strptime("%Y-%m-%d", text.split(['T', ' ']).next()?).ok()?;
    let part = (f64::from(date.day_of_year()) - 0.5) / f64::from(date.days_in_year());
    Some(f64::from(date.year()) + part)
}
