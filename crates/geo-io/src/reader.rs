//! Opens an input: the one way in for tables and streams alike.

use crate::detect::{self, Layout, Request};
use crate::error::ReadError;
use crate::remark::Remarks;
use crate::source::{self, Chunks, Input};

pub(crate) struct Reader {
    pub(crate) chunks: Chunks,
    pub(crate) layout: Layout,
    pub(crate) remarks: Remarks,
}

impl Reader {
    pub(crate) fn open(input: Input, request: Request<'_>) -> Result<Self, ReadError> {
        let mut remarks = Remarks::default();
        let mut chunks = source::open(input, request.options, &mut remarks)?;
        chunks.note_encoding(&mut remarks);
        let layout = detect::layout_of(&mut chunks, request, &mut remarks)?;
        Ok(Self {
            chunks,
            layout,
            remarks,
        })
    }
}
