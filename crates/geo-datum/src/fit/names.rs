//! Reading and writing the names of models, methods and the like.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::{DistanceScale, FitError, Handedness, Method, Model, Parameter, Role, Side, Unit};

fn parse<T: Copy>(text: &str, all: &[T], known: &'static [&'static str]) -> Result<T, FitError> {
    let found = known
        .iter()
        .position(|name| name.eq_ignore_ascii_case(text.trim()));
    found
        .map(|index| all[index])
        .ok_or_else(|| FitError::UnknownName {
            name: text.to_owned(),
            known,
        })
}

impl Display for Model {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Model {
    type Err = FitError;

    fn from_str(text: &str) -> Result<Self, FitError> {
        parse(text, Self::ALL, Self::NAMES)
    }
}

impl Display for Method {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = FitError;

    fn from_str(text: &str) -> Result<Self, FitError> {
        parse(text, Self::ALL, Self::NAMES)
    }
}

impl Display for Handedness {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Handedness {
    type Err = FitError;

    fn from_str(text: &str) -> Result<Self, FitError> {
        parse(text, Self::ALL, Self::NAMES)
    }
}

impl Display for DistanceScale {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for DistanceScale {
    type Err = FitError;

    fn from_str(text: &str) -> Result<Self, FitError> {
        parse(text, Self::ALL, Self::NAMES)
    }
}

impl Display for Side {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Side {
    type Err = FitError;

    fn from_str(text: &str) -> Result<Self, FitError> {
        parse(text, Self::ALL, Self::NAMES)
    }
}

impl Display for Parameter {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Parameter {
    type Err = FitError;

    fn from_str(text: &str) -> Result<Self, FitError> {
        parse(text, Self::ALL, Self::NAMES)
    }
}

impl Display for Unit {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Unit {
    type Err = FitError;

    fn from_str(text: &str) -> Result<Self, FitError> {
        parse(text, Self::ALL, Self::NAMES)
    }
}

impl Display for Role {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Role {
    type Err = FitError;

    fn from_str(text: &str) -> Result<Self, FitError> {
        parse(text, Self::ALL, Self::NAMES)
    }
}
