//! Units, and reading a file as another was read.

use geo_diagnostic::Code;
use geo_io::{AngleFormat, AxisOrder, LengthUnit, PointTable, ReadOptions, SystemHint};

use crate::support::{NONE, agree, check, columns, input, read, stopped, warnings, world};

const US_FOOT: f64 = 1200.0 / 3937.0;

fn grid(unit: LengthUnit) -> SystemHint {
    SystemHint::grid(AxisOrder::EastNorth).with_unit(unit.metres())
}

fn with(text: &str, system: &SystemHint, options: &ReadOptions) -> PointTable {
    PointTable::read(input(text), system, options).unwrap()
}

#[test]
fn the_header_says_which_foot() {
    let file = |unit| format!("e {unit},n {unit}\n1000,2000\n");
    for unit in [
        "(US survey feet)",
        "(ftUS)",
        "[US ft]",
        "(U.S. Feet)",
        "(sft)",
    ] {
        check(
            &grid(LengthUnit::Metre),
            &[[1000.0 * US_FOOT, 2000.0 * US_FOOT, NONE]],
            &[&file(unit)],
        );
    }
    for unit in ["(international feet)", "(ift)", "(Intl. ft)"] {
        check(
            &grid(LengthUnit::Metre),
            &[[304.8, 609.6, NONE]],
            &[&file(unit)],
        );
    }
    check(
        &grid(LengthUnit::UsSurveyFoot),
        &[[1000.0, 2000.0, NONE]],
        &[&file("(ft)")],
    );
    check(
        &grid(LengthUnit::Metre),
        &[[304.8, 609.6, NONE]],
        &[
            "e,n\nintl ft,intl ft\n1000,2000\n",
            "e (ift),n\n1000,2000\n",
        ],
    );
    for unit in ["(ft)", "(yd)", "(in)"] {
        assert!(
            read(file(unit), &grid(LengthUnit::Metre)).is_err(),
            "{unit}"
        );
    }
}

#[test]
fn heights_have_the_unit_of_their_positions_unless_something_names_another() {
    let (feet, text) = (grid(LengthUnit::Foot), "e,n,h\n1,2,100\n");
    let in_metres = feet
        .clone()
        .with_levelled_heights()
        .with_height_unit(LengthUnit::Metre.metres());
    let in_feet = in_metres
        .clone()
        .with_height_unit(LengthUnit::Foot.metres());
    assert_eq!(
        stopped(read("e (m),n (m),h\n1,2,100\n", &in_feet)),
        Code::HeightUnitAssumed
    );
    for table in [
        read(text, &feet).unwrap(),
        with(
            text,
            &feet,
            &ReadOptions::new().with_height_unit(LengthUnit::Foot),
        ),
        with(text, &feet, &ReadOptions::new().with_unit(LengthUnit::Foot)),
        read("e,n,h (ft)\n1,2,100\n", &feet).unwrap(),
        read("e,n,h (m)\n1,2,30.48\n", &feet).unwrap(),
        read("e,n,h\n1,2,30.48\n", &in_metres).unwrap(),
    ] {
        assert!(
            agree(table.coordinates(), &[[1.0, 2.0, 30.48]])
                && warnings(table.remarks()).is_empty(),
            "{table:?}"
        );
    }
}

#[test]
fn a_unit_is_not_lost_in_silence() {
    let metres = grid(LengthUnit::Metre);
    let table = with("x (mm),y (mm)\n1000,2000\n", &metres, &columns("n,e"));
    assert!(agree(table.coordinates(), &[[2.0, 1.0, NONE]]));
    let titled = "Units: US survey feet\ne,n\n1000,2000\n";
    assert_eq!(stopped(read(titled, &metres)), Code::UnitInTitle);
    check(
        &metres.clone().with_area(|[east, _]| east < 500.0),
        &[[1000.0 * US_FOOT, 2000.0 * US_FOOT, NONE]],
        &[titled],
    );
    check(
        &metres.clone().with_area(|[east, _]| east > 900.0),
        &[[1000.0, 2000.0, NONE]],
        &[titled],
    );

    let table = read(
        "e (mm),n (mm),h (m),sigma (cm)\n1000,2000,3,1\n",
        &SystemHint::plain(),
    )
    .unwrap();
    assert_eq!(table.unit(), Some(LengthUnit::Millimetre));
    assert_eq!(
        (table.coordinates(), table.sigmas(0)),
        (&[[1e3, 2e3, 3e3]][..], Some([10.0; 3]))
    );
}

#[test]
fn grad_is_a_gon_except_in_german() {
    let (gon, text) = ([[0.45, 48.6, NONE]], "lat (grad);lon (grad)\n54;0,5\n");
    check(&world(), &gon, &["lat (gon);lon (gon)\n54;0,5\n"]);
    assert_eq!(stopped(read(text, &world())), Code::AngleUnitAssumed);
    check(&world().with_grads(), &gon, &[text]);
    check(
        &world().with_area(|[_, latitude]| (40.0..50.0).contains(&latitude)),
        &gon,
        &[text],
    );
    let degrees = [[0.5, 54.0, NONE]];
    check(
        &world(),
        &degrees,
        &["Breite (Grad);Länge (Grad)\n54;0,5\n"],
    );
    let table = with(
        text,
        &world(),
        &ReadOptions::new().with_angles(AngleFormat::Decimal),
    );
    assert!(agree(table.coordinates(), &degrees) && warnings(table.remarks()).is_empty());
}

#[test]
fn a_like_file_is_read_as_its_precedent() {
    let plain = SystemHint::plain();
    let follow = |first: &str, options: ReadOptions, second: &str| {
        let precedent = with(first, &plain, &options).reading().clone();
        with(
            second,
            &plain,
            &ReadOptions::new().with_precedent(precedent),
        )
        .coordinates()[0]
    };
    let pnezd = "1,20.5,10.5,3.5,CP\n";
    for second in [
        pnezd,
        "20.5 10.5 3.5\n",
        "id,e,n,h\nA,10.5,20.5,3.5\n",
        "A,20.5,10.5,3.5,0.01\n",
    ] {
        assert_eq!(
            follow(pnezd, columns("id,n,e,h"), second),
            [10.5, 20.5, 3.5],
            "{second}"
        );
    }
    for second in ["id,X,Y\nA,20.5,10.5\n", "Y,X,code\n10.5,20.5,nail\n"] {
        assert_eq!(
            follow("id,X,Y\nA,1,2\n", columns("id,n,e"), second)[..2],
            [10.5, 20.5],
            "{second}"
        );
    }
    let got = follow("1,20.5,10.5,101\n", columns("id,n,e"), "7,21.5,11.5,205\n");
    assert!(agree(&[got], &[[11.5, 21.5, NONE]]));
    assert_eq!(
        follow(pnezd, columns("id,y,x,z"), "20.5 10.5 3.5\n"),
        [10.5, 20.5, 3.5]
    );
    let numbered = "1 10.5 20.5\n2 11.5 21.5\n";
    assert!(agree(
        &[follow(numbered, ReadOptions::new(), "17 10 20\n")],
        &[[10.0, 20.0, NONE]]
    ));
    assert_eq!(
        follow(numbered, ReadOptions::new(), "10.5 20.5 3.5\n"),
        [10.5, 20.5, 3.5]
    );
}
