//! Workbooks: .xlsx, .xls and .ods are read, and .xlsx is written.

mod ods;
mod read;
mod sheets;
mod shown;
mod write;

pub(super) use read::recognise;
pub use sheets::sheet_names;
pub(super) use write::XLSX;
