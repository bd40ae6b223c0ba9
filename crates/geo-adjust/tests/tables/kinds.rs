//! What each kind of table asks of this crate.

use geo_adjust::{Equations, Options, Problem, Weight};

use crate::harness::{Outcome, Report, Row, Table, number, unknown};

pub(crate) fn check(table: &Table, report: &mut Report) -> Outcome {
    match table.text("kind")? {
        "least-squares" => least_squares(table, report),
        other => unknown("kind", other),
    }
}

fn least_squares(table: &Table, report: &mut Report) -> Outcome {
    let names = (1..).map(|n| format!("a{n}"));
    let names: Vec<_> = names
        .take_while(|name| table.columns.contains(name))
        .collect();
    let read = |row: Row| -> Outcome<(Vec<f64>, [f64; 2])> {
        let coefficients = names.iter().map(|name| number(row.text(name)?));
        Ok((
            coefficients.collect::<Result<_, _>>()?,
            row.numbers(["observed", "sigma"])?,
        ))
    };
    let observations = table.rows().map(read).collect::<Outcome<Vec<_>>>()?;
    let problem = Problem::new(
        names.clone(),
        |parameters: &[f64], equations: &mut Equations| {
            for (coefficients, [observed, sigma]) in &observations {
                let fitted: f64 = coefficients
                    .iter()
                    .zip(parameters)
                    .map(|(a, p)| a * p)
                    .sum();
                equations.push(&[fitted - observed], coefficients, Weight::Sigma(*sigma));
            }
        },
    );

    let adjustment = problem.solve(&vec![0.0; names.len()], &Options::default())?;
    let (sigma0, covariance) = adjustment
        .sigma0()
        .zip(adjustment.covariance())
        .ok_or("no redundancy")?;
    report.relative_field("solution", table, "solution", adjustment.parameters(), 4)?;
    report.relative_field("sigma", table, "sigmas", &covariance.sigmas(), 4)?;
    report.relative_field("sigma", table, "sigma0", &[sigma0], 4)?;

    let mut groups = Vec::new();
    problem.inspect(&adjustment, |group| {
        groups.push((group.residuals()[0], group.redundancy()))
    })?;
    assert_eq!(groups.len(), observations.len());
    for (row, (residual, redundancy)) in table.rows().zip(groups) {
        report.cell("residual", row, "residual", -residual, 5)?;
        report.cell("leverage", row, "leverage", 1.0 - redundancy, 6)?;
    }
    Ok(())
}
