//! The vertices, the faces and the other records, with the place of each property.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

use super::header::{Element, Form, Header, Number};
use crate::block::BLOCK_POINTS;
use crate::error::{invalid, quoted};
use crate::source::slice::Slice;
use crate::write::steps::Vector;

/// Of one record.
const LONGEST: u64 = 16 << 20;

/// Records of one element.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) bytes: Vec<u8>,
    /// Of each property of each record. That of a list leaves its count out.
    pub(super) spans: Vec<Range<usize>>,
    pub(super) element: usize,
    /// The count of that element's records before these.
    pub(super) first: u64,
}

/// NaN if it is no number.
pub(super) fn value(bytes: &[u8], number: Number, form: Form) -> f64 {
    let bits = match form {
        Form::Text => {
            return str::from_utf8(bytes)
                .ok()
                .and_then(|text| text.parse().ok())
                .unwrap_or(f64::NAN);
        }
        Form::BigEndian => bytes
            .iter()
            .fold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        Form::LittleEndian => bytes
            .iter()
            .rfold(0, |bits, &byte| bits << 8 | u64::from(byte)),
    };
    match number {
        Number::Float(4) => f32::from_bits(bits as u32).into(),
        Number::Float(_) => f64::from_bits(bits),
        Number::Unsigned(_) => bits as f64,
        Number::Signed(bytes) => {
            ((bits << (64 - 8 * bytes)).cast_signed() >> (64 - 8 * bytes)) as f64
        }
    }
}

impl Batch {
    pub(super) fn records(&self, header: &Header) -> impl Iterator<Item = &[Range<usize>]> {
        self.spans
            .chunks(header.elements[self.element].properties.len())
    }

    pub(super) fn vector(
        &self,
        header: &Header,
        record: &[Range<usize>],
        properties: [usize; 3],
    ) -> Vector {
        properties.map(|at| {
            value(
                &self.bytes[record[at].clone()],
                header.elements[self.element].properties[at].number,
                header.form,
            )
        })
    }
}

pub(super) struct Records {
    file: BufReader<Slice>,
    element: usize,
    read: u64,
}

impl Records {
    pub(super) fn new(header: &Header) -> Self {
        Self {
            file: BufReader::with_capacity(1 << 16, header.body.clone()),
            element: 0,
            read: 0,
        }
    }

    /// Tells whether there were any left.
    pub(super) fn fill(&mut self, header: &Header, batch: &mut Batch) -> io::Result<bool> {
        while header
            .elements
            .get(self.element)
            .is_some_and(|own| own.count == self.read)
        {
            (self.element, self.read) = (self.element + 1, 0);
        }
        let Some(element) = header.elements.get(self.element) else {
            let mut rest = Vec::new();
            (&mut self.file).take(1024).read_to_end(&mut rest)?;
            return match rest.trim_ascii().is_empty() {
                true => Ok(false),
                false => Err(invalid(
                    "the file holds more than its header counts; export it again",
                )),
            };
        };
        batch.bytes.clear();
        batch.spans.clear();
        (batch.element, batch.first) = (self.element, self.read);
        while self.read < element.count
            && self.read - batch.first < BLOCK_POINTS as u64
            && (batch.bytes.len() as u64) < LONGEST
        {
            self.read += 1;
            let is_whole = match header.form {
                Form::Text => self.line(element, batch)?,
                form => self.bytes(element, form, batch)?,
            };
            if !is_whole {
                let (name, number, count) = (quoted(&element.name), self.read, element.count);
                return Err(invalid(format!(
                    "{name} {number} of {count} is not as the header says, so the file is truncated or damaged; copy or export it again"
                )));
            }
        }
        Ok(true)
    }

    fn bytes(&mut self, element: &Element, form: Form, batch: &mut Batch) -> io::Result<bool> {
        let mut end = batch.bytes.len();
        // What comes before a list's count is read at once.
        let mut read_to = |bytes: &mut Vec<u8>, end: usize| {
            let start = bytes.len();
            bytes.resize(end, 0);
            match self.file.read_exact(&mut bytes[start..]) {
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
                outcome => outcome.map(|()| true),
            }
        };
        for property in &element.properties {
            let mut length = property.number.bytes();
            if let Some(number) = property.count {
                end += number.bytes();
                let count = if read_to(&mut batch.bytes, end)? {
                    value(&batch.bytes[end - number.bytes()..], number, form)
                } else {
                    -1.0
                };
                if !(0.0..=(LONGEST / 8) as f64).contains(&count) {
                    return Ok(false);
                }
                length *= count as usize;
            }
            batch.spans.push(end..end + length);
            end += length;
        }
        read_to(&mut batch.bytes, end)
    }

    fn line(&mut self, element: &Element, batch: &mut Batch) -> io::Result<bool> {
        let mut at = batch.bytes.len();
        while batch.bytes[at..].trim_ascii().is_empty()
            && batch.bytes.len() - at < 1024
            && (&mut self.file)
                .take(LONGEST)
                .read_until(b'\n', &mut batch.bytes)?
                > 0
        {}
        let text = &batch.bytes;
        let mut word = || {
            let start = text.len() - text[at..].trim_ascii_start().len();
            at = start
                + text[start..]
                    .iter()
                    .take_while(|byte| !byte.is_ascii_whitespace())
                    .count();
            (start < at).then_some(start..at)
        };
        for property in &element.properties {
            let span = word().and_then(|first| match property.count {
                None => Some(first),
                Some(_) => {
                    let count: usize = str::from_utf8(&text[first.clone()]).ok()?.parse().ok()?;
                    (0..count).try_fold(first.end..first.end, |list, _| {
                        Some(list.start..word()?.end)
                    })
                }
            });
            let Some(span) = span else { return Ok(false) };
            batch.spans.push(span);
        }
        Ok(word().is_none())
    }
}
