//! Many points, converted in place.

use alloc::vec::Vec;

use crate::kernel::{Failure, WholeVectors};
use crate::lanes::MAX_WIDTH;
use crate::layout::Layout;
use crate::{BatchError, InstructionSet, Kernel, Lanes, LengthError, Task};

/// Points in a block. Three columns of them fill a fifth of a first-level cache.
const BLOCK: usize = 256;

/// Points that a thread takes at a time.
#[cfg(feature = "rayon")]
const SHARE: usize = 64 * BLOCK;

#[repr(align(64))]
struct Staging<const N: usize>([[f64; BLOCK]; N]);

/// Points to convert in place, as columns or interleaved.
///
/// The east-like coordinate comes first: longitude, latitude (degrees) and height; easting,
/// northing and height; or x, y and z. A point that fails is set to NaN and reported by its index
/// in a [`BatchError`]; it spoils no other.
///
/// ```
/// use geo_simd::Batch;
///
/// let (mut x, mut y, mut z) = ([37.6, 39.0], [55.75, 60.0], [150.0, 20.0]);
/// assert_eq!(Batch::columns(&mut x, &mut y, &mut z)?.len(), 2);
/// assert_eq!(Batch::interleaved(&mut [[37.6, 55.75, 150.0]]).len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Batch<'a, const N: usize = 3> {
    layout: Layout<'a, N>,
    instructions: InstructionSet,
    /// Whether a point that fails is left as it was given.
    keeps_failed: bool,
    #[cfg(feature = "rayon")]
    parallel: bool,
}

/// A [`Batch`] of which only the first two coordinates are touched.
pub type PlaneBatch<'a> = Batch<'a, 2>;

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
            keeps_failed: false,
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

    /// The columns, unless the points are interleaved. The blocks of [`by_blocks`](Self::by_blocks)
    /// never are.
    pub fn as_columns(&self) -> Option<[&[f64]; N]> {
        match &self.layout {
            Layout::Columns(columns) => Some(columns.each_ref().map(|column| &**column)),
            _ => None,
        }
    }

    /// As [`as_columns`](Self::as_columns), to be changed.
    pub fn as_columns_mut(&mut self) -> Option<[&mut [f64]; N]> {
        match &mut self.layout {
            Layout::Columns(columns) => Some(columns.each_mut().map(|column| &mut **column)),
            _ => None,
        }
    }

    /// Lends the points to one conversion, so that another can follow.
    pub fn reborrow(&mut self) -> Batch<'_, N> {
        let layout = self.layout.reborrow();
        Batch { layout, ..*self }
    }

    /// Converts every point with a kernel.
    ///
    /// # Errors
    /// The points that lie outside the kernel's domain.
    pub fn run<K: Kernel<N>>(self, kernel: &K) -> Result<(), BatchError<K::Error>> {
        let (instructions, keeps_failed) = (self.instructions, self.keeps_failed);
        self.by_threads(|mut all| {
            let (mut points, mut failures) = (all.reborrow(), Vec::new());
            let body = points.len() - points.len() % MAX_WIDTH;
            instructions.run(WholeVectors {
                kernel,
                points: points.take_front(body),
                failures: &mut failures,
            });
            if let tail @ 1.. = points.len() {
                // The tail is padded with its own first point, and goes through the same loop.
                let mut padded = [[0.0; MAX_WIDTH]; N];
                points.read(0, tail, &mut padded);
                for column in &mut padded {
                    let first = column[0];
                    column[tail..].fill(first);
                }
                let mut in_tail = Vec::new();
                instructions.run(WholeVectors {
                    kernel,
                    points: Layout::Columns(padded.each_mut().map(|column| &mut column[..])),
                    failures: &mut in_tail,
                });
                points.write(0, tail, &padded);
                in_tail.retain(|failure| failure.index < tail);
                in_tail.iter_mut().for_each(|failure| failure.index += body);
                failures.append(&mut in_tail);
            }
            let settle = |Failure {
                              index,
                              given,
                              cause,
                          }| {
                all.set(index, if keeps_failed { given } else { [f64::NAN; N] });
                (index, cause)
            };
            failures.into_iter().map(settle).collect()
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
        let (instructions, keeps_failed) = (self.instructions, self.keeps_failed);
        self.by_threads(|points| {
            let (mut staging, mut failures) = (Staging([[0.0; BLOCK]; N]), Vec::new());
            for (start, mut block) in points.pieces(BLOCK) {
                let count = block.len();
                instructions.run(Transfer::<N, true> {
                    block: &mut block,
                    staging: &mut staging,
                });
                let outcome = work(Batch::on(
                    instructions,
                    Layout::Columns(staging.0.each_mut().map(|column| &mut column[..count])),
                ));
                let failed = outcome
                    .err()
                    .map_or_else(Vec::new, BatchError::into_failures);
                for &(index, _) in failed.iter().filter(|failure| failure.0 < count) {
                    let left = if keeps_failed {
                        block.get(index)
                    } else {
                        [f64::NAN; N]
                    };
                    for (column, value) in staging.0.iter_mut().zip(left) {
                        column[index] = value;
                    }
                }
                instructions.run(Transfer::<N, false> {
                    block: &mut block,
                    staging: &mut staging,
                });
                failures.extend(offset(start, failed));
            }
            failures
        })
    }

    /// Lets `quote` see each point that fails as it was given, with no copy made of the others.
    /// `work` must hand the batch to one [`run`](Self::run) or [`by_blocks`](Self::by_blocks).
    ///
    /// # Errors
    /// The failures of `work`, as `quote` words them. All coordinates of such a point are set to NaN.
    pub fn quoting<E, F>(
        mut self,
        work: impl FnOnce(Batch<'_, N>) -> Result<(), BatchError<E>>,
        quote: impl Fn([f64; N], E) -> F,
    ) -> Result<(), BatchError<F>> {
        let keeping = Batch {
            keeps_failed: true,
            ..self.reborrow()
        };
        let failures = work(keeping)
            .err()
            .into_iter()
            .flat_map(BatchError::into_failures);
        let quoted = failures.map(|(index, cause)| {
            let given = self.layout.get(index);
            self.layout.set(index, [f64::NAN; N]);
            (index, quote(given, cause))
        });
        BatchError::check(quoted.collect())
    }

    fn by_threads<E: Send>(
        self,
        work: impl Fn(Layout<'_, N>) -> Vec<(usize, E)> + Sync,
    ) -> Result<(), BatchError<E>> {
        #[cfg(feature = "rayon")]
        if self.parallel {
            use rayon::prelude::*;
            let shares: Vec<_> = self.layout.pieces(SHARE).collect();
            return BatchError::check(
                shares
                    .into_par_iter()
                    .flat_map_iter(|(start, share)| offset(start, work(share)))
                    .collect(),
            );
        }
        BatchError::check(work(self.layout))
    }
}

/// Copies a block into the staging columns or back, with the instruction set's own moves.
struct Transfer<'a, 'b, const N: usize, const INWARD: bool> {
    block: &'a mut Layout<'b, N>,
    staging: &'a mut Staging<N>,
}

impl<const N: usize, const INWARD: bool> Task for Transfer<'_, '_, N, INWARD> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, _: V) {
        let count = self.block.len();
        if INWARD {
            self.block.read(0, count, &mut self.staging.0)
        } else {
            self.block.write(0, count, &self.staging.0)
        }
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
            keeps_failed: batch.keeps_failed,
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
