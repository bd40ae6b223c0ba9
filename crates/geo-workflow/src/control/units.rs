//! The units of coordinates that have no system, so that a fit is made and reported in metres.

use geo_crs::{Crs, CrsKind};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_io::{LengthUnit, PointTable};

use crate::journal::Journal;

/// Two surveys of one network agree in size far better than this, and no two units are as near.
const SAME_SIZE: f64 = 0.02;
/// So many lines are enough for their median.
const LINES: usize = 1_000;

/// The median ratio of the source's lengths to the target's, in their own numbers.
fn size_ratio([source, target]: [&PointTable; 2]) -> Option<f64> {
    let has_heights = source.has_heights() && target.has_heights();
    let length = |line: &[[f64; 3]]| {
        let [east, north, up] = [0, 1, 2].map(|axis| line[1][axis] - line[0][axis]);
        east.hypot(north).hypot(if has_heights { up } else { 0.0 })
    };
    let lines = source
        .coordinates()
        .windows(2)
        .zip(target.coordinates().windows(2));
    let ratios = lines
        .take(LINES)
        .map(|(source, target)| length(source) / length(target));
    let mut ratios: Vec<f64> = ratios.filter(|ratio| ratio.is_normal()).collect();
    ratios.sort_by(f64::total_cmp);
    ratios.get(ratios.len() / 2).copied()
}

/// The unit of each side without a system, if it is known, and a warning if one seems not to be metres.
pub(super) fn of_plain_sides(
    tables: [&PointTable; 2],
    systems: [Option<&Crs>; 2],
    journal: &Journal<'_>,
) -> ([Option<LengthUnit>; 2], Option<Diagnostic>) {
    let mut units = [0, 1].map(|side| tables[side].unit().filter(|_| systems[side].is_none()));
    let known = |side: usize| match systems[side] {
        Some(crs) if crs.kind() == CrsKind::Geographic => None,
        Some(crs) => Some(crs.unit().0),
        None => units[side].map(|unit| unit.metres().0),
    };
    // The metres in the unit of a side that names none, by the size of the other.
    let open = (0..2).filter(|&side| systems[side].is_none() && units[side].is_none());
    let shown = open.into_iter().find_map(|side| {
        let (other, ratio) = (known(1 - side)?, size_ratio(tables)?);
        Some((side, other * if side == 1 { ratio } else { 1.0 / ratio }))
    });
    let Some((side, metres)) = shown else {
        return (units, None);
    };
    let fits = |unit: &LengthUnit| {
        *unit != LengthUnit::Metre && (metres / unit.metres().0 - 1.0).abs() < SAME_SIZE
    };
    let (file, option) = (
        tables[side].file(),
        [Opt::SourceUnit, Opt::TargetUnit][side],
    );
    if let Some(unit) = units[1 - side].filter(fits) {
        journal.note(Code::UnitAssumed, message!["{file} names no unit, and its network is as large as the other, so it is taken to be in {unit} too; ", option, " overrides that"]);
        units[side] = Some(unit);
        return (units, None);
    }
    let warning = LengthUnit::ALL.iter().copied().find(fits).map(|unit| {
        Diagnostic::warning(Code::UnitNotNamed, message!["the size of the network shows that {file} is in {unit}, but its lengths are reported as metres; name its unit with ", option])
    });
    (units, warning)
}
