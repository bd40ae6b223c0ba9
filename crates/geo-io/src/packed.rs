//! Tells from their digits whether angles that are read as decimal degrees are DD.MMSS.
//!
//! Packed angles never have a pair of digits from 60 to 99. On a small site decimal ones may not
//! either, so the evidence is counted by minutes and by degrees, and not by points.

use std::collections::BTreeSet;

use geo_diagnostic::{Code, Diagnostic, Opt, message};

/// Decimal degrees leave out the digits so seldom.
const BY_CHANCE: f64 = 2e-4;

#[derive(Debug, Default, Clone)]
pub(crate) struct PackedEvidence {
    is_refuted: bool,
    /// Of each axis, the values cut off after three decimals, in thousandths.
    seen: [BTreeSet<u32>; 2],
}

impl PackedEvidence {
    pub(crate) fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    /// Takes in longitudes and latitudes.
    pub(crate) fn see(&mut self, positions: impl Iterator<Item = [f64; 2]>) {
        for (axis, degrees) in positions.flat_map(|position| position.into_iter().enumerate()) {
            let digits = (degrees.abs() * 1e10).round() as u64;
            let [minutes, seconds] = [digits / 100_000_000 % 100, digits / 1_000_000 % 100];
            self.is_refuted |= minutes >= 60 || seconds >= 60;
            if self.is_refuted {
                return;
            }
            // A round number has low digits for a reason of its own.
            if !digits.is_multiple_of(10_000_000) {
                self.seen[axis].insert((digits / 10_000_000) as u32);
            }
        }
    }

    pub(crate) fn join(&mut self, other: Self) {
        self.is_refuted |= other.is_refuted;
        self.seen
            .iter_mut()
            .zip(other.seen)
            .for_each(|(own, other)| own.extend(other));
    }

    /// The question, if the digits can hardly be chance.
    pub(crate) fn question(&self) -> Option<Diagnostic> {
        let of_axis = |seen: &BTreeSet<u32>| {
            let tens_of_seconds = seen.iter().map(|value| (value / 10, value % 10));
            let tens_of_minutes = seen.iter().map(|value| (value / 1000, value / 100 % 10));
            chance(tens_of_seconds.collect()) * chance(tens_of_minutes.collect())
        };
        let is_suspect =
            !self.is_refuted && self.seen.iter().map(of_axis).product::<f64>() < BY_CHANCE;
        is_suspect.then(|| {
            Diagnostic::question(Code::AnglesLookPacked, message![
                "no angle has a pair of decimals from 60 to 99, so 55.3018 may stand for 55°30′18″; say which with ",
                Opt::Angles.set("packed"),
                " or ",
                Opt::Angles.set("decimal")
            ])
        })
    }
}

/// The chance that, in each group, a run of digits as long as the one seen lies below 6. The digits
/// come in order, each with its group.
fn chance(digits: Vec<(u32, u32)>) -> f64 {
    let groups = digits.chunk_by(|a, b| a.0 == b.0);
    groups
        .map(|group| f64::from(6 - (group[group.len() - 1].1 - group[0].1)) / 10.0)
        .product()
}
