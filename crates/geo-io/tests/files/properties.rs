use fastrand::Rng;
use geo_io::{
    AngleFormat, CoordinateKind, OutputFormat, PointPairs, PointStream, PointTable, ReadOptions,
    SystemHint, WriteOptions,
};

use crate::support::{copy, input, names, open, read, world, zone};

fn text(rng: &mut Rng) -> String {
    let pieces = [
        "a", "Ё", "7", "0", " ", ",", ";", "\"", "'", "=", "-", "+", "@", "#", "\t", "\n", "|",
        "//", "é",
    ];
    (0..rng.usize(1..6))
        .map(|_| pieces[rng.usize(..pieces.len())])
        .collect()
}

#[test]
fn what_is_written_reads_back() {
    let mut rng = Rng::with_seed(3);
    let quote = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    for round in 0..150 {
        let mut file = String::from("id,lat,lon,h,note\n");
        for _ in 0..rng.usize(1..6) {
            let [lat, lon, h] = [90.0, 180.0, 9000.0].map(|size| size * (2.0 * rng.f64() - 1.0));
            file += &format!(
                "{},{lat},{lon},{h},{}\n",
                quote(&(text(&mut rng) + "p")),
                quote(&text(&mut rng))
            );
        }
        let format = [OutputFormat::Csv, OutputFormat::ExcelRu][round % 2];
        let angles = [AngleFormat::Decimal, AngleFormat::Dms, AngleFormat::Packed][round % 3];
        let options = WriteOptions::new(CoordinateKind::Geodetic)
            .with_format(format)
            .with_angles(angles)
            .with_decimals(6);
        let once = copy(open(&file, &world()), &options).unwrap();

        let reading = ReadOptions::new().with_angles(angles);
        let twice = copy(
            PointStream::new(input(&once), &world(), &reading).unwrap(),
            &options,
        )
        .unwrap();
        assert_eq!(
            String::from_utf8_lossy(&twice),
            String::from_utf8_lossy(&once),
            "{file:?}"
        );

        let (want, got) = (
            read(&file, &world()).unwrap(),
            PointTable::read(input(&once), &world(), &reading).unwrap(),
        );
        assert_eq!(names(&got), names(&want));
        for (got, want) in got.coordinates().iter().zip(want.coordinates()) {
            assert!(
                (0..3).all(|axis| (got[axis] - want[axis]).abs() <= [1e-11, 1e-11, 1e-6][axis]),
                "{file:?}"
            );
        }
    }
}

/// Reads in every way. Whatever is accepted must be usable.
fn exercise(bytes: &[u8], rng: &mut Rng) {
    let systems = [
        SystemHint::plain(),
        SystemHint::geocentric(),
        world(),
        zone(),
    ];
    let system = &systems[rng.usize(..systems.len())];
    let angles = if rng.u8(..4) == 0 {
        AngleFormat::Packed
    } else {
        AngleFormat::Decimal
    };
    let mut options = ReadOptions::new()
        .with_skip_bad(rng.bool())
        .with_angles(angles);
    if rng.u8(..5) == 0 {
        options = options.with_columns(
            ["id,lat,lat,lon,lon", "x,y,z", "-,n,e"][rng.usize(..3)]
                .parse()
                .unwrap(),
        );
    }
    match rng.u8(..3) {
        0 => drop(PointPairs::read(input(bytes), system, system, &options)),
        1 => {
            let table = PointTable::read(input(bytes), system, &options);
            assert!(
                table
                    .iter()
                    .flat_map(|table| table.coordinates().as_flattened())
                    .all(|value| !value.is_infinite())
            );
        }
        _ => {
            let stream = PointStream::new(input(bytes), system, &options).ok();
            let output = stream
                .and_then(|stream| copy(stream, &WriteOptions::new(CoordinateKind::Grid)).ok());
            assert!(output.is_none_or(|output| str::from_utf8(&output).is_ok()));
        }
    }
}

#[test]
fn no_bytes_make_the_reader_panic() {
    let mut rng = Rng::with_seed(4);
    let workbook = WriteOptions::new(CoordinateKind::Grid).with_format(OutputFormat::Xlsx);
    let workbook = copy(open("id,e,n\nA,1,2\n", &zone()), &workbook).unwrap();
    let seeds: [&[u8]; 7] = [
        b"id,x1,y1,x2,y2,sigma,enable\nA,1.5,2,3,4,0.1,1\n\"B\nb\",1,2,3,4,5,0\n",
        "Пункт;B;;;L;;;H\n1;55;45;0,5;37;36;0;1 234,5\n".as_bytes(),
        b"id lat lon h note\n1 55 30 18.0 N 37 30 45.0 W 10.5 old pipe\n",
        b"sep=;\r\n# x;y\r\n101;6181724.2;7412088.8;151.2;CP\r\n",
        b"A  55.5  37.5\nB 2  55.6\t37.6\n",
        b"110002+00000H66 81..00+12345678 82..06-12345678 \r\n*110001+0000000000PILLAR 81..10+0000007412088836 \n",
        &workbook,
    ];
    let pieces: Vec<&str> =
        ",~;~\t~ ~  ~\"~\n~\r~#~-~.~1e308~°~N~lat~x~min~Ё~\0~99999999999999999999~(km)~\u{a0}"
            .split('~')
            .collect();
    for _ in 0..2500 {
        let mut bytes = seeds[rng.usize(..seeds.len())].to_vec();
        for _ in 0..rng.usize(..6) {
            let start = rng.usize(..=bytes.len());
            let end = bytes.len().min(start + rng.usize(..4).pow(2));
            let piece = if rng.u8(..8) == 0 {
                vec![rng.u8(..)]
            } else {
                pieces[rng.usize(..pieces.len())].into()
            };
            bytes.splice(start..end, piece);
        }
        exercise(&bytes, &mut rng);
    }
}
