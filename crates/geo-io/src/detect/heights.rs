//! Picks the column of heights, in a file that may have several.

use super::assignment::{Assignment, Naming};
use crate::error::quoted;
use crate::heading::{Heading, HeightName, Quantity, mentions_height};
use crate::system::{CoordinateKind, SystemHint};
use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::{HeightKind, Side};

/// What a header says of the heights in a column. Geodesists write h above the ellipsoid and H above the
/// geoid, except in B, L, H.
fn kind_in(header: &[Heading], column: usize) -> Option<HeightKind> {
    let heading = header
        .get(column)
        .filter(|heading| heading.quantity() == Some(Quantity::Height))?;
    let has = |quantity| {
        header
            .iter()
            .any(|heading| heading.quantity() == Some(quantity))
    };
    let has_small_h = header
        .iter()
        .any(|other| other.height_letter() == Some('h') || other.height == HeightName::Ellipsoidal);
    let follows_b_and_l = header[..column].iter().rev().find(|other| {
        matches!(
            other.quantity(),
            Some(Quantity::Latitude | Quantity::North | Quantity::X)
        )
    });
    heading
        .named_height_kind()
        .or_else(|| match heading.height_letter()? {
            'H' if has_small_h || !follows_b_and_l.is_some_and(Heading::is_letter_b) => {
                Some(HeightKind::Levelled)
            }
            _ => {
                (has(Quantity::Latitude) || has(Quantity::East)).then_some(HeightKind::Ellipsoidal)
            }
        })
}

impl Assignment<'_> {
    /// The kind of height that an option, the system or the format gives.
    pub(super) fn stated_height_kind(&self, system: &SystemHint, side: Side) -> Option<HeightKind> {
        let of_vertical_system = system
            .height_kind
            .filter(|&kind| kind == HeightKind::InVerticalSystem);
        let given = self.request.options.height_kinds[side];
        // Heights in a vertical system are levelled too, and the system says more.
        let given =
            given.filter(|&kind| kind != HeightKind::Levelled || of_vertical_system.is_none());
        given
            .or(of_vertical_system)
            .or(self.request.facts.height_kind)
            .or(system.height_kind)
    }

    pub(super) fn height_kind(
        &self,
        column: Option<usize>,
        system: &SystemHint,
        side: Side,
    ) -> HeightKind {
        let by_name = || match self.naming {
            Naming::Header => kind_in(&self.headings, column?),
            // The option has one letter for every height, so the header still has its say.
            _ => self.headings[column?]
                .named_height_kind()
                .or(kind_in(self.own_headings, column?)),
        };
        match system.kind {
            Some(CoordinateKind::Cartesian) if self.request.facts.height_kind.is_none() => {
                HeightKind::Ellipsoidal
            }
            _ => self
                .stated_height_kind(system, side)
                .or_else(by_name)
                .unwrap_or_default(),
        }
    }

    /// The column of heights for positions that end at column `plan_end`. `levelled` asks for
    /// heights above sea level, and otherwise those above the ellipsoid are preferred.
    pub(super) fn choose_height(
        &self,
        side: Option<Side>,
        plan_end: usize,
        levelled: bool,
    ) -> Result<Option<usize>, Message> {
        let headings = &self.headings;
        let is_candidate = |&column: &usize| {
            let heading = &headings[column];
            heading.quantity() == Some(Quantity::Height) && heading.side == side
        };
        let candidates: Vec<usize> = (0..headings.len()).filter(is_candidate).collect();
        let has = |name: &str| {
            candidates
                .iter()
                .any(|&column| headings[column].name == name)
        };
        let rank = |column: usize| {
            let heading = &headings[column];
            // Our own header, after which an input's other heights may be carried along.
            let is_ours = column == plan_end
                && heading.name.starts_with('H')
                && heading.height_letter().is_some()
                && headings[..column]
                    .last()
                    .is_some_and(|before| before.rank == 0)
                && !has("h");
            let rank = match heading.height {
                _ if is_ours => 0,
                _ if !levelled => heading.rank,
                // Geodesists write h above the ellipsoid, and H above the geoid.
                _ if has("H") && heading.name == "h" => 4,
                _ if heading.rank == 0 => 0,
                HeightName::Orthometric => 1,
                HeightName::Elevation => 2,
                HeightName::Unstated => 3,
                HeightName::Ellipsoidal => 4,
            };
            (self.sample.is_empty(column), rank)
        };
        let best = candidates.iter().map(|&column| rank(column)).min();
        let best: Vec<usize> = (candidates.iter().copied())
            .filter(|&column| Some(rank(column)) == best)
            .collect();
        let follows_a_position = |&column: &usize| {
            let before = column
                .checked_sub(1)
                .and_then(|before| headings[before].quantity());
            before.is_some_and(|before| !matches!(before, Quantity::Height | Quantity::Z))
        };
        match best[..] {
            // Each set of coordinates has its own height.
            _ if best.contains(&plan_end) && best.iter().all(follows_a_position) => {
                Ok(Some(plan_end))
            }
            [first, second, ..] => Err(self.same_meaning(first, second)),
            _ => Ok(best.first().copied()),
        }
    }

    /// Says which column is the third coordinate, or that none is, where another could have been.
    pub(super) fn note_other_heights(&mut self, side: Option<Side>, third: Option<usize>) {
        let looks_like_height = |&column: &usize| {
            let heading = &self.headings[column];
            let is_named = matches!(heading.quantity(), Some(Quantity::Height | Quantity::Z));
            Some(column) != third
                && heading.side == side
                && self.sample.is_numeric(column)
                && (is_named
                    || third.is_none() && !heading.is_known() && mentions_height(&heading.name))
        };
        let Some(other) = (0..self.headings.len()).find(looks_like_height) else {
            return;
        };
        let name = |column: usize| quoted(&self.headings[column].name);
        let (code, text) = match third {
            Some(third) => (
                Code::HeightColumnChosen,
                message![
                    format!(
                        "the third coordinate is taken from {}, and not from {}; ",
                        name(third),
                        name(other)
                    ),
                    Opt::Columns,
                    " overrides that"
                ],
            ),
            None => (
                Code::HeightColumnUnused,
                message![
                    format!(
                        "{} looks like a height, but is not used as one; to use it, call it h in ",
                        name(other)
                    ),
                    Opt::Columns
                ],
            ),
        };
        self.remarks.push(Diagnostic::note(code, text));
    }
}
