//! Epochs, velocities, grid files and what is said of a shift. Expected values are from PROJ 9.5.

use crate::support::{assert_close, fail, numbers, succeed, words};

const TO_ETRF: &str = "convert --from itrf2014/xyz --to EPSG:7930";
const PARIS: &str = "4200000,170000,4780000";
const IN_2005: [f64; 3] = [4200000.2529, 169999.7639, 4779999.7843];
const IN_2025: [f64; 3] = [4200000.5043, 169999.4062, 4779999.5586];

fn warnings(stderr: &str) -> Vec<&str> {
    stderr
        .lines()
        .filter(|line| line.starts_with("warning"))
        .collect()
}

#[test]
fn each_point_is_converted_at_its_own_epoch() {
    let points = format!("x,y,z,epoch\n{PARIS},2005\n{PARIS},2025.0\n{PARIS},2025-01-01\n");
    let outcome = succeed(&words(TO_ETRF), &points);
    let wanted = [IN_2005, IN_2025, IN_2025];
    assert_close(&numbers(&outcome.stdout, ["x", "y", "z"]), &wanted, 1.5e-4);
    assert!(outcome.stderr.contains("at each point's epoch"));
    assert!(warnings(&outcome.stderr).is_empty());

    let with_a_blank = format!("x,y,z,epoch\n{PARIS},2005\n{PARIS},\n");
    assert!(fail(1, &words(TO_ETRF), &with_a_blank).contains("line 3"));
    let filled = succeed(&words(&format!("{TO_ETRF} --epoch 2025")), &with_a_blank);
    assert_close(
        &numbers(&filled.stdout, ["x", "y", "z"]),
        &wanted[..2],
        1.5e-4,
    );
    assert!(warnings(&filled.stderr)[0].contains("contradicts the column"));
}

#[test]
fn a_column_that_counts_epochs_is_no_year() {
    let points = format!("x,y,z,epoch\n{PARIS},1\n{PARIS},2\n");
    let line = format!("{TO_ETRF} --epoch 2025");
    assert!(fail(1, &words(&line), &points).contains("holds no years"));
    let outcome = succeed(
        &words(&format!("{line} --accept epoch-column-unread")),
        &points,
    );
    assert_close(
        &numbers(&outcome.stdout, ["x", "y", "z"]),
        &[IN_2025; 2],
        1.5e-4,
    );
    assert!(warnings(&outcome.stderr)[0].contains("holds no years"));
    assert!(fail(1, &words(TO_ETRF), &points).contains("--epoch"));
}

#[test]
fn velocities_move_points_and_come_out_in_the_target_frame() {
    let line = format!("{TO_ETRF} --target-epoch 2025");
    for (header, velocity, unit) in [
        ("vx,vy,vz", "-0.013,0.018,0.010", 1.0),
        ("vx (mm/yr),vy (mm/yr),vz (mm/yr)", "-13,18,10", 1e3),
    ] {
        let points = format!("x,y,z,epoch,{header}\n{PARIS},2010,{velocity}\n");
        let outcome = succeed(&words(&line), &points);
        let wanted = [[4200000.3093, 169999.6762, 4779999.7086]];
        assert_close(&numbers(&outcome.stdout, ["x", "y", "z"]), &wanted, 1.5e-4);
        assert_eq!(numbers(&outcome.stdout, ["epoch"]), [[2025.0]]);
        let names: [&str; 3] = Vec::from_iter(header.split(',')).try_into().unwrap();
        let wanted = [[-0.0004, 0.0001, -0.0012].map(|speed| speed * unit)];
        assert_close(&numbers(&outcome.stdout, names), &wanted, 1.5e-4 * unit);
        assert!(warnings(&outcome.stderr).is_empty());
    }
    let unmarked = format!("x,y,z,epoch,vx,vy,vz\n{PARIS},2010,-13,18,10\n");
    assert!(fail(1, &words(&line), &unmarked).contains("(mm/yr)"));
    assert!(fail(1, &words(&line), &format!("x,y,z,epoch\n{PARIS},2010\n")).contains("vx,vy,vz"));
    assert!(
        fail(
            1,
            &words(&line),
            &format!("x,y,z,vx,vy,vz\n{PARIS},0,0,0\n")
        )
        .contains("--epoch")
    );
}

#[test]
fn an_unused_epoch_warns_and_doubtful_parameters_stop() {
    let (moscow, line) = ("lat,lon\n55.75,37.6\n", "convert --from sk42 --to wgs84");
    let said = succeed(&words(&format!("{line} --epoch 2020")), moscow).stderr;
    assert!(warnings(&said)[0].contains("--epoch changes nothing"));
    for (rest, named) in [
        ("1.7e-6,3.8e-6,0", "radians"),
        ("1.7urad,3.8urad,0.99999978", "write -0.22"),
    ] {
        let typed = format!("{line} --convention position-vector --via 23,-140,-80,0,{rest}");
        assert!(fail(1, &words(&typed), moscow).contains(named), "{rest}");
    }
}

#[test]
fn a_triangulation_is_told_from_a_saved_fit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("net.json");
    let network = r#"{"file_type": "triangulation_file", "format_version": "1.0",
        "transformed_components": ["horizontal"],
        "vertices_columns": ["source_x", "source_y", "target_x", "target_y"],
        "triangles_columns": ["idx_vertex1", "idx_vertex2", "idx_vertex3"],
        "vertices": [[20, 60, 20.1, 60], [30, 60, 30.1, 60], [20, 70, 20.1, 70]],
        "triangles": [[0, 1, 2]]}"#;
    std::fs::write(&path, network).unwrap();
    let (path, inside) = (path.to_str().unwrap(), "lon,lat\n22,62\n");
    let line = |via| {
        [
            words("convert --from EPSG:4123 --to etrs89 --via"),
            vec![via],
        ]
        .concat()
    };
    let back = format!("inverse:{path}");
    for (via, longitude) in [(path, 22.1), (&back, 21.9)] {
        let moved = succeed(&line(via), inside).stdout;
        assert_close(&numbers(&moved, ["lon", "lat"]), &[[longitude, 62.0]], 1e-9);
    }
    let outside = fail(1, &line(path), &format!("{inside}29,69\n"));
    assert!(
        outside.contains("line 3") && outside.contains("outside"),
        "{outside}"
    );
    assert!(fail(1, &line("absent.gsb"), inside).contains("absent.gsb was not found"));
}

#[test]
fn the_operation_is_printed_if_the_points_have_one() {
    let line = "convert --from EPSG:4209 --to wgs84 --print-operation";
    let zambia = "lon,lat\n26.98,-16.8\n";
    let plain = succeed(&words(line), zambia).stdout;
    assert!(
        plain.starts_with("+proj=pipeline") && plain.lines().count() == 1,
        "{plain}"
    );
    assert!(
        plain.contains("=-147 ") && !plain.contains("axisswap"),
        "{plain}"
    );
    let for_gdal = succeed(&words(&format!("{line}=gdal")), zambia).stdout;
    assert_eq!(for_gdal.matches("axisswap").count(), 2);

    assert!(
        fail(1, &words(line), &format!("{zambia}31.05,-17.83\n")).contains("several datum shifts")
    );
    let timed = format!("{TO_ETRF} --print-operation");
    assert!(fail(2, &words(&timed), &format!("x,y,z,epoch\n{PARIS},2005\n")).contains("one epoch"));
}

#[test]
fn a_mistyped_folder_of_grids_is_refused() {
    let line = words("convert --from EPSG:4314 --to etrs89 --grid-dir no-such-folder");
    assert!(fail(1, &line, "lat,lon\n52.5,13.4\n").contains("no-such-folder is not a folder"));
}

#[test]
fn a_text_that_cannot_name_the_datum_carries_its_shift() {
    let written = |line: &str| succeed(&words(line), "").stdout;
    let said = |line: &str| succeed(&words(line), "lat,lon,h\n48.8,2.3,50\n").stderr;
    assert!(written("crs EPSG:28407 --format proj").contains("+towgs84=23.57,"));
    assert!(written("crs EPSG:28407 --format mapinfo").contains("9999, 3, 23.57"));
    for quiet in [
        "EPSG:32637 --format proj",
        "EPSG:27700 --format proj",
        "EPSG:28407 --format wkt2",
    ] {
        assert_eq!(said(&format!("crs {quiet}")), "");
    }
    assert!(said("crs EPSG:25832 --format proj").starts_with("note"));
    assert!(said("convert --from EPSG:4807 --to EPSG:27572").contains("defined in grads"));
}

#[test]
fn mapinfo_datum_33_is_grs_80_without_a_shift() {
    let text = succeed(
        &["crs", "CoordSys Earth Projection 1, 33", "--format", "proj"],
        "",
    )
    .stdout;
    assert!(text.contains("+ellps=GRS80 +towgs84=0,0,0"), "{text}");
}
