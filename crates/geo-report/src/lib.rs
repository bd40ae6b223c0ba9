#![doc = include_str!("../README.md")]

mod block;
mod chart;
mod checks;
mod comparison;
mod controller;
mod digest;
mod distortion;
mod facts;
mod html;
mod map;
mod parameters;
mod points;
mod printable;
mod rates;
mod residuals;
mod section;
mod signed;
mod subject;
mod table;
mod text;
mod verdict;

pub use html::Html;
pub use printable::{printable, printable_lines};
pub use residuals::{Residuals, TableFormat};
pub use subject::Subject;
pub use text::Text;

// The crates whose types stand in signatures here.
pub use geo_workflow;
