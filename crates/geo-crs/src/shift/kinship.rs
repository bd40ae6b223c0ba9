//! How surely two datums are the same.

use crate::epsg::datums;
use crate::system::definition::Datum;

/// 4 for one datum, 3 for an ensemble and one of its realisations, and otherwise 0.
pub(super) fn kinship(a: u32, b: u32) -> u32 {
    if a == b {
        4
    } else if datums::ensemble(a) == Some(b) || datums::ensemble(b) == Some(a) {
        3
    } else {
        0
    }
}

/// How surely a system's datum is the EPSG datum at the end of a shift; 0 if it is not.
pub(super) fn likeness(datum: &Datum, end: Option<u32>) -> u32 {
    match (datum.frame(), end.and_then(datums::find)) {
        (Some(frame), Some(_)) => end.map_or(0, |end| kinship(frame, end)),
        (None, Some(end)) => {
            u32::from(end.ellipsoid.resembles(&datum.ellipsoid))
                + u32::from(end.ellipsoid.equals(&datum.ellipsoid))
        }
        (_, None) => 0,
    }
}
