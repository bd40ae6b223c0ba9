//! `cargo test --workspace` must switch on every feature, so that one build tests them all.

use anyhow::Result;

use crate::shell;
use crate::workspace::Workspace;

pub(super) fn problems() -> Result<Vec<String>> {
    let arguments = ["tree", "--workspace", "--depth=0", "--format={p} {f}"];
    let tree = shell::output(shell::cargo().args(arguments))?;
    let workspace = Workspace::load()?;
    // The Python package has its own tests.
    let libraries = workspace
        .packages
        .iter()
        .filter(|package| !package.is_wheel());
    let all = libraries.flat_map(|package| {
        package
            .features
            .keys()
            .map(|feature| (&package.name, feature))
    });
    Ok(all
        .filter(|(name, feature)| *feature != "default" && !is_on(&tree, name, feature))
        .map(|(name, feature)| format!("{name}: no test has the feature {feature}; switch it on in xtask's dev-dependencies"))
        .collect())
}

fn is_on(tree: &str, name: &str, feature: &str) -> bool {
    let mut own = tree
        .lines()
        .filter(|line| line.split(' ').next() == Some(name));
    own.any(|line| line.split([' ', ',']).any(|word| word == feature))
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_each_crates_own_features() {
        let tree =
            "geo-io v0.1.0 (crates/geo-io) gis,las\n\ngeo-proj v0.1.0 (crates/geo-proj) serde\n";
        assert!(super::is_on(tree, "geo-io", "las") && !super::is_on(tree, "geo-io", "serde"));
    }
}
