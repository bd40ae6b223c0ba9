//! A model's movement between two epochs.

use super::stage::Stage;

/// What a [`Motion`](crate::Motion) does to the points of one datum between two epochs.
/// [`Pipeline::after`](crate::Pipeline::after) and
/// [`Converter::with_movement`](crate::Converter::with_movement) apply it.
#[derive(Debug, Clone)]
pub struct Movement {
    /// On geocentric coordinates.
    pub(crate) stages: Vec<Stage>,
}
