//! Keeping in a saved fit how its files were read, and taking that out again.

use geo_crs::fit::FileReading;
use geo_diagnostic::Code;
use geo_io::{AngleFormat, LengthUnit, Reading};

use crate::error::Error;

const ANGLES: [(&str, AngleFormat); 4] = [
    ("decimal", AngleFormat::Decimal),
    ("packed", AngleFormat::Packed),
    ("nmea", AngleFormat::Nmea),
    ("grads", AngleFormat::Grads),
];

pub(crate) fn stored(reading: &Reading) -> FileReading {
    let mut stored = FileReading::default();
    stored.columns = reading.columns.as_ref().map(ToString::to_string);
    (stored.header, stored.numbers) = (reading.header.clone(), reading.numbers);
    [stored.unit, stored.height_unit] =
        [reading.unit, reading.height_unit].map(|unit| unit.map(|unit| unit.to_string()));
    let angles = ANGLES.iter().find(|known| Some(known.1) == reading.angles);
    stored.angles = angles.map(|known| known.0.to_owned());
    stored
}

pub(crate) fn restored(stored: &FileReading) -> Result<Reading, Error> {
    let damaged = |cause: &dyn std::fmt::Display| {
        Error::data(
            Code::BadFit,
            format!(
                "the saved fit does not say rightly how its files were read ({cause}); save the fit again"
            ),
        )
    };
    let unit = |name: &Option<String>| {
        name.as_deref()
            .map(str::parse::<LengthUnit>)
            .transpose()
            .map_err(|cause| damaged(&cause))
    };
    let angles = |name: &String| {
        let known = ANGLES.iter().find(|known| known.0 == name);
        known
            .map(|known| known.1)
            .ok_or_else(|| damaged(&"its form of angles is unknown"))
    };
    let mut reading = Reading::default();
    reading.columns =
        (stored.columns.as_deref().map(str::parse).transpose()).map_err(|cause| damaged(&cause))?;
    (reading.header, reading.numbers) = (stored.header.clone(), stored.numbers);
    (reading.unit, reading.height_unit) = (unit(&stored.unit)?, unit(&stored.height_unit)?);
    reading.angles = stored.angles.as_ref().map(angles).transpose()?;
    Ok(reading)
}
