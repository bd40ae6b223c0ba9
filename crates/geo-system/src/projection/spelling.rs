//! One way in which a format writes a projection.

use geo_ellipsoid::Ellipsoid;

use super::direction::Direction;
use super::parameter::{Parameter, Values};
use super::terms::Term;
use crate::CrsError;

/// A format's vocabulary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// The EPSG table, WKT2 and PROJJSON.
    Epsg,
    /// WKT1 as GDAL and ESRI write it.
    Wkt1,
    Proj,
    MapInfo,
}

/// Turns what was read into the projection's own parameters. `false` passes the text on to the
/// next spelling of the same name.
type Reader = fn(&mut Given) -> Result<bool, CrsError>;

/// Turns the projection's own parameters into those of the terms. `false` if they cannot be.
type Writer = fn(&mut Values, Surroundings) -> bool;

/// A projection's name in one format, and its parameters there.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spelling {
    pub(crate) dialect: Dialect,
    /// The first is written. A name of PROJ may be followed by a flag, as in `omerc +no_uoff`.
    pub(crate) names: &'static [&'static str],
    /// EPSG's code of the method, or MapInfo's number.
    pub(crate) code: Option<u32>,
    /// In the order in which they are written.
    pub(crate) terms: &'static [Term],
    /// Further terms that are read.
    pub(crate) also: &'static [Term],
    pub(crate) read: Reader,
    pub(crate) write: Writer,
}

/// What a writer may need to know of the system around a projection.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Surroundings {
    pub(crate) ellipsoid: Ellipsoid,
    /// Whether the axes point west and south.
    pub(crate) is_turned: bool,
}

impl Spelling {
    const fn new(
        dialect: Dialect,
        code: Option<u32>,
        names: &'static [&'static str],
        terms: &'static [Term],
    ) -> Self {
        Self {
            dialect,
            names,
            code,
            terms,
            also: &[],
            read: |_| Ok(true),
            write: |_, _| true,
        }
    }

    /// A code of 0 stands for a method that has a name in WKT2 but is not EPSG's.
    pub(crate) const fn epsg(
        code: u32,
        names: &'static [&'static str],
        terms: &'static [Term],
    ) -> Self {
        Self::new(
            Dialect::Epsg,
            if code == 0 { None } else { Some(code) },
            names,
            terms,
        )
    }

    pub(crate) const fn wkt1(names: &'static [&'static str], terms: &'static [Term]) -> Self {
        Self::new(Dialect::Wkt1, None, names, terms)
    }

    pub(crate) const fn proj(names: &'static [&'static str], terms: &'static [Term]) -> Self {
        Self::new(Dialect::Proj, None, names, terms)
    }

    pub(crate) const fn mapinfo(number: u32, terms: &'static [Term]) -> Self {
        Self::new(Dialect::MapInfo, Some(number), &[], terms)
    }

    pub(crate) const fn also(self, also: &'static [Term]) -> Self {
        Self { also, ..self }
    }

    pub(crate) const fn reading(self, read: Reader) -> Self {
        Self { read, ..self }
    }

    pub(crate) const fn writing(self, write: Writer) -> Self {
        Self { write, ..self }
    }

    pub(crate) const fn never_written(self) -> Self {
        self.writing(|_, _| false)
    }

    /// Every term that is read.
    pub(crate) fn known_terms(&self) -> impl Iterator<Item = &'static Term> + Clone + use<> {
        self.terms.iter().chain(self.also)
    }

    /// The values of the terms, if this spelling can hold the projection whole.
    pub(crate) fn spell(
        &self,
        mut values: Values,
        surroundings: Surroundings,
    ) -> Option<Vec<(Term, f64)>> {
        if !(self.write)(&mut values, surroundings) {
            return None;
        }
        let has_term = |parameter| self.terms.iter().any(|term| term.parameter == parameter);
        let whole = Parameter::all()
            .all(|parameter| has_term(parameter) || values[parameter] == parameter.neutral());
        whole.then(|| {
            self.terms
                .iter()
                .map(|&term| (term, values[term.parameter] + 0.0))
                .collect()
        })
    }
}

/// The parameters that a text gave, in degrees and metres.
#[derive(Debug, Clone)]
pub(crate) struct Given {
    /// The projection as messages name it.
    pub(crate) label: String,
    pub(crate) dialect: Dialect,
    pub(crate) ellipsoid: Ellipsoid,
    values: [Option<f64>; Parameter::COUNT],
    /// Where the axes must point, if the method's name says so.
    pub(crate) axes: Option<[Direction; 2]>,
    /// What the user should know about how the text was understood.
    pub(crate) note: Option<&'static str>,
}

impl Given {
    pub(crate) fn new(label: String, dialect: Dialect, ellipsoid: Ellipsoid) -> Self {
        Self {
            label,
            dialect,
            ellipsoid,
            values: [None; Parameter::COUNT],
            axes: None,
            note: None,
        }
    }

    pub(crate) fn get(&self, parameter: Parameter) -> Option<f64> {
        self.values[parameter as usize]
    }

    /// Gives back the value that it had.
    pub(crate) fn set(&mut self, parameter: Parameter, value: f64) -> Option<f64> {
        self.values[parameter as usize].replace(value)
    }

    pub(crate) fn take(&mut self, parameter: Parameter) -> Option<f64> {
        self.values[parameter as usize].take()
    }

    /// The value, after giving it this one if it had none.
    pub(crate) fn or(&mut self, parameter: Parameter, default: f64) -> f64 {
        *self.values[parameter as usize].get_or_insert(default)
    }

    pub(crate) fn need(&self, parameter: Parameter) -> Result<f64, CrsError> {
        self.get(parameter).ok_or_else(|| {
            let remedy = if self.dialect == Dialect::Proj {
                "add its key"
            } else {
                "add that PARAMETER"
            };
            CrsError::invalid(
                format!("{} has no {}", self.label, parameter.name()),
                remedy,
            )
        })
    }

    /// The values so far, with the neutral one for each that is missing.
    pub(crate) fn values(&self) -> Values {
        let mut values = Values::default();
        for parameter in Parameter::all() {
            values[parameter] = self.get(parameter).unwrap_or(parameter.neutral());
        }
        values
    }
}
