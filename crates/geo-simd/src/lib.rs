#![doc = include_str!("../README.md")]

mod batch;
mod dispatch;
mod error;
mod kernel;
mod lanes;
mod layout;
pub mod math;

pub use batch::{Batch, PlaneBatch};
pub use dispatch::{InstructionSet, Task};
pub use error::{BatchError, LengthError};
pub use kernel::Kernel;
pub use lanes::{Lanes, Mask};
