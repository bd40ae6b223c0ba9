//! Refusals that several writers share.

use crate::CrsError;
use crate::projection::map_projection::MapProjection;
use crate::projection::method::Nature;
use crate::system::definition::Datum;

/// Why a format has no spelling for a projection.
pub(super) fn projection_refused(format: &'static str, projection: &MapProjection) -> CrsError {
    match projection.method.nature {
        Nature::Zoned(remedy) => CrsError::unwritable(
            format,
            "a grid whose zone changes from point to point",
            remedy,
        ),
        _ => CrsError::unwritable(
            format,
            format!("this {} projection", projection.method.title),
            if format.starts_with("WKT") {
                "write a PROJ string"
            } else {
                "write WKT2"
            },
        ),
    }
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

/// Only a PROJ string is written with the grid files that a system names.
pub(crate) fn refuse_grids(datum: &Datum, format: &'static str) -> Result<(), CrsError> {
    match datum.grids {
        Some(_) => Err(CrsError::unwritable(
            format,
            "a shift by grid file",
            "write a PROJ string",
        )),
        None => Ok(()),
    }
}
