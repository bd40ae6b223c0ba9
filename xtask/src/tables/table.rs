//! The one reader of reference tables, whose format testdata/README.md describes.
//!
//! The crates' tests include this file too, so it uses the standard library alone.

use std::fmt;
use std::path::Path;

const REQUIRED: [&str; 7] = [
    "title",
    "kind",
    "status",
    "source",
    "version",
    "units",
    "tolerance",
];

#[derive(Debug)]
pub(crate) struct TableError(pub(crate) String);

impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for TableError {}

type Result<T> = std::result::Result<T, TableError>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    pub(crate) header: Vec<(String, String)>,
    pub(crate) columns: Vec<String>,
    pub(crate) cells: Vec<Vec<String>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    pub(crate) index: usize,
}

impl Table {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path).map_err(|error| TableError(error.to_string()));
        text.and_then(|text| Self::parse(&text))
            .map_err(|error| TableError(format!("{}: {error}", path.display())))
    }

    pub(crate) fn parse(text: &str) -> Result<Self> {
        let (mut header, mut cells) = (Vec::new(), Vec::<Vec<String>>::new());
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let fault = |what: &str| TableError(format!("line {number} {what}"));
            if let Some(field) = line.strip_prefix('#') {
                let (key, value) = field
                    .split_once(':')
                    .ok_or_else(|| fault("is not `# key: value`"))?;
                let key = key.trim().to_owned();
                if key != "note" && header.iter().any(|(known, _)| *known == key) {
                    return Err(fault("repeats a field"));
                }
                header.push((key, value.trim().to_owned()));
            } else if !line.trim().is_empty() {
                cells.push(line.split(',').map(|cell| cell.trim().to_owned()).collect());
                if cells[cells.len() - 1].len() != cells[0].len() {
                    return Err(fault("does not have one cell for each column"));
                }
            }
        }
        if cells.len() < 2 {
            return Err(TableError(
                "there are no rows under the column names".into(),
            ));
        }
        let columns = cells.remove(0);
        let table = Self {
            header,
            columns,
            cells,
        };
        for key in REQUIRED {
            table.text(key)?;
        }
        Ok(table)
    }

    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        let field = self.header.iter().find(|field| field.0 == key);
        field.map(|field| field.1.as_str())
    }

    pub(crate) fn text(&self, key: &str) -> Result<&str> {
        self.get(key)
            .ok_or_else(|| TableError(format!("the header has no `# {key}:` line")))
    }

    /// The numbers of a header field, which spaces separate.
    pub(crate) fn numbers<const N: usize>(&self, key: &str) -> Result<[f64; N]> {
        let words = self.text(key)?.split_whitespace();
        let numbers = words.map(number).collect::<Result<Vec<_>>>()?;
        numbers
            .try_into()
            .map_err(|_| TableError(format!("`# {key}:` needs {N} numbers")))
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.cells.len()).map(|index| Row { table: self, index })
    }
}

impl<'a> Row<'a> {
    pub(crate) fn text(self, column: &str) -> Result<&'a str> {
        let position = self.table.columns.iter().position(|name| name == column);
        let position =
            position.ok_or_else(|| TableError(format!("there is no column `{column}`")))?;
        Ok(&self.table.cells[self.index][position])
    }

    pub(crate) fn numbers<const N: usize>(self, columns: [&str; N]) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for (slot, column) in numbers.iter_mut().zip(columns) {
            *slot = number(self.text(column)?)?;
        }
        Ok(numbers)
    }
}

pub(crate) fn number(text: &str) -> Result<f64> {
    let finite = text.parse().ok().filter(|value: &f64| value.is_finite());
    finite.ok_or_else(|| TableError(format!("`{text}` is not a finite number")))
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (key, value) in &self.header {
            writeln!(f, "# {key}: {value}")?;
        }
        let mut lines = std::iter::once(&self.columns).chain(&self.cells);
        lines.try_for_each(|cells| writeln!(f, "{}", cells.join(",")))
    }
}
