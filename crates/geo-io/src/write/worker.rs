//! Turns one chunk of input into its output.

use super::options::OutputFormat;
use super::sink;
use super::template::{OutputRow, Template};
use crate::detect::Layout;
use crate::rows::Rows;
use crate::stream::{BLOCK_POINTS, Block, NO_IMAGE, StreamSummary};

/// A chunk, what became of it, and the buffers on the way.
#[derive(Default)]
pub(super) struct Worker {
    pub(super) chunk: Vec<u8>,
    pub(super) output: Vec<u8>,
    /// The bad rows by their line within the chunk, in order.
    pub(super) faults: Vec<(u32, String)>,
    pub(super) lines: u32,
    pub(super) points: u64,
    pub(super) without_height: u64,
    /// The first point of each topic, by its line within the chunk and its name.
    pub(super) first_points: Vec<(&'static str, u32, String)>,
    block: Block,

    rows: Vec<RowFacts>,
}

#[derive(Clone, Copy)]
struct RowFacts {
    line: u32,

    has_height: bool,
    failed: bool,
}

impl Worker {
    pub(super) fn process(
        &mut self,
        layout: &Layout,
        template: &Template,
        transform: &dyn Fn(&mut Block),
        skip_bad: bool,
    ) {
        self.output.clear();
        (self.block.texts_per_row, self.block.writes_commas) = (
            layout.texts_per_row(),
            template.options.format == OutputFormat::ExcelRu,
        );
        (self.points, self.without_height) = (0, 0);
        let chunk = std::mem::take(&mut self.chunk);
        let mut rows = Rows::new(layout, &chunk);
        loop {
            let more = self.read_block(&mut rows, layout, skip_bad);
            if !self.rows.is_empty() {
                self.block
                    .added
                    .resize(template.added_columns(), Vec::new());
                for column in &mut self.block.added {
                    column.clear();
                    column.resize(self.rows.len(), f64::NAN);
                }
                transform(&mut self.block);
                self.note_first_points();
                self.write_block(template);
            }
            if !more || (!skip_bad && !self.faults.is_empty()) {
                break;
            }
        }
        self.faults.sort_by_key(|&(line, _)| line);
        self.lines = rows.lines;
        self.chunk = chunk;
    }

    /// Fills the block, and tells whether the chunk may hold more.
    #[inline(never)]
    fn read_block(&mut self, rows: &mut Rows<'_>, layout: &Layout, skip_bad: bool) -> bool {
        self.rows.clear();
        self.block.texts.clear();
        self.block.without_height.clear();
        self.block.coordinates.iter_mut().for_each(Vec::clear);
        let [first, second, third] = &mut self.block.coordinates;
        let (side, texts_per_row) = (layout.sides[0], layout.texts_per_row());
        for _ in 0..BLOCK_POINTS {
            let Some((line, mut read)) = rows.next(&mut self.block.texts) else {
                return false;
            };
            if read.is_ok() {
                let [a, b, height, ..] = rows.values;
                let has_height = !height.is_nan();
                if !(a.is_finite() && b.is_finite() && (has_height || !side.needs_third)) {
                    read = side.check_position([a, b, height]);
                    self.block.texts.truncate(self.rows.len() * texts_per_row);
                } else {
                    if !has_height {
                        self.block.without_height.push(first.len());
                    }
                    first.push(a);
                    second.push(b);
                    third.push(if has_height { height } else { 0.0 });
                    self.rows.push(RowFacts {
                        line,

                        has_height,
                        failed: false,
                    });
                }
            }
            if let Err(reason) = read {
                self.faults.push((line, reason));
                if !skip_bad {
                    return false;
                }
            }
        }
        true
    }

    fn note_first_points(&mut self) {
        let block = &mut self.block;
        let without_height = self.rows.iter().position(|row| !row.has_height);
        block
            .pointed_out
            .extend(without_height.map(|index| (StreamSummary::WITHOUT_HEIGHT, index)));
        block.pointed_out.sort_unstable();
        for (topic, index) in block.pointed_out.drain(..) {
            if let Some(row) = self
                .rows
                .get(index)
                .filter(|_| self.first_points.iter().all(|first| first.0 != topic))
            {
                let name =
                    (block.texts_per_row > 0).then(|| block.texts.get(index * block.texts_per_row));
                self.first_points
                    .push((topic, row.line, name.unwrap_or_default().to_owned()));
            }
        }
    }

    #[inline(never)]
    fn write_block(&mut self, template: &Template) {
        for (index, reason) in self.block.failures.drain(..) {
            if let Some(row) = self.rows.get_mut(index).filter(|row| !row.failed) {
                row.failed = true;
                self.faults.push((row.line, reason));
            }
        }
        let [first, second, third] = &self.block.coordinates;
        let points = first.iter().zip(second).zip(third);
        for (index, (row, ((&a, &b), &c))) in self.rows.iter().zip(points).enumerate() {
            if row.failed {
                continue;
            }
            if !(a.is_finite() && b.is_finite() && c.is_finite()) {
                self.faults.push((row.line, NO_IMAGE.into()));
                continue;
            }
            self.points += 1;
            self.without_height += u64::from(!row.has_height);
            let row = OutputRow {
                point: [a, b, c],
                has_height: row.has_height,
                texts: &self.block.texts,
                first_text: index * self.block.texts_per_row,
                added: &self.block.added,
                index,
            };
            sink::push_row(template, &mut self.output, &row);
        }
    }
}
