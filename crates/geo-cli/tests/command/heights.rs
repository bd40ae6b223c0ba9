//! Geoids and compound systems. The geoid is a plane, so the right heights follow by arithmetic.

use crate::support::{assert_close, fail, numbers, succeed, words};

const GEOID: &str = "testdata/fits/geoid.gtx";
/// The geoid is 14.55 m high here.
const POINT: &str = "id,lon,lat,h\nA,37.6,55.75,200\n";

/// A folder with the geoid under another name.
fn folder_with(name: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let geoid = format!("{}/../../{GEOID}", env!("CARGO_MANIFEST_DIR"));
    std::fs::copy(geoid, folder.path().join(name)).unwrap();
    let path = folder.path().to_str().unwrap().to_owned();
    (folder, path)
}

#[test]
fn a_geoid_lowers_the_targets_heights_and_raises_the_sources() {
    for (flag, height) in [("--target-geoid", 185.45), ("--source-geoid", 214.55)] {
        let line = format!("convert --from wgs84 --to wgs84/utm37n {flag} {GEOID}");
        assert_close(&numbers(&succeed(&words(&line), POINT).stdout, ["h"]), &[[height]], 1e-9);

        let outside = fail(1, &words(&line), &format!("{POINT}B,39,55.75,200\n"));
        assert!(outside.contains("line 3") && outside.contains("outside the grid geoid.gtx"), "{outside}");
        let flat = succeed(&words(&line), "lon,lat\n39,55.75\n");
        assert!(flat.stderr.contains(&format!("no heights, so {flag} changes nothing")));
    }
}

#[test]
fn a_compound_system_finds_its_geoid_or_names_it() {
    let (_kept, folder) = folder_with("egm08_25.gtx");
    let line = "convert --from wgs84 --to EPSG:32637+3855 --grid-dir";
    let found = succeed(&[&words(line)[..], &[&folder]].concat(), POINT);
    assert_close(&numbers(&found.stdout, ["h"]), &[[185.45]], 1e-9);
    assert!(found.stderr.contains("heights: EPSG:3858 WGS 84 to EGM2008 height (1) (accuracy 1 m)"));
    let listed = succeed(&["crs", "EPSG:32637+3855", "--grid-dir", &folder], "").stdout;
    assert!(listed.contains("[grid found: ") && listed.contains("up from EGM2008 geoid (metre)"), "{listed}");

    // No package of PROJ's has this one.
    let line = words("convert --from EPSG:4258 --to EPSG:4258+5783");
    assert!(fail(1, &line, "lon,lat,h\n9,50,100\n").contains("give a geoid file with --target-geoid"));
    succeed(&line, "lon,lat\n9,50\n");
}

#[test]
fn a_triangulation_of_heights_joins_two_height_systems() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("n60.json").to_str().unwrap().to_owned();
    let network = r#"{"file_type": "triangulation_file", "format_version": "1.0",
        "input_crs": "EPSG:2393+5717", "output_crs": "EPSG:2393+3900", "transformed_components": ["vertical"],
        "vertices_columns": ["source_x", "source_y", "offset_z"], "triangles_columns": ["idx_vertex1", "idx_vertex2", "idx_vertex3"],
        "vertices": [[3200000, 6700000, 0.2], [3300000, 6700000, 0.4], [3200000, 6800000, 0.2]], "triangles": [[0, 1, 2]]}"#;
    std::fs::write(&path, network).unwrap();
    let (point, inverse) = ("e,n,h\n3250000,6710000,10\n", format!("inverse:{path}"));
    let convert = |from, to, via| ["convert", "--from", from, "--to", to, "--via", via];
    for (arguments, height) in [
        (convert("EPSG:2393+5717", "EPSG:2393+3900", &path), 10.3),
        (convert("EPSG:2393+3900", "EPSG:2393+5717", &inverse), 9.7),
        (convert("EPSG:2393", "EPSG:2393", &path), 10.3),
    ] {
        let moved = numbers(&succeed(&arguments, point).stdout, ["e", "n", "h"]);
        assert_close(&moved, &[[3_250_000.0, 6_710_000.0, height]], 1e-9);
    }
    assert!(fail(1, &convert("EPSG:2393+3900", "EPSG:2393+5717", &path), point).contains("leads from N60 height"));
    assert!(fail(1, &convert("EPSG:2393", "EPSG:3067", &path), point).contains("would leave out the shift"));
    assert!(fail(1, &convert("wgs84", "wgs84", GEOID), POINT).contains("--target-geoid"));
}
