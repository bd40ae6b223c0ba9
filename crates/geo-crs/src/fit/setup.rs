//! What a fit and a calibration are both told.

use geo_datum::field::FieldMethod;
use geo_diagnostic::Diagnostic;
use geo_ellipsoid::{Metres, Side};

use super::{ControlPoint, FitGeoids, MarkAccuracy, SideRecord};

/// What a [`SystemFit`](super::SystemFit) and a [`Calibration`](super::Calibration) are both told.
///
/// ```
/// use geo_crs::fit::{ControlPoint, SystemFit};
/// use geo_datum::field::FieldMethod;
/// use geo_datum::fit::{Estimator, Model};
///
/// // A synthetic network of 49 points, whose eastings are bent by up to 0.2 m.
/// let bent = |[e, n]: [f64; 2]| [e + 0.2 * (n / 2e3).sin(), n, 0.0];
/// let point = |i: u32| {
///     let place = [i % 7, i / 7].map(|step| 1e3 * f64::from(step));
///     ControlPoint::new(format!("P{i}"), [place[0], place[1], 0.0], bent(place))
/// };
///
/// let mut fit = SystemFit::new(Estimator::new(Model::Helmert2d), geo_datum::Convention::PositionVector);
/// fit.setup.distortion = Some(FieldMethod::Collocation);
/// let [east, ..] = fit.solve((0..49).map(point))?.forward([2500.0, 3500.0, 0.0])?;
/// assert!((east - bent([2500.0, 3500.0])[0]).abs() < 0.002);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Setup {
    /// The source and the target. The marks of a side with a system are in that system's units.
    /// Those of another side, with their heights and standard deviations, are in its `unit`.
    pub sides: [SideRecord; 2],
    /// Whether a side that calls its coordinates x and y is known to have east first, as an array has.
    pub has_east_first: [bool; 2],
    /// The geoids that are taken out of the heights.
    pub geoids: FitGeoids,
    /// The standard deviations of every point on one side, in plan and in height.
    pub sigmas: Option<(Side, [Metres; 2])>,
    /// Models what the parameters leave of the differences. The parameters and the residuals stay
    /// as they are. Where a field is found, each point is tested against its neighbours, since
    /// the distortion would hide a blunder from the parameters.
    pub distortion: Option<FieldMethod>,
    /// What the solution is to keep of the reading and matching of the points.
    pub remarks: Vec<Diagnostic>,
}

impl Setup {
    /// Whether [`in_metres`](Self::in_metres) changes anything.
    pub(super) fn changes_points(&self) -> bool {
        self.sigmas.is_some() || self.sides.iter().any(|side| side.plain_unit() != 1.0)
    }

    /// The point with plain coordinates in metres, and with the standard deviations of all points.
    pub(super) fn in_metres(&self, mut point: ControlPoint) -> ControlPoint {
        for side in Side::BOTH {
            point.marks[side].scale(self.sides[side].plain_unit());
        }
        if let Some((side, [plan, height])) = self.sigmas {
            point.marks[side].accuracy = MarkAccuracy::EastNorthUp([plan, plan, height]);
        }
        point
    }
}
