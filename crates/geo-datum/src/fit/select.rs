//! Choosing the simplest model that the points do not contradict.

use geo_adjust::Probability;

use super::setup::Setup;
use super::{FitError, Handedness, Model};

/// One line of the comparison of models.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ModelTrial {
    /// The model.
    pub model: Model,
    /// Its standard deviation of unit weight, if it leaves redundancy.
    pub sigma0: Option<f64>,
    /// Its degrees of freedom.
    pub dof: usize,
    /// The richer model that improves on it most surely, and the probability of that improvement by
    /// chance. `None` if no richer model leaves redundancy.
    pub best_rival: Option<(Model, f64)>,
}

/// `screen` gives the points to leave out. All models are compared on the same ones.
pub(super) fn simplest_adequate(
    setup: Setup<'_>,
    alpha: Probability,
    screen: impl Fn(&Setup<'_>) -> Result<Vec<bool>, FitError>,
) -> Result<(Model, Vec<ModelTrial>), FitError> {
    use Model::*;
    // Each is a special case of the next, as the F test requires.
    let ladder: &[Model] = match setup.model.dimension() {
        2 => &[Translation2d, Rigid2d, Helmert2d, Affine2d],
        _ => &[Translation, Rigid, Helmert, Affine9, Affine12],
    };
    let with = |model| Setup { model, ..setup };
    let mut excluded = screen(&with(ladder[2])).or_else(|_| screen(&with(ladder[0])))?;
    // Where a similarity is too simple, its misfit hides blunders that the richest model shows.
    let richest = ladder[ladder.len() - 1];
    if let Ok(mut either) = screen(&with(richest)) {
        (either.iter_mut().zip(&excluded)).for_each(|(out, also)| *out |= also);
        if setup.used(&either).count() >= 2 * (richest.span() + 1) {
            excluded = either;
        }
    }
    let allowed = |model: &&Model| {
        model.turns() || model.is_general_affine() || setup.handedness != Handedness::Mirrored
    };
    let solved: Vec<_> = ladder
        .iter()
        .filter(allowed)
        .filter_map(|&model| with(model).solve(&excluded).ok())
        .collect();

    let trials: Vec<_> = (solved.iter().enumerate())
        .map(|(position, simple)| {
            let rivals = solved[position + 1..].iter().filter_map(|rich| {
                Some((
                    rich.shape.model,
                    simple.adjustment.test_against(&rich.adjustment)?.p_value(),
                ))
            });
            ModelTrial {
                model: simple.shape.model,
                sigma0: simple.adjustment.sigma0(),
                dof: simple.adjustment.dof(),
                best_rival: rivals.min_by(|a, b| a.1.total_cmp(&b.1)),
            }
        })
        .collect();
    let adequate = trials.iter().find(|trial| {
        trial
            .best_rival
            .is_none_or(|(_, p_value)| p_value >= alpha.value())
    });
    Ok((adequate.map_or(setup.model, |trial| trial.model), trials))
}
