//! Systems as text. Each format has its reader and its writer side by side.

mod compound;
pub(crate) mod epoch;
pub(crate) mod geotiff;
pub(crate) mod mapinfo;
pub(crate) mod parse;
pub mod proj;
pub(crate) mod projjson;
mod refusals;
pub mod short;
pub(crate) mod wkt;
