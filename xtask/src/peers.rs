//! Checking the library and the exports against PROJ and GDAL, which must be installed.

use std::num::NonZeroUsize;

use anyhow::{Context, Result};

use crate::shell;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Check only every Nth EPSG grid and shift
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    shell::run(shell::command("python3").args(["-c", "import pyproj"]))
        .context("the checks need pyproj; run `pip install pyproj`")?;
    shell::output(shell::command("ogrinfo").arg("--version"))
        .context("the checks need GDAL's programs; install gdal-bin")?;

    let pipelines = shell::build_as_for_tests("pipelines")?;
    let script = |name: &str| {
        let mut python = shell::command("python3");
        python.arg("-B").arg(format!("xtask/peers/{name}.py"));
        python
    };
    shell::run(script("definitions").arg(&pipelines))?;
    let command = shell::build_as_for_tests("geodatum")?;
    shell::run(script("exports").arg(&command))?;
    shell::run(script("recipe").arg(&command))?;
    shell::run(script("distortion").arg(&command))?;
    let writer = shell::build_as_for_tests("write_grids")?;
    // These two need the PROJ whose database the EPSG table comes from.
    let python = crate::epsg::python()?;
    let (mut grids, mut sweep) = (shell::command(&python), shell::command(&python));
    grids.args(["-B", "xtask/peers/grids.py"]);
    shell::run(grids.arg(&command).arg(&writer))?;
    sweep.args(["-B", "xtask/peers/sweep.py"]);
    shell::run(sweep.arg(&pipelines).arg(args.every.to_string()))
}
