//! Projection methods and parameters in WKT, under their EPSG, GDAL and ESRI names.

use super::tree::Node;
use crate::CrsError;
use crate::system::definition::{Coordinates, GridOrigin};
use crate::text::{excerpt, key};

#[derive(Clone, Copy, PartialEq)]
enum Method {
    TransverseMercator,
    SouthOrientated,
    /// Tangent at the latitude of origin.
    OneParallel,
    /// Tangent at one latitude, with the origin at another.
    OneParallelAndOrigin,
    TwoParallels,
    /// ESRI has one name for all the cones.
    AnyCone,
}

const METHODS: &[(Method, &[u32], &[&str])] = &[
    (
        Method::TransverseMercator,
        &[9807],
        &[
            "transversemercator",
            "gausskruger",
            "gausskrüger",
            "gausskrueger",
            "gaussboaga",
            "transversemercatorcomplex",
        ],
    ),
    (
        Method::SouthOrientated,
        &[9808],
        &[
            "transversemercatorsouthorientated",
            "transversemercatorsouthoriented",
        ],
    ),
    (
        Method::OneParallel,
        &[9801],
        &["lambertconicconformal1sp", "lambertconformalconic1sp"],
    ),
    (
        Method::OneParallelAndOrigin,
        &[1102],
        &["lambertconicconformal1spvariantb"],
    ),
    (
        Method::TwoParallels,
        &[9802, 1051],
        &[
            "lambertconicconformal2sp",
            "lambertconformalconic2sp",
            "lambertconicconformal2spmichigan",
        ],
    ),
    (
        Method::AnyCone,
        &[],
        &["lambertconformalconic", "lambertconicconformal"],
    ),
];

#[derive(Clone, Copy, PartialEq)]
enum Role {
    NaturalLatitude,
    FalseLatitude,
    Longitude,
    FirstParallel,
    SecondParallel,
    Scale,
    Easting,
    Northing,
}

const PARAMETERS: &[(Role, &[u32], &[&str])] = &[
    (
        Role::NaturalLatitude,
        &[8801],
        &["latitudeofnaturalorigin", "latitudeoforigin"],
    ),
    (Role::FalseLatitude, &[8821], &["latitudeoffalseorigin"]),
    (
        Role::Longitude,
        &[8802, 8822],
        &[
            "longitudeofnaturalorigin",
            "longitudeoffalseorigin",
            "centralmeridian",
            "longitudeoforigin",
        ],
    ),
    (
        Role::FirstParallel,
        &[8823],
        &["latitudeof1ststandardparallel", "standardparallel1"],
    ),
    (
        Role::SecondParallel,
        &[8824],
        &["latitudeof2ndstandardparallel", "standardparallel2"],
    ),
    (
        Role::Scale,
        &[8805, 1038],
        &[
            "scalefactoratnaturalorigin",
            "scalefactor",
            "ellipsoidscalingfactor",
        ],
    ),
    (
        Role::Easting,
        &[8806, 8826],
        &["falseeasting", "eastingatfalseorigin"],
    ),
    (
        Role::Northing,
        &[8807, 8827],
        &["falsenorthing", "northingatfalseorigin"],
    ),
];

/// What a node stands for, by its name or else by its EPSG code.
fn look_up<T: Copy>(table: &[(T, &[u32], &[&str])], node: &Node) -> Option<T> {
    let (name, code) = (key(node.name()), node.epsg_code());
    let by_name = table
        .iter()
        .find(|(_, _, names)| names.contains(&name.as_str()));
    let by_code = || {
        table
            .iter()
            .find(|(_, codes, _)| code.is_some_and(|code| codes.contains(&code)))
    };
    by_name.or_else(by_code).map(|&(found, ..)| found)
}

/// The projection, and whether it makes the axes point west and south. Parameters with no unit of
/// their own are in units of `degrees` and `metres`.
pub(super) fn projection(
    node: &Node,
    degrees: f64,
    metres: f64,
) -> Result<(Coordinates, bool), CrsError> {
    let named = node.required("METHOD")?;
    let method = look_up(METHODS, named).ok_or_else(|| CrsError::UnsupportedProjection {
        name: excerpt(named.name()),
    })?;
    let values = parameters(node, method, degrees, metres)?;
    let get = |role: Role| values[role as usize];
    let need = |value: Option<f64>, what: &str| {
        value.ok_or_else(|| {
            CrsError::invalid(
                format!("{} has no {what}", named.label()),
                "add that PARAMETER",
            )
        })
    };
    let (natural, first) = (get(Role::NaturalLatitude), get(Role::FirstParallel));
    if natural.is_some()
        && get(Role::FalseLatitude).is_some()
        && method != Method::OneParallelAndOrigin
    {
        return Err(CrsError::invalid(
            format!("{} has two latitudes of origin", named.label()),
            "remove one",
        ));
    }
    let latitude = get(Role::FalseLatitude).or(natural);
    let mut origin = GridOrigin {
        latitude: latitude.unwrap_or(0.0),
        longitude: need(get(Role::Longitude), "central meridian")?,
        scale: get(Role::Scale).unwrap_or(1.0),
        false_easting: get(Role::Easting).unwrap_or(0.0),
        false_northing: get(Role::Northing).unwrap_or(0.0),
    };
    let parallels = match method {
        Method::TransverseMercator | Method::SouthOrientated => {
            // ESRI turns a grid to the south with a negative scale.
            let south = method == Method::SouthOrientated || origin.scale < 0.0;
            if method == Method::TransverseMercator {
                origin.scale = origin.scale.abs();
            }
            if south && (origin.false_easting != 0.0 || origin.false_northing != 0.0) {
                let feature =
                    "a south-orientated grid with a false origin, whose sign programs disagree on,";
                return Err(CrsError::unsupported(
                    feature,
                    "give it as a PROJ string with +axis=wsu",
                ));
            }
            return Ok((Coordinates::TransverseMercator { origin }, south));
        }
        Method::OneParallel | Method::OneParallelAndOrigin => {
            let tangent = need(natural, "latitude of origin")?;
            if first.is_some_and(|first| first != tangent) {
                let cause = format!(
                    "{} has a standard parallel away from its origin",
                    named.label()
                );
                return Err(CrsError::invalid(
                    cause,
                    "remove it, or name the method with two parallels",
                ));
            }
            [tangent; 2]
        }
        Method::TwoParallels => [
            need(first, "first standard parallel")?,
            need(get(Role::SecondParallel), "second standard parallel")?,
        ],
        Method::AnyCone => {
            need(latitude, "latitude of origin")?;
            let first = first.unwrap_or(origin.latitude);
            [first, get(Role::SecondParallel).unwrap_or(first)]
        }
    };
    Ok((Coordinates::Lambert { origin, parallels }, false))
}

fn parameters(
    node: &Node,
    method: Method,
    degrees: f64,
    metres: f64,
) -> Result<[Option<f64>; 8], CrsError> {
    let belongs = |role: &Role| match role {
        Role::FirstParallel => matches!(
            method,
            Method::OneParallel | Method::TwoParallels | Method::AnyCone
        ),
        Role::SecondParallel => matches!(method, Method::TwoParallels | Method::AnyCone),
        Role::FalseLatitude => matches!(
            method,
            Method::OneParallelAndOrigin | Method::TwoParallels | Method::AnyCone
        ),
        _ => true,
    };
    let mut values = [None; 8];
    for parameter in node.all("PARAMETER") {
        parameter.allow(&["UNIT"])?;
        let role = look_up(PARAMETERS, parameter)
            .filter(belongs)
            .ok_or_else(|| {
                CrsError::invalid(
                    format!(
                        "{} is not known for this projection, and could change the result",
                        parameter.label()
                    ),
                    "correct its spelling or remove it",
                )
            })?;
        let size = parameter
            .unit()?
            .map(|(name, size)| crate::system::vocabulary::unit(name, size).metres);
        let unit = match role {
            Role::Scale => size.unwrap_or(1.0),
            Role::Easting | Role::Northing => size.unwrap_or(metres),
            _ => parameter.degrees_per_unit()?.unwrap_or(degrees),
        };
        let [value] = parameter.numbers()?;
        if values[role as usize].replace(value * unit).is_some() {
            return Err(CrsError::invalid(
                format!("{} is given twice", parameter.label()),
                "remove one",
            ));
        }
    }
    Ok(values)
}
