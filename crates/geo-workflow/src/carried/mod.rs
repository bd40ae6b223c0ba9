//! What a point carries along the axes of its system, and so must turn and scale with it.

mod attitude;
mod axes;
mod carrier;
mod columns;
mod jacobian;
mod sigmas;
mod vectors;

pub(crate) use axes::Axes;
pub(crate) use carrier::Carrier;
pub(crate) use jacobian::Transform;
