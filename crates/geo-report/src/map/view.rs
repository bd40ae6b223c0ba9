//! How the control area lies on the page.

use geo_crs::fit::{AxisNames, FitRecord, PointRecord, Solution};
use geo_datum::Affine;
use geo_ellipsoid::Side;
use geo_ellipsoid::{Cartesian, Ellipsoid, Geodetic, Topocentric, TopocentricFrame};

const EARTH: Ellipsoid = Ellipsoid::WGS84;
pub(super) const METRES_PER_DEGREE: f64 = 111_195.0;

/// A network of a greater radius is drawn on a map of the world.
const REGIONAL: f64 = 2.5e6;

/// A way from the frame of the fit's source to metres right and up on the map, and back.
pub(crate) enum View {
    /// The target's first two axes, at the centroid's third coordinate.
    Plane {
        affine: Affine,
        level: f64,
        swapped: bool,
    },
    /// The horizon of the geocentric centroid.
    Horizon {
        affine: Affine,
        frame: TopocentricFrame,
    },
    /// Longitude and latitude, as they are.
    World { affine: Affine },
}

impl View {
    pub(crate) fn of(solution: &Solution) -> Self {
        let (record, affine) = (solution.record(), *solution.linear_part());
        let centre = affine.forward(record.centroid.into());
        if record
            .points
            .iter()
            .any(|point| point.residual_enu.is_none())
        {
            // A mirrored calibration has north first.
            return Self::Plane {
                affine,
                level: centre.z,
                swapped: record.calibration.is_some() && record.mirrored,
            };
        }
        match EARTH.to_geodetic(centre) {
            Ok(origin) if record.control_radius.0 < REGIONAL => Self::Horizon {
                affine,
                frame: TopocentricFrame::new(EARTH, origin),
            },
            _ => Self::World { affine },
        }
    }

    /// What the arrow points to.
    pub(super) fn top(&self, record: &FitRecord) -> &'static str {
        let unnamed = record.sides[Side::Target].crs.is_none()
            && record.calibration.is_none()
            && record.sides[Side::Target].axis_names == AxisNames::Xyz;
        if matches!(self, Self::Plane { .. }) && unnamed {
            "y"
        } else {
            "N"
        }
    }

    pub(crate) fn place(&self, source: Cartesian) -> Option<[f64; 2]> {
        Some(match self {
            Self::Plane {
                affine, swapped, ..
            } => ordered(affine.forward(source).to_array(), *swapped),
            Self::Horizon { affine, frame } => ordered(
                frame.forward(affine.forward(source)).ok()?.to_array(),
                false,
            ),
            Self::World { affine } => ordered(
                EARTH
                    .to_geodetic(affine.forward(source))
                    .ok()?
                    .to_lon_lat_height(),
                false,
            )
            .map(|degrees| degrees * METRES_PER_DEGREE),
        })
    }

    /// The source point under a place on the map, and the direction of up at its image.
    pub(super) fn source_at(&self, [right, up]: [f64; 2]) -> Option<(Cartesian, [f64; 3])> {
        let (affine, target) = match self {
            Self::Plane {
                affine,
                level,
                swapped,
            } => {
                let [x, y] = ordered([right, up, 0.0], *swapped);
                return Some((
                    affine.inverse(Cartesian::new(x, y, *level)),
                    [0.0, 0.0, 1.0],
                ));
            }
            Self::Horizon { affine, frame } => {
                let radius = EARTH.semi_major_axis().0;
                let drop = (radius * radius - right * right - up * up).sqrt() - radius;
                (
                    affine,
                    frame.inverse(Topocentric::new(right, up, drop)).ok()?,
                )
            }
            Self::World { affine } => {
                let longitude =
                    Some(right / METRES_PER_DEGREE).filter(|degrees| degrees.abs() <= 180.0)?;
                (
                    affine,
                    EARTH.to_cartesian(
                        Geodetic::from_degrees(up / METRES_PER_DEGREE, longitude, 0.0).ok()?,
                    ),
                )
            }
        };
        Some((
            affine.inverse(target),
            target.to_array().map(|value| value / target.length().0),
        ))
    }

    /// A residual's parts to the right, to the top and towards the reader.
    pub(super) fn residual(&self, point: &PointRecord) -> [f64; 3] {
        let given = [0, 1, 2].map(|axis| point.residual.get(axis).copied().unwrap_or(0.0));
        let local = point.residual_enu.unwrap_or(given);
        let [right, top] = match self {
            Self::Plane { swapped, .. } => ordered(given, *swapped),
            Self::World { .. } => ordered(local, false),
            Self::Horizon { frame, .. } => {
                // Away from the centre, north is not the top of the map.
                let level: Vec<f64> = self
                    .place(point.source.into())
                    .and_then(|place| self.source_at(place))
                    .map_or(given.to_vec(), |(_, up)| {
                        (0..3).map(|i| given[i] - up[i] * local[2]).collect()
                    });
                ordered(
                    frame
                        .axes()
                        .map(|axis| axis.iter().zip(&level).map(|(a, b)| a * b).sum()),
                    false,
                )
            }
        };
        [right, top, local[2]]
    }
}

fn ordered([first, second, _]: [f64; 3], swapped: bool) -> [f64; 2] {
    if swapped {
        [second, first]
    } else {
        [first, second]
    }
}
