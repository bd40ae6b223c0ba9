//! What can be done with a LandXML file.

use std::io;
use std::sync::Arc;

use geo_diagnostic::Diagnostic;

use super::rewrite::rewrite;
use super::survey::{Findings, Survey};
use super::write::{LANDXML, ONLY_GRIDS};
use crate::detect::Request;
use crate::error::invalid;
use crate::format::{Content, Document, PointListing, Probe, Rewriter, Writer, not_moved};
use crate::formats::gis::file::GisFile;
use crate::formats::gis::xml;
use crate::named::NamedSystem;
use crate::system::CoordinateKind;

struct LandXml {
    file: Arc<GisFile>,
    found: Findings,
}

pub(crate) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    if xml::root(probe.text).as_deref() != Some("LandXML") {
        return Ok(None);
    }
    let encoding = probe.encoding.or(xml::declared_encoding(probe.text));
    let mut file = GisFile::new((probe.whole)()?, encoding, |text| {
        Ok(Box::new(Survey::new(text)))
    });
    let mut survey = Survey::new(file.text());
    file.survey(&mut survey)?;
    file.has_heights = survey.found.sample.has_heights();
    Ok(Some(Content::Document(Arc::new(LandXml {
        file: Arc::new(file),
        found: survey.found,
    }))))
}

impl Document for LandXml {
    fn system(&self) -> Option<NamedSystem> {
        self.found.system.clone()
    }

    fn claimed_unit(&self) -> Option<String> {
        self.found.units.claimed()
    }

    fn list(
        self: Arc<Self>,
        with_values: bool,
        request: Request<'_>,
        _: &mut Vec<Diagnostic>,
    ) -> io::Result<PointListing> {
        let system = request.systems[0];
        if system.kind == Some(CoordinateKind::Geodetic) || system.is_north_first_in_gis {
            return Err(invalid(ONLY_GRIDS));
        }
        self.file.listing(
            system.kind.unwrap_or(CoordinateKind::Grid),
            with_values,
            false,
        )
    }

    fn loss(&self) -> Option<Diagnostic> {
        self.file.loss("name an output that ends in .xml")
    }

    fn obstacle(&self) -> Option<Diagnostic> {
        not_moved(
            self.found.immovable.iter().cloned(),
            "export the file without them",
        )
    }

    fn head_of_shapes(&self) -> &[[f64; 3]] {
        &self.found.sample.points
    }

    fn rewriter(self: Arc<Self>, writer: &'static Writer) -> Option<Rewriter> {
        let rewriter: Rewriter = Box::new(move |task, outlet, _, remarks| {
            rewrite((&self.file, &self.found), task, outlet.bytes, remarks)
        });
        std::ptr::eq(&LANDXML, writer).then_some(rewriter)
    }
}
