//! The grids of a model, each with its function of time.

use std::path::PathBuf;

use super::time::TimeFunction;
use crate::extent::Extent;
use crate::surface::Surface;

#[derive(Debug)]
pub(super) struct Model {
    pub(super) name: &'static str,
    pub(super) components: Vec<Component>,
    pub(super) extent: Extent,
    /// The first and the last year of a deformation model. A velocity grid has none.
    pub(super) years: Option<[f64; 2]>,
    pub(super) epsg_codes: [Option<u32>; 2],
    pub(super) files: Vec<PathBuf>,
    pub(super) measure: Measure,
}

/// What the east and north of the grids are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measure {
    /// Metres at the point's own height.
    AtThePoint,
    /// Metres on the ellipsoid.
    OnTheEllipsoid,
    Degrees,
}

#[derive(Debug)]
pub(super) struct Component {
    /// East, north and up.
    pub(super) surface: Surface<3>,
    /// It moves nothing outside this, nor outside its grids.
    pub(super) extent: Extent,
    /// 1 for the plan and for the height if it moves them, or else 0.
    pub(super) moves: [f64; 2],
    pub(super) time: TimeFunction,
}
