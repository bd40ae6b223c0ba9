//! The projection in WKT, under the names of EPSG, GDAL and ESRI.

use geo_ellipsoid::Ellipsoid;

use super::tree::Node;
use crate::CrsError;
use crate::projection::catalogue;
use crate::projection::map_projection::MapProjection;
use crate::projection::method::Method;
use crate::projection::parameter::{Parameter, Quantity};
use crate::projection::spelling::{Dialect, Given, Spelling};
use crate::projection::terms::COMMON_IN_WKT;
use crate::system::vocabulary;
use crate::text::{excerpt, has_key, key};

/// The degrees and the metres in a parameter that has no unit of its own.
#[derive(Clone, Copy)]
pub(super) struct Units {
    pub(super) degrees: f64,
    pub(super) metres: f64,
}

fn is_wkt(spelling: &Spelling) -> bool {
    matches!(spelling.dialect, Dialect::Epsg | Dialect::Wkt1)
}

/// Reads the method and parameters of a `PROJCS` or a `CONVERSION`.
pub(super) fn projection(
    node: &Node,
    ellipsoid: Ellipsoid,
    units: Units,
) -> Result<(MapProjection, Given), CrsError> {
    let named = node.required("METHOD")?;
    let name = key(named.name());
    let is_named = |spelling: &Spelling| {
        is_wkt(spelling) && spelling.names.iter().any(|known| has_key(known, &name))
    };
    let mut candidates: Vec<_> = catalogue::spellings()
        .filter(|(_, spelling)| is_named(spelling))
        .collect();
    if let (true, Some(code)) = (candidates.is_empty(), named.epsg_code()) {
        candidates.extend(catalogue::numbered(Dialect::Epsg, code));
    }
    // A name can mean more in one version of WKT than in the other.
    let dialect = if node.keyword() == "PROJCS" {
        Dialect::Wkt1
    } else {
        Dialect::Epsg
    };
    candidates.sort_by_key(|(_, spelling)| spelling.dialect != dialect);
    for (method, spelling) in candidates {
        let mut given = Given::new(named.label(), dialect, ellipsoid);
        for child in node.all("PARAMETER") {
            child.allow(&["UNIT"])?;
            let parameter = parameter(child, method, spelling)?;
            if given
                .set(parameter, value(child, parameter.quantity(), units)?)
                .is_some()
            {
                return Err(CrsError::invalid(
                    format!("{} is given twice", child.label()),
                    "remove one",
                ));
            }
        }
        if let Some(projection) = MapProjection::read(method, spelling, &mut given)? {
            return Ok((projection, given));
        }
    }
    Err(CrsError::UnsupportedProjection {
        name: excerpt(named.name()),
    })
}

/// What a node stands for, by its name or else by its EPSG code.
fn parameter(node: &Node, method: &Method, spelling: &Spelling) -> Result<Parameter, CrsError> {
    let of_method = method
        .spellings
        .iter()
        .filter(|other| is_wkt(other))
        .flat_map(Spelling::known_terms);
    let terms = spelling.known_terms().chain(COMMON_IN_WKT).chain(of_method);
    let terms = terms.filter(|term| {
        spelling
            .known_terms()
            .any(|own| own.parameter == term.parameter)
    });
    let (name, code) = (key(node.name()), node.epsg_code());
    let by_name = terms.clone().find(|term| has_key(term.name, &name));
    let found = by_name.or_else(|| {
        terms
            .clone()
            .find(|term| code.is_some() && term.code == code)
    });
    found.map(|term| term.parameter).ok_or_else(|| {
        CrsError::invalid(
            format!(
                "{} is not known for this projection, and could change the result",
                node.label()
            ),
            "correct its spelling or remove it",
        )
    })
}

/// A parameter's value in degrees or metres.
pub(super) fn value(node: &Node, quantity: Quantity, units: Units) -> Result<f64, CrsError> {
    let size = node
        .unit()?
        .map(|(name, size)| vocabulary::unit(name, size).metres);
    let unit = match quantity {
        Quantity::Number => size.unwrap_or(1.0),
        Quantity::Metres => size.unwrap_or(units.metres),
        Quantity::Degrees => node.degrees_per_unit()?.unwrap_or(units.degrees),
    };
    let [value] = node.numbers()?;
    Ok(value * unit)
}
