//! Tables, and numbers in them.

use geo_crs::fit::ReportUnit;

use crate::printable::printable;

/// The first column holds names, and a column without a heading holds words. The rest are numbers.
pub(crate) struct Table {
    pub(crate) headings: Vec<String>,
    pub(crate) rows: Vec<Row>,
}

pub(crate) struct Row {
    pub(crate) cells: Vec<String>,
    /// A class for the page: why the row stands out, if it does.
    pub(crate) class: &'static str,
}

impl Table {
    pub(crate) fn new(headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            headings: headings.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        self.push_marked("", cells);
    }

    pub(crate) fn push_marked(
        &mut self,
        class: &'static str,
        cells: impl IntoIterator<Item = impl Into<String>>,
    ) {
        self.rows.push(Row {
            cells: cells.into_iter().map(Into::into).collect(),
            class,
        });
    }

    pub(crate) fn is_text(&self, column: usize) -> bool {
        column == 0 || self.headings.get(column).is_none_or(String::is_empty)
    }

    pub(crate) fn to_text(&self) -> String {
        let lines = std::iter::once(&self.headings).chain(self.rows.iter().map(|row| &row.cells));
        let lines: Vec<Vec<String>> = lines
            .map(|cells| cells.iter().map(|cell| printable(cell)).collect())
            .collect();
        let widest = |column: usize| {
            lines
                .iter()
                .filter_map(|cells| cells.get(column))
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0)
                .min(60)
        };
        let widths: Vec<_> = (0..self.headings.len()).map(widest).collect();
        let line = |cells: &Vec<String>| {
            let padded = cells
                .iter()
                .zip(&widths)
                .enumerate()
                .map(|(column, (cell, &width))| {
                    if self.is_text(column) {
                        format!("  {cell:<width$}")
                    } else {
                        format!("  {cell:>width$}")
                    }
                });
            padded.collect::<String>().trim_end().to_owned() + "\n"
        };
        lines.iter().map(line).filter(|line| line != "\n").collect()
    }
}

/// A number with so many decimals, and no minus sign before a zero.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let text = if value.abs() < 1e13 {
        format!("{value:.decimals$}")
    } else {
        format!("{value:.2e}")
    };
    if text.bytes().all(|byte| matches!(byte, b'-' | b'0' | b'.')) {
        text.trim_start_matches('-').into()
    } else {
        text
    }
}

/// A length to two or three digits, in millimetres, metres or kilometres.
pub(crate) fn length(metres: f64) -> String {
    let (value, unit) = match metres.abs() {
        ..0.9995 => (metres * 1e3, "mm"),
        ..999.5 => (metres, "m"),
        _ => (metres / 1e3, "km"),
    };
    let decimals = if value.abs() < 0.995 {
        2
    } else {
        usize::from(value.abs() < 9.95)
    };
    format!("{} {unit}", fixed(value, decimals))
}

/// A length to two or three digits, in a job's own unit.
pub(crate) fn length_in(unit: ReportUnit, metres: f64) -> String {
    if unit == ReportUnit::Metre {
        length(metres)
    } else {
        unit.roughly(metres)
    }
}

/// Seconds of arc as degrees, minutes and seconds, with so many decimals of those.
pub(crate) fn sexagesimal(seconds: f64, decimals: usize) -> String {
    let steps = 10f64.powi(decimals as i32);
    let whole = (seconds.abs() * steps).round();
    let (minutes, rest) = (
        (whole / (60.0 * steps)).floor(),
        whole % (60.0 * steps) / steps,
    );
    let sign = if seconds < 0.0 && whole > 0.0 {
        "-"
    } else {
        ""
    };
    format!(
        "{sign}{}°{:02}′{rest:0width$.decimals$}″",
        (minutes / 60.0).floor(),
        minutes % 60.0,
        width = decimals + 3
    )
}

pub(crate) fn probability(value: f64) -> String {
    if value < 1e-4 {
        "<0.0001".into()
    } else {
        fixed(value, 4)
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A unit in words. `unknown` stands for one that nothing names.
pub(crate) fn unit_name(unit: ReportUnit, unknown: &'static str) -> &'static str {
    match unit {
        ReportUnit::Metre => "metres",
        ReportUnit::Foot => "feet",
        ReportUnit::UsSurveyFoot => "US survey feet",
        ReportUnit::MillimetrePerYear => "millimetres a year",
        ReportUnit::Unknown => unknown,
    }
}

/// The degrees from north, clockwise, to the longer axis of an ellipse whose quantities are east and north.
pub(crate) fn azimuth(ellipse: geo_datum::fit::Ellipse) -> f64 {
    ellipse.direction[0]
        .atan2(ellipse.direction[1])
        .to_degrees()
        .rem_euclid(180.0)
}

/// A cell of a table for other programs.
pub(crate) enum Cell {
    Text(String),
    /// NaN is a blank.
    Number(f64),
}

impl Cell {
    /// To a millionth of the unit.
    pub(crate) fn length(metres: f64, unit: ReportUnit) -> Self {
        Self::Number((unit.count(metres) * 1e6).round() / 1e6 + 0.0)
    }

    /// The heading of a column of lengths.
    pub(crate) fn heading(name: &str, unit: ReportUnit) -> String {
        match unit.symbol() {
            "" => name.into(),
            symbol => format!("{name} ({symbol})"),
        }
    }
}
