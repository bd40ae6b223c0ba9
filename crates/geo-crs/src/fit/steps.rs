//! What makes a saved fit version 2.

/// The parts of a transformation that a version 1 reader does not know.
///
/// That reader skips unknown fields, and would give wrong coordinates without these. So a record
/// with any step is saved as version 2, and a reader refuses a step that it does not know.
/// Whatever changes coordinates belongs here; what only informs belongs in the record itself.
//
// A new step is one `Option` field with `skip_serializing_if = "Option::is_none"`, whose own type
// also has `deny_unknown_fields`. The version follows from that.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
#[non_exhaustive]
pub struct Steps {
    /// The shift or plane of the heights, beside a plane model.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub heights: Option<super::HeightRecord>,
    /// The unit of a calibration's grid, into which the metres of its matrix are turned.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub grid_unit: Option<geo_ellipsoid::Metres>,
    /// The geoids above which the source and the target have their heights.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Vec::is_empty"))]
    pub geoids: Vec<super::GeoidRecord>,
    /// How the source's coordinates and the target's become the metres of a fit.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub ends: Option<Box<[super::EndStep; 2]>>,
    /// How the source's file and the target's were read.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub readings: Option<Box<[super::FileReading; 2]>>,
    /// The distortion field, which corrects what the matrix gives.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub distortion: Option<geo_datum::field::ResidualField>,
}

impl Steps {
    /// Whether there is no step, so that the fit is saved as version 1.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The lowest format version whose readers apply these steps rightly.
    pub(super) fn version(&self) -> u64 {
        if self.is_empty() { 1 } else { 2 }
    }
}
