//! The section on the distortion field.

use geo_crs::fit::{DistortionGain, Misses, Solution};
use geo_datum::field::{FieldMethod, MIN_SAMPLES, Part};

use crate::section::Section;
use crate::table::{Table, fixed, length};

pub(crate) fn name(part: Part) -> &'static str {
    match part {
        Part::Plan => "positions",
        Part::Height => "heights",
    }
}

pub(crate) fn section(solution: &Solution) -> Option<Section> {
    let account = solution.outline().distortion.as_ref()?;
    let mut misses = Table::new(["Leave-one-out errors", "Points", "RMS", "Median", "Largest"]);
    let mut functions = Table::new([
        "Matérn covariance",
        "Smoothness",
        "Range",
        "Signal",
        "Noise",
    ]);
    let mut remarks = Vec::new();
    for (part, gain) in account.parts() {
        let row = |how: &str,
                   Misses {
                       rms, median, max, ..
                   }| {
            let lengths = [rms, median, max].map(|metres| fixed(metres.0, 4));
            [
                format!("{}, {how} the field", name(part)),
                gain.points.to_string(),
            ]
            .into_iter()
            .chain(lengths)
        };
        for (how, found) in [("without", gain.without_field), ("with", gain.with_field)] {
            found
                .into_iter()
                .for_each(|found| misses.push(row(how, found)));
        }
        let layer = solution.field().and_then(|field| field.layer(part));
        if let Some(function) = layer.and_then(|layer| layer.function()) {
            let sizes = [function.range, function.signal, function.noise].map(length);
            functions.push(
                [name(part).into(), fixed(function.smoothness, 2)]
                    .into_iter()
                    .chain(sizes),
            );
        } else {
            remarks.push(without_function(part, gain, layer.is_some()));
        }
        remarks.extend(layer.map(|layer| {
            let [whole, gone] = layer.fading().map(|distance| length(distance.0));
            let start = if layer.triangles().is_some() {
                "at the outline of the points".into()
            } else {
                format!("{whole} outside the outline of the points")
            };
            format!(
                "The field of the {} begins to fade {start}, and is gone {gone} outside it.",
                name(part)
            )
        }));
    }
    if solution.field().is_some() {
        remarks.push("The parameters, sigma0 and residuals are those of the fit without the field. \"As new\" is with the field.".into());
    }
    let method = match account.method {
        FieldMethod::Tin => "triangles that keep the control points",
        FieldMethod::Collocation => "least-squares collocation",
    };
    Some(Section {
        heading: format!("Distortion in metres, by {method}"),
        tables: [misses, functions]
            .into_iter()
            .filter(|table| !table.rows.is_empty())
            .collect(),
        remarks: remarks.into_iter().map(Into::into).collect(),
    })
}

fn without_function(part: Part, gain: &DistortionGain, has_triangles: bool) -> String {
    let finding = if gain.points < MIN_SAMPLES {
        format!(
            "The {} are too few to tell distortion from noise",
            name(part)
        )
    } else {
        format!("The residuals of the {} look like noise", name(part))
    };
    if has_triangles {
        finding
            + ". The triangles keep the points all the same, and pass their errors on to new points."
    } else {
        finding + ", so no field is added to them."
    }
}
