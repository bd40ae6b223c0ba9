//! Keeping in a saved fit how its files were read, and taking that out again.

use std::fmt::Display;

use geo_crs::fit::{FileReading, Solution};
use geo_diagnostic::Code;
use geo_ellipsoid::Side;
use geo_io::{LengthUnit, Reading};

use crate::error::Error;

pub(crate) fn stored(reading: &Reading) -> FileReading {
    FileReading {
        columns: reading.columns.as_ref().map(ToString::to_string),
        header: reading.header.clone(),
        numbers: reading.numbers,
        angles: reading.angles.map(|angles| angles.to_string()),
    }
}

/// How a file like that of one side is read. It has units only where a reader would take others.
pub(crate) fn restored(solution: &Solution, side: Side) -> Result<Reading, Error> {
    let damaged = |cause: &dyn Display| {
        Error::data(
            Code::BadSavedFit,
            format!(
                "the saved fit does not say rightly how its files were read ({cause}); save the fit again"
            ),
        )
    };
    let stored = &solution.outline().sides[side].reading;
    let (own @ [positions, heights], taken) = (solution.own_units(side), solution.units(side));
    Ok(Reading {
        columns: stored
            .columns
            .as_deref()
            .map(str::parse)
            .transpose()
            .map_err(|cause| damaged(&cause))?,
        header: stored.header.clone(),
        numbers: stored.numbers,
        unit: LengthUnit::from_metres(positions).filter(|_| positions != taken[0]),
        height_unit: LengthUnit::from_metres(heights)
            .filter(|_| heights != positions || own != taken),
        angles: stored
            .angles
            .as_deref()
            .map(str::parse)
            .transpose()
            .map_err(|cause| damaged(&cause))?,
    })
}
