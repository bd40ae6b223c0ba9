//! What a report says of velocities: a pole, and the fit that gave fourteen parameters their rates.

use geo_crs::fit::Solution;

use crate::digest::Digest;
use crate::section::Section;
use crate::table::{Table, azimuth, fixed};
use crate::{checks, facts, points};

/// Beyond so many stations, only the worst velocities are listed.
const LISTED: usize = 100;

/// A milliarc-second a year, in degrees a million years.
const PER_MILLION_YEARS: f64 = 1.0 / 3.6;

pub(crate) fn facts(solution: &Solution) -> Vec<(&'static str, String)> {
    let Some(rates) = solution.rates() else {
        return Vec::new();
    };
    let of_rates = facts::statistics(rates.outline(), Some(("used", &Digest::of(rates, 0))));
    let parts = of_rates.iter().take(2).map(|(label, fact)| {
        if *label == "Points" {
            fact.clone()
        } else {
            format!("sigma0 {fact}")
        }
    });
    vec![(
        "Rates",
        format!("from the velocities: {}", Vec::from_iter(parts).join("; ")),
    )]
}

pub(crate) fn pole(solution: &Solution) -> Option<Section> {
    let pole = solution.pole()?;
    let mut table = Table::new(["", "Value", "Std. dev.", ""]);
    // The ellipse's extent towards east or north.
    let extent = |axis: usize| {
        let ellipse = pole.ellipse?;
        Some(
            (ellipse.semi_major * ellipse.direction[axis])
                .hypot(ellipse.semi_minor * ellipse.direction[1 - axis]),
        )
    };
    let rate = |factor: f64| {
        (
            pole.rate.value * factor,
            pole.rate.sigma.map(|sigma| sigma * factor),
        )
    };
    let rows = [
        ("latitude", (pole.latitude.degrees(), extent(1)), "deg"),
        (
            "longitude",
            (
                pole.longitude.degrees(),
                extent(0).map(|arc| arc / pole.latitude.sin_cos().1),
            ),
            "deg",
        ),
        ("rate", rate(1e3), "mas/yr"),
        ("", rate(1e3 * PER_MILLION_YEARS), "deg/Myr"),
    ];
    for (name, (value, sigma), unit) in rows {
        let decimals = if unit == "deg" { 3 } else { 4 };
        table.push([
            name.into(),
            fixed(value, decimals),
            sigma.map_or("unknown".into(), |sigma| fixed(sigma, decimals)),
            unit.into(),
        ]);
    }
    let ellipse = pole.ellipse.map(|own| {
        let [major, minor] = [own.semi_major, own.semi_minor].map(|axis| fixed(axis, 3));
        format!("Its standard ellipse has semi-axes of {major}° and {minor}°, the longer at an azimuth of {}°.", fixed(azimuth(own), 0))
    });
    let sense =
        "The plate turns counter-clockwise about this pole, whose latitude is that on a sphere."
            .to_owned();
    Some(Section::new("Euler pole", table).remark([sense].into_iter().chain(ellipse)))
}

pub(crate) fn sections(solution: &Solution) -> Vec<Section> {
    let Some(rates) = solution.rates() else {
        return Vec::new();
    };
    let digest = Digest::of(rates, LISTED);
    let tests = checks::sections(rates, &digest, false)
        .into_iter()
        .map(|tests| Section {
            heading: "Tests of the velocities".into(),
            ..tests
        });
    points::section(rates, &digest)
        .into_iter()
        .chain(tests)
        .collect()
}
