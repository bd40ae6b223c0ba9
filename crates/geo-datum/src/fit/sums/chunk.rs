//! One vectorised pass over a chunk of pairs.

use geo_simd::{InstructionSet, Lanes, Task, math};

use super::reduced::Sums;
use crate::fit::moments::{Moments, Weighted};
use crate::fit::pair::FARTHEST;
use crate::matrix::{Matrix, Vector, to_rows};

/// Pairs that are turned into columns at a time.
const BLOCK: usize = 64;

/// Pairs that give a chunk its origin and its reference fit.
const SAMPLE: usize = 16;

/// The source's points and the target's.
#[derive(Clone, Copy)]
pub(super) enum Points<'a> {
    Rows([&'a [[f64; 3]]; 2]),
    Columns([[&'a [f64]; 3]; 2]),
}

#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    pub(super) points: Points<'a>,
    pub(super) weights: Option<&'a [f64]>,
}

impl Chunk<'_> {
    pub(super) fn len(&self) -> usize {
        match self.points {
            Points::Rows([source, _]) => source.len(),
            Points::Columns([source, _]) => source[0].len(),
        }
    }

    #[inline(always)]
    pub(super) fn part(&self, start: usize, longest: usize) -> Self {
        let range = || start..self.len().min(start + longest);
        let points = match self.points {
            Points::Rows(sides) => Points::Rows(sides.map(|rows| &rows[range()])),
            Points::Columns(sides) => {
                Points::Columns(sides.map(|columns| columns.map(|column| &column[range()])))
            }
        };
        Self {
            points,
            weights: self.weights.map(|weights| &weights[range()]),
        }
    }

    fn get(&self, index: usize) -> Weighted {
        let [source, target] = match self.points {
            Points::Rows(sides) => sides.map(|rows| rows[index]),
            Points::Columns(sides) => sides.map(|columns| columns.map(|column| column[index])),
        };
        (
            source.into(),
            target.into(),
            self.weights.map_or(1.0, |weights| weights[index]),
        )
    }

    /// The sums, or the index of a pair that is not finite.
    pub(super) fn sum(&self, instructions: InstructionSet) -> Result<Sums, usize> {
        let count = self.len();
        let sample = Moments::of(
            (0..count)
                .step_by(count.div_ceil(SAMPLE))
                .map(|index| self.get(index)),
        );
        // The misfits d = target − reference · source are small, so their squares keep their digits.
        let reference = sample
            .similarity(3, sample.cross.determinant() < 0.0)
            .matrix();
        let origins = [sample.source_centre.into(), sample.target_centre.into()];
        let totals = instructions.run(Pass {
            chunk: *self,
            origins,
            reference: to_rows(&reference),
        });
        if !totals.iter().all(|total| total.abs() < 1e100) {
            let size = |(source, target, _): Weighted| source.norm() + target.norm();
            return Err((0..count)
                .find(|&index| !(0.0..=FARTHEST).contains(&size(self.get(index))))
                .unwrap_or(0));
        }

        let [
            weight,
            x,
            y,
            z,
            xx,
            xy,
            xz,
            yy,
            yz,
            zz,
            u,
            v,
            w,
            misfit,
            cross @ ..,
        ] = totals;
        let (mean, mean_misfit) = (Vector::new(x, y, z) / weight, Vector::new(u, v, w) / weight);
        let scatter =
            Matrix::new(xx, xy, xz, xy, yy, yz, xz, yz, zz) - mean * mean.transpose() * weight;
        let cross = Matrix::from_row_slice(&cross) - mean_misfit * mean.transpose() * weight;
        let mut misfit = misfit - mean_misfit.norm_squared() * weight;

        let joined = |source: Vector, target: Vector| {
            [source.x, source.y, source.z, target.x, target.y, target.z]
        };
        let axes = scatter.symmetric_eigen();
        let pairs = [0, 1, 2].map(|axis| {
            let (spread, direction) = (axes.eigenvalues[axis], axes.eigenvectors.column(axis));
            if spread <= 1e-15 * scatter.trace().abs() {
                return [0.0; 6];
            }
            let (source, explained) =
                (direction * spread.sqrt(), cross * direction / spread.sqrt());
            misfit -= explained.norm_squared();
            joined(source, reference * source + explained)
        });
        let centre = joined(
            sample.source_centre + mean,
            sample.target_centre + (reference * mean + mean_misfit),
        );
        Ok(Sums {
            count,
            weight,
            centre,
            pairs,
            misfit: misfit.max(0.0),
        })
    }
}

struct Pass<'a> {
    chunk: Chunk<'a>,
    origins: [[f64; 3]; 2],
    reference: [[f64; 3]; 3],
}

/// The source's and the target's offsets from their origins, and the weights.
#[repr(align(64))]
struct Block([[f64; BLOCK]; 7]);

impl Block {
    /// Plain loops, which the compiler turns into the instruction set's shuffles.
    #[inline(always)]
    fn fill(&mut self, part: &Chunk<'_>, origins: &[[f64; 3]; 2]) {
        let (sides, weights) = self.0.split_at_mut(6);
        for (side, columns) in sides.as_chunks_mut::<3>().0.iter_mut().enumerate() {
            match part.points {
                Points::Rows(rows) => {
                    for (index, row) in rows[side].iter().take(BLOCK).enumerate() {
                        for axis in 0..3 {
                            columns[axis][index] = row[axis] - origins[side][axis];
                        }
                    }
                }
                Points::Columns(given) => {
                    for axis in 0..3 {
                        columns[axis]
                            .iter_mut()
                            .zip(given[side][axis])
                            .for_each(|(offset, value)| *offset = value - origins[side][axis]);
                    }
                }
            }
        }
        if let Some(given) = part.weights {
            weights[0][..given.len()].copy_from_slice(given);
        }
        if part.len() < BLOCK {
            self.0
                .iter_mut()
                .for_each(|column| column[part.len()..].fill(0.0));
        }
    }
}

impl Task for Pass<'_> {
    /// Σw; Σwx; the upper triangle of Σwxxᵀ; Σwd; Σwdᵀd; Σwdxᵀ by rows.
    type Output = [f64; 23];

    const INTERLEAVED: bool = false;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> [f64; 23] {
        let mut block = Block([[1.0; BLOCK]; 7]);
        let mut sums = [zero; 23];
        for start in (0..self.chunk.len()).step_by(BLOCK) {
            block.fill(&self.chunk.part(start, BLOCK), &self.origins);
            for at in (0..BLOCK).step_by(V::WIDTH) {
                let mut values = [zero; 7];
                for (value, column) in values.iter_mut().zip(&block.0) {
                    *value = zero.load(&column[at..]);
                }
                let [x, y, z, target @ .., weight] = values;
                let (source, image) = ([x, y, z], math::matrix_times(&self.reference, [x, y, z]));
                let weighted = [x * weight, y * weight, z * weight];
                sums[0] = sums[0] + weight;
                let mut upper = 4;
                for i in 0..3 {
                    let misfit = target[i] - image[i];
                    let weighted_misfit = misfit * weight;
                    sums[1 + i] = sums[1 + i] + weighted[i];
                    sums[10 + i] = sums[10 + i] + weighted_misfit;
                    sums[13] = weighted_misfit.mul_add(misfit, sums[13]);
                    for j in 0..3 {
                        sums[14 + 3 * i + j] =
                            weighted_misfit.mul_add(source[j], sums[14 + 3 * i + j]);
                        if j >= i {
                            sums[upper] = weighted[i].mul_add(source[j], sums[upper]);
                            upper += 1;
                        }
                    }
                }
            }
        }
        let mut totals = [0.0; 23];
        for (total, sum) in totals.iter_mut().zip(sums) {
            *total = sum.sum();
        }
        totals
    }
}
