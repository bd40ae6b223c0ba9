//! The rows of files that stay whole, beside laspy with pyproj and ezdxf.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::conversions::{SK42_GK7, UTM37};
use crate::peers::ask;
use crate::table::{Row, Table};
use crate::{POINTS, timing};

const PEER_RUNS: usize = 3;

/// Its name, its script and the step of that, and the points or entities of its file: so many that starting the command hardly counts.
type Peer = (&'static str, [&'static str; 2], usize);
const LASPY: Peer = ("laspy with pyproj", ["clouds", "move"], 3 * POINTS);
const CODER: Peer = ("lazrs", ["clouds", "copy"], 3 * POINTS);
const EZDXF: Peer = ("ezdxf", ["drawings", "move"], POINTS / 20);

#[rustfmt::skip]
const ROWS: [(&str, &str, Peer); 4] = [
    ("las", "`geodatum convert` of the chain, LAS to LAS, all cores", LASPY),
    ("laz", "`geodatum convert` of the chain, LAZ to LAZ, all cores", LASPY),
    ("laz", "The same LAZ to LAZ (lazrs: decoding and encoding alone)", CODER),
    ("dxf", "`geodatum convert` of the chain, an entity of DXF, all cores (ezdxf: a matrix)", EZDXF),
];

pub(crate) fn run(program: &Path, table: &Table) -> Result<()> {
    for (extension, name, (peer_name, [script, step], count)) in
        ROWS.into_iter().filter(|row| table.wants(row.1))
    {
        let peer = |arguments: &[&str]| ask(script, arguments);
        let folder = tempfile::tempdir()?;
        let folder_name = folder
            .path()
            .to_str()
            .context("the temporary folder's name is not UTF-8")?;
        let [given, ours, theirs] =
            ["given", "ours", "theirs"].map(|stem| format!("{folder_name}/{stem}.{extension}"));
        peer(&["make", &given, &count.to_string()])?;
        let mut seconds = f64::INFINITY;
        for _ in 0..PEER_RUNS {
            seconds = seconds.min(peer(&[step, &given, &theirs, SK42_GK7, UTM37])?.parse()?);
        }
        let mut command = Command::new(program);
        command.args([
            "convert", "--from", SK42_GK7, "--to", UTM37, &given, "-o", &ours,
        ]);
        command.args(["--height-kind", "ellipsoidal"]);
        ensure!(command.output()?.status.success(), "{name} failed");
        let time = timing::per_point(&mut command, |_| {}, |command| drop(command.output()));
        Row {
            name,
            peers: vec![(peer_name, seconds * 1e9 / count as f64)],
            interleaved: Some(time * POINTS as f64 / count as f64),
            error: match peer_name == LASPY.0 {
                true => Some(peer(&["compare", &ours, &theirs])?.parse()?),
                false => None,
            },
            ..Row::default()
        }
        .add_to(table);
    }
    Ok(())
}
