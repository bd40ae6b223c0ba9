//! What is said about bad input and the usual mistakes.

use geo_datum::fit::*;
use geo_datum::*;

use crate::networks::*;

fn helmert() -> Estimator {
    Estimator::new(Model::Helmert)
}

#[test]
fn the_usual_mistakes_are_named() {
    let mut random = Random::seeded(1);
    let (cloud, flat, road, site) = (
        random.cloud(8, [500.0; 3]),
        random.cloud(8, [500.0, 500.0, 0.0]),
        random.cloud(8, [500.0, 2.0, 1.0]),
        random.site(8, 0.02),
    );
    let mut pairs = |sources: &[Cartesian], truth: Affine| random.pairs(sources, &truth, 0.01);
    let turned = |vector| stretched(Rotation::from_rotation_vector(vector), [1.0; 3]);
    let same = pairs(&cloud, Affine::IDENTITY);
    let mut exchanged = same.clone();
    (exchanged[2], exchanged[5]) = (
        Pair::new(cloud[2], same[5].target()),
        Pair::new(cloud[5], same[2].target()),
    );
    let with_sigma = |sigma| {
        same.iter()
            .map(|pair| {
                pair.clone()
                    .with_accuracy(Side::Target, Accuracy::sigma(Metres(sigma)))
            })
            .collect()
    };
    let mut two_far = pairs(
        &flat
            .iter()
            .map(|point| Cartesian::new(point.x / 500.0, point.y / 500.0, 0.0))
            .collect::<Vec<_>>(),
        Affine::IDENTITY,
    );
    two_far.extend([
        Pair::new([1e3, 0.0, 0.0], [1e3, 0.0, 0.0]),
        Pair::new([1e3, 1.0, 0.0], [1e3, 1.5, 0.0]),
    ]);

    let cases: [(&str, Estimator, Vec<Pair>); 18] = [
        ("clean", helmert(), same.clone()),
        ("swapped axes", helmert(), pairs(&cloud, swap_xy())),
        ("swapped axes, flat", helmert(), pairs(&flat, swap_xy())),
        (
            "swapped axes, no mirror allowed",
            Estimator::new(Model::Helmert2d).with_handedness(Handedness::Same),
            pairs(&flat, swap_xy()),
        ),
        (
            "feet",
            helmert(),
            pairs(&cloud, stretched(Rotation::IDENTITY, [1200.0 / 3937.0; 3])),
        ),
        (
            "feet in the target",
            helmert(),
            same.iter()
                .map(|pair| {
                    Pair::new(
                        pair.source(),
                        pair.target().to_array().map(|value| value / 0.3048),
                    )
                })
                .collect(),
        ),
        ("exchanged names", helmert(), exchanged),
        ("along a road", helmert(), pairs(&road, Affine::IDENTITY)),
        ("small site", helmert(), pairs(&site, datum_shift())),
        (
            "gimbal lock",
            helmert(),
            pairs(&cloud, turned([0.0, std::f64::consts::FRAC_PI_2, 0.0])),
        ),
        (
            "large angle",
            Estimator::new(Model::BursaWolf),
            pairs(&cloud, turned([0.02, 0.0, 0.0])),
        ),
        ("optimistic sigmas", helmert(), with_sigma(0.002)),
        ("pessimistic sigmas", helmert(), with_sigma(0.1)),
        (
            "repeated points",
            helmert(),
            [&same[..], &same[..2]].concat(),
        ),
        ("three points", helmert(), same[..3].to_vec()),
        ("four points", helmert(), same[..4].to_vec()),
        (
            "two points in the plane",
            Estimator::new(Model::Helmert2d),
            same[..2].to_vec(),
        ),
        (
            "two points check only each other",
            Estimator::new(Model::Helmert2d).reject_blunders(),
            two_far,
        ),
    ];
    let mut text = String::new();
    for (name, estimator, pairs) in cases {
        text += &format!("{name}:\n");
        estimator
            .solve(&pairs)
            .unwrap()
            .warnings()
            .iter()
            .for_each(|warning| text += &format!("  {warning}\n"));
    }
    insta::assert_snapshot!(text);
}

#[test]
fn exchanged_names_are_found_among_few_points_and_many() {
    let mut random = Random::seeded(4);
    for count in [3, 4, 300] {
        let sources = random.cloud(count, [500.0; 3]);
        let mut pairs = random.pairs(&sources, &datum_shift(), 0.01);
        let targets = [pairs[0].target(), pairs[2].target()];
        (pairs[0], pairs[2]) = (
            Pair::new(sources[0], targets[1]),
            Pair::new(sources[2], targets[0]),
        );
        let warnings = helmert().solve(&pairs).unwrap().warnings().to_vec();
        assert!(
            matches!(
                warnings[0],
                FitWarning::ExchangedNames { points: [0, 2], .. }
            ),
            "{warnings:?}"
        );
        assert!(!warnings.contains(&FitWarning::GimbalLock));
    }
}

#[test]
fn errors_name_the_cause_and_the_remedy() {
    let mut random = Random::seeded(2);
    let same = |sources: &[Cartesian]| {
        sources
            .iter()
            .map(|&source| Pair::new(source, source))
            .collect::<Vec<_>>()
    };
    let line: Vec<_> = (0..5)
        .map(|i| [1.0, 2.0, 3.0].map(|step| step * f64::from(i)).into())
        .collect();
    let (rough_line, flat, cloud) = (
        random.cloud(6, [500.0, 0.005, 0.005]),
        random.cloud(6, [9.0, 9.0, 0.0]),
        random.cloud(6, [9.0; 3]),
    );
    let first_with = |accuracy| {
        let mut pairs = rinner();
        pairs[0] = pairs[0].clone().with_accuracy(Side::Source, accuracy);
        pairs
    };
    let cases = [
        (helmert(), rinner()[..2].to_vec()),
        (Estimator::new(Model::Translation), Vec::new()),
        (helmert(), same(&line)),
        (
            helmert(),
            random.pairs(&rough_line, &Affine::IDENTITY, 0.01),
        ),
        (
            helmert(),
            cloud
                .iter()
                .map(|&source| Pair::new(source, cloud[0]))
                .collect(),
        ),
        (Estimator::new(Model::Affine12), same(&flat)),
        (Estimator::new(Model::Affine9), same(&flat)),
        (helmert(), vec![Pair::new([f64::NAN; 3], [0.0; 3])]),
        (helmert(), first_with(Accuracy::sigma(Metres(-0.01)))),
        (helmert(), first_with(Accuracy::sigma(Metres(0.01)))),
        (
            helmert(),
            first_with(Accuracy::Covariance(Box::new([
                [1.0, 2.0, 0.0],
                [2.0, 1.0, 0.0],
                [0.0, 0.0, 1.0],
            ]))),
        ),
        (helmert().with_method(Method::Differential), rinner()),
        (helmert().with_method(Method::Differential), same(&cloud)),
        (
            Estimator::new(Model::Rigid).with_method(Method::Schut),
            rinner(),
        ),
        (
            Estimator::new(Model::Rigid).fix(PV, [(Parameter::Scale, 0.0)]),
            rinner(),
        ),
        (helmert().fix(PV, [(Parameter::Ry, -324_000.0)]), rinner()),
        (
            Estimator::new(Model::Helmert2d).fix(PV, [(Parameter::Rz, 648_000.0)]),
            same(&cloud),
        ),
        (helmert().with_alpha(5.0), rinner()),
        (helmert().robust_within(Metres(1e-6)), rinner()),
    ];
    let messages = cases
        .map(|(estimator, pairs)| estimator.solve(&pairs).unwrap_err().to_string())
        .to_vec();
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn no_layout_or_option_makes_a_fit_panic_or_give_nan() {
    let mut random = Random::seeded(3);
    for _ in 0..1_500 {
        let (model, count) = (
            Model::ALL[random.0.usize(..Model::ALL.len())],
            random.0.usize(..7),
        );
        let mut sides = [(); 2].map(|()| {
            let extents =
                [(); 3].map(|()| [0.0, 1e-9, 1.0, 1e3, 1e3, 1e3, 1e14][random.0.usize(..7)]);
            random.cloud(count, extents)
        });
        if random.0.bool() {
            sides[1] = sides[0].clone();
        }
        let pair = |(&source, &target)| match random.0.u8(..8) {
            0 => Pair::new(source, target)
                .with_unknown_height(Side::Source, Cartesian::new(0.0, 0.0, 1.0)),
            1 => Pair::new(source, target).as_check_point(),
            _ => Pair::new(source, target),
        };
        let pairs: Vec<_> = sides[0].iter().zip(&sides[1]).map(pair).collect();
        let estimator = Estimator::new(model);
        let estimator = match random.0.u8(..6) {
            0 => estimator.robust(),
            1 => estimator.reject_blunders(),
            2 => estimator.choose_model(),
            3 => estimator.fix(
                PV,
                model
                    .parameters()
                    .iter()
                    .filter(|_| random.0.bool())
                    .map(|&parameter| (parameter, 1.0)),
            ),
            _ => estimator.with_method(model.methods()[random.0.usize(..model.methods().len())]),
        };
        if let Ok(fit) = estimator.solve(&pairs) {
            let text = format!(
                "{:?} {:?} {:?} {:?}",
                fit.parameters(PV),
                fit.points(),
                fit.warnings(),
                fit.uncertainty()
            );
            assert!(
                !text.contains("NaN") && !text.contains("inf"),
                "{estimator:?} {pairs:?} {text}"
            );
        }
    }
}
