//! What can be done with a drawing.

use std::io;
use std::sync::Arc;

use geo_diagnostic::Diagnostic;

use super::reader::Reader;
use super::rewrite::rewrite;
use super::survey::{Findings, Survey};
use super::write::DXF;
use crate::detect::Request;
use crate::format::{Content, Document, PointListing, Probe, Rewriter, Writer, not_moved};
use crate::formats::gis::file::GisFile;
use crate::named::NamedSystem;
use crate::source::slice::Slice;
use crate::system::CoordinateKind;

struct Drawing {
    bytes: Slice,
    points: Arc<GisFile>,
    found: Findings,
}

pub(crate) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    let mut lines = probe.text.lines().map(str::trim);
    let mut groups = std::iter::from_fn(|| lines.next().zip(lines.next()));
    if groups.find(|(code, _)| *code != "999") != Some(("0", "SECTION")) {
        return Ok(None);
    }
    let bytes = (probe.whole)()?;
    let mut points = GisFile::new(bytes.clone(), None, |text| {
        Ok(Box::new(Survey::new(text.0)))
    });
    let mut survey = Survey::new(bytes.clone());
    points.survey(&mut survey)?;
    let mut found = survey.found;
    found.blocks.drawing = found.sample.extent;
    points.has_heights = found.sample.has_heights();
    Ok(Some(Content::Document(Arc::new(Drawing {
        bytes,
        points: Arc::new(points),
        found,
    }))))
}

impl Document for Drawing {
    fn system(&self) -> Option<NamedSystem> {
        self.found.system.clone()
    }

    fn claimed_unit(&self) -> Option<String> {
        self.found.unit.map(Into::into)
    }

    fn list(
        self: Arc<Self>,
        with_values: bool,
        request: Request<'_>,
        remarks: &mut Vec<Diagnostic>,
    ) -> io::Result<PointListing> {
        let kind = request.systems[0].kind.unwrap_or(CoordinateKind::Cartesian);
        self.points.listing(
            kind,
            with_values,
            self.points.takes_only_named(request, remarks),
        )
    }

    fn loss(&self) -> Option<Diagnostic> {
        self.points.loss("name an output that ends in .dxf")
    }

    fn obstacle(&self) -> Option<Diagnostic> {
        let kinds = self
            .found
            .immovable
            .iter()
            .map(|(kind, count)| format!("{count} {kind}"));
        not_moved(
            kinds,
            "explode or delete them in the program that made them",
        )
    }

    fn head_of_shapes(&self) -> &[[f64; 3]] {
        &self.found.sample.points
    }

    fn rewriter(self: Arc<Self>, writer: &'static Writer) -> Option<Rewriter> {
        let rewriter: Rewriter = Box::new(move |task, outlet, complain, remarks| {
            rewrite(
                (Reader::new(self.bytes.clone()), &self.found),
                task,
                outlet.bytes,
                complain,
                remarks,
            )
        });
        std::ptr::eq(&DXF, writer).then_some(rewriter)
    }
}
