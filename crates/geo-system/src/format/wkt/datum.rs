//! Datums in WKT, and the shifts that bind them.

use super::tree::Node;
use crate::epsg::datums;
use crate::format::{proj, short};
use crate::system::definition::{Binding, Datum, Figure, other_convention};
use crate::system::vocabulary;
use crate::text::{excerpt, key, number};
use crate::{CrsError, EpsgSystem};

/// No datum's scale differs from 1 by this much; a number beyond it is in parts per million.
const WIDEST_SCALE: f64 = 0.01;

/// The datum and prime meridian of a geodetic system whose angular unit is `degrees` long.
pub(super) fn datum(system: &Node, degrees: f64) -> Result<Datum, CrsError> {
    let node = system.required("DATUM")?;
    node.allow(&["ELLIPSOID", "TOWGS84"])?;
    let ellipsoid = ellipsoid(node.required("ELLIPSOID")?)?;
    let bound = node.optional("TOWGS84")?.map(|shift| {
        let values = shift.values.iter().map(|value| number(value, "TOWGS84"));
        proj::read::towgs84(values.collect::<Result<_, _>>()?, "TOWGS84")
    });
    let bound = bound.transpose()?;

    let mut candidates: Vec<Datum> = node
        .epsg_code()
        .and_then(datums::find)
        .into_iter()
        .collect();
    if candidates.is_empty() && !is_placeholder(node.name()) {
        candidates = datums::named(node.name());
        let by_short_name = short::base(node.name().trim_start_matches("D_"));
        let systems = by_short_name
            .into_iter()
            .chain(system.epsg_code().and_then(EpsgSystem::find));
        let others = systems.filter_map(|system| datums::find(system.datum()?));
        candidates.extend(others.filter(|datum| datum.ellipsoid.resembles(&ellipsoid)));
    }
    let known = candidates
        .iter()
        .find(|datum| datum.ellipsoid.resembles(&ellipsoid));
    let (name, epsg) = match (known, candidates.first()) {
        (Some(known), _) => (known.name.clone(), known.epsg),
        (None, Some(other)) if bound.is_none() => {
            return Err(CrsError::invalid(
                format!(
                    "{} lies on the {} ellipsoid, but the WKT gives a = {:?} m and 1/f = {:?}",
                    node.label(),
                    other.ellipsoid.name,
                    ellipsoid.semi_major_axis,
                    ellipsoid.inverse_flattening
                ),
                "correct the ellipsoid, or give the datum a name of its own and no code",
            ));
        }
        _ => (
            (!is_placeholder(node.name())).then(|| node.name().into()),
            None,
        ),
    };
    let usual = known.map_or(0.0, |datum| datum.prime_meridian);
    let prime_meridian = match system.optional("PRIMEM")? {
        Some(meridian) => prime_meridian(meridian, degrees, usual)?,
        None => usual,
    };
    Ok(Datum {
        name,
        epsg,
        ellipsoid,
        prime_meridian,
        bound,
        grids: None,
    })
}

/// Whether this is what a program writes when it knows only the ellipsoid.
fn is_placeholder(name: &str) -> bool {
    let name = key(name.trim_start_matches("D_"));
    name.is_empty()
        || ["unknown", "unnamed", "notspecified"]
            .iter()
            .any(|start| name.starts_with(start))
}

fn ellipsoid(node: &Node) -> Result<Figure, CrsError> {
    node.allow(&["UNIT"])?;
    let [size, inverse_flattening] = node.numbers()?;
    let metres = node.unit()?.map_or(1.0, |(_, metres)| metres);
    let name = if is_placeholder(node.name()) {
        ""
    } else {
        node.name()
    };
    Ok(Figure::new(name, size * metres, inverse_flattening))
}

/// With no unit of its own, the meridian is in the system's angular unit by the standards, but in
/// degrees from GDAL, ESRI and at times PROJ.
fn prime_meridian(node: &Node, degrees: f64, usual: f64) -> Result<f64, CrsError> {
    node.allow(&["UNIT"])?;
    let [value] = node.numbers()?;
    let exact = |value: f64| {
        let named = vocabulary::meridian_near(value).map(|(_, exact)| exact);
        named.or(((value - usual).abs() < vocabulary::ROUNDED_MERIDIAN).then_some(usual))
    };
    let stated = node.degrees_per_unit()?.or((degrees == 1.0).then_some(1.0));
    match stated {
        Some(unit) => Ok(exact(value * unit).unwrap_or(value * unit)),
        None => exact(value).or(exact(value * degrees)).ok_or_else(|| {
            CrsError::invalid(
                format!(
                    "{} may be in degrees or in the system's angular unit, as programs differ",
                    node.label()
                ),
                "write the system in degrees, or as WKT2 with a unit in PRIMEM",
            )
        }),
    }
}

/// The EPSG codes and names of a bound system's parameters: translations, rotations, scale, pivot.
const PARAMETERS: [(u32, &str); 10] = [
    (8605, "xaxistranslation"),
    (8606, "yaxistranslation"),
    (8607, "zaxistranslation"),
    (8608, "xaxisrotation"),
    (8609, "yaxisrotation"),
    (8610, "zaxisrotation"),
    (8611, "scaledifference"),
    (8617, "ordinate1ofevaluationpoint"),
    (8618, "ordinate2ofevaluationpoint"),
    (8667, "ordinate3ofevaluationpoint"),
];

/// Reads an `ABRIDGEDTRANSFORMATION`.
pub(super) fn binding(node: &Node, target: &Datum) -> Result<Binding, CrsError> {
    let method = node.required("METHOD")?;
    let name = key(method.name());
    let starts = |start: &str| name.starts_with(start) && !name.contains("fullmatrix");
    let (count, coordinate_frame) = match method.epsg_code() {
        _ if starts("geocentrictranslation") => (3, false),
        _ if starts("positionvector") => (7, false),
        _ if starts("coordinateframe") => (7, true),
        _ if starts("molodenskybadekaspv") => (10, false),
        _ if starts("molodenskybadekas") => (10, true),
        Some(1031 | 1035 | 9603) => (3, false),
        Some(1033 | 1037 | 9606) => (7, false),
        Some(1032 | 1038 | 9607) => (7, true),
        _ => {
            let feature = format!("a system bound by the method `{}`", excerpt(method.name()));
            return Err(CrsError::unsupported(
                feature,
                "give its SOURCECRS alone, or bind it by a Helmert shift",
            ));
        }
    };
    node.allow(&["METHOD", "PARAMETER"])?;
    let to_epsg_datum = target.frame().ok_or_else(|| {
        CrsError::unsupported(
            format!(
                "a system bound to {}, which EPSG does not have,",
                target.label()
            ),
            "bind it to WGS 84",
        )
    })?;

    let mut values = [None; 10];
    for parameter in node.all("PARAMETER") {
        let (name, code) = (key(parameter.name()), parameter.epsg_code());
        let known = &PARAMETERS[..count];
        let index = (known.iter().position(|known| known.1 == name))
            .or_else(|| known.iter().position(|known| Some(known.0) == code))
            .filter(|&index| values[index].is_none())
            .ok_or_else(|| {
                CrsError::invalid(
                    format!(
                        "{} is unknown to its method, or given twice",
                        parameter.label()
                    ),
                    "correct or remove it",
                )
            })?;
        values[index] = Some(parameter_value(parameter, index)?);
    }
    if values[..count].contains(&None) {
        let cause = format!("{} lacks some of its {count} parameters", node.label());
        return Err(CrsError::invalid(cause, "give them all"));
    }
    let [seven @ .., px, py, pz] = values.map(Option::unwrap_or_default);
    let seven = if coordinate_frame {
        other_convention(seven)
    } else {
        seven
    };
    Ok(Binding {
        to_epsg_datum,
        position_vector: crate::system::seven::about_the_centre(seven, [px, py, pz]),
    })
}

/// Without a unit, values are metres and arc-seconds, and the scale is a factor near 1.
fn parameter_value(parameter: &Node, index: usize) -> Result<f64, CrsError> {
    let [value] = parameter.numbers()?;
    let unit = parameter.unit()?.map(|(_, size)| size);
    Ok(match (index, unit) {
        (3..=5, _) => {
            value
                * parameter
                    .degrees_per_unit()?
                    .map_or(1.0, |degrees| degrees * 3600.0)
        }
        (6, Some(size)) if size != 1.0 => value * size * 1e6,
        // Sixteen digits of a factor near 1 are nine decimals of a part per million.
        (6, _) if (value - 1.0).abs() < WIDEST_SCALE => ((value - 1.0) * 1e15).round() / 1e9,
        (6, _) => {
            let cause =
                format!("the bound system's scale is {value:?}, where WKT has a factor near 1");
            return Err(CrsError::invalid(cause, "write 1 + ppm / 1000000"));
        }
        _ => value * unit.unwrap_or(1.0),
    })
}
