//! Units, and what a saved fit remembers of its files.

use std::fs;

use tempfile::TempDir;

use crate::support::{assert_close, fail, numbers, succeed};

/// A folder whose files are named `@name` in a command.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn words(&self, line: &str) -> Vec<String> {
        let word = |word: &str| match word.strip_prefix('@') {
            Some(name) => self.0.path().join(name).to_str().unwrap().to_owned(),
            None => word.to_owned(),
        };
        line.split(' ').map(word).collect()
    }

    #[track_caller]
    fn run(&self, line: &str, input: &str) -> crate::support::Outcome {
        succeed(
            &self
                .words(line)
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>(),
            input,
        )
    }

    #[track_caller]
    fn refusal(&self, line: &str, input: &str) -> String {
        fail(
            1,
            &self
                .words(line)
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>(),
            input,
        )
    }
}

const SITE: &str =
    "1,20.0,10.0,1.0,CP\n2,20.0,90.0,2.0,CP\n3,70.0,90.0,3.0,CP\n4,80.0,20.0,9.0,CP\n";
/// `SITE`, read as PNEZD, and moved by 1000, 2000 and 30.
const GRID: &str = "id,e,n,h\n1,1010,2020,31\n2,1090,2020,32\n3,1090,2070,33\n4,1020,2080,39\n";

#[test]
fn apply_reads_a_file_as_the_fit_did() {
    let folder = Folder::with(&[("site", SITE), ("grid", GRID)]);
    folder.run("fit @site @grid --source-columns id,n,e,h --save @fit", "");
    let moved = folder.run("apply @fit @site", "");
    assert_close(
        &numbers(&moved.stdout, ["e", "n", "h"]),
        &numbers(GRID, ["e", "n", "h"]),
        1e-9,
    );
    assert!(moved.stderr.contains("as when the fit was made"));
}

#[test]
fn a_fit_is_reported_and_applied_in_its_files_units() {
    let model = "id,e (mm),n (mm),h (mm)\n1,10000,20000,1000\n2,90000,20000,2000\n3,90000,70000,3000\n4,20000,80000,9000\n";
    let folder = Folder::with(&[("model", model), ("grid", GRID)]);
    let report = folder.run("fit @model @grid --save @fit --json", "").stdout;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert!(report["parameters"]["s"]["value"].as_f64().unwrap().abs() < 1e-6);
    for input in ["e,n,h\n10000,20000,1000\n", "e (m),n (m),h (m)\n10,20,1\n"] {
        assert_close(
            &numbers(&folder.run("apply @fit", input).stdout, ["e", "n", "h"]),
            &[[1010.0, 2020.0, 31.0]],
            1e-9,
        );
    }
    let back = folder
        .run("apply @fit --inverse", "e,n,h\n1010,2020,31\n")
        .stdout;
    assert_close(&numbers(&back, ["e", "n", "h"]), &[[1e4, 2e4, 1e3]], 1e-9);

    let report = folder
        .run(
            "fit @grid @grid --unit ft --model translation --save @fit",
            "",
        )
        .stdout;
    assert!(report.contains("0.0000 ft in plan"), "{report}");
    let report = folder.run("fit @grid @grid --source-unit ft", "").stdout;
    assert_eq!(report.matches("grid, in ft").count(), 2, "{report}");
    folder.run("fit @grid @grid --save @fit", "");
    assert!(
        folder
            .refusal("apply @fit --strict", model)
            .contains("--source-unit")
    );
}

#[test]
fn a_georeferencers_degrees_go_through_a_local_projection() {
    // Half-metre pixels at 60° N, by PROJ's `+proj=tmerc +lat_0=60 +lon_0=10 +ellps=WGS84`.
    let points = "#CRS: EPSG:4326\nmapX,mapY,sourceX,sourceY,enable\n10.0017920418,59.9986536371,200,-300,1\n10.0331415502,59.9874298905,3700,-2800,1\n10.0026872257,59.9883315904,300,-2600,1\n";
    let folder = Folder::with(&[("points", points)]);
    folder.run("fit @points --save @fit", "");
    let moved = folder.run("apply @fit", "x,y\n3800,-250\n").stdout;
    assert_close(
        &numbers(&moved, ["lon", "lat"]),
        &[[10.0340490219, 59.9988736528]],
        2e-8,
    );
}

#[test]
fn a_workbook_of_several_sheets_is_not_replaced() {
    let folder = Folder::with(&[]);
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet()
        .write_row(0, 0, ["lat", "lon"])
        .unwrap()
        .write_row(1, 0, [48.1, 11.5])
        .unwrap();
    book.add_worksheet().write(0, 0, "levelling").unwrap();
    let path = folder.0.path().join("book.xlsx");
    book.save(&path).unwrap();
    let before = fs::read(&path).unwrap();
    assert!(
        folder
            .refusal(
                "convert --from wgs84 --to wgs84 @book.xlsx -o @book.xlsx",
                ""
            )
            .contains("2 sheets")
    );
    assert_eq!(fs::read(&path).unwrap(), before);
}
