//! ASCII DXF of any version (Autodesk, DXF Reference), read as pairs of a group code and a value.
//!
//! Only the numbers that change are written anew, so what we do not know cannot be lost.

mod blocks;
mod document;
mod entities;
mod figure;
mod groups;
mod hatch;
mod leader;
mod reader;
mod rewrite;
mod survey;
mod write;

pub(super) use document::recognise;
pub(super) use write::DXF;
