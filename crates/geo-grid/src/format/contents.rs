//! What every reader of a regular grid gives back.

use geo_ellipsoid::Ellipsoid;

use crate::surface::Surface;

/// What the values of a [`HeightGrid`](crate::HeightGrid) are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeightGridKind {
    /// The height of a geoid, or of another zero level, above the ellipsoid.
    Geoid,
    /// What to add to a height in one system to get that in another.
    Offset,
}

/// What a file says about itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub(crate) ellipsoids: [Option<Ellipsoid>; 2],
    pub(crate) epsg_codes: [Option<u32>; 2],
    pub(crate) height_kind: Option<HeightGridKind>,
    pub(crate) biquadratic: bool,
}

pub(crate) enum Contents {
    /// Degrees east and north, and perhaps metres up.
    Shifts(Surface<2>, Option<Surface<1>>),
    Heights(Surface<1>),
    Translations(Surface<3>),
    /// Metres a year east, north and up.
    Velocities(Surface<3>),
    /// East, north and up, as one component of a deformation model.
    Displacements(Surface<3>),
}
