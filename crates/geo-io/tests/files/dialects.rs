//! Known points, written in random dialects with the quirks of real files. Each file must be read
//! rightly, be warned about, or be refused.

use fastrand::Rng;
use geo_io::{AxisOrder, PointTable, ReadOptions, RemarkLevel, SystemHint};

use crate::support::input;

const FILES: u64 = 500;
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
}

fn place(rng: &mut Rng) -> Place {
    let grid = |system, centre| Place {
        system,
        centre,
        spread: 900.0,
        names: ["Easting", "Northing"],
        decimals: 3,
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
        _ => Place {
            system: SystemHint::geodetic(AxisOrder::NorthEast),
            centre: rng
                .choice([[11.5, 48.1], [-111.9, 33.4], [151.2, -33.9]])
                .unwrap(),
            spread: 0.01,
            names: ["Longitude", "Latitude"],
            decimals: 8,
        },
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

/// A file, and its points. The first has a bad row if it is NaN.
fn file(place: &Place, rng: &mut Rng) -> (String, Vec<[f64; 3]>) {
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
    (
        format!("{title}{}", sheet.text(separator.unwrap(), has_header, rng)),
        sheet.points,
    )
}

/// Whether each point that was read is the one on its line, and any other was reported.
fn is_right(table: &PointTable, points: &[[f64; 3]], last_line: usize) -> bool {
    let same = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-6 || (a.is_nan() && b.is_nan());
    let skipped = table
        .remarks()
        .iter()
        .filter(|remark| remark.code() == "row-skipped");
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
fn no_dialect_is_misread_in_silence() {
    let (mut right, mut misread) = (0, Vec::new());
    for seed in (0..FILES).chain(RARE) {
        let mut rng = Rng::with_seed(seed);
        let place = place(&mut rng);
        let (text, points) = file(&place, &mut rng);
        let options = ReadOptions::new().with_skip_bad(rng.bool());
        let Ok(table) = PointTable::read(input(&text), &place.system, &options) else {
            continue;
        };
        if is_right(&table, &points, text.lines().count()) {
            right += 1;
        } else if table
            .remarks()
            .iter()
            .all(|remark| remark.level() != RemarkLevel::Ambiguous)
        {
            misread.push(format!(
                "seed {seed}:\n{text}gives {:?}\n",
                table.coordinates()
            ));
        }
    }
    assert!(
        misread.is_empty(),
        "{} files, such as\n{}",
        misread.len(),
        misread[..misread.len().min(12)].concat()
    );
    // Refusing everything would pass the test above.
    assert!(
        3 * right > 2 * FILES,
        "only {right} of {FILES} files are read"
    );
}
