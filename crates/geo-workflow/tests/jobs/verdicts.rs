//! A bad fit goes no further.

use geo_crs::GridFolders;
use geo_crs::fit::{Solution, VerdictLevel};
use geo_workflow::{ApplyJob, Code, FitFile, export, load_fit};

use crate::fitting::{DATUM, five_points, flagged, job, level, solved};
use crate::support::{apply, convert, options, refusal};

const POINT: &str = "e,n,h\n0,0,50\n";

#[test]
fn given_sigmas_find_a_height_that_the_scatter_cannot() {
    let [blind, seeing] = ["", "--sigma 0.008,0.02"]
        .map(|flag| solved(&format!("fit --heights inclined {flag}"), &five_points("")));
    assert!(flagged(&blind)[0].is_empty() && flagged(&seeing)[0] == ["B"]);
    assert_eq!([level(&blind), level(&seeing)], [VerdictLevel::Bad; 2]);
}

#[test]
fn check_points_disprove_a_fit_that_has_no_redundancy() {
    let fit = solved(
        "fit --exclude C",
        "id,x1,y1,x2,y2\nA,0,0,0,0\nB,90,0,0,90\nC,0,50,50,0\n",
    );
    assert!(
        fit.outline().warnings[0]
            .to_string()
            .contains("C (off by about 100.000)")
    );
    assert_eq!(level(&fit), VerdictLevel::Bad);
}

#[test]
fn a_lesser_suspect_is_doubtful_and_may_be_used() {
    let fit = solved(DATUM, "");
    assert_eq!(
        (level(&fit), flagged(&fit)[0].as_slice()),
        (VerdictLevel::Doubtful, &["T9"][..])
    );
    assert!(
        export(&fit, &options("--format towgs84"))
            .unwrap()
            .diagnostics
            .is_empty()
    );
}

#[test]
fn a_bad_fit_is_not_saved_applied_or_exported_unless_it_is_accepted() {
    let (folder, pairs) = (tempfile::tempdir().unwrap(), five_points(""));
    let (path, outcome) = (
        folder.path().join("fit.json"),
        job("fit --sigma 0.01", &pairs).unwrap(),
    );
    let bad = outcome.solution();
    assert!(
        refusal(outcome.save(&path, &options("")), Code::BadFit).contains("accept=bad-fit")
            && !path.exists()
    );
    refusal(apply(bad, "", POINT), Code::BadFit);
    refusal(
        ApplyJob::new(bad).run_in_place(&mut [[0.0; 3]]),
        Code::BadFit,
    );
    refusal(ApplyJob::new(bad).sigmas_at(&[[0.0; 3]]), Code::BadFit);
    refusal(export(bad, &options("--format proj")), Code::BadFit);

    let repeats_its_verdict = |fit: &Solution, flags| {
        assert_eq!(apply(fit, flags, POINT).unwrap().warnings(), [Code::BadFit])
    };
    repeats_its_verdict(bad, "--accept bad-fit");
    repeats_its_verdict(&solved("fit --sigma 0.01 --accept bad-fit", &pairs), "");
    outcome.save(&path, &options("--accept bad-fit")).unwrap();
    repeats_its_verdict(
        &load_fit(FitFile::Path(&path), &GridFolders::new()).unwrap(),
        "",
    );
}

#[test]
fn a_bad_fit_is_no_datum_shift() {
    let file = tempfile::NamedTempFile::new().unwrap();
    solved(&format!("{DATUM} --sigma 0.001 --fix tx=0,ty=0,tz=0,rx=0,ry=-0.35,rz=-0.79,s=0 --exclude T1,T2,T3,T4,T5,T6,T7,T8,T9,T10,T11,T12,T13"), "")
        .write_json(&file, None)
        .unwrap();
    let line = format!("--from sk42 --to wgs84 --via {}", file.path().display());
    refusal(convert(&line, "lat,lon\n55.7,38\n"), Code::BadFit);
}
