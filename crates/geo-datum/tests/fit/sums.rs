//! The fit from mergeable sums.

use geo_datum::fit::*;
use geo_datum::*;
use geo_ellipsoid::InstructionSet;

use crate::networks::*;

fn network(count: usize) -> (Vec<Pair>, [Vec<[f64; 3]>; 2]) {
    let mut random = Random::seeded(count as u64);
    let sources = random.site(count, 20.0);
    let pairs = random.pairs(
        &sources,
        &stretched(Rotation::from_rotation_vector([1.0, 0.2, -2.0]), [1.1; 3]),
        0.001,
    );
    let sides = [Pair::source, Pair::target]
        .map(|side| pairs.iter().map(|pair| side(pair).to_array()).collect());
    (pairs, sides)
}

#[track_caller]
fn check_same(sums: &PairSums, expected: &Fit, pairs: &[Pair]) {
    let fit = sums.solve(Handedness::Auto).unwrap();
    assert!(
        worst(
            &fit,
            expected.transform(),
            &pairs.iter().map(Pair::source).collect::<Vec<_>>()
        ) < 1e-7
    );
    assert_eq!(fit.dof(), expected.dof());
    let ratios: Vec<_> = sigmas(&fit)
        .iter()
        .zip(sigmas(expected))
        .map(|(got, expected)| got / expected)
        .collect();
    close(&ratios, &[1.0; 7], 1e-5);
}

#[test]
fn sums_give_the_full_fit_at_awkward_lengths_on_every_instruction_set() {
    for count in [3, 17, 129, 8_193, 20_000] {
        let (pairs, [source, target]) = network(count);
        let expected = Estimator::new(Model::Helmert).solve(&pairs).unwrap();
        assert!(
            worst(
                &expected,
                &similarity(&source, &target).unwrap(),
                &[pairs[0].source(), pairs[1].source()]
            ) < 1e-7
        );
        let columns = [&source, &target]
            .map(|rows| [0, 1, 2].map(|axis| rows.iter().map(|row| row[axis]).collect::<Vec<_>>()));
        for set in InstructionSet::available() {
            let [mut by_rows, mut by_columns] = [PairSums::new().with_instruction_set(set); 2];
            by_rows.add(&source, &target).unwrap();
            by_columns
                .add_columns(
                    columns[0].each_ref().map(Vec::as_slice),
                    columns[1].each_ref().map(Vec::as_slice),
                )
                .unwrap();
            check_same(&by_rows, &expected, &pairs);
            check_same(&by_columns, &expected, &pairs);
        }
    }
}

#[test]
fn weighted_pieces_of_any_size_merge_to_the_whole() {
    let (pairs, [source, target]) = network(500);
    let weights: Vec<_> = (0..500).map(|index| f64::from(1 + index % 7)).collect();
    let weighted = pairs.iter().zip(&weights).map(|(pair, &weight)| {
        pair.clone()
            .with_accuracy(Side::Target, Accuracy::Weight(weight))
    });
    let expected = Estimator::new(Model::Helmert)
        .solve(&weighted.collect::<Vec<_>>())
        .unwrap();
    for size in [1, 2, 3, 7, 200] {
        let mut whole = PairSums::new();
        for ((source, target), weights) in source
            .chunks(size)
            .zip(target.chunks(size))
            .zip(weights.chunks(size))
        {
            let mut piece = PairSums::new();
            piece.add_weighted(source, target, weights).unwrap();
            #[cfg(feature = "serde")]
            let piece = serde_json::from_str(&serde_json::to_string(&piece).unwrap()).unwrap();
            whole.merge(&piece);
        }
        assert_eq!(whole.count(), 500);
        check_same(&whole, &expected, &pairs);
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_change_no_bit() {
    let (_, [source, target]) = network(50_000);
    let [alone, together] = [PairSums::new(), PairSums::new().parallel()].map(|mut sums| {
        sums.add(&source, &target).unwrap();
        sums.solve(Handedness::Auto).unwrap().parameters(PV)
    });
    assert_eq!(alone, together);
}

#[test]
fn a_bad_pair_is_named_and_adds_nothing() {
    let (_, [mut source, target]) = network(9_000);
    source[8_500][1] = f64::NAN;
    let mut sums = PairSums::new();
    assert_eq!(sums.add(&source, &target).unwrap_err().point(), Some(8_500));
    assert_eq!(
        similarity(&source, &target).unwrap_err().point(),
        Some(8_500)
    );
    assert_eq!(
        sums.add_weighted(&target[..2], &target[..2], &[1.0, 0.0])
            .unwrap_err()
            .point(),
        Some(1)
    );
    assert!(sums.add(&source[..5], &target[..4]).is_err() && sums.solve(Handedness::Auto).is_err());
    assert_eq!(sums.count(), 0);
}
