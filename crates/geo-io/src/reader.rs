//! Opens an input: the one way in for tables and streams alike.

use std::sync::Arc;

use geo_diagnostic::Diagnostic;

use crate::detect::{self, FileFacts, Layout, Purpose, Request};
use crate::error::{Location, ReadError, judged};
use crate::format::{Content, Document};
use crate::input::{Input, Opened};
use crate::listed;
use crate::rows::Supply;
use crate::solution::SolutionMatrix;
use crate::source::Origin;

pub(crate) struct Reader {
    pub(crate) file: String,
    pub(crate) supply: Supply,
    pub(crate) layout: Layout,
    pub(crate) remarks: Vec<Diagnostic>,
    /// The cloud or the GIS file whose points the rows are.
    pub(crate) document: Option<Arc<dyn Document>>,
    /// Why its rows have only positions. That is no obstacle if the file stays whole.
    pub(crate) unlistable: Option<ReadError>,
    pub(crate) matrix: Option<Arc<SolutionMatrix>>,
    /// The sizes of the features of a layer in memory.
    pub(crate) features: Option<Vec<usize>>,
}

impl Reader {
    pub(crate) fn open(input: Input, request: Request<'_>) -> Result<Self, ReadError> {
        let mut input = input.decoded_as(request.options);
        let (file, mut remarks) = (input.name().to_owned(), Vec::new());
        let (mut document, mut unlistable, opened) = (None, None, input.open()?);
        let matrix = match &opened {
            Opened::File(Content::Columns(_, matrix), _) => matrix.clone(),
            _ => None,
        };
        let mut features = None;
        let (supply, layout) = match opened {
            Opened::Features(mut layer, properties) => {
                let sizes = features.insert(std::mem::take(&mut layer.sizes));
                if sizes
                    .iter()
                    .try_fold(0, |sum: usize, &size| sum.checked_add(size))
                    != Some(layer.positions[0].len())
                {
                    return Err(ReadError::file(
                        &file,
                        "the features' sizes do not add up to their vertices; correct them",
                    ));
                }
                let (columns, layout) =
                    listed::of_features(&file, (layer, properties), request, &mut remarks)?;
                (Supply::Memory(columns.into(), 0), layout)
            }
            Opened::Memory(mut columns) | Opened::File(Content::Columns(mut columns, _), _) => {
                let layout = detect::layout_of_columns(&file, &mut columns, request, &mut remarks)?;
                (Supply::Memory(columns.into(), 0), layout)
            }
            Opened::File(Content::Table(open, system), bytes) => {
                let mut chunks = open(&file, bytes, request.options, &mut remarks)?;
                let height_kind = system.and_then(|named| named.height_kind);
                let request = Request {
                    facts: FileFacts {
                        height_kind,
                        ..request.facts
                    },
                    ..request
                };
                let layout = detect::layout_of(&mut chunks, request, &mut remarks)?;
                (Supply::Text(chunks), layout)
            }
            Opened::File(Content::Document(found), _) => {
                let mut list = |with_values| {
                    remarks.clear();
                    listed::open((&file, &found), with_values, request, &mut remarks)
                };
                let (chunks, layout) = match list(true) {
                    Err(error) if request.purpose == Purpose::Stream => {
                        unlistable = Some(error);
                        list(false)?
                    }
                    listing => listing?,
                };
                document = Some(found);
                (Supply::Text(chunks), layout)
            }
        };
        let remarks = judged(&request.options.policy, remarks)?;
        Ok(Self {
            file,
            supply,
            layout,
            remarks,
            document,
            unlistable,
            matrix,
            features,
        })
    }

    /// Whether its rows are lines of a file, and not only points with a number.
    pub(crate) fn has_lines(&self) -> bool {
        self.document.is_none() && matches!(self.supply, Supply::Text(_))
    }

    /// Where the row of a number stands.
    pub(crate) fn locator(&self) -> fn(u64) -> Location {
        if self.has_lines() {
            Location::Line
        } else {
            Location::Point
        }
    }

    /// Whether it is delimited or aligned text.
    pub(crate) fn is_text(&self) -> bool {
        self.has_lines() && self.layout.origin == Origin::Text
    }
}
