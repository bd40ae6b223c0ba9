//! One side of a fit, and the way from its own coordinates to the metres that the fit is made in.

use geo_datum::Affine;
use geo_ellipsoid::{HeightKind, Metres};
use geo_proj::{Origin, TransverseMercator};

use super::{AxisNames, Frame, SolutionError};
use crate::pipeline::plan::simplified;
use crate::pipeline::stage::Stage;
use crate::{Crs, CrsError, CrsKind, Pipeline, Shift, VerticalCrs};

/// EPSG's code.
const WGS84_GEOCENTRIC: u32 = 4978;

/// What is known of the coordinates of one side.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SideRecord {
    /// Its system without any vertical part, if it was named. A calibration's grid has no name.
    pub crs: Option<Crs>,
    /// The system of its heights, if that was named.
    pub vertical: Option<VerticalCrs>,
    /// What it calls its coordinates, where it has no system.
    pub axis_names: AxisNames,
    /// The unit of the positions of the fit's own points. `None` stands for that of the system.
    /// With no system either, the unit is unknown, and the numbers are taken as they stand.
    pub unit: Option<Metres>,
    /// Whether only the distances showed that unit, so that it may be the other foot.
    pub unit_is_inferred: bool,
    /// The unit of their heights. `None` stands for that of the system, or else of the positions.
    pub height_unit: Option<Metres>,
    /// What their heights are counted from.
    pub height_kind: HeightKind,
    /// The projection on which a plane model meets latitudes and longitudes.
    pub projection: Option<Crs>,
    /// How their file was read.
    pub reading: FileReading,
}

/// How the file of one side was read, so that a like file can be read the same way.
/// The fields are those of `geo_io::Reading`, as text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
pub struct FileReading {
    /// The meaning of the columns, such as `id,n,e,h`.
    pub columns: Option<String>,
    /// The names in the file's own header.
    pub header: Vec<String>,
    /// How many columns held numbers, apart from the names.
    pub numbers: usize,
    /// The form of the angles, such as `packed`.
    pub angles: Option<String>,
}

impl SideRecord {
    /// The kind of its system, if it has one.
    pub fn kind(&self) -> Option<CrsKind> {
        self.crs.as_ref().map(Crs::kind)
    }

    /// Whether a system or a header says which of its coordinates is east.
    pub fn names_east(&self) -> bool {
        self.crs.is_some() || self.axis_names == AxisNames::EastNorthHeight
    }

    /// Whether its third coordinate is known to be a height, and the first two to be level.
    pub fn is_level(&self) -> bool {
        match self.kind() {
            Some(kind) => kind != CrsKind::Geocentric,
            None => self.names_east() || self.height_kind != HeightKind::NotStated,
        }
    }

    /// The metres in the unit of a side without a system, and otherwise 1.
    pub(super) fn plain_unit(&self) -> f64 {
        self.unit
            .filter(|_| self.crs.is_none())
            .map_or(1.0, |unit| unit.0)
    }

    /// The conversion from its system into the frame of the matrix, if it has a system.
    pub(super) fn way_into(&self, frame: Frame) -> Result<Option<Pipeline>, SolutionError> {
        let Some(crs) = &self.crs else {
            return Ok(None);
        };
        Ok(Some(match (frame, &self.projection, crs.kind()) {
            (Frame::Geocentric, ..) => Pipeline::new(crs, &crs.geocentric(), &Shift::none())?,
            (_, Some(projection), _) => {
                Pipeline::new(&crs.horizontal(), projection, &Shift::none())?
            }
            (_, _, CrsKind::Projected) => {
                let stages = simplified(vec![scaling(crs.definition().metres_per_unit())?]);
                Pipeline::from_stages(crs, crs, &Shift::none(), stages)
            }
            (_, _, kind) => {
                return Err(SolutionError::refused(format!(
                    "a plane model joins two grids, and {crs} is {kind}; fit a model in space, or calibrate"
                )));
            }
        }))
    }
}

fn scaling([x, y, z]: [f64; 3]) -> Result<Stage, SolutionError> {
    let matrix = [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]];
    Ok(Stage::Affine(Affine::new(matrix, [0.0; 3].into())?))
}

/// Multiplies positions and heights by these factors, and then runs a pipeline, if there is one.
pub(super) fn scaled_before(
    factors: [f64; 2],
    next: Option<Pipeline>,
) -> Result<Option<Pipeline>, SolutionError> {
    if factors == [1.0; 2] {
        return Ok(next);
    }
    let first = [scaling([factors[0], factors[0], factors[1]])?];
    Ok(Some(match next {
        Some(next) => Pipeline::from_stages(
            next.source(),
            next.target(),
            next.shift(),
            [&first, next.stages()].concat(),
        ),
        None => {
            // A pipeline must name its ends, though no stage here asks for them.
            let any = Crs::from_epsg(WGS84_GEOCENTRIC)?;
            Pipeline::from_stages(&any, &any, &Shift::none(), first.into())
        }
    }))
}

/// A transverse Mercator on a system's datum, which is true to scale at its origin.
pub(super) fn local_projection(
    crs: &Crs,
    origin: Origin,
    name: &str,
) -> Result<Crs, SolutionError> {
    let projection = TransverseMercator::new(crs.ellipsoid(), origin).map_err(CrsError::refused)?;
    Ok(Crs::from_transverse_mercator(&crs.horizontal(), &projection)?.with_name(name))
}
