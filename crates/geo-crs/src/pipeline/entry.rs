//! The stages that undo a system's own units, projection and prime meridian.

use geo_datum::Affine;
use geo_ellipsoid::Cartesian;

use super::stage::Stage;
use crate::{Crs, CrsKind, ShiftError};

/// From a system's own coordinates to geocentric metres, or to degrees from Greenwich and metres.
pub(crate) fn entry(crs: &Crs) -> Result<Vec<Stage>, ShiftError> {
    let [x, y, z] = crs.definition().metres_per_unit();
    let to_metres = Affine::new(
        [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]],
        Cartesian::default(),
    );
    let mut stages = vec![Stage::Affine(to_metres.map_err(ShiftError::invalid)?)];
    stages.extend(crs.projector().cloned().map(Stage::Unproject));
    if crs.kind() == CrsKind::Geographic {
        stages.push(Stage::Turn(crs.prime_meridian().degrees()));
    }
    Ok(stages)
}

/// From a system's own coordinates to degrees from Greenwich. Its units were checked when it was built.
pub(crate) fn to_degrees(crs: &Crs) -> Vec<Stage> {
    let mut stages = entry(crs).unwrap_or_default();
    stages.retain(|stage| !matches!(stage, Stage::Affine(affine) if *affine == Affine::IDENTITY));
    stages.extend((crs.kind() == CrsKind::Geocentric).then(|| Stage::ToGeodetic(crs.ellipsoid())));
    stages
}

/// The way back.
pub(super) fn exit(crs: &Crs) -> Result<Vec<Stage>, ShiftError> {
    Ok(entry(crs)?.iter().rev().map(Stage::inverted).collect())
}

/// From a system's own coordinates to geocentric ones, with any height taken for ellipsoidal.
pub(super) fn to_geocentric(crs: &Crs) -> Result<Vec<Stage>, ShiftError> {
    let mut stages = entry(crs)?;
    stages.extend((crs.kind() != CrsKind::Geocentric).then(|| Stage::ToCartesian(crs.ellipsoid())));
    Ok(stages)
}
