//! The kind of height that a file says it has, and that an output says in turn.

use geo_ellipsoid::HeightKind::{self, Ellipsoidal, InVerticalSystem, Levelled, NotStated};
use geo_io::{
    AngleFormat, AxisOrder, CoordinateKind, LengthUnit, PointTable, ReadOptions, SystemHint,
    WriteOptions,
};

use crate::support::{NONE, agree, check, columns, copy, input, open, read, tidy, warnings, world};

fn grid() -> SystemHint {
    SystemHint::grid(AxisOrder::EastNorth)
}

#[test]
fn a_header_tells_the_kind() {
    let cases: [(HeightKind, &[&str], &[&str]); 3] = [
        (
            Ellipsoidal,
            &[
                "lat,lon,h",
                "B,L,H",
                "В,L,Н",
                "lat,lon,HAE",
                "lat,lon,h (m)",
            ],
            &["e,n,h", "x,y,Ellipsoidal height"],
        ),
        (
            Levelled,
            &[
                "lat,lon,H",
                "lat,lon,Ortho height",
                "lat,lon,H_MSL",
                "lat,lon,altitude",
            ],
            &[
                "e,n,RL",
                "e,n,Höhe",
                "x,y,H",
                "e,n,отметка",
                "e,n,Elevation",
            ],
        ),
        (
            NotStated,
            &["lat,lon,z", "lat,lon,height"],
            &["x,y,h", "e,n,Height", "e,n,u"],
        ),
    ];
    for (kind, in_degrees, on_a_grid) in cases {
        for (header, system) in in_degrees
            .iter()
            .map(|header| (header, world()))
            .chain(on_a_grid.iter().map(|header| (header, grid())))
        {
            let table = read(format!("{header}\n10.5,20.5,30.5\n"), &system).unwrap();
            assert_eq!(
                (table.height_kind(), table.coordinates()[0][2]),
                (kind, 30.5),
                "{header}"
            );
        }
    }
}

#[test]
fn an_option_outranks_the_system_and_that_the_header() {
    let kind = |text: &str, system: SystemHint, options| {
        PointTable::read(input(text), &system, &options)
            .unwrap()
            .height_kind()
    };
    let (text, new) = ("e,n,h\n1.5,2.5,3.5\n", ReadOptions::new);
    assert_eq!(
        kind(text, grid().with_levelled_heights(), new()),
        InVerticalSystem
    );
    assert_eq!(
        kind(text, grid(), new().with_height_kind(Levelled)),
        Levelled
    );
    assert_eq!(
        kind(
            "e,n,z\n1.5,2.5,3.5\n",
            grid().with_ellipsoidal_heights(),
            new()
        ),
        Ellipsoidal
    );
    assert_eq!(kind("1.5,2.5,3.5\n", grid(), columns("e,n,h")), NotStated);
    assert_eq!(
        kind("a,b,RL\n1.5,2.5,3.5\n", grid(), columns("e,n,h")),
        Levelled
    );
    for (word, want) in [("geodetic", Levelled), ("ellipsoidal", Ellipsoidal)] {
        let text = format!(
            "% (lat/lon/height=WGS84/{word},Q=1:fix)\n% latitude(deg) longitude(deg) height(m)\n50.08 14.42 255.5\n"
        );
        assert_eq!(kind(&text, world(), new()), want);
    }
}

#[test]
fn our_own_header_reads_back_rightly_and_quietly() {
    let given = "id,lat,lon,Ellipsoidal height,Elevation\nA,49.2875,-122.8125,100.5,118.5\n";
    for &angles in AngleFormat::ALL {
        for (system, kind, height) in [
            (world(), Ellipsoidal, 100.5),
            (world().with_levelled_heights(), Levelled, 118.5),
        ] {
            let options = WriteOptions::new(CoordinateKind::Geodetic)
                .with_angles(angles)
                .with_decimals(9);
            let written = copy(
                open(given, &system),
                &options.with_other_height_unit(LengthUnit::Centimetre),
            )
            .unwrap();
            let table = read(&written, &world()).unwrap();
            let shown = String::from_utf8_lossy(&written);
            assert!(
                agree(table.coordinates(), &[[-122.8125, 49.2875, height / 100.0]]),
                "{shown}"
            );
            assert_eq!(
                (table.height_kind(), warnings(table.remarks()).len()),
                (kind, 0),
                "{shown}"
            );
        }
    }
}

#[test]
fn a_null_height_is_none_and_is_written_as_it_came() {
    let text =
        "id,e,n,H (ft)\nA,1.5,2.5,-99999.000\nB,1.5,2.5,-9999\nC,1.5,2.5,NaN\nD,1.5,2.5,-10000\n";
    check(
        &grid(),
        &[
            [1.5, 2.5, NONE],
            [1.5, 2.5, NONE],
            [1.5, 2.5, NONE],
            [1.5, 2.5, -3048.0],
        ],
        &[text],
    );
    assert_eq!(
        tidy(text, &grid()),
        "id,e,n,H\nA,1.5,2.5,-99999\nB,1.5,2.5,-9999\nC,1.5,2.5,\nD,1.5,2.5,-3048.0\n"
    );
    check(
        &SystemHint::geocentric(),
        &[[1.5, 2.5, -99_999.0]],
        &["x,y,z\n1.5,2.5,-99999\n"],
    );
}
