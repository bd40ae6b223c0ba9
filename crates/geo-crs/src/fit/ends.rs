//! What lies between a side's own coordinates and the metres that a fit is made in.

use geo_datum::Affine;
use geo_ellipsoid::{Angle, Metres};
use geo_proj::{Origin, TransverseMercator};

use super::control::Mark;
use super::error::SolutionError;
use crate::pipeline::stage::Stage;
use crate::{Crs, CrsError, Pipeline, Shift};

/// Two networks whose centres are this near, in degrees, are one place on two datums. They share a
/// projection, so that the fit's shift and rotation are those of the datums.
const SAME_PLACE: f64 = 0.1;
/// EPSG's code.
const WGS84_GEOCENTRIC: u32 = 4978;

/// How one side's coordinates become the metres that a fit is made in, where its system does not say.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
#[non_exhaustive]
pub struct EndStep {
    /// The unit of coordinates that have no system.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub unit: Option<Metres>,
    /// The projection on which a plane model meets latitudes and longitudes.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub projection: Option<Crs>,
}

/// How the file of one side was read, so that a like file can be read the same way.
/// The fields are those of `geo_io::Reading`, as text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
#[non_exhaustive]
pub struct FileReading {
    /// The meaning of the columns, such as `id,n,e,h`.
    pub columns: Option<String>,
    /// The names in the file's own header.
    pub header: Vec<String>,
    /// How many columns held numbers, apart from the names.
    pub numbers: usize,
    /// The unit of the positions, such as `us-ft`.
    pub unit: Option<String>,
    /// The unit of the heights.
    pub height_unit: Option<String>,
    /// The form of the angles, such as `packed`.
    pub angles: Option<String>,
}

impl EndStep {
    /// The conversion into metres, if this step makes it. `crs` is the side's system.
    pub(super) fn pipeline(&self, crs: Option<&Crs>) -> Result<Option<Pipeline>, SolutionError> {
        match (self.unit, &self.projection, crs) {
            (None, None, _) => Ok(None),
            (None, Some(projection), Some(crs)) => Ok(Some(Pipeline::new(
                &crs.horizontal(),
                projection,
                &Shift::none(),
            )?)),
            (Some(Metres(unit)), None, None) if unit > 0.0 => {
                let matrix = [[unit, 0.0, 0.0], [0.0, unit, 0.0], [0.0, 0.0, unit]];
                let stages = vec![Stage::Affine(Affine::new(matrix, [0.0; 3].into())?)];
                // A pipeline must name its ends, though no stage here asks for them.
                let any = Crs::from_epsg(WGS84_GEOCENTRIC)?;
                Ok(Some(Pipeline::from_stages(
                    &any,
                    &any,
                    &Shift::none(),
                    stages,
                )))
            }
            _ => Err(SolutionError::refused(
                "only coordinates without a system can have a unit of their own, which must be above zero",
            )),
        }
    }
}

/// The mean longitude and latitude of some marks, also across the 180th meridian.
pub(super) fn centre<'a>(marks: impl Iterator<Item = &'a Mark>) -> [f64; 2] {
    let (mut sine, mut cosine, mut latitudes, mut count) = (0.0, 0.0, 0.0, 0.0_f64);
    for [longitude, latitude] in marks.filter_map(|mark| mark.plan) {
        let (across, along) = longitude.to_radians().sin_cos();
        (sine, cosine, latitudes, count) = (
            sine + across,
            cosine + along,
            latitudes + latitude,
            count + 1.0,
        );
    }
    [
        f64::atan2(sine, cosine).to_degrees(),
        latitudes / count.max(1.0),
    ]
}

/// `own`, or the other side's centre if that is the same place.
pub(super) fn shared_centre(own: [f64; 2], other: Option<[f64; 2]>) -> [f64; 2] {
    other
        .filter(|other| (other[0] - own[0]).hypot(other[1] - own[1]) < SAME_PLACE)
        .unwrap_or(own)
}

/// A transverse Mercator that is true to scale at the centre.
pub(super) fn local_projection(
    crs: &Crs,
    [longitude, latitude]: [f64; 2],
) -> Result<Crs, SolutionError> {
    let origin = Origin::new(
        Angle::from_degrees(latitude),
        Angle::from_degrees(longitude),
    );
    let projection = TransverseMercator::new(crs.ellipsoid(), origin).map_err(CrsError::refused)?;
    Ok(
        Crs::from_transverse_mercator(&crs.horizontal(), &projection)?
            .with_name("Local projection"),
    )
}

/// A mark in the metres of the fit.
pub(super) fn moved(mark: Mark, pipeline: &Pipeline, unit: Option<Metres>) -> Result<Mark, String> {
    let place = |[first, second]: [f64; 2]| {
        let placed = pipeline.forward([first, second, 0.0]);
        placed
            .map(|[east, north, _]| [east, north])
            .map_err(|error| error.fault().to_string())
    };
    Ok(Mark {
        plan: mark.plan.map(place).transpose()?,
        height: mark
            .height
            .map(|height| height * unit.map_or(1.0, |unit| unit.0)),
        ..mark
    })
}
