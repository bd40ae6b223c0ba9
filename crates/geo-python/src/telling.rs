//! Handing over what a job tells.

use std::fmt::Display;

use geo_diagnostic::{Code, Diagnostic, Opt, Setting};
use geo_workflow::{Error, MoveOutcome};
use pyo3::prelude::*;

pyo3::import_exception!(geodatum._diagnostics, GeodatumError);

/// Each diagnostic's level, code and message.
pub(crate) type Told = Vec<(String, String, String)>;

/// An option as it is typed in a call.
pub(crate) fn keyword(setting: &Setting) -> String {
    let name = match setting.option() {
        Opt::From => Opt::SourceCrs,
        Opt::To => Opt::TargetCrs,
        option => option,
    }
    .name();
    match setting.value() {
        Some(value) if value.parse::<f64>().is_ok() => format!("`{name}={value}`"),
        Some(value) => format!("`{name}=\"{value}\"`"),
        None => format!("`{name}`"),
    }
}

pub(crate) fn told(diagnostics: &[Diagnostic]) -> Told {
    let entry = |told: &Diagnostic| {
        (
            told.level().to_string(),
            told.code().to_string(),
            told.spelled(keyword),
        )
    };
    diagnostics.iter().map(entry).collect()
}

pub(crate) fn refusal(code: Code, message: impl Display) -> PyErr {
    GeodatumError::new_err((message.to_string(), code.name()))
}

/// The exception for an error, with what the job had told before it.
pub(crate) fn failure(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let diagnostic = error.diagnostic();
    GeodatumError::new_err((
        diagnostic.spelled(keyword),
        diagnostic.code().to_string(),
        told(error.earlier()),
    ))
}

/// What moving points in place told. Unless `raises`, the points that failed just stay NaN.
pub(crate) fn moved(result: Result<MoveOutcome, Error>, raises: bool) -> PyResult<Told> {
    match result {
        Ok(outcome) => Ok(told(outcome.diagnostics())),
        Err(error) if !raises && error.diagnostic().code() == Code::BadPoint => {
            Ok(told(error.earlier()))
        }
        Err(error) => Err(failure(error)),
    }
}
