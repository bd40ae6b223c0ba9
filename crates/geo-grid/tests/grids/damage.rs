use geo_grid::{Angle, GridError, GridFile, GridPointError, HeightTable, Metres, ShiftTable};

use crate::support::{Point, cases, lattice, path, run};

/// Each file, with points in it: those of the other tests, and those of our own writers.
fn samples() -> Vec<(&'static str, Vec<u8>, Vec<Point>)> {
    let lattice = lattice([6.0, 50.0, 8.0, 51.0], 0.25);
    let shifts = lattice.nodes().map(|node| node.map(Angle::from_arcseconds));
    let shifts = ShiftTable::new(lattice, shifts).unwrap();
    let heights = HeightTable::geoid(lattice, lattice.nodes().map(|node| Metres(node[1]))).unwrap();
    let mut ntv2 = shifts.to_ntv2();
    // Many files lack the closing record, so its loss is no damage.
    ntv2.truncate(ntv2.len() - 16);
    let own = [
        ("own.gsb", ntv2),
        ("own.tif", shifts.to_geotiff().unwrap()),
        ("own.gtx", heights.to_gtx().unwrap()),
        ("own-heights.tif", heights.to_geotiff().unwrap()),
    ];
    let own = own.map(|(name, bytes)| (name, bytes, vec![[7.1, 50.6, 0.0], [6.0, 51.0, 0.0]]));
    let stored = cases().into_iter().map(|case| {
        (
            case.name,
            std::fs::read(path(case.name)).unwrap(),
            case.given,
        )
    });
    stored.chain(own).collect()
}

#[test]
fn a_file_that_is_cut_off_is_refused_when_opened() {
    for (name, bytes, _) in samples() {
        let whole = if name.ends_with("json") {
            bytes.len() - 1
        } else {
            bytes.len()
        };
        for length in (0..whole).rev().step_by(5) {
            let error = GridFile::from_bytes(name, bytes[..length].to_vec()).unwrap_err();
            let has_signature = length >= 8;
            assert!(
                !has_signature || matches!(error, GridError::Damaged { .. }),
                "{length}: {error}"
            );
            assert!(error.to_string().contains(name));
        }
    }
}

#[test]
fn mutated_files_give_errors_or_finite_numbers() {
    let extremes: [&[u8]; 6] = [
        &[0; 4],
        &[0xff; 8],
        &[0xff, 0xff, 0xff, 0x7f],
        &[0, 0x7f, 0, 0],
        &[0, 0, 0x7f, 0],
        b"1e999",
    ];
    let (mut random, mut refused) = (fastrand::Rng::with_seed(15), 0);
    for (name, bytes, points) in samples() {
        for _ in 0..400 {
            let mut mutant = bytes.clone();
            for _ in 0..random.usize(1..4) {
                // Headers lie at either end of a file.
                let reach = if random.bool() { 400 } else { usize::MAX };
                let depth = random.usize(..bytes.len().min(reach));
                let at = if random.u8(..3) > 0 {
                    depth
                } else {
                    bytes.len() - 1 - depth
                };
                match random.u8(..3) {
                    0 => mutant[at] ^= 1 << random.u8(..8),
                    1 => mutant[at] = random.u8(..),
                    _ => mutant[at..]
                        .iter_mut()
                        .zip(random.choice(extremes).unwrap())
                        .for_each(|(old, new)| *old = *new),
                }
            }
            let Ok(file) = GridFile::from_bytes(name, mutant) else {
                refused += 1;
                continue;
            };
            for forward in [true, false] {
                let mut moved = points.clone();
                let failed = run(&file, &mut moved, forward)
                    .map_or_else(|error| error.failures().len(), |()| 0);
                let finite = moved
                    .iter()
                    .filter(|point| point.iter().all(|value| value.is_finite()));
                assert_eq!(finite.count() + failed, points.len(), "{name}");
            }
        }
    }
    assert!(refused > 1000, "only {refused} mutants hit a header");
}

#[test]
fn headers_that_contradict_the_file_are_named() {
    let refusal = |name: &str, at: usize, new: &[u8]| {
        let mut bytes = std::fs::read(path(name)).unwrap();
        bytes[at..at + new.len()].copy_from_slice(new);
        GridFile::from_bytes(name, bytes).unwrap_err().to_string()
    };
    assert_eq!(
        refusal("world.gtx", 32, &2_000_000_000u32.to_be_bytes()),
        "the grid world.gtx is damaged: its 376 bytes do not fit the 12 by 2000000000 nodes that its header gives; get a new copy of the file"
    );
    assert!(refusal("nested.gsb", 40, &3u32.to_be_bytes()).contains("more sub-grids than the 3"));
    assert!(refusal("nested.gsb", 344, &15u32.to_be_bytes()).contains("do not give its 15 nodes"));
}

#[test]
fn a_damaged_tile_fails_its_points() {
    let (name, mut bytes, mut points) = samples().pop().unwrap();
    bytes[8..16].fill(0xff);
    let error = run(
        &GridFile::from_bytes(name, bytes).unwrap(),
        &mut points,
        true,
    )
    .unwrap_err();
    assert!(matches!(
        error.failures(),
        [(0, GridPointError::Damaged { .. }), (1, _)]
    ));
}
