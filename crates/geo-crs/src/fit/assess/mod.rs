//! The last step of a fit: its warnings, its summary and its verdict.

mod census;
mod judge;
mod named;
mod pattern;

use geo_datum::field::Part;
use geo_diagnostic::{Code, Level};

use super::FitRecord;
use super::findings::Findings;
use super::point_list::PointList;
pub(super) use census::Census;
pub(super) use judge::verdict;
pub(super) use named::names;

/// Completes a record from its points, and from what the steps have found.
pub(super) fn assess(
    record: &mut FitRecord,
    points: &mut dyn PointList,
    findings: Findings,
) -> Census {
    let mut census = Census::of(points, record);
    record.control_radius.0 = record.control_radius.0.max(census.radius);
    if pattern::flag_gross_check_points(record, points, &census.untested) {
        census = Census::of(points, record);
    }

    // Where a field takes up the residuals, their size and their tests say nothing.
    let by_neighbours = Part::ALL.into_iter().any(|part| record.is_modelled(part));
    let mut told = Vec::from_iter(findings.of_residuals.into_iter().filter(|_| !by_neighbours));
    told.extend(findings.of_model);
    // Exchanged names explain why the points do not match, and why a mirror matches them better.
    if told.iter().any(|told| told.code() == Code::ExchangedNames) {
        told.retain(|told| !matches!(told.code(), Code::PoorFit | Code::MirroredSystems));
    }
    let has = |code| told.iter().any(|told| told.code() == code);
    let systematic = pattern::systematic(record, points, &census)
        .filter(|_| !has(Code::PoorFit) && !has(Code::ExchangedNames));
    let mut warnings = named::failed_points(
        points,
        &census,
        record.report_unit(),
        by_neighbours,
        has(Code::InseparablePoints),
    );
    warnings.extend(told.into_iter().chain(systematic));
    warnings.sort_by_key(|told| told.level() == Level::Note);

    (record.warnings, record.summary) = (warnings, census.summary());
    record.verdict = verdict(record, points, &census, &findings.gross);
    census
}

impl FitRecord {
    /// Whether a field has found more than noise in the residuals of a part.
    fn is_modelled(&self, part: Part) -> bool {
        self.field
            .as_ref()
            .and_then(|field| field.layer(part)?.function())
            .is_some()
    }
}
