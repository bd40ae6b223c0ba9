//! Runs a file of points through a transformation.

use std::fmt::Display;
use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use geo_crs::{Batch, BatchError, Crs, CrsKind};
use geo_io::{
    Block, CoordinateKind, OutputFormat, PointStream, StreamError, StreamSummary, SystemHint,
};

use super::{ReadArguments, WriteArguments};
use crate::failure::Failure;
use crate::output::Output;
use crate::{console, systems};

const WGS84_DATUM: u32 = 6326;

/// The input, and the flags, of a command that transforms a file. Flatten it after the command's own.
#[derive(Debug, Args)]
pub(crate) struct StreamArguments {
    /// The points: text, .xlsx, .xls, .ods or Leica GSI [default: standard input]
    input: Option<PathBuf>,

    /// How many threads to use, at most 8; the output is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,

    #[command(flatten)]
    read: ReadArguments,

    #[command(flatten)]
    write: WriteArguments,
}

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
    output: Output,
    write: &'a WriteArguments,
}

impl StreamArguments {
    /// Opens both ends, and tells the user how the input is understood.
    pub(crate) fn open(&self, system: &SystemHint) -> Result<Run<'_>, Failure> {
        self.write.format()?;
        let output = self.write.open()?;
        let input = super::open(self.input.as_deref(), !output.is_terminal())?;
        let mut points = PointStream::new(input, system, &self.read.options(None))?;
        let from_environment = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok();
        if let Some(threads) = self.threads.or_else(from_environment) {
            points = points.with_threads(threads);
        }
        super::tell(points.notes(), points.warnings());
        Ok(Run {
            points,
            output,
            write: &self.write,
        })
    }
}

impl Run<'_> {
    /// Transforms and writes every point, and puts the output in its place.
    pub(crate) fn finish(
        self,
        written: &Written<'_>,
        transform: impl Fn(&mut Block) + Sync,
    ) -> Result<StreamSummary, Failure> {
        let Self {
            points,
            mut output,
            write,
        } = self;
        let geocentric = written
            .crs
            .is_some_and(|crs| crs.kind() == CrsKind::Geocentric);
        let mut options = (write.options(written.kind)?)
            .with_third_coordinate(geocentric)
            .with_added_columns(written.added_columns.iter().copied());
        if write.format()? == OutputFormat::GeoJson {
            warn_unless_wgs84(written.crs);
            if let Some(code) = written.crs.and_then(geojson_code) {
                options = options.with_epsg_code(code);
            }
        }
        let (file, has_heights) = (points.file().to_owned(), points.has_heights());
        let skipped = |row| console::warning(format!("skipped {row}"));
        let summary = points
            .run(&options, &mut output, transform, skipped)
            .map_err(|error| match error {
                StreamError::Write(error) => output.failure(&error),
                other => other.into(),
            })?;
        summary.notes.iter().for_each(console::note);

        let StreamSummary {
            points,
            skipped,
            without_height,
            ..
        } = summary;
        match (points, skipped) {
            (0, 0) => console::warning(format!("{file} has no points below its header")),
            (0, _) => {
                return Err(Failure::data(format!(
                    "{file}: every row is bad; check the system and the columns"
                )));
            }
            (_, 0) => {}
            _ => console::warning(format!("skipped {skipped} of {} rows", points + skipped)),
        }
        if without_height > 0 && geocentric {
            console::warning(format!(
                "no height for {without_height} of {points} points; geocentric coordinates need one, so 0 is taken"
            ));
        } else if without_height > 0 && has_heights {
            console::note(format!(
                "no height for {without_height} of {points} points; it is taken as 0 and left blank"
            ));
        }
        output.finish().map(|()| summary)
    }
}

/// EPSG's geographic systems on the Paris meridian count in grads, and we write degrees.
fn geojson_code(crs: &Crs) -> Option<u32> {
    crs.epsg()
        .filter(|_| crs.kind() != CrsKind::Geographic || crs.prime_meridian().degrees() == 0.0)
}

fn warn_unless_wgs84(crs: Option<&Crs>) {
    if !crs.is_some_and(|crs| {
        crs.kind() == CrsKind::Geographic && crs.datum_epsg() == Some(WGS84_DATUM)
    }) {
        let consequence = match crs.and_then(geojson_code) {
            Some(_) => "only some programs honour the system that the file names",
            None => "the file cannot name their system",
        };
        console::warning(format!(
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
