//! Opens an input: the one way in for tables and streams alike.

use crate::error::ReadError;
use crate::layout::{self, Layout, Remarks, Request};
use crate::source::{self, Chunks, Input};

pub(crate) struct Reader {
    pub(crate) chunks: Chunks,
    pub(crate) layout: Layout,
    pub(crate) remarks: Remarks,
}

impl Reader {
    pub(crate) fn open(input: Input, request: Request<'_>) -> Result<Self, ReadError> {
        let mut remarks = Remarks::default();
        let mut chunks = source::open(input, request.options, &mut remarks.notes)?;
        remarks.notes.extend(chunks.take_note());
        let layout = layout::detect(&mut chunks, request, &mut remarks)?;
        Ok(Self {
            chunks,
            layout,
            remarks,
        })
    }
}
