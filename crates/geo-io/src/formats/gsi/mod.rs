//! Leica GSI-8 and GSI-16, rewritten line for line as tab-separated records.
//!
//! A word is a two-digit index, four characters of which the last gives the unit, a sign, and 8 or
//! 16 characters of data with no decimal point (TPS1100 user manual, "Data format").

use std::io::{self, BufRead, BufReader, Cursor, Read};

use geo_diagnostic::Diagnostic;

use crate::error::{ReadError, invalid};
use crate::format::{Content, Probe};
use crate::options::ReadOptions;
use crate::source::decode::{Decoder, decoded};
use crate::source::{Chunks, Origin};
use crate::text::record::{LINE_LIMIT, push_quoted};

const NAME: u8 = 11;
const REMARK: u8 = 71;
/// The first of the words for east, north and height: of a target, and of a station.
const COORDINATES: [u8; 2] = [81, 84];

pub(super) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    let mut start = Vec::new();
    decoded(probe.start, None).read_to_end(&mut start)?;
    Ok(is_gsi(&start).then_some(Content::Table(open, None)))
}

fn open(
    name: &str,
    bytes: Box<dyn Read + Send>,
    options: &ReadOptions,
    _: &mut Vec<Diagnostic>,
) -> Result<Chunks, ReadError> {
    // A word's width is in bytes, so a code page is decoded only once the words are apart.
    let records = Records::new(decoded(bytes, None));
    Chunks::new(
        name.to_owned(),
        Decoder::new(records, options.encoding),
        Origin::Lines,
    )
}

fn is_gsi(start: &[u8]) -> bool {
    let text = start.trim_ascii_start();
    let line = &text[..crate::text::record::line_length(text)];
    let mut words = words(line);
    matches!(
        words.next(),
        Some(Some(Word {
            index: NAME | 41,
            ..
        }))
    ) && words.next().is_none_or(|word| word.is_some())
}

struct Word<'a> {
    index: u8,
    unit: u8,
    sign: u8,
    data: &'a [u8],
}

/// The words of a line; `None` for one that is malformed.
fn words(line: &[u8]) -> impl Iterator<Item = Option<Word<'_>>> {
    let (line, width) = line.strip_prefix(b"*").map_or((line, 8), |rest| (rest, 16));
    line.trim_ascii_end().chunks(8 + width).map(move |word| {
        let (&[tens, ones, a, b, c, unit, sign], rest) = word.split_first_chunk()?;
        let (data, gap) = rest.split_at_checked(width)?;
        let sound = [tens, ones].iter().all(u8::is_ascii_digit)
            && [a, b, c, unit]
                .iter()
                .all(|&byte| byte.is_ascii_digit() || byte == b'.')
            && matches!((sign, gap), (b'+' | b'-', [] | [b' ']));
        sound.then(|| Word {
            index: (tens - b'0') * 10 + (ones - b'0'),
            unit,
            sign,
            data,
        })
    })
}

impl Word<'_> {
    fn text(&self) -> &[u8] {
        let padding = self.data.iter().take_while(|&&byte| byte == b'0').count();
        &self.data[padding.min(self.data.len() - 1)..]
    }

    fn in_feet(&self) -> bool {
        matches!(self.unit, b'1' | b'7')
    }

    fn push_length(&self, out: &mut Vec<u8>) -> Option<()> {
        let decimals = match self.unit {
            b'0' | b'1' | b'.' => 3,
            b'6' | b'7' => 4,
            b'8' => 5,
            _ => return None,
        };
        // Instruments write dashes for a value that was not measured.
        if self.data.ends_with(b"--") {
            return Some(());
        }
        let (whole, fraction) = self.data.split_at(self.data.len() - decimals);
        out.extend((self.sign == b'-').then_some(b'-'));
        out.extend([whole, b".", fraction].concat());
        self.data.iter().all(u8::is_ascii_digit).then_some(())
    }
}

struct Records<R> {
    bytes: BufReader<R>,
    ready: Cursor<Vec<u8>>,
    line: u64,
    /// Whether the first point was in feet.
    feet: Option<bool>,
}

impl<R: Read> Records<R> {
    fn new(bytes: R) -> Self {
        Self {
            bytes: BufReader::new(bytes),
            ready: Cursor::default(),
            line: 0,
            feet: None,
        }
    }

    /// Reads a line with any line end; `false` at the end of the input.
    fn read_line(&mut self, line: &mut Vec<u8>) -> io::Result<bool> {
        let mut bytes = (&mut self.bytes).bytes();
        while let Some(byte) = bytes.next().transpose()? {
            if byte == b'\r' && self.bytes.fill_buf()?.starts_with(b"\n") {
                self.bytes.consume(1);
            }
            if matches!(byte, b'\r' | b'\n') || line.len() > LINE_LIMIT {
                return Ok(true);
            }
            line.push(byte);
            bytes = (&mut self.bytes).bytes();
        }
        Ok(!line.is_empty())
    }

    /// Rewrites one line. One without coordinates becomes an empty line.
    fn rewrite(&mut self, line: &[u8], out: &mut Vec<u8>) -> Result<(), &'static str> {
        const MALFORMED: &str = "has a malformed GSI word; export the file again";
        let line = line
            .strip_suffix(b"\x1a")
            .unwrap_or(line)
            .trim_ascii_start();
        let words: Vec<Word> = words(line).collect::<Option<_>>().ok_or(MALFORMED)?;
        let find = |index| words.iter().find(|word| word.index == index);
        let sets = COORDINATES.map(|first| [first, first + 1, first + 2].map(find));
        let Some(set) = sets.iter().find(|set| set.iter().any(Option::is_some)) else {
            return Ok(());
        };
        for word in set.iter().flatten() {
            if self.feet.is_none() {
                let unit = if word.in_feet() { "ft" } else { "m" };
                out.extend(format!("id\te ({unit})\tn ({unit})\tz ({unit})\tcode\n").bytes());
            }
            if *self.feet.get_or_insert(word.in_feet()) != word.in_feet() {
                return Err("changes between metres and feet; export the file in one unit");
            }
        }
        push_quoted(out, find(NAME).map_or(b"", Word::text));
        for word in set {
            out.push(b'\t');
            word.map_or(Some(()), |word| word.push_length(out))
                .ok_or(MALFORMED)?;
        }
        out.push(b'\t');
        push_quoted(
            out,
            find(REMARK)
                .map(Word::text)
                .filter(|text| text != b"0")
                .unwrap_or(b""),
        );
        Ok(())
    }
}

impl<R: Read> Read for Records<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.fill_buf()?.is_empty() {
            let (mut line, mut out) = (Vec::new(), Vec::new());
            if self.read_line(&mut line)? {
                self.line += 1;
                self.rewrite(&line, &mut out)
                    .map_err(|fault| invalid(format!("line {} {fault}", self.line)))?;
                out.push(b'\n');
            } else if self.feet.is_none() {
                let reason = "this GSI file has no coordinates (words 81 to 86); export points, not measurements";
                return Err(invalid(reason));
            }
            self.ready = Cursor::new(out);
        }
        self.ready.read(buffer)
    }
}
