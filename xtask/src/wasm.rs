//! `cargo xtask wasm`: builds the examples in `xtask/wasm` as WebAssembly, and tests them in Node.

use std::fs;

use anyhow::Result;

use crate::shell;

const TARGET: &str = "wasm32-unknown-unknown";
const RUST: &str = "1.96";

/// Each module's name, its package, and its features. They are built apart, so that none gets another's.
const MODULES: [(&str, &str, &str); 3] = [
    ("firmware", "firmware", ""),
    ("jobs", "browser", "jobs"),
    ("map", "browser", ""),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Build without optimisation, and leave out the module that differs only in its size
    #[arg(long)]
    quick: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let packages = [format!("rust={RUST}"), format!("rust-std-{TARGET}={RUST}")];
    let rust = shell::conda(
        &format!("rust-wasm-{RUST}"),
        &packages.each_ref().map(String::as_str),
    )?;
    let (examples, built) = (
        shell::root().join("xtask/wasm"),
        shell::root().join("target/wasm"),
    );
    // The examples get the versions that the product is tested with.
    fs::copy(
        shell::root().join("Cargo.lock"),
        examples.join("Cargo.lock"),
    )?;
    let (profile, folder, count) = if args.quick {
        ("dev", "debug", 2)
    } else {
        ("release", "release", 3)
    };
    for (name, package, features) in &MODULES[..count] {
        let mut cargo = shell::cargo();
        cargo
            .current_dir(&examples)
            .args(["build", "--quiet", "--target", TARGET, "--profile", profile])
            .args(["--package", package, "--features", features, "--target-dir"])
            .arg(&built)
            .env("RUSTC", rust.join("bin/rustc"))
            // conda-forge's compiler would look for a linker of its own.
            .env(
                format!(
                    "CARGO_TARGET_{}_UNKNOWN_LINUX_GNU_LINKER",
                    std::env::consts::ARCH.to_uppercase()
                ),
                "cc",
            );
        shell::run(&mut cargo)?;
        let module = built.join(format!("{TARGET}/{folder}/{package}.wasm"));
        let bytes = fs::copy(module, built.join(format!("{name}.wasm")))?;
        println!("{name}.wasm has {} kB", bytes / 1000);
    }
    shell::run(
        shell::command("node")
            .args(["--test", "xtask/wasm/test.mjs"])
            .env("MODULES", built),
    )
}
