use geo_crs::{Code, Shift};
use geo_datum::published::GOST_32453_2017;
use geo_datum::{Epoch, Formula};

use super::*;

fn codes(shift: &Shift) -> Vec<u32> {
    shift.epsg_shifts().map(|shift| shift.code()).collect()
}

fn via(text: &str, source: &str, target: &str) -> Pipeline {
    let (source, target) = (crs(source), crs(target));
    let shift = Shift::parse(text, &source, &target, None).unwrap();
    Pipeline::new(&source, &target, &shift).unwrap()
}

#[test]
fn the_most_accurate_shift_for_the_place_is_chosen() {
    let cases: [(&str, &str, [f64; 2], &[u32]); 7] = [
        ("sk42", "wgs84", [37.6, 55.75], &[5044]),
        ("wgs84", "sk42", [37.6, 55.75], &[5044]),
        ("sk42", "wgs84", [-173.2, 64.4], &[5044]),
        ("sk42", "wgs84", [186.8, 64.4], &[5044]),
        ("EPSG:4277", "wgs84", [0.118, 52.2], &[1314]),
        ("EPSG:4283", "wgs84", [135.0, -25.0], &[1150]),
        ("sk42", "pz90.11", [37.6, 55.75], &[15844, 7704]),
    ];
    for (source, target, [longitude, latitude], wanted) in cases {
        let pipeline = best(source, target, [longitude, latitude, 0.0]);
        assert_eq!(codes(pipeline.shift()), wanted, "{source} to {target}");
    }
    check("sk42", "wgs84", MOSCOW, MOSCOW_WGS84);
    check("wgs84", "sk42", MOSCOW_WGS84, MOSCOW);
    check(
        "sk42/gk",
        "wgs84/utm37n",
        MOSCOW_GK7,
        [412_007.908_79, 6_179_150.405_21, 154.566_96],
    );
}

#[test]
fn one_shift_serves_all_the_points() {
    let select = |points: &[[f64; 3]]| {
        codes(&Shift::select(&crs("sk42"), &crs("wgs84"), points, None).unwrap())
    };
    let (baku, nowhere) = ([50.0, 40.3, 0.0], [-60.0, -30.0, 0.0]);
    assert_eq!(select(&[baku]), [1809]);
    assert_eq!(select(&[baku, MOSCOW]), [15865]);
    assert_eq!(select(&[MOSCOW, nowhere]), [5044]);
    assert_eq!(select(&[]), [5044]);
}

#[test]
fn a_better_shift_by_grid_file_is_named() {
    let better = |source, point| best(source, "wgs84", point).shift().better_with_grid();
    assert!(
        better("EPSG:4277", [0.118, 52.2, 0.0])
            .unwrap()
            .name()
            .starts_with("OSGB36 to")
    );
    assert_eq!(better("sk42", MOSCOW), None);
}

#[test]
fn shifts_from_paris_turn_about_the_greenwich_frame() {
    check(
        "EPSG:4807",
        "wgs84",
        [0.5, 47.0, 100.0],
        [2.836_550_594_9, 46.999_949_487_7, 143.119_63],
    );
    let (grid, wanted) = (
        [6e5, 22e5, 100.0],
        [2.336_533_619_2, 46.799_948_781_9, 143.451_56],
    );
    check("EPSG:27572", "wgs84", grid, wanted);
    check_pipeline(&via("EPSG:8094", "EPSG:27572", "wgs84"), grid, wanted);
    check(
        "EPSG:4807",
        "EPSG:4275",
        [0.0, 47.0, 0.0],
        [2.0 + 20.0 / 60.0 + 14.025 / 3600.0, 47.0, 0.0],
    );
}

#[test]
fn the_epoch_is_never_assumed() {
    let (source, target, point) = (crs("itrf2014"), crs("EPSG:7844"), [135.0, -25.0, 100.0]);
    let select = |epoch| Shift::select(&source, &target, &[point], epoch);
    assert!(select(None).is_err_and(|it| it.code() == Code::EpochNeeded));
    let pipeline = Pipeline::new(&source, &target, &select(Some(Epoch(2030.0))).unwrap()).unwrap();
    check_pipeline(
        &pipeline,
        point,
        [134.999_996_938_2, -25.000_005_301_1, 100.001_51],
    );
}

#[test]
fn every_way_to_name_a_shift_gives_the_same_one() {
    for text in [
        "EPSG:5044",
        "5044",
        "position-vector:23.57,-140.95,-79.8,0,0.35,0.79,-0.22",
        "+towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22",
        "coordinate-frame: 23.57, -140.95, -79.8, 0, -0.35, -0.79, -0.22",
    ] {
        check_pipeline(&via(text, "sk42", "wgs84"), MOSCOW, MOSCOW_WGS84);
        check_pipeline(
            &via(text, "+proj=longlat +ellps=krass", "wgs84"),
            MOSCOW,
            MOSCOW_WGS84,
        );
    }
    check_pipeline(&via("EPSG:5044", "wgs84", "sk42"), MOSCOW_WGS84, MOSCOW);
    let towards_wgs84 = "+towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22";
    check_pipeline(&via(towards_wgs84, "wgs84", "sk42"), MOSCOW_WGS84, MOSCOW);
    assert!(Shift::parse(towards_wgs84, &crs("sk42"), &crs("sk95"), None).is_err());
    check_pipeline(&via("none", "sk42", "wgs84"), MOSCOW, MOSCOW);
}

#[test]
fn gost_is_the_sum_of_epsg_shifts() {
    let by_epsg = via("EPSG:15844+7704+7705", "sk42", "gsk2011")
        .forward(MOSCOW)
        .unwrap();
    let by_gost = via("gost", "sk42", "gsk2011").forward(MOSCOW).unwrap();
    // The standard adds the parameters, which drops their products: under a millimetre.
    assert!((0..3).all(|axis| (by_epsg[axis] - by_gost[axis]).abs() < [1e-8, 1e-8, 1e-3][axis]));
    check_pipeline(&via("gost", "gsk2011", "sk42"), by_gost, MOSCOW);
    check_pipeline(
        &via("EPSG:15844+7704+7705", "gsk2011", "sk42"),
        by_epsg,
        MOSCOW,
    );

    let published = |source| Shift::from_published(&GOST_32453_2017[0], &crs(source), &crs("sk42"));
    assert!(
        published("pz90.11")
            .unwrap()
            .to_string()
            .starts_with("the inverse of SK-42 to PZ-90.11")
    );
    assert!(published("wgs84").is_err_and(|it| it.code() == Code::BadShift));
    assert!(
        via("gost", "sk42", "wgs84")
            .shift()
            .to_string()
            .contains("G1150")
    );
}

#[test]
fn a_formula_is_near_the_exact_route_and_not_it() {
    for (source, target, given, wanted) in [
        ("sk42", "wgs84", MOSCOW, MOSCOW_WGS84),
        ("wgs84", "sk42", MOSCOW_WGS84, MOSCOW),
    ] {
        let exact = best(source, target, given);
        let shift = exact
            .shift()
            .clone()
            .with_formula(Formula::DifferentialOnePass);
        let got = Pipeline::new(exact.source(), exact.target(), &shift)
            .unwrap()
            .forward(given)
            .unwrap();
        let miss = (got[0] - wanted[0]).hypot(got[1] - wanted[1]) * 111e3;
        assert!((2e-4..2e-2).contains(&miss), "{miss}");
    }
}

#[test]
fn only_what_is_surely_one_datum_needs_no_shift() {
    let same = |source: &str, target: &str| {
        Shift::select(&crs(source), &crs(target), &[], None)
            .is_ok_and(|shift| shift.is_same_datum())
    };
    let named = |name: &str| ESRI_GK7.replace("D_Pulkovo_1942", name);
    let bare = "+proj=longlat +ellps=krass";
    assert!(same(bare, "+proj=tmerc +a=6378245 +rf=298.3"));
    assert!(same(bare, &named("D_Krasovsky_1940")));
    assert!(same(bare, &named("D_unknown")));
    assert!(same(&named("Mine"), &named("D_Mine")));
    assert!(same(MSK_PROJ, MSK_MAPINFO));
    assert!(!same(&named("Mine"), &named("Yours")));
    assert!(!same(bare, "sk42"));
    assert!(!same(bare, MSK_PROJ));
    assert!(!same("sk42", "sk95"));
    assert!(!same(
        "+proj=longlat +ellps=GRS80",
        "+proj=longlat +ellps=WGS84"
    ));
    assert!(!same(MSK_PROJ, &MSK_PROJ.replace("23.57", "24")));
}
