//! Datum shifts: which one to use between two systems, and what to tell the user about it.

pub(crate) mod choice;
mod claim;
mod companion;
pub(crate) mod datum_match;
pub(crate) mod deform;
mod direction;
pub(crate) mod error;
mod files;
pub(crate) mod finder;
mod graph;
pub(crate) mod grid;
mod height_files;
mod named;
pub(crate) mod network;
mod operation;
pub(crate) mod portable;
mod published;
mod rivals;
mod routing;
mod search;
pub(crate) mod step;
mod text;
mod typed;

use std::fmt;
use std::path::PathBuf;

use geo_datum::{Affine, Formula, HelmertParameters};
use geo_diagnostic::Diagnostic;
use geo_ellipsoid::Metres;

use self::error::ShiftError;
use self::step::ShiftStep;
use crate::system::seven::position_vector;
use crate::text::one_line;
use crate::{Area, EpsgShift};

const THEN: &str = " then ";
const INVERSE: &str = "inverse:";

/// The way from one datum to another: no step, one, or a few in a row.
///
/// It displays as a line for the user: each step with its EPSG code and name, and the accuracy.
/// A [`ShiftFinder`](crate::ShiftFinder) has more ways to make one.
///
/// ```
/// use geo_crs::{Crs, Shift};
///
/// let (sk42, wgs84) = (Crs::parse("sk42")?, Crs::parse("wgs84")?);
/// let moscow = [37.6, 55.75, 150.0];
/// let shift = Shift::select(&sk42, &wgs84, &[moscow], None)?;
/// assert_eq!(shift.to_string(), "EPSG:5044 Pulkovo 1942 to WGS 84 (20), accuracy 3 m");
/// assert_eq!(shift.area().unwrap().name(), "Russia - onshore");
///
/// let again = Shift::parse(&shift.to_text(), &sk42, &wgs84, None)?;
/// assert_eq!(again.affine(), shift.affine());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Shift {
    steps: Vec<ShiftStep>,
    same_datum: bool,
    better: Option<EpsgShift>,
    formula: Option<Formula>,
    /// About the choice; each step has its own as well.
    diagnostics: Vec<Diagnostic>,
    /// A shorter text than that of the steps.
    short_text: Option<String>,
}

impl Shift {
    pub(crate) fn through(steps: Vec<ShiftStep>) -> Self {
        Self {
            steps,
            same_datum: false,
            better: None,
            formula: None,
            diagnostics: Vec::new(),
            short_text: None,
        }
    }

    /// No shift, whatever the datums: latitude, longitude and height carry over unchanged.
    pub fn none() -> Self {
        Self::through(Vec::new())
    }

    /// A shift from the source's datum to the target's, with the small-angle matrix that published
    /// parameters are meant for.
    ///
    /// # Errors
    /// If the parameters are not a valid shift.
    pub fn from_parameters(parameters: HelmertParameters) -> Result<Self, ShiftError> {
        let step = ShiftStep::given(position_vector(parameters))?;
        Ok(Self::through(vec![step]))
    }

    /// Any affine transformation from the source's geocentric frame to the target's, under a name
    /// to show the user.
    pub fn from_affine(name: &str, affine: Affine) -> Self {
        Self::through(vec![ShiftStep::affine(one_line(name), affine)])
    }

    /// A fit's matrix and its distortion field. No text holds a field, so its text is its name,
    /// which the parser refuses.
    #[cfg(feature = "fit")]
    pub(crate) fn distorted(
        name: &str,
        affine: Affine,
        field: &geo_datum::field::ResidualField,
    ) -> Self {
        let name = format!("{} with its distortion field", one_line(name));
        let action = step::Action::Distorted(Box::new((affine, field.clone())));
        Self::through(vec![ShiftStep::new(name.clone(), name, action)])
    }

    /// Gives each step the area of a fit, and the accuracy of a point whose coordinates scatter this much.
    #[cfg(feature = "fit")]
    pub(crate) fn of_a_fit(mut self, area: Option<Area>, scatter: Option<Metres>) -> Self {
        let accuracy = scatter.map(|scatter| (scatter.0 * 3f64.sqrt() * 1e3).ceil().max(1.0) / 1e3);
        for step in &mut self.steps {
            (step.area, step.accuracy) = (area.clone(), accuracy);
        }
        self
    }

    /// A text that [`ShiftFinder::parse`](crate::ShiftFinder::parse) reads as this shift again, between the same systems and at
    /// the same epoch. A [formula](Self::with_formula) is no part of it.
    pub fn to_text(&self) -> String {
        if let Some(text) = &self.short_text {
            return text.clone();
        }
        let part = |steps: &[ShiftStep]| match (steps[0].chain, &steps[0]) {
            (Some(chain), _) => format!("EPSG:{}", chain.code()),
            (None, step) if step.reversed => format!("{INVERSE}{}", step.text),
            (None, step) => step.text.clone(),
        };
        match &self.steps[..] {
            [] => "none".into(),
            [only] if only.epsg.is_some() => only.text.clone(),
            steps
                if steps
                    .iter()
                    .all(|it| it.epsg.is_some() && it.chain.is_none()) =>
            {
                let codes = Vec::from_iter(self.epsg_shifts().map(|it| it.code().to_string()));
                format!("EPSG:{}", codes.join("+"))
            }
            _ => Vec::from_iter(self.parts().map(part)).join(THEN),
        }
    }

    /// Applies the parameters by a formula on geodetic coordinates in place of the exact route
    /// through geocentric ones.
    #[must_use]
    pub fn with_formula(self, formula: Formula) -> Self {
        Self {
            formula: Some(formula),
            ..self
        }
    }

    /// The true inverse. PROJ inverts a small-angle matrix by transposing it, which is off by
    /// 0.15 mm for a rotation of 1″ and by 15 mm for 10″.
    #[must_use]
    pub fn inverted(&self) -> Self {
        Self {
            steps: step::backwards(&self.steps),
            short_text: None,
            ..self.clone()
        }
    }

    /// Whether there is no shift: the datum is the same, or none was asked for.
    pub fn is_none(&self) -> bool {
        self.steps.is_empty()
    }

    /// Whether [`select`](Self::select) found both systems on one datum, so that there is nothing
    /// to tell the user.
    pub fn is_same_datum(&self) -> bool {
        self.same_datum
    }

    /// Whether the result depends on the epoch of the coordinates.
    pub fn changes_with_time(&self) -> bool {
        self.steps.iter().any(ShiftStep::changes_with_time)
    }

    /// The EPSG shifts among its steps, in order.
    pub fn epsg_shifts(&self) -> impl Iterator<Item = EpsgShift> + '_ {
        self.steps.iter().filter_map(|step| step.epsg)
    }

    /// The sum of the steps' accuracies, if there are steps and each has one. Where EPSG states an
    /// accuracy for a chain of steps, that counts in their place.
    pub fn accuracy(&self) -> Option<Metres> {
        let stated = |steps: &[ShiftStep]| match steps[0].chain {
            Some(chain) => chain.accuracy().map(|metres| metres.0),
            None => steps[0].accuracy,
        };
        let sum: Option<f64> = self.parts().map(stated).sum();
        sum.filter(|_| !self.is_none())
            .map(|metres| Metres((metres * 1e6).round() / 1e6))
    }

    /// The steps one by one, but those of an EPSG chain together.
    fn parts(&self) -> impl Iterator<Item = &[ShiftStep]> {
        self.steps
            .chunk_by(|a, b| a.chain.is_some() && a.chain == b.chain)
    }

    /// The steps' areas of use. A point should lie in them all.
    pub fn areas(&self) -> impl Iterator<Item = &Area> {
        self.steps.iter().filter_map(|step| step.area.as_ref())
    }

    /// The smallest of the steps' areas, unless that is the whole world.
    pub fn area(&self) -> Option<&Area> {
        self.areas()
            .filter(|area| !area.bounds().is_world())
            .min_by(|a, b| a.bounds().size().total_cmp(&b.bounds().size()))
    }

    /// A more accurate EPSG shift for these points, which needs a grid file and so was not used.
    pub fn better_with_grid(&self) -> Option<EpsgShift> {
        self.better
    }

    /// What the user should know before trusting the result.
    pub fn remarks(&self) -> impl Iterator<Item = &Diagnostic> {
        let of_steps = self.steps.iter().flat_map(|step| &step.diagnostics);
        of_steps.chain(&self.diagnostics)
    }

    /// The grid files that it has opened.
    pub fn grid_files(&self) -> Vec<PathBuf> {
        let files = self.steps.iter().map(|step| step.action.files());
        files.flatten().collect()
    }

    /// The whole shift, from the source's geocentric frame to the target's, or `None` if a step is a
    /// grid or an offset in degrees.
    pub fn affine(&self) -> Option<Affine> {
        step::product(&self.steps, |matrix| matrix.affine)
    }

    /// The same, without what only ellipsoidal heights need.
    pub(crate) fn for_positions(&self) -> Self {
        let mut shift = self.clone();
        shift
            .steps
            .iter_mut()
            .for_each(|step| step.heights_by = None);
        shift
    }

    /// Whether both do the same to every point.
    pub(crate) fn acts_as(&self, other: &Self) -> bool {
        let heights = |shift: &Self| Vec::from_iter(shift.steps.iter().map(|step| step.heights_by));
        self.to_text() == other.to_text() && heights(self) == heights(other)
    }

    pub(crate) fn steps(&self) -> &[ShiftStep] {
        &self.steps
    }

    pub(crate) fn formula(&self) -> Option<Formula> {
        self.formula
    }
}

impl fmt::Display for Shift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_none() {
            return f.write_str(if self.same_datum {
                "none: the datum is the same"
            } else {
                "none"
            });
        }
        let part = |steps: &[ShiftStep]| {
            let names: Vec<String> = steps.iter().map(ShiftStep::to_string).collect();
            let chain = steps[0].chain;
            let together = chain.map(|chain| format!(" (together EPSG:{})", chain.code()));
            names.join(", then ") + &together.unwrap_or_default()
        };
        let parts: Vec<String> = self.parts().map(part).collect();
        f.write_str(&parts.join(", then "))?;
        match self.accuracy() {
            Some(Metres(0.0)) => f.write_str(", exact by definition"),
            Some(accuracy) => write!(f, ", accuracy {accuracy}"),
            None => f.write_str(", accuracy unknown"),
        }
    }
}
