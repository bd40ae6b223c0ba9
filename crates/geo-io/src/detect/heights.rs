//! Picks the column of heights, in a file that may have several.

use super::assignment::{Assignment, Naming};
use crate::error::quoted;
use crate::heading::{HeightKind, Quantity, mentions_height};

impl Assignment<'_> {
    /// The column of heights for positions that end at column `plan_end`. `levelled` asks for
    /// heights above sea level, and otherwise those above the ellipsoid are preferred.
    pub(super) fn choose_height(
        &self,
        side: Option<usize>,
        plan_end: usize,
        levelled: bool,
    ) -> Result<Option<usize>, String> {
        let headings = &self.headings;
        let is_candidate = |&column: &usize| {
            let heading = &headings[column];
            heading.quantity() == Some(Quantity::Height)
                && heading.side == side
                // Taken for an ellipsoidal height, it would be tens of metres wrong.
                && (levelled || heading.height != HeightKind::Orthometric || self.naming == Naming::Listed)
        };
        let candidates: Vec<usize> = (0..headings.len()).filter(is_candidate).collect();
        let has = |name: &str| {
            candidates
                .iter()
                .any(|&column| headings[column].name == name)
        };
        let rank = |column: usize| {
            let heading = &headings[column];
            let rank = match heading.height {
                _ if !levelled => heading.rank,
                // Geodesists write h above the ellipsoid, and H above the geoid.
                _ if has("H") && heading.name == "h" => 4,
                _ if heading.rank == 0 => 0,
                HeightKind::Orthometric => 1,
                HeightKind::Elevation => 2,
                HeightKind::Unstated => 3,
                HeightKind::Ellipsoidal => 4,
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
    pub(super) fn note_other_heights(&mut self, side: Option<usize>, third: Option<usize>) {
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
                "height-column-chosen",
                format!(
                    "the third coordinate is taken from {}, and not from {}; option `columns` overrides that",
                    name(third),
                    name(other)
                ),
            ),
            None => (
                "height-column-unused",
                format!(
                    "{} looks like a height, but is not used as one; to use it, call it h in option `columns`",
                    name(other)
                ),
            ),
        };
        self.remarks.note(code, text);
    }
}
