use geo_diagnostic::Code;
use geo_io::{CoordinateKind, DecimalMark, PointTable, ReadOptions, SystemHint};

use crate::support::{NONE, agree, check, columns, input, names, read, tidy, zone};

const SITE: [[f64; 3]; 2] = [
    [7_412_088.836, 6_181_724.276, 151.2],
    [7_406_011.5, 6_154_560.25, -3.5],
];

/// Fills in the two points of `SITE`.
fn form(head: &str, row: &str) -> String {
    let line = |(index, [e, n, h]): (usize, &[f64; 3])| {
        let fields = [
            ("{i}", (index + 1).to_string()),
            ("{e}", e.to_string()),
            ("{n}", n.to_string()),
            ("{h}", h.to_string()),
        ];
        fields
            .iter()
            .fold(row.to_owned(), |row, (key, value)| row.replace(key, value))
    };
    head.to_owned() + &SITE.iter().enumerate().map(line).collect::<String>()
}

fn check_site(forms: &[String]) {
    check(
        &zone(),
        &SITE,
        &forms.iter().map(String::as_str).collect::<Vec<_>>(),
    );
}

#[test]
fn separators_and_line_ends() {
    check_site(&[
        form("id,e,n,h\n", "A{i},{e},{n},{h}\n"),
        form("id;e;n;h;\r\n", "A{i};{e};{n};{h};\r\n;;;;\r\n"),
        form("id\te\tn\th\r", "A {i}\t{e}\t{n}\t{h}\r"),
        form("id, e, n, h\n", "A{i}, {e}, {n}, {h} \n"),
        form(
            "| id | e | n | h |\n|---|---|---|---|\n",
            "| A{i} | {e} | {n} | {h} |\n",
        ),
        form(
            "\"id\",\"e\",\"n\",\"h\"\n",
            "\"A,{i}\",\"{e}\",\"{n}\",\"{h}\"\n",
        ),
        form("sep=^\nid^e^n^h\n", "A{i}^{e}^{n}^{h}\n"),
        form("id e n h\n", "  A{i}   {e}\t{n} {h}\n\n"),
        form("id\t\te\t\tn\t\th\n", "A{i}\t{e}\t{n}\t{h}\n"),
        form(
            "Point name   X (m)   Y (m)   H (m)\n",
            "пп {i}   {n}   {e}   {h}\n",
        ),
        form(
            "Point ID Northing (m) Easting (m) Elev Description\n",
            "{i} {n} {e} {h} iron pipe, 5 cm\n",
        ),
        form("id,e,n,h\n", "A{i},{e},{n},{h}\n") + "\u{1a}",
        form("id,e,n,h", "\nA{i},{e},{n},{h}"),
    ]);
}

#[test]
fn decimal_commas() {
    let forms = [
        form("id;e;n;h\n", "A{i};{e};{n};{h}\n"),
        form("", "{i} {n} {e} {h}\n"),
        form("", "{i}\t{n}\t{e}\t{h}\n"),
        form("id,e,n,h\n", "{i},\"{e}\",\"{n}\",\"{h}\"\n"),
    ];
    check_site(&forms.map(|form| form.replace('.', ",")));
}

#[test]
fn what_stands_around_the_table() {
    let row = "A{i};{n};{e};{h}\n";
    check_site(&[
        form(
            "Каталог координат, зона 7\nДата;2024;12\n\nПункт;X, м;Y, м;H, м\n",
            row,
        ),
        form("Пункт;X;Y;H\n1;2;3;4\n", row),
        form("Name;North;East;Height\n;m;m;m\n", row),
        form("Пункт;Координаты;;Отметка\n;X;Y;\n", row),
        form("# x and y are in zone 7\n", row),
        form("Survey of 2024\nFoo;Bar;Baz;Qux\n", row),
        form("", "id;n;e;h\nA{i};{n};{e};{h}\n"),
        form("# id e n h\n", "A{i} {e} {n} {h}\n"),
        form("#,e,n,h\n", "{i},{e},{n},{h}\n// checked\n"),
        form("Zone 7 2024\n", "A{i} {n} {e} {h}\n"),
        form("```csv\nid;n;e;h\n", row) + "```\n",
    ]);
}

#[test]
fn headers_in_other_languages() {
    let heads = [
        "Punkt;Hochwert;Rechtswert;Höhe",
        "N°;Nord;Est;Altitude",
        "Punto;Norte;Este;Cota",
        "Назва;Північ;Схід;Висота",
        "N;Х;У;Н",
        "Nr;Północ;Wschód;Wysokość",
    ];
    for head in heads {
        let text = form(&format!("{head}\n"), "0{i};{n};{e};{h}\n");
        check_site(std::slice::from_ref(&text));
        assert_eq!(names(&read(text, &zone()).unwrap()), ["01", "02"], "{head}");
    }
}

#[test]
fn without_a_header() {
    check_site(&[
        form("", "10{i},{n},{e},{h},CP NAIL\n"),
        form("", "10{i},{n},{e},{h},25\n"),
        form("", "{n} {e} {h}\n"),
        form("", "1.{i} {n} {e} {h}\n"),
        form("", "S{i} {n} {e} {h} old pipe\n"),
        form("", "{i},A{i},{n},{e},{h}\n"),
    ]);
    let plan = SITE.map(|[e, n, _]| [e, n, NONE]);
    check(
        &zone(),
        &plan,
        &[
            &form("", "{i} {n} {e}\n"),
            &form("", "{n},{e}\n"),
            &form("", "{i},{n},{e},,nail\n"),
        ],
    );
    check(
        &zone(),
        &[[7_412_088.0, 6_181_724.0, 151.0]],
        &["6181724 7412088 151", "7 6181724 7412088 151"],
    );
}

#[test]
fn plain_columns_stand_as_they_are() {
    let plain = SystemHint::plain();
    check(
        &plain,
        &[[1.0, 2.0, 3.0], [40.0, 5.0, 6.0]],
        &[
            "x,y,z\n1,2,3\n40,5,6\n",
            "n,e,h\n2,1,3\n5,40,6\n",
            "A 1 2 3\nB 40 5 6\n",
            "1 2 3\n40 5 6\n",
        ],
    );
    check(
        &plain,
        &[[10.5, 20.5, NONE], [11.5, 21.5, NONE]],
        &["1 10.5 20.5\n2 11.5 21.5\n"],
    );
    for (head, kind) in [
        ("x,y", CoordinateKind::Cartesian),
        ("n,e", CoordinateKind::Grid),
        ("B,L", CoordinateKind::Geodetic),
    ] {
        assert_eq!(read(format!("{head}\n1,2\n"), &plain).unwrap().kind(), kind);
    }
}

#[test]
fn options_override_the_file() {
    let text = "id,e,n,code,level\nA,1,2,77,3\n";
    let table =
        PointTable::read(input(text), &SystemHint::plain(), &columns("id,n,e,-,h")).unwrap();
    assert_eq!(table.coordinates(), [[2.0, 1.0, 3.0]]);

    let options = ReadOptions::new().with_decimal_mark(DecimalMark::Point);
    let table = PointTable::read(
        input("x,y\n\"1,234\",\"5,678\"\n"),
        &SystemHint::plain(),
        &options,
    )
    .unwrap();
    assert!(agree(table.coordinates(), &[[1234.0, 5678.0, NONE]]));
}

#[test]
fn units_in_the_header_are_honoured() {
    check(
        &zone(),
        &[[7_412_500.0, 6_181_250.0, 30.48]],
        &["e (km),n (km),h (ft)\n7412.5,6181.25,100\n"],
    );
    let plain = SystemHint::plain();
    check(
        &plain,
        &[[1.5, 2.5, 30.48]],
        &[
            "e (m),n (m),h (ft)\n1.5,2.5,100\n",
            "x (ft),y (ft),z (ft)\n1.5,2.5,30.48\n",
        ],
    );
    assert_eq!(
        crate::support::stopped(read("e,n,h (ft)\n1.5,2.5,100\n", &plain)),
        Code::HeightUnitAssumed
    );
}

#[test]
fn a_description_runs_to_the_end_of_the_line() {
    let text = "1 10.5 20.5 3.5 iron  pipe\n2 11.5 21.5 3.5\n3 12.5 22.5 3.5 nail\n";
    assert_eq!(
        tidy(text, &SystemHint::plain()),
        "id,x,y,z,column5\n1,10.5,20.5,3.5,iron  pipe\n2,11.5,21.5,3.5,\n3,12.5,22.5,3.5,nail\n"
    );
}

#[test]
fn dotted_names_are_not_taken_for_latitudes() {
    let (rows, world) = (
        "1.1 55.1234 38.2345 100\n1.2 55.2234 38.3345 101\n",
        SystemHint::geodetic(geo_io::AxisOrder::NorthEast),
    );
    assert!(read(rows, &world).is_err());
    let near = world.with_area(|[lon, lat]| (36.0..42.0).contains(&lon) && lat > 40.0);
    check(
        &near,
        &[[38.2345, 55.1234, 100.0], [38.3345, 55.2234, 101.0]],
        &[rows],
    );
}

#[test]
fn the_numbers_of_a_catalogues_columns_may_have_moved_with_them() {
    let rows = [
        "H;Y;X;Пункт\n4;3;2;1\n5,5;7412088,5;6181724,5;А\n",
        "Пункт;X;Y;H;код\n1;2;3;4;new\nА;6181724,5;7412088,5;5,5;\n",
    ];
    check(
        &crate::support::zone(),
        &[[7_412_088.5, 6_181_724.5, 5.5]],
        &rows,
    );
}
