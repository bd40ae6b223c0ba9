//! A formula for one point, and the loops that run it.

use crate::{InstructionSet, Lanes, Mask, Task};

/// A conversion of points with `N` coordinates, written once for a point, a vector and a tail.
pub trait Kernel<const N: usize>: Sync {
    /// Why a point cannot be converted.
    type Error: Send;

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

/// Converts columns whose common length is a multiple of every width.
pub(crate) struct WholeVectors<'a, K: Kernel<N>, const N: usize> {
    pub(crate) kernel: &'a K,
    pub(crate) columns: [&'a mut [f64]; N],
    pub(crate) failures: &'a mut Vec<(usize, K::Error)>,
}

impl<K: Kernel<N>, const N: usize> Task for WholeVectors<'_, K, N> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(mut self, zero: V) {
        for vector in 0..self.columns[0].len() / V::WIDTH {
            let start = vector * V::WIDTH;
            let mut point = [zero; N];
            for (lanes, column) in point.iter_mut().zip(&self.columns) {
                *lanes = zero.load(&column[start..start + V::WIDTH]);
            }
            let (result, valid) = eval_checked(self.kernel, point);
            let known = self.failures.len();
            if !valid.all() {
                self.explain(start, (!valid).to_bits());
            }
            for (lanes, column) in result.iter().zip(&mut self.columns) {
                lanes.store(&mut column[start..start + V::WIDTH]);
            }
            for &(index, _) in &self.failures[known..] {
                self.columns
                    .iter_mut()
                    .for_each(|column| column[index] = f64::NAN);
            }
        }
    }
}

impl<K: Kernel<N>, const N: usize> WholeVectors<'_, K, N> {
    #[cold]
    #[inline(never)]
    fn explain(&mut self, start: usize, mut failed_lanes: u64) {
        while failed_lanes != 0 {
            let index = start + failed_lanes.trailing_zeros() as usize;
            let point = std::array::from_fn(|axis| self.columns[axis][index]);
            self.failures.push((index, self.kernel.explain(point)));
            failed_lanes &= failed_lanes - 1;
        }
    }
}
