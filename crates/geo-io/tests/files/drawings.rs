//! DXF. The drawings are synthetic, and the expected values are worked out by hand.

use geo_diagnostic::Code;
use geo_ellipsoid::{HeightKind, Metres};
use geo_io::{OutputFormat, ReadOptions, StreamError, SystemHint, WriteOptions};

use crate::support::{accepting, copy, input, names, open, read, stopped};
use crate::whole::*;

/// From groups with spaces between them.
fn drawing(blocks: &str, entities: &str) -> String {
    let words = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 2 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    words
        .split_whitespace()
        .flat_map(|word| [word, "\r\n"])
        .collect()
}

fn run(file: &str, read: &ReadOptions, change: Change) -> Result<String, StreamError> {
    moved(file, (read, &writing(OutputFormat::Dxf)), change)
        .map(|bytes| String::from_utf8(bytes).unwrap())
}

#[track_caller]
fn check(blocks: &str, change: Change, entities: &[(&str, &str)]) {
    let [given, wanted] = [0, 1].map(|side| {
        drawing(
            blocks,
            &String::from_iter(
                entities
                    .iter()
                    .flat_map(|pair| [[pair.0, pair.1][side], " "]),
            ),
        )
    });
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    assert_eq!(
        words(&run(&given, &ReadOptions::new(), change).unwrap()),
        words(&wanted)
    );
}

/// The values of a code, in their order.
fn values(file: &str, code: &str) -> Vec<f64> {
    let lines = Vec::from_iter(file.lines().map(str::trim));
    lines
        .chunks(2)
        .filter(|group| group[0] == code)
        .map(|group| group[1].parse().unwrap())
        .collect()
}

const BLOCKS: &str = "0 BLOCK 2 TREE 10 0 20 0 0 CIRCLE 10 0 20 0 40 2 0 ENDBLK 0 BLOCK 2 POLE 10 0 20 0 0 LINE 10 0 20 0 30 0 11 0 21 0 31 8 0 ENDBLK";

#[rustfmt::skip]
const ENTITIES: [(&str, &str); 11] = [
    ("0 LINE 5 2F 8 Ёлки 10 1 20 2 30 3 11 4 21 5 31 6 1001 APP 1040 7.50", "0 LINE 5 2F 8 Ёлки 10 996.0 20 2002.0 30 8.0 11 990.0 21 2008.0 31 11.0 1001 APP 1040 7.50"),
    ("0 LINE 67 1 10 1 20 2 11 3 21 4", "0 LINE 67 1 10 1 20 2 11 3 21 4"),
    ("0 ARC 10 10 20 20 30 1 40 5 50 300 51 10", "0 ARC 10 960.0 20 2020.0 30 6.0 40 10.0 50 30.0 51 100.0"),
    ("0 CIRCLE 39 3 10 -10 20 20 30 -1 40 5 210 0 220 0 230 -1", "0 CIRCLE 39 3 10 -960.0 20 2020.0 30 -6.0 40 10.0 210 0 220 0 230 -1"),
    ("0 LWPOLYLINE 90 2 10 0 20 0 42 0.5 10 8 20 0", "0 LWPOLYLINE 90 2 38 5.0 10 1000.0 20 2000.0 42 0.5 10 1000.0 20 2016.0"),
    ("0 TEXT 10 1 20 1 40 2 1 BM", "0 TEXT 10 998.0 20 2002.0 30 5.0 50 90.0 40 4.0 1 BM"),
    (r"0 MTEXT 10 1 20 1 30 0 40 2 1 a\H3;b\H2x;c", r"0 MTEXT 10 998.0 20 2002.0 30 5.0 11 0.0 21 1.0 31 0.0 40 4.0 1 a\H6.0;b\H2x;c"),
    // A flat block keeps equal scales, and a tall one its levels.
    ("0 INSERT 2 tree 10 5 20 0 30 0 70 2 44 10", "0 INSERT 2 tree 10 1000.0 20 2010.0 30 5.0 41 2.0 42 2.0 43 2.0 50 90.0 70 2 44 20.0"),
    ("0 INSERT 2 POLE 10 5 20 0 30 0", "0 INSERT 2 POLE 10 1000.0 20 2010.0 30 5.0 41 2.0 42 2.0 50 90.0"),
    (
        "0 POLYLINE 70 64 10 0 20 0 0 VERTEX 10 1 20 0 30 0 70 192 0 VERTEX 10 0 20 0 30 0 70 128 71 1 0 SEQEND",
        "0 POLYLINE 70 64 10 0 20 0 0 VERTEX 10 1000.0 20 2002.0 30 5.0 70 192 0 VERTEX 10 0 20 0 30 0 70 128 71 1 0 SEQEND",
    ),
    (
        "0 HATCH 10 0 20 0 30 0 91 1 92 1 93 1 72 2 10 1 20 0 40 3 50 100 51 200 73 0 75 0 52 0 41 1 53 45 43 0 44 0 45 0 46 1 49 0.5",
        "0 HATCH 10 0 20 0 30 5.0 91 1 92 1 93 1 72 2 10 1000.0 20 2002.0 40 6.0 50 10.0 51 110.0 73 0 75 0 52 90.0 41 2.0 53 135.0 43 1000.0 44 2000.0 45 -2.0 46 0.0 49 1.0",
    ),
];

#[test]
fn sizes_and_angles_follow_and_all_else_stays() {
    check(BLOCKS, TURN, &ENTITIES);
}

#[test]
fn a_mirror_turns_the_object_system_over() {
    let arc = (
        "0 ARC 10 10 20 20 30 1 40 5 50 10 51 80",
        "0 ARC 10 10 20 20 30 -1.0 210 0.0 220 0.0 230 -1.0 40 5 50 10 51 80",
    );
    check("", MIRROR, &[arc]);
}

#[test]
fn a_drawing_without_heights_stays_flat() {
    check(
        "",
        TURN,
        &[(
            "0 POINT 10 1 20 2 30 0.0",
            "0 POINT 10 996.0 20 2002.0 30 0.0",
        )],
    );
}

#[test]
fn a_dimension_takes_its_picture_along() {
    let picture = "0 BLOCK 2 *D1 10 0 20 0 0 POINT 10 1 20 2 0 ENDBLK 0 BLOCK 2 *D2 10 0 20 0 0 POINT 10 7 20 7 0 ENDBLK";
    let file = drawing(
        picture,
        "0 DIMENSION 2 *D1 10 3 20 1 70 32 42 3 13 0 23 0 14 3 24 0",
    );
    let moved = run(&file, &ReadOptions::new(), TURN).unwrap();
    assert_eq!(values(&moved, "10"), [0.0, 996.0, 0.0, 7.0, 998.0]);
    assert_eq!(
        ["13", "42", "50"].map(|code| values(&moved, code)[0]),
        [1000.0, 6.0, 90.0]
    );
}

#[test]
fn a_flat_arc_and_a_plan_inserted_at_the_origin_go_by_their_own_place() {
    let plan = "0 BLOCK 2 PLAN 10 0 20 0 0 LINE 10 5000 20 0 11 5010 21 0 0 ENDBLK";
    let file = drawing(
        plan,
        "0 INSERT 2 PLAN 10 0 20 0 0 ARC 10 0 20 0 40 5000 50 359.9 51 0.1",
    );
    let moved = run(&file, &ReadOptions::new(), BEND).unwrap();
    let ([.., insert, centre], scale, radius) = (
        values(&moved, "10")[..]
            .try_into()
            .map(|all: [f64; 4]| all)
            .unwrap(),
        values(&moved, "41")[0],
        values(&moved, "40")[0],
    );
    assert_near(
        &[insert + 5000.0 * scale, centre + radius],
        &[5012.5; 2],
        1e-5,
    );
}

#[test]
fn what_would_be_bent_or_left_behind_is_asked_about() {
    let circle = drawing("", "0 CIRCLE 10 0 20 0 40 100");
    let (code, text) = refusal(run(&circle, &ReadOptions::new(), BEND));
    assert!(
        code == Code::ShapeDistorted && text.contains("line 22 would be 0.005"),
        "{text}"
    );
    assert!(run(&circle, &accepting(Code::ShapeDistorted), BEND).is_ok());

    let solid = drawing("", "0 3DSOLID 1 data 0 POINT 10 1 20 1");
    let (code, text) = refusal(run(&solid, &ReadOptions::new(), TURN));
    assert!(
        code == Code::NotMoved && text.contains("1 3DSOLID"),
        "{text}"
    );
}

#[test]
fn a_level_figure_tilts_only_if_it_must() {
    let line = |length| {
        drawing(
            "",
            &format!("0 LWPOLYLINE 90 2 38 50 10 0 20 0 10 {length} 20 0"),
        )
    };
    assert!(values(&run(&line(1), &ReadOptions::new(), SLOPE).unwrap(), "210").is_empty());
    assert_near(
        &values(&run(&line(100), &ReadOptions::new(), SLOPE).unwrap(), "210"),
        &[-1e-3],
        1e-9,
    );
}

#[test]
fn points_and_inserts_are_control() {
    let entities = "0 POINT 10 1 20 2 30 3 0 TEXT 10 1.5 20 2 40 1 1 A 0 LINE 10 0 20 0 11 1 21 1 \
        0 INSERT 2 TREE 10 -4 20 5 30 -6 210 0 220 0 230 -1 0 ATTRIB 2 KIND 1 oak 10 0 20 0 0 ATTRIB 2 NAME 1 \\U+0411 10 0 20 0 0 SEQEND";
    let table = read(drawing(BLOCKS, entities), &SystemHint::plain()).unwrap();
    assert_eq!(
        (names(&table), table.coordinates()),
        (vec!["A", "Б"], &[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]][..])
    );
}

#[test]
fn a_list_becomes_labelled_points_that_read_back() {
    let list = "id,e,n,h,code\n007,10.0,20.0,3.0,\"Ёлка %%d ^ \\\"\n";
    let options = writing(OutputFormat::Dxf).with_epsg_code(32633);
    let file = copy(open(list, &SystemHint::plain()), &options).unwrap();
    assert!(file.is_ascii());
    assert_eq!(
        input(&file).named_system().unwrap().unwrap().definition(),
        Some("EPSG:32633")
    );
    let stream = open(&file, &SystemHint::grid(geo_io::AxisOrder::EastNorth));
    assert_eq!(stream.height_kind(), HeightKind::Ellipsoidal);
    let again = copy(
        stream,
        &WriteOptions::new(geo_io::CoordinateKind::Grid).with_decimals(1),
    )
    .unwrap();
    assert_eq!(String::from_utf8(again).unwrap(), list.replace('"', ""));
    // The old system does not stay with new coordinates.
    let moved = moved(
        &file,
        (&ReadOptions::new(), &writing(OutputFormat::Dxf)),
        TURN,
    )
    .unwrap();
    assert!(!String::from_utf8(moved).unwrap().contains("EPSG"));
}

#[test]
fn the_unit_is_held_against_the_systems() {
    let file = drawing("", "0 POINT 10 1 20 2");
    assert_eq!(
        stopped(read(&file, &SystemHint::plain().with_unit(Metres(1.0)))),
        Code::UnitInTitle
    );
    let options = writing(OutputFormat::Dxf).with_system_units(Metres(1.0), Metres(1.0));
    let moved = moved(&file, (&ReadOptions::new(), &options), TURN).unwrap();
    assert_eq!(values(&String::from_utf8(moved).unwrap(), "70"), [6.0]);
}

#[test]
fn a_long_drawing_is_the_same_in_every_batch() {
    let [given, wanted] = [0, 1]
        .map(|side| ENTITIES.map(|pair| [pair.0, pair.1][side]).join(" ") + " ")
        .map(|once| once.repeat(600));
    check(BLOCKS, TURN, &[(&given, &wanted)]);
}

#[test]
fn damage_is_withstood() {
    withstands_damage(
        drawing(BLOCKS, &ENTITIES.map(|pair| pair.0).join(" ")).as_bytes(),
        OutputFormat::Dxf,
    );
}
