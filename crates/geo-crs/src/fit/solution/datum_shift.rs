//! A fit as the shift between two datums.

use geo_ellipsoid::Cartesian;

use super::Solution;
use crate::fit::SolutionError;
use crate::fit::control::axes_on_earth;
use crate::{Crs, Shift};

impl Solution {
    /// Whether the matrix joins two geocentric frames, named or not.
    pub(in crate::fit) fn is_datum_shift(&self) -> bool {
        let record = &self.record;
        let side = |crs: &Option<Crs>, place: &dyn Fn(Cartesian) -> Cartesian| {
            crs.is_some()
                || record
                    .points
                    .iter()
                    .take(100)
                    .all(|point| axes_on_earth(place(point.source.into())).is_some())
        };
        record.translation.len() == 3
            && side(&record.source_crs, &|point| point)
            && side(&record.target_crs, &|point| self.affine.forward(point))
    }

    /// This fit as the datum shift from `source` to `target`, run in whichever direction joins
    /// them. A fit that names no systems, or one datum twice, is run from its source to its target.
    ///
    /// # Errors
    /// If the fit is not between geocentric frames, or is between other datums.
    pub fn to_shift(&self, name: &str, source: &Crs, target: &Crs) -> Result<Shift, SolutionError> {
        if !self.is_datum_shift() {
            return Err(SolutionError::refused(format!(
                "{name} is not a fit between geocentric frames, so it is no datum shift; use it with `apply`"
            )));
        }
        let ends = [&self.record.source_crs, &self.record.target_crs];
        let score = |order: [&Crs; 2]| {
            ends.iter()
                .zip(order)
                .map(|(end, crs)| end.as_ref().map_or(1, |end| likeness(end, crs)))
                .product::<u32>()
        };
        let shift = Shift::from_affine(name, self.affine).with_accuracy(self.record.scatter());
        match (score([source, target]), score([target, source])) {
            (0, 0) => {
                let [from, to] = ends.map(|end| {
                    end.as_ref().map_or_else(
                        || "an unnamed frame".into(),
                        |crs| crs.definition().datum.label(),
                    )
                });
                let [source, target] = [source, target].map(|crs| crs.definition().datum.label());
                Err(SolutionError::refused(format!(
                    "{name} joins {from} and {to}, not {source} and {target}; convert through those datums, or fit again"
                )))
            }
            (there, back) if there >= back => Ok(shift),
            _ => Ok(shift.inverted()),
        }
    }
}

/// 2 for one datum, 1 for one ellipsoid where a definition names no datum, and otherwise 0.
fn likeness(a: &Crs, b: &Crs) -> u32 {
    let (a, b) = (&a.definition().datum, &b.definition().datum);
    match a.frame().zip(b.frame()) {
        Some((first, second)) => 2 * u32::from(first == second),
        None => u32::from(a.ellipsoid.equals(&b.ellipsoid)) * (1 + u32::from(a == b)),
    }
}
