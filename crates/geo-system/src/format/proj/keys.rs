//! The syntax of PROJ strings: keys, and the numbers and angles that are their values.

use crate::CrsError;
use crate::text::{excerpt, number};

/// Reads decimal degrees, radians ending in `r`, or `37d30'15"E`. `letters` are the positive and
/// the negative hemisphere.
pub(super) fn angle(text: &str, letters: &str) -> Option<f64> {
    if let Ok(degrees) = number(text, "") {
        return Some(degrees);
    }
    let text = text.to_ascii_uppercase();
    if let Some(radians) = text.strip_suffix('R') {
        return number(radians, "").ok().map(f64::to_degrees);
    }
    let (positive, negative) = letters.split_at(1);
    let (sign, mut rest) = (text.strip_suffix(positive).map(|rest| (1.0, rest)))
        .or_else(|| {
            text.strip_suffix(negative)
                .or(text.strip_prefix('-'))
                .map(|rest| (-1.0, rest))
        })
        .unwrap_or((1.0, text.strip_prefix('+').unwrap_or(&text)));
    let mut seconds = None;
    for (marks, worth, limit) in [
        (['D', '°'], 3600.0, 361.0),
        (['\'', '′'], 60.0, 60.0),
        (['"', '″'], 1.0, 60.0),
    ] {
        if rest.is_empty() {
            break;
        }
        let digits;
        (digits, rest) = rest.split_once(marks).unwrap_or((rest, ""));
        let unsigned = digits.starts_with(|c: char| c.is_ascii_digit());
        let value = digits
            .parse::<f64>()
            .ok()
            .filter(|&value| unsigned && value < limit)?;
        *seconds.get_or_insert(0.0) += value * worth;
    }
    seconds
        .filter(|_| rest.is_empty())
        .map(|seconds| sign * seconds / 3600.0)
}

pub(super) fn bad_value(key: &str, value: &str, remedy: &str) -> CrsError {
    CrsError::invalid(
        format!("`+{key}={}` is not understood", excerpt(value)),
        remedy,
    )
}

pub(super) fn contradiction(first: &str, second: &str) -> CrsError {
    CrsError::invalid(
        format!("{first} and {second} contradict each other"),
        "remove one of them",
    )
}

/// The keys that have not been used yet, with their values.
#[derive(Clone)]
pub struct Keys(Vec<(String, String)>);

impl Keys {
    /// Several times what any system needs.
    const MAX: usize = 100;

    pub fn parse(text: &str) -> Result<Self, CrsError> {
        let mut words: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            let starts_key = word
                .strip_prefix('+')
                .is_some_and(|key| key.starts_with(char::is_alphabetic));
            let glue = match words.last() {
                Some(last) if last.contains("=\"") && last.matches('"').count() % 2 == 1 => {
                    Some(" ")
                }
                _ if starts_key => None,
                Some(last) if last.starts_with("+title=") && !word.contains('=') => Some(" "),
                Some(last) if last.ends_with(['=', ',']) || word.starts_with(['=', ',']) => {
                    Some("")
                }
                _ => None,
            };
            match (glue, words.last_mut()) {
                (Some(glue), Some(last)) => last.extend([glue, word]),
                _ => words.push(word.into()),
            }
            if words.len() > Self::MAX {
                let cause = format!("the PROJ string has more than {} keys", Self::MAX);
                return Err(CrsError::invalid(cause, "give one system's definition"));
            }
        }
        let mut keys: Vec<(String, String)> = Vec::new();
        for word in &words {
            let word = word.strip_prefix('+').unwrap_or(word);
            let (key, mut value) = word.split_once('=').unwrap_or((word, ""));
            if key == "title" {
                if value.starts_with('"') && value.matches('"').count() % 2 == 1 {
                    return Err(CrsError::invalid("+title has no closing quote", "add it"));
                }
                value = value.trim_matches('"');
            }
            if matches!(key, "no_defs" | "wktext") {
                continue;
            }
            if keys.iter().any(|(seen, _)| seen == key) {
                return Err(CrsError::invalid(
                    format!("+{} is given twice", excerpt(key)),
                    "remove one",
                ));
            }
            keys.push((key.into(), value.into()));
            if (key, value) == ("proj", "pipeline") {
                break;
            }
        }
        Ok(Self(keys))
    }

    pub fn take(&mut self, key: &str) -> Option<String> {
        let index = self.0.iter().position(|(name, _)| name == key)?;
        Some(self.0.remove(index).1)
    }

    pub(super) fn get(&self, key: &str) -> Option<&str> {
        let found = self.0.iter().find(|(name, _)| name == key);
        found.map(|(_, value)| value.as_str())
    }

    /// Takes a key that has no value, and tells whether it was there.
    pub fn flag(&mut self, key: &str) -> Result<bool, CrsError> {
        match self.take(key) {
            Some(value) if !value.is_empty() => Err(bad_value(
                key,
                &value,
                &format!("write +{key} alone, or leave it out"),
            )),
            found => Ok(found.is_some()),
        }
    }

    pub fn number(&mut self, key: &str) -> Result<Option<f64>, CrsError> {
        self.take(key)
            .map(|text| number(&text, &format!("+{key}")))
            .transpose()
    }

    pub(super) fn angle(&mut self, key: &str) -> Result<Option<f64>, CrsError> {
        let letters = if key.starts_with("lat") { "NS" } else { "EW" };
        let remedy =
            "write decimal degrees with a point, or degrees, minutes and seconds as 37d30'15\"";
        self.take(key)
            .map(|text| angle(&text, letters).ok_or_else(|| bad_value(key, &text, remedy)))
            .transpose()
    }

    pub fn finish(&self, context: &str) -> Result<(), CrsError> {
        match self.0.first() {
            None => Ok(()),
            Some((key, _)) => Err(CrsError::invalid(
                format!(
                    "+{} is not a known key of {context}, and could change the result",
                    excerpt(key)
                ),
                "correct its spelling or remove it",
            )),
        }
    }
}
