//! What has been released, according to the tags.

use anyhow::{Context, Result};
use semver::{Version, VersionReq};
use toml_edit::DocumentMut;

use crate::shell::git;
use crate::workspace::{Package, Workspace};

pub(super) fn name(package: &str, version: &Version) -> String {
    format!("{package}-v{version}")
}

pub(super) fn exists(tag: &str) -> Result<bool> {
    Ok(!git(&["tag", "--list", tag])?.is_empty())
}

pub(super) fn is_head(tag: &str) -> Result<bool> {
    Ok(!git(&["tag", "--points-at", "HEAD", "--list", tag])?.is_empty())
}

/// Those of `packages` whose present state no tag holds, each with the reason.
pub(super) fn unreleased(workspace: &Workspace, packages: &[&Package]) -> Result<Vec<String>> {
    let mut found = Vec::new();
    for package in packages {
        if let Some(reason) = why_unreleased(workspace, package)? {
            found.push(format!("{} ({reason})", package.name));
        }
    }
    Ok(found)
}

fn why_unreleased(workspace: &Workspace, package: &Package) -> Result<Option<String>> {
    let tag = name(&package.name, &package.version);
    if !exists(&tag)? {
        return Ok(Some(format!("there is no tag {tag}")));
    }
    let directory = package.directory().display().to_string();
    if !git(&["diff", "--name-only", &tag, "HEAD", "--", &directory])?.is_empty() {
        return Ok(Some(format!("it has changed since {tag}, so give --bump")));
    }
    // Its requirements stand in the workspace's manifest, which the comparison above omits.
    for dependency in package.local_dependencies() {
        let Package { name, version, .. } = workspace.package(&dependency.name)?;
        let required = requirement_at(&tag, name)?;
        if !required.matches(version) {
            return Ok(Some(format!(
                "{tag} needs {name} {required}, not {version}, so give --bump"
            )));
        }
    }
    Ok(None)
}

fn requirement_at(tag: &str, dependency: &str) -> Result<VersionReq> {
    let manifest: DocumentMut = git(&["show", &format!("{tag}:Cargo.toml")])?.parse()?;
    let requirement = ["workspace", "dependencies", dependency, "version"]
        .iter()
        .try_fold(manifest.as_item(), |item, key| item.get(key))
        .and_then(|item| item.as_str())
        .with_context(|| format!("at {tag}, Cargo.toml gives no version of {dependency}"))?;
    Ok(requirement.parse()?)
}
