//! The options of a calibration.

use geo_datum::Convention;
use geo_datum::fit::Handedness;
use geo_ellipsoid::{Angle, Metres};

use crate::fit::{AxisNames, HeightModel};
use crate::{Crs, Shift};

/// What is estimated for the grid's positions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum GridKind {
    /// A plane similarity after a known projection, or one at the site: `tx`, `ty`, `rz`, `s`.
    #[default]
    Site,
    /// The grid's own transverse Mercator: `lon_0`, `k_0`, `x_0` and `y_0`, with `lat_0` held.
    TransverseMercator,
    /// The grid's own Lambert cone: the same and `lat_1`; with `k_0` fixed at 1, `lat_2` too.
    Lambert,
}

/// Where a site's transverse Mercator has its origin.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum SiteOrigin {
    /// At the centre of the points.
    #[default]
    Centre,
    /// At the first point that has a position on the grid, as some office software does.
    FirstPoint,
    /// At this place on the grid's datum.
    At {
        /// Its latitude.
        latitude: Angle,
        /// Its longitude, from the datum's prime meridian.
        longitude: Angle,
    },
}

/// A calibration from a known system to a grid. It needs no start values, and works from
/// one point upward; what it has to assume is in the solution's warnings.
///
/// ```
/// use geo_crs::Crs;
/// use geo_crs::fit::{Calibration, ControlPoint};
/// use geo_datum::Convention;
///
/// let points = [
///     ControlPoint::new("A", [11.0, 48.0, 500.0], [5000.0, 2000.0, 453.0]),
///     ControlPoint::new("B", [11.0, 48.001, 510.0], [5000.0, 2111.19, 463.0]),
/// ];
/// let site = Calibration::new(&Crs::from_epsg(4326)?, Convention::PositionVector).solve(points)?;
/// let [east, _, height] = site.forward([11.0, 48.0005, 520.0]).unwrap();
/// assert!((east - 5000.0).abs() < 1e-3 && (height - 473.0).abs() < 1e-3);
/// # Ok::<(), geo_crs::fit::SolutionError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Calibration {
    pub(super) source: Crs,
    pub(super) datum: Option<(Crs, Shift)>,
    pub(super) kind: GridKind,
    pub(super) heights: HeightModel,
    pub(super) convention: Convention,
    pub(super) handedness: Handedness,
    pub(super) fixed: Vec<(String, f64)>,
    pub(super) alpha: f64,
    pub(super) reject: bool,
    pub(super) axis_names: AxisNames,
    /// The projection that the grid is known to be near.
    pub(super) base: Option<Crs>,
    pub(super) origin: SiteOrigin,
    pub(super) unit: Option<Metres>,
    /// In plan and in height.
    pub(super) tolerances: Option<[Metres; 2]>,
}

impl Calibration {
    /// A site calibration from positions in this system, with its angle recorded in this convention.
    pub fn new(source: &Crs, convention: Convention) -> Self {
        Self {
            source: source.clone(),
            datum: None,
            kind: GridKind::default(),
            heights: HeightModel::default(),
            convention,
            handedness: Handedness::Auto,
            fixed: Vec::new(),
            alpha: 0.01,
            reject: false,
            axis_names: AxisNames::EastNorthHeight,
            base: None,
            origin: SiteOrigin::Centre,
            unit: None,
            tolerances: None,
        }
    }

    /// Sets what is estimated.
    #[must_use]
    pub fn with_grid_kind(self, kind: GridKind) -> Self {
        Self { kind, ..self }
    }

    /// Puts the grid on the datum of another system, which this shift leads to from the source's.
    #[must_use]
    pub fn on_datum_of(self, crs: &Crs, shift: Shift) -> Self {
        Self {
            datum: Some((crs.clone(), shift)),
            ..self
        }
    }

    /// Makes a site calibration on top of this projected system, in place of a projection at the
    /// site. The shift leads to its datum from the source's.
    #[must_use]
    pub fn on_projection(self, crs: &Crs, shift: Shift) -> Self {
        Self {
            base: Some(crs.clone()),
            ..self.on_datum_of(crs, shift)
        }
    }

    /// Sets where the site's projection touches the ellipsoid.
    #[must_use]
    pub fn with_origin(self, origin: SiteOrigin) -> Self {
        Self { origin, ..self }
    }

    /// Says that the grid's positions, heights and standard deviations are in units of this length.
    /// The solution then gives coordinates in them, while its parameters and residuals are in
    /// metres. By default the distances between the points tell metres from feet.
    #[must_use]
    pub fn with_grid_unit(self, unit: Metres) -> Self {
        Self {
            unit: Some(unit),
            ..self
        }
    }

    /// Leaves out positions and heights until none that is left misses by more than its tolerance.
    #[must_use]
    pub fn with_tolerances(self, plan: Metres, height: Metres) -> Self {
        Self {
            tolerances: Some([plan, height]),
            ..self
        }
    }

    /// Sets how heights are modelled.
    #[must_use]
    pub fn with_height_model(self, heights: HeightModel) -> Self {
        Self { heights, ..self }
    }

    /// Says whether the grid is given north first, in place of testing it.
    #[must_use]
    pub fn with_handedness(self, handedness: Handedness) -> Self {
        Self { handedness, ..self }
    }

    /// Holds a parameter of the [`GridKind`] at a value, such as `s` at 0 or `k_0` at 1.
    #[must_use]
    pub fn fix(mut self, name: &str, value: f64) -> Self {
        self.fixed.push((name.trim().to_ascii_lowercase(), value));
        self
    }

    /// Sets the share of clean data sets in which some point is flagged. The default is 0.01.
    #[must_use]
    pub fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Leaves out the worst suspect position or height and repeats, until none is left.
    #[must_use]
    pub fn reject_blunders(self) -> Self {
        Self {
            reject: true,
            ..self
        }
    }

    /// Records what the grid's file calls its coordinates, for a grid that turns out mirrored.
    #[must_use]
    pub fn with_axis_names(self, axis_names: AxisNames) -> Self {
        Self { axis_names, ..self }
    }

    pub(super) fn fixed_value(&self, name: &str) -> Option<f64> {
        self.fixed
            .iter()
            .find(|fixed| fixed.0 == name)
            .map(|fixed| fixed.1)
    }
}
