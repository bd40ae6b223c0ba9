use std::io::{self, Read};

use geo_io::{Input, PointPairs, PointTable, ReadOptions, SystemHint};

use crate::support::{read, world, zone};

/// Every file must be refused.
#[track_caller]
fn refusals(system: &SystemHint, files: &[&str]) -> String {
    let refusal = |text: &&str| match read(text, system) {
        Ok(table) => panic!("{text:?} is read as {:?}", table.coordinates()),
        Err(error) => format!("{text:?}\n  {error}\n"),
    };
    files.iter().map(refusal).collect()
}

#[test]
fn bad_files() {
    insta::assert_snapshot!(refusals(
        &SystemHint::plain(),
        &[
            "",
            "id,x,y\n",
            "Dear colleague,\nhere they are.\n",
            "%PDF-1.4",
            "PK\u{3}\u{4}",
            "id,x,x,y\nA,1,2,3\n",
            "id,lat,other\nA,1,2\n",
            "id,x,y\nA,\"1,234\",\"5,678\"\n",
            "17 10.5 20.5\n",
            "1,6181724,276,7412088,835\n",
            "x,y,sigma,weight\n1,2,3,4\n",
            "x,y,z,sx,sy\n1,2,3,4,5\n",
            "110001+00000001 21.102+17920860 \n",
            "110001+00000001 81..00+00000001 \n110002+00000002 81..00+0001\n",
        ]
    ));
}

#[test]
fn bad_rows() {
    insta::assert_snapshot!(refusals(
        &SystemHint::plain(),
        &[
            "id,x,y\nA,1,2\nB,5o,2\n",
            "A 5o.5 2.5\nB 1.5 2.5\nC 1.5 2.5\n",
            "id,x,y\nA,1,NaN\n",
            "x,y\n1,2\n#DIV/0!,2\n",
            "id,x,y\nA,1,\n",
            "id,x,y\n,1,2\n",
            "id,x,y\nA,1.5,2.5\nB,1,5,2,5\n",
            "id;x;y\nA;1,5;2,5\nB;1.5;2,5\n",
            "id;x;y\nA;1,5;2,5\nB;1.234;2,5\n",
            "id,x,y,z\nA,1.5,2.5,3.5\nB,1.5,2",
            "id x y z sigma\nA 1 2 3 4\nB 1 2 4\n",
            "id x y note\nA 1.5 2.5 pipe\nC 1.5 2.5 nail\nB 1.5 2.5 7.5\n",
            "id,x,y,note\nA,1,2,\"pipe\nB,3,4,5\"\n",
            "id,x,y\nA,1,2\nTotal,1,2\n",
            "id,x,y,sigma\nA,1,2,0\n",
            "id,x,y,weight\nA,1,2,-1\n",
            "id,x,y,sigma\nA,1,2,1\nB,1,2,\n",
            "id,x,y\nA,1,\u{1b}[2J\n",
        ]
    ));
}

#[test]
fn the_wrong_system() {
    let geodetic = refusals(
        &world(),
        &[
            "id,e,n\nA,1,2\n",
            "lat,lon\n95.5,39\n",
            "lat,lon\n55°61′,37\n",
            "55 45.5 37 36.5\n",
            "id,lat,lon\nA,55,5,37,5\n",
            "Lat N,Lon W\n55,37\n",
            "<?xml?><svg/>",
        ],
    );
    let grid = refusals(&zone(), &["lat,lon\n1,2\n", "e (ft),n (ft)\n1,2\n"]);
    insta::assert_snapshot!(
        geodetic + &grid + &refusals(&SystemHint::geocentric(), &["x,y\n1,2\n", "x,y,z\n1,2,\n"])
    );
}

#[test]
fn tables_that_do_not_match() {
    let refusal = |texts: [&str; 2]| {
        let [source, target] = texts.map(|text| read(text, &SystemHint::plain()).unwrap());
        PointPairs::from_tables(source, target)
            .unwrap_err()
            .to_string()
    };
    let cases = [
        ["A 1 2\nA 3 4\n", "A 1 2\n"],
        ["1 2\n3 4\n", "1 2\n"],
        ["A 1 2\n", "B 1 2\n"],
        ["A1 1 2\n", "A-01 1 2\n"],
    ];
    insta::assert_snapshot!(cases.map(refusal).join("\n"));
}

#[test]
fn endless_input_is_refused_at_a_limit() {
    let refusal = |start: &'static [u8], byte| {
        let input = Input::new("endless", start.chain(io::repeat(byte)));
        PointTable::read(input, &SystemHint::plain(), &ReadOptions::new())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(b"", b'1').contains("limit of 1 MiB"));
    assert!(refusal(b"x,y\n1,2\n\"", b'a').contains("limit of 1 MiB"));
    assert!(refusal(b"", 0).contains("binary"));
}
