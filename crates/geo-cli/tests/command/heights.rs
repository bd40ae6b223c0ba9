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
fn a_compound_system_finds_its_geoid_or_names_it() {
    let (_kept, folder) = folder_with("egm08_25.gtx");
    let line = "convert --from wgs84 --to EPSG:32637+3855 --grid-dir";
    let found = succeed(&[&words(line)[..], &[&folder]].concat(), POINT);
    assert_close(&numbers(&found.stdout, ["H"]), &[[185.45]], 1e-9);
    assert!(
        found
            .stderr
            .contains("heights: EPSG:3858 WGS 84 to EGM2008 height (1) (accuracy 0.113 m)")
    );
    let listed = succeed(&["crs", "EPSG:32637+3855", "--grid-dir", &folder], "").stdout;
    assert!(
        listed.contains("[grid found: ") && listed.contains("up from EGM2008 geoid (metre)"),
        "{listed}"
    );

    for query in ["3855", "EPSG:3858"] {
        assert!(
            succeed(&["crs", query, "--grid-dir", &folder], "")
                .stdout
                .contains("grid found: ")
        );
    }
    assert!(
        succeed(&["crs", "nn2000"], "")
            .stdout
            .starts_with("EPSG:5941")
    );

    // No geoid of EPSG's leads to Hong Kong's datum.
    let line = words("convert --from EPSG:4611 --to EPSG:4611+5738");
    assert!(
        fail(1, &line, "lon,lat,h\n114.1,22.3,100\n")
            .contains("give a geoid file with --target-geoid")
    );
    succeed(&line, "lon,lat\n114.1,22.3\n");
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
        let moved = numbers(&succeed(&arguments, point).stdout, ["e", "n", "H"]);
        assert_close(&moved, &[[3_250_000.0, 6_710_000.0, height]], 1e-9);
    }
    assert!(
        fail(
            1,
            &convert("EPSG:2393+3900", "EPSG:2393+5717", &path),
            point
        )
        .contains("leads from N60 height")
    );
    assert!(
        fail(1, &convert("EPSG:2393", "EPSG:3067", &path), point)
            .contains("would leave out the shift")
    );
    assert!(fail(1, &convert("wgs84", "wgs84", GEOID), POINT).contains("--target-geoid"));
}

/// Control points whose target heights are 0.04 m above those over the geoid, and one more point.
fn control(folder: &str, target: &str) -> ([String; 2], String, Vec<[f64; 3]>) {
    let rows = [
        "A,37.6,55.75,200",
        "B,37.7,55.76,150",
        "C,37.65,55.8,260",
        "D,37.58,55.82,180",
        "E,37.62,55.78,210",
    ];
    let gnss = format!("id,lon,lat,h\n{}\n", rows.join("\n"));
    let plan = succeed(
        &[
            "convert",
            "--from",
            "wgs84",
            "--to",
            target,
            "--decimals",
            "6",
        ],
        &gnss,
    )
    .stdout;
    let places = numbers(&gnss, ["lon", "lat", "h"])
        .into_iter()
        .zip(numbers(&plan, ["e", "n"]));
    let level = |([lon, lat, h], [e, n]): ([f64; 3], [f64; 2])| {
        [e, n, h - (14.5 + (lon - 37.5) / 2.0 - (lat - 55.75)) + 0.04]
    };
    let wanted: Vec<_> = places.map(level).collect();
    let lines = rows
        .iter()
        .zip(&wanted)
        .take(4)
        .map(|(row, [e, n, h])| format!("{},{e},{n},{h}\n", &row[..1]));
    let files = ["gnss", "grid"].map(|name| format!("{folder}/{name}.csv"));
    std::fs::write(&files[0], &gnss).unwrap();
    std::fs::write(
        &files[1],
        format!("id,e,n,h\n{}", lines.collect::<String>()),
    )
    .unwrap();
    (files, gnss, wanted)
}

/// The geoid slopes by 12 mm a kilometre, and the shift to SK-42 tilts ellipsoidal heights too.
#[test]
fn over_a_geoid_a_constant_fits_the_heights() {
    let (_kept, folder) = folder_with("us_nga_egm96_15.tif");
    let saved = format!("{folder}/fit.json");
    for (target, options) in [
        (
            "wgs84/utm37n",
            format!(
                "calibrate --heights constant --target-geoid {GEOID} --target-crs wgs84/utm37n"
            ),
        ),
        (
            "sk42/gk7",
            "calibrate --heights constant --target-crs sk42/gk7+5773".into(),
        ),
        (
            "wgs84/utm37n",
            "fit --model translation --target-crs wgs84/utm37n+5773".into(),
        ),
        (
            "sk42/gk7",
            format!("fit --target-geoid {GEOID} --target-crs sk42/gk7"),
        ),
    ] {
        let ([source, grid], gnss, wanted) = control(&folder, target);
        let files = [
            &source,
            &grid,
            "--source-crs",
            "wgs84",
            "--grid-dir",
            &folder,
            "--save",
            &saved,
        ];
        let report = succeed(&[&words(&options)[..], &files].concat(), "").stdout;
        assert!(
            report.contains("the target's heights are above"),
            "{report}"
        );
        let moved = succeed(&["apply", &saved, "--decimals", "7"], &gnss).stdout;
        let heights: Vec<_> = wanted.iter().map(|point| [point[2]]).collect();
        assert_close(
            &numbers(&moved, ["H"]),
            &heights,
            if options.starts_with("fit") {
                1e-3
            } else {
                1e-5
            },
        );
        // A fit in space follows the geoid by tilting, which moves points 110 m apart in height by 1.3 mm.
        assert_close(&numbers(&moved, ["e", "n", "H"]), &wanted, 2e-3);
        let back = succeed(&["apply", &saved, "--inverse", "--decimals", "7"], &moved).stdout;
        assert_close(
            &numbers(&back, ["lon", "lat", "h"]),
            &numbers(&gnss, ["lon", "lat", "h"]),
            1e-5,
        );
        assert!(
            succeed(&["export", &saved, "--format", "proj"], "")
                .stdout
                .contains("+proj=vgridshift +grids=")
        );
    }
}

#[test]
fn a_saved_fit_finds_its_geoid_again_and_refuses_another() {
    let ((_first, old), (_second, new)) = (folder_with("own.gtx"), folder_with("own.gtx"));
    let ([source, grid], gnss, _) = control(&old, "wgs84/utm37n");
    let (geoid, saved) = (format!("{old}/own.gtx"), format!("{old}/fit.json"));
    succeed(
        &[
            "calibrate",
            &source,
            &grid,
            "--source-crs",
            "wgs84",
            "--target-geoid",
            &geoid,
            "--save",
            &saved,
        ],
        "",
    );
    assert!(!std::fs::read_to_string(&saved).unwrap().contains(&geoid));
    let moved = succeed(&["apply", &saved], &gnss).stdout;

    let mut bytes = std::fs::read(&geoid).unwrap();
    bytes[42] ^= 1;
    std::fs::write(&geoid, bytes).unwrap();
    assert!(fail(1, &["apply", &saved], &gnss).contains("Another geoid would give other heights"));
    std::fs::remove_file(&geoid).unwrap();
    assert!(fail(1, &["export", &saved, "--format", "proj"], "").contains("own.gtx was not found"));
    assert_eq!(
        succeed(&["apply", &saved, "--grid-dir", &new], &gnss).stdout,
        moved
    );
}
