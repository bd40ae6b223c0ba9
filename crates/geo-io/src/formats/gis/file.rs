//! A GIS file that has been read through once, so that its columns are known.

use std::collections::HashMap;
use std::io::{self, Read};
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic};

use super::place::{FEATURE_ID, NAME, Places};
use crate::detect::{Purpose, Request};
use crate::error::{counted, invalid};
use crate::format::{Document, PointListing};
use crate::heading::{Heading, Meaning};
use crate::named::NamedSystem;
use crate::source::decode::{Decoder, Encoding};
use crate::source::listing::{Listing, push_record};
use crate::source::slice::Slice;
use crate::system::CoordinateKind;
use crate::text::record::COLUMN_LIMIT;

pub(crate) type OpenPlaces = fn(Decoder) -> io::Result<Box<dyn Places>>;

pub(crate) struct GisFile {
    bytes: Slice,
    encoding: Option<Encoding>,
    open_places: OpenPlaces,
    /// The names of the points' values, in the order in which they first appear.
    columns: Vec<String>,
    pub(crate) has_heights: bool,
    pub(crate) points: u64,
    /// The points of places without a name.
    unnamed: u64,
    /// The places that have a line or an area.
    pub(crate) shapes: u64,
}

impl GisFile {
    /// A file that is yet to be [surveyed](Self::survey).
    pub(crate) fn new(bytes: Slice, encoding: Option<Encoding>, open_places: OpenPlaces) -> Self {
        Self {
            bytes,
            encoding,
            open_places,
            columns: Vec::new(),
            has_heights: false,
            points: 0,
            unnamed: 0,
            shapes: 0,
        }
    }

    pub(crate) fn text(&self) -> Decoder {
        Decoder::new(self.bytes.clone(), self.encoding)
    }

    pub(crate) fn survey(&mut self, places: &mut dyn Places) -> io::Result<()> {
        let mut order = HashMap::new();
        while let Some(place) = places.next()? {
            let points = place.points.len() as u64;
            self.points += points;
            self.unnamed += if place.is_named() { 0 } else { points };
            self.shapes += u64::from(place.has_shape);
            self.has_heights |= place.points.iter().any(|point| !point[2].trim().is_empty());
            for (name, _) in place.values.into_iter().filter(|_| points > 0) {
                let next = order.len();
                if next <= COLUMN_LIMIT {
                    order.entry(name).or_insert(next);
                }
            }
        }
        let mut columns = Vec::from_iter(order);
        columns.sort_by_key(|&(_, place)| place);
        self.columns = columns.into_iter().map(|(name, _)| name).collect();
        Ok(())
    }

    /// What becomes of its lines and areas in a list. `remedy` says how to keep them.
    pub(crate) fn loss(&self, remedy: &str) -> Option<Diagnostic> {
        shapes_left_out([self.shapes, self.points], remedy)
    }

    /// Whether a fit takes only the points that have names, as it does if only some have.
    pub(crate) fn takes_only_named(
        &self,
        request: Request<'_>,
        remarks: &mut Vec<Diagnostic>,
    ) -> bool {
        let only_named =
            request.purpose == Purpose::Table && (1..self.points).contains(&self.unnamed);
        if only_named {
            let count = counted(self.unnamed as usize, "point");
            remarks.push(Diagnostic::note(
                Code::UnnamedLeftOut,
                format!("leaving out {count} without a name"),
            ));
        }
        only_named
    }

    pub(crate) fn listing(
        self: &Arc<Self>,
        kind: CoordinateKind,
        with_values: bool,
        only_named: bool,
    ) -> io::Result<PointListing> {
        Ok(PointListing {
            kind,
            has_heights: self.has_heights,
            values: if with_values {
                self.headings()
            } else {
                Vec::new()
            },
            rows: Box::new(self.rows(with_values, only_named)?),
        })
    }

    /// The headings of the values. A feature's own id names it, unless a property does.
    fn headings(&self) -> Vec<String> {
        let is_name =
            |column: &String| column != FEATURE_ID && Heading::parse(column).meaning == Meaning::Id;
        let has_names = self.columns.iter().any(is_name);
        let heading = |column: &String| match &**column {
            FEATURE_ID if !has_names => NAME.into(),
            _ => column.clone(),
        };
        self.columns.iter().map(heading).collect()
    }

    /// A record for each point: its two or three coordinates, and its values.
    fn rows(
        self: &Arc<Self>,
        with_values: bool,
        only_named: bool,
    ) -> io::Result<impl Read + Send + use<>> {
        if with_values && self.columns.len() > COLUMN_LIMIT {
            return Err(invalid(format!(
                "the points have more properties than the limit of {COLUMN_LIMIT}; export fewer"
            )));
        }
        let (file, mut places) = (Arc::clone(self), (self.open_places)(self.text())?);
        let (mut points, mut values) = (Vec::new().into_iter(), HashMap::new());
        Ok(Listing::new(move |out: &mut Vec<u8>| {
            loop {
                if let Some::<[String; 3]>(mut point) = points.next() {
                    // A first row of 1, 2, 3 would pass for the numbers of the columns.
                    if point[0].parse::<u64>().is_ok() {
                        point[0] += ".0";
                    }
                    let position = point[..2 + usize::from(file.has_heights)].iter();
                    let values = file
                        .columns
                        .iter()
                        .filter(|_| with_values)
                        .map(|name| values.get(name));
                    let cells = position.map(Some).chain(values);
                    push_record(out, cells.map(|cell| cell.map_or("", String::as_str)));
                    return Ok(true);
                }
                match (file.points > 0)
                    .then(|| places.next())
                    .transpose()?
                    .flatten()
                {
                    None => return Ok(false),
                    Some(place) if only_named && !place.is_named() => {}
                    Some(place) => {
                        (points, values) =
                            (place.points.into_iter(), HashMap::from_iter(place.values));
                    }
                }
            }
        }))
    }
}

/// What becomes of so many lines and areas in a list of so many points.
pub(crate) fn shapes_left_out([shapes, points]: [u64; 2], remedy: &str) -> Option<Diagnostic> {
    let count = counted(shapes as usize, "feature");
    match (shapes, points) {
        (0, _) => None,
        (_, 0) => Some(Diagnostic::error(
            Code::BadFile,
            format!("the file has lines or areas, and no points; to move them, {remedy}"),
        )),
        _ => Some(Diagnostic::objection(
            Code::ShapesLeftOut,
            format!(
                "a list holds only points, so the lines and areas of {count} are left out; to keep them, {remedy}"
            ),
        )),
    }
}

/// A file that is always in WGS 84, with heights above the sea, as GPX and KML are.
pub(crate) struct Waypoints(Arc<GisFile>);

impl Waypoints {
    pub(crate) fn open(
        bytes: Slice,
        encoding: Option<Encoding>,
        open_places: OpenPlaces,
    ) -> io::Result<Self> {
        let mut file = GisFile::new(bytes, encoding, open_places);
        file.survey(&mut *open_places(file.text())?)?;
        Ok(Self(Arc::new(file)))
    }
}

impl Document for Waypoints {
    fn system(&self) -> Option<NamedSystem> {
        Some(match self.0.has_heights {
            true => NamedSystem::implied().above_the_sea(),
            false => NamedSystem::implied(),
        })
    }

    fn list(
        self: Arc<Self>,
        with_values: bool,
        request: Request<'_>,
        remarks: &mut Vec<Diagnostic>,
    ) -> io::Result<PointListing> {
        if request.systems[0]
            .kind
            .is_some_and(|kind| kind != CoordinateKind::Geodetic)
        {
            return Err(invalid(
                "GPX and KML hold latitudes and longitudes, and the system or the fit takes other coordinates; check the system",
            ));
        }
        let only_named = self.0.takes_only_named(request, remarks);
        self.0
            .listing(CoordinateKind::Geodetic, with_values, only_named)
    }

    fn loss(&self) -> Option<Diagnostic> {
        self.0.loss("export the file as GeoJSON")
    }
}
