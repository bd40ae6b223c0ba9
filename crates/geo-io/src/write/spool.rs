//! Keeps a list's rows until the last has come, for a format that begins with their bounds.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};

use tempfile::SpooledTempFile;

use super::extent::Extent;
use super::template::{Content, OutputRow, Template};
use crate::block::Block;
use crate::format::Sink;
use crate::source::slice::scratch;
use crate::text::column_digits::ColumnDigits;

/// No UTF-8 has this byte.
const CELL_END: u8 = 0xff;

/// The columns besides the position, with their names.
pub(crate) fn values(template: &Template) -> impl Iterator<Item = (&String, Content)> {
    let columns = template.names.iter().zip(template.contents.iter().copied());
    columns.filter(|(_, content)| content.axis().is_none())
}

/// The text of one of those.
pub(crate) fn cell(template: &Template, content: Content, row: &OutputRow<'_>) -> String {
    if let Content::Text(place) = content {
        return row.text(place).into();
    }
    let mut text = Vec::new();
    template.push_number(&mut text, content, row, b'.');
    String::from_utf8_lossy(&text).into()
}

pub(crate) fn push_rows(
    template: &Template,
    out: &mut Vec<u8>,
    rows: (&Block, &[usize]),
    _: &mut Vec<ColumnDigits>,
) {
    for row in OutputRow::all(rows) {
        let [east, north, height] = row.point;
        let has_height = row.has_height || template.options.always_third;
        let position = [east, north, if has_height { height } else { f64::NAN }];
        out.extend(position.into_iter().flat_map(f64::to_le_bytes));
        for (_, content) in values(template) {
            out.extend(cell(template, content, &row).bytes().chain([CELL_END]));
        }
    }
}

pub(crate) struct Rows {
    file: SpooledTempFile,
    columns: usize,
}

impl Rows {
    /// Goes through the rows from the first. A height that is not there is NaN.
    pub(crate) fn each(
        &mut self,
        mut see: impl FnMut([f64; 3], &[String]) -> io::Result<()>,
    ) -> io::Result<(u64, Extent)> {
        self.file.rewind()?;
        let (mut file, mut cells) = (
            BufReader::new(&mut self.file),
            vec![String::new(); self.columns],
        );
        let (mut count, mut extent, mut words) = (0, Extent::default(), [[0; 8]; 3]);
        while !file.fill_buf()?.is_empty() {
            file.read_exact(words.as_flattened_mut())?;
            for cell in &mut cells {
                let mut bytes = std::mem::take(cell).into_bytes();
                bytes.clear();
                file.read_until(CELL_END, &mut bytes)?;
                bytes.pop();
                *cell = String::from_utf8(bytes).map_err(io::Error::other)?;
            }
            let position = words.map(f64::from_le_bytes);
            see(position, &cells)?;
            extent.add(position);
            count += 1;
        }
        Ok((count, extent))
    }
}

struct Spool<F>(Rows, F);

impl<F: FnOnce(Rows) -> io::Result<()> + Send> Sink for Spool<F> {
    fn write(&mut self, rows: &[u8]) -> io::Result<()> {
        self.0.file.write_all(rows)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        (self.1)(self.0)
    }
}

/// Takes what [`push_rows`] makes, and hands it all to `write`.
pub(crate) fn sink<'a>(
    template: &Template,
    write: impl FnOnce(Rows) -> io::Result<()> + Send + 'a,
) -> Box<dyn Sink + 'a> {
    Box::new(Spool(
        Rows {
            file: scratch(),
            columns: values(template).count(),
        },
        write,
    ))
}
