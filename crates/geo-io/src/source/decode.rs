//! Detects the encoding and turns the bytes into UTF-8.
//!
//! What cannot be decoded is passed on as invalid UTF-8, for the row reader to refuse by line.

use std::io::{self, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

/// The bytes read at a time: a block and its output fit the second-level cache.
const BLOCK: usize = 1 << 17;
/// The bytes after the first letter beyond ASCII that are enough to guess a code page from.
const GUESSING_BYTES: usize = 1024;
/// With fewer different letters than this, about half an alphabet, statistics are unreliable.
const FEW_LETTERS: usize = 20;

enum State {
    Start(Option<&'static Encoding>),
    /// Only ASCII so far, which leaves the question open.
    Ascii,
    Utf8,
    Other(encoding_rs::Decoder),
}

pub(crate) struct Decoder {
    bytes: Box<dyn Read + Send>,
    state: State,
    /// The code page that was guessed, until the user has been told.
    pub(super) guessed: Option<&'static str>,
}

impl Decoder {
    pub(super) fn new(
        bytes: Box<dyn Read + Send>,
        encoding: Option<crate::options::Encoding>,
    ) -> Self {
        Self {
            bytes,
            state: State::Start(encoding.map(|encoding| encoding.0)),
            guessed: None,
        }
    }

    pub(super) fn utf8(bytes: Box<dyn Read + Send>) -> Self {
        Self {
            bytes,
            state: State::Utf8,
            guessed: None,
        }
    }

    /// Appends the next block, and tells whether it was the last. Blocks have one size however the
    /// bytes arrive, so that a pipe is read exactly as a file is.
    pub(super) fn fill(&mut self, out: &mut Vec<u8>) -> io::Result<bool> {
        let start = out.len();
        let mut last = self.read_block(out)?;
        if let State::Start(given) = self.state {
            let marked = Encoding::for_bom(&out[start..]);
            out.drain(start..start + marked.map_or(0, |(_, length)| length));
            let known = marked.map(|(encoding, _)| encoding).or(given);
            self.state = known
                .or_else(|| unmarked_utf16(&out[start..]))
                .map_or(State::Ascii, state_of);
        }
        if matches!(self.state, State::Ascii) && !out[start..].is_ascii() {
            // The first letter beyond ASCII may be the block's last byte, which is too little to go by.
            if !last && out[start..out.len() - GUESSING_BYTES].is_ascii() {
                last = self.read_block(out)?;
            }
            let encoding = guess(&out[start..], last);
            self.guessed = (encoding != UTF_8).then(|| encoding.name());
            self.state = state_of(encoding);
        }
        if let State::Other(decoder) = &mut self.state {
            let raw = out.split_off(start);
            decode(decoder, &raw, last, out);
        }
        Ok(last)
    }

    fn read_block(&mut self, out: &mut Vec<u8>) -> io::Result<bool> {
        // One call reads a file's block, where `read_to_end` would feel its way in five.
        let (mut filled, end) = (out.len(), out.len() + BLOCK);
        out.resize(end, 0);
        let outcome = loop {
            match self.bytes.read(&mut out[filled..]) {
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

fn state_of(encoding: &'static Encoding) -> State {
    if encoding == UTF_8 {
        State::Utf8
    } else {
        State::Other(encoding.new_decoder_without_bom_handling())
    }
}

fn decode(decoder: &mut encoding_rs::Decoder, mut raw: &[u8], last: bool, out: &mut Vec<u8>) {
    let mut buffer = [0; 8192];
    loop {
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(raw, &mut buffer, last);
        out.extend_from_slice(&buffer[..written]);
        raw = &raw[read..];
        match result {
            DecoderResult::InputEmpty => return,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => out.push(0xff),
        }
    }
}

/// Digits and separators in UTF-16 leave every second byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |offset| {
        sample
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    /// In a point file at least every third character is ASCII, so every sixth byte is zero.
    const BYTES_PER_ZERO: usize = 6;
    /// Binary numbers have zeros at both places; text has them almost only at one.
    const IMBALANCE: usize = 8;
    let clearly =
        |many: usize, few: usize| many > sample.len() / BYTES_PER_ZERO && many > IMBALANCE * few;
    if clearly(odd, even) {
        Some(UTF_16LE)
    } else {
        clearly(even, odd).then_some(UTF_16BE)
    }
}

fn guess(bytes: &[u8], last: bool) -> &'static Encoding {
    let (mut letters, mut faults) = (0, 0);
    for piece in bytes.utf8_chunks() {
        letters += piece.valid().chars().filter(|c| !c.is_ascii()).count();
        faults += usize::from(!piece.invalid().is_empty());
    }
    // A stray byte in UTF-8 must not turn all the other letters into nonsense.
    if letters > faults || (!last && letters == faults) {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, last);
    let detected = detector.guess(None, Utf8Detection::Deny);
    // Statistics need words, and a catalogue may have only a few letters, or only degree signs.
    let high = || bytes.iter().filter(|byte| !byte.is_ascii());
    if high().all(|byte| matches!(byte, 0xa0 | 0xb0 | 0xb4 | 0xba | 0x91..=0x94 | 0x96))
        && !high().all(|&byte| byte == 0xba)
    {
        return WINDOWS_1252;
    }
    let mut kinds = [false; 256];
    high().for_each(|&byte| kinds[usize::from(byte)] = true);
    let few_letters = kinds.iter().filter(|&&seen| seen).count() < FEW_LETTERS;
    if few_letters && reads_as_cyrillic(bytes) {
        WINDOWS_1251
    } else {
        detected
    }
}

/// Whether Windows-1251 gives words that keep to one alphabet and have no capital after a small letter.
fn reads_as_cyrillic(bytes: &[u8]) -> bool {
    let text = WINDOWS_1251.decode_without_bom_handling(bytes).0;
    let cyrillic = |c: char| matches!(c, 'А'..='я') || "ЁёІіЇїЄєҐґЎў".contains(c);
    let expected = |c: char| c.is_ascii() || cyrillic(c) || "№°«»–—’‘“”\u{a0}±".contains(c);
    let clash = |(a, b): (char, char)| {
        (cyrillic(a) && b.is_ascii_alphabetic())
            || (a.is_ascii_alphabetic() && cyrillic(b))
            || (cyrillic(a) && a.is_lowercase() && b.is_uppercase())
    };
    text.chars().all(expected) && !text.chars().zip(text.chars().skip(1)).any(clash)
}

/// Decodes a small text file, such as a `.prj`, by the rules for point files.
///
/// What cannot be decoded becomes U+FFFD.
pub fn decode_text(bytes: &[u8]) -> String {
    let mut decoder = Decoder::new(Box::new(io::Cursor::new(bytes.to_vec())), None);
    let mut text = Vec::new();
    while matches!(decoder.fill(&mut text), Ok(false)) {}
    String::from_utf8_lossy(&text).into_owned()
}
