//! The checks of the papers, and the comparison of their methods.

use geo_datum::Convention;
use geo_datum::fit::{
    ClosingCheck, Estimator, Fit, FitError, FitWarning, Method, Pair, Role, volume_ratio,
};
use geo_diagnostic::Code;
use geo_ellipsoid::Metres;

use super::parts::{PART, map_parts};
use super::positions::Positions;
use super::{Checks, MethodTrial};
use crate::Crs;

/// The checks of a large fit are made on so many of its points.
const SAMPLE: usize = 2_000;

pub(super) fn add_checks(
    checks: &mut Checks,
    fit: &Fit,
    pairs: &[Pair],
    convention: Convention,
    target: Option<&Crs>,
) {
    let used_in_runs = |length: usize| {
        let runs = pairs.chunks(length).zip(fit.points().chunks(length));
        runs.map(|(pairs, fits)| {
            pairs
                .iter()
                .zip(fits)
                .filter(|(_, fitted)| fitted.role == Role::Used)
        })
    };
    let costs = map_parts(used_in_runs(PART), |used| {
        fit.small_angle_cost(convention, used.map(|(pair, _)| pair.source()))
    });
    checks.small_angle_cost = costs
        .into_iter()
        .flatten()
        .map(|cost| cost.0)
        .reduce(f64::max)
        .map(Metres);
    if fit.model().dimension() == 2 {
        return;
    }
    let complete = used_in_runs(pairs.len().div_ceil(SAMPLE))
        .filter_map(|mut used| {
            used.find(|(_, fitted)| !fitted.horizontal_only && !fitted.vertical_only)
        })
        .map(|(pair, _)| pair);
    checks.volume_ratio = volume_ratio(complete.clone());
    if let (Some(crs), None) = (target, fit.target_ellipsoid()) {
        let ellipsoid = crs.ellipsoid();
        let images: Vec<_> = complete
            .clone()
            .map(|pair| fit.transform().forward(pair.source()))
            .collect();
        let positions = complete.filter_map(|pair| ellipsoid.to_geodetic(pair.target()).ok());
        let heights: Vec<_> = positions.map(|position| position.height()).collect();
        checks.closing_check = ClosingCheck::with_known_heights(&ellipsoid, &images, &heights).ok();
        checks.closing_check_as_published =
            ClosingCheck::with_computed_heights(&ellipsoid, &images).ok();
    }
}

/// Runs each method, unless they would only repeat the least-squares solution.
pub(super) fn add_methods(
    positions: &mut Positions,
    fit: &Fit,
    pairs: &[Pair],
    estimator: &Estimator,
) {
    let is_refined = |found: &Fit| {
        found
            .warnings()
            .iter()
            .any(|warning| matches!(warning, FitWarning::Refined { .. }))
    };
    let trials = fit.model().methods().iter().map(|&method| {
        let found = estimator.clone().with_method(method).solve(pairs);
        (!found.as_ref().is_ok_and(is_refined)).then(|| method_trial(method, &found))
    });
    match trials.collect() {
        Some(trials) => positions.checks.method_trials = trials,
        None => positions.findings.warn(
            Code::MethodsNotCompared,
            "the methods are not compared: only least squares can use standard deviations, weights, fixed parameters or incomplete points, so all would give this one solution; leave those out to compare them",
        ),
    }
}

fn method_trial(method: Method, fit: &Result<Fit, FitError>) -> MethodTrial {
    let rms = |fit: &Fit| {
        let used = fit.points().iter().filter(|point| point.role == Role::Used);
        let squares: f64 = used
            .clone()
            .map(|point| point.residual.length().0.powi(2))
            .sum();
        Metres((squares / (fit.model().dimension() * used.count()) as f64).sqrt())
    };
    let found = fit.as_ref().ok();
    MethodTrial {
        method,
        transform: found.map(|fit| *fit.transform()),
        rms: found.map(rms),
        iterations: found.and_then(Fit::iterations),
        refusal: fit.as_ref().err().map(ToString::to_string),
    }
}
