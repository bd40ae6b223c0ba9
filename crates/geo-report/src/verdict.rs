//! How good a fit is, and what to do next, in plain words.

use geo_crs::fit::{FitRecord, PointRecord};
use geo_datum::fit::Role;

use crate::digest::{self, Digest};
use crate::table::{counted, length_in};

/// So many points are named in a sentence.
const NAMED: usize = 8;

pub(crate) struct Verdict {
    /// The level, which is the class of its box.
    pub(crate) class: String,
    pub(crate) headline: String,
    pub(crate) sentences: Vec<String>,
    pub(crate) next: geo_diagnostic::Message,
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

pub(crate) fn of(record: &FitRecord, digest: &Digest) -> Verdict {
    let length = |metres| length_in(record.report_unit(), metres);
    let flagged = |role| {
        record
            .points
            .iter()
            .filter(|point| digest::tests(point).any(|test| test.suspect && test.role == role))
            .collect::<Vec<_>>()
    };
    let (suspects, rejected, failed_checks) = (
        flagged(Role::Used),
        flagged(Role::Rejected),
        flagged(Role::Check),
    );
    let used: Vec<_> = record.points.iter().filter(|point| point.used).collect();
    let residuals: Vec<_> = used
        .iter()
        .map(|point| digest::norm(&point.residual))
        .collect();
    let typical = digest::norm(&residuals) / (used.len().max(1) as f64).sqrt();

    let mut sentences = Vec::new();
    if record.dof > 0 && record.field.is_none() {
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
    sentences.extend(digest.used.typical().map(|(miss, _)| {
        format!(
            "Expect a new point within the control area to miss by about {}.",
            length(miss)
        )
    }));
    let plain = record.distortion.iter().flat_map(|account| account.parts());
    let plain: Vec<_> = plain
        .filter_map(|(_, gain)| Some(gain.without_field?.rms.0))
        .collect();
    sentences.extend((record.field.is_some() && !plain.is_empty()).then(|| {
        format!(
            "Without the distortion field it would miss by {}.",
            length(digest::norm(&plain))
        )
    }));
    for (points, what) in [
        (&suspects, "Suspect, and still in the fit"),
        (&rejected, "Left out as blunders"),
        (&failed_checks, "Check points that miss by too much"),
    ] {
        sentences.extend((!points.is_empty()).then(|| format!("{what}: {}.", names(points))));
    }

    Verdict {
        sentences,
        ..bare(record)
    }
}

/// With no more than the record says.
pub(crate) fn bare(record: &FitRecord) -> Verdict {
    Verdict {
        class: record.verdict.level.to_string(),
        headline: record.verdict.text.clone(),
        sentences: Vec::new(),
        next: record.verdict.advice.clone(),
    }
}
