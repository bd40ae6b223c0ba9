//! The names of published grid files.

/// A line for each grid: the name under which PROJ publishes it, then EPSG's and PROJ's old names.
const NAMES: &str = include_str!("../../data/grids.tsv");

/// All names of a published grid, PROJ's new one first.
pub fn names_of(name: &str) -> Option<std::str::Split<'static, char>> {
    let mut grids = NAMES.lines().map(|line| line.split('\t'));
    grids.find(|names| names.clone().any(|known| known.eq_ignore_ascii_case(name)))
}
