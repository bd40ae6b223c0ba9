//! Keywords, which fill the jobs' options by the definitions that the command's flags have.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Display;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, Args, Command};
use geo_diagnostic::Code;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::telling::refusal;

/// The keywords of a call that have not been taken yet, each as words. A true flag has none.
#[derive(FromPyObject)]
pub(crate) struct Keywords(BTreeMap<String, Vec<String>>);

pub(crate) fn bad(name: &str, remedy: impl Display) -> PyErr {
    refusal(Code::BadOptions, format!("`{name}`: {remedy}"))
}

impl Keywords {
    /// Takes the keywords that are fields of these options.
    pub(crate) fn take<Options: Args>(&mut self) -> PyResult<Options> {
        // Python has split the lists already, and a point's name may hold a comma.
        let command = Options::augment_args(Command::new("").no_binary_name(true))
            .mut_args(|flag| flag.value_delimiter(None));
        let mut line = Vec::new();
        for flag in command.get_arguments() {
            if let Some(words) = self.0.remove(flag.get_id().as_str()) {
                line.extend(arguments(flag, words)?);
            }
        }
        let found = command.try_get_matches_from(line);
        found
            .and_then(|found| Options::from_arg_matches(&found))
            .map_err(|error| explained(&error))
    }

    /// The same for the last options of a call, which must leave no keyword over.
    pub(crate) fn finish<Options: Args>(mut self) -> PyResult<Options> {
        let options = self.take()?;
        match self.0.keys().next() {
            Some(name) => Err(PyTypeError::new_err(format!(
                "unexpected keyword argument '{name}'"
            ))),
            None => Ok(options),
        }
    }
}

fn arguments(flag: &Arg, words: Vec<String>) -> PyResult<Vec<String>> {
    let (name, long) = (flag.get_id().as_str(), flag.get_long().unwrap_or_default());
    match flag.get_action() {
        ArgAction::SetTrue if words.is_empty() => Ok(vec![format!("--{long}")]),
        ArgAction::SetTrue => Err(bad(name, "give True or False")),
        ArgAction::Append => Ok(words
            .iter()
            .map(|word| format!("--{long}={word}"))
            .collect()),
        _ => Ok(vec![format!("--{long}={}", words.join(","))]),
    }
}

fn explained(error: &clap::Error) -> PyErr {
    let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let keyword = |kind| {
        let flag = context(kind);
        flag.trim_start_matches('-')
            .split(' ')
            .next()
            .unwrap_or_default()
            .replace('-', "_")
    };
    let remedy = match (error.kind(), error.source()) {
        (_, Some(cause)) => cause.to_string(),
        (ErrorKind::InvalidValue, _) => {
            let [given, known] = [ContextKind::InvalidValue, ContextKind::ValidValue].map(context);
            format!("{given:?} is not known; give one of {known}")
        }
        (ErrorKind::ArgumentConflict, _) => format!(
            "it excludes `{}`; give one of them",
            keyword(ContextKind::PriorArg)
        ),
        (kind, _) => kind.to_string(),
    };
    bad(&keyword(ContextKind::InvalidArg), remedy)
}
