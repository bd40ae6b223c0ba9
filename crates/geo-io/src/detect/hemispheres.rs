//! Columns of hemispheres that are no part of an angle's own columns.

use geo_diagnostic::Message;
use geo_ellipsoid::Side;

use super::assignment::{Assignment, Naming};
use super::layout::{CoordinateSet, HemisphereColumn, slot};
use crate::error::quoted;
use crate::heading::{Meaning, fold};
use crate::system::CoordinateKind;
use crate::text::angle::Axis;

fn names_hemispheres(name: &str) -> bool {
    let letters: String = fold(name).chars().filter(|c| c.is_alphabetic()).collect();
    let word = ["latitude", "longitude", "lat", "long", "lon", "lng"]
        .iter()
        .find_map(|axis| letters.strip_prefix(axis).or(letters.strip_suffix(axis)));
    let beside_an_axis = matches!(word, Some("dir" | "direction" | "ref"));
    let word = word.unwrap_or(&letters);
    beside_an_axis || word.starts_with("hemi") || ["hem", "ns", "ew", "we"].contains(&word)
}

impl Assignment<'_> {
    pub(super) fn hemisphere_columns(
        &self,
        sides: &[CoordinateSet],
    ) -> Result<Vec<HemisphereColumn>, Message> {
        let geodetic = Side::BOTH
            .into_iter()
            .zip(sides)
            .filter(|(_, set)| set.kind == CoordinateKind::Geodetic);
        let geodetic = Vec::from_iter(geodetic.map(|(side, _)| side));
        let is_free = |&column: &usize| {
            let passed_over = match self.headings.get(column).map(|heading| heading.meaning) {
                Some(Meaning::Remark) => true,
                Some(Meaning::Blank) | None => self.naming == Naming::Listed,
                _ => false,
            };
            !(geodetic.is_empty() || passed_over || self.is_claimed(column))
        };
        let free = (0..self.sample.width.max(self.headings.len())).filter(is_free);
        // Under other names one such column may be a slope's aspect, but hardly one for each axis.
        let of_both_axes = [Axis::Latitude, Axis::Longitude].iter().all(|&axis| {
            free.clone()
                .any(|column| self.sample.hemisphere(column) == Some(axis))
        });
        let mut columns = Vec::new();
        for column in free {
            let heading = self.headings.get(column);
            let name = heading.map_or("", |heading| &heading.name);
            let shows = self.sample.hemisphere(column).is_some();
            let is_named = names_hemispheres(name) && (shows || self.sample.is_empty(column));
            if !(is_named || shows && of_both_axes) {
                continue;
            }
            let side = match geodetic[..] {
                [only] => only,
// The sides share one position.
[first, _] if !self.claims.iter().any(|(_, role)| role.slot() == Some(slot::SIDE)) => first,
                _ => heading.and_then(|heading| heading.side).ok_or_else(|| {
                    format!("the hemispheres in {} may be those of either side; put them beside their angles", quoted(name))
                })?,
            };
            columns.push(HemisphereColumn {
                column,
                base: slot::base(Some(side)),
            });
        }
        Ok(columns)
    }
}
