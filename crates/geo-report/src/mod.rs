//! A solution in words and tables, as text and as a page.

mod checks;
mod html;
mod map;
mod parameters;
mod points;
mod table;
mod verdict;

use std::fmt::Write;

use geo_crs::fit::{FitRecord, Frame, Solution};
use geo_datum::fit::{Method, Role, Unit};
pub(crate) use html::html;
use table::{Table, fixed};

use crate::console::printable;

/// Beyond so many points, a text report lists only the worst.
const POINTS_IN_TEXT: usize = 100;
const WIDTH: usize = 100;

/// A heading, a table, and remarks on it.
#[derive(Default)]
struct Section {
    heading: String,
    tables: Vec<Table>,
    remarks: Vec<String>,
}

impl Section {
    fn new(heading: impl Into<String>, table: Table) -> Self {
        Self {
            heading: heading.into(),
            tables: vec![table],
            remarks: Vec::new(),
        }
    }

    /// Whether it should be kept on one sheet of paper.
    fn is_short(&self) -> bool {
        self.tables.iter().all(|table| table.rows.len() < 20)
    }

    fn remark(mut self, remarks: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.remarks.extend(remarks.into_iter().map(Into::into));
        self
    }
}

pub(crate) fn text(solution: &Solution, files: &[String; 2], with_warnings: bool) -> String {
    let record = solution.record();
    let mut text = format!("{}\n\n", title(record));
    for (label, fact) in facts(record, files) {
        paragraph(&mut text, &format!("{label:<9}"), &fact);
    }
    let mut sections = parameters::sections(record);
    sections.push(points::section(record, POINTS_IN_TEXT));
    sections.extend(checks::sections(solution));
    for section in sections {
        let _ = writeln!(text, "\n{}", section.heading);
        text += &section
            .tables
            .iter()
            .map(Table::to_text)
            .collect::<Vec<_>>()
            .join("\n");
        section
            .remarks
            .iter()
            .for_each(|remark| paragraph(&mut text, "  ", remark));
    }
    if with_warnings && !record.warnings.is_empty() {
        text += "\nWarnings\n";
        record
            .warnings
            .iter()
            .for_each(|warning| paragraph(&mut text, "  - ", warning));
    }
    text
}

/// Wraps words after `lead`, and indents the later lines as far.
fn paragraph(text: &mut String, lead: &str, words: &str) {
    let (indent, mut line) = (lead.chars().count(), lead.to_owned());
    for word in printable(words).split(' ') {
        let length = line.chars().count();
        if length > indent && length + word.chars().count() > WIDTH {
            let _ = writeln!(text, "{}", line.trim_end());
            line = " ".repeat(indent);
        }
        line += word;
        line.push(' ');
    }
    let _ = writeln!(text, "{}", line.trim_end());
}

fn title(record: &FitRecord) -> String {
    match record.model.as_str() {
        "site" => "Site calibration".into(),
        "tmerc" => "Recovered grid: transverse Mercator".into(),
        "lcc" => "Recovered grid: Lambert conformal conic".into(),
        model => {
            let iterations = record
                .checks
                .iterations
                .map(|count| format!(" in {}", counted(count, "iteration")))
                .unwrap_or_default();
            let method = if record.method == Method::LeastSquares {
                String::new()
            } else {
                format!(", by the {} method{iterations}", record.method)
            };
            format!(
                "Fit of the {model} model, {} parameters{method}",
                record.parameters.iter().len()
            )
        }
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn facts(record: &FitRecord, files: &[String; 2]) -> Vec<(&'static str, String)> {
    let end = |file: &str, crs: Option<String>| {
        crs.map_or_else(|| file.to_owned(), |crs| format!("{file}, in {crs}"))
    };
    let target = match &record.calibration {
        Some(calibration) => Some(format!(
            "a grid on {}",
            calibration.projection.geographic().name()
        )),
        None => record.target_crs.as_ref().map(ToString::to_string),
    };
    let mut facts = vec![
        (
            "From",
            end(
                &files[0],
                record.source_crs.as_ref().map(ToString::to_string),
            ),
        ),
        ("To", end(&files[1], target)),
    ];
    facts.extend(record.calibration.iter().filter_map(|calibration| {
        Some((
            "Shift",
            calibration.datum_shift.as_ref()?.description.clone(),
        ))
    }));
    facts.push(("Formula", formula(record)));

    let with_role = |role| {
        record
            .points
            .iter()
            .filter(|point| points::role(point) == role)
            .count()
    };
    let others = [
        (with_role(Role::Rejected), "rejected"),
        (with_role(Role::Check), "kept out to check the fit"),
    ];
    let others: String = others
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!(", {count} {what}"))
        .collect();
    facts.push(("Points", format!("{} used{others}", with_role(Role::Used))));
    let sigma0 = |sigma0: Option<f64>, dof: usize| match (sigma0, record.sigma0_unit) {
        (None, _) => "unknown, as there is no redundancy".to_owned(),
        (Some(value), Unit::Metre) => format!(
            "{} m, with {} of freedom",
            fixed(value, if value < 1e-3 { 6 } else { 4 }),
            counted(dof, "degree")
        ),
        (Some(value), _) => format!(
            "{} times the given standard deviations, with {} of freedom",
            fixed(value, 3),
            counted(dof, "degree")
        ),
    };
    facts.push(("Sigma0", sigma0(record.sigma0, record.dof)));
    facts.extend(
        record
            .calibration
            .iter()
            .filter_map(|calibration| calibration.heights.as_ref())
            .map(|heights| {
                (
                    "Heights",
                    format!("sigma0 {}", sigma0(heights.sigma0, heights.dof)),
                )
            }),
    );
    facts
}

fn formula(record: &FitRecord) -> String {
    let source = if record.mirrored {
        "(source with x and y exchanged)"
    } else {
        "source"
    };
    let formula = match record.model.as_str() {
        "translation" => "target = T + source".into(),
        "rigid" | "rigid2d" => format!("target = T + R · {source}, with an exact rotation R"),
        "helmert" | "helmert2d" => format!("target = T + (1 + s) · R · {source}, with an exact rotation R"),
        "bursa-wolf" => "target = T + (1 + s) · R · source, with the small-angle matrix R".into(),
        "molodensky-badekas" => "target = T + P + (1 + s) · R · (source − P), with the small-angle matrix R and the centroid P".into(),
        "affine9" => format!("target = T + R · {}diag(1 + sx, 1 + sy, 1 + sz) · source", if record.mirrored { "(x and y exchanged) · " } else { "" }),
        "site" => format!("grid = T + (1 + s) · R · {source}, after a transverse Mercator with its origin at lat_0, lon_0"),
        "tmerc" | "lcc" => format!("+proj={} with the parameters below", record.model),
        _ => "target = T + A · source".into(),
    };
    if record.frame == Frame::Geocentric {
        formula + ", between the geocentric frames"
    } else {
        formula
    }
}
