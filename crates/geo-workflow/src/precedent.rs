//! Keeping in a saved fit how its files were read, and taking that out again.

use std::fmt::Display;

use geo_crs::fit::{FileReading, Solution};
use geo_diagnostic::Code;
use geo_ellipsoid::Side;
use geo_io::{AngleFormat, LengthUnit, Reading};

use crate::error::Error;

const ANGLES: [(&str, AngleFormat); 4] = [
    ("decimal", AngleFormat::Decimal),
    ("packed", AngleFormat::Packed),
    ("nmea", AngleFormat::Nmea),
    ("grads", AngleFormat::Grads),
];

/// The order of points in memory says nothing of a file's.
pub(crate) fn stored(reading: &Reading, is_in_memory: bool) -> FileReading {
    let columns = reading.columns.as_ref().filter(|_| !is_in_memory);
    FileReading {
        columns: columns.map(ToString::to_string),
        header: reading.header.clone(),
        numbers: if is_in_memory { 0 } else { reading.numbers },
        angles: ANGLES.iter().find(|known| Some(known.1) == reading.angles).map(|known| known.0.to_owned()),
    }
}

/// How a file like that of one side is read. It has units only where a reader would take others.
pub(crate) fn restored(solution: &Solution, side: Side) -> Result<Reading, Error> {
    let damaged = |cause: &dyn Display| {
        Error::data(Code::BadSavedFit, format!("the saved fit does not say rightly how its files were read ({cause}); save the fit again"))
    };
    let stored = &solution.outline().sides[side].reading;
    let (own @ [positions, heights], taken) = (solution.own_units(side), solution.units(side));
    let mut reading = Reading::default();
    reading.columns = stored.columns.as_deref().map(str::parse).transpose().map_err(|cause| damaged(&cause))?;
    (reading.header, reading.numbers) = (stored.header.clone(), stored.numbers);
    reading.unit = LengthUnit::from_metres(positions).filter(|_| positions != taken[0]);
    reading.height_unit = LengthUnit::from_metres(heights).filter(|_| heights != positions || own != taken);
    reading.angles = ANGLES.iter().find(|known| Some(known.0) == stored.angles.as_deref()).map(|known| known.1);
    Ok(reading)
}
