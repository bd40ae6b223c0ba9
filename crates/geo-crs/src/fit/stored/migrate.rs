//! The steps of format versions 1 and 2, which had a side's unit in one of several places.

use geo_datum::field::ResidualField;
use geo_ellipsoid::{HeightKind, Metres, Side};
use serde::Deserialize;

use super::file::File;
use super::steps::{Steps, StoredGeoid, StoredSide};
use crate::Crs;
use crate::fit::{FileReading, HeightRecord, SolutionError};

/// No grid in metres has a scale so far from 1.
const ANOTHER_UNIT: f64 = 0.1;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct OldSteps {
    heights: Option<HeightRecord>,
    grid_unit: Option<Metres>,
    geoids: Vec<StoredGeoid>,
    ends: [OldEnd; 2],
    readings: [OldReading; 2],
    distortion: Option<ResidualField>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct OldEnd {
    unit: Option<Metres>,
    projection: Option<Crs>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct OldReading {
    columns: Option<String>,
    header: Vec<String>,
    numbers: usize,
    unit: Option<String>,
    height_unit: Option<String>,
    angles: Option<String>,
}

fn unit(name: Option<&str>) -> Result<Option<Metres>, SolutionError> {
    Ok(Some(match name {
        None => return Ok(None),
        Some("m") => Metres(1.0),
        Some("km") => Metres(1e3),
        Some("cm") => Metres(1e-2),
        Some("mm") => Metres(1e-3),
        Some("ft") => Metres::FOOT,
        Some("us-ft") => Metres::US_SURVEY_FOOT,
        Some(_) => return Err(SolutionError::damaged("it names a unit that is not known")),
    }))
}

fn side(end: OldEnd, old: OldReading) -> Result<StoredSide, SolutionError> {
    Ok(StoredSide {
        unit: end.unit.or(unit(old.unit.as_deref())?),
        height_unit: unit(old.height_unit.as_deref())?,
        projection: end.projection,
        reading: FileReading {
            columns: old.columns,
            header: old.header,
            numbers: old.numbers,
            angles: old.angles,
        },
        ..StoredSide::default()
    })
}

pub(super) fn steps<P>(file: &mut File<Option<OldSteps>, P>) -> Result<Steps, SolutionError> {
    let old = file.steps.take().unwrap_or_default();
    let ([source_end, target_end], [source, target]) = (old.ends, old.readings);
    let mut sides = [side(source_end, source)?, side(target_end, target)?];
    for geoid in &old.geoids {
        sides[geoid.heights_of].height_kind = HeightKind::InVerticalSystem;
    }
    if let Some(calibration) = &file.calibration {
        // These versions took a calibration's points for GNSS positions.
        let gnss = &mut sides[Side::Source];
        if gnss.height_kind == HeightKind::NotStated {
            gnss.height_kind = HeightKind::Ellipsoidal;
        }
        // A grid in feet could be fitted in its own numbers. Those stay as they stand.
        let value = |name| Some(file.parameters.0.get(name)?.value);
        let scale = value("k_0")
            .or(value("s").map(|ppm| 1.0 + ppm / 1e6))
            .unwrap_or(1.0);
        let grid = &mut sides[Side::Target];
        grid.unit = old
            .grid_unit
            .or(((scale - 1.0).abs() < ANOTHER_UNIT).then_some(Metres(1.0)));
        if calibration.heights.is_none() {
            grid.height_unit.get_or_insert(Metres(1.0));
        }
    }
    Ok(Steps {
        epoch: None,
        sides,
        is_typed: false,
        heights: old.heights,
        geoids: old.geoids,
        distortion: old.distortion,
    })
}
