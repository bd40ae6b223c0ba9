//! Many points, converted in place.

mod staging;

use crate::kernel::WholeVectors;
use crate::lanes::MAX_WIDTH;
use crate::{BatchError, InstructionSet, Kernel, LengthError};
use staging::{BLOCK, Staging};

/// Points to convert in place, as columns or interleaved.
///
/// The east-like coordinate comes first: longitude, latitude (degrees) and height; easting,
/// northing and height; or x, y and z. A point that fails is set to NaN and reported by its index
/// in a [`BatchError`]; it spoils no other.
#[derive(Debug)]
pub struct Batch<'a, const N: usize = 3> {
    layout: Layout<'a, N>,
    instructions: InstructionSet,
    #[cfg(feature = "rayon")]
    parallel: bool,
}

/// A [`Batch`] of which only the first two coordinates are touched.
pub type PlaneBatch<'a> = Batch<'a, 2>;

#[derive(Debug)]
enum Layout<'a, const N: usize> {
    Columns([&'a mut [f64]; N]),
    Pairs(&'a mut [[f64; 2]]),
    Triples(&'a mut [[f64; 3]]),
}

impl<'a, const N: usize> Layout<'a, N> {
    fn len(&self) -> usize {
        match self {
            Self::Columns(columns) => columns[0].len(),
            Self::Pairs(rows) => rows.len(),
            Self::Triples(rows) => rows.len(),
        }
    }

    /// Splits off the first `count` points, or all if there are fewer.
    fn take_front(&mut self, count: usize) -> Self {
        fn front<'a, T>(slice: &mut &'a mut [T], count: usize) -> &'a mut [T] {
            slice
                .split_off_mut(..count.min(slice.len()))
                .unwrap_or_default()
        }
        match self {
            Self::Columns(columns) => Self::Columns(columns.each_mut().map(|c| front(c, count))),
            Self::Pairs(rows) => Self::Pairs(front(rows, count)),
            Self::Triples(rows) => Self::Triples(front(rows, count)),
        }
    }

    /// Consecutive pieces, each with the index of its first point.
    fn pieces(mut self, size: usize) -> impl Iterator<Item = (usize, Self)> {
        (0..self.len())
            .step_by(size)
            .map(move |start| (start, self.take_front(size)))
    }
}

impl<'a> Batch<'a> {
    /// Points as three columns.
    ///
    /// # Errors
    /// If the columns differ in length.
    pub fn columns(
        x: &'a mut [f64],
        y: &'a mut [f64],
        z: &'a mut [f64],
    ) -> Result<Self, LengthError> {
        Self::from_columns([x, y, z])
    }
}

impl<'a> PlaneBatch<'a> {
    /// Points without heights, as two columns.
    ///
    /// # Errors
    /// If the columns differ in length.
    pub fn plane_columns(x: &'a mut [f64], y: &'a mut [f64]) -> Result<Self, LengthError> {
        Self::from_columns([x, y])
    }
}

impl<'a, const N: usize> Batch<'a, N> {
    fn new(layout: Layout<'a, N>) -> Self {
        Self::on(InstructionSet::best(), layout)
    }

    fn on(instructions: InstructionSet, layout: Layout<'a, N>) -> Self {
        Self {
            layout,
            instructions,
            #[cfg(feature = "rayon")]
            parallel: false,
        }
    }

    fn from_columns(columns: [&'a mut [f64]; N]) -> Result<Self, LengthError> {
        let first = columns[0].len();
        match columns
            .iter()
            .map(|column| column.len())
            .find(|&other| other != first)
        {
            Some(other) => Err(LengthError { first, other }),
            None => Ok(Self::new(Layout::Columns(columns))),
        }
    }

    /// Uses this instruction set in place of the fastest.
    #[must_use]
    pub fn with_instruction_set(self, instructions: InstructionSet) -> Self {
        Self {
            instructions,
            ..self
        }
    }

    /// Spreads the work over rayon's threads. The result does not depend on their number.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn parallel(self) -> Self {
        Self {
            parallel: true,
            ..self
        }
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.layout.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The coordinates that a point now has.
    pub fn get(&self, index: usize) -> Option<[f64; N]> {
        (index < self.len()).then(|| {
            std::array::from_fn(|axis| match &self.layout {
                Layout::Columns(columns) => columns[axis][index],
                Layout::Pairs(rows) => rows[index][axis],
                Layout::Triples(rows) => rows[index][axis],
            })
        })
    }

    /// Lends the points to one conversion, so that another can follow.
    pub fn reborrow(&mut self) -> Batch<'_, N> {
        let layout = match &mut self.layout {
            Layout::Columns(columns) => Layout::Columns(columns.each_mut().map(|c| &mut **c)),
            Layout::Pairs(rows) => Layout::Pairs(rows),
            Layout::Triples(rows) => Layout::Triples(rows),
        };
        Batch { layout, ..*self }
    }

    /// Converts every point with a kernel.
    ///
    /// # Errors
    /// The points that lie outside the kernel's domain.
    pub fn run<K: Kernel<N>>(self, kernel: &K) -> Result<(), BatchError<K::Error>> {
        let instructions = self.instructions;
        let whole = |columns: [&mut [f64]; N], failures: &mut Vec<_>| {
            let columns = columns.map(|column| &mut *column);
            instructions.run(WholeVectors {
                kernel,
                columns,
                failures,
            });
        };
        self.by_columns(usize::MAX, |mut columns| {
            let mut failures = Vec::new();
            let count = columns[0].len();
            let body = count - count % MAX_WIDTH;
            whole(
                columns.each_mut().map(|column| &mut column[..body]),
                &mut failures,
            );
            if body < count {
                // The tail is padded with its own last point, and goes through the same loop.
                let mut padded = columns
                    .each_ref()
                    .map(|column| [column[count - 1]; MAX_WIDTH]);
                for (padded, column) in padded.iter_mut().zip(&columns) {
                    padded[..count - body].copy_from_slice(&column[body..]);
                }
                let mut in_tail = Vec::new();
                whole(
                    padded.each_mut().map(|column| &mut column[..]),
                    &mut in_tail,
                );
                for (padded, column) in padded.iter().zip(&mut columns) {
                    column[body..].copy_from_slice(&padded[..count - body]);
                }
                failures.extend(offset(body, in_tail).filter(|failure| failure.0 < count));
            }
            failures
        })
    }

    /// Hands `work` the points in blocks that stay in the first-level cache, so that a chain of
    /// conversions reads and writes memory once.
    ///
    /// # Errors
    /// The failures of all blocks, by their index in the whole batch. All coordinates of such a
    /// point are set to NaN.
    pub fn by_blocks<E: Send>(
        self,
        work: impl Fn(Batch<'_, N>) -> Result<(), BatchError<E>> + Sync,
    ) -> Result<(), BatchError<E>> {
        let instructions = self.instructions;
        self.by_columns(BLOCK, |mut columns| {
            let block = Layout::Columns(columns.each_mut().map(|column| &mut **column));
            let failures = work(Batch::on(instructions, block))
                .err()
                .map_or_else(Vec::new, BatchError::into_failures);
            for column in &mut columns {
                for (index, _) in &failures {
                    if let Some(value) = column.get_mut(*index) {
                        *value = f64::NAN;
                    }
                }
            }
            failures
        })
    }

    /// Presents any layout to `work` as columns of at most `longest` points.
    fn by_columns<E: Send>(
        self,
        longest: usize,
        work: impl Fn([&mut [f64]; N]) -> Vec<(usize, E)> + Sync,
    ) -> Result<(), BatchError<E>> {
        let instructions = self.instructions;
        let on_one_thread = |(first, layout): (usize, Layout<'_, N>)| {
            let size = if matches!(layout, Layout::Columns(_)) {
                longest
            } else {
                BLOCK
            };
            let mut staging = None;
            let mut failures = Vec::new();
            for (start, piece) in layout.pieces(size) {
                let staging = &mut staging;
                let failed = match piece {
                    Layout::Columns(columns) => work(columns),
                    Layout::Pairs(rows) => {
                        staging
                            .get_or_insert_with(Staging::new)
                            .lend(instructions, rows, &work)
                    }
                    Layout::Triples(rows) => {
                        staging
                            .get_or_insert_with(Staging::new)
                            .lend(instructions, rows, &work)
                    }
                };
                failures.extend(offset(first + start, failed));
            }
            failures
        };
        #[cfg(feature = "rayon")]
        if self.parallel {
            use rayon::prelude::*;
            let pieces: Vec<_> = self.layout.pieces(64 * BLOCK).collect();
            return BatchError::check(
                pieces
                    .into_par_iter()
                    .flat_map_iter(on_one_thread)
                    .collect(),
            );
        }
        BatchError::check(on_one_thread((0, self.layout)))
    }
}

fn offset<E>(start: usize, failures: Vec<(usize, E)>) -> impl Iterator<Item = (usize, E)> {
    failures
        .into_iter()
        .map(move |(index, cause)| (start + index, cause))
}

impl<'a> From<Batch<'a>> for PlaneBatch<'a> {
    fn from(batch: Batch<'a>) -> Self {
        let layout = match batch.layout {
            Layout::Columns([x, y, _]) => Layout::Columns([x, y]),
            Layout::Pairs(rows) => Layout::Pairs(rows),
            Layout::Triples(rows) => Layout::Triples(rows),
        };
        Self {
            layout,
            instructions: batch.instructions,
            #[cfg(feature = "rayon")]
            parallel: batch.parallel,
        }
    }
}

macro_rules! from_rows {
    ($row:ty, $variant:ident, $coordinates:literal) => {
        impl<'a> From<&'a mut [$row]> for Batch<'a, $coordinates> {
            fn from(rows: &'a mut [$row]) -> Self {
                Self::new(Layout::$variant(rows))
            }
        }

        impl<'a> From<&'a mut Vec<$row>> for Batch<'a, $coordinates> {
            fn from(rows: &'a mut Vec<$row>) -> Self {
                Self::new(Layout::$variant(rows))
            }
        }

        impl<'a, const COUNT: usize> From<&'a mut [$row; COUNT]> for Batch<'a, $coordinates> {
            fn from(rows: &'a mut [$row; COUNT]) -> Self {
                Self::new(Layout::$variant(rows))
            }
        }
    };
}

from_rows!([f64; 3], Triples, 3);
from_rows!([f64; 3], Triples, 2);
from_rows!([f64; 2], Pairs, 2);

impl<'a> Batch<'a> {
    /// Interleaved points. Conversions also take the slice itself; this is for setting options.
    pub fn interleaved(points: &'a mut [[f64; 3]]) -> Self {
        points.into()
    }
}
