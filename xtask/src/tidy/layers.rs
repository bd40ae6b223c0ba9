//! Which crate may depend on which.

use anyhow::Result;

use crate::shell;
use crate::workspace::Package;

/// Each crate, and the crates of ours that it may use, in its tests too.
#[rustfmt::skip]
const LAYERS: [(&str, &[&str]); 15] = [
    ("geo-simd", &[]),
    ("geo-ellipsoid", &["geo-simd"]),
    ("geo-rotation", &[]),
    ("geo-adjust", &[]),
    ("geo-datum", &["geo-simd", "geo-ellipsoid", "geo-rotation", "geo-adjust"]),
    ("geo-proj", &["geo-simd", "geo-ellipsoid"]),
    ("geo-grid", &["geo-simd", "geo-ellipsoid"]),
    ("geo-diagnostic", &[]),
    ("geo-system", &["geo-ellipsoid", "geo-proj", "geo-datum", "geo-diagnostic"]),
    ("geo-crs", &["geo-simd", "geo-ellipsoid", "geo-rotation", "geo-adjust", "geo-datum", "geo-proj", "geo-grid", "geo-diagnostic", "geo-system"]),
    ("geo-io", &["geo-ellipsoid", "geo-diagnostic"]),
    ("geo-workflow", &["geo-ellipsoid", "geo-rotation", "geo-datum", "geo-grid", "geo-diagnostic", "geo-crs", "geo-io"]),
    ("geo-report", &["geo-ellipsoid", "geo-datum", "geo-diagnostic", "geo-crs", "geo-workflow"]),
    ("geo-cli", FRONT_END),
    ("geo-python", &["geo-ellipsoid", "geo-datum", "geo-diagnostic", "geo-crs", "geo-io", "geo-workflow", "geo-report", "geo-cli"]),
];

/// A front end runs the jobs and shows their results, and names the types that they take.
#[rustfmt::skip]
const FRONT_END: &[&str] = &["geo-ellipsoid", "geo-datum", "geo-grid", "geo-diagnostic", "geo-crs", "geo-io", "geo-workflow", "geo-report"];

/// A crate, a choice of features, and what its users then never compile.
#[rustfmt::skip]
const NEVER_COMPILED: [(&str, &str, &[&str]); 8] = [
    ("geo-ellipsoid", "--all-features", &["faer", "clap"]),
    ("geo-ellipsoid", "--features=default", &["nalgebra"]),
    ("geo-proj", "--all-features", &["faer", "nalgebra", "clap"]),
    ("geo-rotation", "--all-features", &["faer", "clap"]),
    ("geo-adjust", "--all-features", &["clap"]),
    ("geo-datum", "--all-features", &["clap"]),
    ("geo-datum", "--no-default-features", &["faer", "spade", "rstar", "nalgebra"]),
    ("geo-crs", "--no-default-features", &["faer", "spade", "rstar", "nalgebra"]),
];

/// What no library compiles unless a feature asks for it.
const BEHIND_FEATURES: [&str; 2] = ["rayon", "serde"];
const CORE: [&str; 6] = [
    "geo-simd",
    "geo-ellipsoid",
    "geo-rotation",
    "geo-adjust",
    "geo-datum",
    "geo-proj",
];

pub(super) fn problems(package: &Package) -> Result<Vec<String>> {
    let name = package.name.as_str();
    let used = package.local_dependencies().map(|d| d.name.as_str());
    let mut problems = layer_problems(name, used);
    let optional =
        CORE.contains(&name)
            .then_some((name, "--no-default-features", &BEHIND_FEATURES[..]));
    let promises = NEVER_COMPILED.into_iter().filter(|row| row.0 == name);
    for (_, features, banned) in promises.chain(optional) {
        let arguments = [
            "tree",
            "--edges=normal,build",
            "--prefix=none",
            features,
            "--package",
            name,
        ];
        let tree = shell::output(shell::cargo().args(arguments))?;
        problems.extend(compiled(&tree, banned).iter().map(|heavy| {
            format!(
                "compiles {heavy} with {features}; `cargo tree -p {name} {features} -i {heavy}` \
                 shows why"
            )
        }));
    }
    Ok(problems)
}

fn layer_problems<'a>(name: &str, used: impl Iterator<Item = &'a str>) -> Vec<String> {
    let Some((_, allowed)) = LAYERS.iter().find(|row| row.0 == name) else {
        return vec!["has no layer; give it a row in xtask/src/tidy/layers.rs".into()];
    };
    used.filter(|dependency| !allowed.contains(dependency))
        .map(|dependency| format!("may not use {dependency}; move that code to a higher layer"))
        .collect()
}

/// Those of `names` that the output of `cargo tree` lists.
fn compiled<'a>(tree: &str, names: &[&'a str]) -> Vec<&'a str> {
    let is_listed = |name: &&str| {
        tree.lines()
            .any(|line| line.split(' ').next() == Some(name))
    };
    names.iter().copied().filter(is_listed).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refuses_a_crate_outside_the_row() {
        assert_eq!(
            layer_problems("geo-proj", ["geo-simd", "geo-datum"].into_iter()),
            ["may not use geo-datum; move that code to a higher layer"]
        );
        assert_eq!(layer_problems("geo-new", [].into_iter()).len(), 1);
    }

    #[test]
    fn finds_whole_names_in_a_tree() {
        let tree = "geo-proj v0.1.0 (crates/geo-proj)\nfaer-traits v0.1.0\nclap v4.5.0 (*)\n";
        assert_eq!(compiled(tree, &["faer", "clap"]), ["clap"]);
    }
}
