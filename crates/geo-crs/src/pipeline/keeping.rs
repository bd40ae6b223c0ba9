//! Stages that are run for some coordinates only, as between PROJ's `push` and `pop`.

use std::ops::Range;

use geo_ellipsoid::{Batch, BatchError};

/// The coordinates that come out as they went in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kept {
    Place,
    Height,
}

impl Kept {
    pub(crate) fn axes(self) -> Range<usize> {
        match self {
            Self::Place => 0..2,
            Self::Height => 2..3,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Keeping<S> {
    pub(crate) kept: Kept,
    pub(crate) stages: Vec<S>,
    /// Those of the inverse. The inverted stages would not do, as they would start from a point
    /// that the stages never reached.
    pub(crate) back: Vec<S>,
}

impl<S> Keeping<S> {
    pub(crate) fn inverted(self) -> Self {
        Self {
            kept: self.kept,
            stages: self.back,
            back: self.stages,
        }
    }

    pub(crate) fn convert<E>(
        &self,
        point: [f64; 3],
        convert: impl Fn([f64; 3], &S) -> Result<[f64; 3], E>,
    ) -> Result<[f64; 3], E> {
        let mut moved = self.stages.iter().try_fold(point, convert)?;
        moved[self.kept.axes()].copy_from_slice(&point[self.kept.axes()]);
        Ok(moved)
    }

    pub(crate) fn convert_batch<E: Send>(
        &self,
        points: Batch<'_>,
        convert: fn(&S, Batch<'_>) -> Vec<(usize, E)>,
    ) -> Result<(), BatchError<E>>
    where
        S: Sync,
    {
        points.by_blocks(|mut block| {
            let saved = block
                .as_columns()
                .map(|columns| columns[self.kept.axes()].concat());
            let stages = self.stages.iter();
            let failures = stages
                .flat_map(|stage| convert(stage, block.reborrow()))
                .collect();
            if let Some((mut columns, saved)) = block.as_columns_mut().zip(saved) {
                let count = columns[0].len();
                for (column, saved) in columns[self.kept.axes()]
                    .iter_mut()
                    .zip(saved.chunks(count))
                {
                    column.copy_from_slice(saved);
                }
            }
            BatchError::check(failures)
        })
    }
}
