//! Clouds and GIS files through the commands. laspy wrote the samples, and PROJ the expected values.

use std::fs;

use crate::support::{Outcome, assert_close, command, numbers, words};

/// `testdata/files/geodetic.csv`, as longitude, latitude and height.
const GEODETIC: [[f64; 3]; 3] = [
    [37.6, 55.75, 151.2],
    [37.5125, 55.505, -3.5],
    [39.25, 56.1, 1204.75],
];

/// A folder for files, which `@` stands for in a command.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    #[track_caller]
    fn run(&self, status: i32, line: &str) -> Outcome {
        let folder = self.0.path().to_str().unwrap();
        let arguments = words(line)
            .into_iter()
            .map(|word| word.replace('@', folder));
        let output = command(&[]).args(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap().replace(folder, "@");
        let (stdout, stderr) = (text(output.stdout), text(output.stderr));
        assert_eq!(output.status.code(), Some(status), "{line}: {stderr}");
        Outcome {
            status: Some(status),
            stdout,
            stderr,
        }
    }
}

#[test]
fn a_cloud_names_its_system_before_and_after() {
    let folder = Folder::new();
    for (given, written) in [("las", "laz"), ("laz", "las")] {
        folder.run(
            0,
            &format!("convert --to sk42 testdata/files/cloud.{given} -o @/out.{written}"),
        );
        let listed = folder.run(
            0,
            &format!("convert --to sk42 --decimals 6 @/out.{written}"),
        );
        assert!(
            listed.stderr.contains("is in EPSG:4284"),
            "{}",
            listed.stderr
        );
        // The samples have steps of 0.1 mm, which is up to 1.6e-9 of a degree.
        assert_close(
            &numbers(&listed.stdout, ["lon", "lat", "H"]),
            &GEODETIC,
            1.6e-9,
        );
        assert_eq!(
            numbers(&listed.stdout, ["intensity"]),
            [[100.0], [200.0], [300.0]]
        );
    }
}

#[test]
fn a_fit_moves_a_cloud_there_and_back_and_counts_only_its_points() {
    let folder = Folder::new();
    let pairs = "x1,y1,z1,x2,y2,z2\n7412000,6181000,0,0,0,5\n7413000,6181000,0,0,1000,5\n7412000,6182000,0,-1000,0,5\n";
    fs::write(folder.0.path().join("pairs.csv"), pairs).unwrap();
    folder.run(0, "fit @/pairs.csv --save @/fit.json");
    let told = folder
        .run(
            0,
            "apply @/fit.json testdata/files/cloud.laz -o @/local.laz",
        )
        .stderr;
    assert!(
        told.contains("2 of 3 points lie far outside") && told.contains("the output names none"),
        "{told}"
    );
    let grid = numbers(
        include_str!("../../../../testdata/files/grid.csv"),
        ["e", "n", "h"],
    );
    let back = folder
        .run(0, "apply @/fit.json --inverse @/local.laz")
        .stdout;
    assert_close(&numbers(&back, ["x", "y", "z"]), &grid, 1e-6);
}

#[test]
fn what_is_written_as_geojson_or_kml_is_read_by_every_command() {
    let folder = Folder::new();
    let calibrate = |gnss: &str| {
        let line = format!("calibrate {gnss} testdata/site/grid.csv --save @/site.json");
        folder.run(0, &line);
        folder
            .run(0, &format!("apply @/site.json {}", words(gnss)[0]))
            .stdout
    };
    let want = calibrate("testdata/site/gnss.csv --source-crs wgs84");
    let copy = "convert --from wgs84 --to wgs84 testdata/site/gnss.csv";
    folder.run(0, &format!("{copy} -o @/gnss.geojson"));
    assert_eq!(calibrate("@/gnss.geojson"), want);
    // Levelled heights go into KML without a geoid.
    folder.run(0, &format!("{copy} --height-kind levelled -o @/gnss.kml"));
    folder.run(0, "convert --to wgs84/utm37n @/gnss.kml -o @/utm.geojson");
    let fit = folder.run(0, "fit @/gnss.kml @/utm.geojson --model translation --json");
    let fit: serde_json::Value = serde_json::from_str(&fit.stdout).unwrap();
    assert!(fit["parameters"]["tx"]["value"].as_f64().unwrap().abs() < 1e-4);
}

#[test]
fn notes_and_refusals() {
    let folder = Folder::new();
    let whole = include_bytes!("../../../../testdata/files/cloud.las");
    fs::write(folder.0.path().join("cut.las"), &whole[..whole.len() - 1]).unwrap();
    let cases = [
        (0, "convert --to sk42 testdata/files/cloud.las -o @/out.las"),
        (
            0,
            "convert --from EPSG:20007 --to sk95 --accept system-overridden testdata/files/cloud.las -o @/other.las",
        ),
        (1, "convert --to sk42 @/cut.las -o @/out.las"),
        (1, "apply testdata/fits/helmert.json @/out.las"),
        (
            1,
            "convert --from sk42 --to sk42 testdata/files/geodetic.csv -o @/out.las",
        ),
        (
            1,
            "convert --from sk42 --to sk42 --height-kind levelled testdata/files/geodetic.csv -o @/out.kml",
        ),
        (2, "convert --to sk42 testdata/files/geodetic.csv"),
    ];
    let told = cases.map(|(status, line)| format!("$ {line}\n{}", folder.run(status, line).stderr));
    insta::assert_snapshot!(told.concat());
    let kept = folder.run(0, "convert --to sk42 @/out.las").stdout;
    assert_eq!(numbers(&kept, ["H"]), GEODETIC.map(|point| [point[2]]));
}

#[test]
fn a_matrix_gives_the_transformation_that_made_the_points() {
    let folder = Folder::new();
    // A quarter turn about the vertical, twice the size, and a shift.
    let pairs = "x1,y1,z1,x2,y2,z2\n0,0,0,7412000.125,6181000,150\n100,0,0,7412000.125,6181200,150\n\
                 0,100,0,7411800.125,6181000,150\n0,0,100,7412000.125,6181000,350\n";
    fs::write(folder.0.path().join("pairs.csv"), pairs).unwrap();
    folder.run(0, "fit @/pairs.csv --save @/fit.json");
    let text = folder.run(0, "export @/fit.json --format matrix").stdout;
    let want = [
        [0.0, -2.0, 0.0, 7_412_000.125],
        [2.0, 0.0, 0.0, 6_181_000.0],
        [0.0, 0.0, 2.0, 150.0],
        [0.0, 0.0, 0.0, 1.0],
    ];
    let table = format!("a,b,c,d\n{}", text.replace(' ', ","));
    assert_close(&numbers(&table, ["a", "b", "c", "d"]), &want, 1e-8);
    for curved in ["systems", "site", "tmerc"] {
        let told = folder
            .run(
                1,
                &format!("export testdata/fits/{curved}.json --format matrix"),
            )
            .stderr;
        assert!(told.contains("no single matrix"), "{told}");
    }
}

#[test]
fn a_cloud_keeps_the_system_of_its_heights() {
    let folder = Folder::new();
    for kind in ["las", "laz"] {
        let systems = "--from EPSG:28407+5705 --to EPSG:4284+5705";
        folder.run(
            0,
            &format!("convert {systems} testdata/files/cloud.{kind} -o @/out.{kind}"),
        );
        let listed = folder.run(0, &format!("convert --to EPSG:28407+5705 @/out.{kind}"));
        assert!(listed.stderr.contains("Baltic 1977"), "{}", listed.stderr);
        assert_eq!(
            numbers(&listed.stdout, ["H"]),
            GEODETIC.map(|point| [point[2]])
        );
    }
}

#[test]
fn the_keys_of_a_cloud_name_the_metre_and_a_2d_system() {
    let folder = Folder::new();
    folder.run(
        0,
        "convert --to EPSG:4979 testdata/files/cloud.las -o @/out.las",
    );
    let bytes = fs::read(folder.0.path().join("out.las")).unwrap();
    for (key, value) in [(2048_u16, 4326), (4096, 4979), (4099, 9001)] {
        let entry = [key, 0, 1, value].map(u16::to_le_bytes);
        assert!(
            bytes.windows(8).any(|found| found == entry.as_flattened()),
            "{key}"
        );
    }
}

#[test]
fn nothing_is_dropped_in_silence() {
    let folder = Folder::new();
    let feature = r#"{"type":"Feature","properties":{"epoch":2020.5},"geometry":{"type":"Point","coordinates":[10,50,0]}}"#;
    fs::write(folder.0.path().join("in.geojson"), feature).unwrap();
    folder.run(
        0,
        "convert --to wgs84 --height-kind levelled @/in.geojson -o @/in.kml",
    );
    for (line, want) in [
        ("convert --to wgs84 @/in.kml -o @/in.kml", "would be lost"),
        (
            "convert --from EPSG:7912 --to EPSG:7931 @/in.geojson -o @/out.geojson",
            "epochs or velocities of their own",
        ),
        (
            "apply testdata/fits/helmert.json --sigmas testdata/files/cloud.las -o @/out.las",
            "no place for a column",
        ),
    ] {
        let told = folder.run(1, line).stderr;
        assert!(told.contains(want), "{told}");
    }
}

#[test]
fn gis_files_have_east_first_where_a_fit_has_north_first() {
    let folder = Folder::new();
    let write = |name: &str, text: &str| fs::write(folder.0.path().join(name), text).unwrap();
    write(
        "utm.csv",
        "id,e,n\nA,500000,6000000\nB,500300,6000000\nC,500000,6000200\nD,500100,6000100\n",
    );
    write(
        "site.csv",
        "id,x,y\nA,9000,1000\nB,9000,1300\nC,9200,1000\nD,9100,1100\n",
    );
    folder.run(
        0,
        "fit @/utm.csv @/site.csv --source-crs 32637 --model helmert2d --save @/fit.json",
    );
    folder.run(0, "apply @/fit.json @/utm.csv -o @/site.geojson");
    let written = fs::read_to_string(folder.0.path().join("site.geojson")).unwrap();
    let written: serde_json::Value = serde_json::from_str(&written).unwrap();
    assert_eq!(
        written["features"][1]["geometry"]["coordinates"],
        serde_json::json!([1300.0, 9000.0])
    );
    let back = folder.run(0, "apply @/fit.json @/site.geojson --inverse --strict");
    assert_close(
        &numbers(&back.stdout, ["e", "n"])[1..2],
        &[[500_300.0, 6e6]],
        1e-4,
    );
}
