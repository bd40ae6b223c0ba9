//! The batch driver, at awkward lengths and on every instruction set.

use geo_simd::{Batch, BatchError, InstructionSet, Kernel, Lanes, PlaneBatch, math};

/// (x, y) to (atanh x, x + y), for y up to 100.
struct Example;

impl Kernel<2> for Example {
    type Error = String;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [x, y]: [V; 2]) -> ([V; 2], V::Mask) {
        ([math::atanh(x), x + y], y.within(100.0))
    }

    fn explain(&self, point: [f64; 2]) -> String {
        format!("{point:?}")
    }
}

const LENGTHS: [usize; 12] = [0, 1, 7, 15, 16, 17, 31, 33, 255, 256, 257, 20_011];

fn points(count: usize) -> Vec<[f64; 3]> {
    let mut rng = fastrand::Rng::with_seed(count as u64);
    (0..count)
        .map(|_| [rng.f64().powi(6) * 1.2, rng.f64() * 101.0, 7.0])
        .collect()
}

/// Each point must have the bits, or the error, that it gets alone.
fn check(
    given: &[[f64; 3]],
    got: &[[f64; 3]],
    result: Result<(), BatchError<String>>,
    set: InstructionSet,
) {
    let mut failures = Vec::new();
    for (index, (given, got)) in given.iter().zip(got).enumerate() {
        let mut alone = [*given];
        let outcome = PlaneBatch::from(&mut alone)
            .with_instruction_set(set)
            .run(&Example);
        assert_eq!(
            alone[0].map(f64::to_bits),
            got.map(f64::to_bits),
            "{set}, point {index}"
        );
        assert_eq!(got[2], 7.0);
        assert_eq!(outcome.is_err(), given[0] >= 1.0 || given[1] > 100.0);
        if outcome.is_err() {
            assert!(got[0].is_nan() && got[1].is_nan());
            failures.push((index, format!("{:?}", &given[..2])));
        } else {
            assert!((got[0] - given[0].atanh()).abs() < 1e-12 && got[1] == given[0] + given[1]);
        }
    }
    assert_eq!(result, BatchError::check(failures));
}

#[test]
fn no_point_depends_on_its_neighbours_or_the_layout() {
    for set in InstructionSet::available() {
        for given in LENGTHS.map(points) {
            let mut rows = given.clone();
            let result = PlaneBatch::from(&mut rows)
                .with_instruction_set(set)
                .run(&Example);
            check(&given, &rows, result, set);

            let [mut x, mut y] =
                [0, 1].map(|axis| given.iter().map(|p| p[axis]).collect::<Vec<_>>());
            let batch = Batch::plane_columns(&mut x, &mut y)
                .unwrap()
                .with_instruction_set(set);
            let result = batch.by_blocks(|block| block.run(&Example));
            let rows: Vec<_> = x.iter().zip(&y).map(|(&x, &y)| [x, y, 7.0]).collect();
            check(&given, &rows, result, set);
        }
    }
}

#[test]
fn one_point_gets_the_bits_of_a_batch() {
    for [x, y, _] in points(500) {
        let mut batch = [[x, y]];
        let result = PlaneBatch::from(&mut batch).run(&Example);
        let expected = result
            .map(|()| batch[0])
            .map_err(|error| error.into_failures().remove(0).1);
        assert_eq!(Example.convert([x, y]), expected);
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_change_nothing() {
    let given = points(50_001);
    let mut rows = given.clone();
    let result = PlaneBatch::from(&mut rows).parallel().run(&Example);
    check(&given, &rows, result, InstructionSet::best());
}

#[test]
fn errors_name_their_cause() {
    let error = Batch::columns(&mut [0.0; 2], &mut [0.0; 2], &mut [0.0; 3]).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("the columns hold 2 and 3 values")
    );
    let error = BatchError::check(vec![(5, "late"), (2, "first"), (2, "second")]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "2 points failed, the first at index 2: first"
    );
}
