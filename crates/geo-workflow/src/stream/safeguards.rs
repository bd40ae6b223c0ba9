//! Refusing to replace a workbook with less than it holds.

use std::path::Path;

use crate::error::Error;

/// A workbook is written with one sheet, so any others would be lost.
pub(super) fn keep_sheets(output: Option<&Path>) -> Result<(), Error> {
    let Some(path) = output else { return Ok(()) };
    match geo_io::sheet_names(path).len() {
        0 | 1 => Ok(()),
        count => Err(Error::data(
            "would-lose-data",
            format!(
                "{} is a workbook of {count} sheets, and writing the points there would delete them; give the output another name",
                path.display()
            ),
        )),
    }
}
