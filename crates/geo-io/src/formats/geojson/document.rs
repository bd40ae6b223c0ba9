//! A GeoJSON file that has been read through once.

use std::io;
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic};

use super::features::Features;
use super::json::RECORD_SEPARATOR;
use super::read::{GeoJson, Geometries};
use super::rewrite::{Framing, rewrite};
use super::write::{COLLECTION, LINES};
use crate::detect::Request;
use crate::error::ReadError;
use crate::format::{Content, Document, PointListing, Probe, Rewriter, Writer};
use crate::formats::gis::file::GisFile;
use crate::named::NamedSystem;
use crate::system::CoordinateKind;

pub(crate) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    let text = probe
        .text
        .trim_start_matches(|c: char| c.is_whitespace() || c == RECORD_SEPARATOR.into());
    if !text
        .strip_prefix('{')
        .is_some_and(|members| members.trim_start().starts_with('"'))
    {
        return Ok(None);
    }
    let mut file = GisFile::new((probe.whole)()?, probe.encoding, |text| {
        Ok(Box::new(GeoJson::new(Features::new(text)?)))
    });
    let mut places = GeoJson::new(Features::new(file.text())?);
    file.survey(&mut places)?;
    let geometries = places.finish()?;
    file.has_heights = geometries.has_heights;
    let file = Arc::new(file);
    Ok(Some(Content::Document(Arc::new(GeoJsonFile {
        file,
        geometries,
    }))))
}

struct GeoJsonFile {
    file: Arc<GisFile>,
    geometries: Geometries,
}

impl Document for GeoJsonFile {
    fn system(&self) -> Option<NamedSystem> {
        self.geometries.system()
    }

    fn list(
        self: Arc<Self>,
        with_values: bool,
        request: Request<'_>,
        remarks: &mut Vec<Diagnostic>,
    ) -> io::Result<PointListing> {
        let kind = request.systems[0].kind.unwrap_or(CoordinateKind::Cartesian);
        if kind != CoordinateKind::Geodetic
            && self.system().is_some_and(|named| named.is_implied)
            && self.file.points + self.file.shapes > 0
        {
            remarks.push(Diagnostic::objection(
                Code::GeojsonMayBeDegrees,
                "GeoJSON without a \"crs\" is meant to hold longitudes and latitudes, and these numbers could be such, but they are taken as lengths; check the system",
            ));
        }
        self.file.listing(kind, with_values, false)
    }

    fn loss(&self) -> Option<Diagnostic> {
        self.file.loss("name an output that ends in .geojson")
    }

    fn head_of_shapes(&self) -> &[[f64; 3]] {
        &self.geometries.head
    }

    fn rewriter(self: Arc<Self>, writer: &'static Writer) -> Option<Rewriter> {
        let [is_collection, is_lines] = [&COLLECTION, &LINES].map(|own| std::ptr::eq(own, writer));
        let rewriter: Rewriter = Box::new(move |task, outlet, complain, _| {
            let features =
                Features::new(self.file.text()).map_err(|error| ReadError::of(task.file, error))?;
            let framing = Framing {
                shell: self.geometries.shell.as_ref(),
                is_lines,
            };
            rewrite(features, framing, task, outlet.bytes, complain)
        });
        (is_collection || is_lines).then_some(rewriter)
    }
}
