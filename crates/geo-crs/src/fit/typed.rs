//! A solution that is typed, and not fitted.

use geo_datum::fit::{DEFAULT_ALPHA, Estimate, Model, Unit};
use geo_datum::{Affine, Convention};
use geo_ellipsoid::{Angle, Metres};

use super::heights::{Heights, NAMES};
use super::parameters::Parameters;
use super::positions::Positions;
use super::sequence::{Points, conclude};
use super::{AxisNames, FitModel, HeightRecord, Setup, SideRecord, Solution, SolutionError};

/// A scale and a turn about a base point, and then a shift, as from grid to ground. Heights are
/// only shifted. Lengths are in the unit of the points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GroundScale {
    /// The factor of distances.
    pub scale: f64,
    /// The east and north of the base point.
    pub about: [f64; 2],
    /// Counter-clockwise, from east towards north.
    pub rotation: Angle,
    /// East, north and up.
    pub shift: [f64; 3],
}

impl Solution {
    /// A similarity in the plane, for points in `unit` if that is known. It has no control area.
    ///
    /// # Errors
    /// If the scale is not positive, or a value is not finite.
    pub fn from_ground_scale(
        typed: GroundScale,
        unit: Option<Metres>,
    ) -> Result<Self, SolutionError> {
        if typed.scale <= 0.0 {
            return Err(SolutionError::refused(
                "the scale must be a positive factor, such as 1.00031",
            ));
        }
        let metres = unit.map_or(1.0, |unit| unit.0);
        let ([east, north], [by_east, by_north, up]) = (
            typed.about.map(|value| value * metres),
            typed.shift.map(|value| value * metres),
        );
        let (sin, cos) = typed.rotation.degrees().to_radians().sin_cos();
        let [a, b] = [cos, sin].map(|part| typed.scale * part);
        let translation = [
            east + by_east - (a * east - b * north),
            north + by_north - (b * east + a * north),
        ];
        let values = [
            ("tx", translation[0], Unit::Metre),
            ("ty", translation[1], Unit::Metre),
            ("rz", typed.rotation.degrees() * 3600.0, Unit::Arcsecond),
            ("s", (typed.scale - 1.0) * 1e6, Unit::Ppm),
        ];
        let positions = Positions {
            parameters: parameters(values),
            matrix: vec![vec![a, -b], vec![b, a]],
            translation: translation.into(),
            ..Positions::unchanged(
                FitModel::Transformation(Model::Helmert2d),
                [east, north, 0.0],
                DEFAULT_ALPHA,
            )
        };
        let heights = Heights {
            record: Some(HeightRecord {
                origin: [east, north],
                scale: 1.0,
                offset: Metres(up),
                slopes: [0.0; 2],
                sigma0: None,
                dof: 0,
                cautious_covariance: None,
            }),
            parameters: parameters([
                (NAMES[0], up, Unit::Metre),
                (NAMES[1], 0.0, Unit::Ppm),
                (NAMES[2], 0.0, Unit::Ppm),
            ]),
            ..Heights::default()
        };
        let heights = if up == 0.0 {
            Heights::default()
        } else {
            heights
        };
        of_parts(positions, heights, AxisNames::EastNorthHeight, unit)
    }

    /// Any affine transformation in space, for points in `unit` if that is known. Its shift is in
    /// that unit too. It has no control area.
    ///
    /// # Errors
    /// If the shift is not finite in metres.
    pub fn from_matrix(typed: &Affine, unit: Option<Metres>) -> Result<Self, SolutionError> {
        let (matrix, shift) = (
            typed.matrix(),
            typed
                .translation()
                .to_array()
                .map(|value| value * unit.map_or(1.0, |unit| unit.0)),
        );
        let values = shift
            .into_iter()
            .map(|value| (value, Unit::Metre))
            .chain(matrix.into_iter().flatten().map(|value| (value, Unit::One)));
        let names = Model::Affine12
            .parameters()
            .iter()
            .map(|parameter| parameter.name());
        let positions = Positions {
            parameters: parameters(
                names
                    .zip(values)
                    .map(|(name, (value, unit))| (name, value, unit)),
            ),
            matrix: matrix.map(Vec::from).into(),
            translation: shift.into(),
            ..Positions::unchanged(
                FitModel::Transformation(Model::Affine12),
                [0.0; 3],
                DEFAULT_ALPHA,
            )
        };
        of_parts(positions, Heights::default(), AxisNames::Xyz, unit)
    }
}

fn parameters<'a>(values: impl IntoIterator<Item = (&'a str, f64, Unit)>) -> Parameters {
    Parameters::new(
        values
            .into_iter()
            .map(|(name, value, unit)| (name, Estimate::new(value, None, unit))),
        None,
    )
}

fn of_parts(
    positions: Positions,
    heights: Heights,
    axis_names: AxisNames,
    unit: Option<Metres>,
) -> Result<Solution, SolutionError> {
    let side = SideRecord {
        axis_names,
        unit,
        ..SideRecord::default()
    };
    let setup = Setup {
        sides: [side.clone(), side],
        ..Setup::default()
    };
    let positions = Positions {
        is_typed: true,
        ..positions
    };
    conclude(
        setup,
        Convention::PositionVector,
        positions,
        heights,
        None,
        Points::Listed(Vec::new()),
    )
}
