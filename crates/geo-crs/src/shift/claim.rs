//! What a file says of the datum at one of its ends.

use geo_ellipsoid::Ellipsoid;

use super::datum_match::DatumMatch;
use crate::Crs;
use crate::system::definition::{Datum, WGS84_DATUM};

pub(super) enum Claim {
    Datum(Crs),
    Ellipsoid(Ellipsoid),
    Nothing,
}

impl Claim {
    pub(super) fn of(code: Option<u32>, ellipsoid: Option<Ellipsoid>) -> Self {
        let system = code.and_then(|code| Crs::from_epsg(code).ok());
        system.map_or(
            ellipsoid.map_or(Self::Nothing, Self::Ellipsoid),
            Self::Datum,
        )
    }

    /// Whether it may be this datum. A grid to a modern datum also serves for WGS 84.
    pub(super) fn allows(&self, datum: &Datum) -> bool {
        // Headers round the axes, some of them to decimetres.
        const ROUNDING: f64 = 1.0;
        let is_on = |shape: Ellipsoid| datum.ellipsoid.distance(&shape.into()) < ROUNDING;
        match self {
            Self::Datum(crs) => match (crs.definition().datum.frame(), datum.frame()) {
                (Some(its), Some(ours)) if ours != WGS84_DATUM => {
                    DatumMatch::of_codes(its, ours).is_possible()
                }
                _ => is_on(crs.ellipsoid()),
            },
            Self::Ellipsoid(shape) => is_on(*shape),
            Self::Nothing => true,
        }
    }

    pub(super) fn frame(&self) -> Option<u32> {
        match self {
            Self::Datum(crs) => crs.definition().datum.frame(),
            _ => None,
        }
    }

    pub(super) fn label(&self) -> String {
        match self {
            Self::Datum(crs) => crs.definition().datum.label(),
            Self::Ellipsoid(shape) => format!("an ellipsoid with a = {}", shape.semi_major_axis()),
            Self::Nothing => "an unnamed datum".into(),
        }
    }
}
