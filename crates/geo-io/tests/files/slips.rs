//! Rows whose cells do not fall into their columns by themselves.

use geo_diagnostic::Code;
use geo_io::{PointTable, ReadOptions, SystemHint};

use crate::support::{input, names, north_west, read, stopped, tidy};

fn plain(text: &str) -> String {
    tidy(text, &SystemHint::plain())
}

#[track_caller]
fn refused(text: &str, line: u64) {
    match read(text, &SystemHint::plain()) {
        Ok(table) => panic!("{text:?} is read as {:?}", table.coordinates()),
        Err(error) => assert!(
            error.to_string().contains(&format!("line {line}:")),
            "{text:?}: {error}"
        ),
    }
}

#[test]
fn a_name_may_have_a_space() {
    let rows = "Rp1 500.1 200.1 9.1\nRp 2 500.2 200.2 9.2\nOld church 3 500.3 200.3 9.3\n";
    let want =
        "id,x,y,z\nRp1,500.1,200.1,9.1\nRp 2,500.2,200.2,9.2\nOld church 3,500.3,200.3,9.3\n";
    assert_eq!(plain(rows), want);
    assert_eq!(plain(&format!("name x y z\n{rows}")), want);
    assert_eq!(
        plain("name x y\nRp 1 500.1 200.1\nRp 2 500.2 200.2\n"),
        "id,x,y\nRp 1,500.1,200.1\nRp 2,500.2,200.2\n"
    );
}

#[test]
fn a_space_in_a_name_does_not_hide_behind_a_blank_height() {
    let text = "Rp1 500.1 200.1 9.1\nRp 2 500.2 200.2\nRp3 500.3 200.3 9.3\n";
    refused(text, 2);
    let options = ReadOptions::new().with_skip_bad(true);
    let table = PointTable::read(input(text), &SystemHint::plain(), &options).unwrap();
    assert_eq!(names(&table), ["Rp1", "Rp3"]);

    let plain = SystemHint::plain();
    assert!(read("name x y z\nRp 1 500.1 200.1\nRp 2 500.2 200.2\n", &plain).is_err());
    assert!(read("Rp 7 500.1 200.1\nRp 12 500.2 200.2\n", &plain).is_err());
    for text in [
        "name x y z\nRp 1 500.1 200.1\nGr 2 500.2 200.2\n",
        "GPS time x y z\n10.5 500.1 200.1 9.1\n",
    ] {
        assert_eq!(stopped(read(text, &plain)), Code::ColumnsMayHaveSlipped);
    }
}

#[test]
fn a_whole_coordinate_is_no_part_of_a_name() {
    assert_eq!(
        plain("A 500.1 200.1 9.1\nB 500 200.2 9.2\nC 500.3 200.3 9\n"),
        "id,x,y,z\nA,500.1,200.1,9.1\nB,500.0,200.2,9.2\nC,500.3,200.3,9.0\n"
    );
}

#[test]
fn alignment_shows_a_blank_height() {
    let header = "Name   East     North    H       Code\n";
    let rows = "P1     500.100  200.100  9.100   TREE\nP2     500.200  200.200          205\n\
                P3     500.300  200.300          205 old pipe\nP4     500.400  200.400          WALL\n";
    let want = "P1,500.1,200.1,9.1,TREE\nP2,500.2,200.2,,205\nP3,500.3,200.3,,205 old pipe\nP4,500.4,200.4,,WALL\n";
    assert_eq!(
        plain(&format!("{header}{rows}")),
        format!("id,e,n,H,Code\n{want}")
    );
    let [rows, want] = [rows, want].map(|text| text.replace(" old pipe", ""));
    assert_eq!(plain(&rows), format!("id,x,y,z,column5\n{want}"));
    assert_eq!(
        plain(&format!("{header}P2     500.200  200.200          205\n")),
        "id,e,n,H,Code\nP2,500.2,200.2,,205\n"
    );
    assert!(
        plain("P 1   500.1  200.1  9.1  101\nP 2   500.2  200.2       205\n")
            .ends_with("P 2,500.2,200.2,,205\n")
    );
}

#[test]
fn without_alignment_a_code_is_not_taken_for_a_height() {
    refused("P1 500.1 200.1 9.1 TREE\nP2 500.2 200.2 205\n", 2);
    refused(
        "id e n h code\nP1 500.1 200.1 9.1 101\nP2 500.2 200.2 205\n",
        3,
    );
}

#[test]
fn a_code_may_stand_on_only_some_rows() {
    let want = "id,x,y,z,column5\nA,500.1,200.1,9.1,101\nB,500.2,200.2,9.2,\n";
    assert_eq!(plain("A 500.1 200.1 9.1 101\nB 500.2 200.2 9.2\n"), want);
    assert_eq!(
        plain("id x y z\nA 500.1 200.1 9.1 101\nB 500.2 200.2 9.2\n"),
        want
    );
    assert_eq!(
        plain("id,x,y,z\nA,500.1,200.1,9.1,101\nB,500.2,200.2,9.2\n"),
        want
    );
    refused(
        "id,x,y,z\nA,500.1,200.1,9.1,101\nB,500.2,200.2,9.2\nRp,3,500.3,200.3,9.3\n",
        4,
    );
}

#[test]
fn a_bad_first_row_is_no_title() {
    let rest = "P2,691228.451,5333955.293\nP3,691238.451,5333965.293\n";
    for first in [
        "P1,691228.451m,5333955.293m",
        "P1,n/a,n/a",
        "P1,,",
        "P1,691228.451",
        "P1 691228.451 5333955.293",
        "CP;691228.451;5333955.293",
        "CP,691228,5333955,x,y",
    ] {
        let text = format!("{first}\n{rest}");
        if let Ok(table) = read(&text, &SystemHint::plain()) {
            assert_eq!(table.len(), 3, "{first}");
        }
    }
    refused(&format!("Alpha,?,?\n{rest}"), 1);
    refused(&format!("Job 17\nP1,691228.451m,5333955.293m\n{rest}"), 2);
    for title in ["Survey of 14.05.2024", "Site 2, UTM 32", "Job,14.05.2024"] {
        assert_eq!(
            read(format!("{title}\n{rest}"), &SystemHint::plain())
                .unwrap()
                .len(),
            2,
            "{title}"
        );
    }
}

#[test]
fn the_odd_row_among_angles_is_the_one_that_is_skipped() {
    let text = ["Rp1", "Rp 2", "Rp3"]
        .map(|name| format!("{name} 48 07 48.36 11 34 12.36 565.12\n"))
        .concat();
    let options = ReadOptions::new().with_skip_bad(true);
    assert_eq!(
        names(&PointTable::read(input(text), &north_west(), &options).unwrap()),
        ["Rp1", "Rp3"]
    );
}
