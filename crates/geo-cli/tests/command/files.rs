use crate::support::{fail, numbers, succeed, words};

const GRID: &str = include_str!("../../../../testdata/files/grid.csv");

#[test]
fn the_sample_is_projected_as_proj_does() {
    let outcome = succeed(
        &words("convert --from sk42 --to sk42/gk7 testdata/files/geodetic.csv"),
        "",
    );
    assert_eq!(
        (outcome.stdout.as_str(), outcome.stderr.as_str()),
        (GRID, "")
    );
}

#[test]
fn every_format_of_the_catalogue_reads_alike() {
    let convert = |extension| {
        succeed(
            &words(&format!(
                "convert --from sk42/gk7 --to sk42/gk7 --encoding windows-1251 testdata/files/catalogue.{extension}"
            )),
            "",
        )
        .stdout
    };
    for extension in ["txt", "xlsx", "xls", "ods"] {
        assert_eq!(
            convert(extension),
            GRID.replacen(",h,", ",H,", 1),
            "{extension}"
        );
    }
    assert_eq!(
        numbers(&convert("gsi"), ["e", "n", "H"]),
        numbers(GRID, ["e", "n", "h"])
    );
}

#[test]
fn bad_rows_stop_the_run_or_are_listed() {
    let input = "id,lat,lon\nA,55.75,37.6\nB,55°61′,37.5\nC,0,129\nD,55.5,\u{1b}[31m\n";
    let line = "convert --from sk42 --to sk42/gk7";
    let first_rows = &input[..input.find("C,").unwrap()];
    assert!(
        fail(1, &words(line), first_rows).contains("error: standard input, line 3: \"55°61′\"")
    );

    let outcome = succeed(&words(&format!("{line} --skip-bad")), input);
    assert_eq!(outcome.stdout, "id,e,n\nA,7412088.8357,6181724.2760\n");
    for part in ["line 3", "line 4", "line 5", "skipped 3 of 4 rows"] {
        assert!(outcome.stderr.contains(part), "{}", outcome.stderr);
    }
    assert!(!outcome.stderr.contains('\u{1b}'));
}
