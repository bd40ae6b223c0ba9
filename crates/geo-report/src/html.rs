//! The report as one page that needs no network and no scripts.

use std::fmt;

use askama::Template;
use geo_crs::fit::{ExportFormat, FitRecord, Solution};
use geo_diagnostic::{Message, Setting};

use crate::digest::Digest;
use crate::map::{FieldMaps, Map};
use crate::printable::printable_lines;
use crate::section::{Section, Spelling, told};
use crate::signed;
use crate::subject::Subject;
use crate::table::{Table, fixed};
use crate::verdict::{self, Verdict};

/// Beyond so many points, the page lists only the worst.
const POINTS_ON_PAGE: usize = 200;

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    title: String,
    title_block: Vec<(&'static str, String)>,
    /// Those before the map.
    first_sections: Vec<Section>,
    verdict: Verdict,
    warnings: Vec<String>,
    notes: Vec<String>,
    facts: Vec<(&'static str, String)>,
    maps: Vec<Map>,
    fields: Vec<FieldMaps>,
    sections: Vec<Section>,
    /// Those that are not printed.
    details: Vec<Section>,
    /// Each format's name, its text and its notes.
    exports: Vec<(&'static str, String, Vec<String>)>,
    command: Option<&'a str>,
    spelling: Spelling,
}

impl Page<'_> {
    fn spelled(&self, sentence: &Message) -> String {
        sentence.spelled(self.spelling)
    }
}

/// A fit, a calibration, a block or a comparison as one HTML page with a map, which it displays as.
/// The page needs no network and no scripts.
///
/// ```
/// use geo_workflow::{FitJob, Points};
///
/// let pairs = "id,x1,y1,x2,y2\nA,0,0,10,20\nB,100,0,110,20.002\nC,0,100,10.001,120\n";
/// let outcome = FitJob::of_pairs(Points::reader("a list", pairs.as_bytes())).run()?;
/// assert!(geo_report::Html::new(&outcome).to_string().contains("<svg"));
/// # Ok::<(), geo_workflow::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Html<'a> {
    subject: Subject<'a>,
    command: Option<String>,
    all_checks: bool,
    spelling: Spelling,
}

impl<'a> Html<'a> {
    /// The page of this outcome.
    pub fn new(outcome: impl Into<Subject<'a>>) -> Self {
        Self {
            subject: outcome.into(),
            command: None,
            all_checks: false,
            spelling: Setting::to_string,
        }
    }

    /// Records on the page the command that made it.
    #[must_use]
    pub fn command(mut self, command: impl Into<String>) -> Self {
        self.command = Some(command.into());
        self
    }

    /// As [`Text::all_checks`](crate::Text::all_checks).
    #[must_use]
    pub fn all_checks(self, all_checks: bool) -> Self {
        Self { all_checks, ..self }
    }

    /// Sets how the options that the page names are written.
    #[must_use]
    pub fn spelling(self, spelling: fn(&Setting) -> String) -> Self {
        Self { spelling, ..self }
    }
}

impl fmt::Display for Html<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (subject, solution) = (self.subject, self.subject.outcome().solution());
        let (record, digest) = (solution.record(), Digest::of(solution, POINTS_ON_PAGE));
        let [first_sections, sections] = subject.sections(&digest, (true, self.all_checks));
        let is_fit = matches!(subject, Subject::Fit(_));
        let sentences = |as_notes| {
            told(record, as_notes)
                .map(|told| sentence(&told.spelled(self.spelling)))
                .collect()
        };
        let page = Page {
            title: subject.title(),
            title_block: signed::title_block(subject.outcome()),
            first_sections,
            details: correlations(record)
                .into_iter()
                .filter(|_| is_fit)
                .collect(),
            verdict: if is_fit {
                verdict::of(record, &digest)
            } else {
                verdict::bare(record)
            },
            warnings: sentences(false),
            notes: sentences(true),
            facts: subject.facts(&digest),
            maps: subject.maps(),
            fields: FieldMaps::of(solution),
            sections,
            exports: if is_fit {
                exports(solution, self.spelling)
            } else {
                Vec::new()
            },
            command: self.command.as_deref(),
            spelling: self.spelling,
        };
        // The template escapes by number. Names mean the same, and can be read and searched for.
        let named = [
            ("&#60;", "&lt;"),
            ("&#62;", "&gt;"),
            ("&#34;", "&quot;"),
            ("&#38;", "&amp;"),
        ];
        // A control character in a name could reverse the words around it.
        let lines = printable_lines(&page.render().map_err(|_| fmt::Error)?);
        f.write_str(
            &named
                .into_iter()
                .fold(lines, |page, (number, name)| page.replace(number, name)),
        )
    }
}

/// A warning with a capital and a full stop, unless it starts with a name such as `ry` or a file's.
fn sentence(text: &str) -> String {
    let is_word = text.split(' ').next().is_some_and(|word| {
        word != "ry"
            && word
                .trim_end_matches([',', ':'])
                .bytes()
                .all(|byte| byte.is_ascii_lowercase())
    });
    let (first, rest) = text.split_at(usize::from(is_word).min(text.len()));
    format!("{}{rest}.", first.to_uppercase())
}

fn correlations(record: &FitRecord) -> Option<Section> {
    let covariance = record.covariance.as_ref()?;
    let free: Vec<_> = record
        .parameters
        .iter()
        .enumerate()
        .filter(|&(index, _)| covariance[index][index] > 0.0)
        .map(|(index, (name, _))| (index, name))
        .collect();
    let mut table = Table::new([""].into_iter().chain(free.iter().map(|free| free.1)));
    for &(row, name) in &free {
        let correlation = |&(column, _): &(usize, &str)| {
            if column > row {
                String::new()
            } else {
                fixed(
                    covariance[row][column]
                        / (covariance[row][row] * covariance[column][column]).sqrt(),
                    2,
                )
            }
        };
        table.push(
            [name.to_owned()]
                .into_iter()
                .chain(free.iter().map(correlation)),
        );
    }
    let convention = record
        .other_convention
        .as_ref()
        .map(|_| format!("Angles are in the {} convention.", record.convention));
    (free.len() > 1).then(|| Section::new("Correlations", table).remark(convention))
}

/// There are none of a bad fit, unless it was accepted.
fn exports(solution: &Solution, spelling: Spelling) -> Vec<(&'static str, String, Vec<String>)> {
    let formats = [
        ("PROJ operation", ExportFormat::Proj),
        ("+towgs84", ExportFormat::Towgs84),
        ("WKT2", ExportFormat::Wkt2),
        ("MapInfo", ExportFormat::MapInfo),
    ];
    let written = |(name, format)| {
        let export = solution.export(format).ok()?;
        Some((
            name,
            export.text,
            export
                .notes
                .iter()
                .map(|note| sentence(&note.spelled(spelling)))
                .collect(),
        ))
    };
    let verdict = &solution.outline().verdict;
    let may_be_used = verdict.accepted || verdict.objection().is_none();
    formats
        .into_iter()
        .filter(|_| may_be_used)
        .filter_map(written)
        .collect()
}
