//! PROJ strings. Every key must be used by the system's kind, or it is an error.

use super::keys::{Keys, angle, bad_value, contradiction};
use super::projection;
use crate::CrsError;
use crate::epsg::code::epsg_code;
use crate::epsg::datums;
use crate::epsg::systems::by_code;
use crate::format::compound::geoid_files;
use crate::system::definition::Reading;
use crate::system::definition::{
    Binding, Coordinates, Datum, Definition, Direction, EAST_NORTH, Figure, Unit,
};
use crate::system::vertical::VerticalCrs;
use crate::system::vocabulary;
use crate::text::{excerpt, number};

/// +to_meter is often given to ten digits.
const SAME_UNIT: f64 = 1e-9;

pub(crate) fn read(text: &str) -> Result<Reading, CrsError> {
    let mut keys = Keys::parse(text)?;
    let title = keys.take("title");
    if let Some(kind) = keys.take("type").filter(|kind| kind != "crs") {
        return Err(bad_value("type", &kind, "write +type=crs or leave it out"));
    }
    if let Some(init) = keys.take("init") {
        if keys.take("towgs84").is_some() {
            return Err(CrsError::invalid(
                "+towgs84 cannot be added to +init",
                "give the EPSG code alone, and the seven parameters as the datum shift",
            ));
        }
        let geoid = geoid(&mut keys)?;
        keys.finish("+init")?;
        let code = epsg_code(&init).ok_or_else(|| bad_value("init", &init, "give an EPSG code"))?;
        let (mut definition, note) = by_code(code)?;
        definition.vertical = geoid.or(definition.vertical);
        // With +init, cs2cs puts east before north whatever EPSG says.
        definition.axes.sort_by_key(|axis| axis.is_meridional());
        return Ok((definition, note));
    }
    let method = keys.take("proj").ok_or_else(|| {
        CrsError::invalid(
            "the PROJ string has no +proj",
            "add +proj=longlat, geocent, or a projection such as tmerc",
        )
    })?;
    let unprojected = projection::unprojected(&method)?;
    let (method, datum) = match projection::take_web_sphere(&method, &mut keys) {
        Some(wgs84) => ("webmerc".into(), wgs84),
        None => (method, datum(&mut keys)?),
    };
    let (coordinates, implied_axes, note) = match unprojected {
        Some(coordinates) => (coordinates, None, None),
        None => {
            let (projection, given) =
                projection::read(&method, &mut keys, datum.checked_ellipsoid()?)?;
            (Coordinates::Projected(projection), given.axes, given.note)
        }
    };
    let mut definition = Definition::new(datum, coordinates);
    definition.name = title.unwrap_or_default();
    if coordinates == Coordinates::Geographic {
        if let Some(unit) = keys
            .take("units")
            .filter(|unit| !matches!(unit.as_str(), "m" | "deg" | "degree" | "degrees"))
        {
            return Err(bad_value(
                "units",
                &unit,
                "geographic coordinates are in degrees; use +vunits for heights",
            ));
        }
    } else {
        definition.unit = unit(&mut keys, "units", "to_meter")?;
    }
    if coordinates != Coordinates::Geocentric && !coordinates.is_spatial() {
        definition.hints.names_height_unit = keys.get("vunits").or(keys.get("vto_meter")).is_some();
        definition.height_unit = unit(&mut keys, "vunits", "vto_meter")?;
    }
    definition.vertical = geoid(&mut keys)?;
    definition.axes = match keys.take("axis") {
        None => implied_axes.unwrap_or(EAST_NORTH),
        Some(_) if implied_axes.is_some() => return Err(contradiction("+czech", "+axis")),
        Some(axes) => (axes.strip_suffix('u').and_then(Direction::pair)).ok_or_else(|| {
            bad_value(
                "axis",
                &axes,
                "give two of e, w, n and s, then u, as in +axis=neu",
            )
        })?,
    };
    keys.finish(&format!("+proj={method}"))?;
    Ok((definition, note.map(Into::into)))
}

fn geoid(keys: &mut Keys) -> Result<Option<VerticalCrs>, CrsError> {
    let Some(list) = keys.take("geoidgrids") else {
        return Ok(None);
    };
    let base = keys.take("geoid_crs").map(|name| {
        name.parse()
            .map_err(|_| bad_value("geoid_crs", &name, "write WGS84 or horizontal_crs"))
    });
    Ok(Some(VerticalCrs {
        geoid_base: base.transpose()?,
        ..VerticalCrs::above(geoid_files(&list)?)
    }))
}

fn datum(keys: &mut Keys) -> Result<Datum, CrsError> {
    let grids = keys.take("nadgrids");
    let is_null = |name: &str| matches!(name.trim_start_matches('@'), "null" | "");
    if grids
        .as_ref()
        .is_some_and(|list| list.split(',').all(is_null))
    {
        return Err(CrsError::unsupported(
            "+nadgrids=@null",
            "leave it out, and name the datum with +datum or +towgs84",
        ));
    }
    let named = keys.take("datum").map(|name| {
        let known = vocabulary::PROJ_DATUMS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(&name));
        known
            .and_then(|&(_, code)| datums::find(code))
            .ok_or_else(|| {
                let names: Vec<_> = vocabulary::PROJ_DATUMS
                    .iter()
                    .map(|&(name, _)| name)
                    .collect();
                bad_value(
                    "datum",
                    &name,
                    &format!("use one of {}, or an EPSG code", names.join(", ")),
                )
            })
    });
    let mut datum = match (named.transpose()?, ellipsoid(keys)?) {
        (Some(datum), Some(figure)) if !datum.ellipsoid.resembles(&figure) => {
            return Err(contradiction("+datum", "the ellipsoid"));
        }
        (Some(datum), _) => datum,
        (None, Some(figure)) => Datum::anonymous(figure),
        (None, None) => {
            let remedy = "add +datum, +ellps, or +a and +rf";
            return Err(CrsError::invalid(
                "the PROJ string names no ellipsoid",
                remedy,
            ));
        }
    };
    if let Some(text) = keys.take("pm") {
        let named = vocabulary::MERIDIANS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&text));
        datum.prime_meridian = (named
            .map(|&(_, degrees)| degrees)
            .or_else(|| angle(&text, "EW")))
        .ok_or_else(|| {
            bad_value(
                "pm",
                &text,
                "give degrees east of Greenwich, or a name such as paris",
            )
        })?;
    }
    if let Some(text) = keys.take("towgs84") {
        let values = text.split(',').map(|value| number(value, "+towgs84"));
        let binding = towgs84(values.collect::<Result<_, _>>()?, "+towgs84")?;
        // A grid takes the place of the parameters, as in PROJ.
        datum.bound = Some(binding).filter(|_| grids.is_none());
    }
    datum.grids = grids;
    Ok(datum)
}

/// The three or seven values of `+towgs84` or WKT's `TOWGS84`.
pub(crate) fn towgs84(mut values: Vec<f64>, role: &str) -> Result<Binding, CrsError> {
    if values.len() == 3 {
        values.resize(7, 0.0);
    }
    let count = values.len();
    let wrong_count = |_| {
        CrsError::invalid(
            format!("{role} has {count} values"),
            "give 3 or 7, separated by commas",
        )
    };
    values
        .try_into()
        .map(Binding::to_wgs84)
        .map_err(wrong_count)
}

fn ellipsoid(keys: &mut Keys) -> Result<Option<Figure>, CrsError> {
    let named = keys
        .take("ellps")
        .map(|name| named_ellipsoid(&name))
        .transpose()?;
    let mut shapes = Vec::new();
    for key in ["rf", "b", "f", "es", "e"] {
        shapes.extend(keys.number(key)?.map(|value| (key, value)));
    }
    let radius = keys.number("R")?;
    let size = keys
        .number("a")?
        .or(radius)
        .or(named.as_ref().map(|figure| figure.semi_major_axis));
    let Some(a) = size else {
        return match shapes.first() {
            Some((key, _)) => Err(CrsError::invalid(
                format!("+{key} comes without +a"),
                "add the semi-major axis",
            )),
            None => Ok(None),
        };
    };
    let from_flattening = |f: f64| Figure::new("", a, if f == 0.0 { 0.0 } else { 1.0 / f });
    let from_squared = |es: f64| from_flattening(es / (1.0 + (1.0 - es).sqrt()));
    let mut figures: Vec<(&str, Figure)> =
        named.into_iter().map(|figure| ("ellps", figure)).collect();
    figures.extend(radius.map(|radius| ("R", Figure::new("", radius, 0.0))));
    figures.extend(shapes.into_iter().map(|(key, value)| {
        let figure = match key {
            "rf" => Figure::new("", a, value),
            "b" => Figure::from_axes("", a, value),
            "f" => from_flattening(value),
            "es" => from_squared(value),
            _ => from_squared(value * value),
        };
        (key, figure)
    }));
    let Some((first_key, first)) = figures.first() else {
        return Err(CrsError::invalid(
            "+a comes without a flattening",
            "add +rf or +b, or write +R for a sphere",
        ));
    };
    let rival = figures[1..]
        .iter()
        .find(|(_, figure)| !figure.equals(first))
        .map(|&(key, _)| key);
    match rival.or((a != first.semi_major_axis).then_some("a")) {
        Some(key) => Err(contradiction(&format!("+{first_key}"), &format!("+{key}"))),
        None => Ok(Some(first.clone())),
    }
}

fn named_ellipsoid(name: &str) -> Result<Figure, CrsError> {
    let known = || vocabulary::ellipsoids().filter(|(proj, ..)| !proj.is_empty());
    let found = known().find(|(proj, ..)| proj.eq_ignore_ascii_case(name));
    found.map(|(.., figure)| figure).ok_or_else(|| {
        let wanted = excerpt(name).to_lowercase();
        let likeness =
            |proj: &&str| (strsim::jaro_winkler(&proj.to_lowercase(), &wanted) * 1e3) as u32;
        let nearest = known()
            .map(|(proj, ..)| proj)
            .max_by_key(likeness)
            .unwrap_or_default();
        bad_value(
            "ellps",
            name,
            &format!("use a name such as {nearest}, or give +a and +rf"),
        )
    })
}

fn unit(keys: &mut Keys, name_key: &str, length_key: &str) -> Result<Unit, CrsError> {
    let named = keys.take(name_key).map(|name| {
        let known = vocabulary::units().find(|known| !name.is_empty() && known.proj == name);
        let remedy = format!("use m, ft, us-ft or another of PROJ's units, or +{length_key}");
        known
            .map(|known| known.unit)
            .ok_or_else(|| bad_value(name_key, &name, &remedy))
    });
    let length = keys.take(length_key).map(|text| {
        let (above, below) = text.split_once('/').unwrap_or((&text, "1"));
        let role = format!("+{length_key}");
        Ok::<_, CrsError>(number(above, &role)? / number(below, &role)?)
    });
    match (named.transpose()?, length.transpose()?) {
        (Some(unit), Some(metres)) if (unit.metres / metres - 1.0).abs() > SAME_UNIT => Err(
            contradiction(&format!("+{name_key}"), &format!("+{length_key}")),
        ),
        (Some(unit), _) => Ok(unit),
        (None, Some(metres)) => Ok(vocabulary::unit(&format!("unit of {metres:?} m"), metres)),
        (None, None) => Ok(Unit::metre()),
    }
}
