//! Stopping at points that cannot be meant where they lie.

mod control;
mod guard;
mod region;
mod systems;

pub(crate) use guard::Guard;
