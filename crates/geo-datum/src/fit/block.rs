//! Many models, such as scans, adjusted together through the points that they share.
//!
//! The unknowns are every model's transformation and every shared point. Each point of each model is
//! an observation, in that model's own frame.

mod adjust;
mod error;
mod ground;
mod input;
mod start;

use geo_adjust::{BlunderSearch, GlobalTest, Probability, Screening};
use geo_ellipsoid::{Cartesian, Metres};

use super::{DEFAULT_ALPHA, Fit, FitError, FitWarning, PointFit, Role};
use crate::matrix::{Matrix, from_rows, point, vector};
use adjust::Adjusted;
pub use adjust::BlockPoint;
pub use error::BlockError;
use input::Network;
pub use input::{BlockModel, GroundPoint, Sighting};

/// Shared points span a direction only if they spread along it by so many times their noise.
const SPAN_IN_SIGMAS: f64 = 3.0;

/// How a block is to be adjusted. It needs no start values, and the models may lie at any rotation.
///
/// ```
/// use geo_datum::fit::{Block, BlockModel, Sighting};
///
/// // The second scanner stands 10 m further along x.
/// let targets = [[0.0, 0.0, 0.0], [8.0, 1.0, 0.0], [2.0, 7.0, 1.0], [5.0, 5.0, 3.0]];
/// let seen = |model: usize| {
///     let own = targets.map(|[x, y, z]| [x - 10.0 * model as f64, y, z]);
///     (0..4).map(move |point| Sighting::new(model, point, own[point]))
/// };
/// let block = Block::new(BlockModel::Rigid).solve(&Vec::from_iter(seen(0).chain(seen(1))), &[])?;
/// assert!((block.models[1].transform().translation().x - 10.0).abs() < 1e-9);
/// # Ok::<(), geo_datum::fit::BlockError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Block {
    /// What each model may do.
    pub model: BlockModel,
    /// The share of clean blocks in which some observation is flagged.
    pub alpha: f64,
    /// Whether suspect observations are left out, one at a time.
    pub reject: bool,
}

/// An adjusted block. Lengths are in the frame of the control, or else in that of the first model.
#[derive(Clone, Debug)]
pub struct BlockFit {
    /// Each model's transformation into that frame, with the sigma0 of the block and no points.
    pub models: Vec<Fit>,
    /// Each point, unless no model sees it, or its only two observations contradict each other.
    pub points: Vec<Option<BlockPoint>>,
    /// How each sighting fits, and then each ground point. A residual is the observation less the
    /// adjusted point. There is none where a point has only one observation.
    pub observations: Vec<Option<Observed>>,
    /// What the sigma0 of the models would be without the suspects.
    pub sigma0_without_suspects: Option<f64>,
    /// Their points are indices into the [`observations`](Self::observations).
    pub warnings: Vec<FitWarning>,
    /// The models that hang on points near one line.
    pub weak_models: Vec<usize>,
    /// Whether the control would fit as well with the block turned over, and it was taken as upright.
    pub is_assumed_upright: bool,
}

/// One observation of a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observed {
    /// Where its point was adjusted to.
    pub place: Cartesian,
    /// Its residual and its test.
    pub fit: PointFit,
}

impl Block {
    /// An adjustment that flags suspect observations, and keeps them.
    pub fn new(model: BlockModel) -> Self {
        Self {
            model,
            alpha: DEFAULT_ALPHA,
            reject: false,
        }
    }

    /// Adjusts the block, on the ground points if there are any. Models and points are numbered from 0.
    ///
    /// # Errors
    /// If a model hangs on too few points or on a line, parts of the block are not joined, the control
    /// does not hold it, or a number or an accuracy is not valid.
    pub fn solve(
        &self,
        sightings: &[Sighting],
        ground: &[GroundPoint],
    ) -> Result<BlockFit, BlockError> {
        let alpha = Probability::new(self.alpha).map_err(FitError::from)?;
        let network = Network::new(self.model, sightings, ground)?;
        let search = BlunderSearch::new(alpha).rejecting(self.reject);
        let adjust = |excluded: &[bool]| {
            let adjusted = Adjusted::new(&network, excluded)?;
            let tests = adjusted.adjustment.test_groups();
            Ok::<_, BlockError>((adjusted, tests))
        };
        let checks = Vec::from_iter(network.groups.iter().map(|&index| network.is_check(index)));
        let (mut screening, mut twins) = (search.run_unmasking(&checks, None, adjust)?, Vec::new());
        // Two observations of one point cannot tell which is wrong, so both go.
        while let (true, &[first, second]) = (self.reject, &screening.inseparable[..])
            && network.point_of(network.groups[first]) == network.point_of(network.groups[second])
        {
            let mut excluded = screening.excluded.clone();
            excluded[second] = true;
            twins.push([first, second]);
            screening = search.run_unmasking(&excluded, None, adjust)?;
        }
        let without_suspects = screening
            .without_suspects()
            .and_then(|excluded| Adjusted::new(&network, &excluded).ok());
        let mut fit = conclude(&network, &screening, &checks, &twins)?;
        fit.sigma0_without_suspects =
            without_suspects.and_then(|adjusted| adjusted.adjustment.sigma0());
        fit.warnings.extend(
            fit.global_test()
                .and_then(|test| FitWarning::of_global_test(test, self.alpha))
                .filter(|_| screening.suspects.is_empty() || !screening.agrees_with_given_sigmas()),
        );
        Ok(fit)
    }
}

impl BlockFit {
    /// Whether the residuals agree with the given standard deviations, if there are any.
    pub fn global_test(&self) -> Option<GlobalTest> {
        self.models[0].global_test()
    }
}

fn conclude(
    network: &Network<'_>,
    screening: &Screening<Adjusted>,
    checks: &[bool],
    twins: &[[usize; 2]],
) -> Result<BlockFit, BlockError> {
    let adjusted = &screening.result;
    let models = (0..network.models).map(|model| adjusted.model(network, model));
    let models = models.collect::<Result<Vec<_>, _>>()?;
    let mut fits = tested(network, screening, checks, &models);
    for &[kept, left] in twins {
        // The one that stayed in the adjustment only places its point.
        fits[kept] = fits[left];
        fits[kept].residual = point(-vector(fits[left].residual));
        fits[kept].leave_one_out = Some(fits[kept].residual);
        (fits[kept].horizontal_only, fits[kept].vertical_only) = (false, false);
    }

    let used = fits
        .iter()
        .filter(|fit| fit.role == Role::Used && !fit.suspect);
    let squares: f64 = used.map(|fit| fit.residual.length().0.powi(2)).sum();
    let noise = (squares / adjusted.adjustment.dof().max(1) as f64).sqrt();
    let weak = &adjusted.start.weak_links;
    if let Some(link) = weak
        .iter()
        .find(|link| link.width < SPAN_IN_SIGMAS * noise && screening.suspects.is_empty())
    {
        return Err(BlockError::OnALine {
            models: link.models.clone(),
        });
    }

    // Nothing tests the only observation of a point that is in use, and it changes no model.
    let mut in_use = vec![0; network.points];
    let used = network
        .groups
        .iter()
        .zip(&screening.excluded)
        .filter(|own| !own.1);
    used.for_each(|(&index, _)| in_use[network.point_of(index)] += 1);
    let is_alone = |group: usize| {
        !screening.excluded[group] && in_use[network.point_of(network.groups[group])] == 1
    };
    let mut warnings = FitWarning::of_points(&fits, adjusted.adjustment.dof(), screening);
    warnings.retain_mut(|warning| match warning {
        FitWarning::Inseparable { points } | FitWarning::Untested { points } => {
            points.retain(|&group| !is_alone(group));
            points
                .iter_mut()
                .for_each(|group| *group = network.groups[*group]);
            !points.is_empty()
        }
        other => matches!(other, FitWarning::NoRedundancy),
    });
    let mut points = (0..network.points)
        .map(|index| adjusted.point(network, index))
        .collect::<Result<Vec<_>, _>>()?;
    let mut observations = vec![None; network.sightings.len() + network.ground.len()];
    let groups = network.groups.iter().zip(fits).enumerate();
    for (_, (&index, fit)) in
        groups.filter(|(group, (_, fit))| fit.role != Role::Used || !is_alone(*group))
    {
        let place = points[network.point_of(index)].map(|point| point.position);
        observations[index] = place.map(|place| Observed { place, fit });
    }
    let seen_once = network
        .sightings
        .iter()
        .zip(&observations)
        .filter(|(_, observed)| observed.is_none());
    for (sighting, _) in seen_once {
        points[sighting.point] = Some(adjusted.lone_point(&models[sighting.model], sighting));
    }
    twins
        .iter()
        .for_each(|twins| points[network.point_of(network.groups[twins[0]])] = None);
    Ok(BlockFit {
        models,
        points,
        observations,
        sigma0_without_suspects: None,
        warnings,
        weak_models: weak.iter().flat_map(|link| link.models.clone()).collect(),
        is_assumed_upright: adjusted.start.is_assumed_upright,
    })
}

/// Each group's test, with its vectors in the block's frame.
fn tested(
    network: &Network<'_>,
    screening: &Screening<Adjusted>,
    checks: &[bool],
    models: &[Fit],
) -> Vec<PointFit> {
    let (mut sensitivity, mut fits) = (screening.sensitivity(), Vec::new());
    screening.result.adjustment.inspect(|group| {
        let (index, verdicts) = (
            network.groups[group.index()],
            (&screening.suspects[..], screening.level),
        );
        let mut fit = PointFit::of(group, checks[group.index()], verdicts, &mut sensitivity);
        let matrix = match network.sightings.get(index) {
            Some(sighting) => from_rows(models[sighting.model].transform().matrix()),
            None => {
                let known = network.ground[index - network.sightings.len()].axes();
                (fit.horizontal_only, fit.vertical_only) = (known.end == 2, known.start == 2);
                Matrix::from_fn(|row, column| f64::from(row == column + known.start))
            }
        };
        let turned = |own: Cartesian| point(-matrix * vector(own));
        fit.leave_one_out = fit.leave_one_out.map(turned);
        fit.residual = turned(fit.residual);
        fit.detectable_error = fit
            .detectable_error
            .map(|error| Metres(error.0 * matrix.column(0).norm()));
        fits.push(fit);
    });
    fits
}
