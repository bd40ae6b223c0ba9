//! What can be done with a PLY file.

use std::io::{self, Write};
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic};

use super::header::{Form, Header, Number, comment};
use super::records::{Batch, Records, value};
use super::rewrite::rewrite;
use crate::detect::Request;
use crate::error::invalid;
use crate::format::{
    Content, Document, FormatProperties, PointListing, Probe, Rewriter, Writer, not_moved,
};
use crate::named::NamedSystem;
use crate::source::listing::Listing;
use crate::system::CoordinateKind;
use crate::write::sample::Sample;

pub(crate) static PLY: Writer = Writer {
    properties: FormatProperties::of_gis("PLY", &["ply"]),
    decimal_mark: b'.',
    push_rows: |_, _, _, _| {},
    open: |_, _, _| {
        Err(io::Error::other(
            "only PLY can be written as PLY; name the output .las or .csv",
        ))
    },
};

struct Mesh {
    header: Header,
    sample: Sample,
}

pub(crate) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    let mut words = probe.text.split_whitespace();
    if words.next() != Some("ply") || !matches!(words.next(), Some("format" | "comment")) {
        return Ok(None);
    }
    let header = Header::read(&(probe.whole)()?)?;
    let (mut records, mut batch, mut sample) =
        (Records::new(&header), Batch::default(), Sample::default());
    while records.fill(&header, &mut batch)? {
        let Some(position) = header.elements[batch.element].position() else {
            continue;
        };
        for (number, record) in (batch.first + 1..).zip(batch.records(&header)) {
            let is_nan = |at: usize| {
                header.form != Form::Text
                    || batch.bytes[record[at].clone()]
                        .to_ascii_lowercase()
                        .ends_with(b"nan")
            };
            match batch.vector(&header, record, position) {
                point if point.iter().all(|value| value.is_finite()) => sample.add(point),
                point
                    if point.iter().all(|value| value.is_nan())
                        && position.into_iter().all(is_nan) => {}
                _ => {
                    return Err(invalid(format!(
                        "a coordinate of vertex {number} is not a number; export the file again"
                    )));
                }
            }
        }
    }
    Ok(Some(Content::Document(Arc::new(Mesh { header, sample }))))
}

impl Document for Mesh {
    fn system(&self) -> Option<NamedSystem> {
        NamedSystem::of_labels(self.header.lines.iter().filter_map(|line| comment(line)))
    }

    fn list(
        self: Arc<Self>,
        with_values: bool,
        request: Request<'_>,
        _: &mut Vec<Diagnostic>,
    ) -> io::Result<PointListing> {
        let vertices = self
            .header
            .elements
            .iter()
            .enumerate()
            .find_map(|(index, own)| Some((index, own, own.position()?)));
        let (element, vertices, position) = vertices.ok_or(io::ErrorKind::InvalidData)?;
        // Normals that a list shows are turned as a table's are.
        let listed = (0..vertices.properties.len()).filter(|at| {
            with_values && !position.contains(at) && vertices.properties[*at].count.is_none()
        });
        let (listed, has_heights) = (Vec::from_iter(listed), self.sample.has_heights());
        let values = listed
            .iter()
            .map(|&at| vertices.properties[at].name.clone())
            .collect();
        let (mut records, mut batch) = (Records::new(&self.header), Batch::default());
        let rows = Listing::new(move |out: &mut Vec<u8>| {
            let header = &self.header;
            if !records.fill(header, &mut batch)? || batch.element > element {
                return Ok(false);
            }
            for record in batch.records(header).filter(|_| batch.element == element) {
                let [x, y, z] = batch.vector(header, record, position);
                if x.is_nan() {
                    continue;
                }
                write!(out, "{x:?}\t{y:?}")?;
                has_heights.then(|| write!(out, "\t{z:?}")).transpose()?;
                for &at in &listed {
                    let number = header.elements[element].properties[at].number;
                    match value(&batch.bytes[record[at].clone()], number, header.form) {
                        value if number == Number::Float(4) => write!(out, "\t{}", value as f32)?,
                        value => write!(out, "\t{value}")?,
                    }
                }
                out.push(b'\n');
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
        let text = "a list holds only the vertices, so the faces are left out; to keep them, name an output that ends in .ply";
        let has_others = self
            .header
            .elements
            .iter()
            .any(|own| own.count > 0 && own.position().is_none());
        has_others.then(|| Diagnostic::objection(Code::ShapesLeftOut, text))
    }

    fn obstacle(&self) -> Option<Diagnostic> {
        let left = Vec::from_iter(
            self.header
                .elements
                .iter()
                .filter_map(|own| own.immovable()),
        );
        not_moved(
            left.into_iter(),
            "export the file without cameras and splats",
        )
    }

    fn turns_normals(&self) -> bool {
        true
    }

    fn rewriter(self: Arc<Self>, writer: &'static Writer) -> Option<Rewriter> {
        let rewriter: Rewriter = Box::new(move |task, outlet, _, _| {
            rewrite((&self.header, &self.sample), task, outlet.bytes)
        });
        std::ptr::eq(&PLY, writer).then_some(rewriter)
    }
}
