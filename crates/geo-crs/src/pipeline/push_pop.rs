//! Stages that are run for some coordinates only, as between PROJ's `push` and `pop`.

use std::ops::Range;

use geo_ellipsoid::Batch;

/// The coordinates that come out as they went in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pushed {
    Position,
    Height,
}

impl Pushed {
    pub(crate) fn axes(self) -> Range<usize> {
        match self {
            Self::Position => 0..2,
            Self::Height => 2..3,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct PushPop<S> {
    pub(crate) pushed: Pushed,
    pub(crate) stages: Vec<S>,
    /// Those of the inverse. The inverted stages would not do, as they would start from a point
    /// that the stages never reached.
    pub(crate) back: Vec<S>,
}

impl<S> PushPop<S> {
    pub(crate) fn inverted(self) -> Self {
        Self {
            pushed: self.pushed,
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
        moved[self.pushed.axes()].copy_from_slice(&point[self.pushed.axes()]);
        Ok(moved)
    }

    /// Lets `run` take a block of points in columns through the stages.
    pub(crate) fn around<T>(
        &self,
        mut block: Batch<'_>,
        run: impl FnOnce(&[S], Batch<'_>) -> T,
    ) -> T {
        let saved = block
            .as_columns()
            .map(|columns| columns[self.pushed.axes()].concat());
        let result = run(&self.stages, block.reborrow());
        if let Some((mut columns, saved)) = block.as_columns_mut().zip(saved) {
            let count = columns[0].len().max(1);
            for (column, saved) in columns[self.pushed.axes()]
                .iter_mut()
                .zip(saved.chunks(count))
            {
                column.copy_from_slice(saved);
            }
        }
        result
    }
}
