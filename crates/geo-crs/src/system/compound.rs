//! The horizontal and the vertical part of a system.

use super::definition::{Definition, Unit};
use super::vertical::VerticalCrs;
use crate::{Crs, CrsError};

impl Crs {
    /// The heights of a compound system. Without them, heights are above the ellipsoid.
    pub fn vertical(&self) -> Option<&VerticalCrs> {
        self.definition().vertical.as_ref()
    }

    /// The name of the [unit of height](Self::height_unit).
    pub fn height_unit_name(&self) -> &str {
        &self.definition().height_unit.name
    }

    /// A compound system's horizontal part, with ellipsoidal heights in metres. Any other system
    /// is returned as it is.
    #[must_use]
    pub fn horizontal(&self) -> Self {
        match self.vertical() {
            None => self.clone(),
            Some(_) => self.redescribed(Definition {
                vertical: None,
                height_unit: Unit::metre(),
                ..self.definition().clone()
            }),
        }
    }

    /// The same system with heights above a geoid: H = h − N. The file is a path, or a name for
    /// [`GridFolders::find`](crate::GridFolders::find), and is not opened here. A compound system
    /// keeps its vertical datum and unit, and takes this geoid in place of EPSG's.
    ///
    /// # Errors
    /// If the system is geocentric, and so has no heights.
    pub fn with_geoid(&self, file: &str) -> Result<Self, CrsError> {
        let (mut definition, geoid_files) = (self.definition().clone(), vec![file.to_owned()]);
        definition.vertical = Some(match definition.vertical {
            Some(known) if known.datum_name.is_some() => VerticalCrs {
                geoid_files,
                ..known
            },
            other => VerticalCrs {
                depth: other.is_some_and(|heights| heights.depth),
                ..VerticalCrs::above(geoid_files)
            },
        });
        definition.check()?;
        Ok(self.redescribed(definition))
    }
}
