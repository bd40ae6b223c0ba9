//! Matches the points of two files by name: `cargo run --example match_points SOURCE TARGET`.

use std::error::Error;

use geo_io::{Input, PointPairs, PointTable, ReadOptions, SystemHint};

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let [source, target] = &paths[..] else {
        return Err("give a source file and a target file".into());
    };
    let read = |path| {
        PointTable::read(
            Input::from_path(path)?,
            &SystemHint::plain(),
            &ReadOptions::new(),
        )
    };
    let pairs = PointPairs::from_tables(read(source)?, read(target)?)?;
    for remark in pairs.remarks() {
        eprintln!("{remark}");
    }
    println!("{} common points", pairs.source().len());
    Ok(())
}
