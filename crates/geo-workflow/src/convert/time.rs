//! Points that have their own epochs, or move to another.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use geo_crs::{ConvertError, Converter, MovingPipeline, Pipeline, Velocity};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::Side;
use geo_io::{Block, PointStream, TextColumn};

use super::batches::row_failure;
use super::epochs::start_needed;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::ShiftOptions;
use crate::velocities::{VelocityColumns, check_speed, number};

/// An epoch with which to ask whether a shift would change with time.
const ANY_EPOCH: Epoch = Epoch(2020.0);
/// A hundredth of a millimetre a year.
const VELOCITY_DECIMALS: u8 = 5;

/// The columns of a file that tell of time, and the options that go with them.
pub(crate) struct Timing {
    column: Option<TextColumn>,
    /// The first epoch in that column.
    first: Option<Epoch>,
    given: Option<Epoch>,
    target: Option<Epoch>,
    /// Whether a model moves the points, and not their own velocities.
    has_model: bool,
    velocities: Option<Velocities>,
    /// Whether the first rows have cells in that column, and none is a year.
    is_unread: bool,
    /// Whether one of the first points has another epoch than the given one, and whether any has.
    head_contradicts: bool,
    row_contradicts: AtomicBool,
}

struct Velocities {
    found: VelocityColumns<TextColumn>,
    /// The largest component among the first points.
    fastest: f64,
}

impl Velocities {
    fn find(points: &PointStream) -> Option<Self> {
        let found = VelocityColumns::find(|name| {
            points
                .find_column(name)
                .map(|column| (column, points.column_name(column)))
        })?;
        let speeds = found.columns.iter().flat_map(|&(column, unit)| {
            let values = points.head_cells(column).filter_map(number);
            values.map(move |value| value.abs() * unit)
        });
        let fastest = speeds.fold(0.0, f64::max);
        Some(Self { found, fastest })
    }

    fn are_blank(&self, block: &Block, index: usize) -> bool {
        self.found
            .columns
            .iter()
            .all(|&(column, _)| block.text(column, index).trim().is_empty())
    }

    fn read(&self, block: &Block, index: usize) -> Result<Velocity, Diagnostic> {
        self.found.read(|&column| block.number(column, index))
    }

    fn write(&self, block: &mut Block, index: usize, velocity: Velocity) {
        for (value, &(column, unit)) in velocity.to_array().into_iter().zip(&self.found.columns) {
            let decimals = VELOCITY_DECIMALS - (-unit.log10()).round() as u8;
            block.set_number(column, index, value / unit, decimals);
        }
    }
}

impl Timing {
    /// Of a file, or of points in memory, which have no columns.
    pub(crate) fn new(request: &ShiftOptions, points: Option<&PointStream>) -> Result<Self, Error> {
        let column = points.and_then(|points| points.find_column("epoch"));
        let cells = points
            .zip(column)
            .map(|(points, column)| points.head_cells(column));
        let epochs = Vec::from_iter(cells.into_iter().flatten().filter_map(Epoch::parse));
        let first = epochs.first().copied();
        let is_unread = first.is_none() && points.zip(column).is_some_and(is_filled);
        let timing = Self {
            column: column.filter(|_| !is_unread),
            is_unread,
            first,
            given: request.epoch,
            target: request.target_epoch,
            has_model: request.motion.is_some(),
            velocities: points.and_then(Velocities::find),
            head_contradicts: epochs.iter().any(|&own| differ(request.epoch, own)),
            row_contradicts: AtomicBool::new(false),
        };
        let Some(target) = timing.target else {
            return Ok(timing);
        };
        let is_there = first.is_some() && epochs.iter().all(|own| own.is_near(target));
        if timing.velocities.is_none() && !timing.has_model && !is_there {
            return Err(velocities_needed(target).into());
        }
        timing.start().map(|_| timing).ok_or_else(start_needed)
    }

    /// Whether a file has epochs of its own.
    pub(super) fn is_dated(points: &PointStream) -> bool {
        let column = points.find_column("epoch");
        column.is_some_and(|column| is_filled((points, column)))
    }

    /// The epoch of the first points.
    pub(crate) fn start(&self) -> Option<Epoch> {
        self.first.or(self.given)
    }

    /// Whether the result depends on the points' own epochs or velocities, through a movement.
    pub(super) fn moves_each(&self) -> bool {
        self.target.is_some() && (self.column.is_some() || !self.has_model)
    }

    /// The epoch that the shift is made for.
    pub(super) fn of_shift(&self) -> Option<Epoch> {
        self.target.or(self.first).or(self.given)
    }

    /// Whether the points stay at epochs of their own.
    pub(crate) fn varies(&self) -> bool {
        self.column.is_some() && self.target.is_none()
    }

    /// Tells what becomes of the epochs and velocities, and gives what moves the points by them.
    /// `typical` is the conversion of the first points, and `would_matter` whether it would change
    /// with time if it had an epoch.
    pub(crate) fn mover<'a>(
        &'a self,
        converter: &'a Converter,
        typical: &Pipeline,
        would_matter: impl FnOnce(Epoch) -> bool,
        journal: &Journal<'_>,
    ) -> Mover<'a> {
        let is_timed = self.target.is_some() || typical.shift().changes_with_time();
        let velocities = self.velocities.as_ref().filter(|_| is_timed);
        if let Some(Epoch(year)) = self
            .target
            .filter(|_| velocities.is_some() && !self.has_model)
        {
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
            Some(_) if self.target.is_some() => self.column.is_some(),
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
        let own = Epoch::parse(cell).ok_or_else(|| {
            bad_row("the epoch is no year from 1800 to 2200; write it as 2024.5 or as 2024-07-01")
        })?;
        if differ(self.given, own) {
            self.row_contradicts.store(true, Ordering::Relaxed);
        }
        Ok(own)
    }

    pub(crate) fn finish(&self, journal: &Journal<'_>) {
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
    given.is_some_and(|given| !given.is_near(own))
}

pub(super) fn velocities_needed(Epoch(year): Epoch) -> Diagnostic {
    let text = message![
        "to reach epoch {year:?} the points need velocities, and these have none; add the columns \
         vx,vy,vz or ve,vn,vh, in metres a year, or name a plate or a model with ",
        Opt::Motion
    ];
    Diagnostic::error(Code::VelocitiesNeeded, text)
}

fn bad_row(text: impl Into<Message>) -> Diagnostic {
    Diagnostic::error(Code::BadRow, text)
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
pub(crate) struct Mover<'a> {
    /// `None` if all points have the epoch of the converter, and no velocity is converted.
    timing: Option<&'a Timing>,
    needs_columns: bool,
    velocities: Option<&'a Velocities>,
    converter: &'a Converter,
}

impl Mover<'_> {
    /// If not, the velocities only turn with the axes.
    pub(crate) fn converts_velocities(&self) -> bool {
        self.velocities.is_some()
    }

    /// Refuses to go by columns where the points come without them, as those of whole GeoJSON do.
    pub(crate) fn check_columns(&self, stays_whole: bool) -> Result<(), Error> {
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
    pub(crate) fn around(&self, block: &mut Block, convert: impl FnOnce(&mut Block)) {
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
        let by_velocities = timing.target.filter(|_| !timing.has_model);
        let velocities = self
            .velocities
            .filter(|it| by_velocities.is_some() || !it.are_blank(block, index));
        let pipeline = moving.pipeline();
        if velocities.is_none() && timing.target.is_none() && !pipeline.changes_with_time() {
            return Ok(None);
        }
        let (own, mut carried) = (timing.epoch_of(block, index)?, None);
        if let Some(velocities) = velocities {
            let (velocity, to) = (velocities.read(block, index)?, timing.target.unwrap_or(own));
            let (point, velocity) = moving
                .forward(point, velocity, own, to)
                .map_err(row_failure)?;
            velocities.write(block, index, velocity);
            carried = Some(point).filter(|_| !timing.has_model);
        } else if let Some(target) = by_velocities.filter(|target| !target.is_near(own)) {
            return Err(velocities_needed(target));
        }
        let point = match carried {
            Some(point) => point,
            None => pipeline.forward_at(point, own).map_err(row_failure)?,
        };
        if let Some((column, Epoch(year))) = timing.column.zip(timing.target) {
            let decimals = format!("{year:?}").split('.').nth(1).map_or(0, str::len);
            block.set_number(column, index, year, decimals.min(6) as u8);
        }
        Ok(Some(point))
    }
}
