//! How surely two datums are the same.

use crate::epsg::datums;
use crate::system::definition::Datum;

/// From the least sure to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DatumMatch {
    Different,
    /// One has no code, and the ellipsoids agree as far as programs round them.
    SimilarEllipsoid,
    /// One has no code, and the ellipsoids are equal.
    SameEllipsoid,
    /// An ensemble, and one of its realisations.
    Realisation,
    Same,
}

impl DatumMatch {
    pub(crate) fn of_codes(a: u32, b: u32) -> Self {
        if a == b {
            Self::Same
        } else if datums::ensemble(a) == Some(b) || datums::ensemble(b) == Some(a) {
            Self::Realisation
        } else {
            Self::Different
        }
    }

    /// Of a system's datum, and the EPSG datum at the end of a shift.
    pub(crate) fn of(datum: &Datum, end: Option<u32>) -> Self {
        match (datum.frame(), end.zip(end.and_then(datums::find))) {
            (Some(frame), Some((end, _))) => Self::of_codes(frame, end),
            (None, Some((_, end))) if end.ellipsoid.equals(&datum.ellipsoid) => Self::SameEllipsoid,
            (None, Some((_, end))) if end.ellipsoid.resembles(&datum.ellipsoid) => {
                Self::SimilarEllipsoid
            }
            _ => Self::Different,
        }
    }

    pub(crate) fn is_possible(self) -> bool {
        self != Self::Different
    }
}
