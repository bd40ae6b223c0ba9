//! What a user should know about a fit, in plain words.

use std::fmt;

use geo_ellipsoid::Metres;

use super::{Method, Parameter, Side};
use crate::{Arcseconds, Convention};

/// So many points are named in one message; the rest are counted.
const NAMED: usize = 10;

/// A reason for care. Points are indices into the pairs.
#[derive(Clone, Debug, PartialEq)]
#[allow(
    missing_docs,
    reason = "each variant's message shows what its fields are"
)]
pub enum FitWarning {
    /// Points in use fail their test. `error` is the length of the worst one's estimated error.
    Suspects {
        points: Vec<usize>,
        error: Option<Metres>,
    },
    /// Points were left out as blunders.
    Rejected { points: Vec<usize> },
    /// Check points miss by more than the fit's accuracy explains.
    FailedChecks { points: Vec<usize> },
    /// One of some points is wrong, and the data cannot say which.
    Inseparable { points: Vec<usize> },
    /// The points only just determine the model.
    NoRedundancy,
    /// Some points cannot be tested.
    Untested { points: Vec<usize> },
    /// Even a large error could pass the tests.
    WeakTests { dof: usize, detectable: Metres },
    /// The residuals disagree with the given standard deviations.
    SigmasDisagree { sigma0: f64 },
    /// The residuals are a large part of the network's size.
    PoorFit { scatter: Metres, radius: Metres },
    /// Two points' names seem to be exchanged in one system.
    ExchangedNames { points: [usize; 2] },
    /// These pairs repeat earlier ones exactly.
    Repeated { points: Vec<usize> },
    /// The transformation mirrors.
    Mirrored,
    /// A mirror would fit far better than this model or handedness can.
    MirrorWouldFit,
    /// The rotation turns a level network upside down.
    UpsideDown,
    /// The scale is that between feet and metres.
    Feet { side: Side },
    /// The points lie close to one line.
    NearlyCollinear { width: Metres, length: Metres },
    /// The shifts are almost wholly correlated with the other parameters.
    Correlated {
        parameters: [Parameter; 2],
        correlation: f64,
    },
    /// The middle angle is ±90°, where the other two are not separate.
    GimbalLock,
    /// A small-angle model is given a rotation that distorts the network.
    LargeAngle {
        angle: Arcseconds,
        distortion: Metres,
    },
    /// Fewer than three points have heights. `held_*` tell what was kept at its start value.
    FewHeights {
        count: usize,
        held_level: bool,
        held_tilt: bool,
    },
    /// A method's result was refined to honour what its formulas do not know.
    Refined { method: Method },
    /// The method is not least squares.
    NotLeastSquares { method: Method },
    /// So few points agree within the tolerance that they may do so by chance.
    ChanceAgreement { agreeing: usize, count: usize },
    /// The fixed angles fit far better in this convention.
    OtherConvention { convention: Convention },
    /// The points lie on one line, so a mirror would fit them as well.
    MirrorUnchecked,
}

impl FitWarning {
    /// The message, with `name` to name a point by its index.
    pub fn describe(&self, name: impl Fn(usize) -> String) -> String {
        let list = |points: &[usize]| {
            let names = points
                .iter()
                .take(NAMED)
                .map(|&point| name(point))
                .collect::<Vec<_>>()
                .join(", ");
            if points.len() > NAMED {
                format!("{names} and {} more", points.len() - NAMED)
            } else {
                names
            }
        };
        match self {
            Self::Suspects { points, error } => format!(
                "suspect, and still in the fit: {}{}; check the coordinates, or leave the point out",
                list(points),
                error.map_or_else(String::new, |error| format!(" (off by {}about {error:.3})", if points.len() > 1 { "up to " } else { "" }))
            ),
            Self::Rejected { points } => format!("left out as blunders: {}", list(points)),
            Self::FailedChecks { points } => format!("check points that miss by more than the fit's accuracy explains: {}", list(points)),
            Self::Inseparable { points } => format!(
                "one of {} is wrong, but there is too little redundancy to tell which, so all were kept; check their coordinates, or add points near them",
                list(points)
            ),
            Self::NoRedundancy => "there is no redundancy, so an error in any point goes unseen; add points".into(),
            Self::Untested { points } => format!("there is too little redundancy to test {} for blunders; add points", list(points)),
            Self::WeakTests { dof, detectable } => format!(
                "with so little redundancy ({dof} degrees of freedom) a blunder of {detectable:.3} could pass the tests; add points"
            ),
            Self::SigmasDisagree { sigma0 } if *sigma0 > 1.0 => format!(
                "the residuals are {sigma0:.1} times as large as the given standard deviations allow; either those are too small, or a point is wrong, or the model is too simple"
            ),
            Self::SigmasDisagree { sigma0 } => format!(
                "the residuals are only {sigma0:.2} times as large as the given standard deviations suggest; if those are right, the standard deviations of the parameters are too small by that factor"
            ),
            Self::PoorFit { scatter, radius } => format!(
                "the points do not match: the residuals are about {scatter:.3} in a network of radius {radius:.0}; check the names, units and columns"
            ),
            Self::ExchangedNames { points: [first, second] } => {
                format!("the names {} and {} seem to be exchanged in one system: the points fit far better the other way round", name(*first), name(*second))
            }
            Self::Repeated { points } => format!(
                "the same coordinates in both systems as an earlier point: {}; they count twice, so the fit looks more accurate than it is; unless they were measured twice, remove them",
                list(points)
            ),
            Self::Mirrored => "the systems are mirror images, usually because north and east (x and y) are swapped in one; \
                               the transformation includes the mirror, and its angles apply after exchanging the source's x and y"
                .into(),
            Self::MirrorWouldFit => "a mirror image would fit far better; check whether north and east (x and y) are swapped in one system".into(),
            Self::UpsideDown => "the rotation turns the network upside down, the usual sign that north and east (x and y) are swapped in one \
                                 system; check the order of the columns"
                .into(),
            Self::Feet { side } => format!("the scale is that between feet and metres, so the {side} seems to be in feet; the transformation includes that"),
            Self::NearlyCollinear { width, length } => format!(
                "the points are nearly collinear, spread {width:.3} across a line and {length:.0} along it, so points far off that line will transform badly; add a point to the side"
            ),
            Self::Correlated { parameters: [shift, other], correlation } => format!(
                "the network is small and far from the origin, so {shift} and {other} are correlated at {correlation:.4}: use the parameters only together and only here; on its own, only the shift at the centroid means anything"
            ),
            Self::ChanceAgreement { agreeing, count } => format!(
                "only {agreeing} of the {count} points agree within the tolerance, and so few can agree by chance; widen the tolerance, or check the model"
            ),
            Self::OtherConvention { convention } => format!(
                "the fixed angles fit the points far better in the other rotation convention; they are probably {convention} angles"
            ),
            Self::MirrorUnchecked => "points on one line cannot show a mirror, so north and east are assumed to be in the same order in both systems; add a point to the side".into(),
            Self::GimbalLock => "ry is at ±90°, where rx and rz turn about the same axis: their standard deviations mean nothing, though the transformation is sound".into(),
            Self::LargeAngle { angle, distortion } => {
                format!("at {angle:.0} the small-angle matrix distorts this network by {distortion:.3}; fit the helmert model, which takes any rotation")
            }
            Self::FewHeights { count, held_level, held_tilt } => {
                let held = match (held_level, held_tilt) {
                    (true, true) => ", and the level and tilts were held at their start values",
                    (true, false) => ", and the level was held at its start value",
                    (false, true) => ", and the tilt was held at its start value",
                    (false, false) => "",
                };
                let weak = if *count == 0 { "the scale, the vertical shift and the tilts are" } else { "the tilts are" };
                format!("{count} of the points have heights, so {weak} weakly determined{held}; use the horizontal positions of transformed points, not their heights")
            }
            Self::Refined { method } => {
                format!("the {method} method cannot use weights, fixed parameters or unknown heights, so it only gave start values, and the result is that of least squares")
            }
            Self::NotLeastSquares { method } => format!(
                "the {method} method is not least squares: the standard deviations are lower bounds, and the point tests are those of the least-squares fit"
            ),
        }
    }
}

/// The message, with points named by their index.
impl fmt::Display for FitWarning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.describe(|index| format!("#{index}")))
    }
}
