//! Writing systems and pipelines for other programs.

mod mapinfo;
pub(crate) mod proj;
mod wkt;

use crate::CrsError;

fn zones_refused(format: &'static str) -> CrsError {
    CrsError::unwritable(
        format,
        "a grid whose zone changes from point to point",
        "name one zone, as in `sk42/gk7`",
    )
}

fn other_hub_refused(format: &'static str) -> CrsError {
    CrsError::unwritable(format, "a shift to a datum other than WGS 84", "write WKT2")
}
