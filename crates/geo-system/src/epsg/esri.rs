//! The systems that have a code of ESRI's own.

use super::systems::{EpsgSystem, identify, projection};
use super::{Row, Table, datums};
use crate::system::area::Bounds;
use crate::system::definition::{Coordinates, Datum, Definition, Figure};
use crate::system::vocabulary;
use crate::{Area, CrsError};

static SYSTEMS: Table = Table(include_str!("../../data/esri.tsv"));

const NAME: usize = 1;
/// EPSG's code for the same system.
const REPLACEMENT: usize = 2;
const BOUNDS: usize = 3;
/// EPSG's code, or a name, a semi-major axis, an inverse flattening and a prime meridian.
const DATUM: usize = 4;
const UNIT: usize = 5;
const METHOD: usize = 6;
const PARAMETERS: usize = 7;
/// In place of all those from the datum on.
const WKT: usize = 8;

/// `None` if ESRI has no system of this code. `read_wkt` reads those that the table has as text.
pub(crate) fn by_code(
    code: u32,
    read_wkt: impl Fn(&str) -> Result<Definition, CrsError>,
) -> Option<Result<Definition, CrsError>> {
    let row = SYSTEMS.find(code)?;
    let read = match row.text(WKT) {
        "" => from_cells(row, datum(row.text(DATUM))?),
        text => read_wkt(text),
    };
    Some(read.map(|mut definition| {
        definition.name = row.text(NAME).into();
        if let [west, south, east, north] = row.list(BOUNDS)[..] {
            definition.area = Area::new(
                &format!("the area of ESRI:{code}"),
                Bounds {
                    west,
                    south,
                    east,
                    north,
                },
            );
        }
        identify(
            &mut definition,
            row.value(REPLACEMENT).and_then(EpsgSystem::find),
        );
        definition
    }))
}

fn from_cells(row: Row, datum: Datum) -> Result<Definition, CrsError> {
    let Some((metres, method)) = row.value::<f64>(UNIT).zip(row.value(METHOD)) else {
        return Ok(Definition::new(datum, Coordinates::Geographic));
    };
    let grid = projection(method, row.text(PARAMETERS), datum.checked_ellipsoid()?)?;
    Ok(Definition {
        unit: vocabulary::unit(&format!("unit of {metres:?} m"), metres),
        ..Definition::new(datum, Coordinates::Projected(grid))
    })
}

fn datum(cell: &str) -> Option<Datum> {
    let [name, a, inverse_flattening, meridian] = Vec::from_iter(cell.split('|'))[..] else {
        return datums::find(cell.parse().ok()?);
    };
    Some(Datum {
        name: Some(name.into()),
        prime_meridian: meridian.parse().ok()?,
        ..Datum::anonymous(Figure::new(
            "",
            a.parse().ok()?,
            inverse_flattening.parse().ok()?,
        ))
    })
}
