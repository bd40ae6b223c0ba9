//! What can be done with a cloud.

use std::io;
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic};

use super::file::Cloud;
use super::output::through_a_file;
use super::{list, rewrite, table};
use crate::detect::Request;
use crate::error::StreamError;
use crate::format::{Content, Document, FormatProperties, PointListing, Probe, Rewriter, Writer};
use crate::named::NamedSystem;
use crate::system::CoordinateKind;
use crate::write::spool;

pub(crate) static LAS: Writer = writer::<false>(FormatProperties::of_gis("LAS", &["las"]));
pub(crate) static LAZ: Writer = writer::<true>(FormatProperties::of_gis("LAZ", &["laz"]));

const fn writer<const COMPRESS: bool>(properties: FormatProperties) -> Writer {
    Writer {
        properties: FormatProperties {
            names_height_unit: true,
            ..properties
        },
        decimal_mark: b'.',
        push_rows: spool::push_rows,
        open: |template, outlet, remarks| list::open(template, outlet, remarks, COMPRESS),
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

    fn turns_normals(&self) -> bool {
        self.attributes.normal.is_some()
    }

    fn rewriter(self: Arc<Self>, writer: &'static Writer) -> Option<Rewriter> {
        let [is_plain, compress] = [&LAS, &LAZ].map(|own| std::ptr::eq(own, writer));
        let rewriter: Rewriter = Box::new(move |task, outlet, complain, remarks| {
            let rewrite =
                |file: &_| rewrite::rewrite(&self, task, (file, compress), complain, remarks);
            through_a_file(outlet, rewrite).map_err(StreamError::Write)?
        });
        (is_plain || compress).then_some(rewriter)
    }
}
