//! A formula for one point, and the loops that run it.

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
    #[inline]
    fn convert(&self, point: [f64; N]) -> Result<[f64; N], Self::Error>
    where
        Self: Sized,
    {
        InstructionSet::best()
            .run_scalar(OnePoint {
                kernel: self,
                point,
            })
            .ok_or_else(|| self.explain(point))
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

struct OnePoint<'a, K, const N: usize> {
    kernel: &'a K,
    point: [f64; N],
}

impl<K: Kernel<N>, const N: usize> Task for OnePoint<'_, K, N> {
    type Output = Option<[f64; N]>;

    #[inline(always)]
    fn run<V: Lanes>(mut self, zero: V) -> Self::Output {
        let mut point = [zero; N];
        for (lanes, &value) in point.iter_mut().zip(&self.point) {
            *lanes = zero.splat(value);
        }
        let (result, valid) = eval_checked(self.kernel, point);
        for (lanes, value) in result.iter().zip(&mut self.point) {
            lanes.store(std::slice::from_mut(value));
        }
        valid.all().then_some(self.point)
    }
}

/// Converts points whose number is a multiple of every width.
pub(crate) struct WholeVectors<'a, 'b, K: Kernel<N>, const N: usize> {
    pub(crate) kernel: &'a K,
    pub(crate) points: Layout<'b, N>,
    pub(crate) failures: &'a mut Vec<(usize, K::Error)>,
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
            let known = self.failures.len();
            if interleaved {
                self.points.read(start, MAX_WIDTH, &mut staged.0);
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
                self.points.write(start, MAX_WIDTH, &staged.0);
            }
            for &(index, _) in &self.failures[known..] {
                self.points.spoil(index);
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
            let mut given = [[0.0]; N];
            self.points.read(index, 1, &mut given);
            self.failures
                .push((index, self.kernel.explain(given.map(|[value]| value))));
        }
    }
}
