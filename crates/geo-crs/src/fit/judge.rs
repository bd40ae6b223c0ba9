//! From a finished record to its verdict.

use geo_datum::field::Part;
use geo_datum::fit::Unit;

use super::VerdictLevel::{Bad, Doubtful, Good, Unchecked};
use super::census::Census;
use super::{FitRecord, ResidualSize, Verdict, VerdictLevel};

/// Residuals of this share of the network's radius are no noise of any survey.
const MISMATCH: f64 = 0.03;

/// No optimism explains residuals of so many times the given standard deviations.
const FAR_BEYOND_SIGMAS: f64 = 5.0;

/// Without standard deviations, so few degrees of freedom leave at most one to test a point with.
const TOO_FEW_DOF: usize = 2;

/// A test checks nothing if it misses errors of so many times the residuals, which are taken to be
/// at least a millimetre.
const BLIND: f64 = 150.0;
const LEAST_RESIDUAL: f64 = 1e-3;

const DO_NOT_USE: &str =
    "Do not use this result. Check the names, units and columns of the points.";
const SEE_WARNINGS: &str = "Read the warnings, and find the cause before you use the result.";
const ADD_POINTS: &str = "Add control points before you rely on the result.";

/// What a warning of each code says against a fit, the gravest first.
const FINDINGS: [(&str, VerdictLevel, &str); 18] = [
    (
        "exchanged-names",
        Bad,
        "Two points seem to have each other's names.",
    ),
    (
        "other-convention",
        Bad,
        "The fixed angles seem to be in the other rotation convention.",
    ),
    (
        "mirror-would-fit",
        Bad,
        "North and east seem to be swapped in one system.",
    ),
    ("wrong-projection", Bad, "The grid is not this projection."),
    (
        "tolerance-exceeded",
        Bad,
        "Some residuals are longer than the tolerance.",
    ),
    (
        "chance-agreement",
        Doubtful,
        "So few points agree that it may be chance.",
    ),
    (
        "upside-down",
        Doubtful,
        "The fit turns the network upside down.",
    ),
    (
        "implausible-scale",
        Doubtful,
        "The scale is too far from 1 for a survey grid.",
    ),
    (
        "implausible-tilt",
        Doubtful,
        "The heights slope more than any geoid does.",
    ),
    (
        "heights-scatter",
        Doubtful,
        "The heights fit much worse than the positions.",
    ),
    (
        "plane-fits-better",
        Doubtful,
        "A plane model with a height shift fits these points much better.",
    ),
    (
        "systematic-residuals",
        Doubtful,
        "The residuals are systematic: neighbouring points miss in the same way.",
    ),
    (
        "residuals-exceed-sigmas",
        Doubtful,
        "The residuals are larger than the given standard deviations allow.",
    ),
    (
        "large-angle",
        Doubtful,
        "The rotation is too large for the small-angle matrix.",
    ),
    (
        "check-points-fail",
        Doubtful,
        "The points in use agree, but check points contradict them.",
    ),
    (
        "mirror-unchecked",
        Unchecked,
        "These points cannot show whether north and east are swapped.",
    ),
    (
        "nearly-collinear",
        Unchecked,
        "The points lie near one line, so nothing checks the fit away from it.",
    ),
    (
        "repeated-points",
        Unchecked,
        "Some points are listed twice, so the fit looks better checked than it is.",
    ),
];

fn verdict(level: VerdictLevel, text: impl Into<String>, advice: &str) -> Verdict {
    Verdict {
        level,
        text: text.into(),
        advice: advice.into(),
    }
}

/// In millimetres up to a metre.
fn length(metres: f64) -> String {
    match metres * 1e3 {
        small if small < 10.0 => format!("{small:.1} mm"),
        medium if medium < 1e3 => format!("{medium:.0} mm"),
        _ => format!("{metres:.2} m"),
    }
}

impl FitRecord {
    /// Fills in the summary and the verdict, from the points and the warnings.
    pub(super) fn judge(&mut self, census: &Census) {
        self.summary = census.summary();
        self.verdict = (self.finding(Bad))
            .or_else(|| self.fault(census))
            .or_else(|| self.finding(Doubtful))
            .or_else(|| self.mirrored_systems())
            .or_else(|| self.blind_spot(census))
            .or_else(|| self.finding(Unchecked))
            .unwrap_or_else(|| self.approval(census));
    }

    fn finding(&self, wanted: VerdictLevel) -> Option<Verdict> {
        let mut findings = FINDINGS.iter().filter(|finding| finding.1 == wanted);
        let (_, level, text) = findings.find(|finding| self.has_warning(finding.0))?;
        Some(verdict(
            *level,
            *text,
            if wanted == Unchecked {
                ADD_POINTS
            } else {
                SEE_WARNINGS
            },
        ))
    }

    /// Whether a field has taken up the residuals of a part, so that their size says nothing.
    fn is_modelled(&self, part: Part) -> bool {
        let field = self.steps.distortion.as_ref();
        field
            .and_then(|field| field.layer(part)?.function())
            .is_some()
    }

    fn fault(&self, census: &Census) -> Option<Verdict> {
        let radius = self.control_radius.0 * self.plan_scale();
        let is_mismatch = self
            .summary
            .horizontal
            .is_some_and(|size| radius > 0.0 && size.rms.0 > MISMATCH * radius);
        let suspects = census.suspects;
        let [plan, height] = Part::ALL.map(|part| self.is_modelled(part));
        let in_space = height && self.heights().is_none();
        let parts = [
            ("residuals", self.sigma0.filter(|_| !plan && !in_space)),
            (
                "height residuals",
                self.heights()
                    .and_then(|heights| heights.sigma0)
                    .filter(|_| !height),
            ),
        ];
        let excess = parts.into_iter().find_map(|(part, sigma0)| {
            Some((
                part,
                sigma0.filter(|&sigma0| {
                    self.sigma0_unit == Unit::One && sigma0 > FAR_BEYOND_SIGMAS
                })?,
            ))
        });
        if is_mismatch || self.has_warning("poor-fit") {
            Some(verdict(
                Bad,
                "The points do not match: the residuals are a large part of the network's size.",
                DO_NOT_USE,
            ))
        } else if suspects > 0 && self.has_warning("inseparable-points") {
            Some(verdict(
                Bad,
                "A point is wrong, and there are too few points to tell which.",
                "Check the coordinates of the suspect points, or add points.",
            ))
        } else if suspects > 0 && (plan || height) {
            // In a field, a wrong point spoils only its own neighbourhood.
            Some(verdict(
                Doubtful,
                format!(
                    "The neighbours contradict {suspects} of the {} points.",
                    census.points
                ),
                "Check the suspect coordinates, which bend the field around them. Correct them, or fit again with option `reject`.",
            ))
        } else if suspects > 0 {
            let text = if suspects == 1 {
                "One point does not fit the others.".into()
            } else {
                format!("{suspects} points do not fit the others.")
            };
            Some(verdict(
                Bad,
                text,
                "Check the suspect coordinates. Correct them, or fit again with option `reject`.",
            ))
        } else if let Some((part, sigma0)) = excess {
            let text = format!(
                "The {part} are {sigma0:.0} times as large as the given standard deviations allow."
            );
            Some(verdict(
                Bad,
                text,
                "Look for a wrong point, and check the standard deviations and the model.",
            ))
        } else if self.dof == 0 && census.failed_checks > 0 {
            Some(verdict(
                Bad,
                "The check points contradict this fit.",
                "Put the check points into the fit, and see which are suspect.",
            ))
        } else {
            None
        }
    }

    fn mirrored_systems(&self) -> Option<Verdict> {
        (self.mirrored && self.source_crs.is_some() && self.target_crs.is_some()).then(|| {
            verdict(
                Doubtful,
                "The fit mirrors two named systems, so north and east are swapped in one file.",
                SEE_WARNINGS,
            )
        })
    }

    /// Where an error could be large and yet unseen.
    fn blind_spot(&self, census: &Census) -> Option<Verdict> {
        let rms = |size: Option<ResidualSize>| size.map_or(0.0, |size| size.rms.0);
        let [plan, height] = [self.summary.horizontal, self.summary.vertical].map(rms);
        let is_blind = |unseen: f64, residuals: f64| match self.sigma0_unit {
            Unit::One => unseen.is_infinite(),
            _ => unseen > BLIND * residuals.max(LEAST_RESIDUAL),
        };
        let is_short =
            |dof: usize| dof == 0 || (dof <= TOO_FEW_DOF && self.sigma0_unit != Unit::One);
        let in_space = if self.translation.len() == 3 {
            plan.hypot(height)
        } else {
            plan
        };
        if census.points == 0 {
            let text = "This fit was made from sums, so no single point was tested.";
            return Some(verdict(
                Unchecked,
                text,
                "Fit a sample of the pairs too, to look for blunders.",
            ));
        }
        let text = if is_short(self.dof) || is_blind(census.unseen[0], in_space) {
            "There are too few points to check this fit: a large error in one could go unseen."
        } else if self.heights().is_some_and(|heights| is_short(heights.dof))
            || is_blind(census.unseen[1], height)
        {
            "The positions agree, but there are too few heights to check them."
        } else {
            return None;
        };
        let advice = if self.sigma0_unit == Unit::One || self.dof == 0 {
            ADD_POINTS
        } else {
            "Add control points, or give their standard deviations with option `sigma`, before you rely on the result."
        };
        Some(verdict(Unchecked, text, advice))
    }

    fn approval(&self, census: &Census) -> Verdict {
        let which = if census.rejected > 0 {
            "The points that remain"
        } else {
            "The points"
        };
        let account = self.distortion.iter().flat_map(|account| account.parts());
        let rms = |part: Part, size: Option<ResidualSize>| {
            let with_field = account
                .clone()
                .find_map(|(own, gain)| gain.with_field.filter(|_| own == part));
            Some(length(
                with_field.map_or(size?.rms.0, |misses| misses.rms.0),
            ))
        };
        let plan = rms(Part::Plan, self.summary.horizontal).unwrap_or_else(|| length(0.0));
        let sizes = match rms(Part::Height, self.summary.vertical) {
            Some(height) => format!("{plan} in plan and {height} in height"),
            None => plan,
        };
        let how = if self.steps.distortion.is_some() {
            " with the distortion field"
        } else {
            ""
        };
        verdict(
            Good,
            format!("{which} agree{how} to about {sizes}, and none is suspect."),
            "If that is accurate enough for the work, use the result within the control area.",
        )
    }
}
