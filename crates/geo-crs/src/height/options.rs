//! What the choice of a geoid depends on.

use geo_datum::Epoch;

use crate::grids::GridFolders;

/// So many points are enough to tell which country, or which of its geoids, the data lie in.
const SAMPLE: usize = 100;

/// Where [`Pipeline::with_heights`](crate::Pipeline::with_heights) looks for geoids, and for which
/// points it chooses one. By default it looks in [`GridFolders::from_environment`], and chooses
/// for the middle of the systems' area.
#[derive(Debug, Clone)]
pub struct HeightOptions {
    pub(crate) folders: GridFolders,
    pub(crate) points: Vec<[f64; 3]>,
    pub(crate) epoch: Option<Epoch>,
}

impl HeightOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            folders: GridFolders::from_environment(),
            points: Vec::new(),
            epoch: None,
        }
    }

    /// Looks for grid files in these folders.
    #[must_use]
    pub fn grids(self, folders: GridFolders) -> Self {
        Self { folders, ..self }
    }

    /// Chooses for these points of the source system.
    #[must_use]
    pub fn for_points(mut self, points: &[[f64; 3]]) -> Self {
        let stride = points.len().div_ceil(SAMPLE).max(1);
        self.points = points.iter().copied().step_by(stride).collect();
        self
    }

    /// Sets when the coordinates hold, in case the way to the geoid's datum changes with time.
    #[must_use]
    pub fn epoch(mut self, epoch: impl Into<Option<Epoch>>) -> Self {
        self.epoch = epoch.into();
        self
    }
}

impl Default for HeightOptions {
    fn default() -> Self {
        Self::new()
    }
}
