//! The options of a calibration.

use geo_datum::Convention;
use geo_datum::fit::{DEFAULT_ALPHA, Handedness};
use geo_ellipsoid::{Angle, Metres, Side};

use crate::fit::{AxisNames, GridKind, HeightModel, Setup};
use crate::{Crs, Shift};

/// Where a site's transverse Mercator has its origin.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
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
    /// The sides, the geoids and the distortion. The grid is the target, and has no system. If it
    /// has no unit either, the distances between the points show it.
    pub setup: Setup,
    /// What is estimated.
    pub kind: GridKind,
    /// How heights are modelled.
    pub heights: HeightModel,
    /// The convention in which the angle is recorded.
    pub convention: Convention,
    /// Whether the grid is given north first. By default the points show it.
    pub handedness: Handedness,
    /// The share of clean data sets in which some point is flagged.
    pub alpha: f64,
    /// The worst suspect position or height is left out, until none is left.
    pub reject: bool,
    /// Where the site's projection touches the ellipsoid.
    pub origin: SiteOrigin,
    /// Positions and heights are left out until none misses by more than this, in plan and in height.
    pub tolerances: Option<[Metres; 2]>,
    pub(super) datum: Option<(Crs, Shift)>,
    /// The projection that the grid is known to be near.
    pub(super) base: Option<Crs>,
    pub(super) fixed: Vec<(String, f64)>,
}

impl Calibration {
    /// A site calibration from positions in this system to a grid that has east first, with its
    /// angle recorded in this convention.
    pub fn new(source: &Crs, convention: Convention) -> Self {
        let mut setup = Setup::default();
        setup.sides[Side::Source].crs = Some(source.clone());
        setup.sides[Side::Target].axis_names = AxisNames::EastNorthHeight;
        Self {
            setup,
            kind: GridKind::default(),
            heights: HeightModel::default(),
            convention,
            handedness: Handedness::Auto,
            alpha: DEFAULT_ALPHA,
            reject: false,
            origin: SiteOrigin::Centre,
            tolerances: None,
            datum: None,
            base: None,
            fixed: Vec::new(),
        }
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

    /// Holds a parameter of the [`GridKind`] at a value, such as `s` at 0 or `k_0` at 1.
    #[must_use]
    pub fn fix(mut self, name: &str, value: f64) -> Self {
        self.fixed.push((name.trim().to_ascii_lowercase(), value));
        self
    }

    pub(super) fn fixed_value(&self, name: &str) -> Option<f64> {
        self.fixed
            .iter()
            .find(|fixed| fixed.0 == name)
            .map(|fixed| fixed.1)
    }
}
