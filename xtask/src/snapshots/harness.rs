//! Compares a crate's results with a reference table, and writes them out for the snapshot.
//!
//! This is a module of each core crate's `tests/tables`, not of xtask.
#![allow(
    dead_code,
    unused_imports,
    unused_macros,
    reason = "each crate uses a part"
)]

#[path = "../tables/table.rs"]
mod table;

use std::fmt::Write;
use std::path::Path;

pub(crate) use table::{Row, Table, number};

pub(crate) type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

macro_rules! tables {
    ($($test:ident: $name:literal,)*) => {$(
        #[test]
        fn $test() {
            let values = harness::verified($name, kinds::check);
            insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
                insta::assert_snapshot!($name, values);
            });
        }
    )*};
}

/// The ellipsoid of a header field. A macro, since not every crate knows the type.
macro_rules! ellipsoid {
    ($table:expr, $key:literal) => {
        match $table.numbers($key)? {
            [a, 0.0] => Ellipsoid::sphere(Metres(a))?,
            [a, inverse] => Ellipsoid::from_inverse_flattening(Metres(a), inverse)?,
        }
    };
}

pub(crate) use {ellipsoid, tables};

/// Runs `check` on a table, and returns the text of the snapshot if every tolerance is met.
pub(crate) fn verified(name: &str, check: fn(&Table, &mut Report) -> Outcome) -> String {
    let file = format!(
        "../../testdata/tables/{}/{name}.csv",
        env!("CARGO_PKG_NAME")
    );
    let run = || -> Outcome<String> {
        let table = Table::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(&file))?;
        let mut report = Report::new(&table)?;
        check(&table, &mut report)?;
        report.finish(name, &table)
    };
    run().unwrap_or_else(|error| panic!("{name}.csv: {error}"))
}

/// Three columns that hold a point.
#[derive(Clone, Copy)]
pub(crate) enum Point {
    /// In metres.
    Linear([&'static str; 3]),
    /// Easting and northing. The height is zero.
    Grid,
    /// Longitude and latitude in degrees, and height in metres.
    Geodetic([&'static str; 3]),
    /// Longitude and latitude in degrees. The height is zero.
    Surface,
}

impl Point {
    pub(crate) const XYZ: Self = Self::Linear(["x", "y", "z"]);
    pub(crate) const GEODETIC: Self = Self::Geodetic(["longitude", "latitude", "height"]);

    fn columns(&self) -> &[&'static str] {
        match self {
            Self::Linear(columns) | Self::Geodetic(columns) => columns,
            Self::Grid => &["easting", "northing"],
            Self::Surface => &["longitude", "latitude"],
        }
    }

    fn is_angular(self) -> bool {
        matches!(self, Self::Geodetic(_) | Self::Surface)
    }

    pub(crate) fn read(self, row: Row) -> Outcome<[f64; 3]> {
        let mut point = [0.0; 3];
        for (slot, column) in point.iter_mut().zip(self.columns()) {
            *slot = number(row.text(column)?)?;
        }
        Ok(point)
    }

    /// The distance in metres from the row's point.
    fn distance(self, row: Row, point: [f64; 3]) -> Outcome<f64> {
        let mut offsets = point;
        for (slot, column) in offsets.iter_mut().zip(self.columns()) {
            *slot = excess(*slot, row.text(column)?)?;
        }
        if self.is_angular() {
            // The largest radius of curvature of any Earth ellipsoid, so no error is understated.
            let degree = (6_400_000.0 + point[2]).to_radians();
            offsets[0] -= 360.0 * (offsets[0] / 360.0).round();
            offsets[0] *= degree * point[1].to_radians().cos();
            offsets[1] *= degree;
        }
        Ok(offsets.iter().map(|x| x * x).sum::<f64>().sqrt())
    }
}

/// `value` minus a decimal, which may have more digits than a double holds.
fn excess(value: f64, decimal: &str) -> Outcome<f64> {
    Ok(match decimal.split_once('.') {
        Some((whole, fraction)) if !fraction.contains(['e', 'E']) && !whole.is_empty() => {
            let whole = number(whole)?;
            (value - whole) - number(&format!("0.{fraction}"))?.copysign(whole)
        }
        _ => value - number(decimal)?,
    })
}

/// One direction of a conversion: its call for one point, and its call for many.
pub(crate) type Direction<'a> = (
    &'a dyn Fn([f64; 3]) -> Outcome<[f64; 3]>,
    &'a dyn Fn(&mut [[f64; 3]]) -> Outcome,
);

struct Measure {
    name: String,
    tolerance: f64,
    worst: Option<f64>,
}

/// The comparisons made with one table.
pub(crate) struct Report {
    measures: Vec<Measure>,
    misses: Vec<String>,
    /// The snapshot's line for the header, and then for each row.
    lines: Vec<String>,
}

impl Report {
    fn new(table: &Table) -> Outcome<Self> {
        let measure = |text: &str| -> Outcome<Measure> {
            let (name, tolerance) = text
                .trim()
                .split_once(' ')
                .ok_or("write tolerances as `name 1e-8, other 1e-14`")?;
            Ok(Measure {
                name: name.into(),
                tolerance: number(tolerance)?,
                worst: None,
            })
        };
        Ok(Self {
            measures: table
                .text("tolerance")?
                .split(',')
                .map(measure)
                .collect::<Outcome<_>>()?,
            misses: Vec::new(),
            lines: vec![String::new(); table.cells.len() + 1],
        })
    }

    fn measure(&mut self, name: &str) -> Outcome<&mut Measure> {
        let found = self.measures.iter_mut().find(|known| known.name == name);
        Ok(found.ok_or_else(|| format!("there is no tolerance for `{name}`"))?)
    }

    /// The decimals that are no finer than the tolerance of `measure`.
    pub(crate) fn sure_decimals(&mut self, measure: &str) -> Outcome<usize> {
        Ok(-self.measure(measure)?.tolerance.log10() as usize)
    }

    /// Holds an error, in a row or else in the header, to the tolerance of `measure`.
    pub(crate) fn error(
        &mut self,
        measure: &str,
        row: Option<Row>,
        what: &str,
        error: f64,
    ) -> Outcome {
        let found = self.measure(measure)?;
        let (error, tolerance) = (error.abs(), found.tolerance);
        found.worst = Some(found.worst.unwrap_or(0.0).max(error));
        if error.is_nan() || error > tolerance {
            let place = row.map_or("header".into(), |row| format!("row {}", row.index + 1));
            self.misses.push(format!(
                "{place}: {what} is off by {error:.2e}, beyond {tolerance:e}"
            ));
        }
        Ok(())
    }

    /// Compares a value with its cell, and shows it in the snapshot to so many decimals.
    pub(crate) fn cell(
        &mut self,
        measure: &str,
        row: Row,
        column: &str,
        value: f64,
        decimals: usize,
    ) -> Outcome {
        let expected = row.text(column)?;
        self.show(Some(row), column, &[(value, number(expected)?)], decimals);
        self.error(measure, Some(row), column, excess(value, expected)?)
    }

    /// Compares values with the numbers of a header field, and shows them in the snapshot.
    pub(crate) fn field(
        &mut self,
        measure: &str,
        table: &Table,
        key: &str,
        values: &[f64],
        decimals: usize,
    ) -> Outcome {
        let pairs = paired(table, key, values)?;
        self.show(None, key, &pairs, decimals);
        pairs
            .iter()
            .try_for_each(|(value, expected)| self.error(measure, None, key, value - expected))
    }

    /// The same for a relative tolerance.
    pub(crate) fn relative_field(
        &mut self,
        measure: &str,
        table: &Table,
        key: &str,
        values: &[f64],
        decimals: usize,
    ) -> Outcome {
        let pairs = paired(table, key, values)?;
        self.show(None, key, &pairs, decimals);
        pairs.iter().try_for_each(|(value, expected)| {
            self.error(measure, None, key, (value - expected) / expected)
        })
    }

    /// Holds a point to the tolerance `position`.
    pub(crate) fn point(
        &mut self,
        row: Row,
        what: &str,
        columns: Point,
        point: [f64; 3],
    ) -> Outcome {
        self.error("position", Some(row), what, columns.distance(row, point)?)
    }

    /// Holds both directions of a conversion, point by point and in a batch, to the tolerance
    /// `position`. The snapshot shows the forward results.
    pub(crate) fn conversion(
        &mut self,
        rows: &[Row],
        [source, target]: [Point; 2],
        forward: Direction,
        inverse: Direction,
    ) -> Outcome {
        for (name, from, to, (one, many)) in [
            ("forward", source, target, forward),
            ("inverse", target, source, inverse),
        ] {
            let mut batch = rows
                .iter()
                .map(|&row| from.read(row))
                .collect::<Outcome<Vec<_>>>()?;
            many(&mut batch)?;
            for (&row, in_batch) in rows.iter().zip(batch) {
                let alone = one(from.read(row)?)?;
                self.point(row, name, to, alone)?;
                self.point(row, &format!("{name} batch"), to, in_batch)?;
                if name == "forward" {
                    let expected = to.read(row)?;
                    for (n, column) in to.columns().iter().enumerate() {
                        let decimals = if to.is_angular() && n < 2 { 9 } else { 4 };
                        self.show(Some(row), column, &[(alone[n], expected[n])], decimals);
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds pairs of a computed and a reference value to the snapshot.
    fn show(&mut self, row: Option<Row>, name: &str, pairs: &[(f64, f64)], decimals: usize) {
        let line = &mut self.lines[row.map_or(0, |row| row.index + 1)];
        *line += &format!(" {name}");
        for &(value, expected) in pairs {
            // Beside a tie, noise between processors would decide the last digit; the table does.
            let agrees = (value - expected).abs() < 0.01 * 0.1f64.powi(decimals as i32);
            let text = format!("{:.decimals$}", if agrees { expected } else { value });
            let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
            *line += &format!(
                " {}",
                if is_zero {
                    text.trim_start_matches('-')
                } else {
                    &text
                }
            );
        }
    }

    fn finish(self, name: &str, table: &Table) -> Outcome<String> {
        if !self.misses.is_empty() {
            return Err(format!("tolerances are missed\n{}", self.misses.join("\n")).into());
        }
        let mut summary = format!("{name}: worst");
        for Measure { name, worst, .. } in &self.measures {
            let worst =
                worst.ok_or_else(|| format!("nothing is held to the tolerance `{name}`"))?;
            write!(summary, " {name} {worst:.1e}")?;
        }
        println!("{summary}");

        let mut text = format!(
            "{}\ntolerance: {}\n",
            table.text("title")?,
            table.text("tolerance")?
        );
        for (n, line) in self
            .lines
            .iter()
            .enumerate()
            .filter(|(_, line)| !line.is_empty())
        {
            let label = if n == 0 {
                "header".into()
            } else {
                n.to_string()
            };
            writeln!(text, "{label}:{line}")?;
        }
        Ok(text)
    }
}

fn paired(table: &Table, key: &str, values: &[f64]) -> Outcome<Vec<(f64, f64)>> {
    let expected = table
        .text(key)?
        .split_whitespace()
        .map(number)
        .collect::<Result<Vec<_>, _>>()?;
    if expected.len() != values.len() {
        return Err(format!("`# {key}:` needs {} numbers", values.len()).into());
    }
    Ok(values.iter().copied().zip(expected).collect())
}

pub(crate) fn unknown<T>(what: &str, name: &str) -> Outcome<T> {
    Err(format!("`{name}` is not a known {what}; see testdata/README.md and kinds.rs").into())
}
