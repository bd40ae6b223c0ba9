//! Grids against PROJ's answers, against their own writers, and damaged on purpose.

mod damage;
mod reading;
mod support;
mod writing;

use std::alloc::System;

use cap::Cap;

/// All tests together get less than one site may cost. An allocation that a damaged header
/// dictates, or a large grid read whole, ends the run.
#[global_allocator]
static MEMORY: Cap<System> = Cap::new(System, 100 << 20);
