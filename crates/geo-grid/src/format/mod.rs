//! The formats of regular grids. Each module reads and writes one.

mod contents;
pub(crate) mod geotiff;
pub(crate) mod gtx;
pub(crate) mod ntv2;

use std::io::{BufRead, BufReader, Read};

pub use contents::HeightGridKind;
pub(crate) use contents::{Contents, Header};

use crate::error::Fault;
use crate::input::Input;

fn start(input: &Input) -> Vec<u8> {
    let mut start = Vec::new();
    // A file that cannot be read is of no format here, and its reader reports the cause.
    let _ = input.reader().take(64).read_to_end(&mut start);
    start
}

/// The file in UTF-8, whatever byte-order mark it has.
fn text(input: &Input) -> impl BufRead {
    BufReader::new(encoding_rs_io::DecodeReaderBytes::new(input.reader()))
}

pub(crate) fn is_json(input: &Input) -> bool {
    let mut first = text(input).take(64).bytes().map_while(Result::ok);
    first.find(|byte| !byte.is_ascii_whitespace()) == Some(b'{')
}

/// The `file_type` of a JSON file, and all its text.
pub(crate) fn json(input: &Input) -> Result<(String, String), Fault> {
    /// This is room for a triangulation of about a million vertices.
    const MAX_BYTES: u64 = 128 << 20;

    #[derive(serde::Deserialize)]
    struct Label {
        file_type: Option<String>,
    }

    if input.length > MAX_BYTES {
        return Err(Fault::Unsupported(format!(
            "a triangulation may have at most {} MiB; cut out the area that you need",
            MAX_BYTES >> 20
        )));
    }
    let mut bytes = Vec::new();
    text(input).read_to_end(&mut bytes)?;
    // Only descriptions can hold other than ASCII, so their encoding does not matter.
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
    let label: Label =
        serde_json::from_str(&text).map_err(|error| Fault::Damaged(error.to_string()))?;
    Ok((label.file_type.unwrap_or_default(), text))
}

pub(crate) fn read(input: &Input) -> Result<(Header, Contents), Fault> {
    match &start(input)[..] {
        [] => Err(Fault::damaged("it is empty")),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => geotiff::read(input),
        start if start.to_ascii_uppercase().starts_with(b"NUM_OREC") => ntv2::read(input),
        start if start.trim_ascii_start().starts_with(b"<") => Err(Fault::unsupported(
            "it is a web page or XML, not a grid; download the file itself",
        )),
        [b'P', b'K', 3, 4, ..] | [0x1f, 0x8b, ..] => {
            Err(Fault::unsupported("it is an archive; unpack it first"))
        }
        _ if gtx::is_gtx(input) => gtx::read(input),
        _ => Err(Fault::unsupported(
            "it is not NTv2, GTX, Geodetic TIFF or tinshift JSON; gdal_translate converts most other grids to these",
        )),
    }
}
