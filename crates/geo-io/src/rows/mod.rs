//! Reads rows by a known layout.

mod fields;
mod numbers;
mod passed_over;
mod quick;
mod reading;
mod supply;
mod texts;

pub(crate) use self::passed_over::PassedOver;
pub(crate) use self::reading::Rows;
pub(crate) use self::supply::{Batch, Supply};
pub(crate) use self::texts::Texts;
