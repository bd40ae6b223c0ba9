//! What a field shows: its points' tests, its figures and its warnings.

use geo_adjust::Probability;
use geo_datum::Affine;
use geo_datum::field::{FieldFit, FieldMethod, MIN_SAMPLES, NeighbourTest, Part};
use geo_datum::fit::Role;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Cartesian, Metres};

use super::residuals::{Roles, has_function, residual_of, test_of};
use crate::fit::assess::names;
use crate::fit::control::{axes_on_earth, times};
use crate::fit::findings::Findings;
use crate::fit::{DistortionGain, DistortionRecord, Misses, PointRecord, PointTest};
use crate::text::excerpt;

/// A fit in space tests plan and height together. Where only one has a field, a failed test stands
/// if the other's residual is so many times the median there: 4 to 7 standard deviations.
const STILL_SUSPECT: f64 = 6.0;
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

/// Tests each point against its neighbours, where the field can.
pub(super) fn retest(
    points: &mut [PointRecord],
    DistortionRecord { plan, height, .. }: &DistortionRecord,
    alpha: f64,
    fit: &FieldFit,
    roles: &[Roles],
    ups: &[[f64; 3]],
) {
    let judges = Part::ALL.map(|part| has_function(fit, part));
    let usual = [plan, height].map(|gain| Some(gain.as_ref()?.without_field?.median.0));
    let tests: usize = roles
        .iter()
        .map(|roles| roles.iter().flatten().count())
        .sum();
    let detectable = Probability::new(alpha).and_then(|alpha| {
        Ok(alpha
            .shared_among(tests)
            .detectable_sigmas(Probability::new(POWER)?))
    });
    for (index, point) in points.iter_mut().enumerate() {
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
}

pub(super) fn gain(
    points: &[PointRecord],
    fit: &FieldFit,
    part: Part,
    roles: &[Roles],
    ups: &[[f64; 3]],
) -> Option<DistortionGain> {
    let used = (0..roles.len()).filter(|&index| roles[index][part as usize] == Some(Role::Used));
    let plain = used.clone().filter_map(|index| {
        let miss = test_of(&points[index], part)?.leave_one_out?;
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

pub(super) fn tell_of_layer(
    findings: &mut Findings,
    points: &[PointRecord],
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
    let named = |indices: &[usize]| names(indices.iter().map(|&index| excerpt(&points[index].id)));
    match (fit.field().and_then(|field| field.layer(part)), gain.points) {
        (None, _) if method == FieldMethod::Tin => findings.warn(
            Code::DistortionTooFewPoints,
            format!("the {what} get no triangles, which need 3 points that are not on one line; add points"),
        ),
        (None, count @ ..MIN_SAMPLES) => findings.warn(Code::DistortionTooFewPoints, message![
            "collocation needs at least {MIN_SAMPLES} {what} to tell distortion from noise, and has {count}, so it adds nothing to them; add points, or use ",
            Opt::Distortion.set(FieldMethod::Tin), " to keep the points exactly"
        ]),
        _ => {}
    }
    let (repeats, folds) = (&fit.part(part).repeats, &fit.part(part).folds);
    if let Some(&[later, first]) = repeats.first() {
        findings.warn(Code::DistortionRepeatedPlace, format!(
            "triangles can keep only the first of several {what} at one place, so {} lies on {} and is not kept ({} such points in all); remove the repeats",
            named(&[later]), named(&[first]), repeats.len()
        ));
    }
    if let Some(first) = folds.first() {
        let (count, example) = (folds.len(), named(first));
        findings.warn(Code::DistortionFolds, message![
            "the shifts turn {count} of the triangles over, such as {example}, and in those the inverse is not unique; check these points, or use ",
            Opt::Distortion.set(FieldMethod::Collocation)
        ]);
    }
}

/// With no heights to hold them, the tilts of a fit in space take up some of the distortion. The
/// field can do that without making positions depend on heights.
pub(super) fn lean(points: &[PointRecord], affine: &Affine) -> Option<Diagnostic> {
    let source = Cartesian::from(
        points
            .first()
            .filter(|point| point.residual_enu.is_some())?
            .source,
    );
    let [from, to] = [
        axes_on_earth(source)?[2],
        axes_on_earth(affine.forward(source))?[2],
    ];
    let lean = component(times(&affine.matrix(), from).into(), Part::Plan, to)
        .length()
        .0;
    let shift = 100.0 * lean;
    (lean > PLAUSIBLE_LEAN && !points.iter().any(|point| point.has_height)).then(|| Diagnostic::warning(Code::DistortionTiltsFit, message![
        "the distortion has tilted the parameters, so 100 m of height move a point by {shift:.3} m; with no heights, fit with ",
        Opt::Model.set("translation"), ", and the field takes up the rest"
    ]))
}
