//! A transformation that is typed, and not fitted.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use geo_crs::fit::{GroundScale, Solution};
use geo_datum::Affine;
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::Angle;
use geo_io::LengthUnit;

use super::outcome::FitOutcome;
use crate::error::Error;
use crate::options::DefineOptions;

/// Sixteen numbers with every digit and some comments take far less.
const MOST_BYTES: u64 = 1 << 16;

/// Makes a transformation from typed values. It is applied, saved and exported as a fit is.
///
/// ```
/// use geo_workflow::options::DefineOptions;
///
/// let options = DefineOptions { scale: Some(1.0003), about: Some([5000.0, 2000.0]), ..Default::default() };
/// let [east, _, height] = geo_workflow::define(&options)?.solution().forward([6000.0, 2000.0, 90.0]).unwrap();
/// assert!((east - 6000.3).abs() < 1e-9 && height == 90.0);
/// # Ok::<(), geo_workflow::Error>(())
/// ```
///
/// # Errors
/// If a scale or a rotation has no base point, or the matrix cannot be read or inverted.
pub fn define(options: &DefineOptions) -> Result<FitOutcome, Error> {
    let unit = options.unit.map(LengthUnit::metres);
    let turns = options.scale.is_some() || options.rotation.is_some();
    let solution = match (&options.matrix, options.about) {
        (Some(path), None) if !turns && options.shift.is_none() => {
            Solution::from_matrix(&read_matrix(path)?, unit)?
        }
        (None, None) if turns => {
            return Err(Error::usage(message![
                "a scale or a rotation needs the point that stays in its place; give it with ",
                Opt::About,
                ", as 0,0 for the grid's origin"
            ]));
        }
        (None, about) if turns || options.shift.is_some() => {
            let typed = GroundScale {
                scale: options.scale.unwrap_or(1.0),
                about: about.unwrap_or_default(),
                rotation: options.rotation.unwrap_or(Angle::from_degrees(0.0)),
                shift: options.shift.unwrap_or_default(),
            };
            Solution::from_ground_scale(typed, unit)?
        }
        _ => {
            return Err(Error::usage(message![
                "give either ",
                Opt::Scale,
                " with ",
                Opt::About,
                ", or ",
                Opt::Matrix
            ]));
        }
    };
    let mut outcome = FitOutcome::from(solution);
    outcome.files.extend(options.matrix.clone());
    Ok(outcome)
}

fn read_matrix(path: &Path) -> Result<Affine, Error> {
    let (name, mut bytes) = (path.display().to_string(), Vec::new());
    let read = File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| Error::reading(&name, &error))?;
    let refusal = |why: &str| Error::data(Code::BadMatrix, format!("{name} {why}"));
    let text = geo_io::decode_text(&bytes);
    let lines = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or_default());
    let words =
        lines.flat_map(|line| line.split(|c: char| c.is_whitespace() || ",;[]".contains(c)));
    let numbers: Option<Vec<f64>> = words
        .filter(|word| !word.is_empty())
        .map(|word| word.parse().ok())
        .collect();
    let numbers = numbers
        .filter(|_| bytes.len() as u64 <= MOST_BYTES)
        .unwrap_or_default();
    let rows = match numbers.as_chunks::<4>() {
        (&[a, b, c] | &[a, b, c, [0.0, 0.0, 0.0, 1.0]], []) => [a, b, c],
        ([[.., 0.0], [.., 0.0], [.., 0.0], [.., 1.0]], []) => {
            return Err(refusal(
                "has its shift in the last row; transpose it, so that the last row is 0 0 0 1",
            ));
        }
        _ => {
            return Err(refusal(
                "is no 4 × 4 matrix; give four rows of four numbers with decimal points, of which the last is 0 0 0 1",
            ));
        }
    };
    Affine::new(
        rows.map(|[x, y, z, _]| [x, y, z]),
        rows.map(|row| row[3]).into(),
    )
    .map_err(|cause| refusal(&format!("cannot be used: {cause}")))
}
