//! LAS and LAZ point clouds (ASPRS, LAS 1.4 R15), read as records of bytes.
//!
//! A point is never taken apart, so what we do not change cannot be lost. Every count and offset of
//! the header is checked against the length of the file before it is used.

pub(crate) mod batches;
pub(crate) mod chunks;
pub(crate) mod file;
pub(crate) mod keys;
pub(crate) mod records;
pub(crate) mod table;
