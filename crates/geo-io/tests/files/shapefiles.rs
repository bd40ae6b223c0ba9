//! Shapefiles. The bytes are laid out as ESRI's description has them.

use std::fs;
use std::path::Path;

use geo_ellipsoid::HeightKind;
use geo_io::{
    AtomicFile, Input, OutputFormat, PointStream, ReadOptions, StreamError, SystemHint,
    WriteOptions,
};

use crate::support::{copy, open};
use crate::whole::*;

fn write(
    stream: PointStream,
    options: &WriteOptions,
    path: &Path,
    change: Change,
) -> Result<(), StreamError> {
    let mut file = AtomicFile::new(path).unwrap();
    stream.run_to_file(options, &mut file, each(change), |_| {})?;
    file.commit().map_err(StreamError::Write)
}

fn stream(path: &Path) -> Result<PointStream, StreamError> {
    Ok(PointStream::new(
        Input::from_path(path)?,
        &SystemHint::grid(geo_io::AxisOrder::EastNorth),
        &ReadOptions::new(),
    )?)
}

/// One ring with heights and measures.
fn polygon(corners: [[f64; 4]; 3]) -> Vec<u8> {
    let range = |axis: usize| {
        [f64::min, f64::max].map(|pick| {
            corners
                .map(|own| own[axis])
                .into_iter()
                .reduce(pick)
                .unwrap()
        })
    };
    let bytes =
        |numbers: &[f64]| Vec::from_iter(numbers.iter().flat_map(|number| number.to_le_bytes()));
    let ([west, east], [south, north]) = (range(0), range(1));
    let (bounds, words) = (bytes(&[west, south, east, north]), |words: &[u32]| {
        Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()))
    });
    let along = |axis| [bytes(&range(axis)), bytes(&corners.map(|own| own[axis]))].concat();
    let shape = [
        words(&[15]),
        bounds.clone(),
        words(&[1, 3, 0]),
        bytes(corners.map(|[x, y, ..]| [x, y]).as_flattened()),
        along(2),
        along(3),
    ]
    .concat();
    let big = |numbers: &[usize]| {
        words(&Vec::from_iter(
            numbers.iter().map(|&number| (number as u32).swap_bytes()),
        ))
    };
    [
        big(&[9994, 0, 0, 0, 0, 0, 54 + shape.len() / 2]),
        words(&[1000, 15]),
        bounds,
        bytes(&range(2)),
        bytes(&range(3)),
        big(&[1, shape.len() / 2]),
        shape,
    ]
    .concat()
}

const RING: [[f64; 4]; 3] = [
    [0.0, 0.0, 1.0, 7.0],
    [0.0, 5.0, 2.0, 8.0],
    [4.0, 0.0, 3.0, 9.0],
];

/// A folder with `plot.shp`, whose table is that of a list.
fn folder() -> (tempfile::TempDir, [std::path::PathBuf; 2]) {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["plot.shp", "moved.shp"].map(|name| folder.path().join(name));
    let list = open(
        "id,e,n,h,owner,area of the plot\n007,10,20,3,Ёлка,12.50\n",
        &SystemHint::plain(),
    );
    write(
        list,
        &writing(OutputFormat::Shapefile).with_wkt("LOCAL_CS[\"old\"]"),
        &paths[0],
        |point| point,
    )
    .unwrap();
    (folder, paths)
}

#[test]
fn a_list_becomes_points_that_read_back() {
    let (_kept, [path, _]) = folder();
    assert_eq!(
        stream(&path).unwrap().height_kind(),
        HeightKind::Ellipsoidal
    );
    let list = copy(
        stream(&path).unwrap(),
        &writing(OutputFormat::Csv).with_decimals(0),
    )
    .unwrap();
    assert_eq!(
        String::from_utf8(list).unwrap(),
        "id,e,n,h,owner,area of th\n007,10,20,3,Ёлка,12.50\n"
    );
}

#[test]
fn shapes_move_and_their_table_stays() {
    let (_kept, [given, moved]) = folder();
    fs::write(&given, polygon(RING)).unwrap();
    for ending in ["prj", "qix"] {
        fs::write(moved.with_extension(ending), "outdated").unwrap();
    }
    let run = |change| {
        write(
            stream(&given).unwrap(),
            &writing(OutputFormat::Shapefile),
            &moved,
            change,
        )
        .map(|()| fs::read(&moved).unwrap())
        .unwrap()
    };
    assert_eq!(
        run(TURN),
        polygon([
            [1000.0, 2000.0, 6.0, 7.0],
            [990.0, 2000.0, 7.0, 8.0],
            [1000.0, 2008.0, 8.0, 9.0]
        ])
    );
    assert_eq!(
        fs::read(moved.with_extension("dbf")).unwrap(),
        fs::read(given.with_extension("dbf")).unwrap()
    );
    assert_eq!(
        fs::read(moved.with_extension("shx")).unwrap()[100..],
        [0, 0, 0, 50, 0, 0, 0, 88]
    );
    assert!(
        ["prj", "qix"]
            .iter()
            .all(|ending| !moved.with_extension(ending).exists())
    );
    // An outer ring still runs clockwise.
    assert_eq!(
        run(|[x, y, z]| [10.0 - x, y, z]),
        polygon([
            [6.0, 0.0, 3.0, 9.0],
            [10.0, 5.0, 2.0, 8.0],
            [10.0, 0.0, 1.0, 7.0]
        ])
    );
}

#[test]
fn damage_is_withstood_and_leaves_the_old_output() {
    let (kept, [given, moved]) = folder();
    let run = || {
        stream(&given).and_then(|stream| {
            stream.run_to_file(
                &writing(OutputFormat::Shapefile),
                &mut AtomicFile::new(&moved).unwrap(),
                each(MIRROR),
                |_| {},
            )
        })
    };
    let whole = polygon(RING);
    fs::write(&given, &whole[..whole.len() - 8]).unwrap();
    assert!(refusal(run()).1.contains("truncated"));
    for (path, file) in [
        (given.clone(), whole),
        (
            given.with_extension("dbf"),
            fs::read(given.with_extension("dbf")).unwrap(),
        ),
    ] {
        let refused = mutations(&file)
            .take(400)
            .filter(|copy| fs::write(&path, copy).is_ok() && run().is_err())
            .count();
        assert!((20..400).contains(&refused), "{refused}");
        fs::write(&path, file).unwrap();
    }
    assert_eq!(fs::read_dir(kept.path()).unwrap().count(), 6);
}
