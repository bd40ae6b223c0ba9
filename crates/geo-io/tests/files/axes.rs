use geo_diagnostic::Code;
use geo_io::{AxisOrder, PointTable, SystemHint};

use crate::support::{NONE, accepting, check, codes, columns, input, read, stopped, world, zone};

#[test]
fn open_names_are_settled_by_convention() {
    let [east_first, north_first] =
        [AxisOrder::EastNorth, AxisOrder::NorthEast].map(SystemHint::grid);
    check(
        &north_first,
        &[[2.5, 1.5, NONE]],
        &["№;X;Y\n1;1,5;2,5\n", "Х;У\n1,5;2,5\n"],
    );
    check(&east_first, &[[1.5, 2.5, NONE]], &["x,y\n1.5,2.5\n"]);
    check(
        &world(),
        &[[37.6, 55.75, NONE]],
        &["X,Y\n37.6,55.75\n", "37.6E 55.75N"],
    );
    let table = read("y,x\n7412088,6181724\n", &zone()).unwrap();
    assert_eq!(
        table.remarks()[0].to_string(),
        r#"points: "x" is read as north and "y" as east, the system's own order; option `columns` overrides that"#
    );
}

#[test]
fn the_area_swaps_them_and_says_so() {
    let table = read("x,y,z\n7412088,6181724,5\n", &zone()).unwrap();
    assert_eq!(table.coordinates(), [[7_412_088.0, 6_181_724.0, 5.0]]);
    assert!(table.remarks()[0].to_string().contains("swapped"));
    check(&world(), &[[135.5, 48.5, NONE]], &["135.5 48.5"]);
    for text in [
        "A,6181724.5,7412088.5\n",
        "Foo,Bar,Baz\nA,6181724.5,7412088.5\n",
    ] {
        assert_eq!(
            codes(read(text, &zone()).unwrap().remarks()),
            ["columns-guessed"]
        );
    }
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
    let text = "e,n,h\n6181724,7412088,5\n";
    assert_eq!(stopped(read(text, &zone())), Code::AxesLookExchanged);
    let table =
        PointTable::read(input(text), &zone(), &accepting(Code::AxesLookExchanged)).unwrap();
    assert_eq!(table.coordinates(), [[6_181_724.0, 7_412_088.0, 5.0]]);
    assert!(
        read(text, &zone().without_area_check())
            .unwrap()
            .remarks()
            .is_empty()
    );
}

#[test]
fn sigmas_follow_their_axes() {
    let table = read("x,y,mx,my\n6181724,7412088,0.01,0.02\n", &zone()).unwrap();
    assert_eq!(table.sigmas(0).unwrap()[..2], [0.02, 0.01]);
}

/// The question offers two lists of columns, and each gives its own reading.
#[test]
fn where_both_orders_fit_there_is_a_question() {
    let [east_first, north_first] =
        [AxisOrder::EastNorth, AxisOrder::NorthEast].map(SystemHint::grid);
    let x_is_north = north_first.clone().with_xy_order(AxisOrder::NorthEast);
    for (text, system) in [
        ("1,10.5,20.5,1100.5,IPF\n", &east_first),
        ("A 10.5 20.5\n", &world()),
        ("x,y\n10.5,20.5\n", &north_first),
        ("name,X,Y,code\nA,10.5,20.5,nail\n", &x_is_north),
        ("Пункт;X;Y\nА;10,5;20,5\n", &east_first),
        ("id,Y,X\nA,10.5,20.5\n", &east_first),
        ("Foo,Bar,Baz\nA,10.5,20.5\n", &east_first),
    ] {
        let question = read(text, system).unwrap_err();
        let east = |answer: &geo_diagnostic::Setting| {
            PointTable::read(input(text), system, &columns(answer.value().unwrap()))
                .unwrap()
                .coordinates()[0][0]
        };
        let mut easts = Vec::from_iter(question.diagnostic().settings().map(east));
        easts.sort_by(f64::total_cmp);
        assert_eq!(easts, [10.5, 20.5], "{text}");
    }
}

#[test]
fn a_systems_own_letters_outrank_its_order() {
    let y_is_east = SystemHint::grid(AxisOrder::EastNorth).with_xy_order(AxisOrder::NorthEast);
    check(
        &y_is_east,
        &[[1.5, 2.5, NONE]],
        &["№,Y,X\n1,1.5,2.5\n", "POINT_Y(m),POINT_X(m)\n2.5,1.5\n"],
    );
}
