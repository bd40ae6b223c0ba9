//! Tells whether a file stays whole or becomes a table, and runs it if it stays whole.

use std::fs::File;
use std::io::{self, Seek, Write};

use super::task::{Complaint, Task, Written};
use crate::error::{ReadError, StreamError};
use crate::listed;
use crate::remark::Remarks;
use crate::source::Document;
use crate::stream::PointStream;
use crate::write::options::OutputFormat;

/// Where the output goes, and the same as an empty file of our own, if it is one.
pub(crate) struct Outlet<'a> {
    pub(crate) bytes: &'a mut (dyn Write + Send),
    pub(crate) file: Option<&'a File>,
}

impl PointStream {
    /// Whether this is a cloud or GeoJSON that keeps all but its coordinates in this format. Any
    /// other output is a list of points.
    pub fn stays_whole(&self, format: OutputFormat) -> bool {
        match (&self.reader.document, format) {
            #[cfg(feature = "las")]
            (Some(Document::Cloud(_)), OutputFormat::Las | OutputFormat::Laz) => true,
            #[cfg(feature = "gis")]
            (Some(Document::Gis(file)), OutputFormat::GeoJson) => file.geometries.is_some(),
            _ => false,
        }
    }

    /// Whether the format puts the east first whatever the system, as clouds and GIS files do.
    pub fn has_fixed_axes(&self) -> bool {
        self.reader.document.is_some()
    }

    /// Refuses what cannot be written as a list of points, and tells what such a list loses.
    pub(crate) fn check_listing(&mut self, remarks: &mut Remarks) -> Result<(), ReadError> {
        self.reader.unlistable.take().map_or(Ok(()), Err)?;
        let name = self.file();
        match &self.reader.document {
            #[cfg(feature = "las")]
            Some(Document::Cloud(_)) => remarks.note("cloud-listed", format!(
                "{name}: a list of points keeps only their intensity and class; an output that ends in .las or .laz keeps everything"
            )),
            #[cfg(feature = "gis")]
            Some(Document::Gis(file)) if file.shapes > 0 => {
                listed::check_points(file).map_err(|error| ReadError::of(name, error))?;
                let remedy = file.geometries.as_ref().map_or("", |_| "; an output that ends in .geojson keeps them");
                remarks.warn("shapes-left-out", format!("{name}: {}{remedy}", listed::shapes_left_out(file)));
            }
            _ => {}
        }
        Ok(())
    }

    pub(crate) fn run_whole(
        &self,
        task: &Task<'_>,
        outlet: Outlet<'_>,
        complain: Complaint<'_>,
        remarks: &mut Remarks,
    ) -> Result<Written, StreamError> {
        let layout = &self.reader.layout;
        let added = &layout.extras[layout.extras.len() - layout.added_extras..];
        if let Some(column) = task.options.added.iter().chain(added).next() {
            return Err(StreamError::Write(io::Error::other(format!(
                "only the coordinates of a cloud or of GeoJSON change, so there is no place for a column such as {column}; name the output .csv to get it"
            ))));
        }
        match &self.reader.document {
            #[cfg(feature = "las")]
            Some(Document::Cloud(cloud)) => {
                let mut rewrite = |file| {
                    super::cloud::rewrite(
                        cloud,
                        task,
                        file,
                        (self.skip_bad, &mut *complain),
                        remarks,
                    )
                };
                if let Some(file) = outlet.file {
                    return rewrite(file);
                }
                // The header is known last, and only a file lets us go back to it.
                let spool = tempfile::tempfile().map_err(StreamError::Write)?;
                let written = rewrite(&spool)?;
                ((&spool).rewind())
                    .and_then(|()| io::copy(&mut &spool, outlet.bytes))
                    .and_then(|_| outlet.bytes.flush())
                    .map_or_else(|error| Err(StreamError::Write(error)), |()| Ok(written))
            }
            #[cfg(feature = "gis")]
            Some(Document::Gis(file)) => {
                let features = file
                    .features()
                    .map_err(|error| ReadError::of(task.file, error))?;
                let shell = file
                    .geometries
                    .as_ref()
                    .and_then(|found| found.shell.as_ref());
                super::geojson::rewrite(
                    features,
                    shell,
                    (task, self.kind()),
                    outlet.bytes,
                    complain,
                )
            }
            _ => unreachable!("only a document stays whole"),
        }
    }
}
