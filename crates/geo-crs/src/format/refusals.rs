//! Refusals that several writers share.

use crate::CrsError;

pub(super) fn zones_refused(format: &'static str) -> CrsError {
    CrsError::unwritable(
        format,
        "a grid whose zone changes from point to point",
        "name one zone, as in `sk42/gk7`",
    )
}

pub(super) fn other_hub_refused(format: &'static str) -> CrsError {
    CrsError::unwritable(format, "a shift to a datum other than WGS 84", "write WKT2")
}

pub(super) fn heights_refused(format: &'static str, heights: &crate::VerticalCrs) -> CrsError {
    let feature = format!("the vertical system `{}`", heights.name());
    CrsError::unwritable(
        format,
        feature,
        "write WKT2, or give the horizontal system alone",
    )
}
