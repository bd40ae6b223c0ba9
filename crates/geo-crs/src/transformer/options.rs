//! What a transformer is made of.

use std::path::PathBuf;

use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Opt, Policy, message};
use geo_ellipsoid::HeightKind;
use geo_grid::GridFile;

use crate::{Converter, Crs, CrsError, GridFolders, HeightOptions, ShiftFinder};

/// What names a system: a [`Crs`], an EPSG code, or any text that [`Crs::parse`] reads.
pub trait IntoCrs {
    /// The system.
    ///
    /// # Errors
    /// If it is none that is known.
    fn into_crs(self) -> Result<Crs, CrsError>;
}

macro_rules! into_crs {
    ($($given:ty => $read:expr),*) => {$(
        impl IntoCrs for $given {
            fn into_crs(self) -> Result<Crs, CrsError> {
                $read(self)
            }
        }
    )*};
}

into_crs!(
    Crs => Ok,
    &Crs => |crs: &Crs| Ok(crs.clone()),
    u32 => Crs::from_epsg,
    &str => Crs::parse,
    &String => Crs::parse,
    String => |text: String| Crs::parse(&text)
);

/// The options of a [`Transformer`](crate::Transformer), with the names and meanings of the command's.
///
/// ```
/// use geo_crs::{HeightKind, TransformOptions, Transformer};
///
/// let options = TransformOptions {
///     via: Some("EPSG:5044".into()),
///     height_kind: HeightKind::Ellipsoidal,
///     ..TransformOptions::default()
/// };
/// let [_, _, height] = Transformer::with("sk42", "wgs84", &options)?.forward([37.6, 55.75, 150.0])?;
/// assert_eq!(format!("{height:.3}"), "154.567");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct TransformOptions {
    /// One datum shift for all points, in any form that [`ShiftFinder::parse`] reads.
    pub via: Option<String>,
    /// When the coordinates hold, for a shift that changes with time.
    pub epoch: Option<Epoch>,
    /// What the heights are, if the source does not say.
    pub height_kind: HeightKind,
    /// The file of the geoid that the source's heights stand on.
    pub source_geoid: Option<String>,
    /// The same for the target.
    pub target_geoid: Option<String>,
    /// Folders of grids, searched before those of [`GridFolders::from_environment`].
    pub grid_dir: Vec<PathBuf>,
    /// Grids and geoids that are already open, as from bytes. Each is found by its name.
    pub grids: Vec<GridFile>,
    /// The objections that are overruled.
    pub accept: Vec<Code>,
    /// Whether a warning about a place's shift or geoid refuses the points there.
    pub strict: bool,
}

impl TransformOptions {
    pub(super) fn policy(&self) -> Policy {
        Policy {
            strict: self.strict,
            accept: self.accept.clone(),
        }
    }

    pub(super) fn converter(&self, mut systems: [Crs; 2]) -> Result<Converter, Diagnostic> {
        for (crs, geoid) in systems
            .iter_mut()
            .zip([&self.source_geoid, &self.target_geoid])
        {
            if let Some(file) = geoid {
                *crs = crs.with_geoid(file)?;
            }
            *crs = crs.with_heights_in_own_unit();
        }
        let [source, target] = &systems;
        if let (HeightKind::InVerticalSystem, HeightKind::Ellipsoidal)
        | (HeightKind::Ellipsoidal, HeightKind::Levelled) =
            (source.height_kind(), self.height_kind)
        {
            let text = message![
                Opt::HeightKind,
                " contradicts the heights of {source}; leave it out"
            ];
            return Err(Diagnostic::question(Code::HeightKindNeeded, text));
        }
        if let Some(folder) = self.grid_dir.iter().find(|folder| !folder.is_dir()) {
            let text = message![
                format!("{} is not a folder; correct ", folder.display()),
                Opt::GridDir
            ];
            return Err(Diagnostic::error(Code::GridMissing, text));
        }
        let folders = GridFolders::preferring(&self.grids, &self.grid_dir);
        let finder = ShiftFinder::new(source, target)
            .epoch(self.epoch)
            .grids(folders.clone());
        let shift = self
            .via
            .as_deref()
            .map(|text| finder.parse(text))
            .transpose()?;
        let heights = HeightOptions::new()
            .grids(folders)
            .kind(self.height_kind)
            .epoch(self.epoch);
        Ok(shift.into_iter().fold(
            Converter::new(finder, heights, self.policy()),
            Converter::with_shift,
        ))
    }
}
