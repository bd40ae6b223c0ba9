//! Lists the points of a cloud or a GIS file as tab-separated records, to be read as any table is.

use std::io::{self, BufRead, Cursor, Read};

use crate::text::record::push_quoted;

/// Enough points to choose a datum shift by, and few enough to cost no time.
pub(crate) const HEAD_POINTS: usize = 4096;

/// Reads what `fill` appends, until it gives `false`.
pub(crate) struct Listing<F> {
    ready: Cursor<Vec<u8>>,
    fill: Option<F>,
}

impl<F: FnMut(&mut Vec<u8>) -> io::Result<bool>> Listing<F> {
    pub(crate) fn new(fill: F) -> Self {
        Self {
            ready: Cursor::default(),
            fill: Some(fill),
        }
    }
}

impl<F: FnMut(&mut Vec<u8>) -> io::Result<bool>> Read for Listing<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty()
            && let Some(fill) = &mut self.fill
        {
            self.ready.set_position(0);
            self.ready.get_mut().clear();
            if !fill(self.ready.get_mut())? {
                self.fill = None;
            }
        }
        self.ready.read(buffer)
    }
}

/// Appends a record of cells.
pub(crate) fn push_record<'a>(out: &mut Vec<u8>, cells: impl IntoIterator<Item = &'a str>) {
    for cell in cells {
        push_quoted(out, cell.as_bytes());
        out.push(b'\t');
    }
    out.pop();
    out.push(b'\n');
}
