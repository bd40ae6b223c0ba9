//! One step of a datum shift.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use geo_datum::{Affine, Epoch, TimeDependentHelmert};
use geo_diagnostic::Diagnostic;
use geo_ellipsoid::{Ellipsoid, Side};

use super::datum_match::DatumMatch;
use super::deform::Deform;
use super::error::ShiftError;
use super::grid::OpenGrid;
use crate::epsg::datums;
use crate::system::definition::{Datum, Seven};
use crate::system::seven::{matrix, parameters};
use crate::text::join;
use crate::{Area, Crs, EpsgShift};

/// The years over which a step's change with time is measured. Fewer would lose digits.
pub(crate) const DRIFT_YEARS: f64 = 10.0;

/// Everything but `reversed` describes the step in the direction in which it was published.
#[derive(Debug, Clone)]
pub(crate) struct ShiftStep {
    /// What the user is shown.
    pub(super) name: String,
    /// What the parser reads as this step.
    pub(super) text: String,
    pub(crate) action: Action,
    /// The EPSG datums at its ends, where they are known.
    pub(super) ends: [Option<u32>; 2],
    pub(super) epsg: Option<EpsgShift>,
    /// The EPSG chain that it came with, whose accuracy stands for that of all its steps.
    pub(super) chain: Option<EpsgShift>,
    pub(super) accuracy: Option<f64>,
    pub(super) area: Option<Area>,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(crate) reversed: bool,
    /// For a step that moves only positions: a matrix between the same datums, which gives the
    /// ellipsoidal heights.
    pub(crate) heights_by: Option<Affine>,
}

/// What a step does to a point.
#[derive(Debug, Clone)]
pub(crate) enum Action {
    Geocentric(Box<Geocentric>),
    /// A fit's matrix on geocentric coordinates, and then its distortion field.
    #[cfg(feature = "fit")]
    Distorted(Box<(Affine, geo_datum::field::ResidualField)>),
    /// Adds degrees to the longitude and the latitude.
    Offset([f64; 2]),
    /// A map from the first grid's own coordinates to the second's.
    Plane(Box<(Affine, [Crs; 2])>),
    Grid {
        grid: Arc<OpenGrid>,
        /// Whether the file runs against the step.
        is_reversed: bool,
    },
    /// A velocity grid or a deformation model, perhaps after a matrix or a grid of translations.
    Deformation(Option<Box<Action>>, Box<Deform>),
}

/// A matrix on geocentric coordinates.
#[derive(Debug, Clone)]
pub(crate) struct Geocentric {
    pub(crate) affine: Affine,
    /// Its small-angle parameters, if it was made from them.
    pub(crate) seven: Option<Seven>,
    /// If it changes with time: the epoch of `affine`, and the matrix [`DRIFT_YEARS`] later.
    pub(crate) later: Option<(Epoch, Affine)>,
}

impl Action {
    pub(super) fn affine(affine: Affine) -> Self {
        Self::Geocentric(Box::new(Geocentric {
            affine,
            seven: None,
            later: None,
        }))
    }

    pub(super) fn helmert(seven: Seven) -> Result<Self, ShiftError> {
        Ok(Self::Geocentric(Box::new(Geocentric {
            affine: matrix(seven).map_err(ShiftError::invalid)?,
            seven: Some(seven),
            later: None,
        })))
    }

    /// The files that it reads, its own first.
    pub(super) fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::Grid { grid, .. } => vec![grid.path.clone()],
            Self::Deformation(first, deform) => {
                let first = first.iter().flat_map(|first| first.files());
                deform.files().into_iter().chain(first).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Parameters that hold at `reference` and change by `rates` in a year, as they are at `epoch`.
    pub(crate) fn moving(
        seven: Seven,
        rates: Seven,
        reference: Epoch,
        epoch: Epoch,
    ) -> Result<Self, ShiftError> {
        let moving = TimeDependentHelmert::new(parameters(seven), parameters(rates), reference);
        let now = moving.at(epoch).map_err(ShiftError::invalid)?;
        let seven = now.parameters().to_array();
        let later = std::array::from_fn(|index| seven[index] + DRIFT_YEARS * rates[index]);
        Ok(Self::Geocentric(Box::new(Geocentric {
            affine: now.into(),
            seven: Some(seven),
            later: Some((epoch, matrix(later).map_err(ShiftError::invalid)?)),
        })))
    }
}

impl ShiftStep {
    pub(crate) fn new(name: String, text: String, action: Action) -> Self {
        Self {
            name,
            text,
            action,
            ends: [None; 2],
            epsg: None,
            chain: None,
            accuracy: None,
            area: None,
            diagnostics: Vec::new(),
            reversed: false,
            heights_by: None,
        }
    }

    pub(super) fn helmert(name: String, seven: Seven) -> Result<Self, ShiftError> {
        Ok(Self::new(name, spelt(seven), Action::helmert(seven)?))
    }

    pub(super) fn given(seven: Seven) -> Result<Self, ShiftError> {
        Self::helmert(format!("the given parameters ({})", spelt(seven)), seven)
    }

    pub(super) fn affine(name: String, affine: Affine) -> Self {
        Self::new(name, affine_step(&affine), Action::affine(affine))
    }

    /// The shift that a definition carries, unless that leads from a datum to itself.
    pub(super) fn carried(datum: &Datum, side: Side) -> Result<Option<Self>, ShiftError> {
        let Some(bound) = datum
            .bound
            .filter(|bound| Some(bound.to_epsg_datum) != datum.frame())
        else {
            return Ok(None);
        };
        let hub = datums::short_name(bound.to_epsg_datum).unwrap_or("its hub");
        let seven = bound.position_vector;
        let name = format!("the {side}'s own shift to {hub} ({})", spelt(seven));
        Ok(Some(Self {
            ends: [datum.frame(), Some(bound.to_epsg_datum)],
            ..Self::helmert(name, seven)?
        }))
    }

    /// From an ensemble to one of its realisations or back, which are equal to its accuracy.
    pub(super) fn membership(ends: [u32; 2]) -> Option<Self> {
        let is_it = |&(member, ensemble, _): &(u32, u32, f64)| {
            ends == [member, ensemble] || ends == [ensemble, member]
        };
        let (_, ensemble, metres) = datums::memberships().find(is_it)?;
        let [from, to] = ends.map(|datum| datums::short_name(datum).unwrap_or_default());
        Some(Self {
            text: format!("same:{},{}", ends[0], ends[1]),
            ends: ends.map(Some),
            accuracy: Some(metres),
            area: datums::area(ensemble),
            ..Self::helmert(format!("{from} taken as {to}"), [0.0; 7]).ok()?
        })
    }

    pub(super) fn inverted(self) -> Self {
        Self {
            reversed: !self.reversed,
            ..self
        }
    }

    pub(crate) fn geocentric(&self) -> Option<&Geocentric> {
        match &self.action {
            Action::Geocentric(geocentric) => Some(geocentric),
            _ => None,
        }
    }

    pub(crate) fn grid(&self) -> Option<&OpenGrid> {
        match &self.action {
            Action::Grid { grid, .. } => Some(grid),
            _ => None,
        }
    }

    pub(super) fn changes_with_time(&self) -> bool {
        match &self.action {
            Action::Geocentric(matrix) => matrix.later.is_some(),
            Action::Deformation(_, deform) => deform.changes_with_time(),
            _ => false,
        }
    }

    /// Whether it says nothing of heights.
    pub(crate) fn moves_only_positions(&self) -> bool {
        matches!(self.action, Action::Offset(_) | Action::Plane(_))
            || self.grid().is_some_and(OpenGrid::moves_only_positions)
    }

    /// One of the step's matrices, in the direction of travel.
    pub(crate) fn travelled(&self, affine: Affine) -> Affine {
        if self.reversed {
            affine.inverted()
        } else {
            affine
        }
    }

    /// The datums in the direction of travel.
    pub(super) fn travelled_ends(&self) -> [Option<u32>; 2] {
        let [source, target] = self.ends;
        if self.reversed {
            [target, source]
        } else {
            [source, target]
        }
    }

    /// The ellipsoids on which the step starts and ends, where its datums are known.
    pub(crate) fn ellipsoids(&self) -> [Option<Ellipsoid>; 2] {
        self.travelled_ends()
            .map(|end| datums::find(end?)?.ellipsoid.build().ok())
    }
}

/// The steps in order, each turned to start where the last one ended; `None` if they do not meet.
pub(super) fn joined(start: u32, steps: &[ShiftStep]) -> Option<Vec<ShiftStep>> {
    let (mut route, mut here) = (Vec::new(), start);
    for step in steps {
        let fit = |step: &ShiftStep| {
            step.travelled_ends()[0].map_or(DatumMatch::Different, |start| {
                DatumMatch::of_codes(here, start)
            })
        };
        let turns = [step.clone().inverted(), step.clone()];
        let next = turns
            .into_iter()
            .filter(|it| fit(it).is_possible())
            .max_by_key(fit)?;
        here = next.travelled_ends()[1]?;
        route.push(next);
    }
    Some(route)
}

/// The steps for the way back.
pub(super) fn backwards(steps: &[ShiftStep]) -> Vec<ShiftStep> {
    steps
        .iter()
        .rev()
        .cloned()
        .map(ShiftStep::inverted)
        .collect()
}

/// The product of the steps' matrices, if they all have one.
pub(crate) fn product(
    steps: &[ShiftStep],
    matrix: impl Fn(&Geocentric) -> Affine,
) -> Option<Affine> {
    let matrices = steps
        .iter()
        .map(|step| Some(step.travelled(matrix(step.geocentric()?))));
    let matrices: Vec<Affine> = matrices.collect::<Option<_>>()?;
    let product = matrices.into_iter().reduce(|first, next| first.then(next));
    Some(product.unwrap_or(Affine::IDENTITY))
}

impl fmt::Display for ShiftStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let direction = if self.reversed { "the inverse of " } else { "" };
        write!(f, "{direction}{}", self.name)
    }
}

/// Parameters as the user would type them.
fn spelt(seven: Seven) -> String {
    match seven {
        [_, _, _, 0.0, 0.0, 0.0, 0.0] => join(&seven[..3], ","),
        _ => format!("position-vector:{}", join(&seven, ",")),
    }
}

/// PROJ inverts `+proj=affine` truly, which it does not do for a small-angle `+proj=helmert`.
pub(crate) fn affine_step(affine: &Affine) -> String {
    let mut step = String::from("+proj=affine");
    let translation: [f64; 3] = affine.translation().into();
    for (axis, offset) in ["x", "y", "z"].into_iter().zip(translation) {
        if offset != 0.0 {
            step += &format!(" +{axis}off={offset}");
        }
    }
    for (row, values) in affine.matrix().into_iter().enumerate() {
        for (column, value) in values.into_iter().enumerate() {
            if value != f64::from(row == column) {
                step += &format!(" +s{}{}={value}", row + 1, column + 1);
            }
        }
    }
    step
}
