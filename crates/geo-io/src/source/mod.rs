//! Turns any input into chunks of UTF-8 records.

mod chunks;
mod decode;
mod gsi;
mod input;
mod ods;
mod workbook;

use std::io::{Cursor, Read};

pub(crate) use chunks::{Chunks, Origin};
use decode::Decoder;
pub use decode::decode_text;
pub use input::Input;

use crate::error::ReadError;
use crate::options::ReadOptions;
use crate::remark::Remarks;

/// The bytes by which the format is told.
const START: usize = 4096;

/// Opens an input and fills the head.
pub(crate) fn open(
    input: Input,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Chunks, ReadError> {
    let Input { name, mut bytes } = input;
    let mut start = Vec::new();
    (&mut bytes)
        .take(START as u64)
        .read_to_end(&mut start)
        .map_err(|cause| ReadError::io(&name, cause))?;
    let (is_workbook, is_gsi) = (workbook::is_workbook(&start), gsi::is_gsi(&start));
    // A terminal would wait for a second end of input if it were asked again.
    let rest = if start.len() < START { 0 } else { u64::MAX };
    let bytes = Cursor::new(start).chain(bytes.take(rest));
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
