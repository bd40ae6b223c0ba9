//! Runs a file of points through a transformation.

use std::fmt::Display;
use std::num::NonZero;

use geo_crs::{Batch, BatchError, Crs, CrsKind};
use geo_io::{
    Block, CoordinateKind, OutputFormat, PointStream, StreamError, StreamSummary, SystemHint,
};

use crate::error::Error;
use crate::journal::Journal;
use crate::output::Output;
use crate::points::Points;
use crate::systems;

/// EPSG's code.
const WGS84_DATUM: u32 = 6326;

/// What the transformed points are.
pub(crate) struct Written<'a> {
    pub(crate) kind: CoordinateKind,
    pub(crate) crs: Option<&'a Crs>,
    /// The names of the columns that the transformation fills besides the coordinates.
    pub(crate) added_columns: &'a [&'a str],
}

impl<'a> Written<'a> {
    pub(crate) fn in_system(crs: &'a Crs) -> Self {
        Self {
            kind: systems::coordinate_kind(crs),
            crs: Some(crs),
            added_columns: &[],
        }
    }
}

/// An input whose head has been read, and its output.
pub(crate) struct Run<'a> {
    pub(crate) points: PointStream,
    output: Output<'a>,
}

impl<'a> Run<'a> {
    /// Reads the head of points in `crs`, and tells how it is understood.
    pub(crate) fn open(
        points: Points,
        crs: Option<&Crs>,
        hint: &SystemHint,
        output: Output<'a>,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        output.point_format()?;
        let (input, options) = points.open("input", crs, journal.observer())?;
        let points = PointStream::new(input, hint, &options)?;
        journal.tell_all(points.remarks());
        Ok(Self { points, output })
    }

    pub(crate) fn with_threads(mut self, threads: Option<NonZero<usize>>) -> Self {
        if let Some(threads) = threads {
            self.points = self.points.with_threads(threads);
        }
        self
    }

    /// Transforms and writes every point, and puts the output in its place.
    pub(crate) fn finish(
        self,
        written: &Written<'_>,
        journal: &Journal<'_>,
        transform: impl Fn(&mut Block) + Sync,
    ) -> Result<StreamSummary, Error> {
        let Self { points, mut output } = self;
        let geocentric = written
            .crs
            .is_some_and(|crs| crs.kind() == CrsKind::Geocentric);
        let mut options = (output.point_options(written.kind, journal)?)
            .with_third_coordinate(geocentric)
            .with_added_columns(written.added_columns.iter().copied());
        if output.point_format()? == OutputFormat::GeoJson {
            warn_unless_wgs84(written.crs, journal);
            if let Some(code) = written.crs.and_then(geojson_code) {
                options = options.with_epsg_code(code);
            }
        }
        let (file, has_heights) = (points.file().to_owned(), points.has_heights());
        let skipped = |row| journal.warn("row-skipped", format!("skipped {row}"));
        let summary = points
            .run(&options, &mut output, transform, skipped)
            .map_err(|error| match error {
                StreamError::Write(error) => output.failure(&error),
                StreamError::Read(error) => error.into(),
                other => Error::data("bad-file", other),
            })?;
        journal.tell_all(summary.remarks());
        tell_of_rows(&summary, &file, journal)?;

        let (points, without_height) = (summary.points, summary.without_height);
        if without_height > 0 && geocentric {
            journal.warn("height-missing", format!(
                "no height for {without_height} of {points} points; geocentric coordinates need one, so 0 is taken"
            ));
        } else if without_height > 0 && has_heights {
            journal.note("height-left-blank", format!(
                "no height for {without_height} of {points} points; it is taken as 0 and left blank"
            ));
        }
        output.finish().map(|()| summary)
    }
}

fn tell_of_rows(summary: &StreamSummary, file: &str, journal: &Journal<'_>) -> Result<(), Error> {
    match (summary.points, summary.skipped) {
        (0, 0) => journal.warn(
            "no-points",
            format!("{file} has no points below its header"),
        ),
        (0, _) => {
            let message = format!("{file}: every row is bad; check the system and the columns");
            return Err(Error::data("bad-file", message));
        }
        (_, 0) => {}
        (points, skipped) => journal.warn(
            "rows-skipped",
            format!("skipped {skipped} of {} rows", points + skipped),
        ),
    }
    Ok(())
}

/// EPSG's geographic systems on the Paris meridian count in grads, and we write degrees.
fn geojson_code(crs: &Crs) -> Option<u32> {
    crs.epsg()
        .filter(|_| crs.kind() != CrsKind::Geographic || crs.prime_meridian().degrees() == 0.0)
}

fn warn_unless_wgs84(crs: Option<&Crs>, journal: &Journal<'_>) {
    if !crs.is_some_and(|crs| {
        crs.kind() == CrsKind::Geographic && crs.datum_epsg() == Some(WGS84_DATUM)
    }) {
        let consequence = match crs.and_then(geojson_code) {
            Some(_) => "only some programs honour the system that the file names",
            None => "the file cannot name their system",
        };
        journal.warn("geojson-not-wgs84", format!(
            "GeoJSON is meant for WGS 84 longitude and latitude, which these points are not, and {consequence}"
        ));
    }
}

/// Runs a batch call on a block, and marks the points that fail.
pub(crate) fn convert_block<E: Display>(
    block: &mut Block,
    convert: impl FnOnce(Batch<'_>) -> Result<(), BatchError<E>>,
) {
    let [first, second, third] = block.coordinates();
    let batch = Batch::columns(first, second, third).expect("a block's columns have one length");
    if let Err(error) = convert(batch) {
        for (index, cause) in error.failures() {
            block.fail(*index, cause);
        }
    }
}
