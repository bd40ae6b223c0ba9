//! The workspace's publishable crates, as cargo describes them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use semver::{Version, VersionReq};
use serde::Deserialize;

use crate::shell;

#[derive(Deserialize)]
pub(crate) struct Workspace {
    pub(crate) packages: Vec<Package>,
}

#[derive(Deserialize)]
pub(crate) struct Package {
    pub(crate) name: String,
    pub(crate) version: Version,
    pub(crate) rust_version: Option<String>,
    pub(crate) manifest_path: PathBuf,
    pub(crate) dependencies: Vec<Dependency>,
    pub(crate) features: BTreeMap<String, Vec<String>>,
}

#[derive(Deserialize)]
pub(crate) struct Dependency {
    pub(crate) name: String,
    pub(crate) req: VersionReq,
    pub(crate) path: Option<PathBuf>,
}

impl Workspace {
    pub(crate) fn load() -> Result<Self> {
        let arguments = ["metadata", "--no-deps", "--format-version", "1"];
        let json = shell::output(shell::cargo().args(arguments))?;
        let mut workspace: Self = serde_json::from_str(&json)?;
        workspace.packages.retain(|package| package.name != "xtask");
        Ok(workspace)
    }

    pub(crate) fn package(&self, name: &str) -> Result<&Package> {
        let found = self.packages.iter().find(|package| package.name == name);
        found.with_context(|| {
            let names: Vec<_> = self.packages.iter().map(|p| p.name.as_str()).collect();
            format!(
                "no crate is called `{name}`; choose from {}",
                names.join(", ")
            )
        })
    }

    /// Every crate of ours that `package` needs, each after those that it needs itself.
    pub(crate) fn foundations(&self, package: &Package) -> Result<Vec<&Package>> {
        let mut ordered: Vec<&Package> = Vec::new();
        for dependency in package.local_dependencies() {
            let direct = self.package(&dependency.name)?;
            for found in self.foundations(direct)?.into_iter().chain([direct]) {
                if ordered.iter().all(|known| known.name != found.name) {
                    ordered.push(found);
                }
            }
        }
        Ok(ordered)
    }
}

impl Package {
    /// Whether it is released as a Python package, and not as a crate.
    pub(crate) fn is_wheel(&self) -> bool {
        self.directory().join("pyproject.toml").exists()
    }

    pub(crate) fn directory(&self) -> &Path {
        self.manifest_path.parent().unwrap_or(Path::new("."))
    }

    /// Its dependencies of every kind on our other crates.
    pub(crate) fn local_dependencies(&self) -> impl Iterator<Item = &Dependency> {
        let is_local = |d: &&Dependency| d.path.is_some() && d.name != self.name;
        self.dependencies.iter().filter(is_local)
    }
}

pub(crate) fn read(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}
