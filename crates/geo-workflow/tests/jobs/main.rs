//! The jobs as a library's user calls them.

mod apply;
mod calibrate;
mod carried;
mod control;
mod convert;
mod define;
mod distortion;
mod exports;
mod fitting;
mod frames;
mod heights;
mod misplaced;
mod moving;
mod networks;
mod places;
mod rates;
mod reading;
mod support;
mod verdicts;
mod writing;

fn sample(name: &str) -> geo_workflow::Points {
    geo_workflow::Points::file(support::testdata(name))
}

fn codes(diagnostics: &[geo_workflow::Diagnostic]) -> Vec<&str> {
    diagnostics.iter().map(|told| told.code().name()).collect()
}
