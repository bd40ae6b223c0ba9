//! KMZ: a zip archive that holds KML files.

use std::io::{self, Read};

use crate::error::invalid;
use crate::format::Probe;
use crate::source::slice::Slice;

/// Of the unpacked text, which goes to a temporary file.
const LONGEST: u64 = 256 << 20;

/// All KML files of the archive, one after the other, since GDAL puts each layer in its own.
/// `None` if this is no archive with any.
pub(super) fn unpack(probe: &mut Probe<'_>) -> io::Result<Option<Slice>> {
    if !probe.start.starts_with(b"PK\x03\x04") {
        return Ok(None);
    }
    let damaged = |_| invalid("the archive is truncated or damaged; copy or export it again");
    let mut archive = zip::ZipArchive::new((probe.whole)()?).map_err(damaged)?;
    if !(0..archive.len()).any(|index| {
        archive
            .by_index_raw(index)
            .is_ok_and(|entry| is_kml(entry.name_raw()))
    }) {
        return Ok(None);
    }
    let (mut joined, mut length) = (crate::source::slice::scratch(), 0);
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
    Slice::new(Box::new(joined)).map(Some)
}

/// macOS adds a hidden twin of each file, which is no KML.
fn is_kml(name: &[u8]) -> bool {
    name.to_ascii_lowercase().ends_with(b".kml") && !name.starts_with(b"__MACOSX/")
}
