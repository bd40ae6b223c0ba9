//! A GIS file that has been read through once, so that its system and its columns are known.

use std::collections::HashMap;
use std::io::{self, Read};
use std::sync::Arc;

use super::features::Features;
use super::geojson::{FEATURE_ID, GeoJson, Geometries};
use super::gpx::Gpx;
use super::json::RECORD_SEPARATOR;
use super::kml::Kml;
use super::place::{NAME, Places};
use super::xml::{self, Xml};
use crate::error::invalid;
use crate::options::Encoding;
use crate::source::decode::{Decoder, decode_text};
use crate::source::listing::{Listing, push_record};
use crate::source::named::NamedSystem;
use crate::source::slice::Slice;
use crate::text::record::COLUMN_LIMIT;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum GisFormat {
    GeoJson,
    Gpx,
    Kml,
}

impl GisFormat {
    /// The format that the start of a file shows, and the encoding that it declares.
    pub(crate) fn of(start: &[u8]) -> Option<(Self, Option<Encoding>)> {
        let is_blank = |byte: &&u8| {
            byte.is_ascii_whitespace() || matches!(**byte, 0 | 0x80.. | RECORD_SEPARATOR)
        };
        if !matches!(start.iter().find(|byte| !is_blank(byte)), Some(b'{' | b'<')) {
            return None;
        }
        let text = decode_text(start);
        let text =
            text.trim_start_matches(|c: char| c.is_whitespace() || c == RECORD_SEPARATOR.into());
        if let Some(members) = text.strip_prefix('{') {
            return members
                .trim_start()
                .starts_with('"')
                .then_some((Self::GeoJson, None));
        }
        let format = match &*xml::root(text)? {
            "gpx" => Self::Gpx,
            "kml" | "Document" | "Folder" | "Placemark" => Self::Kml,
            _ => return None,
        };
        Some((format, xml::declared_encoding(text)))
    }
}

pub(crate) struct GisFile {
    pub(crate) format: GisFormat,
    bytes: Slice,
    encoding: Option<Encoding>,
    /// The names of the points' values, in the order in which they first appear.
    columns: Vec<String>,
    pub(crate) has_heights: bool,
    pub(crate) points: u64,
    /// The points of places without a name.
    pub(crate) unnamed: u64,
    /// The places that have a line or an area.
    pub(crate) shapes: u64,
    /// Of GeoJSON.
    pub(crate) geometries: Option<Geometries>,
}

impl GisFile {
    pub(crate) fn open(
        bytes: Slice,
        format: GisFormat,
        encoding: Option<Encoding>,
    ) -> io::Result<Self> {
        let mut file = Self {
            format,
            bytes,
            encoding,
            columns: Vec::new(),
            has_heights: false,
            points: 0,
            unnamed: 0,
            shapes: 0,
            geometries: None,
        };
        if format == GisFormat::GeoJson {
            let mut places = GeoJson::new(file.features()?);
            file.survey(&mut places)?;
            let geometries = places.finish()?;
            file.has_heights = geometries.has_heights;
            file.geometries = Some(geometries);
        } else {
            file.survey(&mut *file.places()?)?;
        }
        Ok(file)
    }

    fn text(&self) -> Decoder {
        Decoder::new(Box::new(self.bytes.clone()), self.encoding)
    }

    pub(crate) fn features(&self) -> io::Result<Features> {
        Features::new(self.text())
    }

    fn places(&self) -> io::Result<Box<dyn Places>> {
        Ok(match self.format {
            GisFormat::GeoJson => Box::new(GeoJson::new(self.features()?)),
            GisFormat::Gpx => Box::new(Gpx::new(Xml::new(self.text()))),
            GisFormat::Kml => Box::new(Kml(Xml::new(self.text()))),
        })
    }

    fn survey(&mut self, places: &mut dyn Places) -> io::Result<()> {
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

    pub(crate) fn system(&self) -> Option<NamedSystem> {
        match &self.geometries {
            Some(geometries) => geometries.system(),
            None => Some(NamedSystem::implied()),
        }
    }

    /// The headings of the values. A feature's own id names it, unless a property `names_points`.
    pub(crate) fn headings(&self, names_points: impl Fn(&str) -> bool) -> Vec<String> {
        let is_name = |column: &String| column != FEATURE_ID && names_points(column);
        let has_names = self.columns.iter().any(is_name);
        let heading = |column: &String| match &**column {
            FEATURE_ID if !has_names => NAME.into(),
            _ => column.clone(),
        };
        self.columns.iter().map(heading).collect()
    }

    /// A record for each point: its two or three coordinates, and its values.
    pub(crate) fn rows(
        self: &Arc<Self>,
        header: Vec<u8>,
        with_values: bool,
        only_named: bool,
    ) -> io::Result<impl Read + Send + use<>> {
        if with_values && self.columns.len() > COLUMN_LIMIT {
            return Err(invalid(format!(
                "the points have more properties than the limit of {COLUMN_LIMIT}; export fewer"
            )));
        }
        let (file, mut places) = (Arc::clone(self), self.places()?);
        let (mut points, mut values) = (Vec::new().into_iter(), HashMap::new());
        Ok(Listing::new(header, move |out: &mut Vec<u8>| {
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
                match places.next()? {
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
