use geo_diagnostic::Code;
use geo_ellipsoid::HeightKind;
use geo_io::{CoordinateKind, PointPairs, PointTable, ReadOptions, SigmaKind, SystemHint};

use crate::support::{NONE, accepting, agree, codes, input, names, read, stopped, warnings, world};

fn table(text: &str) -> PointTable {
    read(text, &SystemHint::plain()).unwrap()
}

fn pairs(text: &str) -> PointPairs {
    PointPairs::read(
        input(text),
        &SystemHint::plain(),
        &SystemHint::plain(),
        &ReadOptions::new(),
    )
    .unwrap()
}

#[test]
fn names_match_in_any_order() {
    let source = table(
        "id,x,y,z,sx,sy,sz\n007,1,1,1,.1,.2,.3\nLone,2,2,2,1,1,1\n Zoe\u{308} ,3,3,3,.4,.5,.6\n",
    );
    let target = table("id,x,y,z,weight\nZoë,30,31,32,3\n7,0,0,0,9\n007,10,11,12,1\n");
    let pairs = PointPairs::from_tables(source, target).unwrap();
    assert_eq!(
        [names(pairs.source()), names(pairs.target())],
        [["007", "Zoë"]; 2]
    );
    assert_eq!(
        pairs.target().coordinates(),
        [[10.0, 11.0, 12.0], [30.0, 31.0, 32.0]]
    );
    assert_eq!(pairs.target().weights(), Some(&[1.0, 3.0][..]));
    assert_eq!(pairs.source().sigmas(1), Some([0.4, 0.5, 0.6]));
    assert_eq!([pairs.source().line(1), pairs.target().line(1)], [4, 2]);
}

#[test]
fn near_misses_are_pointed_out() {
    let source = table("id,x,y\nA,1,1\nrp1,2,2\nТР5,3,3\nGPS-07,4,4\n");
    let target = table("id,x,y\nA,1,1\nRP1,2,2\nTP5,3,3\nGPS7,4,4\n");
    insta::assert_snapshot!(
        Vec::from_iter(
            PointPairs::from_tables(source, target)
                .unwrap()
                .remarks()
                .iter()
                .map(|remark| format!("{}: {remark}", remark.level()))
        )
        .join("\n")
    );
}

#[test]
fn a_skipped_row_shifts_no_unnamed_partner() {
    let options = ReadOptions::new().with_skip_bad(true);
    let [source, target] = ["x,y\n1,1\n2,b\n3,3\n4,4\n", "x,y\n10,1\n20,2\n30,c\n40,4\n"]
        .map(|text| PointTable::read(input(text), &SystemHint::plain(), &options).unwrap());
    let pairs = PointPairs::from_tables(source, target).unwrap();
    assert_eq!(names(pairs.source()), ["1", "4"]);
    assert!(agree(
        pairs.target().coordinates(),
        &[[10.0, 1.0, NONE], [40.0, 4.0, NONE]]
    ));
    assert_eq!(warnings(pairs.remarks()).len(), 2);
}

#[test]
fn an_odd_row_anywhere_shifts_no_other() {
    let options = ReadOptions::new().with_skip_bad(true);
    for odd in 10..100 {
        let row = |index: usize| match index.wrapping_sub(odd) {
            0 => format!("\"P{index}\",{index}.5,1.5\n"),
            1 => format!("P{index},bad,1.5\n"),
            _ => format!("P{index},{index}.5,1.5\n"),
        };
        let text = format!("id,x,y\n{}", String::from_iter((0..140).map(row)));
        let table = PointTable::read(input(&text), &SystemHint::plain(), &options).unwrap();
        assert_eq!(table.len(), 139);
        for (at, index) in (0..140).filter(|&index| index != odd + 1).enumerate() {
            assert_eq!(table.name(at), format!("P{index}"));
            assert_eq!(table.coordinates()[at][0], index as f64 + 0.5);
            assert_eq!(table.line(at), index as u64 + 2);
        }
    }
}

#[test]
fn benchmarks_and_points_without_heights() {
    let table = table("Mark of survey,e,n,h,se,sn,sh (mm)\nA,1,2,,.01,.02,\nBM,,,5,,,3\n");
    assert_eq!(names(&table), ["A", "BM"]);
    assert!(agree(
        table.coordinates(),
        &[[1.0, 2.0, NONE], [NONE, NONE, 5.0]]
    ));
    assert!(agree(
        &[0, 1].map(|index| table.sigmas(index).unwrap()),
        &[[0.01, 0.02, NONE], [NONE, NONE, 0.003]]
    ));
}

#[test]
fn kinds_of_sigma() {
    for (text, kind, want) in [
        ("x,y,z,sigma\n1,2,3,.5\n", SigmaKind::Single, [0.5; 3]),
        (
            "lat,lon,h,sn,se,sh\n1,2,3,.1,.2,.3\n",
            SigmaKind::EastNorthUp,
            [0.2, 0.1, 0.3],
        ),
        (
            "e,n,h,sigma,sh\n1,2,3,.1,.3\n",
            SigmaKind::EastNorthUp,
            [0.1, 0.1, 0.3],
        ),
        (
            "x,y,z,σx,σy,σz\n1,2,3,.1,.2,.3\n",
            SigmaKind::Xyz,
            [0.1, 0.2, 0.3],
        ),
    ] {
        let table = table(text);
        assert_eq!(
            (table.sigma_kind(), table.sigmas(0)),
            (Some(kind), Some(want)),
            "{text}"
        );
    }
}

#[test]
fn files_of_pairs() {
    for text in [
        "id,x1,y1,z1,x2,y2,z2\nA,1.5,2,3,4,5,6\n",
        "id;X_2;Y_2;Z_2;X_1;Y_1;Z_1\nA;4;5;6;1,5;2;3\n",
        "id,source x,source y,source z,target x,target y,target z\nA,1.5,2,3,4,5,6\n",
        "id,x,y,z,X,Y,Z\nA,1.5,2,3,4,5,6\n",
        "A 1.5 2 3 4 5 6\n",
        "17 1.5 2 3 4 5 6\n",
        "1.5 2 3 4 5 6\n",
    ] {
        let pairs = pairs(text);
        assert_eq!(
            [pairs.source().coordinates(), pairs.target().coordinates()],
            [[[1.5, 2.0, 3.0]], [[4.0, 5.0, 6.0]]],
            "{text}"
        );
    }
    let pairs = pairs("id,lat1,lon1,n2,e2,sigma1,weight\nA,55,37,1,2,.5,4\n");
    assert_eq!(
        [pairs.source().kind(), pairs.target().kind()],
        [CoordinateKind::Geodetic, CoordinateKind::Grid]
    );
    assert_eq!(
        (pairs.source().sigmas(0), pairs.target().weights()),
        (Some([0.5; 3]), Some(&[4.0][..]))
    );
}

#[test]
fn qgis_puts_the_target_first_and_can_disable_a_point() {
    for source in ["sourceX,sourceY", "pixelX,pixelY"] {
        let pairs = pairs(&format!(
            "#CRS: PROJCRS[\"a\",ID[\"EPSG\",32637]]\nmapX,mapY,{source},enable,dX,dY,residual\n\
             500.5,600.5,10,-20,1,0,0,0\n501.5,601.5,11,-21,0,0,0,0\n502.5,602.5,12,-22,1,0,0,0\n"
        ));
        assert_eq!(names(pairs.source()), ["1", "3"]);
        assert!(pairs.source().axes_are_named() && pairs.target().axes_are_named());
        assert!(agree(
            pairs.source().coordinates(),
            &[[10.0, -20.0, NONE], [12.0, -22.0, NONE]]
        ));
        assert!(agree(
            pairs.target().coordinates(),
            &[[500.5, 600.5, NONE], [502.5, 602.5, NONE]]
        ));
    }
}

#[test]
fn a_name_may_repeat_if_it_has_no_partner() {
    let source = "id,x,y\ntree,1,1\nA,2,2\ntree,3,3\n";
    let pairs = PointPairs::from_tables(table(source), table("id,x,y\nA,5,5\n")).unwrap();
    assert_eq!(names(pairs.source()), ["A"]);
    assert!(PointPairs::from_tables(table("id,x,y\nA,5,5\ntree,6,6\n"), table(source)).is_err());
}

#[test]
fn the_usage_of_a_point_follows_it() {
    let target = table("id,x,y,Point type\nB,5,5,Vert only\nA,6,6,Horz and Vert\n");
    let pairs = PointPairs::from_tables(table("id,x,y\nA,1,1\nB,2,2\n"), target).unwrap();
    assert_eq!(
        [pairs.source().usage(1), pairs.target().usage(1)],
        [None, Some("Vert only")]
    );
}

#[test]
fn a_point_that_is_listed_twice_is_averaged_by_its_sigmas() {
    let source = table(
        "id,e,n,sigma\nA,10.00,20.00,0.03\nB,500,600,0.01\nA,10.05,20.00,0.04\nA,10.00,20.00,0.03\n",
    );
    let pairs = PointPairs::from_tables(source, table("id,e,n\nB,1,2\nA,3,4\n")).unwrap();
    assert_eq!(names(pairs.source()), ["A", "B"]);
    // The weights are 16 : 9, and 1 / 0.024² = 1 / 0.03² + 1 / 0.04².
    assert!(agree(
        &pairs.source().coordinates()[..1],
        &[[10.018, 20.0, NONE]]
    ));
    assert!(agree(&[pairs.source().sigmas(0).unwrap()], &[[0.024; 3]]));
    assert!(pairs.remarks()[0].to_string().ends_with(r#""A" (0.0500)"#));
}

#[test]
fn one_name_for_two_places_is_an_objection() {
    let text = "id,x1,y1,x2,y2\nA,0,0,5,5\nB,900,0,905,5\nA,40,0,45,5\n";
    let plain = SystemHint::plain();
    let read = |options| PointPairs::read(input(text), &plain, &plain, &options);
    assert_eq!(stopped(read(ReadOptions::new())), Code::RepeatedPoints);
    assert_eq!(
        read(accepting(Code::RepeatedPoints))
            .unwrap()
            .target()
            .coordinates()[0][..2],
        [25.0, 5.0]
    );
}

#[test]
fn an_exact_copy_counts_once_unless_it_may_have_replaced_a_point() {
    let copied = || table("id,x,y\nA,1,1\nB,200,2\nB,200,2\n");
    let pairs = PointPairs::from_tables(copied(), table("id,x,y\nB,5,5\nA,6,6\n")).unwrap();
    assert_eq!(
        (names(pairs.target()), warnings(pairs.remarks()).len()),
        (vec!["A", "B"], 0)
    );
    let with_c = table("id,x,y\nB,5,5\nA,6,6\nC,7,7\n");
    assert_eq!(
        stopped(PointPairs::from_tables(copied(), with_c)),
        Code::RepeatedPoints
    );
}

#[test]
fn look_alike_names_are_paired_only_where_that_is_unique() {
    let source = table("id,x,y\nA,1,1\nrp1,2,2\nRp1,3,3\nтр5,4,4\n");
    let pairs =
        PointPairs::from_tables(source, table("id,x,y\nA,1,1\nRP1,2,2\nTP5,9,9\n")).unwrap();
    assert_eq!(names(pairs.source()), ["A", "тр5"]);
    assert_eq!(pairs.target().coordinates()[1][0], 9.0);
}

#[test]
fn one_position_with_two_heights_is_a_pair() {
    for text in [
        "id,lat,lon,h,H\nA,48.5,11.5,565.5,518.5\n",
        "id,lat,lon,Elevation,Ellipsoidal height\nA,48.5,11.5,518.5,565.5\n",
    ] {
        let pairs = PointPairs::read(
            input(text),
            &world(),
            &SystemHint::site(),
            &ReadOptions::new(),
        )
        .unwrap();
        let sides = [pairs.source(), pairs.target()];
        assert!(
            pairs.shares_positions() && codes(pairs.remarks()).is_empty(),
            "{:?}",
            pairs.remarks()
        );
        assert_eq!(
            sides.map(|side| side.coordinates()[0]),
            [[11.5, 48.5, 565.5], [11.5, 48.5, 518.5]]
        );
        assert_eq!(
            sides.map(PointTable::height_kind),
            [HeightKind::Ellipsoidal, HeightKind::Levelled]
        );
    }
}

#[test]
fn a_list_of_benchmarks_has_no_positions() {
    for text in [
        "id,H\n1,518.5\n2,520\n",
        "Levelling\nPunkt;Höhe\n1;518,5\n2;520\n",
        "id, H\n1, 518.5\n2, 520\n",
        "BM RL\n1 518.5\n2 520\n",
        "id,H,sh\n1,518.5,0.002\n2,520,0.002\n",
    ] {
        let table = table(text);
        assert_eq!(
            (names(&table), table.height_kind()),
            (vec!["1", "2"], HeightKind::Levelled),
            "{text}"
        );
        assert!(
            agree(
                table.coordinates(),
                &[[NONE, NONE, 518.5], [NONE, NONE, 520.0]]
            ),
            "{text}"
        );
    }
}

#[test]
fn the_columns_of_benchmarks_can_be_listed() {
    let options = |list: &str| ReadOptions::new().with_columns(list.parse().unwrap());
    let listed = |text, list| PointTable::read(input(text), &SystemHint::plain(), &options(list));
    for (text, list) in [
        ("1,518.5\n2,520\n", "id,H"),
        ("1, 518.5\n2, 520\n", "id,H"),
        ("# loop 3\n1 518.5\n2 520\n", "id,H"),
        ("Bolzen;Wert\n1;518,5\n2;520\n", "id,H"),
        ("1\t10.5\t20.5\t518.5\n2\t11.5\t21.5\t520\n", "id,-,-,H"),
    ] {
        let table = listed(text, list).unwrap();
        assert_eq!(names(&table), ["1", "2"], "{text}");
        let want = [[NONE, NONE, 518.5], [NONE, NONE, 520.0]];
        assert!(agree(table.coordinates(), &want), "{text}");
    }
    for text in [
        "1 518,5\n2 520,5\n",
        "1,10.5,20.5,518.5\n",
        "1,5l8.5\n2,520\n",
    ] {
        assert!(listed(text, "id,H").is_err(), "{text}");
    }
    let points = input("1,10.5,20.5\n");
    assert!(geo_io::PointStream::new(points, &SystemHint::plain(), &options("id,H")).is_err());
}

#[test]
fn cloudcompare_aligns_its_second_set_to_its_first() {
    let pairs = pairs(
        "[10:00:00] ; Ref.name; Ref.x; Ref.y; Ref.z; Aligned.name; Aligned.x; Aligned.y; Aligned.z; Delta X; Delta Y; Delta Z; Distance\n\
         [10:00:00] ;R0; 10.5; 20.5; 1.5; A0; 11.5; 20.25; 1.75; 1; -0.25; 0.25; 1.06\n",
    );
    assert_eq!(
        [pairs.source().coordinates(), pairs.target().coordinates()],
        [[[11.5, 20.25, 1.75]], [[10.5, 20.5, 1.5]]]
    );
}
