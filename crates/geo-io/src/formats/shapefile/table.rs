//! The attributes, in a dBASE table.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::Path;

use crate::error::invalid;
use crate::source::decode::{Encoding, decoded};

const FIELD_BYTES: usize = 32;
const NAME_BYTES: usize = 10;
const LONGEST_TEXT: usize = 254;

pub(super) struct Table {
    file: BufReader<File>,
    /// Each one's name and width.
    fields: Vec<(Vec<u8>, usize)>,
    row: Vec<u8>,
    pub(super) count: u32,
    encoding: Option<Encoding>,
}

impl Table {
    pub(super) fn open(path: &Path, encoding: Option<Encoding>) -> io::Result<Self> {
        let damaged = || {
            invalid(format!(
                "{} is damaged or truncated; copy or export the shapefile again",
                path.display()
            ))
        };
        let (mut file, mut head) = (BufReader::new(File::open(path)?), [0; FIELD_BYTES]);
        file.read_exact(&mut head).map_err(|_| damaged())?;
        let count = u32::from_le_bytes([head[4], head[5], head[6], head[7]]);
        let [start, width] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([head[at], head[at + 1]])));
        let mut fields = vec![0; start.saturating_sub(FIELD_BYTES)];
        file.read_exact(&mut fields).map_err(|_| damaged())?;
        let fields = fields
            .as_chunks::<FIELD_BYTES>()
            .0
            .iter()
            .take_while(|field| field[0] != b'\r');
        let name = |field: &[u8]| {
            field[..=NAME_BYTES]
                .split(|&byte| byte == 0)
                .next()
                .unwrap_or_default()
                .to_vec()
        };
        let fields = Vec::from_iter(fields.map(|field| (name(field), usize::from(field[16]))));
        let needed = start as u64 + u64::from(count) * width as u64;
        if file.get_ref().metadata()?.len() < needed
            || fields.iter().map(|field| field.1).sum::<usize>() >= width
        {
            return Err(damaged());
        }
        Ok(Self {
            file,
            fields,
            row: vec![0; width],
            count,
            encoding,
        })
    }

    /// Bytes that are not UTF-8 pass, so that the reader of the list asks for their encoding.
    fn decoded(&self, bytes: &[u8]) -> Vec<u8> {
        let mut text = bytes.trim_ascii().to_vec();
        if !text.is_ascii() {
            text.clear();
            let _ = decoded(bytes.trim_ascii(), self.encoding).read_to_end(&mut text);
        }
        text
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.fields
            .iter()
            .map(|(name, _)| String::from_utf8_lossy(&self.decoded(name)).into())
            .collect()
    }

    /// `None` for a row that is marked as deleted.
    pub(super) fn next(&mut self) -> io::Result<Option<Vec<Vec<u8>>>> {
        self.file.read_exact(&mut self.row)?;
        let mut rest = &self.row[1..];
        let cells = self.fields.iter().map(|&(_, width)| {
            let cell = rest.split_off(..width).unwrap_or_default();
            // A number that is missing is all stars.
            self.decoded(if cell.iter().all(|&byte| byte == b'*' || byte == 0) {
                b""
            } else {
                cell
            })
        });
        Ok((self.row[0] != b'*').then(|| cells.collect()))
    }
}

/// A column of a new table.
#[derive(Clone)]
pub(super) struct Field {
    pub(super) name: String,
    width: usize,
    /// While all its cells are plain numbers: their most digits before the point, and after it.
    digits: Option<[usize; 2]>,
}

impl Field {
    /// Its name is cut to the format's ten bytes, and differs from those of the `others`.
    pub(super) fn new(heading: &str, is_text: bool, others: &[Self]) -> Self {
        let name = |suffix: String| {
            format!(
                "{}{suffix}",
                &heading[..heading.floor_char_boundary(NAME_BYTES - suffix.len())]
            )
        };
        let mut names = [String::new()]
            .into_iter()
            .chain((2..).map(|number| format!("_{number}")))
            .map(name);
        let name = names.find(|name| {
            !others
                .iter()
                .any(|other| other.name.eq_ignore_ascii_case(name))
        });
        Self {
            name: name.unwrap_or_default(),
            width: 1,
            digits: (!is_text).then_some([1, 0]),
        }
    }

    pub(super) fn see(&mut self, cell: &str) -> io::Result<()> {
        if cell.len() > LONGEST_TEXT {
            return Err(io::Error::other(format!(
                "a cell of {} is longer than a shapefile's {LONGEST_TEXT} bytes; write GeoJSON",
                self.name
            )));
        }
        self.width = self.width.max(cell.len());
        let (whole, decimals) = cell.split_once('.').unwrap_or((cell, ""));
        let digits = whole.strip_prefix('-').unwrap_or(whole);
        // A code such as 007 is no number.
        let is_number = digits
            .bytes()
            .chain(decimals.bytes())
            .all(|byte| byte.is_ascii_digit())
            && (digits == "0" || digits.starts_with(|c| c != '0'));
        let wider =
            |[before, after]: [usize; 2]| [before.max(whole.len()), after.max(decimals.len())];
        self.digits = self
            .digits
            .filter(|_| is_number || cell.is_empty())
            .map(wider)
            .filter(|[before, after]| before + after < 19);
        Ok(())
    }

    fn width(&self) -> usize {
        self.digits
            .map_or(self.width, |[before, after]| before + 1 + after)
    }
}

pub(super) fn write_head(out: &mut impl Write, fields: &[Field], count: u64) -> io::Result<()> {
    let too_large =
        |_| io::Error::other("the columns are too many or too wide for a shapefile; write GeoJSON");
    let start = u16::try_from(FIELD_BYTES * (fields.len() + 1) + 1).map_err(too_large)?;
    let width =
        u16::try_from(1 + fields.iter().map(Field::width).sum::<usize>()).map_err(too_large)?;
    // dBASE III, of 1 January 1970.
    let mut head = [
        &[3, 70, 1, 1][..],
        &(count as u32).to_le_bytes(),
        &start.to_le_bytes(),
        &width.to_le_bytes(),
        &[0; 20],
    ]
    .concat();
    for field in fields {
        let mut own = [0; FIELD_BYTES];
        own[..field.name.len()].copy_from_slice(field.name.as_bytes());
        (own[11], own[16], own[17]) = field
            .digits
            .map_or((b'C', field.width as u8, 0), |[_, after]| {
                (b'N', field.width() as u8, after as u8)
            });
        head.extend(own);
    }
    head.push(b'\r');
    out.write_all(&head)
}

pub(super) fn write_row(
    out: &mut impl Write,
    fields: &[Field],
    cells: &[String],
) -> io::Result<()> {
    let mut row = vec![b' '];
    for (field, cell) in fields.iter().zip(cells) {
        let room = vec![b' '; field.width() - cell.len()];
        row.extend(
            if field.digits.is_some() {
                [&room, cell.as_bytes()]
            } else {
                [cell.as_bytes(), &room]
            }
            .concat(),
        );
    }
    out.write_all(&row)
}
