//! Turns one chunk of input into its output.

use super::template::Template;
use crate::block::{BLOCK_POINTS, Block, Shape, are_above};
use crate::detect::Layout;
use crate::error::RowFault;
use crate::format::Writer;
use crate::packed::PackedEvidence;
use crate::rows::{Batch, PassedOver, Rows};
use crate::stream::StreamSummary;
use crate::text::column_digits::ColumnDigits;
use crate::text::value::HIGHEST_NULL;

/// A chunk, what became of it, and the buffers on the way.
#[derive(Default)]
pub(super) struct Worker {
    pub(super) chunk: Batch,
    pub(super) output: Vec<u8>,
    /// The bad rows by their line within the chunk, in order.
    pub(super) faults: Vec<(u32, RowFault)>,
    pub(super) passed_over: PassedOver,
    pub(super) packed: PackedEvidence,
    pub(super) lines: u32,
    pub(super) points: u64,
    pub(super) without_height: u64,
    /// The first point of each topic, by its line within the chunk and its name.
    pub(super) first_points: Vec<(&'static str, u32, String)>,
    pub(super) block: Block,
    /// The line of each point of the block.
    point_lines: Vec<u32>,
    /// The points of the block that are written.
    kept: Vec<usize>,
    digits: Vec<ColumnDigits>,
}

impl Worker {
    pub(super) fn process(
        &mut self,
        (layout, shapes): (&Layout, Option<&[Shape]>),
        (template, writer): (&Template, &Writer),
        transform: &dyn Fn(&mut Block),
        skip_bad: bool,
    ) {
        self.output.clear();
        (self.block.texts_per_row, self.block.writes_commas) =
            (layout.texts_per_row(), writer.decimal_mark == b',');
        (self.points, self.without_height) = (0, 0);
        let chunk = std::mem::take(&mut self.chunk);
        let mut rows = chunk.rows(layout);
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
                if layout.sides[0].may_be_packed {
                    let [longitudes, latitudes, _] = &self.block.coordinates;
                    self.packed
                        .see(longitudes.iter().zip(latitudes).map(|(&a, &b)| [a, b]));
                }
                if let Some((shapes, start)) = shapes.zip(chunk.start()) {
                    self.find_shapes(shapes, start);
                }
                transform(&mut self.block);
                self.note_first_points();
                if shapes.is_some() || !writer.properties.is_table {
                    template.options.put_on_gis_axes(&mut self.block);
                }
                self.write_block(template, writer);
            }
            if !more || (!skip_bad && !self.faults.is_empty()) {
                break;
            }
        }
        self.faults.sort_by_key(|&(line, _)| line);
        (self.lines, self.passed_over) = (rows.lines, rows.passed_over);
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
            match read.and_then(|()| Ok(side.check_position([a, b, height])?)) {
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
        if !side.has_third {
            coordinates[2].fill(0.0);
            without_height.extend((0..self.point_lines.len()).map(|index| (index, f64::NAN)));
        } else if !are_above(&coordinates[2], (HIGHEST_NULL + 1.0) * side.height_scale) {
            for (index, height) in coordinates[2].iter_mut().enumerate() {
                if let Some(null) = side.null_height(*height) {
                    *height = 0.0;
                    without_height.push((index, null));
                }
            }
        }
        more
    }

    /// Gives the block its parts of the shapes, whose points are rows. The chunk begins at row `start`.
    fn find_shapes(&mut self, shapes: &[Shape], start: usize) {
        let (lines, row) = (&self.point_lines, |line: u32| start + line as usize);
        let index = |first: usize| lines.partition_point(|&line| row(line) < first);
        let later = &shapes[shapes.partition_point(|shape| shape.points.end <= row(lines[0]))..];
        let parts = later.iter().map(|shape| Shape {
            points: index(shape.points.start)..index(shape.points.end),
            middle: shape.middle,
        });
        self.block.shapes = parts
            .take_while(|part| part.points.start < lines.len())
            .collect();
    }

    fn note_first_points(&mut self) {
        let block = &mut self.block;
        let without_height = block.without_height.first().map(|blank| blank.0);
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
    fn write_block(&mut self, template: &Template, writer: &Writer) {
        let block = &mut self.block;
        self.kept.clear();
        self.kept.extend(0..self.point_lines.len());
        block.settle_failures();
        let failures = std::mem::take(&mut block.failures);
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
            .filter(|blank| is_kept(&blank.0))
            .count() as u64;
        let faults = failures
            .into_iter()
            .map(|(index, reason)| (self.point_lines[index], RowFault::of_point(reason)));
        self.faults.extend(faults);
        (writer.push_rows)(
            template,
            &mut self.output,
            (block, &self.kept),
            &mut self.digits,
        );
    }
}
