//! Delimited and aligned text. Its layout is worked out in `detect`, which serves every table.

mod first_line;
mod write;

use std::io::Read;

use geo_diagnostic::{Code, Diagnostic, Opt, message};

pub(super) use write::{COMMAS, EXCEL_RU, TABS};

use crate::error::ReadError;
use crate::format::Content;
use crate::options::ReadOptions;
use crate::source::decode::Decoder;
use crate::source::{Chunks, Origin};

/// A text that begins so.
pub(crate) fn content(start: &str) -> Content {
    Content::Table(open, first_line::system(start))
}

fn open(
    name: &str,
    bytes: Box<dyn Read + Send>,
    options: &ReadOptions,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Chunks, ReadError> {
    if options.sheet.is_some() {
        let text = message![
            "{name} is not a workbook, so ",
            Opt::Sheet,
            " does not apply to it"
        ];
        remarks.push(Diagnostic::note(Code::SheetIgnored, text));
    }
    Chunks::new(
        name.to_owned(),
        Decoder::new(bytes, options.encoding),
        Origin::Text,
    )
}
