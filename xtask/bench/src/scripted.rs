//! The rows that a script times on both sides: the Python package, and a block beside scipy.

use std::path::Path;

use anyhow::{Context, Result};

use crate::peers::ask;
use crate::table::{Row, Table};

/// Each with its peer, its script and its case there.
#[rustfmt::skip]
const ROWS: [(&str, &str, &str, &str); 7] = [
    ("`geodatum block` of 1,000 scans with every test, an observation (scipy: the solution alone)", "scipy.sparse", "blocks", "1000"),
    ("Python: a pandas frame to UTM", "pyproj", "package", "frame"),
    ("Python: one point to UTM", "pyproj", "package", "point"),
    ("Python: a GeoDataFrame of points", "to_crs", "package", "points"),
    ("Python: a GeoDataFrame of polygons, a vertex", "to_crs", "package", "polygons"),
    ("Python: `fit` of 500,000 pairs with every test (scipy: a bare rotation)", "scipy", "package", "large_fit"),
    ("Python: `fit` of 10 pairs, a pair", "scipy", "package", "small_fit"),
];

pub(crate) fn run(program: &Path, table: &Table) -> Result<()> {
    for (name, peer, script, case) in ROWS.into_iter().filter(|row| table.wants(row.0)) {
        let printed = ask(script, &[case, &program.to_string_lossy()])?;
        let figures = printed
            .split_whitespace()
            .map(str::parse)
            .collect::<Result<Vec<f64>, _>>()?;
        let &[theirs, ours] = figures.first_chunk().context("the script gave no times")?;
        Row {
            name,
            peers: vec![(peer, theirs)],
            interleaved: Some(ours),
            error: figures.get(2).copied(),
            ..Row::default()
        }
        .add_to(table);
    }
    Ok(())
}
