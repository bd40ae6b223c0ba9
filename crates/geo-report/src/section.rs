//! The parts of a report, which the text and the page share.

use geo_crs::fit::FitRecord;
use geo_diagnostic::{Code, Level, Message, Setting};

use crate::table::Table;

/// A table of fewer rows is not broken between two sheets of paper.
const SHORT_TABLE: usize = 20;

/// How a front end writes the options that a sentence names.
pub(crate) type Spelling = fn(&Setting) -> String;

/// The warnings of a record, or its notes. Those that a section already gives are left out.
pub(crate) fn told(record: &FitRecord, as_notes: bool) -> impl Iterator<Item = &Message> {
    let told = record
        .warnings
        .iter()
        .filter(move |told| (told.level() == Level::Note) == as_notes);
    told.filter(|told| told.code() != Code::WeakTests)
        .map(|told| told.message())
}

/// A heading, a table, and remarks on it.
#[derive(Default)]
pub(crate) struct Section {
    pub(crate) heading: String,
    pub(crate) tables: Vec<Table>,
    pub(crate) remarks: Vec<Message>,
}

impl Section {
    pub(crate) fn new(heading: impl Into<String>, table: Table) -> Self {
        Self {
            heading: heading.into(),
            tables: vec![table],
            remarks: Vec::new(),
        }
    }

    /// Whether it should be kept on one sheet of paper.
    pub(crate) fn is_short(&self) -> bool {
        self.tables
            .iter()
            .all(|table| table.rows.len() < SHORT_TABLE)
    }

    /// Whether it needs the whole width of the paper.
    pub(crate) fn is_wide(&self) -> bool {
        self.tables.iter().any(|table| table.headings.len() > 4)
    }

    pub(crate) fn remark(mut self, remarks: impl IntoIterator<Item = impl Into<Message>>) -> Self {
        self.remarks.extend(remarks.into_iter().map(Into::into));
        self
    }
}
