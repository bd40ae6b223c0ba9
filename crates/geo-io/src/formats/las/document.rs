//! What can be done with a cloud.

use std::io::{self, Seek};
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic};

use super::file::Cloud;
use super::{rewrite, table};
use crate::detect::Request;
use crate::error::StreamError;
use crate::format::{Content, Document, FormatProperties, PointListing, Probe, Rewriter, Writer};
use crate::named::NamedSystem;
use crate::system::CoordinateKind;

pub(crate) static LAS: Writer = writer(FormatProperties::of_gis("LAS", &["las"]));
pub(crate) static LAZ: Writer = writer(FormatProperties::of_gis("LAZ", &["laz"]));

const fn writer(properties: FormatProperties) -> Writer {
    const REFUSAL: &str = "only a LAS or LAZ cloud can be written as one; name the output .csv, .xlsx, .geojson or .kml";
    Writer {
        properties: FormatProperties {
            names_height_unit: true,
            ..properties
        },
        decimal_mark: b'.',
        push_rows: |_, _, _, _| {},
        open: |_, _| Err(io::Error::other(REFUSAL)),
    }
}

pub(crate) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    if !probe.start.starts_with(&las::raw::LASF) {
        return Ok(None);
    }
    Ok(Some(Content::Document(Arc::new(Cloud::open((probe
        .whole)(
    )?)?))))
}

impl Document for Cloud {
    fn system(&self) -> Option<NamedSystem> {
        self.system.clone()
    }

    fn list(
        self: Arc<Self>,
        with_values: bool,
        request: Request<'_>,
        _: &mut Vec<Diagnostic>,
    ) -> io::Result<PointListing> {
        let listed = if with_values {
            self.attributes.listed.clone()
        } else {
            Vec::new()
        };
        Ok(PointListing {
            kind: request.systems[0].kind.unwrap_or(CoordinateKind::Cartesian),
            has_heights: true,
            values: listed
                .iter()
                .map(|attribute| attribute.name.clone())
                .collect(),
            rows: Box::new(table::rows(&self, listed)),
        })
    }

    fn loss(&self) -> Option<Diagnostic> {
        let what = match (self.has_waveforms, self.attributes.has_unknown_bytes) {
            (true, _) => "waveforms",
            (_, true) => "extra bytes, which no record describes",
            _ => return None,
        };
        let text = format!(
            "a list of points leaves out the cloud's {what}; an output that ends in .las or .laz keeps everything"
        );
        Some(Diagnostic::objection(Code::CloudListed, text))
    }

    fn rewriter(self: Arc<Self>, writer: &'static Writer) -> Option<Rewriter> {
        let [is_plain, compress] = [&LAS, &LAZ].map(|own| std::ptr::eq(own, writer));
        let rewriter: Rewriter = Box::new(move |task, outlet, complain, remarks| {
            let mut rewrite =
                |file| rewrite::rewrite(&self, task, (file, compress), &mut *complain, remarks);
            if let Some(file) = outlet.file {
                return rewrite(file);
            }
            // The header is known last, and only a file lets us go back to it.
            let spool = tempfile::tempfile().map_err(StreamError::Write)?;
            let written = rewrite(&spool)?;
            let copied = (&spool)
                .rewind()
                .and_then(|()| io::copy(&mut &spool, outlet.bytes));
            copied
                .and_then(|_| outlet.bytes.flush())
                .map_err(StreamError::Write)?;
            Ok(written)
        });
        (is_plain || compress).then_some(rewriter)
    }
}
