//! What can be done with a shapefile.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use geo_diagnostic::Diagnostic;

use super::input::Shapefile;
use super::rewrite::rewrite;
use super::shapes::{SIGNATURE, Shapes};
use super::write::SHAPEFILE;
use crate::detect::Request;
use crate::error::invalid;
use crate::format::{Content, Document, PointListing, Probe, Rewriter, Writer};
use crate::formats::gis::file::shapes_left_out;
use crate::named::NamedSystem;
use crate::source::listing::Listing;
use crate::system::CoordinateKind;
use crate::text::record::push_quoted;

pub(crate) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    if !probe.start.starts_with(&SIGNATURE) {
        return Ok(None);
    }
    let path = probe.path.map(PathBuf::from).ok_or_else(|| {
        invalid("a shapefile is several files, so name its .shp, and do not pipe it")
    })?;
    Ok(Some(Content::Document(Arc::new(Shapefile::open(
        (probe.whole)()?,
        path,
        probe.encoding,
    )?))))
}

impl Document for Shapefile {
    fn system(&self) -> Option<NamedSystem> {
        self.system.clone()
    }

    fn list(
        self: Arc<Self>,
        with_values: bool,
        request: Request<'_>,
        _: &mut Vec<Diagnostic>,
    ) -> io::Result<PointListing> {
        let (mut shapes, mut table) = (Shapes::new(&self.shapes)?, self.table()?);
        let (has_heights, has_points) = (self.sample.has_heights(), self.points > 0);
        let values = if with_values {
            table.names()
        } else {
            Vec::new()
        };
        let rows = Listing::new(move |out: &mut Vec<u8>| {
            let Some(shape) = shapes.next()?.filter(|_| has_points) else {
                return Ok(false);
            };
            for cells in table.next()?.iter().filter(|_| shape.are_points()) {
                for point in shape.points() {
                    let position = point[..2 + usize::from(has_heights)].iter().map(|value| {
                        if value.is_nan() {
                            String::new()
                        } else {
                            format!("{value:?}")
                        }
                    });
                    out.extend(Vec::from_iter(position).join("\t").bytes());
                    for cell in cells.iter().filter(|_| with_values) {
                        out.push(b'\t');
                        push_quoted(out, cell);
                    }
                    out.push(b'\n');
                }
            }
            Ok(true)
        });
        let kind = request.systems[0].kind.unwrap_or(CoordinateKind::Cartesian);
        Ok(PointListing {
            kind,
            has_heights,
            values,
            rows: Box::new(rows),
        })
    }

    fn loss(&self) -> Option<Diagnostic> {
        shapes_left_out(
            [self.others, self.points],
            "name an output that ends in .shp",
        )
    }

    fn head_of_shapes(&self) -> &[[f64; 3]] {
        &self.sample.points
    }

    fn rewriter(self: Arc<Self>, writer: &'static Writer) -> Option<Rewriter> {
        let rewriter: Rewriter =
            Box::new(move |task, outlet, complain, _| rewrite(&self, task, outlet, complain));
        std::ptr::eq(&SHAPEFILE, writer).then_some(rewriter)
    }
}
