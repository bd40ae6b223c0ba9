//! Writes transformed points.

mod atomic;
mod csv;
mod geojson;
mod options;
mod xlsx;

use std::collections::HashSet;
use std::io::{self, Write};

pub use atomic::AtomicFile;
pub use options::{OutputFormat, WriteOptions};

use crate::error::quoted;
use crate::layout::Layout;
use crate::remark::Remarks;
use crate::rows::Texts;
use crate::system::CoordinateKind;
use crate::text::angle::{self, AngleFormat, Axis};
use crate::text::fixed::push_fixed;

/// Where an output column's content comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Content {
    Text(usize),
    Length(usize),
    Angle(Axis),
    /// A third coordinate that stays blank where it was blank.
    Height,
    Added(usize),
}

pub(crate) struct OutputRow<'a> {
    pub(crate) point: [f64; 3],
    pub(crate) has_height: bool,
    pub(crate) texts: &'a Texts,
    pub(crate) first_text: usize,
    pub(crate) added: &'a [Vec<f64>],
    pub(crate) index: usize,
}

impl OutputRow<'_> {
    fn text(&self, place: usize) -> &str {
        self.texts.get(self.first_text + place)
    }
}

/// The output's columns and their form.
pub(crate) struct Template {
    options: WriteOptions,
    names: Vec<String>,
    contents: Vec<Content>,
}

impl Template {
    pub(crate) fn new(options: &WriteOptions, layout: &Layout, remarks: &mut Remarks) -> Self {
        let [first, second, third] = options.kind.names();
        let mut columns = Vec::from_iter(layout.has_id.then_some(("id", Content::Text(0))));
        columns.extend(match options.kind {
            CoordinateKind::Geodetic => [
                (second, Content::Angle(Axis::Latitude)),
                (first, Content::Angle(Axis::Longitude)),
            ],
            _ => [(first, Content::Length(0)), (second, Content::Length(1))],
        });
        if options.always_third {
            columns.push((third, Content::Length(2)));
        } else if layout.sides[0].has_third {
            columns.push((third, Content::Height));
        }
        columns.extend(
            options
                .added
                .iter()
                .enumerate()
                .map(|(index, name)| (name.as_str(), Content::Added(index))),
        );
        let (mut names, mut contents): (Vec<String>, Vec<Content>) = columns
            .into_iter()
            .map(|(name, content)| (name.to_owned(), content))
            .unzip();

        // A carried "h" or "z" must not pass for the height of the new coordinates either.
        let mut taken: HashSet<String> = names
            .iter()
            .map(|name| name.to_lowercase())
            .chain([third.into()])
            .collect();
        for (index, own) in layout.extras.iter().enumerate() {
            let mut name = own.clone();
            for attempt in 1.. {
                if taken.insert(name.to_lowercase()) {
                    break;
                }
                name = if attempt == 1 {
                    format!("{own}_input")
                } else {
                    format!("{own}_input{attempt}")
                };
            }
            if name != *own {
                remarks.note(
                    "column-renamed",
                    format!(
                        "the input's column {} is written as {}, since its name is taken",
                        quoted(own),
                        quoted(&name)
                    ),
                );
            }
            names.push(name);
            contents.push(Content::Text(index + 1));
        }
        Self {
            options: options.clone(),
            names,
            contents,
        }
    }

    pub(crate) fn added_columns(&self) -> usize {
        self.options.added.len()
    }

    pub(crate) fn is_wide(&self) -> bool {
        self.contents.len() > 32 || self.options.format == OutputFormat::GeoJson
    }

    #[inline]
    pub(crate) fn push_row(&self, out: &mut Vec<u8>, row: &OutputRow<'_>) {
        match self.options.format {
            OutputFormat::Csv => csv::push_row(self, out, row, csv::PLAIN),
            OutputFormat::ExcelRu => csv::push_row(self, out, row, csv::EXCEL_RU),
            OutputFormat::GeoJson => geojson::push_row(self, out, row),
            OutputFormat::Xlsx => xlsx::push_row(self, out, row),
        }
    }

    /// The decimals of a column's last unit. 10⁻⁵ of a degree and 10⁻² of a second are within a metre.
    fn decimals(&self, content: Content) -> usize {
        self.options.decimals
            + match (content, self.options.angles) {
                (Content::Angle(_), AngleFormat::Decimal) => 5,
                (Content::Angle(_), _) => 2,
                _ => 0,
            }
    }

    /// Appends a column's number, or nothing for a blank.
    #[inline(always)]
    fn push_number(&self, out: &mut Vec<u8>, content: Content, row: &OutputRow<'_>, mark: u8) {
        let decimals = self.decimals(content);
        let value = match content {
            Content::Length(axis) => row.point[axis],
            Content::Height if row.has_height => row.point[2],
            Content::Added(column) if row.added[column][row.index].is_finite() => {
                row.added[column][row.index]
            }
            Content::Angle(axis) => {
                let degrees = row.point[usize::from(axis == Axis::Latitude)];
                if self.options.angles != AngleFormat::Decimal {
                    return angle::push_angle(
                        out,
                        degrees,
                        axis,
                        self.options.angles,
                        decimals,
                        mark,
                    );
                }
                degrees
            }
            _ => return,
        };
        push_fixed(out, value, decimals, mark);
    }
}

/// Puts the rows, in order, between the format's opening and its close.
pub(crate) struct Sink<W> {
    output: W,
    format: OutputFormat,
    /// Held back until there is a row, so that a run that fails at once writes nothing.
    opening: Option<Vec<u8>>,
    sheet: Option<xlsx::Sheet>,
}

impl<W: Write + Send> Sink<W> {
    pub(crate) fn new(template: &Template, output: W) -> io::Result<Self> {
        let format = template.options.format;
        let opening = match format {
            OutputFormat::Csv => csv::header(template, csv::PLAIN),
            OutputFormat::ExcelRu => csv::header(template, csv::EXCEL_RU),
            OutputFormat::GeoJson => geojson::opening(template),
            OutputFormat::Xlsx => Vec::new(),
        };
        let sheet = (format == OutputFormat::Xlsx)
            .then(|| xlsx::Sheet::new(template))
            .transpose()?;
        Ok(Self {
            output,
            format,
            opening: Some(opening),
            sheet,
        })
    }

    pub(crate) fn write(&mut self, mut rows: &[u8]) -> io::Result<()> {
        if let Some(sheet) = &mut self.sheet {
            return sheet.write(rows);
        }
        if !rows.is_empty()
            && let Some(opening) = self.opening.take()
        {
            self.output.write_all(&opening)?;
            // Each feature has a comma before it.
            rows = &rows[usize::from(self.format == OutputFormat::GeoJson)..];
        }
        self.output.write_all(rows)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.output.write_all(&self.opening.unwrap_or_default())?;
        if self.format == OutputFormat::GeoJson {
            self.output.write_all(geojson::CLOSE)?;
        }
        self.sheet
            .map_or(Ok(()), |sheet| sheet.save(&mut self.output))?;
        self.output.flush()
    }
}
