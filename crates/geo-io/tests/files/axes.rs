use geo_io::{AxisOrder, SystemHint};

use crate::support::{NONE, check, codes, read, world, zone};

#[test]
fn open_names_take_the_systems_order() {
    let forms = ["x,y\n1.5,2.5\n", "1.5 2.5\n"];
    check(
        &SystemHint::grid(AxisOrder::NorthEast),
        &[[2.5, 1.5, NONE]],
        &forms,
    );
    check(
        &SystemHint::grid(AxisOrder::EastNorth),
        &[[1.5, 2.5, NONE]],
        &forms,
    );
    check(
        &world(),
        &[[37.6, 55.75, NONE]],
        &["55.75 37.6", "X,Y\n37.6,55.75\n", "37.6E 55.75N"],
    );
    let table = read("y,x\n7412088,6181724\n", &zone()).unwrap();
    assert_eq!(
        table.notes(),
        [
            r#"points: "x" is read as north and "y" as east, the system's own order; option `columns` overrides that"#
        ]
    );
}

#[test]
fn the_area_swaps_them_and_says_so() {
    let table = read("x,y,z\n7412088,6181724,5\n", &zone()).unwrap();
    assert_eq!(table.coordinates(), [[7_412_088.0, 6_181_724.0, 5.0]]);
    assert!(table.notes()[0].contains("swapped"));
    check(&world(), &[[135.5, 48.5, NONE]], &["135.5 48.5"]);
    check(&zone(), &[[2.0, 1.0, NONE]], &["x,y\n1,2\n"]);
}

#[test]
fn a_second_area_decides_where_the_first_holds_both() {
    let system = world()
        .with_area(|_| true)
        .with_area(|[longitude, _]| (36.0..42.0).contains(&longitude));
    check(
        &system,
        &[[37.6, 55.75, NONE]],
        &["37.6 55.75", "55.75 37.6"],
    );
}

#[test]
fn settled_names_are_never_swapped() {
    let table = read("e,n,h\n6181724,7412088,5\n", &zone()).unwrap();
    assert_eq!(table.coordinates(), [[6_181_724.0, 7_412_088.0, 5.0]]);
    assert!(table.warnings()[0].contains("exchanged"));
}

#[test]
fn sigmas_follow_their_axes() {
    let table = read("x,y,mx,my\n6181724,7412088,0.01,0.02\n", &zone()).unwrap();
    assert_eq!(table.sigmas(0).unwrap()[..2], [0.02, 0.01]);
}

#[test]
fn where_both_orders_fit_there_is_a_warning() {
    let [east_first, north_first] =
        [AxisOrder::EastNorth, AxisOrder::NorthEast].map(SystemHint::grid);
    let remarks = |text, system: &SystemHint| codes(read(text, system).unwrap().remarks());
    assert_eq!(
        remarks("1,900100.12,690200.34,1100.5,IPF\n", &east_first),
        ["axis-order-ambiguous"]
    );
    assert_eq!(
        remarks("x,y\n637000,487000\n", &north_first),
        ["axis-order-ambiguous"]
    );
    assert_eq!(
        remarks("x,y\n637000,487000\n", &east_first),
        ["axis-order-assumed"]
    );
    assert_eq!(
        remarks("A,6181724.5,7412088.5\n", &zone()),
        ["columns-guessed"]
    );
    assert_eq!(
        remarks("Foo,Bar,Baz\nA,6181724.5,7412088.5\n", &zone()),
        ["header-not-understood"]
    );
}

#[test]
fn a_systems_own_letters_outrank_its_order() {
    let x_is_north = SystemHint::grid(AxisOrder::NorthEast).with_xy_order(AxisOrder::NorthEast);
    for (header, code) in [
        ("id,X,Y", "axis-order-assumed"),
        ("X,Y,name", "axis-order-ambiguous"),
        ("FID,X,Y", "axis-order-ambiguous"),
    ] {
        let table = read(format!("{header}\n1,2,3\n"), &x_is_north).unwrap();
        assert_eq!(codes(table.remarks()), [code], "{header}");
    }
    let y_is_east = SystemHint::grid(AxisOrder::EastNorth).with_xy_order(AxisOrder::NorthEast);
    check(
        &y_is_east,
        &[[1.5, 2.5, NONE]],
        &["Y,X\n1.5,2.5\n", "1.5 2.5\n", "POINT_X,POINT_Y\n1.5,2.5\n"],
    );
}
