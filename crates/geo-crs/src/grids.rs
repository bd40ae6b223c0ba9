//! Finding grid files on this computer. Nothing is ever downloaded.

use std::env;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use geo_diagnostic::{Message, Opt, message};
use geo_grid::{GridError, GridFile};

use crate::EpsgShift;
use crate::epsg::grids::names_of;
use crate::text::one_line;

const PUBLISHED_AT: &str = "https://cdn.proj.org/";
const OWN_VARIABLE: &str = "GEODATUM_GRIDS";
const PINNING_VARIABLE: &str = "GEODATUM_GRIDS_ONLY";

/// Variables that PROJ reads, each with the way from its value to the grids.
const PROJ_VARIABLES: [(&str, &str); 8] = [
    ("PROJ_USER_WRITABLE_DIRECTORY", ""),
    ("XDG_DATA_HOME", "proj"),
    ("HOME", ".local/share/proj"),
    ("HOME", "Library/Application Support/proj"),
    ("LOCALAPPDATA", "proj"),
    ("PROJ_DATA", ""),
    ("PROJ_LIB", ""),
    ("CONDA_PREFIX", "share/proj"),
];

const PROJ_INSTALLATIONS: [&str; 4] = [
    "/usr/local/share/proj",
    "/usr/share/proj",
    "/opt/homebrew/share/proj",
    r"C:\OSGeo4W\share\proj",
];

/// Where grids are found: among those in memory, in the user's own folders, and then in PROJ's.
///
/// A published grid is found under EPSG's name for it, PROJ's old name or PROJ's new one, in upper
/// or lower case.
///
/// ```
/// use geo_crs::GridFolders;
///
/// let missing = GridFolders::new().find("OSTN15_NTv2_OSGBtoETRS.gsb").unwrap_err();
/// let url = "https://cdn.proj.org/uk_os_OSTN15_NTv2_OSGBtoETRS.tif";
/// assert_eq!(missing.url().as_deref(), Some(url));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct GridFolders {
    held: Vec<Held>,
    given: Vec<PathBuf>,
    from_variable: Vec<PathBuf>,
    of_proj: Vec<PathBuf>,
}

/// A grid that the caller has opened. Its name serves as its path.
#[derive(Debug, Clone)]
struct Held(Arc<GridFile>);

impl PartialEq for Held {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Held {}

impl GridFolders {
    /// No folders.
    pub fn new() -> Self {
        Self::default()
    }

    /// The folders in the variable `GEODATUM_GRIDS`, separated as in `PATH`, and those in which
    /// PROJ keeps grids. With `GEODATUM_GRIDS_ONLY=1`, PROJ's are left out, so that no result depends
    /// on what else is installed. In WebAssembly there are none.
    pub fn from_environment() -> Self {
        if cfg!(target_family = "wasm") {
            return Self::new();
        }
        let listed = |variable: &str| -> Vec<PathBuf> {
            let list = env::var_os(variable).unwrap_or_default();
            let folders = env::split_paths(&list);
            folders
                .filter(|folder| !folder.as_os_str().is_empty())
                .collect()
        };
        let by_variables = PROJ_VARIABLES.into_iter().flat_map(|(variable, below)| {
            listed(variable)
                .into_iter()
                .map(move |folder| folder.join(below))
        });
        let installed = PROJ_INSTALLATIONS.into_iter().map(PathBuf::from);
        let is_pinned = env::var_os(PINNING_VARIABLE).is_some_and(|it| !it.is_empty() && it != "0");
        Self {
            held: Vec::new(),
            given: Vec::new(),
            from_variable: listed(OWN_VARIABLE),
            of_proj: by_variables
                .chain(installed.filter(|folder| folder.is_absolute()))
                .filter(|_| !is_pinned)
                .collect(),
        }
    }

    /// Adds a folder of the user's. Those added come first, in their order.
    #[must_use]
    pub fn with_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.given.push(folder.into());
        self
    }

    /// Adds a grid that is open, as one from [`GridFile::from_bytes`] is. It is found by its name,
    /// before any file.
    #[must_use]
    pub fn with_grid(mut self, grid: GridFile) -> Self {
        self.held.push(Held(Arc::new(grid)));
        self
    }

    /// Those of the environment, after these grids and folders.
    pub fn preferring(grids: &[GridFile], folders: &[PathBuf]) -> Self {
        let held = grids
            .iter()
            .cloned()
            .fold(Self::from_environment(), Self::with_grid);
        folders.iter().fold(held, Self::with_dir)
    }

    /// Opens what was found at a path.
    pub(crate) fn open(&self, path: &Path) -> Result<GridFile, GridError> {
        let held = self.held.iter().find(|held| path == held.0.name());
        held.map_or_else(|| GridFile::open(path), |held| Ok(GridFile::clone(&held.0)))
    }

    /// The path of the grid in memory that has this name, or another of a published grid's names.
    fn find_held(&self, name: &str) -> Option<PathBuf> {
        let mut paths = self.held.iter().map(|held| PathBuf::from(held.0.name()));
        paths.find(|path| is_name_of(path)(name))
    }

    /// Finds a grid that was asked for. A name that is a file's path means that file; any other is
    /// looked for in the user's folders, and then in PROJ's.
    ///
    /// # Errors
    /// If there is no such file. A path with a folder in it is never looked for elsewhere.
    pub fn find(&self, name: impl AsRef<Path>) -> Result<PathBuf, MissingGrid> {
        let path = name.as_ref();
        if path.exists() {
            return Ok(path.to_owned());
        }
        let name = path.to_string_lossy();
        if path.file_name() != Some(path.as_os_str()) {
            return Err(MissingGrid::new(&name, Absence::NoSuchPath));
        }
        self.find_named(&name)
    }

    /// The grid files that one of EPSG's shifts needs, each as it is found or missed.
    pub fn find_for(&self, shift: EpsgShift) -> impl Iterator<Item = Result<PathBuf, MissingGrid>> {
        let links = shift.links().into_iter().flatten();
        let grids = links.filter(|link| !link.grid_kind().is_empty());
        grids.flat_map(|link| {
            let first = link.first_grid().map(|name| self.find_named(name));
            first
                .into_iter()
                .chain([self.own_file_of(link).map(|it| it.0)])
        })
    }

    /// The file of a grid operation, and whether it runs against the operation.
    /// It counts as missing without a second file that the operation needs.
    pub(crate) fn file_of(&self, shift: EpsgShift) -> Result<(PathBuf, bool), MissingGrid> {
        let first = shift.first_grid().map(|name| self.find_named(name));
        first.transpose().and_then(|_| self.own_file_of(shift))
    }

    fn own_file_of(&self, shift: EpsgShift) -> Result<(PathBuf, bool), MissingGrid> {
        match (
            self.find_named(shift.grid_name().unwrap_or_default()),
            shift.reverse_grid_name(),
        ) {
            (Err(_), Some(reverse)) => Ok((self.find_named(reverse)?, true)),
            (found, _) => Ok((found?, false)),
        }
    }

    /// As [`find`](Self::find), for a name of EPSG's or PROJ's, which is no path.
    pub(crate) fn find_named(&self, name: &str) -> Result<PathBuf, MissingGrid> {
        if let Some(path) = self.find_held(name) {
            return Ok(path);
        }
        search(self.own().chain(&self.of_proj), name).map_err(|absence| {
            let absent_folder = self.own().find(|folder| !folder.is_dir());
            MissingGrid::new(
                name,
                absent_folder
                    .cloned()
                    .map_or(absence, Absence::NoSuchFolder),
            )
        })
    }

    /// The file of this name in each folder that has one.
    #[cfg(all(feature = "fit", feature = "serde"))]
    pub(crate) fn find_all(&self, name: &str) -> Vec<PathBuf> {
        let folders = self.own().chain(&self.of_proj);
        let files = folders.filter_map(|folder| search([folder].into_iter(), name).ok());
        self.find_held(name).into_iter().chain(files).collect()
    }

    fn own(&self) -> impl Iterator<Item = &PathBuf> {
        self.given.iter().chain(&self.from_variable)
    }
}

/// Whether PROJ publishes a grid of this name.
pub(crate) fn is_published(name: &str) -> bool {
    names_of(name).is_some()
}

/// Tells whether a name of EPSG's or PROJ's is one of the names of this file.
pub(crate) fn is_name_of(path: &Path) -> impl Fn(&str) -> bool + use<> {
    let own = file_name(path);
    let others = Vec::from_iter(names_of(&own).into_iter().flatten());
    move |name| {
        own.eq_ignore_ascii_case(name) || others.iter().any(|it| it.eq_ignore_ascii_case(name))
    }
}

/// What is shown and written of a grid's path. Its folders are the user's private matter.
pub(crate) fn file_name(path: &Path) -> String {
    one_line(&path.file_name().unwrap_or_default().to_string_lossy())
}

fn search<'a>(folders: impl Iterator<Item = &'a PathBuf>, name: &str) -> Result<PathBuf, Absence> {
    let (known, mut absence) = (names_of(name), Absence::Nowhere);
    for folder in folders {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let mut files: Vec<_> = entries.map(|entry| entry.file_name()).collect();
        files.sort();
        let others: Vec<&str> = known.clone().into_iter().flatten().collect();
        for &wanted in std::iter::once(&name).chain(&others) {
            let exact = files.iter().find(|file| *file == wanted);
            let Some(file) =
                exact.or_else(|| files.iter().find(|file| file.eq_ignore_ascii_case(wanted)))
            else {
                continue;
            };
            let path = folder.join(file);
            // Agencies publish in many formats of their own, and PROJ's copy may lie beside theirs.
            if known.is_some() && is_of_another_format(&path) {
                absence = Absence::OtherFormat(path);
            } else if path.is_file() {
                return Ok(path);
            }
        }
    }
    Err(absence)
}

fn is_of_another_format(path: &Path) -> bool {
    // A triangulation would be read whole, and has only one format.
    path.extension().is_none_or(|extension| extension != "json")
        && matches!(GridFile::open(path), Err(GridError::Unsupported { .. }))
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Absence {
    Nowhere,
    NoSuchPath,
    NoSuchFolder(PathBuf),
    OtherFormat(PathBuf),
}

/// A grid file that was not found. The message says where PROJ publishes it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MissingGrid {
    name: String,
    absence: Absence,
}

impl MissingGrid {
    fn new(name: &str, absence: Absence) -> Self {
        let name = name.to_owned();
        Self { name, absence }
    }

    /// The name or path that was looked for.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where PROJ publishes the grid, if it does.
    pub fn url(&self) -> Option<String> {
        let file = Path::new(&self.name).file_name()?.to_str()?;
        Some(format!("{PUBLISHED_AT}{}", names_of(file)?.next()?))
    }
    /// The cause and the remedy.
    pub fn message(&self) -> Message {
        let shown = |path: &PathBuf| one_line(&path.to_string_lossy());
        let cause = format!("the grid file {} was not found", one_line(&self.name));
        let detail = match &self.absence {
            Absence::Nowhere => String::new(),
            Absence::NoSuchPath => {
                let download = self.url().map(|url| format!(", or download it from {url}"));
                return message!["{cause}; check the path", download.unwrap_or_default()];
            }
            Absence::NoSuchFolder(folder) => {
                format!(" (the folder {} does not exist)", shown(folder))
            }
            Absence::OtherFormat(path) => {
                format!(" ({} is in a format that is not read)", file_name(path))
            }
        };
        let remedy = match self.url() {
            Some(url) => format!("download it from {url}"),
            None => "get it from its publisher as NTv2, GTX or GeoTIFF".into(),
        };
        if cfg!(target_family = "wasm") {
            return message!["{cause}; {remedy}, and hand over its bytes among the `grids`"];
        }
        message![
            "{cause}{detail}; {remedy}, and name its folder with ",
            Opt::GridDir,
            " or in {OWN_VARIABLE}"
        ]
    }
}

impl fmt::Display for MissingGrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for MissingGrid {}
