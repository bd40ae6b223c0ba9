//! Turns one chunk of input into its output.

use super::options::OutputFormat;
use super::sink;
use super::template::Template;
use crate::detect::Layout;
use crate::rows::Rows;
use crate::stream::{BLOCK_POINTS, Block, NO_IMAGE, StreamSummary};
use crate::text::column_digits::ColumnDigits;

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
    /// The line of each point of the block.
    point_lines: Vec<u32>,
    /// The points of the block that are written.
    kept: Vec<usize>,
    digits: Vec<ColumnDigits>,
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
            if !self.point_lines.is_empty() {
                self.block
                    .added
                    .resize(template.added_columns(), Vec::new());
                for column in &mut self.block.added {
                    column.clear();
                    column.resize(self.point_lines.len(), f64::NAN);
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
        let Block {
            coordinates,
            texts,
            without_height,
            ..
        } = &mut self.block;
        texts.clear();
        without_height.clear();
        self.point_lines.clear();
        // Filled by index, and cut to length afterwards.
        let [first, second, third] = coordinates.each_mut().map(|column| {
            column.resize(BLOCK_POINTS, 0.0);
            &mut column[..]
        });
        let (side, texts_per_row) = (layout.sides[0], layout.texts_per_row());
        let (mut left, mut more) = (BLOCK_POINTS, true);
        while left > 0 && more {
            let (start, line) = (self.point_lines.len(), rows.lines);
            let [a, b, c] = [&mut *first, second, third].map(|column| &mut column[start..][..left]);
            let count = rows.read_plain(texts, left, move |index, values| {
                (a[index], b[index], c[index]) = (values[0], values[1], values[2]);
            });
            self.point_lines.extend(line..line + count as u32);
            left -= count;
            if left == 0 {
                break;
            }
            let Some((line, read)) = rows.next(texts) else {
                more = false;
                break;
            };
            let (index, [a, b, height, ..]) = (start + count, rows.values);
            left -= 1;
            match read.and_then(|()| side.check_position([a, b, height])) {
                Ok(()) => {
                    (first[index], second[index], third[index]) = (a, b, height);
                    self.point_lines.push(line);
                }
                Err(reason) => {
                    texts.truncate(index * texts_per_row);
                    self.faults.push((line, reason));
                    more = skip_bad;
                }
            }
        }
        coordinates
            .iter_mut()
            .for_each(|column| column.truncate(self.point_lines.len()));
        if !are_finite(&coordinates[2]) {
            let heights = coordinates[2].iter_mut().enumerate();
            for (index, height) in heights.filter(|(_, height)| height.is_nan()) {
                *height = 0.0;
                without_height.push(index);
            }
        }
        more
    }

    fn note_first_points(&mut self) {
        let block = &mut self.block;
        let without_height = block.without_height.first().copied();
        block
            .pointed_out
            .extend(without_height.map(|index| (StreamSummary::WITHOUT_HEIGHT, index)));
        block.pointed_out.sort_unstable();
        for (topic, index) in block.pointed_out.drain(..) {
            if let Some(&line) = self
                .point_lines
                .get(index)
                .filter(|_| self.first_points.iter().all(|first| first.0 != topic))
            {
                let name =
                    (block.texts_per_row > 0).then(|| block.texts.get(index * block.texts_per_row));
                self.first_points
                    .push((topic, line, name.unwrap_or_default().to_owned()));
            }
        }
    }

    #[inline(never)]
    fn write_block(&mut self, template: &Template) {
        let (block, count) = (&mut self.block, self.point_lines.len());
        self.kept.clear();
        self.kept.extend(0..count);
        let mut failures = std::mem::take(&mut block.failures);
        if !block.coordinates.iter().all(|column| are_finite(column)) {
            let is_lost = |&index: &usize| {
                block
                    .coordinates
                    .iter()
                    .any(|column| !column[index].is_finite())
            };
            failures.extend(
                (0..count)
                    .filter(is_lost)
                    .map(|index| (index, NO_IMAGE.into())),
            );
        }
        // A point's first cause stands.
        failures.retain(|failure| failure.0 < count);
        failures.sort_by_key(|failure| failure.0);
        failures.dedup_by_key(|failure| failure.0);
        let is_kept = |index: &usize| {
            failures
                .binary_search_by_key(index, |failure| failure.0)
                .is_err()
        };
        if !failures.is_empty() {
            self.kept.retain(is_kept);
        }
        self.points += self.kept.len() as u64;
        self.without_height += block
            .without_height
            .iter()
            .filter(|index| is_kept(index))
            .count() as u64;
        let faults = failures
            .into_iter()
            .map(|(index, reason)| (self.point_lines[index], reason));
        self.faults.extend(faults);
        sink::push_rows(
            template,
            &mut self.output,
            (block, &self.kept),
            &mut self.digits,
        );
    }
}

fn are_finite(values: &[f64]) -> bool {
    values
        .iter()
        .fold(true, |all, value| all & (value.abs() <= f64::MAX))
}
