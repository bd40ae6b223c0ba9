//! LAS and LAZ. The clouds are made, and read back, by the `las` and `laz` crates' own means.

use std::io::{Cursor, Read};
use std::num::NonZero;

use geo_io::{
    AxisOrder, Block, CoordinateKind, OutputFormat, PointStream, ReadOptions, StreamError,
    StreamSummary, SystemHint, WriteOptions,
};
use las::raw::header::{Evlr, LargeFile};
use las::raw::{Header, Vlr};
use laz::{LasZipCompressor, LasZipDecompressor, LazVlr, LazVlrBuilder};

use crate::support::{input, tidy};

const EXTRA_BYTES: u16 = 3;

type Map = fn([f64; 3]) -> [f64; 3];

/// A cloud in memory, whose attributes are random bytes.
struct Cloud {
    header: Header,
    before: Vec<Vlr>,
    points: Vec<Vec<u8>>,
    after: Vec<Vlr>,
}

fn record(user: &str, id: u16, data: &[u8], extended: bool) -> Vlr {
    let record = las::Vlr {
        user_id: user.into(),
        record_id: id,
        description: String::new(),
        data: data.to_vec(),
    };
    record.into_raw(extended).unwrap()
}

fn geo_keys(keys: &[(u16, u16)]) -> Vlr {
    let mut words = vec![1, 1, 0, keys.len() as u16];
    words.extend(keys.iter().flat_map(|&(name, value)| [name, 0, 1, value]));
    let bytes: Vec<u8> = words.into_iter().flat_map(u16::to_le_bytes).collect();
    record("LASF_Projection", 34735, &bytes, false)
}

impl Cloud {
    /// Points within 100 m of 7,410,000 east and 6,181,000 north, in millimetres.
    fn new(format: u8, count: u32) -> Self {
        let mut rng = fastrand::Rng::with_seed(format.into());
        let version = las::Version::new(1, [2, 2, 3, 4, 4, 4][usize::from(format / 2)]);
        let length = las::point::Format::new(format).unwrap().len() + EXTRA_BYTES;
        let point = |_| {
            let mut point: Vec<u8> = (0..3)
                .flat_map(|_| rng.i32(-100_000..100_000).to_le_bytes())
                .collect();
            point.resize_with(length.into(), || rng.u8(..));
            point
        };
        let is_large = version.minor == 4;
        let header = Header {
            version,
            header_size: version.header_size(),
            point_data_record_format: format,
            point_data_record_length: length,
            number_of_point_records: if is_large { 0 } else { count },
            large_file: is_large.then(|| LargeFile {
                number_of_point_records: count.into(),
                ..LargeFile::default()
            }),
            x_scale_factor: 0.001,
            y_scale_factor: 0.001,
            z_scale_factor: 0.001,
            x_offset: 7_410_000.0,
            y_offset: 6_181_000.0,
            ..Header::default()
        };
        let mut after = Vec::from_iter(is_large.then(|| record("someone", 8, b"also kept", true)));
        if matches!(format, 4 | 5 | 9 | 10) {
            after.push(record("LASF_Spec", u16::MAX, b"waves", true));
        }
        Self {
            header,
            before: vec![record("someone", 7, b"precious", false)],
            points: (0..count).map(point).collect(),
            after,
        }
    }

    /// LAZ if the sizes of chunks are given; one size stands for all.
    fn bytes(&self, chunks: &[usize]) -> Vec<u8> {
        let (mut header, mut described) = (self.header.clone(), None);
        let builder = LazVlrBuilder::default()
            .with_point_format(header.point_data_record_format, EXTRA_BYTES);
        let compression = match chunks {
            [] => None,
            [size] => Some(builder.unwrap().with_fixed_chunk_size(*size as u32).build()),
            _ => Some(builder.unwrap().with_variable_chunk_size().build()),
        };
        if let Some(compression) = &compression {
            let mut data = Vec::new();
            compression.write_to(&mut data).unwrap();
            described = Some(record(LazVlr::USER_ID, LazVlr::RECORD_ID, &data, false));
            header.point_data_record_format |= 0x80;
        }
        let before = Vec::from_iter(self.before.iter().chain(&described));
        let mut file = Cursor::new(Vec::new());
        file.set_position(header.header_size.into());
        before
            .iter()
            .for_each(|record| record.write_to(&mut file).unwrap());
        header.number_of_variable_length_records = before.len() as u32;
        header.offset_to_point_data = file.position() as u32;
        if let Some(compression) = compression {
            let mut coder = LasZipCompressor::new(&mut file, compression).unwrap();
            let mut rest = &self.points[..];
            for &size in chunks.iter().filter(|_| chunks.len() > 1) {
                coder
                    .compress_many(&rest.split_off(..size).unwrap().concat())
                    .unwrap();
                coder.finish_current_chunk().unwrap();
            }
            coder.compress_many(&rest.concat()).unwrap();
            coder.done().unwrap();
        } else {
            file.get_mut().extend(self.points.concat());
        }
        let mut file = file.into_inner();
        header.evlr = Some(Evlr {
            start_of_first_evlr: file.len() as u64,
            number_of_evlrs: self.after.len() as u32,
        });
        for record in &self.after {
            if record.record_id == u16::MAX {
                header.start_of_waveform_data_packet_record = Some(file.len() as u64);
                header.global_encoding |= 2;
            }
            record.write_to(&mut file).unwrap();
        }
        header.write_to(&mut file[..]).unwrap();
        file
    }

    fn read(bytes: &[u8]) -> Self {
        let mut file = Cursor::new(bytes);
        let header = Header::read_from(&mut file).unwrap();
        let records = |file: &mut Cursor<_>, count, extended| -> Vec<Vlr> {
            (0..count)
                .map(|_| Vlr::read_from(&mut *file, extended).unwrap())
                .collect()
        };
        let mut before = records(&mut file, header.number_of_variable_length_records, false);
        let count = (header.large_file).map_or(header.number_of_point_records.into(), |large| {
            large.number_of_point_records
        });
        let length = usize::from(header.point_data_record_length);
        let mut points = vec![0; count as usize * length];
        file.set_position(header.offset_to_point_data.into());
        match before.pop_if(|record| record.record_id == LazVlr::RECORD_ID) {
            Some(record) => {
                let decoder =
                    LasZipDecompressor::new(&mut file, LazVlr::from_buffer(record.data).unwrap());
                decoder.unwrap().decompress_many(&mut points).unwrap();
            }
            None => file.read_exact(&mut points).unwrap(),
        }
        let waves = header.start_of_waveform_data_packet_record;
        assert!(waves.is_none_or(|at| bytes[at as usize + 2..].starts_with(b"LASF_Spec")));
        let listed = header
            .evlr
            .map(|evlr| (evlr.start_of_first_evlr, evlr.number_of_evlrs));
        let (start, count) = listed.or(waves.map(|at| (at, 1))).unwrap_or_default();
        file.set_position(start);
        Self {
            after: records(&mut file, count, true),
            points: points.chunks(length).map(<[u8]>::to_vec).collect(),
            header,
            before,
        }
    }

    fn scales(&self) -> [f64; 3] {
        let header = &self.header;
        [
            header.x_scale_factor,
            header.y_scale_factor,
            header.z_scale_factor,
        ]
    }

    fn positions(&self) -> Vec<[f64; 3]> {
        let offsets = [
            self.header.x_offset,
            self.header.y_offset,
            self.header.z_offset,
        ];
        let position = |point: &Vec<u8>| {
            [0, 1, 2].map(|axis| {
                f64::from(i32::from_le_bytes(point.as_chunks().0[axis])) * self.scales()[axis]
                    + offsets[axis]
            })
        };
        self.points.iter().map(position).collect()
    }

    /// All but the position, and the direction of a waveform.
    fn attributes(&self) -> Vec<Vec<u8>> {
        let has_wave = matches!(self.header.point_data_record_format & 0x3f, 4 | 5 | 9 | 10);
        let end = usize::from(self.header.point_data_record_length - EXTRA_BYTES);
        let kept = |point: &Vec<u8>| {
            [&point[12..end - 12 * usize::from(has_wave)], &point[end..]].concat()
        };
        self.points.iter().map(kept).collect()
    }

    /// Says that the extra bytes are a normal, in steps of a hundredth.
    fn describe_normal(&mut self) {
        let descriptor = |name: &str| {
            let mut bytes = [0; 192];
            (bytes[2], bytes[3]) = (2, 0b1110);
            bytes[4..][..name.len()].copy_from_slice(name.as_bytes());
            bytes[112..120].copy_from_slice(&0.01_f64.to_le_bytes());
            bytes
        };
        let content = ["NormalX", "NormalY", "NormalZ"].map(descriptor).concat();
        self.before.push(record("LASF_Spec", 4, &content, false));
    }

    /// Each point lies within half a step of its image, and the bounds are those of the points.
    #[track_caller]
    fn assert_image_of(&self, given: &Self, map: impl Fn([f64; 3]) -> [f64; 3]) {
        assert!(
            self.attributes() == given.attributes(),
            "attributes changed"
        );
        let (got, header) = (self.positions(), &self.header);
        let bounds = [
            [header.min_x, header.max_x],
            [header.min_y, header.max_y],
            [header.min_z, header.max_z],
        ];
        for (axis, bounds) in bounds.into_iter().enumerate() {
            for (got, given) in got.iter().zip(given.positions()) {
                let error = (got[axis] - map(given)[axis]).abs();
                assert!(
                    error <= 0.5001 * self.scales()[axis],
                    "{got:?} is not {:?}",
                    map(given)
                );
            }
            let values = got.iter().map(|point| point[axis]);
            assert_eq!(
                [f64::min, f64::max].map(|pick| values.clone().reduce(pick).unwrap()),
                bounds
            );
        }
    }
}

fn options(format: OutputFormat) -> WriteOptions {
    WriteOptions::new(CoordinateKind::Grid).with_format(format)
}

fn each_point(map: impl Fn([f64; 3]) -> [f64; 3] + Sync) -> impl Fn(&mut Block) + Sync {
    move |block| {
        let [x, y, z] = block.coordinates();
        (0..x.len()).for_each(|i| [x[i], y[i], z[i]] = map([x[i], y[i], z[i]]));
    }
}

fn run(
    bytes: &[u8],
    read: &ReadOptions,
    write: &WriteOptions,
    map: impl Fn([f64; 3]) -> [f64; 3] + Sync,
) -> Result<(Vec<u8>, StreamSummary), StreamError> {
    let stream = PointStream::new(input(bytes), &SystemHint::grid(AxisOrder::EastNorth), read)?;
    let mut output = Vec::new();
    let stream = stream.with_threads(NonZero::new(3).unwrap());
    let summary = stream.run(write, &mut output, each_point(map), |_| {})?;
    Ok((output, summary))
}

fn moved(
    bytes: &[u8],
    write: &WriteOptions,
    map: impl Fn([f64; 3]) -> [f64; 3] + Sync,
) -> (Cloud, Vec<&'static str>) {
    let (output, summary) = run(bytes, &ReadOptions::new(), write, map).unwrap();
    (
        Cloud::read(&output),
        summary
            .remarks()
            .iter()
            .map(|remark| remark.code().name())
            .collect(),
    )
}

/// A turn, and a shift beyond what 32 bits of millimetres hold.
fn turn([x, y, z]: [f64; 3]) -> [f64; 3] {
    [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z + 20.0]
}

#[test]
fn only_the_coordinates_change_in_every_point_format() {
    for format in 0..=10 {
        let given = Cloud::new(format, 60);
        for (chunks, written) in [(&[][..], OutputFormat::Laz), (&[25], OutputFormat::Las)] {
            let (got, _) = moved(&given.bytes(chunks), &options(written), turn);
            got.assert_image_of(&given, turn);
            assert_eq!(got.scales(), [0.001; 3]);
            assert_eq!((&got.before, &got.after), (&given.before, &given.after));
            assert_eq!(
                got.header.point_data_record_format > 10,
                written == OutputFormat::Laz
            );
            let has_waves = got.header.start_of_waveform_data_packet_record.is_some();
            assert_eq!(has_waves, matches!(format, 4 | 5 | 9 | 10));
        }
    }
}

#[test]
fn copc_becomes_plain_laz() {
    let plain = Cloud::new(6, 100);
    let mut copc = Cloud::new(6, 100);
    copc.before.insert(0, record("copc", 1, &[0; 160], false));
    copc.after.insert(0, record("copc", 1000, &[0; 32], true));
    let (got, remarks) = moved(&copc.bytes(&[7, 60, 33]), &options(OutputFormat::Laz), turn);
    got.assert_image_of(&plain, turn);
    assert_eq!((got.before, got.after), (plain.before, plain.after));
    assert_eq!(remarks, ["copc-index-dropped"]);
}

#[test]
fn steps_follow_the_unit_and_the_turn() {
    let mut given = Cloud::new(0, 50);
    (given.header.x_scale_factor, given.header.y_scale_factor) = (0.01, 0.01);
    let cases: [(Map, _); 5] = [
        (|[x, y, z]| [x * 0.9996, y * 0.9996, z], [0.01, 0.01, 0.001]),
        (
            |point| point.map(|feet| feet * 0.3048),
            [0.001, 0.001, 0.0001],
        ),
        (
            |[x, y, z]| [x / 62e3 - 82.0, y / 111e3, z],
            [1e-7, 1e-8, 0.001],
        ),
        (|[x, y, z]| [x, z, -y], [0.01, 0.001, 0.01]),
        (|point| point.map(|model| model * 250.0), [1.0, 1.0, 0.1]),
    ];
    for (map, scales) in cases {
        let (got, _) = moved(&given.bytes(&[]), &options(OutputFormat::Las), map);
        got.assert_image_of(&given, map);
        assert_eq!(got.scales(), scales);
    }
}

#[test]
fn a_far_point_after_the_head_does_not_overflow() {
    let to_degrees = |[x, y, z]: [f64; 3]| [x / 62e3 - 82.0, y / 111e3, z];
    // The turn makes the diagonal, which is longer than 32 bits of steps, an axis.
    let cases: [(Map, _, &[&str]); 2] = [
        (to_degrees, 600_000_000, &[]),
        (turn, i32::MAX, &["cloud-resolution-lost"]),
    ];
    for (map, far, want) in cases {
        let mut given = Cloud::new(0, 30_000);
        for (index, far) in [(29_000, far), (29_001, -far)] {
            given.points[index][..8].copy_from_slice(&[far.to_le_bytes(); 2].concat());
        }
        let (got, remarks) = moved(&given.bytes(&[]), &options(OutputFormat::Las), map);
        got.assert_image_of(&given, map);
        assert_eq!(remarks, want);
    }
}

#[test]
fn a_bad_point_is_named_or_left_out() {
    let mut given = Cloud::new(1, 50);
    given.points.iter_mut().for_each(|point| point[14] = 2);
    given.header.number_of_points_by_return[1] = 50;
    let bad = given.positions()[30];
    let spoil = |point| {
        if point == bad {
            [f64::NAN; 3]
        } else {
            turn(point)
        }
    };
    let (bytes, write) = (given.bytes(&[20]), options(OutputFormat::Laz));
    let error = run(&bytes, &ReadOptions::new(), &write, spoil).unwrap_err();
    assert!(
        error.to_string().starts_with("points, point 31: "),
        "{error}"
    );

    let (output, summary) = run(
        &bytes,
        &ReadOptions::new().with_skip_bad(true),
        &write,
        spoil,
    )
    .unwrap();
    given.points.remove(30);
    let got = Cloud::read(&output);
    got.assert_image_of(&given, turn);
    assert_eq!((summary.points, summary.skipped), (49, 1));
    assert_eq!(got.header.number_of_points_by_return, [0, 49, 0, 0, 0]);
}

#[test]
fn the_system_is_written_as_the_version_demands_and_read_back() {
    const WKT: &str = r#"PROJCS["new"]"#;
    let coded = options(OutputFormat::Las)
        .with_wkt(WKT)
        .with_epsg_code(32637);
    let cases = [
        (3, coded.clone(), Some("EPSG:32637"), 0),
        (
            3,
            coded.clone().with_vertical_epsg_code(5705),
            Some("EPSG:32637+5705"),
            0,
        ),
        (3, options(OutputFormat::Las).with_wkt(WKT), Some(WKT), 0),
        (7, coded, Some(WKT), 16),
        (7, options(OutputFormat::Las), None, 0),
    ];
    for (format, write, want, encoding) in cases {
        let mut given = Cloud::new(format, 2);
        given.before.push(geo_keys(&[(1024, 1), (3072, 28407)]));
        let (output, _) = run(&given.bytes(&[]), &ReadOptions::new(), &write, turn).unwrap();
        let named = input(&output).named_system().unwrap();
        assert_eq!(named.as_ref().and_then(|named| named.definition()), want);
        assert_eq!(Cloud::read(&output).header.global_encoding, encoding);
    }
}

#[test]
fn a_grid_of_its_own_is_not_taken_for_its_base() {
    let mut given = Cloud::new(0, 1);
    given
        .before
        .push(geo_keys(&[(1024, 1), (2048, 4269), (3072, 32767)]));
    let named = input(given.bytes(&[])).named_system().unwrap();
    assert_eq!(named.unwrap().definition(), None);

    let words: [u16; 12] = [1, 1, 0, 2, 2062, 34736, 3, 1, 3078, 34736, 1, 0];
    given.before = vec![
        record(
            "LASF_Projection",
            34735,
            words.map(u16::to_le_bytes).as_flattened(),
            false,
        ),
        record(
            "LASF_Projection",
            34736,
            [44.25, 1.0, 2.0, 3.0].map(f64::to_le_bytes).as_flattened(),
            false,
        ),
    ];
    let named = input(given.bytes(&[])).named_system().unwrap().unwrap();
    assert_eq!(
        named.geotiff_keys(),
        [(2062, 1.0), (2062, 2.0), (2062, 3.0), (3078, 44.25)]
    );
}

#[test]
fn heights_in_feet_are_converted_and_a_cloud_can_be_listed() {
    let mut given = Cloud::new(0, 1);
    given.points[0][..16].copy_from_slice(
        [1500, 0, 1_000_000, 0x0200_0007]
            .map(i32::to_le_bytes)
            .as_flattened(),
    );
    given
        .before
        .push(geo_keys(&[(1024, 1), (3072, 26915), (4099, 9002)]));
    let (got, _) = moved(&given.bytes(&[]), &options(OutputFormat::Las), |point| {
        point
    });
    got.assert_image_of(&given, |[x, y, z]| [x, y, z * 0.3048]);
    let listed = run(
        &given.bytes(&[]),
        &ReadOptions::new(),
        &options(OutputFormat::Csv),
        |point| point,
    );
    assert!(
        listed
            .unwrap_err()
            .to_string()
            .contains("accept=cloud-listed")
    );
    given.points[0][14..].copy_from_slice(&[0b1001_1010, 0b1000_0010, 251, 9, 1, 1, 60, 0, 176]);
    given.describe_normal();
    assert_eq!(
        tidy(given.bytes(&[]), &SystemHint::grid(AxisOrder::NorthEast)),
        "e,n,H,intensity,classification,return_number,number_of_returns,classification_flags,scan_direction,\
     edge_of_flight_line,scan_angle,user_data,flight_line,nx,ny,nz\n\
     7410001.5,6181000.0,304.8,7,2,2,3,4,0,1,-5,9,257,0.60,0.00,-0.80\n"
    );
}

#[test]
fn normals_and_waveforms_turn_with_their_points() {
    let mut given = Cloud::new(4, 1100);
    given.describe_normal();
    for point in &mut given.points {
        point[45..57].copy_from_slice([1e-4_f32, 0.0, -2e-4].map(f32::to_le_bytes).as_flattened());
        point[57..].copy_from_slice(&[60, 0, 80]);
    }
    // Under a stretch a normal leans away from the direction that is stretched, and a ray leans towards it.
    let cases: [(Map, [i8; 3], [f32; 3]); 3] = [
        (
            |[x, y, z]| [-10.0 * y, 10.0 * x, 10.0 * z],
            [0, 60, 80],
            [0.0, 1e-3, -2e-3],
        ),
        (|[x, y, z]| [y, x, z], [0, 60, 80], [0.0, 1e-4, -2e-4]),
        (
            |[x, y, z]| [x, y, z * 16.0 / 9.0],
            [80, 0, 60],
            [1e-4, 0.0, -2e-4 * 16.0 / 9.0],
        ),
    ];
    for (map, normal, wave) in cases {
        let (got, _) = moved(&given.bytes(&[]), &options(OutputFormat::Las), map);
        for point in &got.points {
            assert_eq!(point[57..], normal.map(i8::cast_unsigned));
            let parts = point[45..57]
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| f32::from_le_bytes(bytes));
            assert!(parts.zip(wave).all(|(got, want)| (got - want).abs() < 1e-9));
        }
        assert_eq!(
            got.before[1].data[3], 0b1000,
            "the normal's old bounds are dropped"
        );
    }
}

#[test]
fn records_tell_the_kind_of_the_heights() {
    use geo_ellipsoid::HeightKind::{Ellipsoidal, InVerticalSystem, Levelled, NotStated};
    let kind_of =
        |bytes| crate::support::open(bytes, &SystemHint::grid(AxisOrder::EastNorth)).height_kind();
    for (keys, kind) in [
        (&[][..], NotStated),
        (&[(4096, 5030)], Ellipsoidal),
        (&[(4096, 5703)], InVerticalSystem),
        (&[(4096, 32767), (4098, 5103)], InVerticalSystem),
    ] {
        let mut given = Cloud::new(0, 1);
        given
            .before
            .push(geo_keys(&[&[(1024, 1), (3072, 26915)], keys].concat()));
        assert_eq!(kind_of(given.bytes(&[])), kind);
    }
    for (format, kind) in [0, 6].into_iter().flat_map(|format| {
        [Ellipsoidal, Levelled, NotStated, InVerticalSystem].map(|kind| (format, kind))
    }) {
        let mut given = Cloud::new(format, 1);
        given
            .before
            .push(record("PDAL", 4225, b"the old system", false));
        let wkt = if kind == InVerticalSystem {
            r#"COMPD_CS["a",VERT_CS["b"]]"#
        } else {
            r#"PROJCS["a"]"#
        };
        let write = options(OutputFormat::Las)
            .with_epsg_code(32637)
            .with_wkt(wkt)
            .with_height_kind(kind);
        let (output, _) = run(&given.bytes(&[]), &ReadOptions::new(), &write, turn).unwrap();
        assert!(
            Cloud::read(&output)
                .before
                .iter()
                .all(|record| record.record_id != 4225)
        );
        assert_eq!(kind_of(output), kind, "format {format}");
    }
}

fn refusal(bytes: &[u8]) -> String {
    let outcome = run(
        bytes,
        &ReadOptions::new(),
        &options(OutputFormat::Las),
        turn,
    );
    outcome.map(drop).unwrap_err().to_string()
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    for (format, chunks) in [(1, &[][..]), (4, &[]), (1, &[2]), (6, &[2])] {
        let whole = Cloud::new(format, 5).bytes(chunks);
        for length in (4..whole.len() - 4).step_by(7) {
            let message = refusal(&whole[..length]);
            assert!(
                message.contains("truncated"),
                "{format}, {length}: {message}"
            );
        }
    }
}

#[test]
fn a_header_that_disagrees_with_the_file_is_refused() {
    type Spoil = fn(&mut Header);
    let cases: [(Spoil, &str); 9] = [
        (|header| header.number_of_point_records = u32::MAX, "both"),
        (
            |header| header.large_file.as_mut().unwrap().number_of_point_records = u64::MAX,
            "damaged",
        ),
        (
            |header| header.large_file.as_mut().unwrap().number_of_point_records = 4,
            "damaged",
        ),
        (
            |header| header.number_of_variable_length_records = u32::MAX,
            "run into the points",
        ),
        (
            |header| header.evlr.as_mut().unwrap().number_of_evlrs = u32::MAX,
            "truncated",
        ),
        (|header| header.offset_to_point_data = u32::MAX, "truncated"),
        (|header| header.point_data_record_length = 0, "needs 30"),
        (
            |header| header.point_data_record_format += 5,
            "no point format 11",
        ),
        (|header| header.y_scale_factor = 0.0, "scale"),
    ];
    for ((spoil, want), chunks) in cases
        .into_iter()
        .flat_map(|case| [(case, &[][..]), (case, &[3])])
    {
        let mut bytes = Cloud::new(6, 5).bytes(chunks);
        let mut header = Header::read_from(&bytes[..]).unwrap();
        spoil(&mut header);
        header.write_to(&mut bytes[..]).unwrap();
        assert!(refusal(&bytes).contains(want), "{}", refusal(&bytes));
    }
}

#[test]
fn no_length_among_compressed_points_is_trusted() {
    let whole = Cloud::new(6, 5).bytes(&[50]);
    let first = Header::read_from(&whole[..]).unwrap().offset_to_point_data as usize;
    let table = u64::from_le_bytes(*whole[first..].first_chunk().unwrap()) as usize;
    let (first_layer, number_of_chunks) = (first + 8 + 33 + 4, table + 4);
    for at in [first_layer, number_of_chunks] {
        let mut bytes = whole.clone();
        bytes[at..at + 4].fill(0xff);
        assert!(refusal(&bytes).contains("do not agree with the header"));
    }
}
