//! Raising a crate's version, and every requirement on it.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use semver::Version;
use toml_edit::{DocumentMut, Item, Value};

use crate::shell;
use crate::workspace::{Package, Workspace, read};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Bump {
    Major,
    Minor,
    Patch,
}

impl Bump {
    pub(super) fn apply(self, version: &Version) -> Version {
        match self {
            Self::Major => Version::new(version.major + 1, 0, 0),
            Self::Minor => Version::new(version.major, version.minor + 1, 0),
            Self::Patch => Version::new(version.major, version.minor, version.patch + 1),
        }
    }
}

/// Changed files, which are put back on drop unless they were committed.
#[derive(Default)]
pub(super) struct Edits {
    originals: Vec<(PathBuf, String)>,
}

impl Edits {
    pub(super) fn set_version(
        &mut self,
        workspace: &Workspace,
        package: &Package,
        version: &Version,
    ) -> Result<()> {
        let root = shell::root();
        let crates = workspace.packages.iter().map(|p| p.manifest_path.clone());
        for path in crates.chain(["Cargo.toml", "xtask/Cargo.toml"].map(|file| root.join(file))) {
            let original = read(&path)?;
            let edited = with_version(&original, &package.name, version)?;
            if edited != original {
                self.originals.push((path.clone(), original));
                fs::write(path, edited)?;
            }
        }
        let lock = root.join("Cargo.lock");
        self.originals.push((lock.clone(), read(&lock)?));
        shell::run(shell::cargo().args(["update", "--workspace"]))
    }

    pub(super) fn rewrite(
        &mut self,
        file: &str,
        edit: impl FnOnce(&str) -> Result<String>,
    ) -> Result<()> {
        let path = shell::root().join(file);
        let original = read(&path)?;
        let edited = edit(&original)?;
        self.originals.push((path.clone(), original));
        Ok(fs::write(path, edited)?)
    }

    pub(super) fn commit(mut self, message: &str) -> Result<()> {
        if !self.originals.is_empty() {
            let paths = self.originals.iter().map(|(path, _)| path);
            shell::run(
                shell::command("git")
                    .args(["commit", "--message", message])
                    .args(paths),
            )?;
            self.originals.clear();
        }
        Ok(())
    }
}

impl Drop for Edits {
    fn drop(&mut self) {
        for (path, original) in &self.originals {
            if let Err(error) = fs::write(path, original) {
                eprintln!(
                    "cannot put back {}: {error}; use `git restore`",
                    path.display()
                );
            }
        }
    }
}

/// A manifest in which every version given for the crate `name` is `version`.
fn with_version(manifest: &str, name: &str, version: &Version) -> Result<String> {
    let mut manifest: DocumentMut = manifest.parse()?;
    replace_versions("", manifest.as_item_mut(), name, version);
    Ok(manifest.to_string())
}

fn replace_versions(key: &str, item: &mut Item, name: &str, version: &Version) {
    let Some(table) = item.as_table_like_mut() else {
        return;
    };
    let names_crate = |field: &str| table.get(field).and_then(Item::as_str) == Some(name);
    if (key == name || names_crate("name") || names_crate("package"))
        && let Some(old) = table.get_mut("version").and_then(Item::as_value_mut)
    {
        let mut new = Value::from(version.to_string());
        *new.decor_mut() = old.decor().clone();
        *old = new;
    }
    for (key, item) in table.iter_mut() {
        replace_versions(key.get(), item, name, version);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bump_clears_the_lesser_parts() {
        let bumped = [Bump::Major, Bump::Minor, Bump::Patch]
            .map(|bump| bump.apply(&Version::new(1, 2, 3)).to_string());
        assert_eq!(bumped, ["2.0.0", "1.3.0", "1.2.4"]);
    }

    #[test]
    fn changes_only_the_versions_of_the_named_crate() {
        let manifest = r#"
            [package]
            name = "geo-proj"
            version = "OLD" # kept

            [workspace.dependencies]
            geo-proj = { path = "crates/geo-proj", version = "OLD" }
            geo-simd = { path = "crates/geo-simd", version = "0.1.0" }

            [dependencies]
            geo-proj.workspace = true
            renamed = { package = "geo-proj", version = "OLD" }
        "#;
        let edited = with_version(manifest, "geo-proj", &Version::new(0, 2, 0)).unwrap();
        assert_eq!(edited, manifest.replace("OLD", "0.2.0"));
    }
}
