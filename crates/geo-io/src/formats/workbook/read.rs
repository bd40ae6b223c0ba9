//! One sheet of an .xlsx, .xls or .ods workbook, rewritten as tab-separated records.

use std::io::{self, Cursor, Read, Write};
use std::panic::{self, AssertUnwindSafe};

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};

use calamine::{Data, Ods, Range, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};

use super::shown;
use crate::error::{ReadError, about, quoted};
use crate::format::{Content, Probe};
use crate::options::ReadOptions;
use crate::source::Chunks;
use crate::text::angle::AngleFormat;
use crate::text::record::{COLUMN_LIMIT, push_quoted};
use crate::text::value::is_value;

// A workbook is read into memory, so these keep a run within about a gigabyte.
pub(super) const FILE_LIMIT: u64 = 128 << 20;
const UNPACKED_LIMIT: u64 = 512 << 20;
const TEXT_LIMIT: usize = 256 << 20;
const CELL_LIMIT: usize = 10_000_000;
/// The rows of a sheet in Excel.
const ROW_LIMIT: u32 = 1 << 20;

/// More names than this would bury the message.
const LISTED_SHEETS: usize = 20;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

type Bytes<'a> = Cursor<&'a [u8]>;

/// A sheet's records, and what is to be said of its choice.
type Chosen = (Vec<u8>, Option<Diagnostic>);

pub(crate) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    let is_workbook = probe.start.starts_with(ZIP) || probe.start.starts_with(COMPOUND_FILE);
    Ok(is_workbook.then_some(Content::Table(open, None)))
}

fn open(
    file: &str,
    input: Box<dyn Read + Send>,
    options: &ReadOptions,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Chunks, ReadError> {
    let mut bytes = Vec::new();
    input
        .take(FILE_LIMIT + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| ReadError::of(file, cause))?;
    if bytes.len() as u64 > FILE_LIMIT {
        return Err(ReadError::file(file, too_large("128 MiB")));
    }
    // The parsers index by numbers from the file, and a damaged one can make them panic.
    let (text, note) = panic::catch_unwind(AssertUnwindSafe(|| read_any(&bytes, options)))
        .unwrap_or_else(|_| Err(damaged("its records contradict each other")))
        .map_err(|reason| ReadError::file(file, reason))?;
    if let Some(note) = note {
        // Another sheet may be the one that is meant, so nothing is said of this one's columns.
        remarks.push(options.policy.judge(about(file, note))?);
    }
    Chunks::of_records(file.to_owned(), Box::new(Cursor::new(text)))
}

fn too_large(limit: &str) -> Message {
    message!["the workbook is beyond the limit of {limit}; save the sheet as CSV, which has none"]
}

fn damaged(cause: impl ToString) -> Message {
    let cause = quoted(&cause.to_string());
    message![
        "this is not a readable .xlsx, .xls or .ods workbook ({cause}); save it again without a password, or as CSV"
    ]
}

fn read_any(bytes: &[u8], options: &ReadOptions) -> Result<Chosen, Message> {
    if bytes.starts_with(COMPOUND_FILE) {
        let mut limits = XlsOptions::default();
        limits.max_cells = CELL_LIMIT;
        let book = Xls::new_with_options(Cursor::new(bytes), limits).map_err(damaged)?;
        read_sheet(book, options, |book, name, text| {
            text.push_range(&book.worksheet_range(name).map_err(damaged)?)
        })
    } else if check_archive(bytes)? {
        let book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
        read_sheet(book, options, |book, name, text| {
            text.push_range(&book.worksheet_range(name).map_err(damaged)?)
        })
    } else {
        read_sheet(
            Xlsx::new(Cursor::new(bytes)).map_err(damaged)?,
            options,
            |book, name, text| {
                // Cell by cell, since one stray cell far away would make the sheet's range huge.
                let forms = shown::forms(book, name).map_err(damaged)?;
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                    // Scripts write formulas without computing them, and those are no blanks.
                    let value = match cell.value.into() {
                        Data::Empty if cell.formula.is_some() => {
                            Data::String("#formula with no saved value".into())
                        }
                        Data::Float(number) => forms
                            .shown(cell.pos, number)
                            .map_or(Data::Float(number), Data::String),
                        value => value,
                    };
                    text.push(cell.pos, &value)?;
                }
                Ok(())
            },
        )
    }
}

/// Unpacks everything once, since the sizes that an archive declares may lie. Tells whether it is .ods.
fn check_archive(bytes: &[u8]) -> Result<bool, Message> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let beyond = || too_large("512 MiB unpacked");
    if archive
        .decompressed_size()
        .is_some_and(|size| size > UNPACKED_LIMIT.into())
    {
        return Err(beyond());
    }
    let mut left = UNPACKED_LIMIT;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut entry.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(beyond)?;
    }
    let Ok(content) = archive.by_name("content.xml") else {
        return Ok(false);
    };
    match super::ods::fits(io::BufReader::new(content), CELL_LIMIT, TEXT_LIMIT).map_err(damaged)? {
        true => Ok(true),
        false => Err(too_large("10 million cells and 256 MiB of text")),
    }
}

fn read_sheet<'a, Book: Reader<Bytes<'a>>>(
    mut book: Book,
    options: &ReadOptions,
    fill: impl Fn(&mut Book, &str, &mut SheetText) -> Result<(), Message>,
) -> Result<Chosen, Message> {
    let sheets = book.sheets_metadata().to_vec();
    let names: Vec<String> = sheets
        .iter()
        .take(LISTED_SHEETS)
        .map(|sheet| quoted(&sheet.name))
        .collect();
    let names = names.join(", ");
    let mut load = |name: &str| {
        let mut text = SheetText {
            packed: options.angles == Some(AngleFormat::Packed),
            ..SheetText::default()
        };
        fill(&mut book, name, &mut text).map(|()| text)
    };
    if let Some(wanted) = &options.sheet {
        let sheet = (sheets
            .iter()
            .find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase()))
        .or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?))
        .ok_or_else(|| {
            message![
                format!("there is no sheet {}; set ", quoted(wanted)),
                Opt::Sheet,
                " to one of {names}"
            ]
        })?;
        return Ok((load(&sheet.name)?.finish(), None));
    }
    let shown = sheets.iter().filter(|sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
    });
    let mut found: Option<(String, SheetText)> = None;
    for sheet in shown {
        let (name, text) = (quoted(&sheet.name), load(&sheet.name)?);
        match &found {
            _ if !text.has_points => {}
            None => found = Some((name, text)),
            Some((first, _)) => {
                let text = message![
                    "the sheets {first} and {name} both hold points, and only one is read; set ",
                    Opt::Sheet,
                    " to one of {names}"
                ];
                return Ok((
                    Vec::new(),
                    Some(Diagnostic::question(Code::SheetChosen, text)),
                ));
            }
        }
    }
    let (name, text) = found.ok_or_else(|| {
        message![
            "no visible sheet holds coordinates; set ",
            Opt::Sheet,
            " to one of {names}"
        ]
    })?;
    let note = message![
        "reading sheet {name} of {names}; ",
        Opt::Sheet,
        " chooses another"
    ];
    Ok((
        text.finish(),
        (sheets.len() > 1).then(|| Diagnostic::note(Code::SheetChosen, note)),
    ))
}

#[derive(Default)]
struct SheetText {
    text: Vec<u8>,
    packed: bool,
    position: (u32, u32),
    cells: usize,
    numbers_in_row: usize,
    has_points: bool,
}

impl SheetText {
    fn push_range(&mut self, range: &Range<Data>) -> Result<(), Message> {
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().try_for_each(|(row, column, value)| {
            self.push((top + row as u32, left + column as u32), value)
        })
    }

    fn push(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), Message> {
        if *value == Data::Empty {
            return Ok(());
        }
        if (row, column) <= self.position && self.cells > 0 {
            return Err(damaged("its cells are out of order"));
        }
        self.cells += 1;
        if row >= ROW_LIMIT || column as usize >= COLUMN_LIMIT {
            return Err(too_large("1,048,576 rows and 1,024 columns"));
        } else if self.cells > CELL_LIMIT || self.text.len() > TEXT_LIMIT {
            return Err(too_large("10 million cells and 256 MiB of text"));
        }
        if row > self.position.0 {
            self.text.extend((self.position.0..row).map(|_| b'\n'));
            (self.position.1, self.numbers_in_row) = (0, 0);
        }
        self.text.extend((self.position.1..column).map(|_| b'\t'));
        self.position = (row, column);

        let cell = match value {
            // A sheet shows 15 digits. Beyond them, 55.3 may be 55.2999…, which is 55°29′99″.
            Data::Float(number) if self.packed => format!("{number:.14e}")
                .parse()
                .unwrap_or(*number)
                .to_string(),
            Data::DateTime(moment) => date_or_time(moment),
            other => other.to_string(),
        };
        if !self.has_points {
            self.numbers_in_row += usize::from(is_value(cell.trim()));
            self.has_points = self.numbers_in_row >= 2;
        }
        if matches!(value, Data::Float(_) | Data::Int(_))
            || (column == 0 && cell.starts_with("# ") && !cell.contains(['\n', '\r']))
        {
            self.text.write_all(cell.as_bytes()).map_err(damaged)
        } else {
            push_quoted(&mut self.text, cell.as_bytes());
            Ok(())
        }
    }

    fn finish(mut self) -> Vec<u8> {
        self.text.push(b'\n');
        self.text
    }
}

/// A spreadsheet turns a typed 55:45:00 into a duration, which reads back as that angle.
fn date_or_time(moment: &calamine::ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || days < 1.0 {
        let microseconds = (days.abs() * 86_400e6).round() as u64;
        let (sign, seconds) = (if days < 0.0 { "-" } else { "" }, microseconds / 1_000_000);
        let fraction = format!(".{:06}", microseconds % 1_000_000);
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        return format!(
            "{sign}{:02}:{:02}:{:02}{fraction}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        );
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
