//! What decides a shift, besides the points.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use geo_datum::Epoch;

use geo_diagnostic::Code;

use super::error::ShiftError;
use super::step::Action;
use crate::system::definition::Datum;
use crate::{Crs, GridFolders, MissingGrid};

/// Makes the [`Shift`](crate::Shift) between two systems: chosen [for points](Self::for_points),
/// [for an area](Self::for_area) or [for the systems' areas](Self::for_systems), or
/// [read from text](Self::parse).
///
/// ```
/// use geo_crs::{Crs, ShiftFinder};
/// use geo_datum::Epoch;
///
/// let (itrf2020, lambert93) = (Crs::parse("itrf2020")?, Crs::from_epsg(9794)?);
/// let finder = ShiftFinder::new(&itrf2020, &lambert93).epoch(Epoch(2024.6));
/// let shift = finder.for_systems()?;
/// assert!(shift.changes_with_time());
/// assert!(shift.accuracy().unwrap().0 < 0.2);
/// assert_eq!(finder.parse(&shift.to_text())?.to_string(), shift.to_string());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct ShiftFinder {
    pub(crate) source: Crs,
    pub(crate) target: Crs,
    pub(crate) epoch: Option<Epoch>,
    pub(crate) grids: GridFolders,
    /// Set for a converter, which chooses for many places.
    pub(crate) run: Option<Run>,
}

/// A file, and whether it runs against its operation.
type Found = Result<(PathBuf, bool), MissingGrid>;

/// What the choices of one converter share, and what sets one of them apart.
#[derive(Debug, Clone, Default)]
pub(crate) struct Run {
    /// Each grid operation's file, as it was found or missed, and as it was opened.
    pub(super) found: Arc<Mutex<HashMap<u32, Found>>>,
    pub(super) opened: Arc<Mutex<HashMap<u32, Action>>>,
    /// The grids that have no value at the place. A list of grids is then tried in turn.
    pub(crate) avoided: Vec<PathBuf>,
}

impl ShiftFinder {
    /// For the way from `source` to `target`.
    pub fn new(source: &Crs, target: &Crs) -> Self {
        Self {
            source: source.clone(),
            target: target.clone(),
            epoch: target.epoch().or(source.epoch()),
            grids: GridFolders::from_environment(),
            run: None,
        }
    }

    /// When the coordinates hold. A shift that changes with time needs it. The only default is the
    /// [epoch of a system](Crs::epoch).
    #[must_use]
    pub fn epoch(mut self, epoch: impl Into<Option<Epoch>>) -> Self {
        self.epoch = epoch.into().or(self.epoch);
        self
    }

    /// Where grid files lie; at first, [`GridFolders::from_environment`]. The best shift whose grids
    /// are there is chosen.
    #[must_use]
    pub fn grids(self, grids: GridFolders) -> Self {
        Self { grids, ..self }
    }

    /// Refuses systems of two epochs, between which no shift takes a point.
    pub(crate) fn check_epochs(&self) -> Result<(), ShiftError> {
        let epochs = [self.source.epoch(), self.target.epoch()].into_iter();
        match epochs
            .flatten()
            .find(|&own| Some(own) != self.epoch)
            .zip(self.epoch)
        {
            None => Ok(()),
            Some((Epoch(from), Epoch(to))) => Err(ShiftError::new(
                Code::VelocitiesNeeded,
                format!(
                    "the coordinates hold at {from:?} and are wanted at {to:?}; name a model that moves them"
                ),
            )),
        }
    }

    /// The source's datum and the target's.
    pub(crate) fn datums(&self) -> [&Datum; 2] {
        [&self.source, &self.target].map(|crs| &crs.definition().datum)
    }
}
