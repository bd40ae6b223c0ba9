//! Regenerating the EPSG tables that `geo-crs` embeds.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::shell;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Fail if the committed tables differ from the generated ones, and change nothing
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let fresh = tempfile::tempdir()?;
    let mut generate = shell::command("python3");
    shell::run(generate.arg("xtask/epsg/generate.py").arg(fresh.path()))
        .context("the generator needs pyproj; run `pip install pyproj`")?;

    let committed = shell::root().join("crates/geo-system/data");
    let version = fs::read_to_string(fresh.path().join("version.txt"))?;
    for entry in fs::read_dir(fresh.path())? {
        let entry = entry?;
        let (table, path) = (fs::read(entry.path())?, committed.join(entry.file_name()));
        if args.check {
            ensure!(
                fs::read(&path).is_ok_and(|old| old == table),
                "{} differs from the installed pyproj's EPSG {}; run `cargo xtask epsg`, or \
                 install the pyproj that docs/systems.md names",
                path.display(),
                version.trim()
            );
        } else {
            fs::write(path, table)?;
        }
    }
    println!("the tables hold EPSG {}", version.trim());
    Ok(())
}
