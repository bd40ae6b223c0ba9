//! Ellipsoidal heights beside a step that moves only positions.
//!
//! A grid of shifts says nothing of heights, but those on its two ellipsoids differ by tens of metres.
//! EPSG's parameters between the same datums give that difference.

use geo_datum::Affine;
use geo_ellipsoid::{Geodetic, Side};

use super::Shift;
use super::finder::ShiftFinder;
use super::graph::{Graph, Places};
use super::search;
use super::step::{ShiftStep, product};
use crate::epsg::datums;

impl ShiftFinder {
    /// Gives each step that needs one the matrix for its heights. With no places, it is that of the
    /// middle of the step's own area.
    pub(super) fn with_companions(&self, mut shift: Shift, places: &Places) -> Shift {
        let count = shift.steps.len();
        let is_alone = count == 1;
        for (index, step) in shift
            .steps
            .iter_mut()
            .enumerate()
            .filter(|it| it.1.moves_only_positions())
        {
            let mut outer = self
                .datums()
                .map(|datum| datum.frame().filter(|_| is_alone));
            if step.reversed {
                outer.reverse();
            }
            let known = step.grid().and_then(|grid| grid.known_datums());
            let ends =
                Side::BOTH.map(|side| step.ends[side].or(outer[side]).or(known.map(|it| it[side])));
            // On another ellipsoid than its own, a matrix would add the difference of the two.
            let suits = |side: Side| {
                let own =
                    ends[if step.reversed { side.other() } else { side }].and_then(datums::find);
                index != [0, count - 1][side]
                    || own
                        .is_some_and(|own| own.ellipsoid.resembles(&self.datums()[side].ellipsoid))
            };
            let is_suited = Side::BOTH.into_iter().all(suits);
            step.heights_by = self.companion(step, ends, places).filter(|_| is_suited);
        }
        shift
    }

    fn companion(
        &self,
        step: &ShiftStep,
        [from, to]: [Option<u32>; 2],
        places: &Places,
    ) -> Option<Affine> {
        let ends = [from?, to?];
        let middle = || {
            let of_area = step.area.as_ref().map(|area| area.bounds().centre());
            of_area
                .or_else(|| step.grid()?.middle())
                .or_else(|| Some(datums::area(ends[0])?.bounds().centre()))
        };
        let place = places.first().copied().or_else(middle)?;
        let places = [place];
        let routes = search::routes(&mut Graph::new(ends, &places, None), ends, &|edge| {
            edge.is_matrix && !edge.is_timed
        });
        let route = search::best(routes, |_, _| true)?;
        let affine = product(&self.steps_along(&route.edges).ok()?, |matrix| {
            matrix.affine
        })?;

        // Between modern datums, a change within the matrix's own error is none.
        let [first, second] = ends.map(|code| datums::find(code).map(|datum| datum.ellipsoid));
        let (first, second) = (first?, second?);
        let start = first
            .build()
            .ok()?
            .to_cartesian(Geodetic::from_degrees(place[1], place[0], 0.0).ok()?);
        let rise = second
            .build()
            .ok()?
            .to_geodetic(affine.forward(start))
            .ok()?
            .height()
            .0;
        (!first.resembles(&second) || rise.abs() > route.accuracy).then_some(affine)
    }
}
