//! The other programs. Each is timed in its own units, without the conversion from ours.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context as _, Result, ensure};
use geodesy::prelude::{Context, Coor4D, Direction, Minimal};
use tempfile::TempDir;

use crate::{Point, timing};

pub(crate) fn output(command: &mut Command) -> Result<String> {
    let done = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot start {command:?}"))?;
    ensure!(done.status.success(), "{command:?} failed");
    Ok(String::from_utf8(done.stdout)?)
}

/// PROJ through its C interface, and Eigen, in a program that is compiled for the run.
pub(crate) struct Native(TempDir);

impl Native {
    pub(crate) fn build() -> Result<Self> {
        let native = Self(TempDir::new()?);
        let remedy = "the benchmark needs g++, pkg-config, libproj-dev and libeigen3-dev";
        let flags =
            output(Command::new("pkg-config").args(["--cflags", "--libs", "proj", "eigen3"]))
                .context(remedy)?;
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("peers.cpp");
        output(
            Command::new("g++")
                .args(["-O3", "-DNDEBUG", "-o"])
                .arg(native.path("peers"))
                .arg(source)
                .args(flags.split_whitespace()),
        )
        .context(remedy)?;
        Ok(native)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn file(&self, name: &str, points: &[Point]) -> Result<PathBuf> {
        let bytes: Vec<u8> = points
            .as_flattened()
            .iter()
            .flat_map(|value| value.to_ne_bytes())
            .collect();
        std::fs::write(self.path(name), bytes)?;
        Ok(self.path(name))
    }

    fn run(&self, words: &[&str], inputs: &[PathBuf]) -> Result<(f64, Vec<f64>)> {
        let time = output(
            Command::new(self.path("peers"))
                .args(words)
                .args(inputs)
                .arg(self.path("result")),
        )?
        .trim()
        .parse()?;
        Ok((
            time,
            std::fs::read(self.path("result"))?
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| f64::from_ne_bytes(bytes))
                .collect(),
        ))
    }

    pub(crate) fn proj(
        &self,
        operation: &str,
        inverse: bool,
        points: &[Point],
    ) -> Result<(f64, Vec<Point>)> {
        let (time, values) = self.run(
            &[
                "proj",
                operation,
                if inverse { "inverse" } else { "forward" },
            ],
            &[self.file("points", points)?],
        )?;
        Ok((time, values.as_chunks().0.to_vec()))
    }

    /// The time a pair, and the first fit's homogeneous matrix by columns.
    pub(crate) fn eigen(
        &self,
        pairs: usize,
        source: &[Point],
        target: &[Point],
    ) -> Result<(f64, Vec<f64>)> {
        self.run(
            &["eigen", &pairs.to_string()],
            &[self.file("source", source)?, self.file("target", target)?],
        )
    }
}

pub(crate) fn geodesy(
    operation: &str,
    inverse: bool,
    points: &[Point],
) -> Result<(f64, Vec<Point>)> {
    let mut context = Minimal::new();
    let operation = context.op(operation)?;
    // Its operators work on four coordinates, and any other type is copied into that one.
    let given: Vec<_> = points
        .iter()
        .map(|&[x, y, z]| Coor4D([x, y, z, 0.0]))
        .collect();
    let direction = || {
        if inverse {
            Direction::Inv
        } else {
            Direction::Fwd
        }
    };
    let (time, result) = timing::in_place(&given, |points| {
        drop(context.apply(operation, direction(), points))
    });
    Ok((
        time,
        result
            .into_iter()
            .map(|Coor4D([x, y, z, _])| [x, y, z])
            .collect(),
    ))
}

pub(crate) fn proj4rs([from, to]: [&str; 2], points: &[Point]) -> Result<(f64, Vec<Point>)> {
    let (from, to) = (
        proj4rs::Proj::from_proj_string(from)?,
        proj4rs::Proj::from_proj_string(to)?,
    );
    let given: Vec<(f64, f64, f64)> = points.iter().map(|&point| point.into()).collect();
    let (time, result) = timing::in_place(&given, |points| {
        drop(proj4rs::transform::transform(
            &from,
            &to,
            points.as_mut_slice(),
        ))
    });
    Ok((time, result.into_iter().map(Into::into).collect()))
}

/// What a peer's script prints.
pub(crate) fn ask(script: &str, arguments: &[&str]) -> Result<String> {
    let script = format!("{}/{script}.py", env!("CARGO_MANIFEST_DIR"));
    let mut python = Command::new("python3");
    let output = python
        .arg(script)
        .args(arguments)
        .stderr(std::process::Stdio::inherit())
        .output()?;
    ensure!(
        output.status.success(),
        "these rows need `pip install ./crates/geo-python ezdxf geopandas laspy[lazrs] scipy`"
    );
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
}
