//! Runs a file of points through a transformation.

use std::num::NonZero;

use geo_crs::{Crs, CrsKind};
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::{HeightKind, Metres};
use geo_io::{Block, CoordinateKind, PointStream, StreamSummary, SystemHint};

use super::heightless::HeightNeed;
use super::label;
use super::tally::first_is;
use super::units::OutputUnits;
use crate::carried::{Axes, Carrier, Transform};
use crate::error::Error;
use crate::journal::Journal;
use crate::output::Output;
use crate::points::Points;

/// What the transformed points are.
pub(crate) struct Written<'a> {
    pub(crate) kind: CoordinateKind,
    pub(crate) crs: Option<&'a Crs>,
    /// `None` if they are what they were read as.
    pub(crate) height_kind: Option<HeightKind>,
    /// Why a point without a height cannot be moved, if it cannot.
    pub(crate) height_need: Option<HeightNeed>,
    /// The names of the columns that the transformation fills besides the coordinates.
    pub(crate) added_columns: &'a [&'a str],
}

/// An input whose head has been read, and its output.
pub(crate) struct Run<'a> {
    pub(crate) points: PointStream,
    output: Output<'a>,
    units: Option<OutputUnits>,
    is_in_place: bool,
}

impl<'a> Run<'a> {
    /// Reads the head of points in `crs`, and tells how it is understood.
    pub(crate) fn open(
        mut points: Points,
        crs: Option<&Crs>,
        hint: &SystemHint,
        output: Output<'a>,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        output.point_format()?;
        points.own_system(journal.observer())?;
        let is_in_place = output.replaces(points.identity.as_ref())?;
        let points = points.stream(crs, hint, journal)?;
        Ok(Self {
            points,
            output,
            units: None,
            is_in_place,
        })
    }

    pub(crate) fn with_threads(mut self, threads: Option<NonZero<usize>>) -> Self {
        if let Some(threads) = threads {
            self.points = self.points.with_threads(threads);
        }
        self
    }

    /// Sets the units of the transformed points, where they are not simply their system's.
    pub(crate) fn with_units(mut self, units: OutputUnits) -> Self {
        self.units = Some(units);
        self
    }

    /// What turns the points' sigmas, normals, velocities and attitudes along with `transform`.
    pub(crate) fn carrier(
        &mut self,
        axes: [Axes; 2],
        with_velocities: bool,
        transform: Transform<'_>,
        journal: &Journal<'_>,
    ) -> Carrier {
        let with_normals = !(self.stays_whole() && self.points.turns_normals());
        let mut carrier = Carrier::new(
            &mut self.points,
            axes,
            with_velocities,
            with_normals,
            self.output.length_decimals(),
        );
        if self.stays_whole() {
            carrier.leave_behind(&self.points, transform, journal);
        }
        carrier
    }

    /// Whether the input is a cloud, a drawing or a GIS file of which only the coordinates change.
    pub(crate) fn stays_whole(&self) -> bool {
        (self.output.point_format()).is_ok_and(|format| self.points.stays_whole(format))
    }

    /// Transforms and writes every point, and puts the output in its place.
    pub(crate) fn finish(
        self,
        written: Written<'_>,
        journal: &Journal<'_>,
        transform: impl Fn(&mut Block) + Sync,
    ) -> Result<StreamSummary, Error> {
        self.output.spare(journal.files())?;
        let is_whole = self.stays_whole();
        let Self {
            points,
            mut output,
            units,
            is_in_place,
        } = self;
        let geocentric = written
            .crs
            .is_some_and(|crs| crs.kind() == CrsKind::Geocentric);
        let options = (output.point_options(written.kind, journal)?)
            .with_third_coordinate(geocentric)
            .with_added_columns(written.added_columns.iter().copied());
        let format = output.point_format()?;
        let units = (units.or(written.crs.map(OutputUnits::of)))
            .unwrap_or(OutputUnits::new([Metres(1.0); 2]).known_if(false));
        let units = units.with_heights(
            output.asked_height_unit(),
            written.crs,
            points.has_heights(),
            journal,
        )?;
        let heights = points
            .has_heights()
            .then(|| written.height_kind.unwrap_or(points.height_kind()));
        let [plan_unit, height_unit] = units.written;
        let options = match units.are_known || plan_unit != height_unit {
            true => options.with_system_units(plan_unit, height_unit),
            false => options,
        };
        let options = label::with_system(
            options,
            format,
            written.crs,
            (heights, units.written),
            journal,
        )?;
        let of_layer = written
            .crs
            .filter(|_| points.is_layer() && output.is_in_memory());
        let options = of_layer.into_iter().fold(options, label::on_gis_axes);
        let need = written
            .height_need
            .map(|need| need.for_file(&points, journal))
            .transpose()?
            .flatten();
        let transform = |block: &mut Block| {
            need.iter().for_each(|need| need.see(block));
            transform(block);
            units.convert(block);
        };
        journal.check()?;
        let (file, has_heights) = (points.file().to_owned(), points.has_heights());
        let summary = output.write_points((points, &options), transform, journal)?;
        journal.tell_all(summary.remarks());
        if let Some(loss) = summary.loss().filter(|_| is_in_place) {
            let text = format!(
                "the output would replace {file}, and {loss} would be lost; give the output another name"
            );
            journal.tell(Diagnostic::objection(Code::WouldLoseData, text));
        }
        match is_whole {
            true => tell_of_whole(&summary, &file, journal)?,
            false => tell_of_rows(&summary, &file, journal)?,
        }

        let (points, without_height) = (summary.points, summary.without_height);
        let first = summary
            .first_point(StreamSummary::WITHOUT_HEIGHT)
            .filter(|_| without_height < points);
        let first = first_is(first);
        if let Some(need) = need {
            need.finish(&summary, journal);
        } else if without_height > 0 && has_heights {
            journal.note(Code::HeightLeftBlank, format!(
                "no height for {without_height} of {points} points; it is taken as 0 and left blank{first}"
));
        }

        journal.check()?;
        output.finish().map(|()| summary)
    }
}

fn tell_of_rows(summary: &StreamSummary, file: &str, journal: &Journal<'_>) -> Result<(), Error> {
    match (summary.points, summary.skipped) {
        (0, 0) => journal.warn(
            Code::NoPoints,
            format!("{file} has no points below its header"),
        ),
        (0, _) => {
            let message = format!("{file}: every row is bad; check the system and the columns");
            return Err(Error::data(Code::BadFile, message));
        }
        (_, 0) => {}
        (points, skipped) => journal.warn(
            Code::RowsSkipped,
            format!("skipped {skipped} of {} rows", points + skipped),
        ),
    }
    Ok(())
}

/// The same for a file that stays whole, which has no rows.
fn tell_of_whole(summary: &StreamSummary, file: &str, journal: &Journal<'_>) -> Result<(), Error> {
    match (summary.points, summary.skipped) {
        (0, 0) => journal.warn(Code::NoPoints, format!("{file} has no coordinates")),
        (0, _) => {
            let message = format!("{file}: no point can be transformed; check the system");
            return Err(Error::data(Code::BadFile, message));
        }
        (_, 0) => {}
        (_, skipped) => journal.warn(Code::RowsSkipped, format!("skipped {skipped} in all")),
    }
    Ok(())
}
