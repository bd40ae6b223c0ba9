//! The jobs as a library's user calls them. The command's tests cover their every message.

mod control;
mod moving;

fn sample(name: &str) -> geo_workflow::Points {
    geo_workflow::Points::file(format!(
        "{}/../../testdata/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
}

fn codes(diagnostics: &[geo_workflow::Diagnostic]) -> Vec<&str> {
    diagnostics.iter().map(|told| told.code().name()).collect()
}
