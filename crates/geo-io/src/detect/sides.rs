//! Divides the columns of a file of pairs between the source and the target.

use super::assignment::Assignment;
use crate::error::quoted;
use crate::heading::{Heading, HeightKind, Meaning, Quantity};
use crate::system::{CoordinateKind, SystemHint};

impl Assignment<'_> {
    pub(super) fn divide_into_sides(&mut self, systems: [&SystemHint; 2]) {
        let first = |side| {
            let is_its = |heading: &Heading| heading.quantity().is_some() && heading.side == side;
            self.headings.iter().position(is_its)
        };
        match [None, Some(0), Some(1)].map(first) {
            [_, None, None] if self.divide_by_kind(systems) => return,
            [_, None, None] => return self.divide_by_order(),
            // In "x,y,x1,y1" the 1 stands for a prime.
            [Some(bare), Some(marked), None]
                if bare < marked && self.headings[marked].name.contains('1') =>
            {
                self.headings
                    .iter_mut()
                    .for_each(|heading| heading.side = heading.side.map(|_| 1));
                self.give_bare_coordinates(bare, 0);
            }
            [Some(bare), Some(_), None] => self.give_bare_coordinates(bare, 1),
            [Some(bare), None, Some(_)] => self.give_bare_coordinates(bare, 0),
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
                heading.side = last.filter(|_| is_doubled).or(Some(1));
            }
        }
    }

    fn give_bare_coordinates(&mut self, first: usize, side: usize) {
        let (name, role) = (
            quoted(&self.headings[first].name),
            ["source", "target"][side],
        );
        self.remarks.note(
            "side-assumed",
            format!("the coordinates with no ending, such as {name}, are taken as the {role}"),
        );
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
        let Some((side, own)) = (0..2).find_map(|side| Some((side, own_plan(systems[side])?)))
        else {
            return false;
        };
        let other = own_plan(systems[1 - side]).or([grid, xy].into_iter().find(is_named));
        let Some(other) = other.filter(|other| *other != own) else {
            return false;
        };
        let is_height = |heading: &&Heading| heading.quantity() == Some(Quantity::Height);
        let has_several = self.headings.iter().filter(is_height).count() > 1;
        let mut last = None;
        for heading in &mut self.headings {
            heading.side = match (heading.quantity(), heading.height) {
                (Some(Quantity::Height), HeightKind::Ellipsoidal) if own == geodetic => Some(side),
                (Some(Quantity::Height), HeightKind::Elevation | HeightKind::Orthometric)
                    if has_several || own == xy =>
                {
                    Some(1 - side)
                }
                (Some(Quantity::Height | Quantity::Z), _) => last,
                (Some(axis), _) => {
                    let plans = [(own, side), (other, 1 - side)];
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
        let (mut seen, mut side) = (Vec::new(), 0);
        for heading in &mut self.headings {
            if let Some(quantity) = heading.quantity() {
                let complete = Quantity::PLANS
                    .iter()
                    .any(|plan| plan.iter().all(|axis| seen.contains(axis)));
                side |=
                    usize::from(complete && !matches!(quantity, Quantity::Z | Quantity::Height));
                seen.push(quantity);
            }
            heading.side = Some(side);
        }
        if side == 1 {
            self.remarks.note(
                "side-assumed",
                "no column's name ends in 1 or 2, so the first coordinates are taken as the source",
            );
        }
    }
}
