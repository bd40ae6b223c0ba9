//! Opening a grid file of any kind.

use std::path::Path;
use std::sync::Arc;

use crate::error::GridError;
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
        let in_file = |fault: crate::error::Fault| fault.in_file(&input.path);
        if format::is_json(input) {
            return tinshift::read(input)
                .map(Self::Triangulation)
                .map_err(in_file);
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
        }
    }

    /// What the file holds, in words: "geocentric translations", for example.
    pub fn holds(&self) -> &'static str {
        match self {
            Self::Shift(_) => SHIFTS,
            Self::Height(_) => HEIGHTS,
            Self::Translation(_) => TRANSLATIONS,
            Self::Triangulation(_) => TRIANGLES,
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
opens_as!(HeightGrid, Height, HEIGHTS);
opens_as!(TranslationGrid, Translation, TRANSLATIONS);
opens_as!(Triangulation, Triangulation, TRIANGLES);
