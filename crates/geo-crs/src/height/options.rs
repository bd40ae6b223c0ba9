//! What the choice of a geoid depends on.

use geo_datum::Epoch;
use geo_ellipsoid::HeightKind;

use crate::Crs;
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
    pub(crate) kind: HeightKind,
    /// A longitude from Greenwich and a latitude, in place of the points.
    pub(crate) place: Option<[f64; 2]>,
}

impl HeightOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            folders: GridFolders::from_environment(),
            points: Vec::new(),
            epoch: None,
            kind: HeightKind::Ellipsoidal,
            place: None,
        }
    }

    /// Says what the source's heights are, where its system does not; at first, ellipsoidal. A datum
    /// shift changes only ellipsoidal heights. A geoid or a 3D target takes heights that are not
    /// stated for ellipsoidal, and refuses levelled ones.
    #[must_use]
    pub fn kind(self, kind: HeightKind) -> Self {
        Self { kind, ..self }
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

    /// The longitudes and latitudes of the points, or else the middle of the smaller system's area.
    pub(crate) fn places(&self, systems: [&Crs; 2]) -> Vec<[f64; 2]> {
        let located = self
            .points
            .iter()
            .filter_map(|&point| systems[0].locate(point).ok());
        let mut places =
            Vec::from_iter(located.map(|it| [it.longitude().degrees(), it.latitude().degrees()]));
        places.extend(self.place);
        if places.is_empty() {
            let areas = systems
                .into_iter()
                .filter_map(|crs| Some(crs.area()?.bounds()));
            let smaller = areas
                .filter(|area| !area.is_world())
                .min_by(|a, b| a.size().total_cmp(&b.size()));
            places.extend(smaller.map(|area| area.centre()));
        }
        places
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
