use geo_datum::fit::{Method, Model};
use geo_ellipsoid::Metres;
use geo_workflow::{ErrorKind, FitJob, PointList, Points};

use crate::{codes, sample};

const CORNERS: [[f64; 3]; 5] = [
    [0.1, 0.0, 1e-7],
    [100.0, 0.0, 3.0],
    [0.0, 100.0, 1.0],
    [100.0, 100.0, 40.0],
    [50.0, 20.0, 80.0],
];

#[test]
fn rinners_points_give_the_published_scale() {
    let outcome = FitJob::new(sample("rinner/source.csv"), sample("rinner/target.csv"))
        .run()
        .unwrap();
    let ppm = outcome
        .solution()
        .record()
        .parameters
        .get("s")
        .unwrap()
        .value;
    assert!((1.0 + ppm / 1e6 - 0.25).abs() < 1e-6);
}

#[test]
fn points_in_memory_keep_their_bits_names_and_accuracies() {
    let names = ["a, \"b\"", "#2", "007", "Ёлка", "5"];
    let source = PointList::new(CORNERS).names(names);
    let moved: Vec<_> = CORNERS
        .iter()
        .rev()
        .map(|&[x, y, z]| [x + 7.0, y, z])
        .collect();
    let target = PointList::new(moved)
        .names(names.into_iter().rev())
        .sigmas([[Metres(0.02); 3]; 5]);
    let outcome = FitJob::new(source.into(), target.into())
        .model(Model::Translation)
        .run()
        .unwrap();
    let record = outcome.solution().record();
    for (point, (name, corner)) in record.points.iter().zip(names.into_iter().zip(CORNERS)) {
        assert_eq!((point.id.as_str(), point.source), (name, corner));
    }
    assert!((record.translation[0] - 7.0).abs() < 1e-12);
    assert!(record.checks.global_test.is_some());
}

#[test]
fn a_failed_fit_keeps_the_warnings_that_explain_it() {
    let source = PointList::new(CORNERS).names(["A", "B", "C", "D", "E"]);
    let target = PointList::new(CORNERS).names(["A", "B", "X", "Y", "Z"]);
    let job = FitJob::new(source.into(), target.into()).model(geo_datum::fit::Model::Helmert);
    let error = job.run().unwrap_err();
    assert_eq!(
        (error.kind(), error.diagnostic().code()),
        (ErrorKind::Data, geo_workflow::Code::TooFewPoints)
    );
    assert!(crate::codes(error.earlier()).contains(&"unmatched-points"));
}

#[test]
fn an_error_names_the_option_that_settles_it() {
    let error = FitJob::new(
        sample("sk42-wgs84/sk42-gk7.csv"),
        sample("sk42-wgs84/wgs84.csv"),
    )
    .run()
    .unwrap_err();
    let settings: Vec<_> = error
        .diagnostic()
        .settings()
        .map(|setting| setting.name())
        .collect();
    assert_eq!(settings, ["target_crs"]);
}

#[test]
fn svd_says_that_it_does_not_solve_an_affine_model() {
    let [source, target] = [CORNERS; 2].map(Points::from_coordinates);
    let mut job = FitJob::new(source, target).model(Model::Affine12);
    job.options.method = Some(geo_workflow::options::MethodChoice::One(Method::Svd));
    assert!(codes(job.run().unwrap().diagnostics()).contains(&"method-only-starts"));
}
