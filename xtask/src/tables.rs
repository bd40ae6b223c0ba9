//! `cargo xtask tables`: recomputes the reference tables with programs that are not ours.
//!
//! A table holds its own parameters and input columns. Its kind says which columns are results.

mod exact;
mod geographiclib;
mod least_squares;
mod program;
mod proj;
pub(crate) mod table;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::shell;
use table::Table;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write nothing, and fail if a table differs from what the programs give
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (mut computed, mut changed) = (0, Vec::new());
    for folder in entries(&directory())? {
        for path in entries(&folder)? {
            let stored = Table::read(&path)?;
            let Some(mut table) = recomputed(&stored).context(relative(&path))? else {
                continue;
            };
            computed += 1;
            let text = table.to_string();
            // Another version of a program that gives the same digits changes nothing.
            table.set_field("version", stored.text("version")?);
            if table != stored {
                changed.push(relative(&path));
                if !args.check {
                    fs::write(&path, text)?;
                }
            }
        }
    }
    ensure!(
        !args.check || changed.is_empty(),
        "these tables differ from what the programs give; run `cargo xtask tables`:\n  {}",
        changed.join("\n  ")
    );
    println!("{computed} tables recomputed, {} changed", changed.len());
    Ok(())
}

/// The folder that has a folder of tables for each crate.
pub(crate) fn directory() -> PathBuf {
    shell::root().join("testdata/tables")
}

/// What a folder holds, in order, but for dot-files.
pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot list {}", relative(folder)))?
    {
        let entry = entry?;
        if !entry.file_name().to_string_lossy().starts_with('.') {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

pub(crate) fn relative(path: &Path) -> String {
    path.strip_prefix(shell::root())
        .unwrap_or(path)
        .display()
        .to_string()
}

/// The table with fresh results, or nothing if it is typed from a publication.
fn recomputed(stored: &Table) -> Result<Option<Table>> {
    match stored.text("status")? {
        "published" => return Ok(None),
        "computed" => {}
        other => bail!("`{other}` is not a status; write `computed` or `published`"),
    }
    let compute = match stored.text("kind")? {
        "geocentric" => geographiclib::geocentric,
        "topocentric" => geographiclib::topocentric,
        "meridian" => geographiclib::meridian,
        "auxiliary-latitudes" => geographiclib::auxiliary_latitudes,
        "transverse-mercator" => geographiclib::transverse_mercator,
        "gauss-kruger" => geographiclib::gauss_kruger,
        "utm" => geographiclib::utm,
        "lambert" => geographiclib::lambert,
        "projection" => proj::projection,
        "euler" => proj::euler,
        "axis-angle" => proj::axis_angle,
        "helmert" => proj::helmert,
        "time-dependent-helmert" => proj::time_dependent_helmert,
        "affine" => proj::affine,
        "geodetic-shift" => proj::geodetic_shift,
        "least-squares" => least_squares::solve,
        other => bail!("no program computes tables of the kind `{other}`; see testdata/README.md"),
    };
    let mut table = stored.clone();
    compute(&mut table)?;
    Ok(Some(table))
}

impl Table {
    fn set_field(&mut self, key: &str, value: &str) {
        match self.header.iter_mut().find(|field| field.0 == key) {
            Some(field) => field.1 = value.into(),
            None => self.header.push((key.into(), value.into())),
        }
    }

    /// Fills the named columns from the start of each row of results, adding any that are missing.
    fn set_columns(&mut self, names: &[&str], results: &[Vec<String>]) -> Result<()> {
        let complete = results.iter().all(|row| row.len() >= names.len());
        ensure!(
            complete && results.len() == self.cells.len(),
            "some results are missing"
        );
        for (n, name) in names.iter().enumerate() {
            let known = self.columns.iter().position(|column| column == name);
            let position = known.unwrap_or_else(|| {
                self.columns.push((*name).into());
                self.columns.len() - 1
            });
            for (cells, result) in self.cells.iter_mut().zip(results) {
                cells.resize(self.columns.len(), String::new());
                cells[position].clone_from(&result[n]);
            }
        }
        Ok(())
    }

    /// The named cells of each row, joined by spaces.
    fn lines(&self, columns: &[&str]) -> Result<Vec<String>> {
        let line = |row: table::Row| {
            let cells: Result<Vec<_>, _> = columns.iter().map(|column| row.text(column)).collect();
            Ok(cells?.join(" "))
        };
        self.rows().map(line).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    pub(super) const HEADER: &str = "# title: t\n# kind: k\n# status: published\n# source: s\n\
                                     # version: v\n# units: u\n# tolerance: x 1\n";

    #[test]
    fn results_replace_or_extend_the_columns() {
        let mut table = Table::parse(&format!("{HEADER}a, b\r\n1, 2\r\n")).unwrap();
        table
            .set_columns(&["b", "c"], &[vec!["3".into(), "4".into()]])
            .unwrap();
        assert_eq!(table.to_string(), format!("{HEADER}a,b,c\n1,3,4\n"));
        assert!(table.set_columns(&["b"], &[]).is_err());
        assert_eq!(recomputed(&table).unwrap(), None);
    }

    #[test]
    fn damaged_tables_are_refused() {
        let message = |text: &str| Table::parse(text).unwrap_err().to_string();
        assert_eq!(message("a\n1\n"), "the header has no `# title:` line");
        assert_eq!(message("# kind: a\n# kind: b\n"), "line 2 repeats a field");
        assert_eq!(
            message("a,b\n1\n"),
            "line 2 does not have one cell for each column"
        );
        assert_eq!(
            message(&format!("{HEADER}a,b\n")),
            "there are no rows under the column names"
        );
    }
}
