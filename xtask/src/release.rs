//! `cargo xtask release`: checks, packages and tags one crate.

mod changelog;
mod tags;
mod versions;

use anyhow::{Context, Result, ensure};
use semver::Version;

use crate::shell::{self, git};
use crate::workspace::{Package, Workspace};
use crate::{compatibility, tidy, wheel};
use versions::{Bump, Edits};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The crate to release
    #[arg(value_name = "CRATE")]
    name: String,
    /// Raise this part of the version first [default: release the present version]
    #[arg(long)]
    bump: Option<Bump>,
    /// Run every check, then leave the files, the history and the tags as they were
    #[arg(long)]
    dry_run: bool,
    /// Upload the crate once it is tagged
    #[arg(long, conflicts_with = "dry_run")]
    publish: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let workspace = Workspace::load()?;
    let package = workspace.package(&args.name)?;
    let name = &package.name;
    check_tree(package)?;

    let present = &package.version;
    let version = args
        .bump
        .map_or(present.clone(), |bump| bump.apply(present));
    let tag = tags::name(name, &version);
    let tagged = tags::exists(&tag)?;
    ensure!(
        !tagged || args.publish && tags::is_head(&tag)?,
        "{tag} is already tagged; give --bump for a new version, or check out the tag and give \
         --publish to upload it"
    );

    let foundations = workspace.foundations(package)?;
    let awaited = tags::unreleased(&workspace, &foundations)?.join("\n  ");
    let advice = format!("before {name}, release these in order:\n  {awaited}");
    ensure!(awaited.is_empty() || args.dry_run, "{advice}");

    let mut edits = Edits::default();
    if args.bump.is_some() {
        edits.set_version(&workspace, package, &version)?;
    }
    if !tagged {
        edits.rewrite("CHANGELOG.md", |text| {
            changelog::released(text, name, &version)
        })?;
    }
    compatibility::check(package)?;
    shell::run(shell::cargo().args(["test", "--locked", "--all-features", "--package", name]))
        .with_context(|| format!("the tests of {name} fail; nothing was released"))?;
    let wheels = match package.is_wheel() {
        true => wheel::build_and_test(&["--release", "--sdist"]).map(Some),
        false => verify_package(package, &version, &foundations).map(|()| None),
    }
    .with_context(|| format!("{name} does not work once packaged; nothing was released"))?;

    if args.dry_run {
        println!("dry run: {tag} passes its tests, also as a package; nothing was changed");
        if !awaited.is_empty() {
            println!("{advice}");
        }
        return Ok(());
    }
    let message = format!("Release {name} {version}");
    edits.commit(&message)?;
    if !tagged {
        git(&["tag", "--annotate", "--message", &message, &tag])?;
    }
    if args.publish {
        match wheels {
            Some(wheels) => wheel::upload(&wheels),
            None => shell::run(shell::cargo().args(["publish", "--locked", "--package", name])),
        }
        .with_context(|| {
            format!("{tag} is tagged but not uploaded; repeat with --publish and no --bump")
        })?;
    }
    let state = if args.publish {
        "published"
    } else {
        "not published"
    };
    println!("{tag} is tagged and {state}; share the tag with `git push --follow-tags`");
    Ok(())
}

fn check_tree(package: &Package) -> Result<()> {
    let changes = git(&["status", "--porcelain"])?;
    ensure!(
        changes.is_empty(),
        "the tree has uncommitted changes; commit or stash them:\n{changes}"
    );
    let problems = tidy::package_problems(package)?;
    ensure!(
        problems.is_empty(),
        "the crate is not tidy:\n  {}",
        problems.join("\n  ")
    );
    Ok(())
}

/// Packages the crate with those it needs, which may be unpublished, and tests the unpacked copy.
fn verify_package(package: &Package, version: &Version, foundations: &[&Package]) -> Result<()> {
    // Outside the workspace, the copy can reach no file that the package leaves out.
    let scratch = tempfile::tempdir()?;
    let unpacked =
        |name: &str, version: &Version| scratch.path().join(format!("package/{name}-{version}"));

    let mut pack = shell::cargo();
    pack.args([
        "package",
        "--locked",
        "--allow-dirty",
        "--no-verify",
        "--package",
        &package.name,
    ]);
    let mut test = shell::cargo();
    test.args(["test", "--all-features"])
        .current_dir(unpacked(&package.name, version));
    // For its profile, without which the simulations take many minutes.
    test.arg("--config").arg(shell::root().join("Cargo.toml"));
    for foundation in foundations {
        let name = &foundation.name;
        pack.args(["--package", name]);
        let path = unpacked(name, &foundation.version).display().to_string();
        let path = toml_edit::Value::from(path);
        test.args(["--config", &format!("patch.crates-io.{name}.path={path}")]);
    }
    shell::run(pack.arg("--target-dir").arg(scratch.path()))?;
    let packed = foundations.iter().map(|own| (&own.name, &own.version));
    for (name, version) in packed.chain([(&package.name, version)]) {
        // With today's times, so that cargo takes no earlier build of it for fresh.
        let mut unpack = shell::command("tar");
        unpack.args(["-xmf", &format!("{name}-{version}.crate")]);
        shell::run(unpack.current_dir(scratch.path().join("package")))?;
    }
    // The dependencies have just been built there.
    shell::run(test.arg("--target-dir").arg(shell::root().join("target")))
}
