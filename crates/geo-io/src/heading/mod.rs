//! Tells what a column's name means.

mod dictionary;
mod meaning;
mod spelling;
mod vocabulary;

pub(crate) use meaning::{HeadingUnit, HeightName, Meaning, Quantity};
pub(crate) use spelling::{bare_name, fold, look_of};
pub(crate) use vocabulary::{COVARIANCES, MOTION, TOTALS, USAGE};

use geo_diagnostic::{Message, Opt, message};
use geo_ellipsoid::{HeightKind, Side};

use crate::error::quoted;
use crate::text::angle::hemisphere;
use crate::unit::LengthUnit;
use dictionary::DICTIONARY;
use spelling::words;
use vocabulary::{ABOVE_SEA, FEET, GRAD_IS_DEGREE, HEIGHT_PARTS, LEVELLED, UPWARD, ZONE};

/// The rank of Trimble's "Local Latitude" beside its "Global Latitude": below every other name.
pub(crate) const LOCAL_RANK: usize = 100;

#[derive(Debug, Clone)]
pub(crate) struct Heading {
    pub(crate) name: String,
    pub(crate) meaning: Meaning,
    pub(crate) side: Option<Side>,
    pub(crate) unit: Option<HeadingUnit>,
    /// Of two columns with one meaning, the lower is preferred.
    pub(crate) rank: usize,
    pub(crate) height: HeightName,
}

/// Makes one word of "US survey feet" and of "international feet".
fn with_one_word_for_feet(mut words: Vec<&str>) -> Vec<&str> {
    let is_foot = |word: &&str| DICTIONARY.units.get(*word) == Some(&HeadingUnit::Feet);
    for (signs, unit) in FEET {
        let is_sign = |word: &&str| signs.split(' ').any(|sign| sign == *word);
        let Some(foot) = words.iter().position(is_foot) else {
            break;
        };
        // A first "U" or "s" of a longer name is the upward axis, or a standard deviation.
        let is_axis = |at: usize| at == 0 && words[0].len() == 1 && words.get(1) != Some(&"s");
        let start = foot
            - (0..foot)
                .rev()
                .take_while(|&at| is_sign(&words[at]) && !is_axis(at))
                .count();
        let end = foot
            + 1
            + words[foot + 1..]
                .iter()
                .take_while(|word| is_sign(word))
                .count();
        if words[start..end] != ["u", words[foot]] && end - start > 1 {
            words.splice(start..end, [unit]);
        }
    }
    words
}

/// Leaves out "zone 1" and "zone 33 N" after a name, whose number is no side and whose letter no axis.
fn without_zone(mut words: Vec<&str>) -> Vec<&str> {
    let is_zone = |pair: &[&str]| {
        ZONE.split(' ').any(|word| fold(word) == pair[0]) && pair[1].parse::<u8>().is_ok()
    };
    if let Some(start) = words
        .windows(2)
        .position(is_zone)
        .filter(|&start| start > 0)
    {
        let has_letter = matches!(words.get(start + 2), Some(&("n" | "s")));
        words.drain(start..start + 2 + usize::from(has_letter));
    }
    words
}

/// The first unit of length after a name's first word. Plain feet are the `usual` unit, if that is a foot.
pub(crate) fn length_in(name: &str, usual: Option<LengthUnit>) -> Option<LengthUnit> {
    let words = words(name);
    let words = with_one_word_for_feet(words.iter().map(String::as_str).collect());
    words
        .iter()
        .skip(1)
        .find_map(|&word| match DICTIONARY.units.get(word)? {
            HeadingUnit::Length(unit) => Some(*unit),
            HeadingUnit::Feet => usual
                .filter(|&unit| unit == LengthUnit::UsSurveyFoot)
                .or(Some(LengthUnit::Foot)),
            _ => None,
        })
}

/// Whether an unknown name sounds like that of a point's height.
pub(crate) fn mentions_height(name: &str) -> bool {
    let name = fold(name);
    let [is_like, is_other] =
        HEIGHT_PARTS.map(|parts| parts.split(' ').any(|part| name.contains(&fold(part))));
    let is_short = words(&name)
        .iter()
        .any(|word| matches!(word.as_str(), "h" | "z" | "ht" | "alt"));
    (is_like || is_short) && !is_other
}

impl Heading {
    pub(crate) fn new(name: &str, meaning: Meaning) -> Self {
        Self {
            name: name.to_owned(),
            meaning,
            side: None,
            unit: None,
            rank: 0,
            height: HeightName::Unstated,
        }
    }

    pub(crate) fn parse(name: &str) -> Self {
        /// A longer cell, in bytes, is a sentence and not a name.
        const LONGEST: usize = 120;
        let mut heading = Self::new(
            name,
            if name.is_empty() {
                Meaning::Blank
            } else {
                Meaning::Unknown
            },
        );
        // "5545.1N" is a value, however it ends.
        if !name.is_empty()
            && name.len() <= LONGEST
            && !name.starts_with(|c: char| c.is_ascii_digit())
        {
            let words = words(name);
            let mut words =
                with_one_word_for_feet(without_zone(words.iter().map(String::as_str).collect()));
            if words.len() > 1 && name.ends_with("(in)") {
                words.pop();
                words.push("inch");
            }
            heading.interpret(words.clone());
            if !heading.is_known() {
                heading.interpret_above_sea(words);
            }
            if heading.unit == Some(HeadingUnit::Grad)
                && GRAD_IS_DEGREE.iter().any(|word| fold(name).contains(word))
            {
                heading.unit = Some(HeadingUnit::Degrees(1.0));
            }
        }
        heading
    }

    /// Reads "Ortho. Height" and "H_MSL" as heights above sea level.
    fn interpret_above_sea(&mut self, mut words: Vec<&str>) {
        let count = words.len();
        words.retain(|&word| !ABOVE_SEA.split(' ').any(|known| known == word));
        if words.len() == count {
            return;
        }
        let mut height = Self::new(&self.name, Meaning::Unknown);
        height.interpret(words);
        if height.quantity() == Some(Quantity::Height) {
            *self = Self {
                height: HeightName::Orthometric,
                rank: usize::MAX,
                ..height
            };
        }
    }

    /// Takes off sides, units and qualifiers, in that order, until what is left is a known name.
    fn interpret(&mut self, mut words: Vec<&str>) {
        let dictionary = &*DICTIONARY;
        let unit_of = |word: &str| dictionary.units.get(word).copied();
        if !words.is_empty() && words.iter().all(|word| unit_of(word).is_some()) {
            (self.meaning, self.unit) = (Meaning::Unit, unit_of(words[0]));
            return;
        }
        let is_qualifier = |word: &str| {
            dictionary.qualifiers.iter().any(|known| known == word)
                || (word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_digit()))
        };
        // In lower case, "mapx" and "xcoord" are one word.
        if let [word] = words[..] {
            let mut affixes = dictionary
                .sides
                .iter()
                .flatten()
                .chain(&dictionary.qualifiers);
            let is_axis = |rest: &str| {
                matches!(rest, "x" | "y" | "z")
                    || (rest.len() > 2 && dictionary.quantity(rest).is_some())
            };
            if let Some(parts) = affixes.find_map(|affix| {
                let rest = word
                    .strip_prefix(affix.as_str())
                    .or(word.strip_suffix(affix.as_str()));
                rest.filter(|rest| is_axis(rest) && affix.len() > 2)
                    .map(|rest| vec![rest, affix.as_str()])
            }) {
                words = parts;
            }
        }
        for step in 0..4 {
            let mut index = 0;
            words.retain(|&word| {
                index += 1;
                let side = Side::BOTH
                    .into_iter()
                    .find(|&side| dictionary.sides[side].iter().any(|known| known == word));
                match (step, side, unit_of(word)) {
                    (1, Some(_), _) => self.side = side,
                    // The first of "° ′ ″" names the column, but "dd.mmss" is one unit.
                    (2, _, Some(unit)) if index > 1 => {
                        self.unit = if matches!(unit, HeadingUnit::Packed | HeadingUnit::Nmea) {
                            Some(unit)
                        } else {
                            self.unit.or(Some(unit))
                        };
                    }
                    (3, ..) if is_qualifier(word) => {}
                    _ => return true,
                }
                false
            });
            if let Some((meaning, rank)) = dictionary.look_up(&words) {
                // "POINT_M" is a measure along a line, and no name in metres.
                let is_measure = meaning == Meaning::Id && self.unit.is_some();
                if !is_measure && (step < 3 || matches!(meaning, Meaning::Coordinate(_))) {
                    self.meaning = meaning;
                    self.rank = match meaning {
                        Meaning::Id => rank,
                        _ => self.preference(
                            &words.concat(),
                            rank == 0 && (step < 2 || (step == 2 && self.name.contains(" ("))),
                        ),
                    };
                    self.height = self.height_kind(&words.concat());
                }
                return;
            }
        }
    }

    /// The names that we write come first. Then a word outranks a letter, which may as well be the
    /// B of a colour, and an ellipsoidal height outranks an elevation.
    fn preference(&self, word: &str, is_own: bool) -> usize {
        let is_height = self.quantity() == Some(Quantity::Height);
        match self.height_kind(word) {
            _ if is_own
                && !self
                    .name
                    .chars()
                    .take_while(|&c| c != '(')
                    .any(char::is_uppercase) =>
            {
                0
            }
            HeightName::Ellipsoidal => 1,
            kind if is_height => 2 + usize::from(kind == HeightName::Elevation),
            _ => 2 + usize::from(word.chars().count() == 1),
        }
    }

    fn height_kind(&self, word: &str) -> HeightName {
        let rank_of = |word: &str| DICTIONARY.meanings.get(word).map(|&(_, rank)| rank);
        let name = fold(&self.name);
        let names_ellipsoid = ["hae", "大地高", "楕円体高"].contains(&word)
            || name.contains("ell")
            || name.contains(&fold("эллипс"));
        match self.quantity() {
            Some(Quantity::Height) if names_ellipsoid => HeightName::Ellipsoidal,
            Some(Quantity::Height) if rank_of(word) >= rank_of("elevation") => {
                HeightName::Elevation
            }
            _ => HeightName::Unstated,
        }
    }

    /// The letter h or H, if that is all that a height is called.
    pub(crate) fn height_letter(&self) -> Option<char> {
        let mut parts = self.name.split(|c: char| !c.is_alphabetic());
        let letter = parts
            .find(|part| fold(part) == "h")
            .filter(|_| self.height == HeightName::Unstated)?;
        (self.quantity() == Some(Quantity::Height)).then_some(
            if letter.contains(char::is_uppercase) {
                'H'
            } else {
                'h'
            },
        )
    }

    /// What the words of a height's name say of its kind. A lone letter is left to its neighbours.
    pub(crate) fn named_height_kind(&self) -> Option<HeightKind> {
        let has = |test: fn(&str) -> bool| words(&self.name).iter().any(|word| test(word));
        match self.height {
            HeightName::Ellipsoidal => Some(HeightKind::Ellipsoidal),
            HeightName::Orthometric => Some(HeightKind::Levelled),
            HeightName::Elevation => {
                (!has(|word| UPWARD.contains(&word))).then_some(HeightKind::Levelled)
            }
            HeightName::Unstated => has(|word| LEVELLED.split(' ').any(|known| known == word))
                .then_some(HeightKind::Levelled),
        }
    }

    /// Whether a latitude is called B, as in the geodesists' B, L, H.
    pub(crate) fn is_letter_b(&self) -> bool {
        self.quantity() == Some(Quantity::Latitude)
            && words(&self.name).iter().any(|word| word == "b")
    }

    /// Corrects names that mean something else beside certain others.
    pub(crate) fn read_together(headings: &mut [Self]) {
        let words: Vec<Vec<String>> = headings
            .iter()
            .map(|heading| words(&heading.name))
            .collect();
        let has = |word: &str| words.iter().flatten().any(|own| own == word);
        let has_camera_angles = has("omega") || has("kappa") || has("ω") || has("κ");
        // In French, X_est is east; Metashape's estimates end so on every axis.
        let is_estimate = |words: &[String]| matches!(words, [_, last] if last == "est");
        let has_estimates = words.iter().filter(|words| is_estimate(words)).count() > 1;
        let has_global = has("global") || has("wgs");
        // CloudCompare's pairs have "Aligned.x" and "Ref.x".
        const PAIRS: [&str; 2] = ["aligned", "ref"];
        let has_pairs = PAIRS.into_iter().all(has);
        for (heading, words) in headings.iter_mut().zip(&words) {
            if let [first, name] = &words[..]
                && let Some(side) = Side::BOTH
                    .into_iter()
                    .find(|&side| has_pairs && PAIRS[side] == first)
            {
                *heading = Self {
                    name: heading.name.clone(),
                    side: Some(side),
                    ..Self::parse(name)
                };
            }
            let is_geodetic = matches!(
                heading.quantity(),
                Some(Quantity::Latitude | Quantity::Longitude | Quantity::Height)
            );
            if has_global && is_geodetic && words.iter().any(|word| word == "local") {
                heading.rank = LOCAL_RANK;
            }
            let is_phi = words.iter().any(|word| word == "phi" || word == "φ");
            if has_camera_angles && is_phi {
                *heading = Self::new(&heading.name, Meaning::Remark);
            } else if has_estimates && is_estimate(words) {
                let axis = Self::parse(&words[0]);
                *heading = Self {
                    name: heading.name.clone(),
                    rank: usize::MAX,
                    ..axis
                };
            }
        }
    }

    /// Reads an unknown name by the one coordinate that it mentions, as in "Latitude of mark".
    /// The error is for one that counts westward or southward.
    pub(crate) fn loosely(&self) -> Result<Self, Message> {
        let words = words(&self.name);
        let is_telling =
            |word: &&String| word.chars().count() > 2 || matches!(word.as_str(), "x" | "y" | "z");
        let mut mentioned: Vec<Quantity> = words
            .iter()
            .filter(is_telling)
            .filter_map(|word| DICTIONARY.quantity(word))
            .collect();
        if mentioned.len() > 1 {
            mentioned.retain(|quantity| !matches!(quantity, Quantity::North | Quantity::East));
        }
        let [quantity] = mentioned[..] else {
            return Ok(self.clone());
        };
        if words
            .iter()
            .any(|word| hemisphere(word).is_some_and(|(_, negative)| negative))
        {
            return Err(message![
                format!(
                    "{} may count westward or southward; give the values their signs, and name the columns with ",
                    quoted(&self.name)
                ),
                Opt::Columns
            ]);
        }
        Ok(if self.is_known() {
            self.clone()
        } else {
            Self {
                meaning: Meaning::Coordinate(quantity),
                // The "с" of "с.ш." is no second.
                unit: self.unit.filter(|&unit| unit != HeadingUnit::Seconds),
                ..self.clone()
            }
        })
    }

    pub(crate) fn quantity(&self) -> Option<Quantity> {
        match self.meaning {
            Meaning::Coordinate(quantity) => Some(quantity),
            _ => None,
        }
    }

    pub(crate) fn is_known(&self) -> bool {
        !matches!(self.meaning, Meaning::Unknown | Meaning::Blank)
    }

    /// Whether both coordinates of some position are among the headings.
    pub(crate) fn name_a_position(headings: &[Self]) -> bool {
        let has = |quantity: &Quantity| {
            headings
                .iter()
                .any(|heading| heading.quantity() == Some(*quantity))
        };
        Quantity::PLANS.iter().any(|plan| plan.iter().all(has))
    }

    /// Whether a list of columns gives a name and a height, and nothing that could be a position.
    pub(crate) fn list_benchmarks(headings: &[Self]) -> bool {
        let quantities = Vec::from_iter(headings.iter().filter_map(Self::quantity));
        matches!(quantities[..], [Quantity::Height | Quantity::Z])
            && headings
                .iter()
                .any(|heading| heading.meaning == Meaning::Id)
    }
}

#[cfg(test)]
mod tests {
    use super::Quantity::*;
    use super::*;

    #[test]
    fn coordinates() {
        for (name, quantity) in [
            ("Х, м", X),
            ("У", Y),
            ("Н", Height),
            ("В", Latitude),
            ("Höhe [m]", Height),
            ("X (north)", North),
            ("Easting (US ft)", East),
            ("POINT_X", X),
            ("xcoord", X),
            ("lat_wgs84", Latitude),
            ("Довгота, °", Longitude),
            ("Długość geograficzna", Longitude),
            ("GPSLatitude", Latitude),
            ("Ellipsoidal height (m)", Height),
        ] {
            assert_eq!(Heading::parse(name).quantity(), Some(quantity), "{name}");
        }
    }

    #[test]
    fn names_that_only_resemble_coordinates() {
        for name in [
            "lat_error",
            "antenna height",
            "dX",
            "e_input",
            "x offset",
            "geoid height",
            "sx",
            "column5",
        ] {
            assert_eq!(Heading::parse(name).quantity(), None, "{name}");
        }
    }

    #[test]
    fn sides_sigmas_and_units() {
        let heading = Heading::parse("σ_N2 (mm)");
        assert_eq!(heading.meaning, Meaning::Sigma(Some(North)));
        assert_eq!(
            (heading.side, heading.unit),
            (
                Some(Side::Target),
                Some(HeadingUnit::Length(LengthUnit::Millimetre))
            )
        );
        assert_eq!(Heading::parse("MAPX").side, Some(Side::Target));
        for name in ["№ п/п", "Point ID", "N°", "Ім'я", "Punkt-Nr.", "#"] {
            assert_eq!(Heading::parse(name).meaning, Meaning::Id, "{name}");
        }
    }
}
