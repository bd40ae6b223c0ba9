//! `cargo xtask oldest-rust`: tests the core crates with the compiler that they state as their least.

use std::collections::BTreeMap;

use anyhow::Result;

use crate::shell;
use crate::workspace::Workspace;

pub(crate) fn run() -> Result<()> {
    let mut crates = BTreeMap::<_, Vec<_>>::new();
    for package in Workspace::load()?.packages {
        let older = package
            .rust_version
            .filter(|own| own != env!("CARGO_PKG_RUST_VERSION"));
        older
            .into_iter()
            .for_each(|own| crates.entry(own).or_default().push(package.name.clone()));
    }
    for (version, names) in crates {
        let rust = shell::conda(&format!("rust-{version}"), &[&format!("rust={version}")])?;
        let mut cargo = shell::cargo();
        cargo
            .args([
                "test",
                "--locked",
                "--tests",
                "--all-features",
                "--target-dir",
            ])
            .arg(rust.join("build"));
        cargo.args(names.iter().flat_map(|name| ["--package", name]));
        // conda-forge's compiler would look for a linker of its own.
        shell::run(
            cargo
                .env("RUSTC", rust.join("bin/rustc"))
                .env("RUSTFLAGS", "-C linker=cc"),
        )?;
    }
    Ok(())
}
