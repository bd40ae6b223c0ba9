//! A definition that has been checked, with its projection ready to run.

use std::sync::OnceLock;

use geo_diagnostic::Diagnostic;
use geo_ellipsoid::Ellipsoid;

use super::definition::{Coordinates, Definition};
use super::seven;
use crate::projection::projector::Projector;
use crate::text::one_line;
use crate::{Area, CrsError};

#[derive(Clone)]
pub(crate) struct Built {
    pub(super) definition: Definition,
    pub(super) ellipsoid: Ellipsoid,
    pub(super) projector: Option<Projector>,
    pub(super) note: Option<Diagnostic>,
    pub(super) epoch: Option<geo_datum::Epoch>,
    pub(super) datum_area: OnceLock<Option<Area>>,
}

impl Built {
    pub(crate) fn new(mut definition: Definition) -> Result<Self, CrsError> {
        definition.check()?;
        let ellipsoid = definition.datum.checked_ellipsoid()?;
        let projector = Projector::new(&definition, ellipsoid)?;
        if let Some(bound) = definition.datum.bound {
            seven::matrix(bound.position_vector).map_err(CrsError::refused)?;
        }
        if definition.coordinates.is_spatial() {
            definition.height_unit = definition.unit.clone();
        }
        if definition.name.trim().is_empty() {
            let kind =
                definition
                    .coordinates
                    .projection_name()
                    .unwrap_or(match definition.coordinates {
                        Coordinates::Geocentric => "geocentric coordinates",
                        _ => "geographic coordinates",
                    });
            definition.name = format!("{kind} on {}", definition.datum.label());
        }
        let Definition {
            name,
            datum,
            unit,
            height_unit,
            vertical,
            ..
        } = &mut definition;
        let names = [
            name,
            &mut datum.ellipsoid.name,
            &mut unit.name,
            &mut height_unit.name,
        ];
        let of_heights = vertical
            .iter_mut()
            .flat_map(|heights| std::iter::once(&mut heights.name).chain(&mut heights.datum_name));
        for name in names.into_iter().chain(&mut datum.name).chain(of_heights) {
            *name = one_line(name);
        }
        Ok(Self {
            definition,
            ellipsoid,
            projector,
            note: None,
            epoch: None,
            datum_area: OnceLock::new(),
        })
    }

    /// The system's area of use, or else its datum's.
    pub(super) fn known_area(&self) -> Option<&Area> {
        let of_datum = || crate::epsg::datums::area(self.definition.datum.epsg?);
        (self.definition.area.as_ref()).or_else(|| self.datum_area.get_or_init(of_datum).as_ref())
    }

    pub(super) fn is_map(&self) -> bool {
        self.projector
            .as_ref()
            .is_some_and(|projector| !projector.projection().is_spatial())
    }
}
