#![doc = include_str!("../README.md")]

mod chart;
mod checks;
mod digest;
mod distortion;
mod facts;
mod html;
mod map;
mod parameters;
mod points;
mod printable;
mod section;
mod table;
mod text;
mod verdict;

pub use html::Html;
pub use printable::{printable, printable_lines};
pub use text::Text;
