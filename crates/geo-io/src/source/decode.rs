//! Turns bytes into UTF-8: by a byte-order mark, or else by the encoding that is named.
//!
//! Other bytes pass unchanged, and whoever reads them refuses what is not UTF-8, by its line.

use std::io::{self, Read};
use std::str::FromStr;

use encoding_rs_io::DecodeReaderBytesBuilder;
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use crate::error::OptionError;

/// The bytes read at a time: a block and its output fit the second-level cache.
const BLOCK: usize = 1 << 17;

/// A text encoding, parsed from a name such as `windows-1251`, `cp866` or `utf-16le`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        let lower = name.trim().to_ascii_lowercase().replace('_', "-");
        // Python's and Windows' names, where the web's standard has others.
        let label = match lower.as_str() {
            "utf16" | "utf16le" | "utf-16-le" => "utf-16le",
            "utf16be" | "utf-16-be" => "utf-16be",
            "utf-8-sig" => "utf-8",
            "latin-1" => "latin1",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            other => other,
        };
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let code_page = label.trim_start_matches("win").trim_start_matches('-');
        find(label)
            .or_else(|| find(&format!("cp{code_page}")))
            .map(Self)
            .ok_or_else(|| OptionError::Encoding(name.to_owned()))
    }
}

pub(crate) fn decoded(bytes: impl Read, encoding: Option<Encoding>) -> impl Read {
    let other = encoding
        .map(|given| given.0)
        .filter(|&given| given != encoding_rs::UTF_8);
    DecodeReaderBytesBuilder::new()
        .encoding(other)
        .bom_override(true)
        .utf8_passthru(other.is_none())
        .strip_bom(true)
        .build(bytes)
}

/// The question about a line that is not UTF-8.
pub(crate) fn encoding_needed() -> Diagnostic {
    Diagnostic::question(
        Code::EncodingNeeded,
        message![
            "the text is not UTF-8; save the file as UTF-8, or name its encoding, as in ",
            Opt::Encoding.set("windows-1252"),
            " for Western Europe, windows-1250 for Central Europe, windows-1251 for Cyrillic, windows-1254 for Turkish, shift_jis or gbk"
        ],
    )
}

/// Gives UTF-8 a block at a time.
pub(crate) struct Decoder(pub(crate) Box<dyn Read + Send>);

impl Decoder {
    pub(crate) fn new(bytes: impl Read + Send + 'static, encoding: Option<Encoding>) -> Self {
        Self(Box::new(decoded(bytes, encoding)))
    }

    /// Appends the next block, and tells whether it was the last. Blocks have one size however the
    /// bytes arrive, so that a pipe is read exactly as a file is.
    pub(crate) fn fill(&mut self, out: &mut Vec<u8>) -> io::Result<bool> {
        // One call reads a file's block, where `read_to_end` would feel its way in five.
        let (mut filled, end) = (out.len(), out.len() + BLOCK);
        out.resize(end, 0);
        let outcome = loop {
            match self.0.read(&mut out[filled..]) {
                Ok(0) => break Ok(true),
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => break Err(error),
            }
            if filled == end {
                break Ok(false);
            }
        };
        out.truncate(filled);
        outcome
    }
}

/// The text of a small file, such as a `.prj`: UTF-8, or whatever its byte-order mark says.
///
/// The mark is left out, and what cannot be decoded becomes U+FFFD.
pub fn decode_text(bytes: &[u8]) -> String {
    let mut text = Vec::new();
    // Reading from memory cannot fail.
    let _ = decoded(bytes, None).read_to_end(&mut text);
    String::from_utf8_lossy(&text).into_owned()
}
