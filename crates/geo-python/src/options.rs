//! Keywords, which arrive as words and are taken one by one.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use geo_datum::{Convention, Epoch};
use geo_ellipsoid::Metres;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::telling::refusal;

/// The epochs that the command takes too.
const YEARS: std::ops::RangeInclusive<f64> = 1800.0..=2200.0;

/// The keywords of a call that have not been taken yet. A true flag has no words.
#[derive(FromPyObject)]
pub(crate) struct Options(BTreeMap<String, Vec<String>>);

/// Builder calls that are made only if a keyword was given.
pub(crate) trait Given: Sized {
    fn given<T>(
        self,
        values: impl IntoIterator<Item = T>,
        set: impl FnMut(Self, T) -> Self,
    ) -> Self {
        values.into_iter().fold(self, set)
    }

    fn when(self, condition: bool, set: impl FnOnce(Self) -> Self) -> Self {
        if condition { set(self) } else { self }
    }
}

impl<Builder> Given for Builder {}

pub(crate) fn bad(name: &str, remedy: impl Display) -> PyErr {
    refusal("bad-options", format!("`{name}`: {remedy}"))
}

impl Options {
    pub(crate) fn words(&mut self, name: &str) -> Vec<String> {
        self.0.remove(name).unwrap_or_default()
    }

    pub(crate) fn flag(&mut self, name: &str) -> PyResult<bool> {
        match self.0.remove(name).as_deref() {
            None => Ok(false),
            Some([]) => Ok(true),
            Some(_) => Err(bad(name, "give True or False")),
        }
    }

    /// A list stands for its items with commas between them, as the command has it.
    pub(crate) fn text(&mut self, name: &str) -> Option<String> {
        self.0.remove(name).map(|words| words.join(","))
    }

    /// Takes the keyword if it is this word.
    pub(crate) fn is(&mut self, name: &str, word: &str) -> bool {
        self.0.get(name).is_some_and(|words| *words == [word]) && self.0.remove(name).is_some()
    }

    pub(crate) fn parsed<T: FromStr<Err: Display>>(&mut self, name: &str) -> PyResult<Option<T>> {
        let parse = |text: String| text.parse().map_err(|cause| bad(name, cause));
        self.text(name).map(parse).transpose()
    }

    pub(crate) fn choice<T: Copy>(
        &mut self,
        name: &str,
        choices: &[(&str, T)],
    ) -> PyResult<Option<T>> {
        let choose = |text: String| {
            let found = choices
                .iter()
                .find(|choice| choice.0 == text.replace('_', "-"));
            found.map(|choice| choice.1).ok_or_else(|| {
                let names = Vec::from_iter(choices.iter().map(|choice| choice.0));
                bad(
                    name,
                    format!("{text:?} is not known; give one of {}", names.join(", ")),
                )
            })
        };
        self.text(name).map(choose).transpose()
    }

    /// So many finite numbers, or one that stands for them all if `one_for_all`.
    fn several<const N: usize>(
        &mut self,
        name: &str,
        one_for_all: bool,
    ) -> PyResult<Option<[f64; N]>> {
        let Some(text) = self.text(name) else {
            return Ok(None);
        };
        let values = text.split(',').map(|word| number(name, word));
        match values.collect::<PyResult<Vec<_>>>()?[..] {
            [all] if one_for_all => Ok(Some([all; N])),
            ref values => values
                .try_into()
                .map(Some)
                .map_err(|_| bad(name, format!("give {N} numbers, not {}", values.len()))),
        }
    }

    pub(crate) fn numbers<const N: usize>(&mut self, name: &str) -> PyResult<Option<[f64; N]>> {
        self.several(name, false)
    }

    pub(crate) fn number(&mut self, name: &str) -> PyResult<Option<f64>> {
        self.text(name).map(|text| number(name, &text)).transpose()
    }

    pub(crate) fn plan_and_height(&mut self, name: &str) -> PyResult<Option<[Metres; 2]>> {
        match self.several(name, true)? {
            Some([plan, height]) if plan.min(height) <= 0.0 => {
                Err(bad(name, "give positive lengths in metres"))
            }
            lengths => Ok(lengths.map(|lengths| lengths.map(Metres))),
        }
    }

    pub(crate) fn epoch(&mut self, name: &str) -> PyResult<Option<Epoch>> {
        match self.number(name)? {
            Some(year) if !YEARS.contains(&year) => Err(bad(
                name,
                "give a decimal year from 1800 to 2200, such as 2024.5",
            )),
            year => Ok(year.map(Epoch)),
        }
    }

    pub(crate) fn convention(&mut self) -> PyResult<Option<Convention>> {
        let senses = [
            ("position-vector", Convention::PositionVector),
            ("coordinate-frame", Convention::CoordinateFrame),
        ];
        self.choice("convention", &senses)
    }

    /// Refuses a keyword that nothing has taken.
    pub(crate) fn finish(self) -> PyResult<()> {
        match self.0.keys().next() {
            Some(name) => Err(PyTypeError::new_err(format!(
                "unexpected keyword argument '{name}'"
            ))),
            None => Ok(()),
        }
    }
}

pub(crate) fn number(name: &str, word: &str) -> PyResult<f64> {
    let value = word
        .trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| bad(name, format!("{word:?} is not a number")))
}
