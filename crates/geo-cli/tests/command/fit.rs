//! What only the command does with a fit. `geo-workflow` and `geo-report` test the rest.

use crate::support::{fail, run, succeed, words};

/// A quarter turn, a scale of 2 and a shift of (100, 200).
const SQUARE: &str =
    "id,x1,y1,x2,y2\nA,0,0,100,200\nB,10,0,100,220\nC,10,10,80,220\nD,0,10,80,200\n";

/// Each command line with its exit status and what it says on standard error.
pub(crate) fn transcript(cases: &[(&str, &str)]) -> String {
    let entry = |&(line, input): &(&str, &str)| {
        let outcome = run(&words(line), input);
        format!(
            "$ {line}\n{}[{}]\n\n",
            outcome.stderr,
            outcome.status.unwrap()
        )
    };
    cases.iter().map(entry).collect()
}

#[test]
fn saves_what_json_prints_and_never_over_its_input() {
    let directory = tempfile::tempdir().unwrap();
    let [pairs, saved] = ["pairs.csv", "fit.json"]
        .map(|name| directory.path().join(name).to_str().unwrap().to_owned());
    std::fs::write(&pairs, SQUARE).unwrap();
    let printed = succeed(&["fit", &pairs, "--json", "--save", &saved], "").stdout;
    fail(1, &["fit", "--save", &saved], "id,x1,y1,x2,y2\nA,0,0,1,1\n");
    assert_eq!(std::fs::read_to_string(&saved).unwrap(), printed);
    fail(2, &["fit", &pairs, "--save", &pairs], "");
    assert_eq!(std::fs::read_to_string(&pairs).unwrap(), SQUARE);
}

#[test]
fn errors() {
    insta::assert_snapshot!(transcript(&[
        ("fit testdata/site/gnss.csv testdata/site/grid.csv", ""),
        (
            "fit testdata/rinner/source.csv testdata/rinner/target.csv --source-crs wgs84/xyz --model rigid2d",
            ""
        ),
        ("fit - -", ""),
        ("fit", "id,x1,y1,x2,y2\nA,0,0,1,1\n"),
        ("fit --exclude E", SQUARE),
        ("fit --fix tz=0", SQUARE),
        ("fit --model auto --method all", SQUARE),
        ("fit --start 0,0,0,0,0,0,0", SQUARE),
        ("fit --source-columns id,x,y", SQUARE),
        ("fit --report fit.pdf", SQUARE),
    ]));
}

#[test]
fn a_bad_fit_is_reported_but_saved_only_if_it_is_accepted() {
    let directory = tempfile::tempdir().unwrap();
    let [saved, page] = ["fit.json", "fit.html"].map(|name| directory.path().join(name));
    let (saved, page) = (saved.to_str().unwrap(), page.to_str().unwrap());
    let exchanged =
        "id,x1,y1,x2,y2\nA,0,0,90,5\nB,90,5,0,0\nC,70,80,70,80\nD,-10,60,-10,60\nE,30,30,30,30\n";
    let refused = run(&["fit", "--save", saved, "--report", page], exchanged);
    assert!(
        refused.status == Some(1)
            && refused.stdout.contains("BAD")
            && refused.stderr.contains("--accept bad-fit")
    );
    assert!(
        !std::fs::exists(saved).unwrap()
            && !std::fs::read_to_string(page).unwrap().contains("+proj=")
    );
    succeed(&["fit", "--save", saved, "--accept", "bad-fit"], exchanged);
    assert!(
        succeed(&["export", saved, "--format", "proj"], "")
            .stderr
            .contains("verdict is bad")
    );
}

#[test]
fn a_warning_is_printed_once_and_a_note_only_in_the_report() {
    let line = "fit testdata/sk42-wgs84/sk42-gk7.csv testdata/sk42-wgs84/wgs84.csv --source-crs sk42/gk7 --target-crs wgs84";
    let flagged = succeed(&words(line), "");
    assert_eq!(
        (flagged.stdout + &flagged.stderr)
            .matches("still in the fit")
            .count(),
        1
    );
    let clean = succeed(&words(&format!("{line} --reject")), "");
    assert!(clean.stderr.is_empty() && clean.stdout.contains("left out as blunders: T9"));
}

#[test]
fn the_page_shows_no_folder_of_a_geoid() {
    let directory = tempfile::tempdir().unwrap();
    let page = directory.path().join("site.html");
    for geoid in [
        "--target-geoid testdata/fits/geoid.gtx",
        "--target-geoid=geoid.gtx --grid-dir=testdata/fits",
    ] {
        let line = format!(
            "calibrate testdata/site/gnss.csv testdata/site/grid.csv --source-crs wgs84 {geoid} --report"
        );
        succeed(&[words(&line), vec![page.to_str().unwrap()]].concat(), "");
        let page = std::fs::read_to_string(&page).unwrap();
        assert!(page.contains("geoid.gtx") && !page.contains("testdata/fits"));
    }
}
