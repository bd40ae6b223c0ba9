//! Eight consecutive groups of three, side by side in the lanes of vectors.

use std::array::from_fn;

use fearless_simd::{Level, Simd, SimdBase, dispatch, f64x8};

/// The observations in each group.
pub(crate) const SIZE: usize = 3;
pub(crate) const LANES: usize = 8;

/// One number of each group.
pub(crate) type Lanes = [f64; LANES];

/// The equations of eight points in space, for [`Equations::push_run`](crate::Equations::push_run).
/// The last index of each field is that of the point.
#[derive(Clone, Debug)]
pub struct Run {
    /// For x, y and z, the model's values minus the observed ones.
    pub residuals: [Lanes; SIZE],
    /// For each parameter, the derivatives of those.
    pub derivatives: Vec<[Lanes; SIZE]>,
    /// Each point's standard deviation, which is the same in every direction.
    pub sigmas: Lanes,
}

impl Run {
    /// Equations of zeros and of unit weight, to be filled in.
    pub fn new(parameter_count: usize) -> Self {
        Self {
            residuals: Default::default(),
            derivatives: vec![Default::default(); parameter_count],
            sigmas: [1.0; LANES],
        }
    }

    /// Writes the columns of the derivatives and then that of the residuals, in units of the
    /// standard deviations. Tells whether all is finite, and those are positive.
    pub(crate) fn whiten(&self, columns: &mut [[Lanes; SIZE]]) -> bool {
        let checks: Lanes = dispatch!(Level::new(), simd => {
            let sigmas = load(simd, &self.sigmas);
            let (inverses, mut squares) = (f64x8::splat(simd, 1.0) / sigmas, f64x8::splat(simd, 1.0));
            for (column, own) in columns.iter_mut().zip(self.derivatives.iter().chain([&self.residuals])) {
                for (entry, own) in column.iter_mut().zip(own) {
                    let scaled = load(simd, own) * inverses;
                    (*entry, squares) = (scaled.into(), squares + scaled * scaled);
                }
            }
            (squares * sigmas).into()
        });
        checks.iter().fold(true, |all, &check| {
            all & (check > 0.0) & (check < f64::INFINITY)
        })
    }
}

/// A run, made of unit variance.
pub(crate) struct WhitenedRun<'a> {
    /// The index of the first group.
    pub(crate) first: usize,
    pub(crate) given: &'a Run,
    /// For each parameter its derivatives, and last the residuals.
    pub(crate) columns: &'a [[Lanes; SIZE]],
}

impl WhitenedRun<'_> {
    #[inline(always)]
    pub(crate) fn residuals(&self) -> &[Lanes; SIZE] {
        &self.columns[self.columns.len() - 1]
    }

    /// The cofactors of the whitened fitted values by rows, from the rows of a root of the parameters'.
    pub(crate) fn leverage(&self, root: &[Vec<f64>]) -> [Lanes; SIZE * SIZE] {
        dispatch!(Level::new(), simd => {
            let zero = f64x8::splat(simd, 0.0);
            let mut sums = [zero; 6];
            for direction in 0..root.first().map_or(0, Vec::len) {
                let [mut x, mut y, mut z] = [zero; SIZE];
                for (column, row) in self.columns.iter().zip(root) {
                    x += load(simd, &column[0]) * row[direction];
                    y += load(simd, &column[1]) * row[direction];
                    z += load(simd, &column[2]) * row[direction];
                }
                for (sum, product) in sums.iter_mut().zip([x * x, x * y, x * z, y * y, y * z, z * z]) {
                    *sum += product;
                }
            }
            let [xx, xy, xz, yy, yz, zz] = sums.map(Into::into);
            [xx, xy, xz, xy, yy, yz, xz, yz, zz]
        })
    }
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, lanes: &Lanes) -> f64x8<S> {
    f64x8::from_slice(simd, lanes)
}

/// One group's numbers.
#[inline(always)]
pub(crate) fn of_lane<const N: usize>(numbers: &[Lanes; N], lane: usize) -> [f64; N] {
    from_fn(|index| numbers[index][lane])
}
