//! A velocity grid or a deformation model as what a step does.

use std::path::PathBuf;

use geo_datum::Epoch;
use geo_diagnostic::Code;
use geo_ellipsoid::{Batch, BatchError, Cartesian};
use geo_grid::{Deformation, Displacement, GridPointError};

use super::error::ShiftError;
use crate::grids::file_name;
use crate::text::proj_value;

/// One end of a movement.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Time {
    /// A deformation model's own source coordinates, which have no epoch. It is only a start.
    Datum,
    Fixed(Epoch),
    /// Each point's own epoch, or this one if it has none.
    Own(Epoch),
}

impl Time {
    fn year(self, own: Option<Epoch>) -> Option<f64> {
        match self {
            Self::Datum => None,
            Self::Fixed(epoch) => Some(epoch.0),
            Self::Own(usual) => Some(own.unwrap_or(usual).0),
        }
    }
}

/// The movement of geocentric points between two times.
#[derive(Debug, Clone)]
pub(crate) struct Deform {
    pub(crate) path: PathBuf,
    model: Deformation,
    span: [Time; 2],
    /// That of the points that have no epoch of their own.
    usual: Displacement,
    reversed: bool,
}

fn displacement(
    model: &Deformation,
    [from, to]: [Time; 2],
    own: Option<Epoch>,
) -> Result<Displacement, GridPointError> {
    model.between(from.year(own), to.year(own).unwrap_or(f64::NAN))
}

impl Deform {
    pub(crate) fn new(
        path: PathBuf,
        model: Deformation,
        span: [Time; 2],
    ) -> Result<Self, ShiftError> {
        let usual = displacement(&model, span, None)
            .map_err(|error| ShiftError::new(Code::BadShift, error.to_string()))?;
        Ok(Self {
            path,
            model,
            span,
            usual,
            reversed: false,
        })
    }

    pub(crate) fn inverted(self) -> Self {
        Self {
            reversed: !self.reversed,
            ..self
        }
    }

    /// The same for every point, whatever its own epoch.
    pub(crate) fn frozen(self) -> Self {
        let span = self.span.map(|time| match time {
            Time::Own(usual) => Time::Fixed(usual),
            other => other,
        });
        Self { span, ..self }
    }

    pub(crate) fn changes_with_time(&self) -> bool {
        self.span.iter().any(|time| matches!(time, Time::Own(_)))
    }

    pub(crate) fn files(&self) -> Vec<PathBuf> {
        [std::slice::from_ref(&self.path), self.model.listed_files()].concat()
    }

    pub(crate) fn convert(
        &self,
        point: Cartesian,
        epoch: Option<Epoch>,
    ) -> Result<Cartesian, GridPointError> {
        let own = epoch.filter(|_| self.changes_with_time());
        let own = own.map(|own| displacement(&self.model, self.span, Some(own)));
        let own = own.transpose()?;
        match (own.as_ref().unwrap_or(&self.usual), self.reversed) {
            (displacement, false) => displacement.forward(point),
            (displacement, true) => displacement.inverse(point),
        }
    }

    pub(crate) fn convert_batch(
        &self,
        points: Batch<'_>,
    ) -> Result<(), BatchError<GridPointError>> {
        match self.reversed {
            false => self.usual.forward_batch(points),
            true => self.usual.inverse_batch(points),
        }
    }

    /// PROJ's steps for the usual epoch.
    pub(crate) fn to_proj(&self) -> String {
        let file = proj_value(&file_name(&self.path));
        let direction = if self.reversed { "+inv " } else { "" };
        let [from, to] = self.span.map(|time| time.year(None));
        let to = to.unwrap_or_default();
        if let Some(from) = from {
            let years = ((to - from) * 1e9).round() / 1e9;
            return format!("{direction}+proj=deformation +dt={years} +grids={file} +ellps=GRS80");
        }
        // The time is set on both sides, so that PROJ can run the operation backwards too.
        let (time, cart) = (format!("+proj=set +v_4={to}"), "+proj=cart +ellps=GRS80");
        let model = format!("{direction}+proj=defmodel +model={file}");
        format!("+inv {cart} +step {time} +step {model} +step {time} +step {cart}")
    }
}
