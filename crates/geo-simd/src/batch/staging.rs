//! Turning a block of interleaved points into columns and back.

use crate::{InstructionSet, Lanes, Task};

/// Points in a block. Three columns of them fill a fifth of a first-level cache.
pub(super) const BLOCK: usize = 256;

#[repr(align(64))]
pub(super) struct Staging<const N: usize>([[f64; BLOCK]; N]);

impl<const N: usize> Staging<N> {
    pub(super) fn new() -> Self {
        Self([[0.0; BLOCK]; N])
    }

    /// Lets `work` change the first `N` coordinates of at most a block of rows, as columns.
    pub(super) fn lend<const ROW: usize, R>(
        &mut self,
        instructions: InstructionSet,
        rows: &mut [[f64; ROW]],
        work: impl FnOnce([&mut [f64]; N]) -> R,
    ) -> R {
        instructions.run(Transpose::<N, ROW, true> {
            rows,
            columns: &mut self.0,
        });
        let result = work(self.0.each_mut().map(|column| &mut column[..rows.len()]));
        instructions.run(Transpose::<N, ROW, false> {
            rows,
            columns: &mut self.0,
        });
        result
    }
}

/// Plain loops, run as a task so that the compiler turns them into the set's shuffles.
struct Transpose<'a, const N: usize, const ROW: usize, const INWARD: bool> {
    rows: &'a mut [[f64; ROW]],
    columns: &'a mut [[f64; BLOCK]; N],
}

impl<const N: usize, const ROW: usize, const INWARD: bool> Task for Transpose<'_, N, ROW, INWARD> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, _: V) {
        for (index, row) in self.rows.iter_mut().take(BLOCK).enumerate() {
            for (value, column) in row.iter_mut().zip(self.columns.iter_mut()) {
                if INWARD {
                    column[index] = *value;
                } else {
                    *value = column[index];
                }
            }
        }
    }
}
