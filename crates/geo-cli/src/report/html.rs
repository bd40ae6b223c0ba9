//! The report as one page that needs no network and no scripts.

use askama::Template;
use geo_crs::fit::{ExportFormat, FitRecord, Solution};

use super::map::Map;
use super::table::{Table, fixed};
use super::verdict::{self, Verdict};
use super::{Section, checks, facts, parameters, points, title};
use crate::console::printable_lines;
use crate::failure::Failure;

/// Beyond so many points, the page lists only the worst.
const POINTS_ON_PAGE: usize = 200;

#[derive(Template)]
#[template(path = "report.html")]
struct Page {
    title: String,
    verdict: Verdict,
    warnings: Vec<String>,
    facts: Vec<(&'static str, String)>,
    map: Map,
    sections: Vec<Section>,
    /// Each format's name, its text and its notes.
    exports: Vec<(&'static str, String, Vec<String>)>,
    files: [String; 2],
    command: String,
}

pub(crate) fn html(solution: &Solution, files: &[String; 2]) -> Result<String, Failure> {
    let record = solution.record();
    let mut sections = parameters::sections(record);
    sections.extend(correlations(record));
    sections.extend(checks::sections(solution));
    sections.push(points::section(record, POINTS_ON_PAGE));
    let page = Page {
        title: title(record),
        verdict: verdict::of(record),
        warnings: record
            .warnings
            .iter()
            .map(|warning| sentence(warning))
            .collect(),
        facts: facts(record, files),
        map: Map::of(solution),
        sections,
        exports: exports(solution),
        files: files.clone(),
        command: command(),
    };
    // The template escapes by number. Names mean the same, and can be read and searched for.
    let named = [
        ("&#60;", "&lt;"),
        ("&#62;", "&gt;"),
        ("&#34;", "&quot;"),
        ("&#38;", "&amp;"),
    ];
    // A control character in a name could reverse the words around it.
    let lines = printable_lines(&page.render()?);
    Ok(named
        .into_iter()
        .fold(lines, |page, (number, name)| page.replace(number, name)))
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

fn exports(solution: &Solution) -> Vec<(&'static str, String, Vec<String>)> {
    let formats = [
        ("PROJ operation", ExportFormat::Proj),
        ("+towgs84", ExportFormat::Towgs84),
        ("WKT2", ExportFormat::Wkt2),
        ("MapInfo", ExportFormat::MapInfo),
    ];
    let written = |(name, format)| {
        let export = solution.export(format).ok()?;
        let loss = export.loss.map(|loss| format!("refitted to the small-angle matrix, which moves a control point by at most {loss:.5}"));
        Some((
            name,
            export.text,
            export
                .notes
                .iter()
                .chain(&loss)
                .map(|note| sentence(note))
                .collect(),
        ))
    };
    formats.into_iter().filter_map(written).collect()
}

/// The command line, quoted so that a shell reads each word back as it is.
fn command() -> String {
    let quoted = |word: String| {
        let plain = !word.is_empty()
            && word
                .chars()
                .all(|c| c.is_alphanumeric() || "-_./:=,+@%".contains(c));
        if plain {
            word
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    };
    let words = std::env::args_os()
        .skip(1)
        .map(|word| quoted(word.to_string_lossy().into_owned()));
    ["geodatum".to_owned()]
        .into_iter()
        .chain(words)
        .collect::<Vec<_>>()
        .join(" ")
}
