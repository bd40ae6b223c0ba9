//! Moving a crate's unreleased changes under its version.

use anyhow::{Context, Result};
use semver::Version;

const UNRELEASED: &str = "\n## Unreleased\n";

/// The changelog in which `name`'s section has become the newest release.
pub(super) fn released(changelog: &str, name: &str, version: &Version) -> Result<String> {
    let (head, rest) = changelog
        .split_once(UNRELEASED)
        .context("CHANGELOG.md has no section `## Unreleased`; add it")?;
    let (waiting, older) = rest.split_at(rest.find("\n## ").unwrap_or(rest.len()));
    let (before, own) = waiting
        .split_once(&format!("\n### {name}\n"))
        .with_context(|| format!("tell in CHANGELOG.md what has changed, under `### {name}`"))?;
    let (own, after) = own.split_at(own.find("\n### ").unwrap_or(own.len()));
    let own = own.replace("\n#### ", "\n### ");
    Ok(format!(
        "{head}{UNRELEASED}{before}{after}\n## {name} {version}\n{own}{older}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moves_one_crates_section_above_the_older_releases() {
        let text = "# Log\n\n## Unreleased\n\n### a\n\n#### New\n\nOne.\n\n### b\n\nTwo.\n\n## a 0.1.0\n\nOld.\n";
        let once = released(text, "a", &Version::new(0, 2, 0)).unwrap();
        assert_eq!(
            once,
            "# Log\n\n## Unreleased\n\n### b\n\nTwo.\n\n## a 0.2.0\n\n### New\n\nOne.\n\n## a 0.1.0\n\nOld.\n"
        );
        assert!(released(&once, "a", &Version::new(0, 3, 0)).is_err());
        let twice = released(&once, "b", &Version::new(1, 0, 0)).unwrap();
        assert!(twice.starts_with("# Log\n\n## Unreleased\n\n## b 1.0.0\n\nTwo.\n\n## a 0.2.0\n"));
    }
}
