//! A grid file as what a step does.

use std::path::PathBuf;

use geo_ellipsoid::{Angle, Batch, BatchError, Cartesian, Geodetic};
use geo_grid::{GridPointError, HeightGrid, ShiftGrid, TranslationGrid, Triangulation};

use crate::grids::is_name_of;
use crate::{Crs, EpsgShift};

/// An open file, and the coordinates that it works on.
#[derive(Debug)]
pub(crate) struct OpenGrid {
    pub(crate) path: PathBuf,
    pub(crate) kind: GridKind,
}

#[derive(Debug)]
pub(crate) enum GridKind {
    /// On longitude, latitude and height.
    Degrees(ShiftGrid),
    /// Offsets that are added to heights.
    Heights(HeightGrid),
    /// On geocentric coordinates.
    Geocentric(TranslationGrid),
    /// From the first system's own coordinates to the second's.
    Triangles {
        network: Triangulation,
        systems: [Crs; 2],
    },
}

impl OpenGrid {
    /// Whether it leads from one height system to another, and not between ellipsoids.
    pub(crate) fn joins_height_systems(&self) -> bool {
        match &self.kind {
            GridKind::Heights(_) => true,
            GridKind::Triangles { network, .. } => network.shifts_heights(),
            _ => false,
        }
    }

    /// The datums that EPSG has a file of this name lead from and to.
    pub(crate) fn known_datums(&self) -> Option<[u32; 2]> {
        let is_it = is_name_of(&self.path);
        EpsgShift::all().find_map(|shift| {
            let ([source, target], name) = (shift.frames(), shift.grid_name()?);
            let is_reverse = shift.reverse_grid_name().is_some_and(&is_it);
            (is_reverse || is_it(name)).then_some(if is_reverse {
                [target, source]
            } else {
                [source, target]
            })
        })
    }

    /// The longitude and latitude of the middle of a grid of shifts.
    pub(crate) fn middle(&self) -> Option<[f64; 2]> {
        let GridKind::Degrees(grid) = &self.kind else {
            return None;
        };
        let extent = grid.extent();
        let middle = |a: Angle, b: Angle| {
            Angle::from_degrees(a.degrees().midpoint(b.degrees()))
                .wrapped()
                .degrees()
        };
        Some([
            middle(extent.west(), extent.east()),
            middle(extent.south(), extent.north()),
        ])
    }

    pub(crate) fn moves_only_positions(&self) -> bool {
        match &self.kind {
            GridKind::Degrees(grid) => !grid.shifts_heights(),
            GridKind::Triangles { network, .. } => !network.shifts_heights(),
            GridKind::Heights(_) | GridKind::Geocentric(_) => false,
        }
    }

    pub(crate) fn convert(
        &self,
        point: [f64; 3],
        reversed: bool,
    ) -> Result<[f64; 3], GridPointError> {
        let position = || Geodetic::from_lon_lat_height(point);
        Ok(match (&self.kind, reversed) {
            (GridKind::Degrees(grid), false) => grid.forward(position()?)?.to_lon_lat_height(),
            (GridKind::Degrees(grid), true) => grid.inverse(position()?)?.to_lon_lat_height(),
            (GridKind::Heights(grid), false) => grid.add(position()?)?.to_lon_lat_height(),
            (GridKind::Heights(grid), true) => grid.subtract(position()?)?.to_lon_lat_height(),
            (GridKind::Geocentric(grid), false) => grid.forward(Cartesian::from(point))?.into(),
            (GridKind::Geocentric(grid), true) => grid.inverse(Cartesian::from(point))?.into(),
            (GridKind::Triangles { network, .. }, false) => network.forward(point)?,
            (GridKind::Triangles { network, .. }, true) => network.inverse(point)?,
        })
    }

    pub(crate) fn convert_batch(
        &self,
        points: Batch<'_>,
        reversed: bool,
    ) -> Result<(), BatchError<GridPointError>> {
        match (&self.kind, reversed) {
            (GridKind::Degrees(grid), false) => grid.forward_batch(points),
            (GridKind::Degrees(grid), true) => grid.inverse_batch(points),
            (GridKind::Heights(grid), false) => grid.add_batch(points),
            (GridKind::Heights(grid), true) => grid.subtract_batch(points),
            (GridKind::Geocentric(grid), false) => grid.forward_batch(points),
            (GridKind::Geocentric(grid), true) => grid.inverse_batch(points),
            (GridKind::Triangles { network, .. }, false) => network.forward_batch(points),
            (GridKind::Triangles { network, .. }, true) => network.inverse_batch(points),
        }
    }
}
