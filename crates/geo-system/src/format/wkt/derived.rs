//! The affine map of a `DERIVEDPROJCRS`.

use super::projection::{Units, value};
use super::tree::Node;
use crate::CrsError;
use crate::projection::map_projection::PlaneAffine;
use crate::projection::parameter::Quantity;
use crate::text::{excerpt, has_key, key};

pub(super) const METHOD: (&str, u32) = ("Affine parametric transformation", 9624);

/// East is A0 + A1·x + A2·y, and north is B0 + B1·x + B2·y.
pub(super) const PARAMETERS: [(&str, u32, Quantity); 6] = [
    ("A0", 8623, Quantity::Metres),
    ("A1", 8624, Quantity::Number),
    ("A2", 8625, Quantity::Number),
    ("B0", 8639, Quantity::Metres),
    ("B1", 8640, Quantity::Number),
    ("B2", 8641, Quantity::Number),
];

/// Reads a `DERIVINGCONVERSION`, whose results are in units of so many `metres`, as a map in metres.
pub(super) fn affine(node: &Node, metres: f64) -> Result<PlaneAffine, CrsError> {
    let method = node.required("METHOD")?;
    if !has_key(METHOD.0, &key(method.name())) && method.epsg_code() != Some(METHOD.1) {
        return Err(CrsError::unsupported(
            format!("a grid derived by the method `{}`", excerpt(method.name())),
            format!("write it as an `{}`", METHOD.0),
        ));
    }
    node.allow(&["METHOD", "PARAMETER"])?;
    let wrong = || {
        CrsError::invalid(
            format!("{} does not have the six affine parameters", node.label()),
            "give A0, A1, A2, B0, B1 and B2, once each",
        )
    };
    if node.all("PARAMETER").count() != PARAMETERS.len() {
        return Err(wrong());
    }
    let mut values = [0.0; 6];
    for (slot, (name, _, quantity)) in values.iter_mut().zip(PARAMETERS) {
        let given = node
            .all("PARAMETER")
            .find(|given| given.name().eq_ignore_ascii_case(name))
            .ok_or_else(wrong)?;
        given.allow(&["UNIT"])?;
        *slot = value(
            given,
            quantity,
            Units {
                degrees: 1.0,
                metres,
            },
        )?;
    }
    let [a0, a1, a2, b0, b1, b2] = values;
    Ok(PlaneAffine {
        matrix: [[a1, a2], [b1, b2]].map(|row| row.map(|value| value * metres)),
        offset: [a0, b0],
    })
}
