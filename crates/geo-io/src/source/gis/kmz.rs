//! KMZ: a zip archive that begins with a KML file.

use std::io::{self, Read};

use crate::error::invalid;
use crate::source::slice::Slice;

/// Of the unpacked text, which goes to a temporary file.
const LONGEST: u64 = 256 << 20;

pub(crate) fn is_kmz(start: &[u8]) -> bool {
    /// Where the first entry's heading has the length of its name, and the name.
    const NAME: [usize; 2] = [26, 30];
    let name = || {
        let length = u16::from_le_bytes(*start.get(NAME[0]..)?.first_chunk()?);
        start.get(NAME[1]..NAME[1] + usize::from(length))
    };
    start.starts_with(b"PK\x03\x04") && name().is_some_and(is_kml)
}

/// All KML files of the archive, one after the other, since GDAL puts each layer in its own.
pub(crate) fn unpack(file: Slice) -> io::Result<Slice> {
    let damaged = |_| invalid("the KMZ archive is truncated or damaged; copy or export it again");
    let mut archive = zip::ZipArchive::new(file).map_err(damaged)?;
    let (mut joined, mut length) = (tempfile::tempfile()?, 0);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        if is_kml(entry.name_raw()) {
            length += io::copy(&mut entry.take(LONGEST + 1 - length), &mut joined)?;
        }
        if length > LONGEST {
            return Err(invalid(
                "the KML in the archive is longer than the limit of 256 MiB; unpack it",
            ));
        }
    }
    Slice::new(Box::new(joined))
}

/// macOS adds a hidden twin of each file, which is no KML.
fn is_kml(name: &[u8]) -> bool {
    name.to_ascii_lowercase().ends_with(b".kml") && !name.starts_with(b"__MACOSX/")
}
