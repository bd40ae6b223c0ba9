//! From a record and its warnings to the verdict.

use geo_datum::field::Part;
use geo_datum::fit::Unit;
use geo_diagnostic::{Code, Message, Opt, message};

use super::census::Census;
use super::named::miss;
use crate::fit::VerdictLevel::{Bad, Doubtful, Good, Unchecked};
use crate::fit::point_list::PointList;
use crate::fit::positions::plan_scale;
use crate::fit::{FitModel, FitRecord, ResidualSize, Verdict, VerdictLevel};
use crate::text::excerpt;

/// Residuals of this share of the network's radius are no noise of any survey.
const MISMATCH: f64 = 0.03;
/// With no more degrees of freedom than this, a wrong point may show only in sigma0. Residuals
/// above this multiple of the given standard deviations then make the verdict bad.
const FEW_DOF: usize = 5;
const FAR_BEYOND_SIGMAS: f64 = 10.0;
/// Without standard deviations, so few degrees of freedom leave at most one to test a point with.
const TOO_FEW_DOF: usize = 2;
/// A test checks nothing if it misses errors of so many times the residuals, which are taken to be
/// at least a millimetre.
const BLIND: f64 = 150.0;
const LEAST_RESIDUAL: f64 = 1e-3;
/// A point is named if so large a share of clean data sets, or less, has one that fits as badly.
const NEARLY_FAILS: f64 = 0.1;

const SEE_WARNINGS: &str = "Read the warnings, and find the cause before you use the result.";
const ADD_POINTS: &str = "Add control points before you rely on the result.";

/// What a warning of each code says against a fit, the gravest first.
const FINDINGS: [(Code, VerdictLevel, &str); 20] = [
    (
        Code::ExchangedNames,
        Bad,
        "Two points seem to have each other's names.",
    ),
    (
        Code::OtherConvention,
        Bad,
        "The fixed angles seem to be in the other rotation convention.",
    ),
    (
        Code::MirrorWouldFit,
        Bad,
        "North and east seem to be exchanged in one system.",
    ),
    (
        Code::WrongProjection,
        Bad,
        "The grid is not this projection.",
    ),
    (
        Code::ToleranceExceeded,
        Bad,
        "Some residuals are longer than the tolerance.",
    ),
    (
        Code::ChanceAgreement,
        Doubtful,
        "So few points agree that it may be chance.",
    ),
    (
        Code::UpsideDown,
        Doubtful,
        "The fit turns the network upside down.",
    ),
    (
        Code::ImplausibleScale,
        Doubtful,
        "The scale is too far from 1 for a survey grid.",
    ),
    (
        Code::ImplausibleTilt,
        Doubtful,
        "The heights slope more than any geoid does.",
    ),
    (
        Code::HeightsScatter,
        Doubtful,
        "The heights scatter too much for their model.",
    ),
    (
        Code::PlaneFitsBetter,
        Doubtful,
        "A plane model with a height shift suits these points better.",
    ),
    (
        Code::GridWithoutSystem,
        Doubtful,
        "A grid follows the Earth's curve, and this model does not.",
    ),
    (
        Code::SystematicResiduals,
        Doubtful,
        "The residuals are systematic: neighbouring points miss in the same way.",
    ),
    (
        Code::ResidualsExceedSigmas,
        Doubtful,
        "The residuals are larger than the given standard deviations allow.",
    ),
    (
        Code::LargeAngle,
        Doubtful,
        "The rotation is too large for the small-angle matrix.",
    ),
    (
        Code::CheckPointsFail,
        Doubtful,
        "The points in use agree, but check points contradict them.",
    ),
    (
        Code::MirrorUnchecked,
        Unchecked,
        "These points cannot show whether north and east are exchanged.",
    ),
    (
        Code::UprightAssumed,
        Unchecked,
        "The control cannot show which way is up.",
    ),
    (
        Code::NearlyCollinear,
        Unchecked,
        "The points lie near one line, so nothing checks the fit away from it.",
    ),
    (
        Code::RepeatedPoints,
        Unchecked,
        "Some points are listed twice, so the fit looks better checked than it is.",
    ),
];

struct Judge<'a> {
    record: &'a FitRecord,
    census: &'a Census,
    /// The codes whose findings make the result unusable.
    gross: &'a [Code],
}

pub(in crate::fit) fn verdict(
    record: &FitRecord,
    points: &dyn PointList,
    census: &Census,
    gross: &[Code],
) -> Verdict {
    let judge = Judge {
        record,
        census,
        gross,
    };
    let against = (judge
        .finding(Bad)
        .filter(|_| judge.blunder().is_none() || record.has_warning(Code::ExchangedNames)))
    .or_else(|| judge.blunder())
    .or_else(|| judge.mismatch())
    .or_else(|| judge.suspects())
    .or_else(|| judge.finding(Doubtful));
    against.unwrap_or_else(|| {
        let nearly = judge.nearly_failing(points);
        let mut verdict = (judge.blind_spot())
            .or_else(|| judge.finding(Unchecked))
            .unwrap_or_else(|| judge.approval(nearly.is_none()));
        if let Some((what, error)) = nearly {
            verdict.text += &format!(
                " But {what} seems to be off by {}, and would fail at the 10 % level.",
                record.report_unit().roughly(error)
            );
            verdict.advice = message!["Check {what}. ", verdict.advice];
        }
        verdict
    })
}

fn of_level(level: VerdictLevel, text: impl Into<String>, advice: impl Into<Message>) -> Verdict {
    Verdict {
        level,
        text: text.into(),
        advice: advice.into(),
        accepted: false,
    }
}

impl Judge<'_> {
    fn finding(&self, wanted: VerdictLevel) -> Option<Verdict> {
        let warns = |code| {
            self.record
                .warnings
                .iter()
                .any(|told| told.code() == code && told.level() > geo_diagnostic::Level::Note)
        };
        let level = |&(code, level, _): &(Code, VerdictLevel, &str)| {
            if self.gross.contains(&code) {
                Bad
            } else {
                level
            }
        };
        let (.., text) = FINDINGS
            .iter()
            .find(|finding| level(finding) == wanted && warns(finding.0))?;
        Some(of_level(
            wanted,
            *text,
            if wanted == Unchecked {
                ADD_POINTS
            } else {
                SEE_WARNINGS
            },
        ))
    }

    fn blunder(&self) -> Option<Verdict> {
        self.suspects().filter(|verdict| verdict.level == Bad)
    }

    fn suspects(&self) -> Option<Verdict> {
        let (count, rule) = (
            self.census.suspects,
            self.gross.contains(&Code::SuspectPoints),
        );
        let level = if rule { Bad } else { Doubtful };
        if count == 0 {
            return None;
        } else if self.record.has_warning(Code::InseparablePoints) {
            let text = "A point is wrong, and there are too few points to tell which.";
            return Some(of_level(
                level,
                text,
                "Check the coordinates of the suspect points, or add points.",
            ));
        }
        let has_field = Part::ALL
            .into_iter()
            .any(|part| self.record.is_modelled(part));
        let text = match (count, rule) {
            (1, true) => "One point is far off, and its error rules the result.".into(),
            (_, true) => format!("{count} points are far off, and their errors rule the result."),
            _ if has_field => format!(
                "The neighbours contradict {count} of the {} points.",
                self.census.points
            ),
            (1, false) => "One point does not fit the others.".into(),
            (_, false) => format!("{count} points do not fit the others."),
        };
        Some(of_level(
            level,
            text,
            message![
                "Check the suspect coordinates. Correct them, or fit again with ",
                Opt::Reject,
                "."
            ],
        ))
    }

    /// Where the result is unusable, and no point can be blamed.
    fn mismatch(&self) -> Option<Verdict> {
        let record = self.record;
        let radius = record.control_radius.0 * plan_scale(&record.matrix);
        let is_mismatch = record
            .summary
            .horizontal
            .is_some_and(|size| radius > 0.0 && size.rms.0 > MISMATCH * radius);
        let heights = record
            .heights()
            .map(|heights| (heights.sigma0, heights.dof));
        let excess = (heights.into_iter().chain([(record.sigma0, record.dof)]))
            .filter(|&(_, dof)| record.sigma0_unit == Unit::One && dof <= FEW_DOF)
            .find_map(|(sigma0, _)| sigma0.filter(|&sigma0| sigma0 > FAR_BEYOND_SIGMAS));
        let (text, advice) = if is_mismatch || record.has_warning(Code::PoorFit) {
            (
                "The points do not match: the residuals are a large part of the network's size."
                    .into(),
                "Do not use this result. Check the names, units and columns of the points.",
            )
        } else if record.has_warning(Code::MirroredSystems) {
            (
                "North and east are exchanged in one system.".into(),
                "Correct its header, or name its columns, and fit again.",
            )
        } else if let Some(sigma0) = excess {
            (
                format!(
                    "The residuals are {sigma0:.0} times as large as the given standard deviations allow."
                ),
                "Look for a wrong point, and check the standard deviations and the model.",
            )
        } else if record.dof == 0 && self.census.failed_checks > 0 {
            (
                "The check points contradict this fit.".into(),
                "Put the check points into the fit, and see which are suspect.",
            )
        } else {
            return None;
        };
        Some(of_level(Bad, text, advice))
    }

    /// A position or a height that passes its test only narrowly, and its error in metres.
    fn nearly_failing(&self, points: &dyn PointList) -> Option<(String, f64)> {
        let chances =
            self.census
                .worst
                .iter()
                .zip([false, true])
                .filter_map(|(worst, is_height)| {
                    let (p_value, index) = worst.least?;
                    Some((p_value * worst.tests as f64, index, is_height))
                });
        let (_, index, is_height) = chances
            .filter(|chance| chance.0 < NEARLY_FAILS)
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        let mut found = None;
        points.visit([index], |_, point| {
            let (test, part) = match is_height {
                true => (point.height_test.as_deref(), "the height of "),
                false => (point.position_test.as_ref(), ""),
            };
            found = test.map(|test| (format!("{part}{}", excerpt(&point.id)), miss(point, test)));
        });
        found.filter(|found| found.1 > LEAST_RESIDUAL)
    }

    /// Where an error could be large and yet unseen.
    fn blind_spot(&self) -> Option<Verdict> {
        let Self { record, census, .. } = self;
        let has_sigmas = record.sigma0_unit == Unit::One;
        let rms = |size: Option<ResidualSize>| size.map_or(0.0, |size| size.rms.0);
        let [plan, height] = [record.summary.horizontal, record.summary.vertical].map(rms);
        let is_blind = |unseen: f64, residuals: f64| match has_sigmas {
            true => unseen.is_infinite(),
            false => unseen > BLIND * residuals.max(LEAST_RESIDUAL),
        };
        let is_short = |dof: usize| dof == 0 || (dof <= TOO_FEW_DOF && !has_sigmas);
        let in_space = if record.model.dimension() == 3 {
            plan.hypot(height)
        } else {
            plan
        };
        let are_heights_blind = record
            .heights()
            .is_some_and(|heights| is_short(heights.dof))
            || is_blind(census.unseen[1], height);
        if record.is_typed {
            let text = "This transformation was typed, so no point has tested it.";
            return Some(of_level(
                Unchecked,
                text,
                "Apply it to a point that you know in both systems.",
            ));
        } else if census.points == 0 {
            let text = "This fit was made from sums, so no single point was tested.";
            return Some(of_level(
                Unchecked,
                text,
                "Fit a sample of the pairs too, to look for blunders.",
            ));
        }
        let text = if is_short(record.dof)
            || is_blind(census.unseen[0], in_space)
            || (are_heights_blind && record.model == FitModel::Heights)
        {
            "There are too few points to check this fit: a large error in one could go unseen."
        } else if are_heights_blind {
            "The positions agree, but there are too few heights to check them."
        } else {
            return None;
        };
        let advice = match has_sigmas || record.dof == 0 {
            true => ADD_POINTS.into(),
            false => message![
                "Add control points, or give their standard deviations with ",
                Opt::Sigma,
                ", before you rely on the result."
            ],
        };
        Some(of_level(Unchecked, text, advice))
    }

    fn approval(&self, is_clear: bool) -> Verdict {
        let record = self.record;
        let which = if self.census.rejected > 0 {
            "The points that remain"
        } else {
            "The points"
        };
        let length = |metres| record.report_unit().roughly(metres);
        let account = record.distortion.iter().flat_map(|account| account.parts());
        let rms = |part: Part, size: Option<ResidualSize>| {
            let with_field = account
                .clone()
                .find_map(|(own, gain)| gain.with_field.filter(|_| own == part));
            Some(length(
                with_field.map_or(size?.rms.0, |misses| misses.rms.0),
            ))
        };
        let sizes = match (
            rms(Part::Plan, record.summary.horizontal),
            rms(Part::Height, record.summary.vertical),
        ) {
            (Some(plan), Some(height)) => format!("{plan} in plan and {height} in height"),
            (None, Some(height)) => format!("{height} in height"),
            (plan, None) => plan.unwrap_or_else(|| length(0.0)),
        };
        let how = if record.field.is_some() {
            " with the distortion field"
        } else {
            ""
        };
        let clear = if is_clear {
            ", and none is suspect"
        } else {
            ""
        };
        of_level(
            Good,
            format!("{which} agree{how} to about {sizes}{clear}."),
            "If the accuracy is enough for the work, use the result within the control area.",
        )
    }
}
