//! A formula for one point, and the loops that run it.

use alloc::vec::Vec;

use crate::lanes::MAX_WIDTH;
use crate::layout::Layout;
use crate::{InstructionSet, Lanes, Mask, Task};

/// A conversion of points with `N` coordinates, written once for a point, a vector and a tail.
pub trait Kernel<const N: usize>: Sync {
    /// Why a point cannot be converted.
    type Error: Send;

    /// Whether a batch works on four registers at once; see [`Task::INTERLEAVED`].
    const INTERLEAVED: bool = true;

    /// Converts each lane, and tells which lanes lay in the domain. A result that is not finite
    /// counts as a failure too. No lane may depend on another. Mark it `#[inline(always)]`.
    fn eval<V: Lanes>(&self, point: [V; N]) -> ([V; N], V::Mask);

    /// Names the cause for a point that failed.
    fn explain(&self, point: [f64; N]) -> Self::Error;

    /// Converts one point, to the same bits as in a batch.
    ///
    /// # Errors
    /// Whatever [`explain`](Self::explain) says of a point that fails.
    #[inline(always)]
    fn convert(&self, point: [f64; N]) -> Result<[f64; N], Self::Error>
    where
        Self: Sized,
    {
        let mut apart = point.map(Apart);
        let (first, second) = InstructionSet::best().run_scalar(OnePoint {
            kernel: self,
            point: &mut apart,
        });
        let mut result = apart.map(|coordinate| coordinate.0);
        result[1 % N] = second;
        result[0] = first;
        if first.is_nan() {
            Err(self.explain(point))
        } else {
            Ok(result)
        }
    }
}

#[inline(always)]
fn eval_checked<const N: usize, V: Lanes>(
    kernel: &impl Kernel<N>,
    point: [V; N],
) -> ([V; N], V::Mask) {
    let (result, in_domain) = kernel.eval(point);
    let mut sum = result[0];
    for &coordinate in &result[1..] {
        sum = sum + coordinate;
    }
    (result, in_domain & sum.within(f64::MAX))
}

/// Returns the first two coordinates, which then stay in registers, and leaves any others in
/// `point`. Through memory, a load that spans two stores would wait for all earlier work to end.
/// The first is NaN if the point failed.
struct OnePoint<'a, K, const N: usize> {
    kernel: &'a K,
    point: &'a mut [Apart; N],
}

/// A coordinate with a gap after it, so that no load spans two of them.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Apart(f64);

impl<K: Kernel<N>, const N: usize> Task for OnePoint<'_, K, N> {
    type Output = (f64, f64);

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let mut point = [zero; N];
        for (lanes, &Apart(value)) in point.iter_mut().zip(&*self.point) {
            *lanes = zero.splat(value);
        }
        let (result, valid) = eval_checked(self.kernel, point);
        let mut values = [0.0; N];
        for (lanes, value) in result.iter().zip(&mut values) {
            lanes.store(core::slice::from_mut(value));
        }
        for (apart, value) in self.point.iter_mut().zip(values).skip(2) {
            *apart = Apart(value);
        }
        if valid.all() {
            (values[0], values[1 % N])
        } else {
            failed()
        }
    }
}

/// Cold, so that a good point takes a predicted branch and does not wait for its test.
#[cold]
#[inline(never)]
fn failed() -> (f64, f64) {
    (f64::NAN, f64::NAN)
}

/// A point that a kernel refused, as it was given.
pub(crate) struct Failure<E, const N: usize> {
    pub(crate) index: usize,
    pub(crate) given: [f64; N],
    pub(crate) cause: E,
}

/// Converts points whose number is a multiple of every width. Those that fail hold anything.
pub(crate) struct WholeVectors<'a, 'b, K: Kernel<N>, const N: usize> {
    pub(crate) kernel: &'a K,
    pub(crate) points: Layout<'b, N>,
    pub(crate) failures: &'a mut Vec<Failure<K::Error, N>>,
}

#[repr(align(64))]
struct Staged<const N: usize>([[f64; MAX_WIDTH]; N]);

impl<K: Kernel<N>, const N: usize> Task for WholeVectors<'_, '_, K, N> {
    type Output = ();
    const INTERLEAVED: bool = K::INTERLEAVED;

    /// Rows become columns a few at a time, so that waiting for memory overlaps the arithmetic.
    #[inline(always)]
    fn run<V: Lanes>(mut self, zero: V) {
        let mut staged = Staged([[0.0; MAX_WIDTH]; N]);
        let interleaved = !matches!(self.points, Layout::Columns(_));
        for start in (0..self.points.len()).step_by(MAX_WIDTH) {
            if interleaved {
                self.points.read_vectors(zero, start, &mut staged.0);
            }
            for lane in (0..MAX_WIDTH).step_by(V::WIDTH) {
                let mut point = [zero; N];
                for (axis, lanes) in point.iter_mut().enumerate() {
                    *lanes = zero.load(self.column(&mut staged, axis, start, lane));
                }
                let (result, valid) = eval_checked(self.kernel, point);
                if !valid.all() {
                    self.explain(start + lane, (!valid).to_bits());
                }
                for (axis, lanes) in result.iter().enumerate() {
                    lanes.store(self.column(&mut staged, axis, start, lane));
                }
            }
            if interleaved {
                self.points.write_vectors(zero, start, &staged.0);
            }
        }
    }
}

impl<K: Kernel<N>, const N: usize> WholeVectors<'_, '_, K, N> {
    /// One coordinate of the points from `start + lane` on, where the kernel finds and leaves it.
    #[inline(always)]
    fn column<'c>(
        &'c mut self,
        staged: &'c mut Staged<N>,
        axis: usize,
        start: usize,
        lane: usize,
    ) -> &'c mut [f64] {
        match &mut self.points {
            Layout::Columns(columns) => &mut columns[axis][start..start + MAX_WIDTH][lane..],
            _ => &mut staged.0[axis][lane..],
        }
    }

    /// Notes why some lanes failed, from the points as they still stand.
    #[cold]
    #[inline(never)]
    fn explain(&mut self, start: usize, failed_lanes: u64) {
        for index in (0..MAX_WIDTH)
            .filter(|lane| failed_lanes >> lane & 1 == 1)
            .map(|lane| start + lane)
        {
            let given = self.points.get(index);
            let cause = self.kernel.explain(given);
            self.failures.push(Failure {
                index,
                given,
                cause,
            });
        }
    }
}
