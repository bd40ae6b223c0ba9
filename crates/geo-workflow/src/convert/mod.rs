//! Converting points from one named system to another.

mod account;
mod batches;
mod columns;
mod epochs;
mod factors;
mod heights;
mod job;
mod operation;
mod site;
mod time;
mod transformer;
mod via;
mod zones;

pub use columns::PointColumns;
pub use job::ConvertJob;
pub use operation::{Operation, OperationForm};
pub(crate) use time::{Mover, Timing};
pub use transformer::Transformer;
