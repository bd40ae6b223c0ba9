//! A calibration as a coordinate system.

use geo_ellipsoid::{Metres, Side};

use super::{Export, ExportFormat};
use crate::Crs;
use crate::fit::{Solution, SolutionError};

/// The heights of a calibrated grid: scale · ellipsoidal height + a plane over the grid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GridHeights {
    scale: f64,
    /// A place on the grid, the plane's metres there, and their rise per unit east and north.
    place: [f64; 2],
    offset: f64,
    slopes: [f64; 2],
}

impl GridHeights {
    fn plane(&self, [east, north]: [f64; 2]) -> f64 {
        self.offset
            + self.slopes[0] * (east - self.place[0])
            + self.slopes[1] * (north - self.place[1])
    }

    /// The grid's height at a place on it, from the ellipsoidal one.
    pub fn forward(&self, place: [f64; 2], height: Metres) -> Metres {
        Metres(self.scale * height.0 + self.plane(place))
    }

    /// The ellipsoidal height at a place on the grid, from the grid's.
    pub fn inverse(&self, place: [f64; 2], height: Metres) -> Metres {
        Metres((height.0 - self.plane(place)) / self.scale)
    }
}

impl Solution {
    /// A calibration's grid as a system, with east first, and its heights if it has any.
    ///
    /// # Errors
    /// If this is no calibration, or has a distortion field, a geoid or a datum shift that a
    /// system cannot hold.
    pub fn grid_system(&self) -> Result<(Crs, Option<GridHeights>), SolutionError> {
        let (record, affine) = (self.outline(), self.linear_part());
        let refusal = |why: &str| {
            Err(SolutionError::refused(format!(
                "{why}; move the points with apply"
            )))
        };
        if record.calibration.is_none() {
            return refusal(
                "only a calibration to a grid serves as a system, and this is another kind of fit",
            );
        } else if record.field.is_some() || !record.geoids.is_empty() {
            return refusal("a system cannot hold this calibration's distortion field or geoid");
        }
        let mut export = Export {
            text: String::new(),
            loss: None,
            notes: Vec::new(),
        };
        let crs = Crs::parse(&self.calibrated_grid(ExportFormat::Wkt2, &mut export)?)?;
        if !export.notes.is_empty() || export.loss.is_some_and(|loss| loss.0 > super::NOTABLE_LOSS)
        {
            return refusal(
                "a system cannot hold the way from this calibration's source to the datum of its grid",
            );
        }
        let unit = self.own_units(Side::Target)[0].0;
        let ordered = |[first, second]: [f64; 2]| {
            if self.has_north_first() {
                [second, first]
            } else {
                [first, second]
            }
        };
        let plane = |place: [f64; 2]| {
            let [first, second] = ordered(place).map(|value| value * unit);
            let source = affine.inverse([first, second, 0.0].into());
            affine.forward([source.x, source.y, 0.0].into()).z
        };
        let centre = affine.forward(record.centroid.into());
        let place @ [east, north] = ordered([centre.x, centre.y]).map(|metres| metres / unit);
        let heights = record.heights().map(|heights| GridHeights {
            scale: heights.scale,
            place,
            offset: plane(place),
            slopes: [[east + 1e3, north], [east, north + 1e3]]
                .map(|beside| (plane(beside) - plane(place)) / 1e3),
        });
        Ok((crs, heights))
    }
}
