//! What a stored transformation does beyond its systems and its matrix.
//!
//! A reader that skipped one of these fields would give wrong coordinates, so it refuses any that
//! it does not know.

use std::path::{Path, PathBuf};

use geo_datum::field::ResidualField;
use geo_ellipsoid::{HeightKind, Metres, Side};
use serde::{Deserialize, Serialize};

use super::line::one_line;
use crate::fit::{
    AxisNames, FileReading, FitRecord, GeoidFile, GeoidRecord, HeightRecord, SideRecord,
    SolutionError,
};
use crate::{Crs, GridFolders, VerticalCrs};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Steps {
    #[serde(serialize_with = "one_line")]
    pub(super) sides: [StoredSide; 2],
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_typed: bool,
    /// A calibration has its heights among its own fields.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "one_line")]
    pub(super) heights: Option<HeightRecord>,
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        serialize_with = "one_line"
    )]
    pub(super) geoids: Vec<StoredGeoid>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "one_line")]
    pub(super) distortion: Option<ResidualField>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) epoch: Option<geo_datum::Epoch>,
}

/// The fields are those of a [`SideRecord`].
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredSide {
    pub(super) unit: Option<Metres>,
    pub(super) unit_is_inferred: bool,
    pub(super) height_unit: Option<Metres>,
    pub(super) height_kind: HeightKind,
    pub(super) vertical: Option<VerticalCrs>,
    pub(super) projection: Option<Crs>,
    pub(super) reading: FileReading,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredGeoid {
    pub(super) heights_of: Side,
    stands_on: Side,
    files: Vec<StoredFile>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredFile {
    name: String,
    checksum: String,
    /// From the fit's folder, with `/` between its parts. Version 2 has a full path.
    path: String,
}

impl Steps {
    pub(super) fn of(record: &FitRecord, folder: &Path) -> Self {
        let side = |side: SideRecord| StoredSide {
            unit: side.unit,
            unit_is_inferred: side.unit_is_inferred,
            height_unit: side.height_unit,
            height_kind: side.height_kind,
            // The geoids have their own entries, without full paths.
            vertical: side
                .vertical
                .filter(|vertical| vertical.geoid_files().next().is_none()),
            projection: side.projection,
            reading: side.reading,
        };
        let file = |file: &GeoidFile| StoredFile {
            name: file.name().into(),
            checksum: file.checksum().into(),
            path: relative(file.path(), folder).unwrap_or_else(|| file.name().into()),
        };
        let geoid = |geoid: &GeoidRecord| StoredGeoid {
            heights_of: geoid.heights_of,
            stands_on: geoid.stands_on,
            files: geoid.files.iter().map(file).collect(),
        };
        Self {
            sides: record.sides.clone().map(side),
            is_typed: record.is_typed,
            heights: record
                .heights()
                .filter(|_| record.calibration.is_none())
                .cloned(),
            geoids: record.geoids.iter().map(geoid).collect(),
            distortion: record.field.clone(),
            epoch: record.epoch,
        }
    }
}

/// The way from a folder to a file, unless they are on different drives.
fn relative(file: &Path, folder: &Path) -> Option<String> {
    let way = pathdiff::diff_paths(
        file.parent()?.canonicalize().ok()?,
        folder.canonicalize().ok()?,
    )?;
    let way = Some(way.join(file.file_name()?)).filter(|way| way.is_relative())?;
    Some(
        way.iter()
            .map(|part| part.to_string_lossy())
            .collect::<Vec<_>>()
            .join("/"),
    )
}

impl StoredSide {
    pub(super) fn into_record(
        self,
        crs: Option<Crs>,
        axis_names: AxisNames,
    ) -> Result<SideRecord, SolutionError> {
        if self
            .unit
            .iter()
            .chain(&self.height_unit)
            .any(|unit| unit.0 <= 0.0)
        {
            return Err(SolutionError::damaged("a unit is not a positive length"));
        }
        let Self {
            unit,
            unit_is_inferred,
            height_unit,
            height_kind,
            vertical,
            projection,
            reading,
        } = self;
        Ok(SideRecord {
            crs,
            vertical,
            axis_names,
            unit,
            unit_is_inferred,
            height_unit,
            height_kind,
            projection,
            reading,
        })
    }
}

impl StoredGeoid {
    pub(super) fn open(
        self,
        folder: &Path,
        grids: &GridFolders,
    ) -> Result<GeoidRecord, SolutionError> {
        if self.files.is_empty() {
            return Err(SolutionError::damaged("a geoid has no file"));
        }
        let open = |file: &StoredFile| {
            GeoidFile::reopen(
                &file.name,
                &file.checksum,
                folder.join(PathBuf::from(&file.path)),
                grids,
            )
        };
        let files = self.files.iter().map(open).collect::<Result<_, _>>()?;
        Ok(GeoidRecord {
            heights_of: self.heights_of,
            stands_on: self.stands_on,
            files,
        })
    }
}
