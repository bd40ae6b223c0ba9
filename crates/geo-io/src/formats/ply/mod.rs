//! PLY clouds and meshes (Turk, 1994), as text or in either order of bytes.

mod document;
mod header;
mod records;
mod rewrite;

pub(super) use document::{PLY, recognise};
