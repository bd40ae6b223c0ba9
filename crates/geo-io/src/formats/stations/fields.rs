//! What the two formats have in common.

use std::io::{self, BufRead, BufReader, Read};

use crate::error::invalid;

/// No line of either format is a tenth as long.
const LONGEST_LINE: u64 = 2_000;

/// One solution of a station.
#[derive(Default)]
pub(super) struct Station {
    pub(super) code: String,
    /// What tells the marks of one site apart.
    pub(super) mark: String,
    /// Its position and its velocity, each with its standard deviation.
    pub(super) values: [Option<[f64; 2]>; 6],
    pub(super) epoch: f64,
    /// From when and until when the solution holds.
    pub(super) span: [Option<f64>; 2],
}

pub(super) struct Lines {
    bytes: BufReader<Box<dyn Read>>,
    line: Vec<u8>,
    number: u64,
}

impl Lines {
    pub(super) fn new(text: impl Read + 'static) -> Self {
        Self {
            bytes: BufReader::new(Box::new(text)),
            line: Vec::new(),
            number: 0,
        }
    }

    /// The next line with its number. A byte that is no UTF-8 can stand only in a name or a comment.
    pub(super) fn next(&mut self) -> io::Result<Option<(u64, std::borrow::Cow<'_, str>)>> {
        self.line.clear();
        self.number += 1;
        match (&mut self.bytes)
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut self.line)? as u64
        {
            0 => Ok(None),
            _ if self.number == 1 && self.line.trim_ascii().contains(&b'\r') => Err(invalid(
                "its lines end in CR alone; save it with LF or CR LF",
            )),
            LONGEST_LINE => Err(malformed(self.number)),
            _ => Ok(Some((
                self.number,
                String::from_utf8_lossy(self.line.trim_ascii_end()),
            ))),
        }
    }
}

pub(super) fn malformed(line: u64) -> io::Error {
    invalid(format!(
        "line {line} is not as its format prescribes; get the file again from its source"
    ))
}

/// Fortran may write D for E.
pub(super) fn number(word: &str) -> Option<f64> {
    let value = word
        .parse()
        .or_else(|_| word.replace(['D', 'd'], "E").parse());
    value.ok().filter(|value: &f64| value.is_finite())
}

/// The decimal year of YY:DDD:SSSSS. The inner `None` is for zeros, which stand for no time.
pub(super) fn year(word: &str) -> Option<Option<f64>> {
    let mut parts = word.split(':').map(|part| part.parse::<u32>().ok());
    let (year, day, second) = (parts.next()??, parts.next()??, parts.next()??);
    let year = match year {
        0 if day == 0 => return Some(None),
        ..=50 => year + 2000,
        51..100 => year + 1900,
        _ => year,
    };
    let days = f64::from(day) - 1.0 + f64::from(second) / 86_400.0;
    (day <= 366).then(|| Some(f64::from(year) + days / f64::from(365 + u32::from(year % 4 == 0))))
}
