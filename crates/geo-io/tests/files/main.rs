//! Point files through the public API, a module for each topic.

mod angles;
mod atomic;
mod axes;
mod encodings;
mod formats;
mod layouts;
mod messages;
mod pairs;
mod properties;
mod streams;
mod support;
