//! The points and options of one fit, and its start values.

use std::collections::HashMap;

use geo_adjust::FullCovariance;

use super::moments::{Moments, Weighted, check_both_spans};
use super::pair::Weighting;
use super::parameter::Effect;
use super::shape::Shape;
use super::{FitError, Handedness, Model, Pair, Parameter, Vertical, start};
use crate::Convention;

/// For start values, no point weighs more than so many times the last that the model needs.
const HEAVIEST: f64 = 100.0;

/// Among more points than this, a repeated one changes nothing that matters.
const MOST_REPEATS: usize = 2_000;

/// Some of the points can give start values if they spread over this share of the network.
const WIDE_ENOUGH: f64 = 0.1;

/// Fixed angles call for a mirror if the mean squared miss is this share of the squared radius,
/// which is 1 % of the radius, and the mirror leaves only the second share of it.
const GROSS_MISFIT: f64 = 1e-4;
const MIRROR_GAIN: f64 = 1e-3;

/// Everything that stays the same while points are taken in and out.
#[derive(Clone, Copy)]
pub(super) struct Setup<'a> {
    pub(super) pairs: &'a [Pair],
    pub(super) model: Model,
    pub(super) handedness: Handedness,
    pub(super) weighting: Weighting,
    pub(super) convention: Convention,
    pub(super) fixed: &'a [(Parameter, f64)],
    /// The step of the last decimal that the targets are given to, or 0.
    pub(super) last_digit: f64,
    /// Which way is up, if heights have a scatter of their own.
    pub(super) vertical: Option<Vertical>,
    /// The standard deviation of a height, for 1 of a position.
    pub(super) height_ratio: f64,
    /// Whether points are tested against given standard deviations.
    pub(super) trusts_sigmas: bool,
    /// That of all the misclosures, if the pairs are correlated.
    pub(super) covariance: Option<&'a FullCovariance>,
}

impl<'a> Setup<'a> {
    /// With nothing fixed, and no direction special.
    pub(super) fn plain(pairs: &'a [Pair], model: Model, weighting: Weighting) -> Self {
        Self {
            pairs,
            model,
            handedness: Handedness::Same,
            weighting,
            convention: Convention::PositionVector,
            fixed: &[],
            last_digit: 0.0,
            vertical: None,
            height_ratio: 1.0,
            trusts_sigmas: weighting == Weighting::Sigmas,
            covariance: None,
        }
    }

    pub(super) fn used(
        &self,
        excluded: &'a [bool],
    ) -> impl Iterator<Item = &'a Pair> + Clone + use<'a> {
        self.pairs
            .iter()
            .zip(excluded)
            .filter(|(_, excluded)| !**excluded)
            .map(|(pair, _)| pair)
    }

    /// The points with single weights, for start values and for judging the layout. A few points
    /// that are held by huge weights would make any network look like a point or a line, so none
    /// counts for much more than the last of those that the model needs.
    pub(super) fn weighted<I: Iterator<Item = &'a Pair> + Clone>(
        &self,
        pairs: I,
    ) -> impl Iterator<Item = Weighted> + Clone + use<'a, I> {
        let (dimension, equal) = (self.model.dimension(), self.weighting == Weighting::Equal);
        let mut heaviest = [0.0; 4];
        for pair in pairs.clone().take_while(|_| !equal) {
            let mut weight = pair.rough_weight(dimension);
            let is_heavy = weight > heaviest[3];
            for kept in heaviest.iter_mut().take_while(|_| is_heavy) {
                (*kept, weight) = (weight.max(*kept), weight.min(*kept));
            }
        }
        let limit = Some(HEAVIEST * heaviest[self.model.span()])
            .filter(|&limit| limit > 0.0)
            .unwrap_or(f64::INFINITY);
        pairs.map(move |pair| {
            let (source, target) = pair.vectors(dimension);
            (
                source,
                target,
                if equal {
                    1.0
                } else {
                    pair.rough_weight(dimension).min(limit)
                },
            )
        })
    }

    pub(super) fn has_height(&self, pair: &Pair) -> bool {
        pair.unknown_height().is_none() || self.model.dimension() == 2
    }

    /// Each pair that repeats an earlier one exactly, with that one.
    pub(super) fn repeats(&self) -> Vec<[usize; 2]> {
        if self.pairs.len() > MOST_REPEATS {
            return Vec::new();
        }
        let mut seen = HashMap::new();
        let repeat = |(index, pair): (usize, &Pair)| {
            let (source, target) = pair.vectors(self.model.dimension());
            let key = [source, target].map(|point| point.map(f64::to_bits));
            let first = *seen.entry(key).or_insert(index);
            (first != index).then_some([index, first])
        };
        let in_use = self
            .pairs
            .iter()
            .enumerate()
            .filter(|(_, pair)| !pair.is_check());
        in_use.filter_map(repeat).collect()
    }

    /// The fewest points that can determine the model.
    pub(super) fn needed(&self) -> usize {
        let by_count = (self.model.parameters().len() - self.fixed.len())
            .div_ceil(self.model.dimension())
            .max(1);
        if self.fixed.is_empty() {
            by_count.max(self.model.span() + 1)
        } else {
            by_count
        }
    }

    /// Checks the layout of the points in use, and finds start values.
    pub(super) fn start(&self, excluded: &'a [bool]) -> Result<(Shape, Moments), FitError> {
        let points = self.weighted(self.used(excluded));
        let moments = Moments::of(points.clone());
        if moments.count < self.needed() {
            return Err(FitError::TooFewPoints {
                model: self.model,
                needed: self.needed(),
                count: moments.count,
            });
        }
        if self.fixed.is_empty() {
            check_both_spans(self.model, &moments)?;
        }
        let mut shape = start::start(self.model, self.handedness, &moments, points.clone());
        // Known heights mixed with guessed ones would tilt the start, so one kind gives it if it can.
        let has_both_kinds = self.used(excluded).any(|pair| !self.has_height(pair));
        for with_heights in [true, false].into_iter().filter(|_| has_both_kinds) {
            let alike = self.weighted(
                self.used(excluded)
                    .filter(move |pair| self.has_height(pair) == with_heights),
            );
            if !(self.model.span() + 1..moments.count).contains(&alike.clone().count()) {
                continue;
            }
            let theirs = Moments::of(alike.clone());
            if theirs.extents()[self.model.span().saturating_sub(1)]
                > WIDE_ENOUGH * moments.radius()
            {
                let found = start::start(self.model, self.handedness, &theirs, alike);
                let target_centre = found.target_centre
                    + found.at(&found.start()).matrix * (shape.source_centre - found.source_centre);
                shape = Shape {
                    source_centre: shape.source_centre,
                    target_centre,
                    radius: shape.radius,
                    ..found
                };
                break;
            }
        }
        let mut shape = shape.holding(self.convention, self.fixed);
        // A flat network shows no mirror, until fixed angles forbid turning it upside down.
        let turns = self.fixed_angles() > 0 && self.model.turns();
        if turns && self.handedness == Handedness::Auto && moments.count > 2 {
            let mirrored = start::start(self.model, Handedness::Mirrored, &moments, points.clone())
                .holding(self.convention, self.fixed);
            let [given, other] = [shape, mirrored].map(|shape| {
                start::misfit(&moments, &shape.at(&shape.start()).matrix, points.clone())
            });
            if given > GROSS_MISFIT * shape.lever().powi(2) * moments.weight
                && other < MIRROR_GAIN * given
            {
                shape = mirrored;
            }
        }
        Ok((shape, moments))
    }

    pub(super) fn fixed_angles(&self) -> usize {
        let is_angle = |fixed: &&(Parameter, f64)| matches!(fixed.0.effect(), Effect::Angle(_));
        self.fixed.iter().filter(is_angle).count()
    }
}

/// The step of the last decimal that the targets are given to, from a metre down to a micrometre; or 0.
pub(super) fn last_digit(pairs: &[Pair]) -> f64 {
    /// The share of a step by which a large coordinate's binary value may miss its decimal one.
    const SLACK: f64 = 0.01;
    /// So many points show the digits of any number of them.
    const SAMPLE: usize = 20_000;
    // Adding 2⁵² rounds, without a call to the mathematics library.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let is_whole = |steps: f64| steps >= WHOLE || (steps + WHOLE - WHOLE - steps).abs() < SLACK;
    let divides = |step: &f64| {
        let sample = pairs.iter().step_by(pairs.len().div_ceil(SAMPLE).max(1));
        let mut values = sample.flat_map(|pair| pair.target.to_array());
        values.all(|value| is_whole(value.abs() / step))
    };
    (0..=6)
        .map(|decimals| 0.1f64.powi(decimals))
        .find(divides)
        .unwrap_or(0.0)
}
