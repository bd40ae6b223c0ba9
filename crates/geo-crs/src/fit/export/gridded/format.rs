//! The formats of grid files, their spacing, and a written one.

use std::str::FromStr;

use geo_diagnostic::{Code, Diagnostic, Message, message};
use geo_ellipsoid::{Angle, Metres};

use crate::fit::SolutionError;

/// What a file may lose.
const PROMISED_LOSS: f64 = 0.005;
/// A smaller loss does not show in coordinates with four decimals.
const NOTHING: f64 = 5e-5;
/// What it may lose at the points where it is tested, since others may be a little worse.
pub(super) const TESTED_LOSS: f64 = 0.004;
/// Along a meridian, on average.
pub(super) const METRES_PER_DEGREE: f64 = 111_195.0;
/// No grid is coarser than this in degrees, so a larger bare number is in metres.
const WIDEST_STEP: f64 = 5.0;

/// A kind of file that holds a distortion field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GridFormat {
    /// Shifts of latitude and longitude between two named systems, with their accuracies.
    Ntv2,
    /// PROJ's Geodetic TIFF. It holds the same as NTv2; for a calibration, or a field in the
    /// heights alone, it holds the same as GTX, with accuracies.
    GeoTiff,
    /// The source's heights less the target's, as for a geoid.
    Gtx,
    /// PROJ's triangles from the source's coordinates to the target's, with heights.
    Tinshift,
}

/// The distance between a grid's nodes.
///
/// As text it is a number and a unit: `30sec`, `2min`, `0.1deg`, `500m` or `2km`. A bare number is
/// in degrees up to 5, and in metres above that.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Spacing {
    /// The same angle in latitude and in longitude.
    Angle(Angle),
    /// About this length both ways.
    Length(Metres),
}

impl FromStr for Spacing {
    type Err = SolutionError;

    fn from_str(text: &str) -> Result<Self, SolutionError> {
        let number = text.trim().trim_end_matches(|c: char| !c.is_ascii_digit());
        let value = number
            .parse::<f64>()
            .ok()
            .filter(|value| value.is_finite() && *value > 0.0);
        let angle = |degrees| Some(Self::Angle(Angle::from_degrees(degrees)));
        let spacing = value.and_then(|value| match text.trim()[number.len()..].trim() {
            "" if value <= WIDEST_STEP => angle(value),
            "deg" | "d" | "°" => angle(value),
            "min" | "'" | "′" => angle(value / 60.0),
            "sec" | "s" | "\"" | "″" => angle(value / 3600.0),
            "" | "m" => Some(Self::Length(Metres(value))),
            "km" => Some(Self::Length(Metres(1e3 * value))),
            _ => None,
        });
        spacing.ok_or_else(|| {
            SolutionError::options("a spacing is a positive number with its unit, such as 30sec, 2min, 0.1deg, 500m or 2km")
        })
    }
}

/// A solution, written as a grid file.
#[derive(Debug, Clone, PartialEq)]
pub struct GridExport {
    /// The file's contents.
    pub bytes: Vec<u8>,
    /// The most by which the file differs from the solution in the control area, at the control
    /// points and at thousands of others.
    pub loss: Metres,
    /// What the user should know, beginning with the file's size and loss.
    pub remarks: Vec<Diagnostic>,
}

impl GridExport {
    /// `losses` are those of all test points, and `remedy` is the advice if they are too large.
    pub(super) fn new(bytes: Vec<u8>, contents: &str, losses: &[f64], remedy: &Message) -> Self {
        let (loss, count) = (losses.iter().copied().fold(0.0, f64::max), losses.len());
        let lost = match loss < NOTHING {
            true => "in the control area it loses nothing".into(),
            false => format!(
                "in the control area the loss is at most {loss:.4} m, at {count} test points"
            ),
        };
        let mut remarks = vec![Diagnostic::note(
            Code::ExportLoss,
            format!("{contents}; {lost}"),
        )];
        let beyond = losses.iter().filter(|&&loss| loss > PROMISED_LOSS).count();
        if beyond > 0 {
            remarks.push(Diagnostic::warning(Code::ExportLossy, message![
                "the file differs from the fit by more than 5 mm at {beyond} of the {count} test points, and by up to {loss:.3} m; ",
                remedy
            ]));
        }
        Self {
            bytes,
            loss: Metres(loss),
            remarks,
        }
    }
}
