//! The geoid of one side of a fit, and its stages.

use std::path::Path;

use geo_ellipsoid::Side;

use crate::fit::error::SolutionError;
use crate::height::plan::Passage;
use crate::height::step::{Amount, HeightFile, HeightStep};
use crate::pipeline::entry::entry;
use crate::pipeline::heights::unchanged_by;
use crate::pipeline::plan::simplified;
use crate::pipeline::stage::Stage;
use crate::{Crs, CrsKind, Pipeline, ShiftError};

/// The geoid above which one side of a fit has its heights.
#[derive(Debug, Clone, PartialEq)]
pub struct GeoidRecord {
    /// The side whose heights are above it.
    pub heights_of: Side,
    /// The side on whose ellipsoid it stands. If that is the same side, its heights are made
    /// ellipsoidal; otherwise the ellipsoidal heights of that other side are reduced to the geoid.
    pub stands_on: Side,
    /// Its files. The first that holds a point serves it.
    pub files: Vec<GeoidFile>,
}

/// A geoid's file, with the checksum by which it is known again.
#[derive(Debug, Clone)]
pub struct GeoidFile {
    pub(super) name: String,
    checksum: String,
    open: HeightFile,
}

impl PartialEq for GeoidFile {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.checksum) == (&other.name, &other.checksum)
    }
}

impl GeoidFile {
    pub(super) fn new(mut open: HeightFile) -> Result<Self, ShiftError> {
        // The program may change its folder before the fit is saved.
        open.path = std::path::absolute(&open.path).unwrap_or(open.path);
        Ok(Self {
            name: open.grid.name().into(),
            checksum: open.grid.checksum()?.to_string(),
            open,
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

    /// Where it was opened.
    pub fn path(&self) -> &Path {
        &self.open.path
    }
}

impl GeoidRecord {
    /// Whether the matrix acts on heights above the geoid, and not on ellipsoidal ones.
    pub(crate) fn reduces_to_geoid(&self) -> bool {
        self.heights_of != self.stands_on
    }

    fn step(&self) -> HeightStep {
        HeightStep {
            amount: Amount::Grids(self.files.iter().map(|file| file.open.clone()).collect()),
            sign: if self.reduces_to_geoid() { -1.0 } else { 1.0 },
        }
    }
}

/// From one side's own coordinates to the same, with the heights that are fitted. Empty if no
/// geoid stands on that side. Heights reduced to a geoid come through the datum shift `onward`
/// unchanged.
pub(super) fn lift(
    geoids: &[GeoidRecord],
    end: Side,
    crs: Option<&Crs>,
    onward: Option<&Passage>,
) -> Result<Vec<Stage>, SolutionError> {
    let own = geoids.iter().filter(|geoid| geoid.stands_on == end);
    let mut steps = Vec::from_iter(own.clone().map(|geoid| Stage::Height(geoid.step())));
    if steps.is_empty() {
        return Ok(steps);
    }
    let crs =
        crs.ok_or_else(|| SolutionError::damaged("a geoid stands on a side that has no system"))?;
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

/// Puts the geoids' stages before the pipelines from each side into its frame of the matrix.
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
    Ok([lifted(Side::Source, before)?, lifted(Side::Target, after)?])
}
