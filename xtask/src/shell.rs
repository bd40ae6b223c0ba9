//! Running other programs from the workspace's root.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The root of the workspace that this program was started from.
pub(crate) fn root() -> PathBuf {
    // Checkouts that share a target directory share this program, so the run-time value wins.
    let mut root = std::env::var_os("CARGO_MANIFEST_DIR")
        .map_or_else(|| env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    root.pop();
    root
}

/// A command that starts in the workspace's root.
pub(crate) fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root());
    command
}

/// The cargo that runs this task.
pub(crate) fn cargo() -> Command {
    command(&std::env::var("CARGO").unwrap_or_else(|_| "cargo".into()))
}

/// A folder under `target` with these packages of conda-forge, which are installed at first use.
pub(crate) fn conda(name: &str, packages: &[&str]) -> Result<PathBuf> {
    let folder = root().join("target").join(name);
    if !folder.join("bin").exists() {
        let mut create = command("micromamba");
        create.args([
            "create",
            "--yes",
            "--quiet",
            "--override-channels",
            "--channel",
            "conda-forge",
        ]);
        run(create.arg("--prefix").arg(&folder).args(packages))
            .with_context(|| format!("{name} comes from conda-forge; install micromamba"))?;
    }
    Ok(folder)
}

/// Runs git and returns its standard output, without the last line break.
pub(crate) fn git(arguments: &[&str]) -> Result<String> {
    Ok(output(command("git").args(arguments))?.trim_end().into())
}

/// Runs a command, with its output on the terminal.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// Runs a command and returns its standard output.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let done = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot start `{program}`; is it installed?"))?;
    ensure!(done.status.success(), "{command:?} failed: {}", done.status);
    Ok(String::from_utf8(done.stdout)?)
}

/// Builds the command, or an example, as `cargo test --workspace` does, so that nothing is compiled
/// a second time. Returns its path.
pub(crate) fn build_as_for_tests(name: &str) -> Result<PathBuf> {
    build(&["test", "--workspace", "--no-run"], name)
}

/// Builds one program for release, and returns its path.
pub(crate) fn build_release(selection: &[&str], name: &str) -> Result<PathBuf> {
    build(&[&["build", "--release"], selection].concat(), name)
}

fn build(arguments: &[&str], name: &str) -> Result<PathBuf> {
    let messages = output(
        cargo()
            .args(arguments)
            .args(["--quiet", "--message-format=json-render-diagnostics"]),
    )?;
    let executable = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        let is_program = message["target"]["name"] == name && message["profile"]["test"] == false;
        message["executable"]
            .as_str()
            .filter(|_| is_program)
            .map(PathBuf::from)
    };
    messages
        .lines()
        .find_map(executable)
        .with_context(|| format!("cargo built no program `{name}`"))
}
