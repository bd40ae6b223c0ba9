//! The vocabulary, ready for looking words up.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::meaning::{HeadingUnit, Meaning, Quantity};
use super::spelling::fold;
use super::vocabulary::{MEANINGS, QUALIFIERS, SIDES, SIGMA_PREFIXES, SIGMA_SUFFIXES, UNITS};

pub(super) struct Dictionary {
    pub(super) meanings: HashMap<String, (Meaning, usize)>,
    pub(super) units: HashMap<String, HeadingUnit>,
    pub(super) qualifiers: Vec<String>,
    pub(super) sides: [Vec<String>; 2],
    pub(super) sigma_prefixes: Vec<String>,
    pub(super) sigma_suffixes: Vec<String>,
}

pub(super) static DICTIONARY: LazyLock<Dictionary> = LazyLock::new(|| {
    let list = |words: &str| words.split_whitespace().map(fold).collect::<Vec<_>>();
    let ranked = |&(meaning, words): &(Meaning, &str)| {
        list(words)
            .into_iter()
            .enumerate()
            .map(move |(rank, word)| (word, (meaning, rank)))
    };
    Dictionary {
        meanings: MEANINGS.iter().flat_map(ranked).collect(),
        units: UNITS
            .iter()
            .flat_map(|&(unit, words)| list(words).into_iter().map(move |word| (word, unit)))
            .collect(),
        qualifiers: list(QUALIFIERS),
        sides: SIDES.map(list),
        sigma_prefixes: list(SIGMA_PREFIXES),
        sigma_suffixes: list(SIGMA_SUFFIXES),
    }
});

impl Dictionary {
    pub(super) fn quantity(&self, word: &str) -> Option<Quantity> {
        match self.meanings.get(word)? {
            (Meaning::Coordinate(quantity), _) => Some(*quantity),
            _ => None,
        }
    }

    pub(super) fn look_up(&self, words: &[&str]) -> Option<(Meaning, usize)> {
        let joined = words.concat();
        if let Some(&found) = self.meanings.get(&joined) {
            return Some(found);
        }
        // "X (north)" and "Northing (Y)": the word settles what the letter leaves open.
        if let [a, b] = words
            && let (Some(a), Some(b)) = (self.quantity(a), self.quantity(b))
        {
            let is_letter = |quantity| matches!(quantity, Quantity::X | Quantity::Y | Quantity::Z);
            let quantity = if is_letter(a) { b } else { a };
            return (a == b || is_letter(a) != is_letter(b))
                .then_some((Meaning::Coordinate(quantity), 1));
        }
        let after = self
            .sigma_prefixes
            .iter()
            .filter_map(|prefix| joined.strip_prefix(prefix));
        let before = self
            .sigma_suffixes
            .iter()
            .filter_map(|suffix| joined.strip_suffix(suffix));
        let axis = after.chain(before).find_map(|rest| self.quantity(rest))?;
        Some((Meaning::Sigma(Some(axis)), usize::from(joined.len() > 2)))
    }
}
