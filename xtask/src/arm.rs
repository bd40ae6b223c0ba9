//! `cargo xtask arm`: runs the kernels' tests on 64-bit ARM, under an emulator.
//!
//! The compiler is Debian's, which has a standard library for every processor. It is unpacked under
//! `target/arm`, so the usual toolchain stays as it is.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell;

const TARGET: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";

/// The crates that have vector code.
const KERNELS: [&str; 6] = [
    "geo-simd",
    "geo-ellipsoid",
    "geo-proj",
    "geo-grid",
    "geo-datum",
    "geo-io",
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The crates to test [default: those with vector code]
    #[arg(value_name = "CRATE")]
    names: Vec<String>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    for tool in [LINKER, EMULATOR] {
        shell::output(shell::command(tool).arg("--version")).context(
            "install Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross",
        )?;
    }
    let folder = shell::root().join("target/arm");
    let toolchain = folder.join("toolchain");
    if !toolchain.exists() {
        unpack_toolchain(&folder, &toolchain)?;
    }
    let libraries = format!("usr/lib/{}-linux-gnu", std::env::consts::ARCH);
    let setting = |name| {
        format!(
            "CARGO_TARGET_{}_{name}",
            TARGET.to_uppercase().replace('-', "_")
        )
    };
    let mut cargo = shell::cargo();
    cargo
        .args([
            "test",
            "--locked",
            "--tests",
            "--target",
            TARGET,
            "--target-dir",
        ])
        .arg(folder.join("build"))
        .env("RUSTC", toolchain.join("usr/bin/rustc"))
        .env("LD_LIBRARY_PATH", toolchain.join(libraries))
        .env(setting("LINKER"), LINKER)
        .env(
            setting("RUNNER"),
            format!("{EMULATOR} -L /usr/aarch64-linux-gnu"),
        );
    let given = args.names.iter().map(String::as_str);
    for name in given.chain(KERNELS.into_iter().filter(|_| args.names.is_empty())) {
        cargo.args(["--package", name]);
    }
    shell::run(&mut cargo)
}

fn unpack_toolchain(folder: &Path, toolchain: &Path) -> Result<()> {
    let scratch = tempfile::tempdir_in(fs::create_dir_all(folder).map(|()| folder)?)?;
    let [lists, packages, unpacked] =
        ["lists", "packages", "unpacked"].map(|name| scratch.path().join(name));
    for needed in [&lists.join("partial"), &packages] {
        fs::create_dir_all(needed)?;
    }
    // With lists of its own, apt sees ARM's packages and the system learns of no new architecture.
    let apt = |program: &str| {
        let mut apt = Command::new(program);
        apt.current_dir(&packages)
            .args([
                "-qq",
                "-o",
                "APT::Architectures=amd64,arm64",
                "-o",
                "Dir::Cache=/dev/null",
                "-o",
            ])
            .arg(format!("Dir::State::Lists={}", lists.display()));
        apt
    };
    shell::run(apt("apt-get").arg("update"))?;

    // The names of the libraries hold their versions, so they are looked up.
    let roots = ["rustc-web", "libstd-rust-web-dev:arm64"];
    let tree = shell::output(
        apt("apt-cache")
            .args(["depends", "--important", "--recurse"])
            .args(roots),
    )?;
    let wanted = tree.lines().filter(|name| {
        ["rustc-web", "libstd-rust-web"]
            .iter()
            .any(|start| name.starts_with(start))
            || (name.starts_with("libllvm") && !name.contains(':'))
    });
    shell::run(apt("apt-get").arg("download").args(wanted))?;
    for package in packages.read_dir()? {
        shell::run(
            Command::new("dpkg-deb")
                .arg("--extract")
                .arg(package?.path())
                .arg(&unpacked),
        )?;
    }
    Ok(fs::rename(unpacked, toolchain)?)
}
