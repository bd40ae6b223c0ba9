//! What a fit leaves undone, and what its standard deviations do not cover.

use geo_crs::fit::{FitModel, FitRecord, Solution};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Metres, Side};
use geo_io::{CoordinateKind, LengthUnit, PointStream};

use super::way::Way;
use crate::journal::Journal;

/// Below so many degrees of freedom, a 95 % interval is wider than ±2.3 standard deviations.
const FEW_DOF: usize = 8;

/// Student's t for 95 %, from one degree of freedom.
const STUDENT: [f64; FEW_DOF - 1] = [12.7, 4.3, 3.2, 2.8, 2.6, 2.4, 2.4];

/// Whether the fit can tell how well it gives heights.
pub(super) fn knows_heights(record: &FitRecord) -> bool {
    record.model.dimension() == 3
        || record
            .parameters
            .get("dh")
            .is_some_and(|offset| offset.sigma.is_some())
}

/// The names of the standard deviations that are added. Tells what they do not cover.
pub(super) fn sigma_columns(
    record: &FitRecord,
    kind: CoordinateKind,
    has_third: bool,
    journal: &Journal<'_>,
) -> &'static [&'static str] {
    journal.tell_all(
        [assumed(record), little_redundancy(record)]
            .into_iter()
            .flatten(),
    );
    if has_third && record.heights().is_some() && !knows_heights(record) {
        journal.note(
            Code::NoHeightSigmas,
            "the fit's heights have no redundancy, so they get no standard deviation",
        );
    }
    let names = match kind {
        CoordinateKind::Cartesian => &["sx", "sy", "sz"],
        _ => &["se", "sn", "sh"],
    };
    &names[..2 + usize::from(has_third && knows_heights(record))]
}

/// Says so if the fit has nothing to do to heights.
pub(super) fn note_heights(solution: &Solution, journal: &Journal<'_>) {
    let record = solution.outline();
    if record.model.dimension() == 3 || record.heights().is_some() || !record.geoids.is_empty() {
        return;
    }
    let [source, target] = Side::BOTH.map(|side| solution.own_units(side)[1]);
    let but = if source == target {
        ""
    } else {
        ", but for their unit"
    };
    let what = if record.calibration.is_some() {
        "this calibration has no heights"
    } else {
        "this fit is in the plane"
    };
    journal.note(
        Code::HeightsUnchanged,
        format!("{what}, so heights pass through it unchanged{but}"),
    );
}

/// Asks about a file that names a unit where the fit's own file named none, or named no foot.
pub(super) fn check_unit(way: &Way<'_>, input: &PointStream, journal: &Journal<'_>) {
    let (own, file, side) = (
        &way.solution.outline().sides[way.from.side],
        input.file(),
        way.from.side,
    );
    let option = [Opt::SourceUnit, Opt::TargetUnit][side];
    if let Some(unit) = input
        .unit()
        .filter(|&unit| !way.knows_input_unit() && unit != LengthUnit::Metre)
    {
        journal.tell(Diagnostic::objection(Code::UnitOfFitUnknown, message![
            "{file} is in {unit}, and the fit does not know the unit of its own points, so it would take the numbers as they stand; fit again with ",
            option
        ]));
    } else if own.unit_is_inferred
        && own.unit == Some(Metres::US_SURVEY_FOOT)
        && input.unit() == Some(LengthUnit::Foot)
    {
        journal.tell(Diagnostic::objection(Code::UnitOfFitUnknown, message![
            "{file} is in international feet, and the fit took its own points for US survey feet, which differ by 2 ppm of a coordinate; fit again with ",
            option.set("ft"), " or ", option.set("us-ft")
        ]));
    }
}

fn assumed(record: &FitRecord) -> Option<Diagnostic> {
    // A projection's origin is a choice, and has no error.
    let is_origin =
        |name: &str| name == "lat_0" || (name == "lon_0" && record.model == FitModel::SITE);
    let is_exact = record.sigma0 == Some(0.0)
        || record
            .heights()
            .is_some_and(|heights| heights.sigma0 == Some(0.0) && heights.slopes != [0.0; 2]);
    let held = record
        .parameters
        .iter()
        .filter(|(name, estimate)| estimate.sigma == Some(0.0) && !is_origin(name) && !is_exact);
    let mut names: Vec<_> = held.map(|(name, _)| name).collect();
    names.extend(
        record
            .has_warning(Code::CrossSlopeAssumed)
            .then_some("the slope across the line"),
    );
    (!names.is_empty()).then(|| Diagnostic::warning(Code::SigmasOmitAssumptions, format!(
        "the standard deviations leave out the errors of what was assumed or held and not estimated: {}; those errors grow with the distance from the control points",
        names.join(", ")
    )))
}

/// Given standard deviations are a floor, so only a scatter that was estimated needs widening.
fn little_redundancy(record: &FitRecord) -> Option<Diagnostic> {
    let parts = [
        Some(record.dof),
        record.heights().map(|heights| heights.dof),
    ];
    let dof = parts.into_iter().flatten().filter(|&dof| dof > 0).min()?;
    let factor = STUDENT
        .get(dof - 1)
        .filter(|_| record.sigma0_unit == geo_datum::fit::Unit::Metre)?;
    Some(Diagnostic::note(
        Code::SigmasUncertain,
        message![
            "some of the standard deviations rest on a redundancy of only {dof}, so a 95 % interval is up to {factor} times them; fit with ",
            Opt::Sigma,
            " for firmer ones"
        ],
    ))
}
