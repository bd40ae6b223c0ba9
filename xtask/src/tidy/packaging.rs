//! What a crate needs in order to be published on its own.

use anyhow::Result;
use semver::VersionReq;
use toml_edit::{DocumentMut, Item};

use crate::shell;
use crate::workspace::{Package, read};

pub(super) fn problems(package: &Package) -> Result<Vec<String>> {
    let mut problems = manifest_problems(&read(&package.manifest_path)?.parse()?);
    for dependency in package.local_dependencies() {
        if dependency.req == VersionReq::STAR {
            let name = &dependency.name;
            problems.push(format!(
                "needs no version of {name}; take it from the workspace"
            ));
        }
    }

    let file = |name: &str| read(&package.directory().join(name)).ok();
    for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
        if file(licence) != Some(read(&shell::root().join(licence))?) {
            problems.push(format!(
                "{licence} is missing or differs; link to the top-level one"
            ));
        }
    }
    match file("README.md") {
        Some(readme) => {
            // The users of a program or of a Python package call no Rust.
            let is_library = !package.is_wheel() && file("src/main.rs").is_none();
            let library = file("src/lib.rs").filter(|_| is_library);
            problems.extend(readme_problem(&readme, library.as_deref()));
        }
        None => problems.push("has no README.md; write one, with an example".into()),
    }
    Ok(problems)
}

fn manifest_problems(manifest: &DocumentMut) -> Vec<String> {
    let field = |table: &str, key: &str| manifest.get(table).and_then(|table| table.get(key));
    let mut problems = Vec::new();
    for key in ["version", "description", "readme"] {
        if field("package", key)
            .and_then(Item::as_str)
            .is_none_or(str::is_empty)
        {
            problems.push(format!("has no `{key}` of its own; set it in Cargo.toml"));
        }
    }
    for key in ["keywords", "categories"] {
        let count = field("package", key)
            .and_then(Item::as_array)
            .map_or(0, |list| list.len());
        if !(1..=5).contains(&count) {
            problems.push(format!("has {count} {key}; give one to five"));
        }
    }
    for key in ["edition", "rust-version", "license"] {
        if field("package", key).is_none() {
            problems.push(format!("has no `{key}`; set `{key}.workspace = true`"));
        }
    }
    let is_whole = |metadata: &Item| {
        metadata
            .get("docs")
            .and_then(|docs| docs.get("rs"))
            .is_some()
    };
    if manifest.contains_key("features") && !field("package", "metadata").is_some_and(is_whole) {
        problems.push("hides its features on docs.rs; set `metadata.docs.rs.all-features`".into());
    }
    if field("lints", "workspace").is_none() {
        problems.push("does not share the lints; set `lints.workspace = true`".into());
    }
    problems
}

/// `library` is the text of lib.rs, if the crate has one.
fn readme_problem(readme: &str, library: Option<&str>) -> Option<String> {
    let problem = match library {
        None if !readme.contains("```") => "README.md has no example; add one",
        Some(_) if !readme.lines().any(|line| line == "```rust") => {
            "README.md has no example that runs; add a `rust` block"
        }
        Some(source) if !source.contains(r#"include_str!("../README.md")"#) => {
            "README.md is not tested; include it as the crate's documentation"
        }
        _ => return None,
    };
    Some(problem.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_each_missing_field() {
        let manifest = r#"
            lints.workspace = true
            [package]
            version.workspace = true
            description = "A crate"
            readme = "README.md"
            keywords = ["geodesy"]
            edition.workspace = true
            rust-version.workspace = true
        "#;
        assert_eq!(
            manifest_problems(&manifest.parse().unwrap()),
            [
                "has no `version` of its own; set it in Cargo.toml",
                "has 0 categories; give one to five",
                "has no `license`; set `license.workspace = true`",
            ]
        );
    }

    #[test]
    fn a_library_needs_an_example_that_is_tested() {
        let library = Some(r#"#![doc = include_str!("../README.md")]"#);
        assert_eq!(readme_problem("```rust\n```", library), None);
        assert_eq!(readme_problem("```sh\n```", None), None);
        assert!(readme_problem("```rust,ignore\n```", library).is_some());
        assert!(readme_problem("```rust\n```", Some("")).is_some());
        assert!(readme_problem("# Title", None).is_some());
    }
}
