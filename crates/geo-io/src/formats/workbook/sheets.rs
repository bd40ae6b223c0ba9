//! The sheets of a workbook that is about to be replaced.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use quick_xml::events::Event;

use super::read::FILE_LIMIT;

/// The names of the sheets of the .xlsx workbook at `path`; none if it is not one.
///
/// Writing points over a workbook leaves only their sheet, so a program can ask this first.
pub fn sheet_names(path: impl AsRef<Path>) -> Vec<String> {
    let names = || {
        // A pipe or a device must not be opened.
        let file = File::open(Some(path.as_ref()).filter(|path| path.is_file())?).ok()?;
        let mut archive = zip::ZipArchive::new(io::BufReader::new(file)).ok()?;
        let index = archive.by_name("xl/workbook.xml").ok()?.take(FILE_LIMIT);
        let (mut reader, mut buffer, mut names) = (
            quick_xml::Reader::from_reader(io::BufReader::new(index)),
            Vec::new(),
            Vec::new(),
        );
        loop {
            match reader.read_event_into(&mut buffer).ok()? {
                Event::Eof => return Some(names),
                Event::Start(tag) | Event::Empty(tag) if tag.local_name().as_ref() == "sheet" => {
                    names.push(tag.try_get_attribute("name").ok()??.value.into_owned());
                }
                _ => {}
            }
            buffer.clear();
        }
    };
    names().unwrap_or_default()
}
