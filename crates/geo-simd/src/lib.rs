#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]
// A processor without vectors leaves their code unused.
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    allow(dead_code)
)]

extern crate alloc;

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
