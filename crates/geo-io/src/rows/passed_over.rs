//! Lines among the rows that are no points: comments, and text such as a signature.

use geo_diagnostic::{Code, Diagnostic, Opt, message};

use crate::detect::{HashRows, Layout};
use crate::error::{RowFault, counted, quoted};
use crate::text::record::{self, Cell};
use crate::text::value::{is_clock, is_date, is_decimal, is_value};

/// How many lines of a kind there are, and the first: its number and its text.
#[derive(Debug, Default)]
struct Tally(usize, Option<(u64, String)>);

impl Tally {
    fn add(&mut self, line: u32, text: &str) {
        self.0 += 1;
        self.1.get_or_insert_with(|| (line.into(), quoted(text)));
    }
}

#[derive(Debug, Default)]
pub(crate) struct PassedOver {
    pub(crate) lines: u64,
    commented_points: Tally,
    prose: Tally,
}

impl PassedOver {
    /// Whether a line is to be read as a point. Any other is counted.
    pub(super) fn is_row(
        &mut self,
        layout: &Layout,
        (text, cells): (&str, &[Cell]),
        (line, follows_gap): (u32, bool),
    ) -> Result<bool, RowFault> {
        if record::is_comment(text.as_bytes()) {
            let bare = text.trim_start_matches([' ', '#', '/', '`', '%']);
            let is_point = has_position(layout, bare);
            match layout.hash_rows {
                _ if !is_point => {}
                HashRows::Points if record::may_be_hash_name(text) => return Ok(true),
                HashRows::Unknown if record::may_be_hash_name(text) => {
                    let text = message![
                        quoted(text),
                        " may be a point, or a comment; ",
                        Opt::HashNames,
                        " reads such rows as points, and without it they are left out"
                    ];
                    let objection = Diagnostic::objection(Code::CommentedPoints, text);
                    // The layout has this value only where the policy does not overrule it.
                    return geo_diagnostic::Policy::default()
                        .judge(objection)
                        .map(|_| false)
                        .map_err(RowFault::of_file);
                }
                _ => self.commented_points.add(line, text),
            }
        } else if layout.may_have_prose && is_prose(layout, (text, cells), follows_gap) {
            self.prose.add(line, text);
        } else {
            return Ok(true);
        }
        self.lines += 1;
        Ok(false)
    }

    /// Takes in those of a later chunk, which begins at `first_line`.
    pub(crate) fn join(&mut self, later: Self, first_line: u64) {
        self.lines += later.lines;
        for (own, later) in [
            (&mut self.commented_points, later.commented_points),
            (&mut self.prose, later.prose),
        ] {
            own.0 += later.0;
            own.1 = own
                .1
                .take()
                .or(later.1.map(|(line, text)| (first_line + line, text)));
        }
    }

    pub(crate) fn remarks(&self) -> impl Iterator<Item = Diagnostic> {
        let kinds = [
            (
                &self.commented_points,
                Code::CommentedPoints,
                "point",
                "as commented",
            ),
            (
                &self.prose,
                Code::TitlesSkipped,
                "line",
                "without coordinates",
            ),
        ];
        kinds
            .into_iter()
            .filter_map(|(Tally(count, first), code, noun, why)| {
                let ((line, text), count) = (first.as_ref()?, counted(*count, noun));
                Some(Diagnostic::note(
                    code,
                    format!("leaving out {count} {why}, from {text} on line {line}"),
                ))
            })
    }
}

fn has_position(layout: &Layout, text: &str) -> bool {
    let mut cells = Vec::new();
    record::split(text.as_bytes(), layout.separator, &mut cells);
    let is_regrouped = layout.regrouping.apply(text, &mut cells).is_ok();
    let is_filled = |column: usize| {
        cells
            .get(column)
            .is_some_and(|cell| is_value(&cell.text(text)))
    };
    is_regrouped && layout.coordinate_columns(2).all(is_filled)
}

/// Whether a line has nothing that could be a coordinate, and is set apart as a signature or a
/// caption is. A name whose coordinates are only missing is not.
fn is_prose(layout: &Layout, (text, cells): (&str, &[Cell]), follows_gap: bool) -> bool {
    /// A year has as many digits.
    const LONGEST_NUMBER: usize = 4;
    let is_moment = |word: &str| is_date(word.trim_end_matches('.')) || is_clock(word);
    let is_numeral = |column: usize| {
        cells.get(column).is_some_and(|cell| {
            let cell = cell.text(text);
            cell.trim_start_matches(['-', '+'])
                .starts_with(|c: char| c.is_numeric())
                && !cell.split(' ').next().is_some_and(is_date)
        })
    };
    let is_sentence =
        || text.contains(' ') && cells.len() < layout.width() && !text.contains(char::is_numeric);
    let has_numbers = || {
        let words = text
            .split([' ', '\t', ';', ',', '|', '"'])
            .filter(|word| !is_moment(word));
        let is_long = |word: &str| {
            word.split(|c: char| !c.is_numeric())
                .any(|run| run.len() > LONGEST_NUMBER)
        };
        words.clone().any(|word| is_decimal(word) || is_long(word))
            || words.filter(|word| is_value(word)).count() > 1
    };
    !layout.coordinate_columns(3).any(is_numeral)
        && (follows_gap || text.contains(':') || is_sentence())
        && text.contains(char::is_alphabetic)
        && !has_numbers()
}
