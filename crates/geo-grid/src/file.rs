//! Opening a grid file of any kind.

use std::path::Path;
use std::sync::Arc;

use crate::deformation::{Deformation, master};
use crate::error::{Fault, GridError};
use crate::format::{self, Contents};
use crate::height::HeightGrid;
use crate::input::Input;
use crate::raster::Interpolation;
use crate::shift::ShiftGrid;
use crate::tinshift;
use crate::translation::TranslationGrid;
use crate::triangulation::Triangulation;

const SHIFTS: &str = "shifts of longitude and latitude";
const HEIGHTS: &str = "heights of a geoid or height offsets";
const TRANSLATIONS: &str = "geocentric translations";
const TRIANGLES: &str = "triangles";
const MOVEMENTS: &str = "movements of the ground";

/// A grid file, by what it holds. The format is told from the contents, not from the name.
///
/// Opening reads and checks the headers. The values of a regular grid are read later, and only
/// around the points that need them, so the file stays open.
///
/// ```
/// use geo_grid::{GridFile, Triangulation};
///
/// let network = Triangulation::new(vec![[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]], vec![[0, 1, 2]])?;
/// let file = GridFile::from_bytes("network.json", network.to_json().into_bytes())?;
/// assert!(matches!(file, GridFile::Triangulation(_)));
/// # Ok::<(), geo_grid::GridError>(())
/// ```
#[derive(Clone, Debug)]
pub enum GridFile {
    /// NTv2, or a Geodetic TIFF of horizontal or 3D offsets.
    Shift(ShiftGrid),
    /// GTX, or a Geodetic TIFF of geoid heights or vertical offsets.
    Height(HeightGrid),
    /// A Geodetic TIFF of geocentric translations.
    Translation(TranslationGrid),
    /// PROJ's tinshift JSON.
    Triangulation(Triangulation),
    /// A Geodetic TIFF of velocities, or the JSON file of PROJ's deformation model.
    Deformation(Deformation),
}

impl GridFile {
    /// Opens a file.
    ///
    /// # Errors
    /// If it cannot be read, is of no known format, is cut off or contradicts itself.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, GridError> {
        Self::read(&Input::open(path.as_ref())?)
    }

    /// Opens a file's contents. The name is for messages.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self, GridError> {
        Self::read(&Input::from_bytes(name, bytes))
    }

    fn read(input: &Input) -> Result<Self, GridError> {
        let in_file = |fault: Fault| fault.in_file(&input.path);
        if format::is_json(input) {
            let (kind, text) = format::json(input).map_err(in_file)?;
            return match kind.as_str() {
                master::FILE_TYPE => master::read(input, &text).map(Self::Deformation),
                tinshift::FILE_TYPE => tinshift::read(input, &text)
                    .map(Self::Triangulation)
                    .map_err(in_file),
                _ => Err(in_file(Fault::Unsupported(format!(
                    "it is JSON, but not a triangulation or a deformation model, whose file_type \
                     is {:?} or {:?}",
                    tinshift::FILE_TYPE,
                    master::FILE_TYPE
                )))),
            };
        }
        let (header, contents) = format::read(input).map_err(in_file)?;
        let input = input.clone();
        Ok(match contents {
            Contents::Shifts(surface, heights) => Self::Shift(ShiftGrid {
                method: match header.biquadratic {
                    true => Interpolation::Biquadratic,
                    false => Interpolation::Bilinear,
                },
                input,
                header,
                surface: Arc::new(surface),
                heights: heights.map(Arc::new),
            }),
            Contents::Heights(surface) => Self::Height(HeightGrid {
                input,
                header,
                surface: Arc::new(surface),
            }),
            Contents::Velocities(surface) => {
                Self::Deformation(Deformation::of_velocities(input.name, &header, surface))
            }
            Contents::Displacements(_) => {
                let cause = "it is one part of a deformation model; name the model's JSON file";
                return Err(Fault::unsupported(cause).in_file(&input.path));
            }
            Contents::Translations(surface) => Self::Translation(TranslationGrid {
                input,
                header,
                surface: Arc::new(surface),
            }),
        })
    }

    /// The file's name, without its folder.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Shift(grid) => grid.input.name,
            Self::Height(grid) => grid.input.name,
            Self::Translation(grid) => grid.input.name,
            Self::Triangulation(network) => network.name,
            Self::Deformation(model) => model.name(),
        }
    }

    /// What the file holds, in words: "geocentric translations", for example.
    pub fn holds(&self) -> &'static str {
        match self {
            Self::Shift(_) => SHIFTS,
            Self::Height(_) => HEIGHTS,
            Self::Translation(_) => TRANSLATIONS,
            Self::Triangulation(_) => TRIANGLES,
            Self::Deformation(_) => MOVEMENTS,
        }
    }
}

macro_rules! opens_as {
    ($type:ty, $variant:ident, $wanted:expr) => {
        impl $type {
            /// Opens a file of this kind, as [`GridFile::open`] does.
            ///
            /// # Errors
            /// If the file cannot be opened as a grid, or is of another kind.
            pub fn open(path: impl AsRef<Path>) -> Result<Self, GridError> {
                GridFile::open(path)?.try_into()
            }

            /// Opens a file's contents. The name is for messages.
            ///
            /// # Errors
            /// As for [`open`](Self::open).
            pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self, GridError> {
                GridFile::from_bytes(name, bytes)?.try_into()
            }
        }

        impl TryFrom<GridFile> for $type {
            type Error = GridError;

            fn try_from(file: GridFile) -> Result<Self, GridError> {
                match file {
                    GridFile::$variant(grid) => Ok(grid),
                    other => Err(GridError::WrongKind {
                        file: other.name().into(),
                        found: other.holds(),
                        wanted: $wanted,
                    }),
                }
            }
        }
    };
}

opens_as!(ShiftGrid, Shift, SHIFTS);
opens_as!(Deformation, Deformation, MOVEMENTS);
opens_as!(HeightGrid, Height, HEIGHTS);
opens_as!(TranslationGrid, Translation, TRANSLATIONS);
opens_as!(Triangulation, Triangulation, TRIANGLES);
