//! A solution as one matrix of four rows, for programs that work on point clouds.

use geo_datum::Affine;

use crate::fit::{AxisNames, Solution, SolutionError};
use crate::pipeline::stage::Stage;

impl Solution {
    /// Four lines of four numbers, each with the digits that give back the very same double.
    pub(super) fn matrix_text(&self, export: &mut super::Export) -> Result<String, SolutionError> {
        let mut whole = Affine::IDENTITY;
        for stage in &self.stages.forward {
            match stage {
                Stage::Affine(next) => whole = whole.then(*next),
                Stage::Watch(_) => {}
                _ => {
                    return Err(SolutionError::refused(
                        "this result is no single matrix, since it goes through a projection, an ellipsoid, a geoid or a field of residuals; \
                     apply it to the cloud itself, or fit a model to the plain coordinates, without systems",
                    ));
                }
            }
        }
        if self
            .outline()
            .sides
            .iter()
            .any(|side| side.axis_names == AxisNames::EastNorthHeight)
        {
            export.assume("the matrix has a grid's coordinates in the order east, north, height");
        }
        let shift: [f64; 3] = whole.translation().into();
        // Adding zero turns a minus zero into a plain one.
        let row = |([a, b, c], shift): ([f64; 3], f64)| {
            [a, b, c, shift]
                .map(|number| (number + 0.0).to_string())
                .join(" ")
                + "\n"
        };
        let rows: String = whole.matrix().into_iter().zip(shift).map(row).collect();
        Ok(rows + "0 0 0 1")
    }
}
