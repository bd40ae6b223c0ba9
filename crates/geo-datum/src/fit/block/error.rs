//! Why a block cannot be adjusted.

use geo_adjust::AdjustError;

use crate::fit::FitError;

/// A block has no unique solution, or its numbers are not valid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BlockError {
    /// Some models share no point with the rest.
    #[error(
        "no point joins them to the rest of the block; give the shared points the same names, add control there, or adjust them apart"
    )]
    NotJoined {
        /// The models of the smaller part.
        models: Vec<usize>,
    },
    /// Some models share too few points with the rest.
    #[error(
        "only {count} of the points are shared with the rest of the block, and it takes {needed}; add shared points, or leave that part out"
    )]
    TooFewShared {
        /// The models that hang together.
        models: Vec<usize>,
        /// The points that they share with the others.
        count: usize,
        /// The fewest that join two parts.
        needed: usize,
    },
    /// Some models can turn about the line of the points that they share with the rest.
    #[error(
        "the points that are shared with the rest of the block lie on one line, about which that part could turn; add a shared point beside the line"
    )]
    OnALine {
        /// The models that hang together.
        models: Vec<usize>,
    },
    /// Some models fit the rest only as a mirror image.
    #[error(
        "it is a mirror image of the rest of the block or of the control, so two axes are exchanged in one of them; name their columns"
    )]
    Mirrored {
        /// The models that hang together.
        models: Vec<usize>,
    },
    /// The ground points leave the block free to move.
    #[error(
        "the models see {positions} control positions and {heights} control heights, which do not hold the block; it takes two positions, and three heights that are not on one line, or one height for levelled models"
    )]
    TooLittleControl {
        /// The ground points with a position.
        positions: usize,
        /// Those with a height.
        heights: usize,
    },
    /// The ground points fit the block in two attitudes.
    #[error(
        "the control fits the block as well when it is turned over; add a third control position beside the line of the others"
    )]
    TwoAttitudes,
    /// Some observations have standard deviations, and others that need them do not.
    #[error(
        "some points have standard deviations and some of the models' have none; give them to every model, or to no file"
    )]
    MixedAccuracies,
    /// An observation is not valid, or the adjustment fails. A point is the index of a sighting, or
    /// of a ground point after those.
    #[error(transparent)]
    Fit(#[from] FitError),
}

impl BlockError {
    /// The models that it is about.
    pub fn models(&self) -> &[usize] {
        match self {
            Self::NotJoined { models }
            | Self::TooFewShared { models, .. }
            | Self::OnALine { models }
            | Self::Mirrored { models } => models,
            _ => &[],
        }
    }
}

impl From<AdjustError> for BlockError {
    fn from(error: AdjustError) -> Self {
        Self::Fit(error.into())
    }
}
