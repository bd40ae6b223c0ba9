//! How a pipeline turns and scales what is small.

use geo_ellipsoid::Angle;

use super::run::PointError;
use crate::system::area::wrap;
use crate::{Crs, CrsKind, Pipeline};

/// In metres. Rounding costs a billionth of it.
const STEP: f64 = 1.0;

/// The derivatives of a conversion at a point, good to 10⁻⁸ where it is smooth.
///
/// Both sides are in metres: east, north and up for latitudes and longitudes, and otherwise along
/// the system's own axes. Row `i` has the derivatives of the target's `i`th direction.
///
/// ```
/// let to_utm = geo_crs::Transformer::new("wgs84", "wgs84/utm33n")?;
/// let [east, _, _] = to_utm.jacobian([15.0, 52.0])?.vector([1.0, 0.0, 0.0]);
/// assert_eq!(format!("{east:.6}"), "0.999600");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Jacobian(pub [[f64; 3]; 3]);

impl Jacobian {
    /// A short vector or a velocity, along the target's directions.
    pub fn vector(&self, vector: [f64; 3]) -> [f64; 3] {
        self.0
            .map(|row| (0..3).map(|axis| row[axis] * vector[axis]).sum())
    }

    /// A point's covariance in square metres, along the target's directions. The datum shift's own
    /// uncertainty is not added.
    pub fn covariance(&self, covariance: [[f64; 3]; 3]) -> [[f64; 3]; 3] {
        self.0.map(|row| self.vector(Self(covariance).vector(row)))
    }

    /// The derivatives at a point of the source.
    ///
    /// # Errors
    /// If the point cannot be converted, or lies on a pole in latitudes and longitudes.
    pub fn at(pipeline: &Pipeline, point: [f64; 3]) -> Result<Self, PointError> {
        let image = pipeline.forward(point)?;
        let (from, to) = (
            metres_per_unit(pipeline.source(), point),
            metres_per_unit(pipeline.target(), image),
        );
        let slope = |axis: usize, metres: f64| {
            let mut beside = point;
            beside[axis] += metres / from[axis];
            let moved = pipeline.forward(beside)?;
            let mut way = [0, 1, 2].map(|axis| moved[axis] - image[axis]);
            if pipeline.target().kind() == CrsKind::Geographic && way[0].abs() > 180.0 {
                way[0] = wrap(way[0]);
            }
            Ok([0, 1, 2].map(|axis| way[axis] * to[axis] / metres))
        };
        let column = |axis: usize| match [STEP, -STEP].map(|metres| slope(axis, metres)) {
            [Ok(ahead), Ok(back)] => Ok(smooth(ahead, back)),
            [one, other] => one.or(other),
        };
        let columns: [Result<_, PointError>; 3] = [0, 1, 2].map(column);
        let [first, second, third] = columns;
        let columns = [first?, second?, third?];
        Ok(Self([0, 1, 2].map(|row| columns.map(|column| column[row]))))
    }
}

/// The mean of the slopes on both sides, unless one leaps at the edge of a zone or a map.
fn smooth(ahead: [f64; 3], back: [f64; 3]) -> [f64; 3] {
    let [first, second] = [ahead, back].map(|slope| slope[0].hypot(slope[1]).hypot(slope[2]));
    match () {
        () if first > 2.0 * second => back,
        () if second > 2.0 * first => ahead,
        () => [0, 1, 2].map(|axis| ahead[axis].midpoint(back[axis])),
    }
}

/// The metres by which a point moves for one unit of each coordinate. A depth counts against up.
fn metres_per_unit(crs: &Crs, [_, latitude, height]: [f64; 3]) -> [f64; 3] {
    let (plan, up) = (crs.unit().0, crs.height_unit().0);
    match crs.kind() {
        CrsKind::Geocentric => [plan; 3],
        CrsKind::Projected => [plan, plan, up],
        CrsKind::Geographic => {
            let up = if crs.vertical().is_some_and(|it| it.is_depth()) {
                -up
            } else {
                up
            };
            let (ellipsoid, angle) = (crs.ellipsoid(), Angle::from_degrees(latitude));
            let radii = [
                ellipsoid.prime_vertical_radius(angle),
                ellipsoid.meridian_radius(angle),
            ];
            let [across, along] = radii.map(|radius| (radius.0 + height * up).to_radians());
            [across * angle.sin_cos().1, along, up]
        }
    }
}
