//! LandXML 1.0 to 2.0. Only the numbers that change are written anew, and all other text is copied.

mod alignment;
mod document;
mod edit;
mod parts;
mod rewrite;
mod survey;
mod units;
mod vocabulary;
mod write;

pub(super) use document::recognise;
pub(super) use write::LANDXML;
