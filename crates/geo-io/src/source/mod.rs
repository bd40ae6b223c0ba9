//! Turns any input into chunks of UTF-8 records.

mod chunks;
#[cfg(feature = "las")]
pub(crate) mod cloud;
mod decode;
mod document;
#[cfg(feature = "gis")]
pub(crate) mod gis;
mod gsi;
mod input;
pub(crate) mod listing;
mod named;
mod ods;
mod shown;
mod slice;
mod workbook;

use std::io::{Cursor, Read};

pub(crate) use chunks::{Chunks, Origin};
use decode::Decoder;
pub use decode::decode_text;
pub(crate) use document::Document;
pub use input::Input;
pub use named::NamedSystem;
pub use workbook::sheet_names;

use crate::error::ReadError;
use crate::options::ReadOptions;
use crate::remark::Remarks;

/// Opens an input and fills the head.
pub(crate) fn open(
    input: Input,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Chunks, ReadError> {
    let (name, start, rest) = input.into_parts()?;
    let (is_workbook, is_gsi) = (workbook::is_workbook(&start), gsi::is_gsi(&start));
    let bytes = Cursor::new(start).chain(rest);
    if is_workbook {
        let text = workbook::read(&name, bytes, options, remarks)?;
        return Chunks::new(
            name,
            Decoder::utf8(Box::new(Cursor::new(text))),
            Origin::Sheet,
        );
    }
    if options.sheet.is_some() {
        remarks.note(
            "sheet-ignored",
            format!("{name} is not a workbook, so option `sheet` does not apply to it"),
        );
    }
    let (bytes, origin): (Box<dyn Read + Send>, _) = match is_gsi {
        true => (Box::new(gsi::Records::new(bytes)), Origin::Gsi),
        false => (Box::new(bytes), Origin::Text),
    };
    Chunks::new(name, Decoder::new(bytes, options.encoding), origin)
}
