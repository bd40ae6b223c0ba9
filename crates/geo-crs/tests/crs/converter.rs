//! Each place's own shift. The codes follow from EPSG's texts, and the coordinates are from PROJ 9.9.

use geo_crs::{Code, ConvertError, Converter, HeightOptions, Level, Policy, ShiftFinder};

use super::*;

const CHOMA: [f64; 3] = [26.98, -16.8, 0.0];
const HARARE: [f64; 3] = [31.05, -17.83, 0.0];

fn converter(source: &str, target: &str) -> Converter {
    let finder = ShiftFinder::new(&crs(source), &crs(target));
    let heights = HeightOptions::new().kind(geo_ellipsoid::HeightKind::Levelled);
    Converter::new(finder, heights, Policy::default())
}

fn counts(converter: &Converter) -> Vec<(String, usize)> {
    Vec::from_iter(
        converter
            .shifts()
            .into_iter()
            .map(|(shift, points)| (shift.to_text(), points)),
    )
}

#[test]
fn a_place_gets_the_shift_of_its_own_country_without_a_warning() {
    for (source, [x, y], code) in [
        ("EPSG:4209", [26.98, -16.8], 1120),
        ("EPSG:4301", [130.5, 33.3], 15484),
        ("EPSG:4267", [-114.07, 51.05], 1179),
        ("EPSG:4230", [2.35, 48.85], 1275),
        ("EPSG:4284", [82.92, 55.03], 5044),
    ] {
        let converter = converter(source, "wgs84");
        converter.forward_batch(&mut [[x, y, 0.0]]).unwrap();
        assert_eq!(counts(&converter), [(format!("EPSG:{code}"), 1)]);
        let told = converter.diagnostics();
        assert!(
            told.iter().all(|told| told.level() == Level::Note),
            "{told:?}"
        );
    }
}

#[test]
fn the_other_points_change_nothing_and_the_way_back_is_the_same() {
    let wanted = [
        [26.980_006_985_838, -16.801_135_175_427, 0.0],
        [31.049_921_582_797, -17.831_157_816_556, 0.0],
    ];
    let which = |index: usize| usize::from(index.is_multiple_of(3) && index > 1_000);
    let converter = converter("EPSG:4209", "wgs84");
    let mut points = Vec::from_iter((0..4_000).map(|index| [CHOMA, HARARE][which(index)]));

    converter.forward_batch(&mut points).unwrap();
    for (index, &point) in points.iter().enumerate() {
        assert_near(converter.target(), point, wanted[which(index)]);
    }
    assert_eq!(
        counts(&converter),
        [("EPSG:1120".into(), 3_000), ("EPSG:6906".into(), 1_000)]
    );

    let back = converter.counting_anew();
    back.inverse_batch(&mut points[..2]).unwrap();
    assert!((points[0][0] - CHOMA[0]).hypot(points[0][1] - CHOMA[1]) < 1e-7);
    assert_eq!(counts(&back), [("EPSG:1120".into(), 2)]);
}

#[test]
fn a_feature_is_not_torn() {
    let converter = converter("EPSG:4209", "wgs84");
    converter
        .forward_together(CHOMA, &mut [CHOMA, HARARE])
        .unwrap();
    assert_eq!(counts(&converter), [("EPSG:1120".into(), 2)]);
}

#[test]
fn a_point_that_fails_leaves_the_others_alone() {
    let converter = converter("EPSG:4209", "wgs84");
    let mut points = [[0.0, 95.0, 0.0], CHOMA, [100.0, 50.0, 0.0]];
    let error = converter.forward_batch(&mut points).unwrap_err();
    let [
        (0, ConvertError::Point(_)),
        (2, ConvertError::Refused(refusal)),
    ] = error.failures()
    else {
        panic!("{error:?}");
    };
    assert_eq!(refusal.code(), Code::NoShiftKnown);
    assert_eq!(points.map(|point| point[0].is_nan()), [true, false, true]);
    assert_eq!(counts(&converter), [("EPSG:1120".into(), 1)]);
}

#[test]
fn a_shift_does_not_serve_the_part_that_its_area_excepts() {
    let converter = converter("EPSG:4612", "EPSG:6668");
    let (miyagi, fukuoka) = ([141.3, 38.43, 0.0], [130.4, 33.6, 0.0]);
    let refusal = geo_crs::Diagnostic::from(converter.pipeline_at(Some(miyagi)).unwrap_err());
    assert_eq!(refusal.code(), Code::GridMissing);
    assert_near(
        converter.target(),
        converter
            .pipeline_at(Some(fukuoka))
            .unwrap()
            .forward(fukuoka)
            .unwrap(),
        fukuoka,
    );
}

#[test]
fn an_operation_between_two_grids_is_run_on_them() {
    for (source, target, code, given, wanted) in [
        (
            "EPSG:23031",
            "EPSG:25831",
            "EPSG:5166",
            [430_000.0, 4_582_000.0, 0.0],
            [429_905.883_767, 4_581_795.656_159, 0.0],
        ),
        (
            "EPSG:24100",
            "EPSG:24200",
            "EPSG:10087",
            [553_900.0, 482_500.0, 0.0],
            [251_190.496_897, 175_146.067_331, 0.0],
        ),
    ] {
        let (source, target) = (crs(source), crs(target));
        let shift = ShiftFinder::new(&source, &target).parse(code).unwrap();
        check_pipeline(&levelled(&source, &target, &shift), given, wanted);
    }
}

/// The value is from PROJ 9.5, by way of ITRF2020 and ETRF2000.
#[test]
fn with_an_epoch_wgs84_is_the_global_frame() {
    let (source, target, berlin) = (crs("wgs84"), crs("etrs89"), [13.4, 52.5, 0.0]);
    let shift = Shift::select(&source, &target, &[berlin], Some(geo_datum::Epoch(2026.5))).unwrap();
    let [x, y, _] = Pipeline::new(&source, &target, &shift)
        .unwrap()
        .forward(berlin)
        .unwrap();
    assert!(
        (x - 13.399_989_735).hypot(y - 52.499_994_181) < 1e-6,
        "{x} {y}"
    );
}
