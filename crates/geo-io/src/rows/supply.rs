//! Hands out the rows of a file, or of columns in memory, a batch at a time.

use std::ops::Range;
use std::sync::Arc;

use super::Rows;
use crate::detect::Layout;
use crate::error::ReadError;
use crate::source::Chunks;
use crate::source::memory::{Column, length};

/// As many as a chunk of text has.
const BATCH_ROWS: usize = 4096;

pub(crate) enum Supply {
    Text(Chunks),
    /// Columns of one length, and the next row.
    Memory(Arc<[Column]>, usize),
}

#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) text: Vec<u8>,
    memory: Option<(Arc<[Column]>, Range<usize>)>,
}

impl Supply {
    /// The first rows, which stay to be handed out.
    pub(crate) fn head<'a>(&'a self, layout: &'a Layout) -> Rows<'a> {
        match self {
            Self::Text(chunks) => Rows::new(layout, chunks.head()),
            Self::Memory(columns, _) => Rows::of_columns(layout, columns, 0..length(columns)),
        }
    }

    /// Refuses to read cells that are not there.
    pub(crate) fn check(&self, file: &str, layout: &Layout) -> Result<(), ReadError> {
        let Self::Memory(columns, _) = self else {
            return Ok(());
        };
        match (0..columns.len())
            .find(|&column| columns[column].len().is_none() && layout.reads(column))
        {
            Some(column) => Err(ReadError::of_sample(file, &columns[column].heading)),
            None => Ok(()),
        }
    }

    /// Replaces `batch` with the next rows, and tells whether there were any.
    pub(crate) fn next(&mut self, layout: &Layout, batch: &mut Batch) -> Result<bool, ReadError> {
        match self {
            Self::Text(chunks) => chunks.next(layout.separator, &mut batch.text),
            Self::Memory(columns, next) => {
                let start = std::mem::replace(next, length(columns).min(*next + BATCH_ROWS));
                batch.memory = Some((Arc::clone(columns), start..*next));
                Ok(start < *next)
            }
        }
    }
}

impl Batch {
    /// The index of its first row, if it is in memory.
    pub(crate) fn start(&self) -> Option<usize> {
        self.memory.as_ref().map(|(_, rows)| rows.start)
    }

    pub(crate) fn rows<'a>(&'a self, layout: &'a Layout) -> Rows<'a> {
        match &self.memory {
            Some((columns, rows)) => Rows::of_columns(layout, columns, rows.clone()),
            None => Rows::new(layout, &self.text),
        }
    }
}
