//! The text cells of rows.

use std::ops::Range;

/// The names and other text of rows, a fixed number of cells for each.
#[derive(Debug, Default)]
pub(crate) struct Texts {
    text: String,
    spans: Vec<Range<u32>>,
}

impl Texts {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        let span = &self.spans[index];
        &self.text[span.start as usize..span.end as usize]
    }

    /// Keeps the first `count` cells.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.spans.truncate(count);
    }

    /// Adds blank cells, and gives the index of the first.
    #[inline(always)]
    pub(super) fn add_row(&mut self, cells: usize) -> usize {
        let first = self.spans.len();
        self.spans.resize(first + cells, 0..0);
        first
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, text: &str) {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.spans[index] = start..self.text.len() as u32;
    }
}
