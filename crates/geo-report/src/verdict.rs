//! How good a fit is, and what to do next, in plain words.

use geo_crs::fit::{FitRecord, PointRecord};
use geo_datum::fit::Role;

use crate::points;
use crate::table::{counted, length};

/// So many points are named in a sentence.
const NAMED: usize = 8;

pub(crate) struct Verdict {
    /// `good`, `doubtful` or `bad`.
    pub(crate) class: &'static str,
    pub(crate) headline: String,
    pub(crate) sentences: Vec<String>,
    pub(crate) next: &'static str,
}

fn names(points: &[&PointRecord]) -> String {
    let named = points
        .iter()
        .take(NAMED)
        .map(|point| point.id.as_str())
        .collect::<Vec<_>>()
        .join(", ");
    if points.len() > NAMED {
        format!("{named} and {} more", points.len() - NAMED)
    } else {
        named
    }
}

pub(crate) fn of(record: &FitRecord) -> Verdict {
    let flagged = |role| {
        record
            .points
            .iter()
            .filter(|point| points::tests(point).any(|test| test.suspect && test.role == role))
            .collect::<Vec<_>>()
    };
    let (suspects, rejected, failed_checks) = (
        flagged(Role::Used),
        flagged(Role::Rejected),
        flagged(Role::Check),
    );
    let used: Vec<_> = record.points.iter().filter(|point| point.used).collect();
    let untested = used
        .iter()
        .any(|point| points::tests(point).any(|test| test.p_value.is_none()));
    let residuals: Vec<_> = used
        .iter()
        .map(|point| points::norm(&point.residual))
        .collect();
    let typical = points::norm(&residuals) / (used.len().max(1) as f64).sqrt();

    let mut sentences = Vec::new();
    if record.dof > 0 {
        let worst = used
            .iter()
            .zip(&residuals)
            .max_by(|a, b| a.1.total_cmp(b.1));
        let worst = worst
            .map(|(point, &residual)| {
                format!(", and at most by {} ({})", length(residual), point.id)
            })
            .unwrap_or_default();
        sentences.push(format!(
            "The {} in use miss their targets by {} (root mean square){worst}.",
            counted(used.len(), "point"),
            length(typical)
        ));
    }
    sentences.extend(points::typical_miss(record, Role::Used).map(|(miss, _)| {
        format!(
            "Expect a new point within the control area to miss by about {}.",
            length(miss)
        )
    }));
    for (points, what) in [
        (&suspects, "Suspect, and still in the fit"),
        (&rejected, "Left out as blunders"),
        (&failed_checks, "Check points that miss by too much"),
    ] {
        sentences.extend((!points.is_empty()).then(|| format!("{what}: {}.", names(points))));
    }

    let scale = points::norm(&record.matrix[0]);
    let (class, headline, next) = if record.control_radius.0 > 0.0
        && typical > 0.03 * record.control_radius.0 * scale
    {
        (
            "bad",
            "The points do not fit.".into(),
            "Do not use this result. Check the points' names, units and columns.",
        )
    } else if !suspects.is_empty() {
        let headline = format!(
            "{} not fit the others.",
            if suspects.len() == 1 {
                "One point does".into()
            } else {
                format!("{} points do", suspects.len())
            }
        );
        (
            "bad",
            headline,
            "Check the suspect coordinates. Correct them, or fit again with option `reject`.",
        )
    } else if record.dof == 0 && !failed_checks.is_empty() {
        (
            "bad",
            "The check points contradict this fit.".into(),
            "Do not use this result. Put the check points into the fit, and see which are suspect.",
        )
    } else if record.dof == 0 || untested {
        (
            "doubtful",
            "There are too few points to check this fit.".into(),
            "Add control points before relying on it: an error in one of these could go unseen.",
        )
    } else if !failed_checks.is_empty() {
        (
            "doubtful",
            "The fit is consistent, but check points contradict it.".into(),
            "Find out why the check points miss before using the result near them.",
        )
    } else {
        let headline = format!(
            "The points{} agree to about {}, and none is suspect.",
            if rejected.is_empty() {
                ""
            } else {
                " that remain"
            },
            length(typical)
        );
        let next = if record.warnings.is_empty() {
            "If that is accurate enough for the work, use the result within the control area."
        } else {
            "Read the warnings below. If the accuracy is enough for the work, use the result within the control area."
        };
        ("good", headline, next)
    };
    Verdict {
        class,
        headline,
        sentences,
        next,
    }
}
