//! Finding systems by words.

use super::systems::EpsgSystem;
use crate::epsg::code::epsg_code;
use crate::format::short;

/// More words than any name and area have together; the rest are ignored.
const MAX_WORDS: usize = 32;
/// No name in EPSG has more bytes.
const LONGEST_NAME: usize = 80;
/// The share of pairs of letters that a name keeps after a slip or two in typing.
const ALIKE: f64 = 0.6;

impl EpsgSystem {
    /// Finds entries by code (`28407`, `EPSG:28407`) or by words of their name and area
    /// (`pulkovo zone 7`, `sk42 gk 7`, `utm37n russia`).
    ///
    /// Every word must match: a number exactly, and letters as the start of a word. Current entries
    /// come before deprecated ones, matches in the name before those in the area, and short names
    /// before long ones. Vertical and compound systems are found only where no other matches.
    pub fn search(query: &str) -> Vec<Self> {
        if let Some(system) = epsg_code(query.trim()).and_then(Self::find) {
            return vec![system];
        }
        let wanted = query_words(query);
        if wanted.is_empty() {
            return Vec::new();
        }
        let rank = |system: Self| {
            let mut found = words(system.name());
            let length = found.len();
            found.extend(system.names().skip(1).flat_map(words));
            let all_in = |found: &[String]| {
                wanted
                    .iter()
                    .all(|word| found.iter().any(|f| matches(word, f)))
            };
            let needs_area = !all_in(&found);
            if needs_area {
                found.extend(words(system.area()?.name()));
            }
            all_in(&found).then_some(((system.is_deprecated(), needs_area, length), system))
        };
        let mut found: Vec<_> = Self::all().filter_map(rank).collect();
        if found.iter().any(|(_, system)| system.kind().is_some()) {
            found.retain(|(_, system)| system.kind().is_some());
        }
        found.sort_by_key(|&(rank, _)| rank);
        found.into_iter().map(|(_, system)| system).collect()
    }
}

fn matches(wanted: &str, found: &str) -> bool {
    let whole = wanted.len() == 1 || wanted.starts_with(|c: char| c.is_ascii_digit());
    if whole {
        wanted == found
    } else {
        found.starts_with(wanted)
    }
}

/// The query's words, with short names and abbreviations spelt as EPSG does.
fn query_words(query: &str) -> Vec<String> {
    let spelt_out = |part: &str| words(short::base(part).map_or(part, |system| system.name()));
    let parts = query
        .split([' ', '/'])
        .filter(|part| !part.is_empty())
        .take(MAX_WORDS);
    let abbreviated = |word: String| match word.as_str() {
        "gk" => "gauss".into(),
        "krueger" => "kruger".into(),
        _ => word,
    };
    parts
        .flat_map(spelt_out)
        .take(MAX_WORDS)
        .map(abbreviated)
        .collect()
}

/// Lower-case runs of letters and runs of digits: `UTM zone 37N` is `utm`, `zone`, `37`, `n`.
fn words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut last_class = None;
    for c in text.chars().flat_map(char::to_lowercase) {
        let class = c.is_alphanumeric().then(|| c.is_ascii_digit());
        let c = if c == 'ü' { 'u' } else { c };
        match (class, words.last_mut()) {
            (None, _) => {}
            (_, Some(word)) if class == last_class => word.push(c),
            _ => words.push(c.into()),
        }
        last_class = class;
    }
    words
}

/// Names like `text`, best first, each ready to quote in a message.
pub(crate) fn suggestions(text: &str) -> Vec<String> {
    if text.len() > LONGEST_NAME {
        return Vec::new();
    }
    let mut suggestions: Vec<String> = short::similar(text)
        .iter()
        .map(|name| format!("`{name}`"))
        .collect();
    let mut systems = EpsgSystem::search(text);
    if systems.is_empty() && suggestions.is_empty() {
        let wanted = crate::text::key(text);
        let likeness =
            |system: &EpsgSystem| strsim::sorensen_dice(&wanted, &crate::text::key(system.name()));
        let current =
            EpsgSystem::all().filter(|system| system.kind().is_some() && !system.is_deprecated());
        let mut scored: Vec<_> = current.map(|system| (likeness(&system), system)).collect();
        scored.retain(|&(likeness, _)| likeness > ALIKE);
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        systems = scored.into_iter().map(|(_, system)| system).collect();
    }
    suggestions.extend(
        systems
            .iter()
            .take(3)
            .map(|s| format!("`EPSG:{}` ({})", s.code(), s.name())),
    );
    suggestions.truncate(3);
    suggestions
}
