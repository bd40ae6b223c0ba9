use geo_ellipsoid::Angle;
use geo_io::{AngleError, AngleFormat, Axis, PointTable, ReadOptions, format_angle, parse_angle};

use crate::support::{NONE, agree, check, columns, input, north_west, read, tidy, world};

fn latitude(text: &str, format: AngleFormat) -> Result<f64, AngleError> {
    parse_angle(text, Axis::Latitude, format).map(Angle::degrees)
}

#[test]
fn spellings_in_one_field() {
    let north = [
        "55.505",
        "55,505°",
        "5.5505E+01",
        "N55.505",
        "55°30′18″N",
        "55° 30' 18\"",
        "55 30 18,000",
        "55:30:18",
        "55-30-18",
        "N 55 30.3",
        "55d30'18\"N",
        "55d30m18s",
        "55º30’18’’",
        "55°30'18'' с.ш.",
        "С 55°30,3'",
        "55°30′18″ пн. ш.",
        "+55 30 18",
    ];
    let south = [
        "−55.505",
        "55.505S",
        "55 30 18 s",
        "55d30m18sS",
        "55°30'18\"s",
        "-55°30.3′",
        "55°30′18″ ю.ш.",
    ];
    for (texts, want) in [(&north[..], 55.505), (&south[..], -55.505)] {
        for text in texts {
            let got = latitude(text, AngleFormat::Decimal);
            assert!(
                got.is_ok_and(|got| (got - want).abs() < 1e-13),
                "{text}: {got:?}"
            );
        }
    }
}

#[test]
fn bad_angles_are_named() {
    use AngleError::{LatitudeRange, Minutes, OtherAxis, Seconds, SignAndHemisphere, Spelling};
    for (text, want) in [
        ("55°60′", Minutes),
        ("55 59 60", Seconds),
        ("-55 S", SignAndHemisphere),
        ("55E", OtherAxis),
        ("90.1", LatitudeRange),
        ("55.5 30", Spelling),
        ("55°30″", Spelling),
        ("55 30 18 4", Spelling),
        ("NaN", Spelling),
        ("55 -30", Spelling),
        ("", Spelling),
    ] {
        assert_eq!(latitude(text, AngleFormat::Decimal), Err(want), "{text}");
    }
}

#[test]
fn packed_angles_are_taken_apart_as_text() {
    for (text, want) in [
        ("55.30", 55.5),
        ("55.3", 55.5),
        ("55", 55.0),
        ("-0.30", -0.5),
        ("0,000045", 0.45 / 3600.0),
        ("55.45S", -55.75),
    ] {
        assert_eq!(latitude(text, AngleFormat::Packed), Ok(want), "{text}");
    }
    assert_eq!(
        latitude("55.75", AngleFormat::Packed),
        Err(AngleError::Minutes)
    );
    let options = ReadOptions::new().with_angles(AngleFormat::Packed);
    let table = PointTable::read(
        input("lat,lon\n55.30,37.45\n55.30,37.45\n"),
        &world(),
        &options,
    )
    .unwrap();
    assert!(agree(table.coordinates(), &[[37.75, 55.5, NONE]; 2]));
}

#[test]
fn spellings_over_several_columns() {
    let want = [[-37.5125, 55.505, 10.5], [-0.21, 1.5, 11.0]];
    check(
        &north_west(),
        &want,
        &[
            "id,lat_d,lat_m,lat_s,lon_d,lon_m,lon_s,h\nA,55,30,18,-37,30,45,10.5\nB,1,30,0,-0,12,36,11\n",
            "id;B;;;L;;;H\n;°;′;″;°;′;″;м\nA;55;30;18,0;-37;30;45,0;10,5\nB;1;30;0;-0;12;36;11\n",
            "id,lat deg,min,sec,lon deg,min,sec,h\nA,55,30,18,-37,30,45,10.5\nB,1,30,0,-0,12,36,11\n",
            "id B L H\nA 55 30 18.0 -37 30 45.0 10.5\nB 1 30 00.0 -0 12 36.0 11\n",
            "id  B  L  H\nA  55 30 18.0  -37 30 45.0  10.5\nB  1 30 00.0  -0 12 36.0  11\n",
            "A 55 30 18.0 -37 30 45.0 10.5\nB 1 30 00.0 -0 12 36.0 11\n",
            "1 55 30 18.0 N 37 30 45.0 W 10.5\n2 1 30 00.0 N 0 12 36.0 W 11\n",
            "A W 37 30.75 N 55 30.3 10.5\nB W 0 12.6 N 1 30.0 11\n",
            "A 55° 30' 18\" -37° 30' 45\" 10.5\nB 1° 30' 00\" -0° 12' 36\" 11\n",
            "id,lat,NS,lon,EW,h\nA,55.505,N,37.5125,W,10.5\nB,1.5,N,0.21,W,11\n",
            "37d30'45\"W\t55d30'18\"N 10.500\n0d12'36\"W\t1d30'N 11.000\n",
            "A,55 30 18,-37 30 45,10.5\nB,1 30 00,-0 12 36,11\n",
        ],
    );
    let table = PointTable::read(
        input("55 30.3 37 30.75\n"),
        &world(),
        &columns("lat,lat,lon,lon"),
    )
    .unwrap();
    assert!(agree(table.coordinates(), &[[37.5125, 55.505, NONE]]));
}

#[test]
fn neighbours_of_whole_degrees_are_not_minutes() {
    check(
        &north_west(),
        &[[37.0, 55.0, NONE]],
        &[
            "lat,lon,count,value\n55,37,1,2\n",
            "lat,lon,min,max\n55,37,1,2\n",
            "lat,lon,flag\n55,37,W\n",
            "Latitude,Longitude,R,G,B\n55,37,1,2,3\n",
            "Longitude E,Latitude N\n37,55\n",
            "Долгота (в.д.);Широта (с.ш.)\n37;55\n",
            "10:20:30,55.0,37.0\n",
        ],
    );
    check(
        &world(),
        &[[-37.0, 55.0, 2.0]],
        &["lat,lon,E/W,Elevation,Ellipsoidal height\n55,37,W,1,2\n"],
    );
}

#[test]
fn writing_carries() {
    let write =
        |degrees, format| format_angle(Angle::from_degrees(degrees), Axis::Latitude, format, 2);
    assert_eq!(write(55.505, AngleFormat::Dms), "55°30′18.00″N");
    assert_eq!(write(55.999_999_9, AngleFormat::Packed), "56.000000");
    assert_eq!(write(-0.499_999_9, AngleFormat::Packed), "-0.300000");
    assert_eq!(write(-1e-9, AngleFormat::Dms), "0°00′00.00″N");
}

#[test]
fn hemispheres_count_wherever_their_columns_stand() {
    check(
        &world(),
        &[[-70.2, -33.5, NONE]],
        &[
            "id,lat,lon,lat_hem,lon_hem\nA,33.5,70.2,S,W\n",
            "id,lat,lon,NS,EW\nA,33.5,70.2,S,W\n",
            "id,E/W,N/S,lat,lon\nA,W,S,33.5,70.2\n",
            "id,lat,lon,lat_dir,lon_dir\nA,33.5,70.2,S,W\n",
            "id,lat,lon,one,other\nA,33.5,70.2,S,W\n",
            "id,lat,lon,hemisphere\nA,-33.5,-70.2,S\n",
            "id,lat,lon,code,aspect\nA,-33.5,-70.2,peg,N\n",
        ],
    );
    let late = format!(
        "lat,hem,lon,hem2\n{}1.5,S,2.5,W\n",
        "1.5,,2.5,\n".repeat(2_000)
    );
    assert!(tidy(late, &world()).ends_with("\n-1.500000,-2.500000,S,W\n"));
    assert!(read("lat,lon,NS,EW\n-33.5,70.2,N,W\n", &world()).is_err());
}

#[test]
fn russian_catalogues_spellings() {
    let forms = [
        "id;B;L\nA;55°30′18″,9;37°30′,75\n",
        "id;B (ГГ.ММСС);L (ГГ.ММСС)\nA;55,30189;37,3045\n",
    ];
    check(&world(), &[[37.5125, 55.50525, NONE]], &forms);
    let refusal = read("lat_dms,lon_dms\n55.3018,37.3045\n", &world()).unwrap_err();
    assert!(refusal.to_string().contains("option `angles=packed`"));
}

#[test]
fn the_letter_o_is_east_or_west_where_only_one_fits() {
    let text = "Ponto;Latitude;Longitude\nP1;28°30'S;49°15'O\n";
    for sign in [1.0, -1.0] {
        check(
            &world().with_area(move |[east, _]| east * sign > 30.0),
            &[[sign * 49.25, -28.5, NONE]],
            &[text],
        );
    }
    check(
        &world(),
        &[[-1.5, 48.0, NONE], [2.5, 48.0, NONE]],
        &[
            "lat,lon\n48.0N,1.5O\n48.0N,2.5E\n",
            "lat,lon\n48.0N,1.5W\n48.0N,2.5O\n",
        ],
    );
    assert!(
        read(text, &world())
            .unwrap_err()
            .to_string()
            .contains("write E or W")
    );
    assert_eq!(
        parse_angle("49.25 O", Axis::Longitude, AngleFormat::Decimal),
        Err(AngleError::LetterO)
    );
}
