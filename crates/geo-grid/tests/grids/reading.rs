use std::io::{Seek, SeekFrom, Write};

use geo_grid::{Angle, Geodetic, GridFile, HeightGrid, HeightGridKind, Metres, ShiftGrid};
use geo_simd::{Batch, InstructionSet};

use crate::support::{Point, assert_close, cases, path, run};

/// In degrees and metres, or all in metres.
fn tolerances(file: &GridFile, degrees: f64, metres: f64) -> Point {
    match file {
        GridFile::Shift(_) | GridFile::Height(_) => [degrees, degrees, metres],
        _ => [metres; 3],
    }
}

#[test]
fn every_layout_gives_what_proj_gives_and_comes_back() {
    for case in cases() {
        let (file, mut points) = (GridFile::open(path(case.name)).unwrap(), case.given.clone());
        let _ = run(&file, &mut points, true);
        let mut back = points.clone();
        let _ = run(&file, &mut back, false);
        for (index, &expected) in case.expected.iter().enumerate() {
            let context = format!("{} at {:?}", case.name, case.given[index]);
            if !expected.iter().all(|value| value.is_finite()) {
                assert!(points[index][0].is_nan(), "{context}: PROJ refuses it");
                continue;
            }
            let mut expected = expected;
            if matches!(file, GridFile::Shift(_)) {
                expected[0] = Angle::from_degrees(expected[0]).wrapped().degrees();
            }
            // PROJ rounds each shift to single precision in radians, which is 10⁻¹⁰ degrees.
            assert_close(
                points[index],
                expected,
                tolerances(&file, 2e-10, 1e-6),
                &context,
            );
            assert_close(
                back[index],
                case.given[index],
                tolerances(&file, 1e-12, 1e-7),
                &context,
            );
        }
    }
}

#[test]
fn a_point_gets_the_same_bits_alone_and_spoils_no_other() {
    for case in cases() {
        let file = GridFile::open(path(case.name)).unwrap();
        let mut given = case.given.repeat(3);
        given.extend([
            [f64::NAN, 0.0, 0.0],
            [1e300, 1e300, 0.0],
            [8.0, 61.0, f64::INFINITY],
        ]);
        for (forward, instructions) in
            InstructionSet::available().flat_map(|set| [(true, set), (false, set)])
        {
            let convert = |points: &mut [Point]| {
                run(
                    &file,
                    Batch::interleaved(points).with_instruction_set(instructions),
                    forward,
                )
            };
            let mut together = given.clone();
            let failures = convert(&mut together).unwrap_err().into_failures();
            for (index, &point) in given.iter().enumerate() {
                let mut alone = [point];
                let failed = convert(&mut alone).is_err();
                assert_eq!(failed, failures.iter().any(|failure| failure.0 == index));
                assert_eq!(
                    alone[0].map(f64::to_bits),
                    together[index].map(f64::to_bits)
                );
            }
        }
    }
}

#[test]
fn ntv2_may_count_in_minutes_and_leave_its_integers_unpadded() {
    let lattice = crate::support::lattice([144.0, -38.0, 146.0, -37.0], 1.0);
    let shifts = lattice
        .nodes()
        .map(|_| [4.5, 5.25].map(Angle::from_arcseconds));
    let mut bytes = geo_grid::ShiftTable::new(lattice, shifts)
        .unwrap()
        .to_ntv2();
    bytes[56..64].copy_from_slice(b"MINUTES ");
    for side in bytes[240..336].chunks_mut(16) {
        let seconds = f64::from_le_bytes(side[8..].try_into().unwrap());
        side[8..].copy_from_slice(&(seconds / 60.0).to_le_bytes());
    }
    for padding in [348, 44, 28, 12] {
        bytes.drain(padding..padding + 4);
    }
    let mut points = [[145.0, -37.5, 0.0]];
    ShiftGrid::from_bytes("old.gsb", bytes)
        .unwrap()
        .forward_batch(&mut points)
        .unwrap();
    assert_close(
        points[0],
        [145.075, -37.4125, 0.0],
        [1e-12; 3],
        "4.5′ and 5.25′",
    );
}

#[test]
fn a_triangulation_may_have_other_columns_and_any_encoding_of_its_descriptions() {
    let text = b"\xef\xbb\xbf {\"file_type\": \"triangulation_file\", \"format_version\": \"1.0\", \"name\": \"H\xf6he\",
        \"transformed_components\": [\"vertical\"], \"vertices_columns\": [\"id\", \"offset_z\", \"source_y\", \"source_x\"],
        \"triangles_columns\": [\"idx_vertex1\", \"idx_vertex2\", \"idx_vertex3\"],
        \"vertices\": [[\"A\", 1, 0, 0], [\"B\", 3, 0, 8], [null, 1, 8, 0]], \"triangles\": [[0.0, 1.0, 2.0]]}";
    let network = geo_grid::Triangulation::from_bytes("a.json", text.to_vec()).unwrap();
    assert_eq!(network.forward([4.0, 1.0, 10.0]), Ok([4.0, 1.0, 12.0]));
}

#[test]
fn files_say_what_they_are() {
    let nested = ShiftGrid::open(path("nested.gsb")).unwrap();
    let radii = nested
        .ellipsoids()
        .map(|ellipsoid| ellipsoid.unwrap().semi_major_axis());
    assert_eq!(radii, [Metres(6_378_388.0), Metres(6_378_137.0)]);
    assert!(
        !nested.shifts_heights()
            && ShiftGrid::open(path("biquadratic.tif"))
                .unwrap()
                .shifts_heights()
    );

    let geoid = HeightGrid::open(path("scaled.tif")).unwrap();
    assert_eq!(
        (geoid.kind(), geoid.epsg_codes()),
        (Some(HeightGridKind::Geoid), [Some(4258), None])
    );
    // From Python's zlib.crc32.
    assert_eq!(geoid.checksum().unwrap().to_string(), "crc32:b49350a3");
}

#[test]
fn errors_name_the_grid_and_the_cause() {
    let geoid = HeightGrid::open(path("holes.gtx")).unwrap();
    let at = |latitude, longitude| {
        let position = Geodetic::from_degrees(latitude, longitude, 0.0).unwrap();
        geoid.value(position).unwrap_err().to_string()
    };
    assert_eq!(
        at(-5.0, 30.0),
        "30° E, 5° S is outside the grid holes.gtx, which lies within 179° E to 178.5° W and 54° N to 56° N"
    );
    assert_eq!(
        at(54.7, 179.7),
        "179.7° E, 54.7° N is outside the area where the grid holes.gtx has values"
    );

    let refusal = |name, bytes: &[u8]| {
        HeightGrid::from_bytes(name, bytes.to_vec())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        refusal("a.gsb", &std::fs::read(path("nested.gsb")).unwrap()),
        "the file a.gsb holds shifts of longitude and latitude, but heights of a geoid or height offsets are needed here"
    );
    assert!(refusal("a.tif", b"<!DOCTYPE html>").contains("web page"));
    assert!(refusal("a.bin", &[7; 100]).contains("not NTv2, GTX"));
    assert!(refusal("a.json", br#"{"type": "FeatureCollection"}"#).contains("not a triangulation"));
    assert!(
        HeightGrid::open(path(""))
            .unwrap_err()
            .to_string()
            .contains("not an ordinary file")
    );
}

/// The allocator of these tests would end the run if the file were read whole.
#[test]
fn a_grid_of_500_megabytes_costs_only_the_tiles_in_use() {
    let (side, step) = (11_200u32, 1.0 / 256.0);
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&[10.0, 20.0, step, step].map(f64::to_be_bytes).concat())
        .unwrap();
    file.write_all(&[side.to_be_bytes(); 2].concat()).unwrap();
    file.as_file()
        .set_len(40 + 4 * u64::from(side * side))
        .unwrap();
    file.seek(SeekFrom::Start(
        40 + 4 * u64::from(40 * 256 * side + 30 * 256),
    ))
    .unwrap();
    file.write_all(&48f32.to_be_bytes()).unwrap();

    let geoid = HeightGrid::open(file.path()).unwrap();
    let beside_the_node =
        Geodetic::from_degrees(50.0 - step / 2.0, 50.0 + step / 4.0, 0.0).unwrap();
    assert_eq!(geoid.value(beside_the_node), Ok(Metres(48.0 * 0.5 * 0.75)));
}
