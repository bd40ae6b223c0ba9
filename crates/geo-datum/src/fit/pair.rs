//! A point known in both systems.

use std::borrow::Cow;

use geo_ellipsoid::{Cartesian, Metres};

use super::accuracy::USABLE;
use super::{Accuracy, FitError, Side};
use crate::matrix::{Matrix, Vector, vector};

/// Beyond this many metres, a number no longer holds decimetres.
pub(super) const FARTHEST: f64 = 1e15;

/// A point's coordinates in the source system and in the target system.
///
/// ```
/// use geo_datum::Metres;
/// use geo_datum::fit::{Accuracy, Pair, Side};
///
/// let pair = Pair::new([10.0, 20.0, 5.0], [110.0, 220.0, 6.0])
///     .with_accuracy(Side::Target, Accuracy::Sigmas([0.008, 0.008, 0.02].map(Metres)));
/// assert_eq!(pair.target().z, 6.0);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(from = "stored::Pair", into = "stored::Pair")
)]
pub struct Pair {
    pub(super) source: Cartesian,
    pub(super) target: Cartesian,
    /// For each side a standard deviation, or a weight with a minus sign, or 0 for neither. Most
    /// pairs need no more, and the size of a pair bounds that of a fit.
    round: [f64; 2],
    details: Option<Box<Details>>,
}

/// What most pairs do without.
#[derive(Clone, Debug, Default, PartialEq)]
struct Details {
    accuracies: [Accuracy; 2],
    unknown: Option<Box<(Unknown, (Side, Cartesian))>>,
    is_check: bool,
}

impl Details {
    /// Sets one side's accuracy, and leaves no details that say nothing.
    fn with(details: Option<Box<Self>>, side: usize, accuracy: Accuracy) -> Option<Box<Self>> {
        let mut details = details.unwrap_or_default();
        details.accuracies[side] = accuracy;
        Some(details).filter(|details| **details != Self::default())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unknown {
    Height,
    Position,
}

impl Pair {
    /// A point of unstated accuracy.
    #[inline]
    pub fn new(source: impl Into<Cartesian>, target: impl Into<Cartesian>) -> Self {
        Self {
            source: source.into(),
            target: target.into(),
            round: [0.0; 2],
            details: None,
        }
    }

    /// Sets the accuracy on one side. With errors in the source, the fit solves the rigorous
    /// errors-in-variables problem.
    #[must_use]
    #[inline(always)]
    pub fn with_accuracy(self, side: Side, accuracy: Accuracy) -> Self {
        // Taken apart, so that it can stay in registers.
        let Self {
            source,
            target,
            mut round,
            mut details,
        } = self;
        let index = side as usize;
        round[index] = match accuracy {
            Accuracy::Weight(weight) if USABLE.contains(&weight) => -weight,
            Accuracy::Sigmas([x, y, z]) if x == y && x == z && USABLE.contains(&x.0) => x.0,
            _ => 0.0,
        };
        if round[index] == 0.0 && !matches!(accuracy, Accuracy::Unstated) {
            details = Details::with(details, index, accuracy);
        } else if details.is_some() {
            details = Details::with(details, index, Accuracy::Unstated);
        }
        Self {
            source,
            target,
            round,
            details,
        }
    }

    /// Says that on one side the point may lie anywhere along the direction `up`, so that it gives
    /// two equations only. Its coordinates there should hold a rough height.
    #[must_use]
    pub fn with_unknown_height(self, side: Side, up: Cartesian) -> Self {
        self.with_unknown(Unknown::Height, (side, up))
    }

    /// Says that on one side only the point's height along `up` is known, as of a benchmark, so
    /// that it gives one equation. Its coordinates there should hold a rough position. It is for
    /// models in space.
    #[must_use]
    pub fn with_unknown_position(self, side: Side, up: Cartesian) -> Self {
        self.with_unknown(Unknown::Position, (side, up))
    }

    fn with_unknown(mut self, what: Unknown, up: (Side, Cartesian)) -> Self {
        self.details.get_or_insert_default().unknown = Some(Box::new((what, up)));
        self
    }

    /// Keeps the point out of the fit, which then reports how well it transforms.
    #[must_use]
    pub fn as_check_point(mut self) -> Self {
        self.details.get_or_insert_default().is_check = true;
        self
    }

    /// The coordinates in the source system.
    pub const fn source(&self) -> Cartesian {
        self.source
    }

    /// The coordinates in the target system.
    pub const fn target(&self) -> Cartesian {
        self.target
    }

    #[inline(always)]
    pub(super) fn accuracy(&self, side: Side) -> Cow<'_, Accuracy> {
        let index = side as usize;
        Cow::Owned(match (self.round[index], &self.details) {
            (0.0, Some(details)) => return Cow::Borrowed(&details.accuracies[index]),
            (0.0, None) => Accuracy::Unstated,
            (sigma @ 0.0.., _) => Accuracy::sigma(Metres(sigma)),
            (weight, _) => Accuracy::Weight(-weight),
        })
    }

    /// The variances of the source and the target, 0 for an unstated one, if no direction is special.
    #[inline(always)]
    pub(super) fn round_variances(&self) -> Option<[f64; 2]> {
        let variance = |number: f64| {
            if number < 0.0 {
                -1.0 / number
            } else {
                number * number
            }
        };
        let is_round = self.details.as_deref().is_none_or(|details| {
            matches!(
                details,
                Details {
                    accuracies: [Accuracy::Unstated, Accuracy::Unstated],
                    unknown: None,
                    ..
                }
            )
        });
        is_round.then(|| [variance(self.round[0]), variance(self.round[1])])
    }

    #[inline]
    pub(super) fn is_check(&self) -> bool {
        self.details
            .as_ref()
            .is_some_and(|details| details.is_check)
    }

    /// The side whose height is unknown, if any, and its direction up.
    #[inline]
    pub(super) fn unknown_height(&self) -> Option<(Side, Cartesian)> {
        self.unknown(Unknown::Height)
    }

    /// The same for an unknown position.
    #[inline]
    pub(super) fn unknown_position(&self) -> Option<(Side, Cartesian)> {
        self.unknown(Unknown::Position)
    }

    #[inline]
    fn unknown(&self, wanted: Unknown) -> Option<(Side, Cartesian)> {
        let &(what, up) = self.details.as_ref()?.unknown.as_deref()?;
        (what == wanted).then_some(up)
    }

    /// Source and target, with z dropped in the plane.
    #[inline]
    pub(super) fn vectors(&self, dimension: usize) -> (Vector, Vector) {
        let (mut source, mut target) = (vector(self.source), vector(self.target));
        if dimension == 2 {
            (source.z, target.z) = (0.0, 0.0);
        }
        (source, target)
    }

    /// A single weight, good enough for start values.
    #[inline(always)]
    pub(super) fn rough_weight(&self, dimension: usize) -> f64 {
        match self.round_variances() {
            Some([0.0, 0.0]) => 1.0,
            Some([source, target]) => 1.0 / (source + target),
            None => self.mean_weight(dimension),
        }
    }

    fn mean_weight(&self, dimension: usize) -> f64 {
        let variance = |side| {
            let [x, y, z] = self.accuracy(side).variances()?;
            Some(x + y + if dimension == 3 { z } else { 0.0 })
        };
        match (variance(Side::Source), variance(Side::Target)) {
            (None, None) => 1.0,
            (source, target) => dimension as f64 / (source.unwrap_or(0.0) + target.unwrap_or(0.0)),
        }
    }

    /// The unit vector of the target system along which the residual says nothing.
    #[inline]
    pub(super) fn free_direction(&self, matrix: &Matrix, dimension: usize) -> Option<Vector> {
        Self::upward(self.unknown_height(), matrix, dimension)
    }

    /// The unit vector of the target system along which alone the residual says something.
    #[inline]
    pub(super) fn only_direction(&self, matrix: &Matrix, dimension: usize) -> Option<Vector> {
        Self::upward(self.unknown_position(), matrix, dimension)
    }

    #[inline]
    fn upward(up: Option<(Side, Cartesian)>, matrix: &Matrix, dimension: usize) -> Option<Vector> {
        let (side, up) = up.filter(|_| dimension == 3)?;
        Some(
            if side == Side::Source {
                matrix * vector(up)
            } else {
                vector(up)
            }
            .normalize(),
        )
    }
}

/// What the pairs' accuracies are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Weighting {
    Equal,
    Relative,
    Sigmas,
}

/// Checks every pair's numbers, and that their accuracies are of one kind.
pub(super) fn check_pairs(pairs: &[Pair], dimension: usize) -> Result<Weighting, FitError> {
    let (mut with_sigmas, mut without_sigmas, mut relative) = (false, None, false);
    for (point, pair) in pairs.iter().enumerate() {
        let (source, target) = pair.vectors(dimension);
        if !(is_near(source) && is_near(target)) {
            return Err(FitError::NotFinite { point });
        }
        let kinds = match pair.details {
            None => pair.round.map(|number| match number {
                0.0 => Weighting::Equal,
                ..0.0 => Weighting::Relative,
                _ => Weighting::Sigmas,
            }),
            Some(_) => check_details(pair, point, dimension)?,
        };
        with_sigmas |= kinds.contains(&Weighting::Sigmas);
        relative |= kinds.contains(&Weighting::Relative);
        if kinds.contains(&Weighting::Relative) || !kinds.contains(&Weighting::Sigmas) {
            without_sigmas.get_or_insert(point);
        }
    }
    match (with_sigmas, without_sigmas) {
        (true, Some(point)) => Err(FitError::MixedAccuracies { point }),
        (true, None) => Ok(Weighting::Sigmas),
        (false, _) => Ok(if relative {
            Weighting::Relative
        } else {
            Weighting::Equal
        }),
    }
}

#[inline(always)]
fn is_near(place: Vector) -> bool {
    [place.x, place.y, place.z]
        .iter()
        .all(|value| value.abs() <= FARTHEST)
}

/// The kind of accuracy on each side.
fn check_details(pair: &Pair, point: usize, dimension: usize) -> Result<[Weighting; 2], FitError> {
    let up = pair
        .free_direction(&Matrix::identity(), dimension)
        .or_else(|| pair.only_direction(&Matrix::identity(), dimension));
    if !up.is_none_or(is_near) {
        return Err(FitError::NotFinite { point });
    }
    if dimension == 2 && pair.unknown_position().is_some() {
        return Err(FitError::Options(
            "a plane model cannot use a point that has only a height; leave it out",
        ));
    }
    let kind = |side| {
        let accuracy = pair.accuracy(side);
        accuracy.check(point, dimension).map(|()| match *accuracy {
            Accuracy::Unstated => Weighting::Equal,
            Accuracy::Weight(_) => Weighting::Relative,
            _ => Weighting::Sigmas,
        })
    };
    Ok([kind(Side::Source)?, kind(Side::Target)?])
}

/// A pair as it is serialised.
#[cfg(feature = "serde")]
mod stored {
    use super::{Accuracy, Cartesian, Side, Unknown};

    #[derive(serde::Serialize, serde::Deserialize)]
    pub(super) struct Pair {
        source: Cartesian,
        target: Cartesian,
        source_accuracy: Accuracy,
        target_accuracy: Accuracy,
        unknown_height: Option<(Side, Cartesian)>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        unknown_position: Option<(Side, Cartesian)>,
        check: bool,
    }

    impl From<super::Pair> for Pair {
        fn from(pair: super::Pair) -> Self {
            Self {
                source: pair.source,
                target: pair.target,
                source_accuracy: pair.accuracy(Side::Source).into_owned(),
                target_accuracy: pair.accuracy(Side::Target).into_owned(),
                unknown_height: pair.unknown_height(),
                unknown_position: pair.unknown_position(),
                check: pair.is_check(),
            }
        }
    }

    impl From<Pair> for super::Pair {
        fn from(stored: Pair) -> Self {
            let mut pair = Self::new(stored.source, stored.target)
                .with_accuracy(Side::Source, stored.source_accuracy)
                .with_accuracy(Side::Target, stored.target_accuracy);
            if stored.check {
                pair = pair.as_check_point();
            }
            match (stored.unknown_height, stored.unknown_position) {
                (_, Some(up)) => pair.with_unknown(Unknown::Position, up),
                (Some(up), _) => pair.with_unknown(Unknown::Height, up),
                (None, None) => pair,
            }
        }
    }
}
