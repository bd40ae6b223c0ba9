//! The sparse solver, against closed forms and against the dense one.

use geo_adjust::*;

/// A ring of equal lines that misses by `miss`.
fn ring(count: usize, miss: f64) -> SparseProblem<'static> {
    let names = (0..count).map(|index| format!("H{index}"));
    SparseProblem::new(
        names,
        move |heights: &[f64], equations: &mut SparseEquations| {
            for from in 0..count {
                let (to, rise) = ((from + 1) % count, if from == 0 { miss } else { 0.0 });
                equations.push(
                    &[heights[to] - heights[from] - rise],
                    &[from, to],
                    &[-1.0, 1.0],
                    Weight::Sigma(1.0),
                );
            }
        },
    )
}

#[test]
fn a_long_ring_has_the_cofactors_of_a_brownian_bridge() {
    let count = 5000;
    let adjustment = ring(count, 5.0)
        .fix(0, 0.0)
        .solve(&vec![0.0; count], &Options::default())
        .unwrap();
    assert_eq!(adjustment.dof(), 1);
    assert!((adjustment.parameters()[1000] - 4.0).abs() < 1e-8);

    // These share no line, so their covariance is not in the factor's pattern.
    let got = adjustment.of(&[1000, 3500]).unwrap().cofactors().to_rows();
    let wanted = [[800.0, 300.0], [300.0, 1050.0]];
    assert!(
        got.concat()
            .iter()
            .zip(wanted.concat())
            .all(|(got, wanted)| (got - wanted).abs() < 1e-5),
        "{got:?}"
    );

    let mut redundancies = Vec::new();
    adjustment.inspect(|line| redundancies.push(line.redundancy()));
    assert!(
        redundancies.len() == count && redundancies.iter().all(|own| (own - 2e-4).abs() < 1e-9)
    );
}

#[test]
fn a_network_that_is_not_held_names_a_parameter() {
    let error = ring(4, 0.0)
        .solve(&[0.0; 4], &Options::default())
        .unwrap_err();
    assert!(error.to_string().contains('H'), "{error}");
}

#[test]
fn distances_give_what_the_dense_solver_gives() {
    let places = [
        0.0, 0.0, 100.0, 0.0, 90.0, 70.0, -10.0, 80.0, 45.0, 30.0, 50.0, 130.0,
    ];
    let length = |ends: &[f64]| (ends[2] - ends[0]).hypot(ends[3] - ends[1]);
    let pairs = (0..6)
        .flat_map(|from| (0..from).map(move |to| [2 * from, 2 * from + 1, 2 * to, 2 * to + 1]));
    let lines = Vec::from_iter(pairs.zip(0..).map(|(own, index)| {
        (
            own,
            length(&own.map(|at| places[at])) + 0.003 * f64::sin(f64::from(index * index)),
        )
    }));
    let (names, start) = (
        || (0..12).map(|index| index.to_string()),
        places.map(|own| own * 1.02),
    );
    let mut excluded = vec![false; lines.len()];
    excluded[7] = true;

    let sparse = SparseProblem::new(
        names(),
        |values: &[f64], equations: &mut SparseEquations| {
            for (own, observed) in &lines {
                equations.push_numerical(
                    (values, own),
                    1e-3,
                    |ends| [length(ends) - observed],
                    Weight::Sigma(0.002),
                );
            }
        },
    );
    let dense = Problem::new(names(), |values: &[f64], equations: &mut Equations| {
        for (own, observed) in &lines {
            let (ends, mut row) = (own.map(|at| values[at]), [0.0; 12]);
            (0..4)
                .for_each(|end| row[own[end]] = (ends[end] - ends[(end + 2) % 4]) / length(&ends));
            equations.push(&[length(&ends) - observed], &row, Weight::Sigma(0.002));
        }
    });
    let sparse = sparse
        .exclude(&excluded)
        .fix(0, 0.0)
        .fix(1, 0.0)
        .fix(3, 0.0);
    let dense = dense.exclude(&excluded).fix(0, 0.0).fix(1, 0.0).fix(3, 0.0);
    let (ours, theirs) = (
        sparse.solve(&start, &Options::default()).unwrap(),
        dense.solve(&start, &Options::default()).unwrap(),
    );

    let figures = |adjustment: &Adjustment| {
        [
            adjustment.parameters().to_vec(),
            adjustment.cofactors().scaled(1e3).to_rows().concat(),
            vec![adjustment.sigma0().unwrap()],
        ]
        .concat()
    };
    let (mut got, mut wanted) = (
        figures(&ours.of(&Vec::from_iter(0..12)).unwrap()),
        figures(&theirs),
    );
    let of_group = |group: &Group<'_>| {
        [
            group.residuals()[0],
            group.redundancy(),
            group.p_value().unwrap(),
        ]
    };
    ours.inspect(|group| got.extend(of_group(group)));
    dense
        .inspect(&theirs, |group| wanted.extend(of_group(group)))
        .unwrap();
    assert_eq!(got.len(), wanted.len());
    assert!(
        got.iter()
            .zip(&wanted)
            .all(|(got, wanted)| (got - wanted).abs() < 1e-6),
        "{got:?} is not {wanted:?}"
    );
}
