//! Workbooks: .xlsx, .xls and .ods are read, and .xlsx is written.

mod ods;
mod read;
mod shown;
mod write;

pub(super) use read::recognise;
pub(super) use write::XLSX;
