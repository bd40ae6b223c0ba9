//! Divides the columns of a file of pairs between the source and the target.

use super::assignment::Assignment;
use crate::error::quoted;
use crate::heading::{Heading, HeightName, Meaning, Quantity};
use crate::system::{CoordinateKind, SystemHint};
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::{HeightKind, Side};

impl Assignment<'_> {
    /// Where one set of points is read, the 1 of "x1,y1" means nothing unless there is another set.
    /// No positions are shared.
    pub(super) fn ignore_lone_side(&mut self) -> bool {
        let mut sides = self
            .headings
            .iter()
            .filter(|heading| heading.quantity().is_some())
            .map(|heading| heading.side);
        if let Some(first) = sides
            .next()
            .filter(|&first| first.is_some() && sides.all(|side| side == first))
        {
            self.headings
                .iter_mut()
                .filter(|heading| heading.side == first)
                .for_each(|heading| heading.side = None);
        }
        false
    }

    /// Tells whether the sides share one position.
    pub(super) fn divide_into_sides(&mut self, systems: [&SystemHint; 2]) -> bool {
        let shares_positions = self.divide_heights().is_some();
        if !shares_positions {
            self.divide_positions(systems);
        }
        shares_positions
    }

    /// With one position and two heights, the source has the ellipsoidal height, or else the first.
    fn divide_heights(&mut self) -> Option<()> {
        let headings = &mut self.headings;
        let coordinates =
            (0..headings.len()).filter(|&column| headings[column].quantity().is_some());
        let is_height = |&column: &usize| {
            matches!(
                headings[column].quantity(),
                Some(Quantity::Height | Quantity::Z)
            )
        };
        let (heights, plan): (Vec<_>, Vec<_>) = coordinates.partition(is_height);
        let mut heights = <[usize; 2]>::try_from(heights)
            .ok()
            .filter(|_| plan.len() == 2)?;
        heights.sort_by_key(|&column| {
            let heading = &headings[column];
            let is_ellipsoidal =
                heading.height == HeightName::Ellipsoidal || heading.height_letter() == Some('h');
            let is_levelled = heading.named_height_kind() == Some(HeightKind::Levelled);
            (
                heading.side == Some(Side::Target),
                !is_ellipsoidal,
                is_levelled,
            )
        });
        for (column, heading) in headings.iter_mut().enumerate() {
            let is_source = plan.contains(&column) || column == heights[0];
            let own = heading.side.filter(|_| heading.quantity().is_none());
            heading.side = own.or(Some(if is_source {
                Side::Source
            } else {
                Side::Target
            }));
        }
        Some(())
    }

    fn divide_positions(&mut self, systems: [&SystemHint; 2]) {
        let first = |side| {
            let is_its = |heading: &Heading| heading.quantity().is_some() && heading.side == side;
            self.headings.iter().position(is_its)
        };
        match [None, Some(Side::Source), Some(Side::Target)].map(first) {
            [_, None, None] if self.divide_by_kind(systems) => return,
            [_, None, None] => return self.divide_by_order(),
            // In "x,y,x1,y1" the 1 stands for a prime.
            [Some(bare), Some(marked), None]
                if bare < marked && self.headings[marked].name.contains('1') =>
            {
                self.headings
                    .iter_mut()
                    .for_each(|heading| heading.side = heading.side.map(|_| Side::Target));
                self.give_bare_coordinates(bare, Side::Source);
            }
            [Some(bare), Some(_), None] => self.give_bare_coordinates(bare, Side::Target),
            [Some(bare), None, Some(_)] => self.give_bare_coordinates(bare, Side::Source),
            _ => {}
        }
        // A sigma that stands twice follows its coordinates; one of the whole pair is the target's.
        let bare: Vec<_> = (self.headings.iter())
            .filter(|heading| heading.side.is_none())
            .map(|heading| heading.meaning)
            .collect();
        let mut last = None;
        for heading in &mut self.headings {
            let is_doubled = matches!(heading.meaning, Meaning::Sigma(_) | Meaning::Weight)
                && bare
                    .iter()
                    .filter(|&&other| other == heading.meaning)
                    .count()
                    == 2;
            if heading.quantity().is_some() {
                last = heading.side;
            } else if heading.side.is_none() {
                heading.side = last.filter(|_| is_doubled).or(Some(Side::Target));
            }
        }
    }

    fn give_bare_coordinates(&mut self, first: usize, side: Side) {
        let name = quoted(&self.headings[first].name);
        self.remarks.push(Diagnostic::note(
            Code::SideAssumed,
            format!("the coordinates with no ending, such as {name}, are taken as the {side}"),
        ));
        for heading in &mut self.headings {
            if heading.quantity().is_some() {
                heading.side.get_or_insert(side);
            }
        }
    }

    /// Gives each system its own kind of coordinates, as in a receiver's export with both.
    fn divide_by_kind(&mut self, systems: [&SystemHint; 2]) -> bool {
        let [xy, grid, geodetic] = Quantity::PLANS;
        let is_named = |plan: &[Quantity; 2]| {
            let count = |axis: &Quantity| {
                self.headings
                    .iter()
                    .filter(|heading| heading.quantity() == Some(*axis))
                    .count()
            };
            plan.iter().all(|axis| count(axis) > 0)
        };
        let own_plan = |system: &SystemHint| match system.kind {
            Some(CoordinateKind::Geodetic) => Some(geodetic).filter(is_named),
            Some(CoordinateKind::Cartesian) => Some(xy).filter(is_named),
            _ => None,
        };
        let Some((side, own)) = Side::BOTH
            .into_iter()
            .find_map(|side| Some((side, own_plan(systems[side])?)))
        else {
            return false;
        };
        let other = own_plan(systems[side.other()]).or([grid, xy].into_iter().find(is_named));
        let Some(other) = other.filter(|other| *other != own) else {
            return false;
        };
        let is_height = |heading: &&Heading| heading.quantity() == Some(Quantity::Height);
        let has_several = self.headings.iter().filter(is_height).count() > 1;
        let mut last = None;
        for heading in &mut self.headings {
            heading.side = match (heading.quantity(), heading.height) {
                (Some(Quantity::Height), HeightName::Ellipsoidal) if own == geodetic => Some(side),
                (Some(Quantity::Height), HeightName::Elevation | HeightName::Orthometric)
                    if has_several || own == xy =>
                {
                    Some(side.other())
                }
                (Some(Quantity::Height | Quantity::Z), _) => last,
                (Some(axis), _) => {
                    let plans = [(own, side), (other, side.other())];
                    last = plans
                        .iter()
                        .find(|(plan, _)| plan.contains(&axis))
                        .map(|found| found.1);
                    last
                }
                // They are the receiver's, whichever coordinates they are named after.
                (None, _) => Some(side),
            };
        }
        true
    }

    /// The second set of coordinates starts where the first is complete.
    fn divide_by_order(&mut self) {
        let (mut seen, mut side) = (Vec::new(), Side::Source);
        for heading in &mut self.headings {
            if let Some(quantity) = heading.quantity() {
                let complete = Quantity::PLANS
                    .iter()
                    .any(|plan| plan.iter().all(|axis| seen.contains(axis)));
                if complete && !matches!(quantity, Quantity::Z | Quantity::Height) {
                    side = Side::Target;
                }
                seen.push(quantity);
            }
            heading.side = Some(side);
        }
        if side == Side::Target {
            self.remarks.push(Diagnostic::note(
                Code::SideAssumed,
                "no column's name ends in 1 or 2, so the first coordinates are taken as the source",
            ));
        }
    }
}
