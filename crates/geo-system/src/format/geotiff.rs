//! GeoTIFF's keys (OGC 19-008r4), by which LAS files before version 1.4 name their system.

use crate::epsg::systems::{self, by_code, identify};
use crate::epsg::{datums, verticals};
use crate::projection::catalogue;
use crate::projection::map_projection::MapProjection;
use crate::projection::parameter::{Parameter, Quantity};
use crate::projection::spelling::{Dialect, Given};
use crate::system::definition::{Coordinates, Datum, Definition, Figure, GRAD, Reading, Unit};
use crate::system::vocabulary;
use crate::{CrsError, CrsKind, EpsgSystem, VerticalCrs};

const MODEL: u16 = 1024;
const GEODETIC_SYSTEM: u16 = 2048;
const DATUM: u16 = 2050;
const PRIME_MERIDIAN: u16 = 2051;
const ANGLE_UNIT: u16 = 2054;
const ELLIPSOID: u16 = 2056;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const MERIDIAN_LONGITUDE: u16 = 2061;
/// GDAL's addition, with three or seven values.
const TO_WGS84: u16 = 2062;
const PROJECTED_SYSTEM: u16 = 3072;
const CONVERSION: u16 = 3074;
const METHOD: u16 = 3075;
const LENGTH_UNIT: u16 = 3076;
const LENGTH_UNIT_SIZE: u16 = 3077;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_DATUM: u16 = 4098;
const HEIGHT_UNIT: u16 = 4099;

const USER_DEFINED: u32 = 32767;
const GREENWICH: u32 = 8901;
const DEGREE: u32 = 9102;
const GRAD_UNITS: [u32; 2] = [9105, 9106];

/// GeoTIFF 1.0 has these vertical codes for heights above an ellipsoid…
const ABOVE_AN_ELLIPSOID: std::ops::RangeInclusive<u32> = 5001..=5033;
/// …and these for vertical datums, under EPSG's codes of the datums.
const OLD_DATUMS: std::ops::RangeInclusive<u32> = 5101..=5106;

/// Each method's number, and its name in WKT1.
const METHODS: &[(u32, &str)] = &[
    (1, "Transverse_Mercator"),
    (3, "Hotine_Oblique_Mercator"),
    (7, "Mercator"),
    (8, "Lambert_Conformal_Conic_2SP"),
    (9, "Lambert_Conformal_Conic_1SP"),
    (10, "Lambert_Azimuthal_Equal_Area"),
    (11, "Albers_Conic_Equal_Area"),
    (12, "Azimuthal_Equidistant"),
    (14, "Stereographic"),
    (15, "Polar_Stereographic"),
    (16, "Oblique_Stereographic"),
    (17, "Equirectangular"),
    (18, "Cassini_Soldner"),
    (22, "Polyconic"),
    (26, "New_Zealand_Map_Grid"),
    (27, "Transverse_Mercator_South_Orientated"),
    (28, "Cylindrical_Equal_Area"),
    (9815, "Hotine_Oblique_Mercator_Azimuth_Center"),
];

/// Programs mix the keys of the natural origin, the false origin and the centre. The first counts.
const PARAMETERS: &[(Parameter, &[u16])] = &[
    (Parameter::FirstParallel, &[3078]),
    (Parameter::SecondParallel, &[3079]),
    (Parameter::Longitude, &[3084, 3080, 3088, 3095]),
    (Parameter::Latitude, &[3085, 3081, 3089]),
    (Parameter::FalseEasting, &[3086, 3082, 3090]),
    (Parameter::FalseNorthing, &[3087, 3083, 3091]),
    (Parameter::Scale, &[3092, 3093]),
    (Parameter::Azimuth, &[3094]),
    (Parameter::GridAzimuth, &[3096]),
];

#[derive(Clone, Copy)]
struct Keys<'a>(&'a [(u16, f64)]);

impl Keys<'_> {
    fn value(self, key: u16) -> Option<f64> {
        self.0.iter().find(|it| it.0 == key).map(|it| it.1)
    }

    /// `None` also where the value is undefined, or is defined by other keys.
    fn code(self, key: u16) -> Option<u32> {
        Some(self.value(key)? as u32).filter(|code| (1..USER_DEFINED).contains(code))
    }

    fn unit(self, key: u16) -> Result<Option<Unit>, CrsError> {
        let known = |code| systems::unit(code).ok_or_else(|| unknown("unit", code));
        self.code(key).map(known).transpose()
    }

    fn length_unit(self) -> Result<Option<Unit>, CrsError> {
        let own = |metres| vocabulary::unit(&format!("unit of {metres:?} m"), metres);
        Ok(self
            .unit(LENGTH_UNIT)?
            .or(self.value(LENGTH_UNIT_SIZE).map(own)))
    }

    fn degrees_per_unit(self) -> Result<Option<f64>, CrsError> {
        match self.code(ANGLE_UNIT) {
            None => Ok(None),
            Some(DEGREE | 9122) => Ok(Some(1.0)),
            Some(code) if GRAD_UNITS.contains(&code) => Ok(Some(GRAD)),
            Some(code) => Err(unknown("unit of angles", code)),
        }
    }
}

const REMEDY: &str = "name the system by its EPSG code or its WKT";

fn unknown(what: &str, code: u32) -> CrsError {
    CrsError::unsupported(format!("the {what} {code} in the GeoTIFF keys"), REMEDY)
}

fn lacking(what: &str) -> CrsError {
    CrsError::invalid(format!("the GeoTIFF keys name no {what}"), REMEDY)
}

pub(crate) fn read(keys: &[(u16, f64)]) -> Result<Reading, CrsError> {
    let keys = Keys(keys);
    let is_projected = match keys.code(MODEL) {
        Some(model) => model == 1,
        None => [PROJECTED_SYSTEM, CONVERSION, METHOD]
            .iter()
            .any(|&key| keys.code(key).is_some()),
    };
    let (mut definition, note) = match (keys.code(PROJECTED_SYSTEM), keys.code(GEODETIC_SYSTEM)) {
        (Some(code), _) => by_code(code)?,
        (None, _) if is_projected => (grid(keys)?, None),
        (None, Some(code)) => by_code(code)?,
        (None, None) => (Definition::new(datum(keys)?, Coordinates::Geographic), None),
    };
    match definition.coordinates.kind() {
        CrsKind::Geographic if keys.code(MODEL) == Some(3) => {
            return Ok((crate::epsg::related::geocentric(&definition.datum), None));
        }
        CrsKind::Geographic => {
            let hints = &mut definition.hints;
            hints.degrees_per_unit = keys.degrees_per_unit()?.or(hints.degrees_per_unit);
        }
        CrsKind::Geocentric => return Ok((definition, note)),
        // Many files have the code of a grid in metres, and feet in the key of the unit.
        CrsKind::Projected => {
            if let Some(unit) = keys
                .length_unit()?
                .filter(|it| it.metres != definition.unit.metres)
            {
                definition.name = format!("{} ({})", definition.name, unit.name);
                (definition.unit, definition.epsg) = (unit, None);
            }
        }
    }
    Ok((with_heights(definition, keys)?, note))
}

fn datum(keys: Keys<'_>) -> Result<Datum, CrsError> {
    if let Some(code) = keys.code(GEODETIC_SYSTEM) {
        return Ok(by_code(code)?.0.datum);
    }
    // EPSG's placeholder datum for an ellipsoid has the ellipsoid's code less 1000.
    let of_ellipsoid = || datums::find(keys.code(ELLIPSOID)?.checked_sub(1000)?);
    let of_figures = || {
        let a = keys.value(SEMI_MAJOR_AXIS)?;
        Some(Datum::anonymous(match keys.value(INVERSE_FLATTENING) {
            Some(inverse) => Figure::new("", a, inverse),
            None => Figure::from_axes("", a, keys.value(SEMI_MINOR_AXIS)?),
        }))
    };
    let mut datum = match keys.code(DATUM) {
        Some(code) => datums::find(code).ok_or_else(|| unknown("datum", code))?,
        None => of_figures()
            .or_else(|| of_ellipsoid().filter(|datum| datum.epsg.is_none()))
            .ok_or_else(|| lacking("datum"))?,
    };
    let shift = Vec::from_iter(keys.0.iter().filter(|it| it.0 == TO_WGS84).map(|it| it.1));
    if !shift.is_empty() {
        datum.bound = Some(super::proj::read::towgs84(shift, "the key 2062")?);
    }
    match (keys.value(MERIDIAN_LONGITUDE), keys.code(PRIME_MERIDIAN)) {
        _ if datum.prime_meridian != 0.0 => {}
        (Some(angle), _) => datum.prime_meridian = angle * keys.degrees_per_unit()?.unwrap_or(1.0),
        (None, None | Some(GREENWICH)) => {}
        (None, Some(code)) => return Err(unknown("prime meridian", code)),
    }
    Ok(datum)
}

/// A grid that is given by its conversion's code, or by its parameters.
fn grid(keys: Keys<'_>) -> Result<Definition, CrsError> {
    let mut definition = Definition::new(datum(keys)?, Coordinates::Geographic);
    definition.unit = keys.length_unit()?.unwrap_or_else(Unit::metre);
    let ellipsoid = definition.datum.checked_ellipsoid()?;
    let projection = match keys.code(CONVERSION) {
        Some(code) => {
            systems::conversion(code, ellipsoid).ok_or_else(|| unknown("projection", code))??
        }
        None => by_parameters(keys, &mut definition)?,
    };
    definition.coordinates = Coordinates::Projected(projection);
    Ok(definition)
}

fn by_parameters(keys: Keys<'_>, base: &mut Definition) -> Result<MapProjection, CrsError> {
    let number = keys.code(METHOD).ok_or_else(|| lacking("projection"))?;
    let name = METHODS.iter().find(|it| it.0 == number);
    let &(_, name) = name.ok_or_else(|| unknown("projection method", number))?;
    // GDAL writes angles in degrees whatever this key says, and others follow the key.
    if keys
        .degrees_per_unit()?
        .is_some_and(|degrees| degrees != 1.0)
    {
        return Err(CrsError::unsupported(
            "a grid whose GeoTIFF keys are in grads",
            REMEDY,
        ));
    }
    let spellings = catalogue::spellings();
    for (method, spelling) in
        spellings.filter(|it| it.1.dialect == Dialect::Wkt1 && it.1.names.contains(&name))
    {
        let mut given = Given::new(
            format!("GeoTIFF's {name}"),
            Dialect::Wkt1,
            base.datum.checked_ellipsoid()?,
        );
        for &(parameter, numbers) in PARAMETERS {
            let Some(value) = numbers.iter().find_map(|&key| keys.value(key)) else {
                continue;
            };
            // A polar grid has its standard parallel where others have their origin.
            let terms = spelling
                .known_terms()
                .filter(|_| parameter == Parameter::Latitude);
            let term = terms.clone().find(|term| term.name == "latitude_of_origin");
            let is_length = parameter.quantity() == Quantity::Metres;
            given.set(
                term.map_or(parameter, |term| term.parameter),
                if is_length {
                    value * base.unit.metres
                } else {
                    value
                },
            );
        }
        if let Some(projection) = MapProjection::read(method, spelling, &mut given)? {
            base.axes = given.axes.unwrap_or(base.axes);
            return Ok(projection);
        }
    }
    Err(unknown("projection method", number))
}

fn with_heights(mut definition: Definition, keys: Keys<'_>) -> Result<Definition, CrsError> {
    let named = keys.unit(HEIGHT_UNIT)?;
    definition.hints.names_height_unit = named.is_some();
    definition.hints.implies_height_unit = named.is_none();
    if let Some(heights) = definition.vertical.take() {
        let unit = named.unwrap_or_else(|| definition.height_unit.clone());
        return Ok(verticals::joined(
            definition,
            verticals::in_unit(heights, unit),
        ));
    }
    let unit = named.clone().unwrap_or_else(|| definition.unit.clone());
    let on_datum = |code| verticals::on_datum(code).ok_or_else(|| unknown("vertical datum", code));
    let is_3d =
        |code| EpsgSystem::find(code).is_some_and(|it| it.kind() == Some(CrsKind::Geographic));
    let (heights, unit) = match (keys.code(VERTICAL_SYSTEM), keys.code(VERTICAL_DATUM)) {
        (Some(code), _) if let Some((heights, own)) = verticals::find(code) => {
            (heights, named.unwrap_or(own))
        }
        (Some(code), _) if OLD_DATUMS.contains(&code) => (on_datum(code)?.0, unit),
        (Some(code), _) if ABOVE_AN_ELLIPSOID.contains(&code) || is_3d(code) => {
            definition.hints.has_height_axis = true;
            return Ok(Definition {
                height_unit: unit,
                ..definition
            });
        }
        (Some(code), _) => return Err(unknown("vertical system", code)),
        (None, Some(code)) if code != USER_DEFINED => (on_datum(code)?.0, unit),
        _ => {
            return Ok(Definition {
                height_unit: unit,
                ..definition
            });
        }
    };
    Ok(verticals::joined(
        definition,
        verticals::in_unit(heights, unit),
    ))
}

pub(crate) fn write(definition: &Definition) -> Option<Vec<(u16, u16)>> {
    let (kind, entry) = (
        definition.coordinates.kind(),
        EpsgSystem::find(definition.epsg?)?,
    );
    if definition.datum.bound.is_some() || definition.datum.grids.is_some() {
        return None;
    }
    // The key of the horizontal system takes no 3D code.
    let on_datum = |is_3d: bool, wanted: Definition| {
        let is_it = |it: &EpsgSystem| {
            it.datum() == entry.datum() && !it.is_deprecated() && it.has_height_axis() == is_3d
        };
        let mut twin = Definition {
            epsg: None,
            ..wanted
        };
        identify(&mut twin, EpsgSystem::all().filter(is_it));
        twin.epsg
    };
    let code = match entry.has_height_axis() {
        true => on_datum(false, entry.definition().ok()?)?,
        false => entry.code(),
    };
    let unit_code = |unit: &Unit| systems::unit_code(unit.metres);
    let mut keys = match kind {
        CrsKind::Projected => vec![
            (MODEL, 1),
            (PROJECTED_SYSTEM, code),
            (LENGTH_UNIT, unit_code(&definition.unit)?),
        ],
        CrsKind::Geographic => {
            let is_in_grads = definition.hints.degrees_per_unit == Some(GRAD);
            vec![
                (MODEL, 2),
                (GEODETIC_SYSTEM, code),
                (ANGLE_UNIT, if is_in_grads { GRAD_UNITS[0] } else { DEGREE }),
            ]
        }
        CrsKind::Geocentric => vec![(MODEL, 3), (GEODETIC_SYSTEM, code)],
    };
    match &definition.vertical {
        Some(VerticalCrs {
            epsg: Some(code), ..
        }) => keys.push((VERTICAL_SYSTEM, *code)),
        Some(heights) if heights.depth => return None,
        Some(heights) => keys.extend([
            (VERTICAL_SYSTEM, USER_DEFINED),
            (VERTICAL_DATUM, heights.datum_epsg?),
        ]),
        None if definition.hints.has_height_axis => {
            let geographic = Definition::new(definition.datum.clone(), Coordinates::Geographic);
            keys.push((VERTICAL_SYSTEM, on_datum(true, geographic)?));
        }
        None => {}
    }
    if kind != CrsKind::Geocentric {
        keys.push((HEIGHT_UNIT, unit_code(&definition.height_unit)?));
    }
    let short = |(key, code): (u16, u32)| (code <= USER_DEFINED).then_some((key, code as u16));
    keys.into_iter().map(short).collect()
}
