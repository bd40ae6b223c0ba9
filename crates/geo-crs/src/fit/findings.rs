//! What the steps of a fit have found, for its assessment. The estimator's warnings become
//! diagnostics here.

use geo_datum::fit::{FitWarning, Handedness};
use geo_diagnostic::{Code, Diagnostic, Level, Message, Opt, message};
use geo_ellipsoid::Side;

use super::{Setup, SolutionError};
use crate::text::excerpt;

/// Blunders rule a result if they make sigma0 so many times larger. Rejecting the suspects of a
/// sound real network cuts it by 1 to 5 times, and after a typing error by hundreds.
const RULING: f64 = 10.0;
/// A few points may by chance agree better than this, in metres, but no survey is that good.
const LEAST_SIGMA0: f64 = 0.002;

#[derive(Default)]
pub(super) struct Findings {
    /// What holds whether or not a field is added.
    pub(super) of_model: Vec<Diagnostic>,
    /// What the residuals of the parameters show. A distortion field explains those otherwise.
    pub(super) of_residuals: Vec<Diagnostic>,
    /// The codes whose findings are so large that they make the result unusable.
    pub(super) gross: Vec<Code>,
}

impl Findings {
    /// From sigma0 with the suspect points and without them.
    pub(super) fn of_suspects(with: Option<f64>, without: Option<f64>, has_sigmas: bool) -> Self {
        let least = if has_sigmas { 1.0 } else { LEAST_SIGMA0 };
        let rule = with
            .zip(without)
            .is_some_and(|(with, without)| with > RULING * without.max(least));
        Self {
            gross: Vec::from_iter(rule.then_some(Code::SuspectPoints)),
            ..Self::default()
        }
    }

    pub(super) fn append(&mut self, later: Self) {
        self.of_model.extend(later.of_model);
        self.of_residuals.extend(later.of_residuals);
        self.gross.extend(later.gross);
    }

    pub(super) fn has(&self, code: Code) -> bool {
        self.of_model
            .iter()
            .chain(&self.of_residuals)
            .any(|told| told.code() == code)
    }

    pub(super) fn note(&mut self, code: Code, message: impl Into<Message>) {
        self.of_model.push(Diagnostic::note(code, message));
    }

    pub(super) fn warn(&mut self, code: Code, message: impl Into<Message>) {
        self.of_model.push(Diagnostic::warning(code, message));
    }

    /// Adds the estimator's warnings, each after `lead`. `name` gives the name of a point.
    pub(super) fn add<'a, 'w>(
        &mut self,
        lead: &str,
        warnings: impl IntoIterator<Item = &'w FitWarning>,
        name: impl Fn(usize) -> &'a str,
    ) {
        use FitWarning as W;
        use Level::{Note, Warning};

        for warning in warnings {
            let (level, code) = match warning {
                // The assessment names the points, from their last tests. What a mirror means
                // depends on the sides, and `add_mirror` tells that.
                W::Suspects { .. }
                | W::Rejected { .. }
                | W::FailedChecks { .. }
                | W::Mirrored
                | W::MirrorUnchecked => continue,
                W::Inseparable { .. } => (Warning, Code::InseparablePoints),
                W::NoRedundancy => (Warning, Code::NoRedundancy),
                W::Untested { .. } => (Note, Code::UntestedPoints),
                W::WeakTests { .. } => (Note, Code::WeakTests),
                W::SigmasDisagree { sigma0 } if *sigma0 > 1.0 => {
                    (Warning, Code::ResidualsExceedSigmas)
                }
                W::SigmasDisagree { .. } => (Note, Code::SigmasTooLarge),
                W::PoorFit { .. } => (Warning, Code::PoorFit),
                W::ExchangedNames { .. } => (Warning, Code::ExchangedNames),
                W::Repeated { .. } => (Warning, Code::RepeatedPoints),
                W::MirrorWouldFit => (Warning, Code::MirrorWouldFit),
                W::UpsideDown => (Warning, Code::UpsideDown),
                W::Feet { .. } => (Warning, Code::ScaleOfFeet),
                W::NearlyCollinear { .. } => (Warning, Code::NearlyCollinear),
                W::Correlated { .. } => (Note, Code::CorrelatedParameters),
                W::GimbalLock => (Note, Code::GimbalLock),
                W::LargeAngle { .. } => (Warning, Code::LargeAngle),
                W::FewHeights { count: 0, .. } => (Note, Code::FewHeights),
                W::FewHeights { .. } => (Warning, Code::FewHeights),
                W::Refined { .. } => (Warning, Code::MethodRefined),
                W::NotLeastSquares { .. } => (Warning, Code::NotLeastSquares),
                W::ChanceAgreement { .. } => (Warning, Code::ChanceAgreement),
                W::OtherConvention { .. } => (Warning, Code::OtherConvention),
            };
            let remedy = match warning {
                W::OtherConvention { convention } => {
                    message![", so use ", Opt::Convention.set(convention)]
                }
                W::Feet { side } => message![
                    "; name its unit with ",
                    [Opt::SourceUnit, Opt::TargetUnit][*side]
                ],
                _ => Message::default(),
            };
            let text = warning.describe(|index| excerpt(name(index)));
            let list = match code {
                Code::InseparablePoints | Code::WeakTests | Code::ResidualsExceedSigmas => {
                    &mut self.of_residuals
                }
                _ => &mut self.of_model,
            };
            list.push(Diagnostic::new(level, code, message![lead, text, remedy]));
        }
    }

    /// Tells what it means that the fit mirrors, or that its points could not show a mirror.
    ///
    /// # Errors
    /// The question, if one side says which coordinate is east, and nothing tells it of the other.
    pub(super) fn add_mirror(
        &mut self,
        mirror: Mirror,
        given: Handedness,
        setup: &Setup,
    ) -> Result<(), SolutionError> {
        let named = setup.sides.each_ref().map(|side| side.names_east());
        let unnamed = Side::BOTH.into_iter().find(|&side| !named[side]);
        let is_mixed = named[0] != named[1];
        match (mirror, unnamed) {
            (Mirror::Absent, _) | (Mirror::Unchecked, None) => {}
            (Mirror::Found, None) if given == Handedness::Auto => self.warn(Code::MirroredSystems, message![
                "both sides say which coordinate is east, but they are mirror images, so east and north are exchanged in one; name its columns with ",
                Opt::SourceColumns, " or ", Opt::TargetColumns
            ]),
            (Mirror::Found, _) if is_mixed || given == Handedness::Mirrored => {
                self.note(Code::Mirrored, FitWarning::Mirrored.to_string());
            }
            (Mirror::Found, _) => self.warn(Code::Mirrored, FitWarning::Mirrored.to_string()),
            (Mirror::Unchecked, Some(side)) if is_mixed && !setup.has_east_first[side] => {
                let columns = [Opt::SourceColumns, Opt::TargetColumns][side];
                return Err(Diagnostic::question(Code::MirrorUnchecked, message![
                    "these points cannot show whether the {side}'s first coordinate is east or north; say which, as in ",
                    columns.set("id,n,e,h"), " or ", Opt::Handedness.set(Handedness::Same), ", or add a point to the side"
                ]).into());
            }
            (Mirror::Unchecked, Some(_)) => self.warn(
                Code::MirrorUnchecked,
                message![FitWarning::MirrorUnchecked.to_string(), ", or set ", Opt::Handedness],
            ),
        }
        Ok(())
    }
}

/// What the points show of a mirror.
#[derive(Clone, Copy)]
pub(super) enum Mirror {
    Absent,
    Found,
    Unchecked,
}

impl Mirror {
    pub(super) fn of(fit: &geo_datum::fit::Fit) -> Self {
        if fit.mirrored() {
            Self::Found
        } else if fit.warnings().contains(&FitWarning::MirrorUnchecked) {
            Self::Unchecked
        } else {
            Self::Absent
        }
    }
}
