//! Known points, written in random dialects with the quirks of real files. Each file must be read
//! rightly or be refused, and few clean files may draw a question.

use fastrand::Rng;
use geo_diagnostic::{Code, Level};
use geo_io::{AngleFormat, Axis, AxisOrder, PointTable, ReadOptions, SystemHint, format_angle};

use crate::support::input;

const FILES: u64 = 2_000;
/// Seeds of files with several quirks at once, which few others have.
const RARE: [u64; 8] = [505, 1104, 2111, 3082, 3088, 6848, 7327, 8729];
const US_FOOT: f64 = 1200.0 / 3937.0;

struct Place {
    system: SystemHint,
    /// The first point, east or longitude first, and how far the others lie from it.
    centre: [f64; 2],
    spread: f64,
    names: [&'static str; 2],
    decimals: usize,
    /// Whether the system's area shows the order of the axes.
    shows_order: bool,
}

fn place(rng: &mut Rng) -> Place {
    let grid = |system, centre: [f64; 2]| Place {
        system,
        centre,
        spread: 900.0,
        names: ["Easting", "Northing"],
        decimals: 3,
        shows_order: centre[1] > 4e6,
    };
    let order = rng
        .choice([AxisOrder::EastNorth, AxisOrder::NorthEast])
        .unwrap();
    match rng.usize(..4) {
        // A zone, whose area shows the order.
        0 => grid(
            SystemHint::grid(order).with_area(|[east, north]| east < 1e6 && north > 4e6),
            [691_000.0, 5_334_000.0],
        ),
        // A state plane and a site, where both orders fit.
        1 => grid(SystemHint::grid(order), [690_000.0, 900_000.0]),
        2 => grid(SystemHint::grid(order), [2_000.0, 5_000.0]),
        _ => {
            let centre: [f64; 2] = rng
                .choice([[11.5, 48.1], [-111.9, 33.4], [151.2, -33.9]])
                .unwrap();
            Place {
                system: SystemHint::geodetic(AxisOrder::NorthEast),
                centre,
                spread: rng.choice([0.003, 0.01, 0.3, 2.0]).unwrap(),
                names: ["Longitude", "Latitude"],
                decimals: 8,
                shows_order: centre[0].abs() > 90.0,
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Byte(char),
    Space,
    Aligned,
}

/// A file's cells, and the points that they stand for.
struct Sheet {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    points: Vec<[f64; 3]>,
}

impl Sheet {
    fn add(&mut self, heading: impl Into<String>, mut cell: impl FnMut(usize) -> String) {
        self.header.push(heading.into());
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.push(cell(index));
        }
    }

    fn add_names(&mut self, rng: &mut Rng) {
        let (style, first) = (rng.usize(..5), rng.usize(1..200));
        self.add("Name", |index| match (style, first + index) {
            (0, number) => number.to_string(),
            (1, number) => format!("Rp {number}"),
            (2, number) if rng.u8(..3) == 0 => format!("Rp {number}"),
            (_, number) => format!("Rp{number}"),
        });
    }

    /// Writes one coordinate, and keeps the value that its rounded text stands for.
    fn add_coordinate(
        &mut self,
        heading: String,
        axis: usize,
        (decimals, unit): (usize, f64),
        is_trimmed: bool,
    ) {
        let cells: Vec<String> = (self.points.iter_mut())
            .map(|point| {
                let text = format!("{:.decimals$}", point[axis] / unit);
                let value: f64 = text.parse().unwrap();
                point[axis] = value * unit;
                match (value.is_nan(), is_trimmed) {
                    (true, _) => String::new(),
                    (_, true) => value.to_string(),
                    _ => text,
                }
            })
            .collect();
        self.add(heading, |index| cells[index].clone());
    }

    fn text(&self, separator: Separator, has_header: bool, rng: &mut Rng) -> String {
        let lines = || {
            has_header
                .then_some(&self.header)
                .into_iter()
                .chain(&self.rows)
        };
        let width = |column: usize| lines().map(|line| line[column].len()).max().unwrap_or(0);
        let (is_flush_right, has_commas) = (rng.bool(), separator == Separator::Byte(';'));
        let line = |cells: &Vec<String>| {
            let padded =
                cells
                    .iter()
                    .enumerate()
                    .map(|(column, cell)| match is_flush_right && column > 0 {
                        true => format!("{cell:>0$}", width(column)),
                        false => format!("{cell:<0$}", width(column)),
                    });
            let line = match separator {
                Separator::Byte(byte) => cells.join(&byte.to_string()),
                Separator::Space => cells
                    .join(" ")
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" "),
                Separator::Aligned => padded.collect::<Vec<_>>().join("  ").trim_end().to_owned(),
            };
            line.replace('.', if has_commas { "," } else { "." }) + "\n"
        };
        lines().map(line).collect()
    }
}

/// A file, its points, and whether it is clean: it has no bad row, its separator keeps its cells
/// apart, and its header or its system's area says which axis is which. A point that is NaN has a bad row.
fn file(place: &Place, rng: &mut Rng) -> (String, Vec<[f64; 3]>, bool) {
    let (count, has_heights, has_header) = (rng.usize(2..8), rng.u8(..5) > 0, rng.u8(..3) > 0);
    let full_row = rng.usize(..count);
    let has_blanks = rng.u8(..3) == 0;
    let point = |index| {
        let [east, north] = place.centre.map(|centre| centre + place.spread * rng.f64());
        let is_blank = !has_heights || (has_blanks && index != full_row && rng.bool());
        [
            east,
            north,
            if is_blank {
                f64::NAN
            } else {
                500.0 + 60.0 * rng.f64()
            },
        ]
    };
    let points = (0..count).map(point).collect();
    let mut sheet = Sheet {
        header: Vec::new(),
        rows: vec![Vec::new(); count],
        points,
    };
    sheet.add_names(rng);
    if has_header && rng.u8(..5) == 0 {
        sheet.add("Time", |index| format!("2024/05/14 09:{index:02}:00"));
    }
    let units = [
        ("", 1.0),
        ("", 1.0),
        ("(m)", 1.0),
        ("(km)", 1e3),
        ("(usft)", US_FOOT),
    ];
    let (label, unit) = rng
        .choice(units)
        .filter(|_| has_header && place.decimals == 3)
        .unwrap_or(units[0]);
    let names = match rng.usize(..6) {
        0 => ["POINT_X", "POINT_Y"],
        1 if label.is_empty() => ["Abscisse", "Ordonnee"],
        _ => place.names,
    };
    let (first, is_trimmed) = (rng.usize(..2), rng.u8(..4) == 0);
    for axis in [first, 1 - first] {
        sheet.add_coordinate(
            format!("{}{label}", names[axis]),
            axis,
            (place.decimals, unit),
            is_trimmed,
        );
    }
    if has_heights {
        sheet.add_coordinate("Height(m)".into(), 2, (3, 1.0), false);
        // With no row that has both, nothing could tell a numeric code from a height.
        let codes = rng
            .choice([
                ["", ""],
                ["TREE", "IRON PIPE"],
                ["101", "205"],
                ["CP", "540"],
            ])
            .unwrap();
        let is_sparse = rng.bool();
        if !codes[0].is_empty() {
            sheet.add("Code", |index| {
                match is_sparse && index != full_row && rng.bool() {
                    true => String::new(),
                    false => rng.choice(codes).unwrap().to_owned(),
                }
            });
        }
    }
    if rng.u8(..8) == 0 {
        let column = sheet.header.len()
            - 1
            - sheet
                .header
                .iter()
                .rev()
                .position(|name| name.starts_with(names[1 - first]))
                .unwrap();
        sheet.rows[0][column - 1..=column]
            .iter_mut()
            .for_each(|cell| cell.push('?'));
        sheet.points[0] = [f64::NAN; 3];
    }
    let bytes = [',', ';', '\t'].map(Separator::Byte);
    let separator = rng.choice([
        bytes[0],
        bytes[1],
        bytes[2],
        Separator::Space,
        Separator::Space,
        Separator::Aligned,
        Separator::Aligned,
    ]);
    let title = if rng.u8(..5) == 0 {
        "Job of 14 May\n"
    } else {
        ""
    };
    let text = sheet.text(separator.unwrap(), has_header, rng);
    let footer = rng
        .choice([
            "",
            "",
            "",
            "",
            "\nChecked by: A. B., 14.05.2024\n",
            "----------\n",
        ])
        .unwrap();
    let is_named = has_header && names[0] != "Abscisse";
    let is_one_word = |cell: &String| !cell.is_empty() && !cell.contains(' ');
    let keeps_cells_apart =
        separator != Some(Separator::Space) || sheet.rows.iter().flatten().all(is_one_word);
    let is_clean =
        keeps_cells_apart && !sheet.points[0][0].is_nan() && (is_named || place.shows_order);
    (format!("{title}{text}{footer}"), sheet.points, is_clean)
}

/// Whether each point that was read is the one on its line, and any other was reported.
fn is_right(table: &PointTable, points: &[[f64; 3]], text: &str) -> bool {
    let is_row =
        |line: &&str| !line.is_empty() && !line.starts_with("Checked") && !line.starts_with("---");
    let last_line = text.lines().filter(is_row).count();
    let same = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-6 || (a.is_nan() && b.is_nan());
    let skipped = table
        .remarks()
        .iter()
        .filter(|remark| remark.code() == Code::RowSkipped);
    let is_own = |index: usize| {
        let own = points
            .len()
            .checked_sub(1 + last_line - table.line(index) as usize);
        own.is_some_and(|own| {
            table.coordinates()[index]
                .iter()
                .zip(&points[own])
                .all(same)
        })
    };
    table.len() + skipped.count() >= points.len() && (0..table.len()).all(is_own)
}

#[test]
fn every_dialect_is_read_rightly_or_refused() {
    let (mut clean, mut asked, mut refused, mut misread) = (0, 0, 0, Vec::new());
    for seed in (0..FILES).chain(RARE) {
        let mut rng = Rng::with_seed(seed);
        let place = place(&mut rng);
        let (text, points, is_clean) = file(&place, &mut rng);
        let options = ReadOptions::new().with_skip_bad(rng.bool());
        clean += usize::from(is_clean);
        match PointTable::read(input(&text), &place.system, &options) {
            Ok(table) if is_right(&table, &points, &text) => {}
            Ok(table) => misread.push(format!(
                "seed {seed}:\n{text}gives {:?}\n",
                table.coordinates()
            )),
            Err(stop) if stop.diagnostic().level() == Level::Question => {
                asked += usize::from(is_clean)
            }
            Err(_) => refused += usize::from(is_clean),
        }
    }
    println!("of {clean} clean files, {asked} draw a question and {refused} an error");
    assert!(
        misread.is_empty(),
        "{} files, such as\n{}",
        misread.len(),
        misread[..misread.len().min(12)].concat()
    );
    // Refusing everything would pass the test above.
    assert!(20 * (asked + refused) < clean);
}

/// Networks that cross many minutes show whether their angles are packed.
#[test]
fn packed_angles_draw_a_question_and_decimal_ones_do_not() {
    let mut rng = Rng::with_seed(5);
    let mut questions = |format, count: usize, spread: f64| {
        let is_asked = |_: &u32| {
            let centre = [rng.f64() * 60.0 - 30.0, rng.f64() * 300.0 - 150.0];
            let row = |_| {
                let mut angle = |axis: usize| {
                    let degrees =
                        geo_ellipsoid::Angle::from_degrees(centre[axis] + spread * rng.f64());
                    format_angle(
                        degrees,
                        Axis::Longitude,
                        format,
                        if format == AngleFormat::Packed { 4 } else { 8 },
                    )
                };
                format!("{},{}\n", angle(0), angle(1))
            };
            let text = format!("lat,lon\n{}", String::from_iter((0..count).map(row)));
            crate::support::read(text, &crate::support::world()).is_err()
        };
        (0..50).filter(is_asked).count()
    };
    for (count, spread) in [(40, 0.1), (12, 0.5), (8, 5.0)] {
        assert_eq!(
            questions(AngleFormat::Packed, count, spread),
            50,
            "{count} points over {spread}°"
        );
    }
    for (count, spread) in [(40, 0.001), (40, 0.004), (5, 0.05), (3, 5.0), (40, 1.0)] {
        assert_eq!(
            questions(AngleFormat::Decimal, count, spread),
            0,
            "{count} points over {spread}°"
        );
    }
}
