//! Which route is chosen, and what is said of it.

use geo_crs::{Code, EpsgShift, ShiftFinder};
use geo_datum::Epoch;
use geo_ellipsoid::Geodetic;

use super::*;

fn finder(source: &str, target: &str, year: Option<f64>) -> ShiftFinder {
    ShiftFinder::new(&crs(source), &crs(target)).epoch(year.map(Epoch))
}

#[track_caller]
fn chosen(source: &str, target: &str, [x, y]: [f64; 2], year: Option<f64>) -> Shift {
    finder(source, target, year)
        .for_points(&[[x, y, 0.0]])
        .unwrap()
}

fn told(shift: &Shift) -> Vec<&'static str> {
    shift.remarks().map(|told| told.code().name()).collect()
}

#[track_caller]
fn lands(source: &str, target: &str, year: Option<f64>, given: [f64; 2], wanted: [f64; 2]) -> f64 {
    let shift = chosen(source, target, given, year);
    let pipeline = Pipeline::new(&crs(source), &crs(target), &shift).unwrap();
    let [x, y, _] = pipeline.forward([given[0], given[1], 0.0]).unwrap();
    let is_geographic = crs(target).kind() == CrsKind::Geographic;
    (x - wanted[0]).hypot(y - wanted[1]) * if is_geographic { 111e3 } else { 1.0 }
}

#[test]
fn a_shift_that_the_others_contradict_is_used_only_when_asked_for() {
    let contradicted = EpsgShift::all().filter(|shift| shift.contradicted_by().is_some());
    let codes: Vec<u32> = contradicted.map(|shift| shift.code()).collect();
    assert_eq!(codes, [1255, 1812, 9142, 9143, 15993]);

    let bangkok = chosen("EPSG:4240", "wgs84", [100.5, 13.75], None);
    assert_eq!(bangkok.to_text(), "EPSG:1304");
    assert!(
        lands(
            "EPSG:3906",
            "wgs84",
            None,
            [21.43, 42.0],
            [21.424_627_7, 42.000_367_5]
        ) < 25.0
    );

    let asked = finder("EPSG:3906", "wgs84", None)
        .parse("EPSG:9143")
        .unwrap();
    assert_eq!(told(&asked), ["shift-contradicted"]);
}

#[test]
fn only_a_border_leaves_the_choice_open() {
    let livingstone = chosen("EPSG:4209", "wgs84", [25.86, -17.85], None);
    assert_eq!(livingstone.to_text(), "EPSG:1120");
    let on_the_divide = chosen("EPSG:4267", "wgs84", [-132.46, 64.845], None);
    let question = on_the_divide.remarks().next().unwrap();
    assert_eq!(question.level(), geo_crs::Level::Question);
    for province in ["Yukon", "NWT"] {
        assert!(question.to_string().contains(province), "{question}");
    }
    for (source, place) in [
        ("sk42", [37.6, 55.75]),
        ("sk42", [24.97, 58.63]),
        ("EPSG:4230", [-7.87, 39.55]),
        ("EPSG:4230", [-6.93, 42.66]),
        ("EPSG:4230", [2.65, 39.57]),
        ("EPSG:4230", [2.17, 41.39]),
        ("EPSG:4265", [13.36, 38.12]),
        ("EPSG:4277", [-0.1, 51.5]),
        ("EPSG:4289", [5.4, 52.2]),
        ("EPSG:4283", [151.2, -33.9]),
    ] {
        let diagnostics = told(&chosen(source, "wgs84", place, None));
        assert!(
            !diagnostics.contains(&"shifts-disagree"),
            "{source}: {diagnostics:?}"
        );
    }
}

#[test]
fn long_routes_keep_their_accuracy() {
    // PROJ's results, step by step through ETRF2000.
    let lambert93 = [582_862.190_5, 6_490_060.227_0];
    assert!(
        lands(
            "itrf2020",
            "EPSG:9794",
            Some(2024.6),
            [1.5, 45.5],
            lambert93
        ) < 1e-3
    );
    let to_etrs89 = chosen("EPSG:9755", "etrs89", [10.0, 50.0], Some(2025.0));
    assert_eq!(
        to_etrs89.to_text(),
        "EPSG:9757 then EPSG:8405 then same:1186,6258"
    );
    let to_sweden = chosen("itrf2020", "EPSG:4619", [18.0, 59.3], Some(2025.0));
    assert!(
        to_sweden
            .to_text()
            .starts_with("EPSG:10586 then same:1186,6258"),
        "{to_sweden}"
    );
}

#[test]
fn an_epoch_is_asked_for_unless_a_shorter_route_needs_none() {
    let sweden = finder("itrf2020", "EPSG:4619", None).for_systems();
    assert!(sweden.is_err_and(|it| it.code() == Code::EpochNeeded));
    let rough = chosen("EPSG:9755", "etrs89", [10.0, 50.0], None);
    assert_eq!(told(&rough), ["epoch-would-help"]);
}

#[test]
fn a_shift_of_one_epoch_warns_at_another() {
    let to_gsk = |year| told(&chosen("itrf2014", "gsk2011", [37.0, 55.0], Some(year)));
    assert_eq!(to_gsk(2025.0), ["shift-of-another-epoch"]);
    assert!(to_gsk(2011.0).is_empty());
}

#[test]
fn passing_through_wgs84_adds_no_metre() {
    let kansas = [-98.0, 38.5];
    for (source, target, year) in [
        ("EPSG:4152", "EPSG:6318", None),
        ("EPSG:6318", "EPSG:4152", Some(2020.0)),
        ("EPSG:4269", "EPSG:4152", None),
        ("itrf2014", "wgs84", Some(2025.0)),
        ("wgs84", "itrf2008", Some(2025.0)),
    ] {
        assert!(
            lands(source, target, year, kansas, kansas) < 1e-3,
            "{source} to {target}"
        );
    }
}

#[test]
fn a_direct_shift_stays_unless_a_much_finer_route_shows_it_off() {
    let text = |source, target, place| chosen(source, target, place, None).to_text();
    assert_eq!(text("EPSG:4124", "etrs89", [17.1, 62.0]), "EPSG:1437");
    assert_eq!(text("EPSG:4626", "wgs84", [55.5, -21.1]), "EPSG:1964+1912");
    assert_eq!(text("EPSG:4289", "EPSG:4230", [5.2, 52.2]), "EPSG:4837");
}

#[test]
fn zeros_in_a_definition_hide_no_shift_between_named_datums() {
    let with_zeros = |datum: &str| {
        format!(
            r#"GEOGCS["G",DATUM["{datum}",SPHEROID["GRS 1980",6378137,298.257222101],TOWGS84[0,0,0,0,0,0,0]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]"#
        )
    };
    let (gda94, sydney) = (
        with_zeros("Geocentric_Datum_of_Australia_1994"),
        [151.2, -33.9],
    );
    for target in [
        "EPSG:7844",
        &with_zeros("Geocentric_Datum_of_Australia_2020"),
    ] {
        let shift = chosen(&gda94, target, sydney, None);
        assert_eq!(shift.to_text(), "EPSG:8048");
        assert_eq!(told(&shift), ["zero-shift-set-aside"]);
    }
    assert!(told(&chosen(&gda94, "wgs84", sydney, None)).is_empty());
}

#[test]
fn an_offset_in_degrees_is_no_matrix() {
    let (greek, ggrs87, athens) = (crs("EPSG:4120"), crs("EPSG:4121"), [23.7, 38.0, 0.0]);
    let shift = ShiftFinder::new(&greek, &ggrs87)
        .for_points(&[athens])
        .unwrap();
    assert!(shift.affine().is_none());
    let wanted = [23.7 + 0.28 / 3600.0, 38.0 - 5.86 / 3600.0, 0.0];
    check_pipeline(&levelled(&greek, &ggrs87, &shift), athens, wanted);
}

#[test]
fn a_shift_is_chosen_for_an_area() {
    let corner = |latitude, longitude| Geodetic::from_degrees(latitude, longitude, 0.0).unwrap();
    let text = |a, b| {
        finder("sk42", "wgs84", None)
            .for_area(a, b)
            .unwrap()
            .to_text()
    };
    assert_eq!(text(corner(40.2, 49.8), corner(40.3, 50.0)), "EPSG:1809");
    assert_eq!(text(corner(64.0, 175.0), corner(67.0, -172.0)), "EPSG:5044");
}

#[test]
fn every_shift_reads_back_from_its_text_in_both_directions() {
    let year = Some(2024.0);
    for (source, target, place) in [
        ("sk42", "sk42/gk7", [37.6, 55.75]),
        ("sk42", "pz90.11", [37.6, 55.75]),
        ("itrf2020", "EPSG:4619", [18.0, 59.3]),
        ("EPSG:9055", "wgs84", [0.0, 0.0]),
        ("EPSG:4289", "EPSG:4230", [5.2, 52.2]),
        ("EPSG:4120", "itrf2014", [23.7, 38.0]),
        (MSK_PROJ, "gsk2011", [MSK_POINT[0], MSK_POINT[1]]),
    ] {
        let shift = chosen(source, target, place, year);
        let there = Pipeline::new(&crs(source), &crs(target), &shift).unwrap();
        let given = [place[0], place[1], 0.0];
        let arrived = there.forward(given).unwrap();
        for (pipeline, point) in [(there.clone(), given), (there.inverted(), arrived)] {
            let (from, to, text) = (
                pipeline.source(),
                pipeline.target(),
                pipeline.shift().to_text(),
            );
            let again = ShiftFinder::new(from, to)
                .epoch(year.map(Epoch))
                .parse(&text)
                .unwrap();
            let result = Pipeline::new(from, to, &again).unwrap().forward(point);
            assert_near(to, result.unwrap(), pipeline.forward(point).unwrap());
        }
    }
    let broken = finder("sk42", "wgs84", None).parse("EPSG:15844 then EPSG:1314");
    assert!(broken.is_err_and(|it| it.code() == Code::BadShift));
}
