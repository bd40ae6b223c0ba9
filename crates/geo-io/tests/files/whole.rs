//! What the tests of the files that stay whole have in common.

use geo_diagnostic::{Code, Diagnostic};
use geo_io::{
    Block, CoordinateKind, OutputFormat, PointStream, ReadOptions, StreamError, SystemHint,
    WriteOptions,
};

use crate::support::input;

pub(crate) type Change = fn([f64; 3]) -> [f64; 3];

/// A quarter turn anticlockwise and twice the size in plan; levels rise by 5.
pub(crate) const TURN: Change = |[x, y, z]| [1000.0 - 2.0 * y, 2000.0 + 2.0 * x, z + 5.0];
pub(crate) const MIRROR: Change = |[x, y, z]| [-x, y, z];
/// Conformal, with a scale that grows by 1 ppm for every metre to the east.
pub(crate) const BEND: Change = |[x, y, z]| [x + 5e-7 * (x * x - y * y), y + 1e-6 * x * y, z];
/// Levels rise by 1 mm for every metre to the east.
pub(crate) const SLOPE: Change = |[x, y, z]| [x, y, z + 1e-3 * x];

pub(crate) fn each(change: Change) -> impl Fn(&mut Block) + Sync {
    move |block| {
        let [x, y, z] = block.coordinates();
        for ((x, y), z) in x.iter_mut().zip(y).zip(z) {
            [*x, *y, *z] = change([*x, *y, *z]);
        }
    }
}

pub(crate) fn writing(format: OutputFormat) -> WriteOptions {
    WriteOptions::new(CoordinateKind::Grid).with_format(format)
}

pub(crate) fn moved(
    bytes: impl AsRef<[u8]>,
    (read, write): (&ReadOptions, &WriteOptions),
    change: Change,
) -> Result<Vec<u8>, StreamError> {
    let mut output = Vec::new();
    PointStream::new(input(bytes), &SystemHint::plain(), read)?.run(
        write,
        &mut output,
        each(change),
        |_| {},
    )?;
    Ok(output)
}

#[track_caller]
pub(crate) fn refusal<T>(outcome: Result<T, StreamError>) -> (Code, String) {
    match outcome {
        Err(StreamError::Read(error)) => {
            let told = Diagnostic::from(error);
            (told.code(), told.to_string())
        }
        _ => panic!("the input was not refused"),
    }
}

#[track_caller]
pub(crate) fn assert_near(got: &[f64], wanted: &[f64], tolerance: f64) {
    let is_near = got
        .iter()
        .zip(wanted)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(
        is_near && got.len() == wanted.len(),
        "{got:?} is not {wanted:?}"
    );
}

/// Damaged copies of a file.
pub(crate) fn mutations(file: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(31);
    (0..1500).map(move |_| {
        let mut copy = file.to_vec();
        for _ in 0..rng.usize(1..4) {
            let (at, from) = (rng.usize(..copy.len()), rng.usize(..file.len()));
            let end = (at + rng.usize(..12)).min(copy.len() - 1).max(at);
            match rng.u8(..4) {
                0 => copy[at] = rng.u8(..),
                1 => copy[at] = b"0123456789-e\n"[rng.usize(..13)],
                2 => drop(copy.drain(at..end)),
                _ => drop(copy.splice(at..at, file[from..].iter().copied().take(end - at))),
            }
        }
        copy
    })
}

/// No damage ends in a panic, and no file that is cut off passes.
pub(crate) fn withstands_damage(file: &[u8], format: OutputFormat) {
    let run = |bytes: &[u8]| moved(bytes, (&ReadOptions::new(), &writing(format)), TURN);
    let refused = mutations(file).filter(|copy| run(copy).is_err()).count();
    assert!((100..1500).contains(&refused), "{refused}");
    for length in (file.len() / 3..file.len() - 4).step_by(7) {
        assert!(run(&file[..length]).is_err(), "{length} bytes pass");
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    for (file, name) in [
        ("# Blender\nv 1 2 3\nv 4 5 6\nv 7 8 0\nf 1 2 3\n", "OBJ"),
        (
            "2\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n1 2 3 0.5\n",
            "PTX",
        ),
        (
            "# Image list with two lines of data per image:\n1 0.8 0.1 0.5 0.2 1 2 3 1 a.jpg\n",
            "COLMAP",
        ),
        (
            "Version 300\nCharset \"Neutral\"\nColumns 1\n  id Integer\nData\nPoint 1 2\n",
            "ogr2ogr",
        ),
        ("SQLite format 3\0\x10\0", "ogr2ogr"),
        ("AC1032\0\0\0\0\0", "DWG"),
    ] {
        let (_, text) = refusal(moved(
            file,
            (&ReadOptions::new(), &writing(OutputFormat::Csv)),
            TURN,
        ));
        assert!(text.contains(name), "{text}");
    }
}
