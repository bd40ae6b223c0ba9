//! A system's coordinates in saved files.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::coordinates::Coordinates;
use crate::projection::catalogue::METHODS;
use crate::projection::map_projection::{MapProjection, PlaneAffine};
use crate::projection::methods::zones::GAUSS_KRUGER_ZONES;
use crate::projection::parameter::{GridOrigin, Values};
use crate::text::excerpt;

/// Version 1 had a form for each of its three projections. Every other one is `Projected`.
#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case", deny_unknown_fields)]
enum Stored {
    Geographic,
    Geocentric,
    TransverseMercator {
        origin: GridOrigin,
    },
    Lambert {
        origin: GridOrigin,
        parallels: [f64; 2],
    },
    GaussKrugerZones,
    Projected {
        method: String,
        parameters: BTreeMap<String, f64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        derived: Option<PlaneAffine>,
    },
}

impl Serialize for Coordinates {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = match (*self, self.origin(), self.lambert_parallels()) {
            (Self::Geographic, ..) => Stored::Geographic,
            (Self::Geocentric, ..) => Stored::Geocentric,
            (
                Self::Projected(MapProjection {
                    method,
                    values,
                    derived,
                }),
                ..,
            ) if !self.is_of_version_1() => Stored::Projected {
                method: method.id.into(),
                parameters: method
                    .parameters
                    .iter()
                    .map(|&parameter| (parameter.name().into(), values[parameter]))
                    .collect(),
                derived,
            },
            (_, Some(origin), Some(parallels)) => Stored::Lambert { origin, parallels },
            (_, Some(origin), None) => Stored::TransverseMercator { origin },
            (_, None, _) => Stored::GaussKrugerZones,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Coordinates {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match Stored::deserialize(deserializer)? {
            Stored::Geographic => Self::Geographic,
            Stored::Geocentric => Self::Geocentric,
            Stored::TransverseMercator { origin } => Self::transverse_mercator(origin),
            Stored::Lambert { origin, parallels } => Self::lambert(origin, parallels),
            Stored::GaussKrugerZones => Self::projected(&GAUSS_KRUGER_ZONES, Values::default()),
            Stored::Projected {
                method,
                parameters,
                derived,
            } => {
                let plain = projection(&method, &parameters).map_err(serde::de::Error::custom)?;
                Self::Projected(MapProjection { derived, ..plain })
            }
        })
    }
}

fn projection(id: &str, given: &BTreeMap<String, f64>) -> Result<MapProjection, String> {
    let method = METHODS.iter().find(|method| method.id == id);
    let method = method.ok_or_else(|| {
        format!(
            "the projection `{}` is not known to this version",
            excerpt(id)
        )
    })?;
    let mut values = Values::default();
    for &parameter in method.parameters {
        values[parameter] = *given
            .get(parameter.name())
            .ok_or_else(|| format!("the projection has no {}", parameter.name()))?;
    }
    if given.len() > method.parameters.len() {
        return Err(format!(
            "the projection `{id}` has a parameter that is not known"
        ));
    }
    Ok(MapProjection::new(method, values))
}
