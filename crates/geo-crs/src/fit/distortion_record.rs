//! What modelling the distortion gained, as FIT.json holds it.

use geo_datum::field::{FieldMethod, Part};
use geo_ellipsoid::Metres;

/// What a [distortion field](super::Setup::distortion) gained.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct DistortionRecord {
    /// The method that was asked for.
    pub method: FieldMethod,
    /// The positions, if any point has one.
    pub plan: Option<DistortionGain>,
    /// The heights, if the fit has any.
    pub height: Option<DistortionGain>,
}

impl DistortionRecord {
    /// The parts that had points, each with its figures.
    pub fn parts(&self) -> impl Iterator<Item = (Part, &DistortionGain)> + Clone {
        let parts = Part::ALL.into_iter().zip([&self.plan, &self.height]);
        parts.filter_map(|(part, gain)| Some((part, gain.as_ref()?)))
    }
}

/// How far each point misses when it is left out, in plan or in height.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct DistortionGain {
    /// The number of points in use.
    pub points: usize,
    /// By the parameters alone, unless they need every point.
    pub without_field: Option<Misses>,
    /// With the field, if this part has one.
    pub with_field: Option<Misses>,
}

impl DistortionGain {
    /// The errors of the solution as it stands: with the field, if this part has one.
    pub fn misses(&self) -> Option<Misses> {
        self.with_field.or(self.without_field)
    }
}

/// The lengths of leave-one-out errors.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Misses {
    /// Their root mean square.
    pub rms: Metres,
    /// Half of them are shorter.
    pub median: Metres,
    /// The longest.
    pub max: Metres,
}

impl Misses {
    pub(super) fn of(lengths: impl Iterator<Item = f64>) -> Option<Self> {
        let mut lengths: Vec<_> = lengths.collect();
        lengths.sort_unstable_by(f64::total_cmp);
        let squares: f64 = lengths.iter().map(|length| length * length).sum();
        Some(Self {
            max: Metres(*lengths.last()?),
            rms: Metres((squares / lengths.len() as f64).sqrt()),
            median: Metres(lengths[(lengths.len() - 1) / 2].midpoint(lengths[lengths.len() / 2])),
        })
    }
}
