//! Refusing to replace a file with less than it holds.

use std::path::Path;

use crate::error::Error;
use geo_diagnostic::Code;

/// A workbook is written with one sheet, so any others would be lost.
pub(super) fn keep_sheets(output: Option<&Path>) -> Result<(), Error> {
    let Some(path) = output else { return Ok(()) };
    match geo_io::sheet_names(path).len() {
        0 | 1 => Ok(()),
        count => Err(Error::data(
            Code::WouldLoseData,
            format!(
                "{} is a workbook of {count} sheets, and writing the points there would delete them; give the output another name",
                path.display()
            ),
        )),
    }
}

/// A list of the points of a GIS file lacks its lines, folders and styles.
pub(super) fn keep_input(input: &str, output: Option<&Path>) -> Result<(), Error> {
    let place = |path: &Path| path.canonicalize().ok();
    match output.and_then(place) {
        Some(output) if Some(&output) == place(Path::new(input)).as_ref() => Err(Error::data(
            Code::WouldLoseData,
            format!(
                "only the points of {input} would be written, and all else in it would be lost; give the output another name"
            ),
        )),
        _ => Ok(()),
    }
}
