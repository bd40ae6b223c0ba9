//! One step of a datum shift.

use std::fmt;

use geo_datum::{Affine, Epoch, HelmertParameters, TimeDependentHelmert};
use geo_ellipsoid::Ellipsoid;

use super::ShiftError;
use super::select::{Edge, EdgeKind};
use crate::epsg::datums;
use crate::system::definition::{Datum, Seven};
use crate::system::seven::{about_the_centre, matrix, parameters, position_vector};
use crate::text::join;
use crate::{Area, EpsgShift, ShiftMethod};

/// Everything but `reversed` describes the step in the direction in which it was published.
#[derive(Debug, Clone)]
pub(super) struct Link {
    name: String,
    affine: Affine,
    /// The EPSG datums at its ends, where they are known.
    pub(super) ends: [Option<u32>; 2],
    pub(super) epsg: Option<EpsgShift>,
    pub(super) seven: Option<Seven>,
    pub(super) accuracy: Option<f64>,
    pub(super) area: Option<Area>,
    pub(super) reversed: bool,
}

impl Link {
    pub(super) fn affine(name: String, affine: Affine) -> Self {
        Self {
            name,
            affine,
            ends: [None; 2],
            epsg: None,
            seven: None,
            accuracy: None,
            area: None,
            reversed: false,
        }
    }

    pub(super) fn helmert(name: String, seven: Seven) -> Result<Self, ShiftError> {
        Ok(Self {
            seven: Some(seven),
            ..Self::affine(name, small_angle(seven)?)
        })
    }

    pub(super) fn typed(parameters: HelmertParameters) -> Result<Self, ShiftError> {
        let seven = position_vector(parameters);
        Self::helmert(format!("the given parameters ({})", describe(seven)), seven)
    }

    /// The shift that a definition carries, unless that leads from a datum to itself.
    pub(super) fn own(datum: &Datum, side: &str) -> Result<Option<Self>, ShiftError> {
        let Some(bound) = datum
            .bound
            .filter(|bound| Some(bound.to_epsg_datum) != datum.frame())
        else {
            return Ok(None);
        };
        let hub = datums::short_name(bound.to_epsg_datum).unwrap_or("its hub");
        let name = format!(
            "the {side}'s own shift to {hub} ({})",
            describe(bound.position_vector)
        );
        let ends = [datum.frame(), Some(bound.to_epsg_datum)];
        Ok(Some(Self {
            ends,
            ..Self::helmert(name, bound.position_vector)?
        }))
    }

    pub(super) fn of_edge(edge: &Edge, epoch: Option<Epoch>) -> Result<Self, ShiftError> {
        match edge.kind {
            EdgeKind::Epsg(shift) => Ok(Self {
                reversed: edge.reversed,
                ..Self::of_epsg(shift, epoch)?
            }),
            EdgeKind::Membership => {
                let [from, to] = edge
                    .ends
                    .map(|datum| datums::short_name(datum).unwrap_or_default());
                let link = Self::helmert(format!("{from} taken as {to}"), [0.0; 7])?;
                Ok(Self {
                    ends: edge.ends.map(Some),
                    accuracy: edge.accuracy,
                    area: edge.area.clone(),
                    ..link
                })
            }
        }
    }

    pub(super) fn of_epsg(shift: EpsgShift, epoch: Option<Epoch>) -> Result<Self, ShiftError> {
        let unsupported = || ShiftError::Unsupported {
            shift: shift.to_string(),
            method: shift.method().to_string(),
        };
        let mut seven = match shift.method() {
            ShiftMethod::PrimeMeridian => [0.0; 7],
            _ => shift.parameters().ok_or_else(unsupported)?,
        };
        let mut name = shift.to_string();
        match (shift.rates(), shift.epoch()) {
            (Some(rates), Some(reference)) => {
                let epoch = epoch.ok_or_else(|| ShiftError::EpochNeeded {
                    shift: shift.to_string(),
                })?;
                seven = at_epoch(seven, rates, reference, epoch)?;
                name += &format!(" at epoch {:?}", epoch.0);
            }
            (None, Some(year)) => name += &format!(" as of {year:?}"),
            _ => {}
        }
        if shift.is_deprecated() {
            name += " (deprecated)";
        }
        Ok(Self {
            ends: shift.frames().map(Some),
            epsg: Some(shift),
            accuracy: shift.accuracy().map(|metres| metres.0),
            area: shift.area(),
            ..Self::helmert(
                name,
                about_the_centre(seven, shift.pivot().unwrap_or_default()),
            )?
        })
    }

    pub(super) fn inverted(self) -> Self {
        Self {
            reversed: !self.reversed,
            ..self
        }
    }

    /// The transformation in the direction of travel.
    pub(super) fn travelled(&self) -> Affine {
        if self.reversed {
            self.affine.inverted()
        } else {
            self.affine
        }
    }

    /// The datums in the direction of travel.
    pub(super) fn travelled_ends(&self) -> [Option<u32>; 2] {
        let [source, target] = self.ends;
        if self.reversed {
            [target, source]
        } else {
            [source, target]
        }
    }

    /// The ellipsoid on which the step ends, if its datum is known.
    pub(super) fn arrival(&self) -> Option<Ellipsoid> {
        datums::find(self.travelled_ends()[1]?)?
            .ellipsoid
            .build()
            .ok()
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            if self.reversed { "the inverse of " } else { "" },
            self.name
        )
    }
}

fn describe(seven: Seven) -> String {
    match seven {
        [_, _, _, 0.0, 0.0, 0.0, 0.0] => join(&seven[..3], ","),
        _ => format!("position-vector:{}", join(&seven, ",")),
    }
}

fn small_angle(seven: Seven) -> Result<Affine, ShiftError> {
    matrix(seven).map_err(ShiftError::invalid)
}

fn at_epoch(seven: Seven, rates: Seven, reference: f64, epoch: Epoch) -> Result<Seven, ShiftError> {
    let moving = TimeDependentHelmert::new(parameters(seven), parameters(rates), Epoch(reference));
    Ok(position_vector(
        moving.at(epoch).map_err(ShiftError::invalid)?.parameters(),
    ))
}
