//! A shapefile whose shapes and table agree with each other.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use super::files::HEIGHTS;
use super::shapes::Shapes;
use super::table::Table;
use crate::error::invalid;
use crate::named::{HeightLabel, NamedSystem};
use crate::source::decode::{Encoding, decode_text};
use crate::source::slice::Slice;
use crate::write::sample::Sample;

/// Far more than any system's definition has.
const LONGEST_TEXT: u64 = 1 << 20;

pub(super) struct Shapefile {
    pub(super) shapes: Slice,
    path: PathBuf,
    encoding: Option<Encoding>,
    pub(super) system: Option<NamedSystem>,
    pub(super) sample: Sample,
    /// The count of points, and that of lines and areas.
    pub(super) points: u64,
    pub(super) others: u64,
}

impl Shapefile {
    pub(super) fn open(
        shapes: Slice,
        path: PathBuf,
        encoding: Option<Encoding>,
    ) -> io::Result<Self> {
        let (mut reader, mut count) = (Shapes::new(&shapes)?, 0_u64);
        let mut file = Self {
            shapes,
            path,
            encoding,
            system: None,
            sample: Sample::default(),
            points: 0,
            others: 0,
        };
        while let Some(shape) = reader.next()? {
            count += 1;
            shape.points().for_each(|point| file.sample.add(point));
            match shape.are_points() {
                true => file.points += shape.count as u64,
                false => file.others += u64::from(shape.count > 0),
            }
        }
        let page = file.text("cpg")?.unwrap_or_default();
        file.encoding = encoding.or(page.trim_start_matches("ANSI ").parse().ok());
        let rows = file.table()?.count;
        if u64::from(rows) != count {
            return Err(invalid(format!(
                "there are {count} shapes, and the .dbf has {rows} rows; export the shapefile again"
            )));
        }
        let label = file
            .text(HEIGHTS)?
            .and_then(|word| word.parse::<HeightLabel>().ok());
        file.system = NamedSystem::labelled(file.text("prj")?.map(NamedSystem::new), label);
        Ok(file)
    }

    pub(super) fn companion(&self, ending: &str) -> Option<PathBuf> {
        [ending.to_owned(), ending.to_uppercase()]
            .map(|ending| self.path.with_extension(ending))
            .into_iter()
            .find(|path| path.is_file())
    }

    fn text(&self, ending: &str) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        if let Some(path) = self.companion(ending) {
            File::open(path)?
                .take(LONGEST_TEXT)
                .read_to_end(&mut bytes)?;
        }
        Ok(Some(decode_text(&bytes).trim().to_owned()).filter(|text| !text.is_empty()))
    }

    pub(super) fn table(&self) -> io::Result<Table> {
        let path = self
            .companion("dbf")
            .ok_or_else(|| invalid("its attributes are missing; put the .dbf beside it"))?;
        Table::open(&path, self.encoding)
    }
}
