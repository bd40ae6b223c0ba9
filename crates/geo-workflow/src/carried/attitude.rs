//! A camera's attitude: the rotation from its own axes to those of the coordinates.

use std::f64::consts::{PI, TAU};

use geo_ellipsoid::Angle;
use geo_io::{PointStream, TextColumn};
use geo_rotation::{Euler, Radians, Rotation, Sense, Sequence};
use nalgebra::Matrix3;

use super::columns::{Column, Quantity, Row, find};

const MISSING: &str = "a part of it is missing; give all, or none";

pub(super) enum Attitude {
    /// Omega, phi and kappa of Rx(ω) · Ry(φ) · Rz(κ).
    Angles([Column; 3]),
    /// Row by row.
    Matrix([Column; 9]),
}

impl Attitude {
    /// A file may have both forms.
    pub(super) fn find(input: &PointStream) -> impl Iterator<Item = Self> + use<> {
        let of_angles = |text: TextColumn| {
            let heading = input.column_name(text).to_lowercase();
            let is_named = |names: &[&str]| {
                heading
                    .split(|c: char| !c.is_alphabetic())
                    .any(|word| names.contains(&word))
            };
            let unit = match (
                is_named(&["gon", "grad", "grads"]),
                is_named(&["rad", "radians"]),
            ) {
                (true, _) => PI / 200.0,
                (_, true) => 1.0,
                _ => Angle::from_degrees(1.0).radians(),
            };
            Column {
                text,
                units: [unit; 2],
            }
        };
        let angles =
            find(input, ["omega", "phi", "kappa"]).map(|found| Self::Angles(found.map(of_angles)));
        let matrix = find(
            input,
            [
                "r11", "r12", "r13", "r21", "r22", "r23", "r31", "r32", "r33",
            ],
        );
        angles
            .into_iter()
            .chain(matrix.map(|found| Self::Matrix(found.map(Column::plain))))
    }
}

/// All the values, or `None` if the row has none.
fn read<const N: usize>(
    row: &Row<'_>,
    columns: [Column; N],
) -> Result<Option<[f64; N]>, &'static str> {
    let values: Vec<f64> = columns
        .into_iter()
        .filter_map(|column| row.read(column))
        .collect();
    (!values.is_empty())
        .then(|| values.try_into().map_err(|_| MISSING))
        .transpose()
}

/// The turn that is nearest to what the transformation does at a point.
fn turn(jacobian: Matrix3<f64>) -> Result<Rotation, &'static str> {
    let nearest = Rotation::nearest(jacobian.transpose().into()).ok();
    nearest.filter(|_| jacobian.determinant() > 0.0).ok_or("the transformation mirrors, and no rotation does; name the columns so that east comes first on both sides")
}

impl Quantity for Attitude {
    fn name(&self) -> &'static str {
        "attitude"
    }

    fn tolerance(&self) -> f64 {
        1e-5
    }

    fn carry(&self, row: &mut Row<'_>, jacobian: Matrix3<f64>) -> Result<(), &'static str> {
        match *self {
            Self::Angles(columns) => {
                let Some(given) = read(row, columns)? else {
                    return Ok(());
                };
                let camera = Rotation::from_euler(Euler::new(
                    Sequence::Xyz,
                    Sense::Active,
                    given.map(Radians),
                ));
                let turned = camera
                    .then(turn(jacobian)?)
                    .euler(Sequence::Xyz, Sense::Active);
                for ((column, Radians(angle)), given) in
                    columns.into_iter().zip(turned.angles()).zip(given)
                {
                    // A file that counts up to a whole turn goes on doing so.
                    let angle = if given > PI {
                        angle.rem_euclid(TAU)
                    } else {
                        angle
                    };
                    row.write(column, angle, Angle::from_degrees(1.0).radians(), 7);
                }
            }
            Self::Matrix(columns) => {
                let Some(given) = read(row, columns)? else {
                    return Ok(());
                };
                let turned = Matrix3::from(turn(jacobian)?) * Matrix3::from_row_slice(&given);
                for (column, &value) in columns.into_iter().zip(&turned.transpose()) {
                    row.write(column, value, 1.0, 9);
                }
            }
        }
        Ok(())
    }
}
