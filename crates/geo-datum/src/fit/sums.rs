//! The seven-parameter fit from sums that can be merged.

mod chunk;
mod reduced;

use geo_simd::InstructionSet;

use super::accuracy::USABLE;
use super::error::check_lengths;
use super::pair::Weighting;
use super::setup::Setup;
use super::shape::Shape;
use super::start::choose_handedness;
use super::{Accuracy, Fit, FitError, FitWarning, Handedness, Model, Pair, Side};
use crate::matrix::{Vector, to_rows};
use chunk::{Chunk, Points};
use reduced::Sums;

/// Pairs are summed in chunks of this size, and the chunks merged in order, so the result is the
/// same on any number of threads.
const CHUNK: usize = 8_192;

/// The sums from which the seven-parameter fit and its covariance follow, for any number of pairs.
///
/// Add pairs as they come, in one pass; merge the sums of several files or machines; then solve.
/// Sigma0 keeps its digits even where it is a millimetre on a continent.
///
/// ```
/// use geo_datum::fit::{Handedness, PairSums};
///
/// let (mut here, mut there) = (PairSums::new(), PairSums::new());
/// here.add(&[[0.0, 0.0, 0.0], [9.0, 0.0, 0.0]], &[[1.0, 0.0, 0.0], [1.0, 9.0, 0.0]])?;
/// there.add(&[[0.0, 9.0, 0.0], [0.0, 0.0, 9.0]], &[[-8.0, 0.0, 0.0], [1.0, 0.0, 9.0]])?;
/// here.merge(&there);
/// let fit = here.solve(Handedness::Auto)?;
/// assert!((fit.transform().translation().x - 1.0).abs() < 1e-12);
/// # Ok::<(), geo_datum::fit::FitError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Sums", into = "Sums")
)]
pub struct PairSums {
    sums: Sums,
    instructions: InstructionSet,
    #[cfg(feature = "rayon")]
    parallel: bool,
}

impl Default for PairSums {
    fn default() -> Self {
        Self::new()
    }
}

impl PairSums {
    /// The sums of no pairs.
    pub fn new() -> Self {
        Self {
            sums: Sums::default(),
            instructions: InstructionSet::best(),
            #[cfg(feature = "rayon")]
            parallel: false,
        }
    }

    /// Sums with this instruction set in place of the fastest.
    #[must_use]
    pub fn with_instruction_set(self, instructions: InstructionSet) -> Self {
        Self {
            instructions,
            ..self
        }
    }

    /// Spreads each addition over rayon's threads. The result does not depend on their number.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn parallel(self) -> Self {
        Self {
            parallel: true,
            ..self
        }
    }

    /// The number of pairs so far.
    pub fn count(&self) -> usize {
        self.sums.count
    }

    /// The root mean square distance of the source points from their centroid.
    pub fn spread(&self) -> geo_ellipsoid::Metres {
        geo_ellipsoid::Metres(if self.count() == 0 {
            0.0
        } else {
            self.sums.moments().radius()
        })
    }

    /// Adds pairs of weight 1.
    ///
    /// # Errors
    /// If the lists differ in length, or a coordinate is not finite. Nothing is added then.
    pub fn add(&mut self, source: &[[f64; 3]], target: &[[f64; 3]]) -> Result<(), FitError> {
        check_lengths(source.len(), &[target.len()])?;
        self.add_all(Chunk {
            points: Points::Rows([source, target]),
            weights: None,
        })
    }

    /// Adds pairs with relative weights.
    ///
    /// # Errors
    /// As for [`add`](Self::add), and if a weight is not positive.
    pub fn add_weighted(
        &mut self,
        source: &[[f64; 3]],
        target: &[[f64; 3]],
        weights: &[f64],
    ) -> Result<(), FitError> {
        check_lengths(source.len(), &[target.len(), weights.len()])?;
        match weights.iter().position(|weight| !USABLE.contains(weight)) {
            Some(point) => Err(FitError::Accuracy {
                point,
                value: weights[point],
            }),
            None => self.add_all(Chunk {
                points: Points::Rows([source, target]),
                weights: Some(weights),
            }),
        }
    }

    /// Adds pairs of weight 1, as columns of x, y and z.
    ///
    /// # Errors
    /// As for [`add`](Self::add).
    pub fn add_columns(
        &mut self,
        source: [&[f64]; 3],
        target: [&[f64]; 3],
    ) -> Result<(), FitError> {
        check_lengths(
            source[0].len(),
            [source, target]
                .map(|columns| columns.map(<[f64]>::len))
                .as_flattened(),
        )?;
        self.add_all(Chunk {
            points: Points::Columns([source, target]),
            weights: None,
        })
    }

    fn add_all(&mut self, all: Chunk<'_>) -> Result<(), FitError> {
        let instructions = self.instructions;
        let sum = |chunk: usize| {
            all.part(chunk * CHUNK, CHUNK)
                .sum(instructions)
                .map_err(|point| chunk * CHUNK + point)
        };
        let chunks = 0..all.len().div_ceil(CHUNK);
        let merge = |total: Sums, part: Result<Sums, usize>| {
            part.map(|part| total.merged(&part))
                .map_err(|point| FitError::NotFinite { point })
        };
        #[cfg(feature = "rayon")]
        if self.parallel {
            use rayon::prelude::*;
            self.sums = chunks
                .into_par_iter()
                .map(sum)
                .collect::<Vec<_>>()
                .into_iter()
                .try_fold(self.sums, merge)?;
            return Ok(());
        }
        self.sums = chunks.map(sum).try_fold(self.sums, merge)?;
        Ok(())
    }

    /// Adds the pairs of other sums.
    pub fn merge(&mut self, other: &Self) {
        self.sums = self.sums.merged(&other.sums);
    }

    /// The Helmert fit of all pairs so far. Its list of points is empty, so nothing tests them.
    ///
    /// # Errors
    /// If the pairs are fewer than three, or lie on one line.
    pub fn solve(&self, handedness: Handedness) -> Result<Fit, FitError> {
        let (moments, model) = (self.sums.moments(), Model::Helmert);
        if moments.count < 3 {
            return Err(FitError::TooFewPoints {
                model,
                needed: 3,
                count: moments.count,
            });
        }
        moments.check_span(model, Side::Source, 0.0)?;
        if geo_rotation::Rotation::nearest(to_rows(&moments.cross)).is_err()
            && geo_rotation::Rotation::nearest(to_rows(&-moments.cross)).is_err()
        {
            return Err(crate::DefinitionError::Singular.into());
        }
        let found = choose_handedness(&moments, 3, handedness, |matrix| {
            self.sums.misfit_of(matrix)
        });
        let shape = Shape::new(
            model,
            &moments,
            found.rotation,
            Vector::repeat(found.scale),
            found.mirrored,
        );

        // The cofactors depend on the points only through their weight and scatter, and six points
        // on the principal axes have the same.
        let axes = (moments.scatter * (3.0 / moments.weight)).symmetric_eigen();
        let stand_in = |index: usize| {
            let arm = axes.eigenvectors.column(index / 2)
                * (axes.eigenvalues[index / 2].max(0.0).sqrt() * [1.0, -1.0][index % 2]);
            let (source, target) = (
                moments.source_centre + arm,
                moments.target_centre + found.matrix() * arm,
            );
            Pair::new(<[f64; 3]>::from(source), <[f64; 3]>::from(target))
                .with_accuracy(Side::Target, Accuracy::Weight(moments.weight / 6.0))
        };
        let pairs: [Pair; 6] = std::array::from_fn(stand_in);
        let setup = Setup {
            handedness,
            ..Setup::plain(&pairs, model, Weighting::Relative)
        };
        let mut fit = Fit::without_points(&setup, &setup.assess(shape, moments, &[])?)?;
        (fit.sum_of_squares, fit.dof) = (
            self.sums.misfit_of(&found.matrix()),
            moments.count.saturating_mul(3) - 7,
        );
        fit.warnings
            .extend(found.mirrored.then_some(FitWarning::Mirrored));
        Ok(fit)
    }
}

impl From<PairSums> for Sums {
    fn from(sums: PairSums) -> Self {
        sums.sums
    }
}

impl TryFrom<Sums> for PairSums {
    type Error = FitError;

    fn try_from(sums: Sums) -> Result<Self, FitError> {
        let Sums {
            count,
            weight,
            centre,
            pairs,
            misfit,
        } = sums;
        let finite = centre
            .iter()
            .chain(pairs.as_flattened())
            .chain([&weight, &misfit])
            .all(|value| value.abs() < 1e100);
        if !(finite && misfit >= 0.0 && weight >= 0.0 && (weight > 0.0) == (count > 0)) {
            return Err(FitError::Options(
                "these are not the sums of any points; the stored values are damaged",
            ));
        }
        Ok(Self {
            sums,
            ..Self::new()
        })
    }
}
