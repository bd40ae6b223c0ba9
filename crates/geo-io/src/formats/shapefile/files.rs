//! Writes the .shp, its index, and the files that name its system.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use super::shapes::HEADER;
use crate::format::Outlet;
use crate::named::HeightLabel;
use crate::write::Companions;
use crate::write::extent::Extent;
use crate::write::form::Form;

/// A file of ours, which holds a word for heights that no system names.
pub(super) const HEIGHTS: &str = "heights";

pub(super) struct ShapeFiles<'a> {
    /// The shapes and their index.
    files: [BufWriter<File>; 2],
    pub(super) companions: &'a mut Companions,
    count: u32,
    /// In words of 16 bits, as the format counts.
    length: u64,
    extent: Extent,
}

impl<'a> ShapeFiles<'a> {
    pub(super) fn new(outlet: Outlet<'a>, form: &Form) -> io::Result<Self> {
        let (file, companions) = outlet.file.zip(outlet.companions).ok_or_else(|| {
            io::Error::other("a shapefile is several files, so it needs a name in a folder")
        })?;
        // Indices and copies of the old system would no longer hold.
        for ending in ["qix", "sbn", "sbx", "qpj", "cpg", "prj", HEIGHTS] {
            companions.remove(ending);
        }
        let label = form
            .height_kind
            .and_then(HeightLabel::of)
            .map(|label| label.to_string());
        for (ending, text) in [("prj", &form.wkt), (HEIGHTS, &label)] {
            if let Some(text) = text {
                companions.create(ending)?.write_all(text.as_bytes())?;
            }
        }
        let mut files = [file.try_clone()?, companions.create("shx")?].map(BufWriter::new);
        files
            .iter_mut()
            .try_for_each(|file| file.write_all(&[0; HEADER]))?;
        Ok(Self {
            files,
            companions,
            count: 0,
            length: HEADER as u64 / 2,
            extent: Extent::default(),
        })
    }

    pub(super) fn write(&mut self, shape: &[u8], extent: &Extent) -> io::Result<()> {
        let (start, words) = (self.length as u32, shape.len() as u32 / 2);
        (self.count, self.length) = (self.count + 1, self.length + 4 + u64::from(words));
        if self.length > i32::MAX as u64 {
            return Err(io::Error::other(
                "a shapefile holds at most 4 GiB; write GeoJSON",
            ));
        }
        self.extent.join(extent);
        self.files[0].write_all([self.count, words].map(u32::to_be_bytes).as_flattened())?;
        self.files[0].write_all(shape)?;
        self.files[1].write_all([start, words].map(u32::to_be_bytes).as_flattened())
    }

    /// The header's lengths and bounds are set here.
    pub(super) fn finish(self, mut header: [u8; HEADER]) -> io::Result<()> {
        let Extent { least, greatest } = self.extent;
        let bounds = [
            least[0],
            least[1],
            greatest[0],
            greatest[1],
            least[2],
            greatest[2],
        ];
        header[36..84].copy_from_slice(
            bounds
                .map(|bound| if bound.is_finite() { bound } else { 0.0 }.to_le_bytes())
                .as_flattened(),
        );
        for (mut file, words) in self
            .files
            .into_iter()
            .zip([self.length as u32, HEADER as u32 / 2 + 4 * self.count])
        {
            header[24..28].copy_from_slice(&words.to_be_bytes());
            file.rewind()?;
            file.write_all(&header)?;
            file.flush()?;
        }
        Ok(())
    }
}
