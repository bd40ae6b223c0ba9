#![doc = include_str!("../README.md")]

mod code;
mod diagnostic;
mod message;
mod setting;

pub use code::Code;
pub use diagnostic::{Diagnostic, Level, Policy};
pub use message::Message;
pub use setting::{Opt, Setting};
