//! Systems as text. Each format has its reader and its writer side by side.

mod compound;
mod mapinfo;
mod parse;
pub(crate) mod proj;
mod projjson;
mod refusals;
pub(crate) mod short;
mod wkt;
