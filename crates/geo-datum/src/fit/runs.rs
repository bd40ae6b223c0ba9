//! The equations of many pairs, eight at a time where no direction is special.

use geo_adjust::{Equations, Run};
use geo_simd::{InstructionSet, Lanes, Task};

use super::Pair;
use super::equations::{Derivatives, NO_ROWS, push_pair, round_variances};
use super::setup::Setup;
use super::shape::{Shape, State};
use crate::matrix::Matrix;

/// The pairs in a [`Run`].
const RUN: usize = 8;

pub(super) fn push_pairs(
    pairs: &[Pair],
    setup: &Setup<'_>,
    shape: &Shape,
    state: &State,
    equations: &mut Equations<'_>,
) {
    let (derivatives, mut rows) = (Derivatives::of(state), NO_ROWS);
    let (mut run, instructions) = (Run::new(state.slopes.len()), InstructionSet::best());
    for some in pairs.chunks(RUN) {
        if let Some(numbers) = round_numbers(some, setup) {
            instructions.run(RoundPairs {
                numbers: &numbers,
                shape,
                state,
                run: &mut run,
            });
            equations.push_run(&run);
        } else {
            for pair in some {
                push_pair(
                    pair,
                    setup,
                    shape,
                    (state, &derivatives),
                    &mut rows,
                    equations,
                );
            }
        }
    }
}

/// For a whole run of pairs with [round variances](round_variances): the source's x, y and z, the
/// target's, and both variances.
#[inline(always)]
fn round_numbers(pairs: &[Pair], setup: &Setup<'_>) -> Option<[[f64; RUN]; 8]> {
    let mut numbers = [[0.0; RUN]; 8];
    for (lane, pair) in <&[Pair; RUN]>::try_from(pairs).ok()?.iter().enumerate() {
        let ([of_source, of_target], from, to) =
            (round_variances(pair, setup)?, pair.source, pair.target);
        for (column, value) in numbers.iter_mut().zip([
            from.x, from.y, from.z, to.x, to.y, to.z, of_source, of_target,
        ]) {
            column[lane] = value;
        }
    }
    Some(numbers)
}

/// [`push_pair`] for a run of such pairs.
struct RoundPairs<'a> {
    numbers: &'a [[f64; RUN]; 8],
    shape: &'a Shape,
    state: &'a State,
    run: &'a mut Run,
}

impl Task for RoundPairs<'_> {
    type Output = ();
    const INTERLEAVED: bool = false;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let Self {
            numbers,
            shape,
            state,
            run,
        } = self;
        for lane in (0..RUN).step_by(V::WIDTH) {
            let (mut arm, mut residual) = ([zero; 3], [zero; 3]);
            for axis in 0..3 {
                arm[axis] = zero.load(&numbers[axis][lane..]) - shape.source_centre[axis];
            }
            for axis in 0..3 {
                let target = zero.load(&numbers[3 + axis][lane..]) - shape.target_centre[axis];
                residual[axis] = row_times(&state.matrix, axis, arm) + state.shift[axis] - target;
                residual[axis].store(&mut run.residuals[axis][lane..]);
            }
            let (of_source, of_target) = (
                zero.load(&numbers[6][lane..]),
                zero.load(&numbers[7][lane..]),
            );
            let variance = of_source * state.matrix.column(0).norm_squared() + of_target;
            let variance = V::select(zero.lt(of_source + of_target), variance, zero.splat(1.0));
            variance.sqrt().store(&mut run.sigmas[lane..]);
            let (back, share) = (state.matrix.transpose(), of_source / variance);
            for (axis, arm) in arm.iter_mut().enumerate() {
                *arm = *arm - row_times(&back, axis, residual) * share;
            }
            for (column, slope) in run.derivatives.iter_mut().zip(&state.slopes) {
                for (axis, entry) in column.iter_mut().enumerate() {
                    (row_times(&slope.matrix, axis, arm) + slope.shift[axis])
                        .store(&mut entry[lane..]);
                }
            }
        }
    }
}

#[inline(always)]
fn row_times<V: Lanes>(matrix: &Matrix, row: usize, [x, y, z]: [V; 3]) -> V {
    x * matrix[(row, 0)] + y * matrix[(row, 1)] + z * matrix[(row, 2)]
}
