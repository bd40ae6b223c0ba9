//! LAS and LAZ point clouds (ASPRS, LAS 1.4 R15), read as records of bytes.
//!
//! A point is never taken apart, so what we do not change cannot be lost. Every count and offset of
//! the header is checked against the length of the file before it is used.

mod attributes;
mod batches;
mod chunks;
mod directions;
mod document;
mod file;
mod keys;
mod lattice;
mod list;
mod output;
mod records;
mod rewrite;
mod table;

pub(super) use document::{LAS, LAZ, recognise};
