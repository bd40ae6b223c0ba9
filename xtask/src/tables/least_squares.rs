//! Weighted least squares in exact fractions, where the normal equations lose nothing.

use anyhow::{Context, Result, ensure};
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::exact;
use super::table::Table;

type Vector = Vec<BigRational>;

struct Observation {
    coefficients: Vector,
    value: BigRational,
    weight: BigRational,
}

pub(super) fn solve(table: &mut Table) -> Result<()> {
    let observations = observations(table)?;
    let unknowns = observations[0].coefficients.len();
    ensure!(
        (1..observations.len()).contains(&unknowns),
        "give columns a1, a2, … and more rows than columns"
    );
    let weighted_sums = |factor: &dyn Fn(&Observation) -> &BigRational| -> Vector {
        let term = |o: &Observation, i: usize| &o.weight * &o.coefficients[i] * factor(o);
        (0..unknowns)
            .map(|i| observations.iter().map(|o| term(o, i)).sum())
            .collect()
    };
    let cofactors = inverse(
        (0..unknowns)
            .map(|j| weighted_sums(&|o| &o.coefficients[j]))
            .collect(),
    )?;
    let solution = product(&cofactors, &weighted_sums(&|o| &o.value));

    let (mut results, mut squares) = (Vec::new(), BigRational::zero());
    for Observation {
        coefficients,
        value,
        weight,
    } in &observations
    {
        let residual = value - dot(coefficients, &solution);
        let leverage = weight * dot(coefficients, &product(&cofactors, coefficients));
        squares += weight * &residual * &residual;
        results.push(
            [residual, leverage]
                .map(|x| format!("{:e}", rounded(&x)))
                .to_vec(),
        );
    }
    let variance = squares / BigRational::from_integer((observations.len() - unknowns).into());
    let sigmas = (0..unknowns).map(|i| rounded(&(&variance * &cofactors[i][i])).sqrt());

    table.set_field("solution", &list(solution.iter().map(rounded)));
    table.set_field("sigmas", &list(sigmas));
    table.set_field("sigma0", &list([rounded(&variance).sqrt()]));
    table.set_field(
        "source",
        "the normal equations in exact fractions, with num-rational",
    );
    table.set_field("version", "0.4");
    table.set_columns(&["residual", "leverage"], &results)
}

fn observations(table: &Table) -> Result<Vec<Observation>> {
    let names = (1..).map(|n| format!("a{n}"));
    let names: Vec<_> = names
        .take_while(|name| table.columns.contains(name))
        .collect();
    let observation = |row: super::table::Row| {
        let cell = |name: &str| exact::parse(row.text(name)?);
        let sigma = cell("sigma")?;
        ensure!(!sigma.is_zero(), "a sigma is zero");
        Ok(Observation {
            coefficients: names.iter().map(|name| cell(name)).collect::<Result<_>>()?,
            value: cell("observed")?,
            weight: sigma.pow(-2),
        })
    };
    table.rows().map(observation).collect()
}

/// Gauss–Jordan elimination in place. A positive definite matrix needs no pivoting.
fn inverse(mut matrix: Vec<Vector>) -> Result<Vec<Vector>> {
    for k in 0..matrix.len() {
        let pivot = std::mem::replace(&mut matrix[k][k], BigRational::from_integer(1.into()));
        let pivot = Some(pivot)
            .filter(|pivot| !pivot.is_zero())
            .context("the columns are dependent")?;
        let pivot_row: Vector = matrix[k].iter().map(|x| x / &pivot).collect();
        for row in &mut matrix {
            let factor = std::mem::take(&mut row[k]);
            row.iter_mut()
                .zip(&pivot_row)
                .for_each(|(x, p)| *x -= &factor * p);
        }
        matrix[k] = pivot_row;
    }
    Ok(matrix)
}

fn dot(a: &Vector, b: &Vector) -> BigRational {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn product(matrix: &[Vector], vector: &Vector) -> Vector {
    matrix.iter().map(|row| dot(row, vector)).collect()
}

fn rounded(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

fn list(values: impl IntoIterator<Item = f64>) -> String {
    let words: Vec<_> = values
        .into_iter()
        .map(|value| format!("{value:e}"))
        .collect();
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::tests::HEADER;

    #[test]
    fn fits_a_line_as_the_closed_form_does() {
        let rows = "a1,a2,observed,sigma\n1,0,0,1\n1,1,3,1\n1,2,0,1\n";
        let mut table = Table::parse(&format!("{HEADER}{rows}")).unwrap();
        solve(&mut table).unwrap();
        assert_eq!(table.numbers("solution").unwrap(), [1.0, 0.0]);
        assert_eq!(table.numbers("sigmas").unwrap(), [5f64.sqrt(), 3f64.sqrt()]);
        let middle = table.rows().nth(1).unwrap();
        assert_eq!(
            middle.numbers(["residual", "leverage"]).unwrap(),
            [2.0, 1.0 / 3.0]
        );
    }
}
