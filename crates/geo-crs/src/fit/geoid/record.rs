//! A geoid as FIT.json names it, and its stages.

use crate::fit::error::SolutionError;
use crate::height::plan::Passage;
use crate::height::step::{Amount, HeightFile, HeightStep};
use crate::pipeline::entry::entry;
use crate::pipeline::heights::unchanged_by;
use crate::pipeline::plan::simplified;
use crate::pipeline::stage::Stage;
use crate::{Crs, CrsKind, Pipeline, ShiftError};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub(super) enum End {
    Source,
    Target,
}

impl End {
    pub(super) const BOTH: [Self; 2] = [Self::Source, Self::Target];
}

/// The geoid above which one side of a fit has its heights.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct GeoidRecord {
    /// The side whose heights are above it.
    pub(super) heights_of: End,
    /// The side on whose ellipsoid it stands. If that is the same side, its heights are made
    /// ellipsoidal; otherwise the ellipsoidal heights of that other side are reduced to the geoid.
    pub(super) stands_on: End,
    pub(super) files: Vec<GeoidFile>,
}

/// A geoid's file, with the checksum by which it is known again.
#[derive(Debug, Clone)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct GeoidFile {
    name: String,
    checksum: String,
    /// Where it lay when the fit was made.
    pub(super) path: String,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) open: Option<HeightFile>,
}

impl PartialEq for GeoidFile {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.checksum, &self.path) == (&other.name, &other.checksum, &other.path)
    }
}

pub(super) fn refusal(error: impl Into<ShiftError>) -> SolutionError {
    SolutionError::from(error.into())
}

impl GeoidFile {
    pub(super) fn new(file: &HeightFile) -> Result<Self, SolutionError> {
        let path = std::path::absolute(&file.path).unwrap_or_else(|_| file.path.clone());
        Ok(Self {
            name: file.grid.name().into(),
            checksum: file.grid.checksum().map_err(refusal)?.to_string(),
            path: path.to_string_lossy().into(),
            open: Some(file.clone()),
        })
    }

    /// The file's name, without its folder.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// As a [`Checksum`](geo_grid::Checksum) prints it.
    pub fn checksum(&self) -> &str {
        &self.checksum
    }
}

impl GeoidRecord {
    /// Whether it is the source's heights that are above this geoid, and not the target's.
    pub fn is_of_source(&self) -> bool {
        self.heights_of == End::Source
    }

    /// Its files. The first that holds a point serves it.
    pub fn files(&self) -> &[GeoidFile] {
        &self.files
    }

    /// Whether the matrix acts on heights above the geoid, and not on ellipsoidal ones.
    pub(crate) fn reduces_to_geoid(&self) -> bool {
        self.heights_of != self.stands_on
    }

    fn step(&self) -> Result<HeightStep, SolutionError> {
        let files: Option<Vec<_>> = self.files.iter().map(|file| file.open.clone()).collect();
        let files = files.filter(|files| !files.is_empty());
        Ok(HeightStep {
            amount: Amount::Grids(
                files
                    .ok_or_else(|| SolutionError::Damaged("a geoid has no file".into()))?
                    .into(),
            ),
            sign: if self.reduces_to_geoid() { -1.0 } else { 1.0 },
        })
    }
}

/// From one side's own coordinates to the same, with the heights that are fitted. Empty if no
/// geoid stands on that side. Heights reduced to a geoid come through the datum shift `onward`
/// unchanged.
pub(super) fn lift(
    geoids: &[GeoidRecord],
    end: End,
    crs: Option<&Crs>,
    onward: Option<&Passage>,
) -> Result<Vec<Stage>, SolutionError> {
    let own = geoids.iter().filter(|geoid| geoid.stands_on == end);
    let mut steps = own
        .clone()
        .map(|geoid| geoid.step().map(Stage::Height))
        .collect::<Result<Vec<_>, _>>()?;
    if steps.is_empty() {
        return Ok(steps);
    }
    let crs = crs.ok_or_else(|| {
        SolutionError::Damaged("a geoid stands on a side that has no system".into())
    })?;
    if let Some(passage) = onward.filter(|_| own.clone().any(GeoidRecord::reduces_to_geoid)) {
        steps.extend(unchanged_by(passage)?);
    }
    let mut to_degrees = entry(crs)?;
    if crs.kind() == CrsKind::Geocentric {
        to_degrees.push(Stage::ToGeodetic(crs.ellipsoid()));
    }
    let back: Vec<_> = to_degrees.iter().rev().map(Stage::inverted).collect();
    Ok([to_degrees, steps, back].concat())
}

/// Puts the geoids' stages at the outer ends of the pipelines before and after a fit's matrix.
pub(in crate::fit) fn around(
    geoids: &[GeoidRecord],
    [before, after]: [Option<Pipeline>; 2],
) -> Result<[Option<Pipeline>; 2], SolutionError> {
    let lifted = |end, inward: Option<Pipeline>| -> Result<_, SolutionError> {
        if let Some(compound) = inward
            .iter()
            .map(Pipeline::source)
            .find(|crs| crs.vertical().is_some())
        {
            return Err(SolutionError::refused(format!(
                "{compound} is a compound system; fit between the systems that FitGeoids gives for it"
            )));
        }
        let onward = inward.as_ref().map(|inward| Passage {
            systems: [inward.source(), inward.target()].map(Crs::clone),
            shift: inward.shift().clone(),
        });
        let lift = lift(
            geoids,
            end,
            inward.as_ref().map(Pipeline::source),
            onward.as_ref(),
        )?;
        Ok(inward.map(|inward| match lift.is_empty() {
            true => inward,
            false => {
                let stages = simplified([&lift, inward.stages()].concat());
                Pipeline::from_stages(inward.source(), inward.target(), inward.shift(), stages)
            }
        }))
    };
    let after = lifted(End::Target, after.as_ref().map(Pipeline::inverted))?;
    Ok([
        lifted(End::Source, before)?,
        after.as_ref().map(Pipeline::inverted),
    ])
}
