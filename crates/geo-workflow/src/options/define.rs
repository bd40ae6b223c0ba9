//! The options of a typed transformation.

use std::path::PathBuf;

use clap::Args;
use geo_ellipsoid::Angle;
use geo_io::{AngleFormat, Axis, LengthUnit};

use super::values::{self, one_of};

/// The options of [`define`](crate::define): a scale about a base point, or a matrix.
#[derive(Debug, Clone, Default, Args)]
pub struct DefineOptions {
    /// The factor of distances, such as 1.00031 from grid to ground; heights are not scaled
    #[arg(long, value_name = "FACTOR", value_parser = values::number, allow_negative_numbers = true)]
    pub scale: Option<f64>,

    /// The base point, which the scale and the rotation leave in its place
    #[arg(long, value_name = "E,N", value_parser = values::numbers::<2>, allow_hyphen_values = true)]
    pub about: Option<[f64; 2]>,

    /// The turn about the base point, counter-clockwise, as 12.5 or 12°30′
    #[arg(long, value_name = "DEGREES", value_parser = rotation, allow_hyphen_values = true)]
    pub rotation: Option<Angle>,

    /// What is added afterwards
    #[arg(long, value_name = "E,N[,H]", value_parser = shift, allow_hyphen_values = true)]
    pub shift: Option<[f64; 3]>,

    /// A file with the four rows of a 4 × 4 matrix M, such that target = M · (source, 1)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["scale", "about", "rotation", "shift"])]
    pub matrix: Option<PathBuf>,

    /// The unit of these values and of the points [default: numbers are taken as they stand]
    #[arg(long, value_name = "UNIT", value_parser = one_of(LengthUnit::ALL))]
    pub unit: Option<LengthUnit>,
}

fn rotation(text: &str) -> Result<Angle, String> {
    // A longitude has the range of a turn, but its letters mean nothing here.
    let angle = geo_io::parse_angle(text, Axis::Longitude, AngleFormat::Decimal).ok();
    angle
        .filter(|_| !text.contains(['N', 'S', 'E', 'W', 'n', 'e', 'w']))
        .ok_or_else(|| "give degrees from -360 to 360, as in 12.5 or 12°30′".into())
}

fn shift(text: &str) -> Result<[f64; 3], String> {
    values::numbers(text)
        .map(|[east, north]| [east, north, 0.0])
        .or_else(|_| values::numbers(text))
}
