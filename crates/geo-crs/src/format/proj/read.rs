//! PROJ strings. Every key must be used by the system's kind, or it is an error.

use crate::CrsError;
use crate::epsg::code::epsg_code;
use crate::epsg::datums;
use crate::epsg::systems::by_code;
use crate::format::compound::geoid_files;
use crate::system::definition::Reading;
use crate::system::definition::{
    Binding, Coordinates, Datum, Definition, Direction, EAST_NORTH, Figure, GridOrigin, Unit,
};
use crate::system::vertical::VerticalCrs;
use crate::system::vocabulary;
use crate::text::{excerpt, number};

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
            "add +proj=longlat, geocent, tmerc, utm or lcc",
        )
    })?;
    let has_second_parallel = keys.0.iter().any(|(key, _)| key == "lat_2");
    let has_origin = keys.0.iter().any(|(key, _)| key == "lat_0");
    let coordinates = coordinates(&method, &mut keys)?;
    let mut definition = Definition::new(datum(&mut keys)?, coordinates);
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
    if coordinates != Coordinates::Geocentric {
        definition.height_unit = unit(&mut keys, "vunits", "vto_meter")?;
    }
    definition.vertical = geoid(&mut keys)?;
    definition.axes = match keys.take("axis") {
        None => EAST_NORTH,
        Some(axes) => (axes.strip_suffix('u').and_then(Direction::pair)).ok_or_else(|| {
            bad_value(
                "axis",
                &axes,
                "give two of e, w, n and s, then u, as in +axis=neu",
            )
        })?,
    };
    keys.finish(&format!("+proj={method}"))?;
    let is_doubtful = matches!(coordinates, Coordinates::Lambert { origin, parallels }
        if !has_second_parallel && (!has_origin || origin.latitude != parallels[0]));
    let note = "+lat_2 and a missing +lat_0 are taken equal to +lat_1, as by the proj program; \
                cs2cs and GDAL may take them as 0, so write both out";
    Ok((definition, is_doubtful.then(|| note.into())))
}

fn coordinates(method: &str, keys: &mut Keys) -> Result<Coordinates, CrsError> {
    Ok(match method {
        "longlat" | "latlong" | "lonlat" | "latlon" => Coordinates::Geographic,
        "geocent" | "cart" => Coordinates::Geocentric,
        "tmerc" | "etmerc" => Coordinates::TransverseMercator {
            origin: origin(keys, 0.0)?,
        },
        "utm" => {
            let text = (keys.take("zone")).ok_or_else(|| {
                CrsError::invalid("+proj=utm has no +zone", "add one from 1 to 60")
            })?;
            let zone = text.parse().ok().filter(|zone| (1..=60).contains(zone));
            let zone = zone
                .ok_or_else(|| bad_value("zone", &text, "+proj=utm needs a +zone from 1 to 60"))?;
            match keys.take("south") {
                Some(value) if !value.is_empty() => {
                    return Err(bad_value(
                        "south",
                        &value,
                        "write +south alone, or leave it out",
                    ));
                }
                Some(_) => Coordinates::utm(zone, true),
                None => {
                    keys.take("north");
                    Coordinates::utm(zone, false)
                }
            }
        }
        "lcc" => {
            let first = keys.angle("lat_1")?.ok_or_else(|| {
                CrsError::invalid(
                    "+proj=lcc has no standard parallel",
                    "add +lat_1, and +lat_2 if there are two",
                )
            })?;
            let second = keys.angle("lat_2")?;
            let origin = origin(keys, if second.is_some() { 0.0 } else { first })?;
            Coordinates::Lambert {
                origin,
                parallels: [first, second.unwrap_or(first)],
            }
        }
        "pipeline" | "helmert" | "affine" | "molodensky" | "molobadekas" => {
            let cause = format!("+proj={method} is an operation, not a coordinate system");
            return Err(CrsError::invalid(
                cause,
                "give the source and the target system",
            ));
        }
        _ => {
            return Err(CrsError::UnsupportedProjection {
                name: excerpt(method),
            });
        }
    })
}

fn origin(keys: &mut Keys, default_latitude: f64) -> Result<GridOrigin, CrsError> {
    let scale = match (keys.number("k")?, keys.number("k_0")?) {
        (Some(k), Some(k_0)) if k != k_0 => return Err(contradiction("+k", "+k_0")),
        (k, k_0) => k.or(k_0).unwrap_or(1.0),
    };
    Ok(GridOrigin {
        latitude: keys.angle("lat_0")?.unwrap_or(default_latitude),
        longitude: keys.angle("lon_0")?.unwrap_or(0.0),
        scale,
        false_easting: keys.number("x_0")?.unwrap_or(0.0),
        false_northing: keys.number("y_0")?.unwrap_or(0.0),
    })
}

fn geoid(keys: &mut Keys) -> Result<Option<VerticalCrs>, CrsError> {
    let Some(list) = keys.take("geoidgrids") else {
        return Ok(None);
    };
    // PROJ writes this beside a geoid; the datum that the geoid stands on is found without it.
    keys.take("geoid_crs");
    Ok(Some(VerticalCrs::above(geoid_files(&list)?)))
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
        (Some(unit), Some(metres)) if (unit.metres / metres - 1.0).abs() > 1e-9 => Err(
            contradiction(&format!("+{name_key}"), &format!("+{length_key}")),
        ),
        (Some(unit), _) => Ok(unit),
        (None, Some(metres)) => Ok(vocabulary::unit(&format!("unit of {metres:?} m"), metres)),
        (None, None) => Ok(Unit::metre()),
    }
}

/// Reads decimal degrees, radians ending in `r`, or `37d30'15"E`. `letters` are the positive and
/// the negative hemisphere.
fn angle(text: &str, letters: &str) -> Option<f64> {
    if let Ok(degrees) = number(text, "") {
        return Some(degrees);
    }
    let text = text.to_ascii_uppercase();
    if let Some(radians) = text.strip_suffix('R') {
        return number(radians, "").ok().map(f64::to_degrees);
    }
    let (positive, negative) = letters.split_at(1);
    let (sign, mut rest) = (text.strip_suffix(positive).map(|rest| (1.0, rest)))
        .or_else(|| {
            text.strip_suffix(negative)
                .or(text.strip_prefix('-'))
                .map(|rest| (-1.0, rest))
        })
        .unwrap_or((1.0, text.strip_prefix('+').unwrap_or(&text)));
    let mut seconds = None;
    for (marks, worth, limit) in [
        (['D', '°'], 3600.0, 361.0),
        (['\'', '′'], 60.0, 60.0),
        (['"', '″'], 1.0, 60.0),
    ] {
        if rest.is_empty() {
            break;
        }
        let digits;
        (digits, rest) = rest.split_once(marks).unwrap_or((rest, ""));
        let unsigned = digits.starts_with(|c: char| c.is_ascii_digit());
        let value = digits
            .parse::<f64>()
            .ok()
            .filter(|&value| unsigned && value < limit)?;
        *seconds.get_or_insert(0.0) += value * worth;
    }
    seconds
        .filter(|_| rest.is_empty())
        .map(|seconds| sign * seconds / 3600.0)
}

fn bad_value(key: &str, value: &str, remedy: &str) -> CrsError {
    CrsError::invalid(
        format!("`+{key}={}` is not understood", excerpt(value)),
        remedy,
    )
}

fn contradiction(first: &str, second: &str) -> CrsError {
    CrsError::invalid(
        format!("{first} and {second} contradict each other"),
        "remove one of them",
    )
}

/// The keys that have not been used yet, with their values.
struct Keys(Vec<(String, String)>);

impl Keys {
    const MAX: usize = 100;

    fn parse(text: &str) -> Result<Self, CrsError> {
        let mut words: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            let starts_key = word
                .strip_prefix('+')
                .is_some_and(|key| key.starts_with(char::is_alphabetic));
            let glue = match words.last() {
                Some(last) if last.contains("=\"") && last.matches('"').count() % 2 == 1 => {
                    Some(" ")
                }
                _ if starts_key => None,
                Some(last) if last.starts_with("+title=") && !word.contains('=') => Some(" "),
                Some(last) if last.ends_with(['=', ',']) || word.starts_with(['=', ',']) => {
                    Some("")
                }
                _ => None,
            };
            match (glue, words.last_mut()) {
                (Some(glue), Some(last)) => last.extend([glue, word]),
                _ => words.push(word.into()),
            }
            if words.len() > Self::MAX {
                let cause = format!("the PROJ string has more than {} keys", Self::MAX);
                return Err(CrsError::invalid(cause, "give one system's definition"));
            }
        }
        let mut keys: Vec<(String, String)> = Vec::new();
        for word in &words {
            let word = word.strip_prefix('+').unwrap_or(word);
            let (key, mut value) = word.split_once('=').unwrap_or((word, ""));
            if key == "title" {
                if value.starts_with('"') && value.matches('"').count() % 2 == 1 {
                    return Err(CrsError::invalid("+title has no closing quote", "add it"));
                }
                value = value.trim_matches('"');
            }
            if matches!(key, "no_defs" | "wktext") {
                continue;
            }
            if keys.iter().any(|(seen, _)| seen == key) {
                return Err(CrsError::invalid(
                    format!("+{} is given twice", excerpt(key)),
                    "remove one",
                ));
            }
            keys.push((key.into(), value.into()));
            if (key, value) == ("proj", "pipeline") {
                break;
            }
        }
        Ok(Self(keys))
    }

    fn take(&mut self, key: &str) -> Option<String> {
        let index = self.0.iter().position(|(name, _)| name == key)?;
        Some(self.0.remove(index).1)
    }

    fn number(&mut self, key: &str) -> Result<Option<f64>, CrsError> {
        self.take(key)
            .map(|text| number(&text, &format!("+{key}")))
            .transpose()
    }

    fn angle(&mut self, key: &str) -> Result<Option<f64>, CrsError> {
        let letters = if key.starts_with("lat") { "NS" } else { "EW" };
        let remedy =
            "write decimal degrees with a point, or degrees, minutes and seconds as 37d30'15\"";
        self.take(key)
            .map(|text| angle(&text, letters).ok_or_else(|| bad_value(key, &text, remedy)))
            .transpose()
    }

    fn finish(&self, context: &str) -> Result<(), CrsError> {
        match self.0.first() {
            None => Ok(()),
            Some((key, _)) => Err(CrsError::invalid(
                format!(
                    "+{} is not a known key of {context}, and could change the result",
                    excerpt(key)
                ),
                "correct its spelling or remove it",
            )),
        }
    }
}
