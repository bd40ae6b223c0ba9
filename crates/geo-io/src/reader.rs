//! Opens an input: the one way in for tables and streams alike.

use crate::detect::{self, Layout, Purpose, Request};
use crate::error::ReadError;
use crate::listed;
use crate::remark::Remarks;
use crate::source::{self, Chunks, Document, Input};

pub(crate) struct Reader {
    pub(crate) chunks: Chunks,
    pub(crate) layout: Layout,
    pub(crate) remarks: Remarks,
    /// The cloud or the GIS file whose points the rows are.
    pub(crate) document: Option<Document>,
    /// Why its rows have only positions. That is no obstacle if the file stays whole.
    pub(crate) unlistable: Option<ReadError>,
}

impl Reader {
    pub(crate) fn open(mut input: Input, request: Request<'_>) -> Result<Self, ReadError> {
        let (mut remarks, mut unlistable) = (Remarks::default(), None);
        let document = input.document()?;
        let (chunks, layout) = if let Some(document) = &document {
            let mut list = |with_values| {
                remarks = Remarks::default();
                listed::open((input.name(), document), with_values, request, &mut remarks)
            };
            match list(true) {
                Err(error) if request.purpose == Purpose::Stream => {
                    unlistable = Some(error);
                    list(false)?
                }
                listing => listing?,
            }
        } else {
            let mut chunks = source::open(input, request.options, &mut remarks)?;
            chunks.note_encoding(&mut remarks);
            let layout = detect::layout_of(&mut chunks, request, &mut remarks)?;
            (chunks, layout)
        };
        Ok(Self {
            chunks,
            layout,
            remarks,
            document,
            unlistable,
        })
    }

    /// Makes the error of a row: by its line, or for a document by the number of its point.
    pub(crate) fn row_errors(&self) -> impl Fn(u64, String) -> ReadError + Sync + use<> {
        let (file, has_lines) = (self.chunks.file.clone(), self.document.is_none());
        move |row, reason| match has_lines {
            true => ReadError::row(&file, row, reason),
            false => ReadError::point(&file, row, reason),
        }
    }
}
