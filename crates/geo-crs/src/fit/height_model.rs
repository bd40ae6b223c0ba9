//! Heights that have a model apart from the positions.

use geo_ellipsoid::Metres;
use strum::{Display, EnumString, VariantArray};

/// How the target's heights differ from the source's, where they have a model of their own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum HeightModel {
    /// By an inclined plane if three heights span one, by a slope along them if they lie on a
    /// line, and otherwise by a constant.
    #[default]
    Auto,
    /// By a constant, `dh`.
    Constant,
    /// By an inclined plane: `dh`, `slope_e` and `slope_n`.
    Inclined,
    /// They do not: the target's heights are ignored.
    Ellipsoidal,
}

/// target height = scale · source height + offset + slopes · (source position − origin).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct HeightRecord {
    /// The east and north, in the frame of the matrix, at which the offset holds.
    pub origin: [f64; 2],
    /// 1, unless one side's numbers were found to be feet and were fitted as they are.
    pub scale: f64,
    /// The offset.
    pub offset: Metres,
    /// The rise per metre east and per metre north.
    pub slopes: [f64; 2],
    /// The standard deviation of unit weight of the heights, in the unit of the positions'.
    pub sigma0: Option<f64>,
    /// The heights' degrees of freedom.
    pub dof: usize,
    /// With given standard deviations, the covariance of offset and slopes to predict with.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(super) cautious_covariance: Option<Vec<Vec<f64>>>,
}
