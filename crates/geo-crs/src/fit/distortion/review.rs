//! What a field changes in a record: its points' tests, its warnings and its figures.

use geo_adjust::Probability;
use geo_datum::Affine;
use geo_datum::field::{FieldFit, FieldMethod, MIN_SAMPLES, NeighbourTest, Part};
use geo_datum::fit::Role;
use geo_ellipsoid::{Cartesian, Metres};

use super::residuals::{Roles, has_function, residual_of, test_of};
use crate::fit::control::{axes_on_earth, times};
use crate::fit::{DistortionGain, DistortionRecord, FitRecord, Misses, PointRecord, PointTest};
use crate::text::excerpt;

/// The warnings that took the distortion for errors of the points.
const OUTDATED: [&str; 8] = [
    "suspect-points",
    "rejected-points",
    "check-points-fail",
    "inseparable-points",
    "weak-tests",
    "residuals-exceed-sigmas",
    "systematic-residuals",
    "heights-scatter",
];
/// A fit in space tests plan and height together. Where only one has a field, a failed test stands
/// if the other's residual is so many times the median there: 4 to 7 standard deviations.
const STILL_SUSPECT: f64 = 6.0;
/// A warning names at most so many points.
const NAMED: usize = 5;
/// The chance with which a detectable error is found.
const POWER: f64 = 0.8;

/// The verticals of two datums part by less than this, in radians: 30″.
const PLAUSIBLE_LEAN: f64 = 1.5e-4;

/// The part of a vector that is horizontal, or vertical.
fn component(vector: Cartesian, part: Part, up: [f64; 3]) -> Cartesian {
    let rise: f64 = vector.to_array().iter().zip(up).map(|(a, b)| a * b).sum();
    let vertical = Cartesian::from(up.map(|share| share * rise));
    if part == Part::Height {
        vertical
    } else {
        vector - vertical
    }
}

pub(super) fn enter(
    record: &mut FitRecord,
    method: FieldMethod,
    fit: &FieldFit,
    roles: &[Roles],
    ups: &[[f64; 3]],
) {
    let [plan, height] = Part::ALL.map(|part| gain(record, fit, part, roles, ups));
    let judges = Part::ALL.map(|part| has_function(fit, part));
    let usual = [&plan, &height].map(|gain| Some(gain.as_ref()?.without_field?.median.0));
    let tests: usize = roles
        .iter()
        .map(|roles| roles.iter().flatten().count())
        .sum();
    let detectable = Probability::new(record.checks.alpha).and_then(|alpha| {
        Ok(alpha
            .shared_among(tests)
            .detectable_sigmas(Probability::new(POWER)?))
    });
    for (index, point) in record.points.iter_mut().enumerate() {
        let found = Part::ALL.map(|part| *fit.part(part).tests.get(index)?);
        let review = Review {
            found,
            roles: roles[index],
            judges,
            usual,
            up: ups[index],
            detectable: detectable.as_ref().ok().copied(),
        };
        review.apply(point);
    }
    if judges.contains(&true) || roles.as_flattened().contains(&Some(Role::Rejected)) {
        record.drop_warnings(|code| {
            OUTDATED.contains(&code) && (judges.contains(&true) || code == "rejected-points")
        });
        warn_of_points(record, judges.contains(&true));
    }
    // It would advise what has just been done.
    if record.has_warning("systematic-residuals") {
        record.drop_warnings(|code| code == "systematic-residuals");
        if fit.field().is_none() {
            record.warn(
                "systematic-residuals",
                "neighbouring points seem to miss in the same way, but too weakly for collocation to model it; add points, or use a richer model",
            );
        }
    }
    let account = DistortionRecord {
        method,
        plan,
        height,
    };
    account
        .parts()
        .for_each(|(part, gain)| warn_of_field(record, method, fit, part, gain));
    record.distortion = Some(account);
}

fn gain(
    record: &FitRecord,
    fit: &FieldFit,
    part: Part,
    roles: &[Roles],
    ups: &[[f64; 3]],
) -> Option<DistortionGain> {
    let used = (0..roles.len()).filter(|&index| roles[index][part as usize] == Some(Role::Used));
    let plain = used.clone().filter_map(|index| {
        let miss = test_of(&record.points[index], part)?.leave_one_out?;
        Some(component(miss.into(), part, ups[index]).length().0)
    });
    let tests = used.filter_map(|index| *fit.part(part).tests.get(index)?);
    (fit.part(part).used > 0).then(|| DistortionGain {
        points: fit.part(part).used,
        without_field: Misses::of(plain),
        with_field: Misses::of(tests.map(|test| test.error.length().0)),
    })
}

/// What the field has found of one point. Arrays are by part.
struct Review {
    found: [Option<NeighbourTest>; 2],
    roles: Roles,
    /// Whether the neighbours judge.
    judges: [bool; 2],
    /// The median miss without a field.
    usual: [Option<f64>; 2],
    up: [f64; 3],
    /// The detectable error in standard deviations.
    detectable: Option<f64>,
}

impl Review {
    fn apply(&self, point: &mut PointRecord) {
        let residual = residual_of(point);
        let together = point.has_height && point.height_test.is_none();
        if let Some(test) = &mut point.position_test {
            self.rewrite(test, &Part::ALL[..1 + usize::from(together)], residual);
        }
        if let Some(test) = &mut point.height_test {
            self.rewrite(test, &[Part::Height], residual);
        }
        let tests = || point.tests();
        (point.used, point.suspect) = (
            tests().count() > 0 && tests().all(|test| test.role == Role::Used),
            tests().any(|test| test.suspect),
        );
    }

    /// Puts the neighbours' findings into a test that covers these parts.
    fn rewrite(&self, test: &mut PointTest, parts: &[Part], residual: Cartesian) {
        let found = || {
            parts
                .iter()
                .filter_map(|&part| Some((part, self.found[part as usize]?)))
        };
        for (part, neighbours) in found() {
            let plain = test.leave_one_out.map_or(residual, Cartesian::from);
            let kept = if parts.len() > 1 {
                plain - component(plain, part, self.up)
            } else {
                Cartesian::default()
            };
            test.leave_one_out = Some((kept + neighbours.error).into());
        }
        let roles = parts.iter().filter_map(|&part| self.roles[part as usize]);
        test.role = roles.fold(
            Role::Used,
            |role, other| if role == Role::Used { other } else { role },
        );
        if parts.iter().any(|&part| self.judges[part as usize]) {
            let stands = |&part: &Part| {
                let limit = self.usual[part as usize].map_or(0.0, |usual| STILL_SUSPECT * usual);
                !self.judges[part as usize] && component(residual, part, self.up).length().0 > limit
            };
            test.suspect =
                (test.suspect && parts.iter().any(stands)) || found().any(|found| found.1.suspect);
            test.p_value = found().filter_map(|found| found.1.p_value).reduce(f64::min);
            let sigma = found()
                .filter_map(|found| Some(found.1.sigma?.0))
                .reduce(f64::max);
            test.detectable_error = sigma
                .zip(self.detectable)
                .map(|(sigma, times)| Metres(sigma * times));
        }
        test.suspect |= test.role == Role::Rejected;
    }
}

/// The names of a few points, and the number of the others.
fn names<'a>(points: impl ExactSizeIterator<Item = &'a PointRecord>) -> String {
    let others = points.len().saturating_sub(NAMED);
    let names: Vec<_> = points.take(NAMED).map(|point| excerpt(&point.id)).collect();
    names.join(", ")
        + &if others > 0 {
            format!(" and {others} more")
        } else {
            String::new()
        }
}

fn warn_of_points(record: &mut FitRecord, by_neighbours: bool) {
    let failed = |role: Role| {
        let miss = |point: &PointRecord| {
            let failed = point
                .tests()
                .filter(|test| test.suspect && test.role == role);
            failed
                .map(|test| {
                    Cartesian::from(test.leave_one_out.unwrap_or_default())
                        .length()
                        .0
                })
                .reduce(f64::max)
        };
        let mut points: Vec<_> = record
            .points
            .iter()
            .filter_map(|point| Some((miss(point)?, point)))
            .collect();
        points.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (worst, _) = *points.first()?;
        let up_to = if points.len() > 1 { "up to " } else { "" };
        Some(format!(
            "{} (off by {up_to}about {worst:.3} m)",
            names(points.iter().map(|found| found.1))
        ))
    };
    let [used, rejected, checked] = [Role::Used, Role::Rejected, Role::Check].map(failed);
    record.warn_all(
        rejected.map(|points| ("rejected-points", format!("left out as blunders: {points}"))),
    );
    if by_neighbours {
        record.warn_all(used.map(|points| {
            ("suspect-points", format!(
                "these points disagree with their neighbours, and are still in the fit: {points}; check the coordinates, or add option `reject`"
            ))
        }));
        record.warn_all(checked.map(|points| {
            ("check-points-fail", format!("these check points miss by more than the accuracy of the field explains: {points}"))
        }));
    }
}

fn warn_of_field(
    record: &mut FitRecord,
    method: FieldMethod,
    fit: &FieldFit,
    part: Part,
    gain: &DistortionGain,
) {
    let what = if part == Part::Plan {
        "positions"
    } else {
        "heights"
    };
    let has_layer = fit.field().and_then(|field| field.layer(part)).is_some();
    let named = |indices: &[usize]| names(indices.iter().map(|&index| &record.points[index]));
    let mut warnings = Vec::new();
    if !has_layer && method == FieldMethod::Tin {
        warnings.push(("distortion-too-few-points", format!(
            "the {what} get no triangles, which need 3 points that are not on one line; add points"
        )));
    } else if !has_layer && gain.points < MIN_SAMPLES {
        warnings.push(("distortion-too-few-points", format!(
            "collocation needs at least {MIN_SAMPLES} {what} to tell distortion from noise, and has {}, so it adds nothing to them; add points, or use option `distortion=tin` to keep the points exactly",
            gain.points
        )));
    }
    let (repeats, folds) = (&fit.part(part).repeats, &fit.part(part).folds);
    if let Some(&[later, first]) = repeats.first() {
        warnings.push(("distortion-repeated-place", format!(
            "triangles can keep only the first of several {what} at one place, so {} lies on {} and is not kept ({} such points in all); remove the repeats",
            named(&[later]), named(&[first]), repeats.len()
        )));
    }
    if let Some(first) = folds.first() {
        warnings.push(("distortion-folds", format!(
            "the shifts turn {} of the triangles over, such as {}, and in those the inverse is not unique; check these points, or use option `distortion=collocation`",
            folds.len(), named(first)
        )));
    }
    record.warn_all(warnings);
}

/// With no heights to hold them, the tilts of a fit in space take up some of the distortion. The
/// field can do that without making positions depend on heights.
pub(super) fn warn_of_lean(record: &mut FitRecord, affine: &Affine) {
    let has_heights = record.points.iter().any(|point| point.has_height);
    let lean = record.points.first().and_then(|point| {
        let source = Cartesian::from(point.source);
        let [from, to] = [
            axes_on_earth(source)?[2],
            axes_on_earth(affine.forward(source))?[2],
        ];
        point.residual_enu.map(|_| {
            component(times(&affine.matrix(), from).into(), Part::Plan, to)
                .length()
                .0
        })
    });
    if let Some(lean) = lean
        .filter(|&lean| lean > PLAUSIBLE_LEAN && !has_heights && record.steps.distortion.is_some())
    {
        record.warn("distortion-tilts-fit", format!(
            "the distortion has tilted the parameters, so 100 m of height move a point by {:.3} m; with no heights, fit with option `model=translation`, and the field takes up the rest",
            100.0 * lean
        ));
    }
}
