//! Coordinate systems as the user names them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use geo_crs::fit::GridHeights;
use geo_crs::{AxisOrder, Crs, CrsKind, MAX_DEFINITION_BYTES};
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::{HeightKind, Metres};
use geo_io::{CoordinateKind, SystemHint};

use crate::error::Error;
use crate::journal::Journal;
use crate::observer::Observer;

/// A coordinate system as a job is given it: a [`Crs`], any text that [`Crs::parse`] reads, or the
/// path of a file that holds such text.
///
/// ```
/// use geo_workflow::System;
///
/// let (crs, notes) = System::from("sk42/gk7").read()?;
/// assert_eq!((crs.epsg(), notes.len()), (Some(28407), 0));
/// # Ok::<(), geo_workflow::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct System(Given);

#[derive(Debug, Clone)]
enum Given {
    Text(String),
    Whole(Crs),
    OfFile,
}

impl System {
    /// Whichever system the file of points names, as LAS, GeoJSON, GPX, KML and OpenDroneMap's
    /// lists do. It serves as the source of a conversion or of a calibration.
    pub fn of_file() -> Self {
        Self(Given::OfFile)
    }

    pub(crate) fn is_of_file(&self) -> bool {
        matches!(self.0, Given::OfFile)
    }

    /// The system, and what was assumed in reading it. A name wins over a file of that name, so
    /// that a job means the same in any directory.
    ///
    /// # Errors
    /// If it is no system that is known, or its file cannot be read.
    pub fn read(&self) -> Result<(Crs, Vec<Diagnostic>), Error> {
        Journal::keep(&Observer::new(), &Default::default(), |journal| {
            self.resolve(journal)
        })
    }

    /// Whether it is the path of a file, be that there or not.
    pub fn is_file(&self) -> bool {
        matches!(&self.0, Given::Text(text) if names_a_file(text) && Crs::parse(text).is_err())
    }

    /// The grid and its heights, if this is the path of a saved calibration.
    pub(crate) fn calibrated(
        &self,
        journal: &Journal<'_>,
    ) -> Result<Option<(Crs, Option<GridHeights>)>, Error> {
        match &self.0 {
            Given::Text(path) if self.is_file() => crate::saved::grid_of(Path::new(path), journal),
            _ => Ok(None),
        }
    }

    pub(crate) fn resolve(&self, journal: &Journal<'_>) -> Result<Crs, Error> {
        if let Some((crs, heights)) = self.calibrated(journal)? {
            journal.tell_all(heights.map(|_| {
                let text = format!("{crs} has heights of its own, which only apply and the conversion of a file follow; here it serves for positions alone");
                Diagnostic::objection(Code::HeightsUnchanged, text)
            }));
            return Ok(crs);
        }
        let crs = match &self.0 {
            Given::Whole(crs) => crs.clone(),
            Given::OfFile => {
                return Err(Error::usage(
                    "only the source system of a file can be taken from that file; name this system",
                ));
            }
            Given::Text(path) if self.is_file() => {
                journal.has_read(Path::new(path));
                Crs::parse(&read_definition(path)?)
                    .map_err(|error| Error::data(Code::BadSystem, format!("{path}: {error}")))?
            }
            Given::Text(text) => Crs::parse(text)?,
        };
        journal.tell_all(crs.note());
        Ok(crs)
    }
}

impl From<Crs> for System {
    fn from(crs: Crs) -> Self {
        Self(Given::Whole(crs))
    }
}

impl From<&Crs> for System {
    fn from(crs: &Crs) -> Self {
        crs.clone().into()
    }
}

impl From<String> for System {
    fn from(text: String) -> Self {
        Self(Given::Text(text))
    }
}

impl From<&str> for System {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

fn names_a_file(text: &str) -> bool {
    let path = Path::new(text);
    let is_definition = |extension: &std::ffi::OsStr| {
        ["prj", "wkt", "qpj", "projjson"]
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
    };
    path.extension().is_some_and(is_definition) || (path.exists() && !path.is_dir())
}

fn read_definition(path: &str) -> Result<String, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| {
            file.take(MAX_DEFINITION_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        })
        .map_err(|error| Error::reading(path, &error))?;
    if bytes.len() > MAX_DEFINITION_BYTES {
        return Err(Error::data(
            Code::BadSystem,
            format!(
                "{path} is longer than the limit of {MAX_DEFINITION_BYTES} bytes; give one system's definition"
            ),
        ));
    }
    Ok(geo_io::decode_text(&bytes))
}

pub(crate) fn counts_in_grads(crs: &Crs) -> bool {
    (crs.angle_unit().degrees() - 0.9).abs() < 1e-9
}

pub(crate) fn coordinate_kind(crs: &Crs) -> CoordinateKind {
    match crs.kind() {
        CrsKind::Geographic => CoordinateKind::Geodetic,
        CrsKind::Geocentric => CoordinateKind::Cartesian,
        CrsKind::Projected => CoordinateKind::Grid,
    }
}

/// What the reader needs to know of a file's system, if it has one.
pub(crate) fn hint(crs: Option<&Crs>) -> SystemHint {
    let Some(crs) = crs.cloned() else {
        return SystemHint::plain();
    };
    let order = match crs.axis_order() {
        AxisOrder::EastNorth => geo_io::AxisOrder::EastNorth,
        AxisOrder::NorthEast => geo_io::AxisOrder::NorthEast,
    };
    let mut hint = match crs.kind() {
        CrsKind::Geocentric => return SystemHint::geocentric().with_unit(crs.unit()),
        CrsKind::Geographic => SystemHint::geodetic(order),
        CrsKind::Projected => SystemHint::grid(order),
    };
    // Where the definition has no unit of heights, metres are only the default.
    let has_datum = crs
        .vertical()
        .is_some_and(|heights| heights.datum_name().is_some());
    if crs.height_unit() != Metres(1.0) || has_datum {
        hint = hint.with_height_unit(crs.height_unit());
    }
    if crs.vertical().is_some() {
        hint = hint.with_levelled_heights();
    } else if crs.height_kind() == HeightKind::Ellipsoidal {
        hint = hint.with_ellipsoidal_heights();
    }
    match crs.x_is_north() {
        Some(true) => hint = hint.with_xy_order(geo_io::AxisOrder::NorthEast),
        Some(false) => hint = hint.with_xy_order(geo_io::AxisOrder::EastNorth),
        None => {}
    }
    if crs.is_north_first_in_gis() {
        hint = hint.with_north_first_in_gis();
    }
    if counts_in_grads(&crs) {
        hint = hint.with_grads();
    }
    hint.with_unit(crs.unit())
        .with_area(move |[east, north]| crs.is_plausible([east, north, 0.0]))
}
