//! Datum shifts by grid files. The grids are synthetic, and linear, so the results are known.

use std::path::{Path, PathBuf};

use geo_crs::{Code, GridFolders, PointFault, ShiftFinder};
use geo_ellipsoid::{Angle, Ellipsoid};
use geo_grid::{Extent, Lattice, ShiftTable, Triangulation};

use super::*;

const DHDN: &str = "EPSG:4314";
const HANOVER: [f64; 3] = [9.5, 52.25, 200.0];
const HANOVER_SHIFTED: [f64; 3] = [9.5 - 4.75 / 3600.0, 52.25 - 4.5 / 3600.0, 200.0];

/// From Bessel's ellipsoid to GRS 80, between two meridians.
fn write_grid(folder: &Path, name: &str, [west, east]: [f64; 2]) -> PathBuf {
    let extent = Extent::from_degrees(west, 41.0, east, 56.0);
    let lattice = Lattice::covering(extent, [Angle::from_degrees(1.0); 2]).unwrap();
    let shift = |[longitude, _]: [f64; 2]| [-0.5 * longitude, -4.5].map(Angle::from_arcseconds);
    let table = ShiftTable::new(lattice, lattice.nodes().map(shift)).unwrap();
    let table = table.with_datums(("OLD", crs(DHDN).ellipsoid()), ("NEW", Ellipsoid::GRS80));
    let path = folder.join(name);
    std::fs::write(&path, table.to_ntv2()).unwrap();
    path
}

fn finder(source: &str, target: &str, folder: &Path) -> ShiftFinder {
    ShiftFinder::new(&crs(source), &crs(target)).grids(GridFolders::new().with_dir(folder))
}

fn pipeline(source: &str, target: &str, shift: &Shift) -> Pipeline {
    levelled(&crs(source), &crs(target), shift)
}

#[test]
fn a_named_file_runs_in_the_direction_that_its_datums_allow() {
    let folder = tempfile::tempdir().unwrap();
    write_grid(folder.path(), "mine.gsb", [5.0, 16.0]);
    let (there, back) = (
        finder(DHDN, "etrs89", folder.path()),
        finder("etrs89", DHDN, folder.path()),
    );
    let shift = there.parse("mine.gsb").unwrap();
    check_pipeline(&pipeline(DHDN, "etrs89", &shift), HANOVER, HANOVER_SHIFTED);
    let inverse = back.parse(&shift.inverted().to_text()).unwrap();
    check_pipeline(
        &pipeline("etrs89", DHDN, &inverse),
        HANOVER_SHIFTED,
        HANOVER,
    );

    let wrong_way = back.parse("mine.gsb").unwrap_err().to_string();
    assert!(wrong_way.contains("via=inverse:mine.gsb"), "{wrong_way}");
    assert!(there.parse("inverse:mine.gsb").is_err());
    let elsewhere = finder("sk42", "etrs89", folder.path())
        .parse("mine.gsb")
        .unwrap();
    assert_eq!(
        elsewhere.remarks().next().unwrap().code().name(),
        "grid-of-other-datums"
    );

    let outside = pipeline(DHDN, "etrs89", &shift).forward([30.0, 50.0, 0.0]);
    assert!(matches!(outside.unwrap_err().fault(), PointFault::Grid(_)));
}

#[test]
fn epsg_takes_a_grid_that_is_at_hand_and_names_one_that_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let finder = finder(DHDN, "etrs89", folder.path());
    let without = finder.for_points(&[HANOVER]).unwrap();
    assert_eq!(without.better_with_grid().unwrap().code(), 15948);
    let note = without
        .remarks()
        .find(|it| it.code().name() == "better-shift-needs-grid");
    assert!(note.unwrap().to_string().contains("de_adv_BETA2007.tif"));
    assert!(
        finder
            .parse("EPSG:15948")
            .is_err_and(|it| it.code() == Code::GridMissing)
    );

    write_grid(folder.path(), "beta2007.gsb", [5.0, 16.0]);
    let with = finder.for_points(&[HANOVER]).unwrap();
    assert_eq!(
        (with.to_text().as_str(), with.remarks().count()),
        ("EPSG:15948", 0)
    );
    check_pipeline(&pipeline(DHDN, "etrs89", &with), HANOVER, HANOVER_SHIFTED);
}

#[test]
fn of_two_editions_of_a_grid_the_later_is_advised() {
    let britain = best("EPSG:4277", "etrs89", [0.1, 52.2, 0.0]);
    assert_eq!(britain.shift().better_with_grid().unwrap().code(), 7709);
}

#[test]
fn a_file_that_runs_against_epsgs_is_turned_round() {
    let folder = tempfile::tempdir().unwrap();
    // EPSG's operation leads from RGF93 to NTF, and PROJ's file from NTF to RGF93.
    write_grid(folder.path(), "ntf_r93.gsb", [-6.0, 10.0]);
    let shift = finder("EPSG:4275", "EPSG:4171", folder.path())
        .for_systems()
        .unwrap();
    let wanted = [2.0 - 1.0 / 3600.0, 47.0 - 4.5 / 3600.0, 0.0];
    check_pipeline(
        &pipeline("EPSG:4275", "EPSG:4171", &shift),
        [2.0, 47.0, 0.0],
        wanted,
    );
}

#[test]
fn a_grid_and_matrices_follow_each_other() {
    let folder = tempfile::tempdir().unwrap();
    write_grid(folder.path(), "BETA2007.gsb", [5.0, 16.0]);
    let (source, target) = ("EPSG:31467", "itrf2014/xyz");
    let year = geo_datum::Epoch(2025.0);
    let start = best(DHDN, source, HANOVER).forward(HANOVER).unwrap();
    let shift = finder(source, target, folder.path())
        .epoch(year)
        .for_points(&[start])
        .unwrap();
    let rest = finder("etrs89", target, folder.path())
        .epoch(year)
        .parse("EPSG:8405")
        .unwrap();
    let [.., height] = Pipeline::new(
        &crs(DHDN),
        &crs("etrs89"),
        &finder(DHDN, "etrs89", folder.path()).parse("1776").unwrap(),
    )
    .unwrap()
    .forward(HANOVER)
    .unwrap();
    let exact = |source, shift| Pipeline::new(&crs(source), &crs(target), shift).unwrap();
    let wanted = exact("etrs89", &rest)
        .forward([HANOVER_SHIFTED[0], HANOVER_SHIFTED[1], height])
        .unwrap();
    let got = exact(source, &shift).forward(start).unwrap();
    // EPSG's sets for Germany differ by decimetres in height.
    assert!(
        (0..3).all(|axis| (got[axis] - wanted[axis]).abs() < 0.5),
        "{got:?} {wanted:?}"
    );
    check_pipeline(&exact(source, &shift), start, got);
}

#[test]
fn a_definition_carries_a_list_of_grids() {
    let folder = tempfile::tempdir().unwrap();
    write_grid(folder.path(), "west.gsb", [-6.0, 5.0]);
    write_grid(folder.path(), "east.gsb", [5.0, 16.0]);
    let with = |grids: &str| format!("+proj=longlat +ellps=bessel +nadgrids={grids}");
    let chosen = |source: &str| finder(source, "wgs84", folder.path()).for_points(&[HANOVER]);
    let source = with("@absent.gsb,west.gsb,east.gsb,null");
    let shift = chosen(&source).unwrap();
    check_pipeline(
        &pipeline(&source, "wgs84", &shift),
        HANOVER,
        HANOVER_SHIFTED,
    );
    assert_eq!(
        shift.remarks().next().unwrap().code().name(),
        "optional-grid-missing"
    );
    assert_eq!(crs(&crs(&source).to_proj().unwrap()), crs(&source));
    assert!(crs(&source).to_wkt().is_err());
    for grids in ["absent.gsb,east.gsb", "@absent.gsb,null"] {
        assert!(chosen(&with(grids)).is_err_and(|it| it.code() == Code::GridMissing));
    }
}

#[test]
fn a_triangulation_works_in_the_systems_that_it_names() {
    let folder = tempfile::tempdir().unwrap();
    let corners = [[3.2e6, 6.6e6], [3.4e6, 6.6e6], [3.2e6, 6.9e6]];
    let moved = corners.map(|[east, north]| [east - 3_000_100.0, north - 2_800.0]);
    let network = Triangulation::new(corners.to_vec(), vec![[0, 1, 2]]).unwrap();
    let network = network.with_targets(moved.to_vec()).unwrap();
    let named = network.clone().with_systems("EPSG:2393", "EPSG:3067");
    for (name, network) in [("bare.json", network), ("named.json", named)] {
        std::fs::write(folder.path().join(name), network.to_json()).unwrap();
    }
    let (given, wanted) = (
        [3_250_000.0, 6_700_000.0, 9.0],
        [249_900.0, 6_697_200.0, 9.0],
    );
    let via = |text, source, target| {
        pipeline(
            source,
            target,
            &finder(source, target, folder.path()).parse(text).unwrap(),
        )
    };
    check_pipeline(&via("bare.json", "EPSG:2393", "EPSG:3067"), given, wanted);
    check_pipeline(
        &via("inverse:bare.json", "EPSG:3067", "EPSG:2393"),
        wanted,
        given,
    );
    let in_degrees = best("EPSG:3067", "etrs89", wanted).forward(wanted).unwrap();
    check_pipeline(&via("named.json", "EPSG:2393", "etrs89"), given, in_degrees);
}

/// PROJ's parameters for Germany, EPSG:1776, raise a height at Hanover by 42.6 m.
#[test]
fn heights_stay_where_the_systems_are_not_on_the_grids_ellipsoids() {
    let (folder, plain) = (tempfile::tempdir().unwrap(), "+proj=longlat +ellps=GRS80");
    write_grid(folder.path(), "BETA2007.gsb", [5.0, 16.0]);
    let shift = finder(plain, plain, folder.path())
        .parse("BETA2007.gsb")
        .unwrap();
    check_pipeline(
        &Pipeline::new(&crs(plain), &crs(plain), &shift).unwrap(),
        HANOVER,
        HANOVER_SHIFTED,
    );
}

#[test]
fn ellipsoidal_heights_change_although_a_grid_moves_the_position() {
    let folder = tempfile::tempdir().unwrap();
    let path = write_grid(folder.path(), "BETA2007.gsb", [5.0, 16.0]);
    write_grid(folder.path(), "mine.gsb", [5.0, 16.0]);
    let carrier = "+proj=longlat +ellps=bessel +nadgrids=BETA2007.gsb";
    for (source, shift) in [
        (
            DHDN,
            finder(DHDN, "etrs89", folder.path()).for_points(&[HANOVER]),
        ),
        (
            DHDN,
            finder(DHDN, "etrs89", folder.path()).parse("mine.gsb"),
        ),
        (
            carrier,
            finder(carrier, "etrs89", folder.path()).for_points(&[HANOVER]),
        ),
    ] {
        let exact = Pipeline::new(&crs(source), &crs("etrs89"), &shift.unwrap()).unwrap();
        let [.., height] = exact.forward(HANOVER).unwrap();
        assert!((height - 242.6).abs() < 2.0, "{height}");
        check_pipeline(
            &exact,
            HANOVER,
            [HANOVER_SHIFTED[0], HANOVER_SHIFTED[1], height],
        );
        assert_eq!(exact.grid_files()[0].parent(), path.parent());
        assert!(!exact.to_proj().unwrap().contains('/'));
    }
}
