//! What describes a projection.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use geo_ellipsoid::{Ellipsoid, TopocentricFrame};
use geo_proj::{DefinitionError, Projection};

use super::parameter::{Parameter, Values};
use super::spelling::Spelling;

/// A projection's descriptor.
pub(crate) struct Method {
    /// Its name in saved files, which may never change.
    pub(crate) id: &'static str,
    /// Its name in reports and messages.
    pub(crate) title: &'static str,
    pub(crate) parameters: &'static [Parameter],
    pub(crate) build: fn(Ellipsoid, &Values) -> Result<Formulas, DefinitionError>,
    /// Whether a grid with no stated area is likely to be used at this place.
    pub(crate) is_near: fn(&Values, Place) -> bool,
    pub(crate) nature: Nature,
    /// In each format, the first that can hold the values is written.
    pub(crate) spellings: &'static [Spelling],
}

/// What sets some projections apart from an ordinary grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nature {
    Ordinary,
    /// Other programs ignore its false origin, or count it the other way.
    FixedOrigin,
    /// Each point has a zone of its own. No format holds that; the text says what to name instead.
    Zoned(&'static str),
    /// Its third coordinate is not the ellipsoidal height.
    Spatial,
}

/// A projection, ready to run.
#[derive(Debug, Clone)]
pub(crate) enum Formulas {
    Plane(Arc<dyn Projection + RefUnwindSafe>),
    Horizon(Arc<TopocentricFrame>),
}

impl Formulas {
    pub(crate) fn plane(projection: impl Projection + RefUnwindSafe + 'static) -> Self {
        Self::Plane(Arc::new(projection))
    }
}

/// A point, as seen from a projection's origin.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place {
    /// Degrees east of the central meridian.
    pub(crate) offset: f64,
    pub(crate) latitude: f64,
    /// Metres east of the false origin.
    pub(crate) east: f64,
}

/// Degrees from its origin within which the grid of a country lies.
const COUNTRY: f64 = 15.0;
/// Degrees of longitude on each side that a conic grid spans, at most.
const CONTINENT: f64 = 45.0;

impl Place {
    pub(crate) fn is_about_origin(values: &Values, place: Self) -> bool {
        let across = place.offset * place.latitude.to_radians().cos();
        (place.latitude - values[Parameter::Latitude]).hypot(across) <= COUNTRY
    }

    pub(crate) fn is_about_parallels(values: &Values, place: Self) -> bool {
        let [a, b] = values.parallels();
        (a.min(b) - COUNTRY..=a.max(b) + COUNTRY).contains(&place.latitude)
            && place.offset.abs() <= CONTINENT
    }

    /// For maps of the world, and for projections whose own domain is small.
    pub(crate) fn is_anywhere(_: &Values, _: Self) -> bool {
        true
    }
}

impl PartialEq for Method {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl std::fmt::Debug for Method {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.id)
    }
}
