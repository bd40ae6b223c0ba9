//! Turns one chunk of input into its output.

use super::sink;
use super::template::{OutputRow, Template};
use crate::detect::Layout;
use crate::rows::{Rows, Texts};
use crate::stream::{BLOCK_POINTS, Block, NO_IMAGE};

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
    block: Block,
    texts: Texts,
    rows: Vec<RowFacts>,
}

#[derive(Clone, Copy)]
struct RowFacts {
    line: u32,
    /// The index of its first text cell.
    texts: u32,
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
        self.texts.clear();
        self.block.coordinates.iter_mut().for_each(Vec::clear);
        let [first, second, third] = &mut self.block.coordinates;
        let (side, texts_per_row) = (layout.sides[0], layout.texts_per_row() as u32);
        let mut texts = 0;
        for _ in 0..BLOCK_POINTS {
            let Some((line, mut read)) = rows.next(&mut self.texts) else {
                return false;
            };
            if read.is_ok() {
                texts += texts_per_row;
                let [a, b, height, ..] = rows.values;
                let has_height = !height.is_nan();
                if !(a.is_finite() && b.is_finite() && (has_height || !side.needs_third)) {
                    read = side.check_position([a, b, height]);
                } else {
                    first.push(a);
                    second.push(b);
                    third.push(if has_height { height } else { 0.0 });
                    self.rows.push(RowFacts {
                        line,
                        texts: texts - texts_per_row,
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
                texts: &self.texts,
                first_text: row.texts as usize,
                added: &self.block.added,
                index,
            };
            sink::push_row(template, &mut self.output, &row);
        }
    }
}
