//! Why a fit fails.

use geo_adjust::AdjustError;
use geo_ellipsoid::{CoordinateError, Metres};

use super::{Method, Model, Parameter, Side};
use crate::{Arcseconds, DefinitionError, Ppm};

/// The points or the options do not give a transformation. A `point` is an index into the pairs.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "each variant's message shows what its fields are"
)]
pub enum FitError {
    /// There are too few points for the model.
    #[error("the {model} model needs at least {needed} common point{}, and has {count}; add points, or fit a simpler model", if *.needed == 1 { "" } else { "s" })]
    TooFewPoints {
        model: Model,
        needed: usize,
        count: usize,
    },
    /// All points are at one place.
    #[error(
        "the {count} common points coincide in the {side} system, so rotation and scale are undetermined; check the columns, or fit a translation only"
    )]
    Coincident { side: Side, count: usize },
    /// All points lie on one line.
    #[error(
        "the {count} common points lie within {offset:.3} of one line in the {side} system, so the \
         transformation off that line is undetermined; add a point off the line, or fit a simpler model"
    )]
    Collinear {
        side: Side,
        count: usize,
        offset: Metres,
    },
    /// All points lie in one plane, which the general affine model cannot leave.
    #[error(
        "the {count} common points lie within {offset:.3} of one plane in the {side} system, so the \
         matrix off that plane is undetermined; add a point off the plane, or fit the helmert model"
    )]
    Coplanar {
        side: Side,
        count: usize,
        offset: Metres,
    },
    /// A coordinate is not a number.
    #[error(
        "a coordinate is not a finite number of at most 1e15 m; correct the point, or leave it out"
    )]
    NotFinite { point: usize },
    /// A standard deviation or weight is not positive.
    #[error("{value} is not a standard deviation or a weight; give a positive number")]
    Accuracy { point: usize, value: f64 },
    /// A covariance is not positive definite.
    #[error(
        "the covariance is not symmetric and positive definite; check its variances and correlations"
    )]
    Covariance { point: usize },
    /// Standard deviations are mixed with relative weights, or with none.
    #[error(
        "a point has a relative weight or no accuracy, while others have standard deviations; give standard deviations for all points"
    )]
    MixedAccuracies { point: usize },
    /// The source's and the target's slices differ in length.
    #[error("one list holds {first} values and another {other}; give one for every point in each")]
    Lengths { first: usize, other: usize },
    /// The method does not fit this model.
    #[error("the {method} method does not fit the {model} model; choose from {}", list(.model.methods()))]
    WrongMethod { method: Method, model: Model },
    /// The model has no such parameter to fix.
    #[error("the {model} model has no parameter {parameter}; it has {}", list(.model.parameters()))]
    WrongParameter { parameter: Parameter, model: Model },
    /// Two options exclude each other, or one has an impossible value.
    #[error("{0}")]
    Options(&'static str),
    /// The differential formulas were given more than a datum shift.
    #[error(
        "the differential method holds for small angles only (up to 120″, 500 ppm and 5 km, and no \
         mirror), and these points need {angle:.0}, {scale:.0} and {shift:.0}; use the svd method"
    )]
    LargeAngles {
        angle: Arcseconds,
        scale: Ppm,
        shift: Metres,
    },
    /// A model with a small-angle matrix was given a rotation of more than a right angle.
    #[error("the points are turned too far for a small-angle matrix; use the helmert model")]
    TurnedTooFar,
    /// The differential formulas were given a point that is not on the Earth, or is at a pole.
    #[error(
        "the differential method needs geodetic or geocentric positions up to 89° of latitude; name both systems, or use the svd method"
    )]
    NotGeocentric { point: usize },
    /// The points do not separate the ellipsoid's size and shape from the seven parameters.
    #[error(
        "these points cannot separate the ellipsoid's size from the scale, or its shape from the \
         shifts: a and s differ only through the heights; fix s, and use points spread over many latitudes"
    )]
    EllipsoidInseparable,
    /// No sufficient share of the points agrees with any one transformation.
    #[error(
        "only {agreeing} of the {count} points agree with one transformation, as so few always do by chance; check the tolerance, the model and the points' names"
    )]
    NoConsensus { agreeing: usize, count: usize },
    /// An iteration came to rest where the fit is not the best.
    #[error(
        "the iteration did not converge to the best fit, but came to rest elsewhere after {iterations} steps; give better start values, or use the svd method"
    )]
    FalseMinimum { iterations: usize },
    /// The adjustment failed.
    #[error(transparent)]
    Adjust(#[from] AdjustError),
    /// There are more points than this kind of fit takes.
    #[error(
        "there are {count} common points, and the limit for this kind of fit is {most}; leave some out"
    )]
    TooManyPoints {
        /// The points given.
        count: usize,
        /// The limit.
        most: usize,
    },
    /// The covariance of all the points together has no inverse.
    #[error(
        "the covariance between the points is singular or damaged; give a solution whose datum is constrained, or the points as a table without it"
    )]
    SingularCovariance,
    /// The best fit is no transformation: it flattens space, or has no positive scale.
    #[error("the points give no usable transformation, as {0}")]
    Degenerate(#[from] DefinitionError),
    /// A point is not a position.
    #[error(transparent)]
    Coordinate(#[from] CoordinateError),
}

impl FitError {
    /// The index of the pair at fault, where there is one.
    pub fn point(&self) -> Option<usize> {
        match *self {
            Self::NotFinite { point }
            | Self::Accuracy { point, .. }
            | Self::Covariance { point }
            | Self::MixedAccuracies { point }
            | Self::NotGeocentric { point } => Some(point),
            _ => None,
        }
    }
}

fn list(values: &[impl ToString]) -> String {
    values
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(", ")
}

pub(super) fn check_lengths(first: usize, others: &[usize]) -> Result<(), FitError> {
    others
        .iter()
        .find(|&&other| other != first)
        .map_or(Ok(()), |&other| Err(FitError::Lengths { first, other }))
}
