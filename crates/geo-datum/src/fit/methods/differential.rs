//! The parameters straight from differences of B, L and H (Pylypiuk 2002, section 2.3).
//!
//! The equations are in metres, so that all three weigh the same, and are taken midway between the
//! two positions, which makes them right to second order.

use geo_adjust::{AdjustError, Adjustment, Equations, Options, Problem, Weight};
use geo_ellipsoid::{Angle, Ellipsoid, Geodetic, Metres};
use geo_rotation::{Radians, Rotation};
use geo_simd::{InstructionSet, Lanes, Task};

use super::network::Found;
use crate::differential::MAX_LATITUDE;
use crate::differential::increments::{Change, Increments};
use crate::fit::adjust::Solution;
use crate::fit::moments::Moments;
use crate::fit::parameter::Effect;
use crate::fit::setup::Setup;
use crate::fit::shape::axial;
use crate::fit::{EllipsoidEstimate, Estimate, Estimator, Fit, FitError, Pair, Role, Unit};
use crate::matrix::{Matrix, Vector, from_rows};
use crate::units::RADIANS_PER_ARCSECOND;
use crate::{Arcseconds, Ppm};

/// Beyond these, terms of third order pass half a millimetre.
const MAX_ANGLE: Arcseconds = Arcseconds(120.0);
const MAX_SCALE: Ppm = Ppm(500.0);
const MAX_SHIFT: Metres = Metres(5_000.0);

/// An ellipsoid whose axes are less certain than this, in metres, cannot be told from the
/// others in use.
const MAX_AXIS_SIGMA: f64 = 10.0;

/// Shifts, position-vector angles in radians, the scale difference, Δa and Δe².
const UNKNOWNS: [&str; 9] = ["tx", "ty", "tz", "rx", "ry", "rz", "s", "a", "e2"];

pub(super) fn solve(
    options: &Estimator,
    setup: &Setup<'_>,
    excluded: &[bool],
    least_squares: &Solution,
    centres: &Moments,
) -> Result<(Found, usize), FitError> {
    let state = least_squares.state();
    let angle = Arcseconds::from(Radians(
        axial(&state.turn)
            .norm()
            .atan2((state.turn.trace() - 1.0) / 2.0),
    ));
    let (scale, shift) = (
        Ppm::from_factor(state.scales.x),
        Metres(least_squares.shape.translation(&state).norm()),
    );
    if least_squares.shape.mirrored
        || angle > MAX_ANGLE
        || scale.0.abs() > MAX_SCALE.0
        || shift > MAX_SHIFT
    {
        return Err(FitError::LargeAngles {
            angle,
            scale,
            shift,
        });
    }
    let ellipsoids = options.ellipsoids.unwrap_or([Ellipsoid::WGS84; 2]);
    let adjustment = adjust(
        setup,
        &positions(setup.pairs, ellipsoids)?,
        excluded,
        ellipsoids,
        false,
    )?;
    let &[tx, ty, tz, rx, ry, rz, s, ..] = adjustment.parameters() else {
        unreachable!("nine unknowns")
    };

    // Midway, (I − K/2) target = (I + K/2) source + T, with K the scale and the skew of the angles.
    let half = (Matrix::from_diagonal_element(s) + Vector::new(rx, ry, rz).cross_matrix()) / 2.0;
    let known = (Matrix::identity() + half) * centres.source_centre + Vector::new(tx, ty, tz);
    let image = known + half * (known + half * (known + half * known));
    let rotation = from_rows(Rotation::from_rodrigues([rx / 2.0, ry / 2.0, rz / 2.0]).matrix());
    Ok((
        Found {
            rotation,
            scale: (2.0 + s) / (2.0 - s),
            shift: image - centres.target_centre,
        },
        adjustment.iterations(),
    ))
}

/// Estimates the target's ellipsoid with the parameters, puts the target's B, L, H on it, and fits
/// those points. The accuracy is that of all nine unknowns.
pub(crate) fn solve_with_ellipsoid(
    options: &Estimator,
    setup: &Setup<'_>,
) -> Result<Fit, FitError> {
    let [source, mut target] = options.ellipsoids.ok_or(FitError::Options(
        "an ellipsoid is estimated from geodetic coordinates; name both systems",
    ))?;
    let positions = positions(setup.pairs, [source, target])?;
    let mut excluded: Vec<_> = setup.pairs.iter().map(|pair| pair.is_check()).collect();
    let mut plain = options.clone();
    plain.solve_ellipsoid = false;
    // The mean ellipsoid and the rejected points both depend on the result; a few rounds settle them.
    let mut round = 0;
    let (mut fit, adjustment) = loop {
        let adjustment =
            adjust(setup, &positions, &excluded, [source, target], true).map_err(|error| {
                match error {
                    FitError::Adjust(AdjustError::Undetermined { .. }) => {
                        FitError::EllipsoidInseparable
                    }
                    other => other,
                }
            })?;
        let sigmas = adjustment
            .covariance()
            .ok_or(FitError::EllipsoidInseparable)?
            .sigmas();
        let a = source.semi_major_axis().0;
        if sigmas[7].max(sigmas[8] * a / 2.0) > MAX_AXIS_SIGMA {
            return Err(FitError::EllipsoidInseparable);
        }
        let e2 = source.eccentricity_squared() + adjustment.parameters()[8];
        target = Ellipsoid::from_flattening(
            Metres(a + adjustment.parameters()[7]),
            e2 / (1.0 + (1.0 - e2).sqrt()),
        )
        .map_err(|_| FitError::EllipsoidInseparable)?;
        let moved = |(pair, position): (&Pair, &[Geodetic; 2])| {
            let mut pair = pair.clone();
            pair.target = target.to_cartesian(position[1]);
            pair
        };
        let fit = plain.clone().with_ellipsoids(source, target).solve(
            &setup
                .pairs
                .iter()
                .zip(&positions)
                .map(moved)
                .collect::<Vec<_>>(),
        )?;
        excluded = fit
            .points
            .iter()
            .map(|point| point.role != Role::Used)
            .collect();
        round += 1;
        if round == 3 {
            break (fit, adjustment);
        }
    };

    let (centre, mut rows) = (fit.shape.source_centre, [[0.0; 9]; 7]);
    for axis in 0..3 {
        rows[axis][axis] = 1.0;
        (0..3)
            .for_each(|about| rows[axis][3 + about] = Vector::ith(about, 1.0).cross(&centre)[axis]);
        rows[axis][6] = centre[axis];
        rows[3 + axis][3 + axis] = fit.shape.lever();
    }
    rows[6][6] = fit.shape.radius;
    fit.cofactors = adjustment.cofactors().propagate(&rows)?;
    fit.dof = fit.dof.saturating_sub(2);
    let sigmas = adjustment
        .covariance()
        .map(|covariance| covariance.sigmas());
    let estimate = |index: usize, unit| {
        Estimate::new(
            adjustment.parameters()[index],
            sigmas.as_ref().map(|sigmas| sigmas[index]),
            unit,
        )
    };
    fit.target_ellipsoid = Some(EllipsoidEstimate {
        ellipsoid: target,
        delta_a: estimate(7, Unit::Metre),
        delta_e2: estimate(8, Unit::One),
    });
    Ok(fit)
}

fn positions(
    pairs: &[Pair],
    [source, target]: [Ellipsoid; 2],
) -> Result<Vec<[Geodetic; 2]>, FitError> {
    let position = |ellipsoid: &Ellipsoid, point| {
        let usable = |position: &Geodetic| {
            position.height().0 > -ellipsoid.semi_major_axis().0 / 50.0
                && position.latitude().degrees().abs() <= MAX_LATITUDE
        };
        ellipsoid.to_geodetic(point).ok().filter(usable)
    };
    let both = |(point, pair): (usize, &Pair)| {
        position(&source, pair.source)
            .zip(position(&target, pair.target))
            .map(Into::into)
            .ok_or(FitError::NotGeocentric { point })
    };
    pairs.iter().enumerate().map(both).collect()
}

fn adjust(
    setup: &Setup<'_>,
    positions: &[[Geodetic; 2]],
    excluded: &[bool],
    [source, target]: [Ellipsoid; 2],
    free_ellipsoid: bool,
) -> Result<Adjustment, FitError> {
    if free_ellipsoid
        && (setup.weighting != crate::fit::pair::Weighting::Equal
            || !setup
                .pairs
                .iter()
                .all(|pair| setup.has_height(pair) && pair.unknown_position().is_none()))
    {
        return Err(FitError::Options(
            "an ellipsoid is estimated from points of equal weight that all have heights; leave out the weights and the other points",
        ));
    }
    let a = [source, target].map(|ellipsoid| ellipsoid.semi_major_axis().0);
    let e2 = [source, target].map(|ellipsoid| ellipsoid.eccentricity_squared());
    let mean = Increments {
        a: (a[0] + a[1]) / 2.0,
        e2: (e2[0] + e2[1]) / 2.0,
        change: Change::default(),
        abridged: None,
    };
    let model = |unknowns: &[f64], equations: &mut Equations<'_>| {
        for [from, to] in positions {
            let east = (to.longitude() - from.longitude()).wrapped();
            let (north, up): (Angle, f64) = (
                to.latitude() - from.latitude(),
                to.height().0 - from.height().0,
            );
            let [longitude, latitude, height] = from.to_lon_lat_height();
            let midway = [
                longitude + east.degrees() / 2.0,
                latitude + north.degrees() / 2.0,
                height + up / 2.0,
            ];
            let (rows, [parallel, meridian]) = InstructionSet::best().run_scalar(Coefficients {
                mean,
                position: midway,
            });
            let observed = [east.radians() * parallel, north.radians() * meridian, up];
            let residuals = [0, 1, 2].map(|i| {
                rows[i]
                    .iter()
                    .zip(unknowns)
                    .map(|(slope, value)| slope * value)
                    .sum::<f64>()
                    - observed[i]
            });
            equations.push(&residuals, rows.as_flattened(), Weight::Unit);
        }
    };
    let mut problem = Problem::new(UNKNOWNS, model)
        .exclude(excluded)
        .with_resolution(1e-12);
    if !free_ellipsoid {
        problem = problem.fix(7, a[1] - a[0]).fix(8, e2[1] - e2[0]);
    }
    for &(parameter, value) in setup.fixed {
        problem = match parameter.effect() {
            Effect::Shift(axis) => problem.fix(axis, value),
            Effect::Angle(axis) => problem.fix(
                3 + axis,
                value * setup.convention.sign() * RADIANS_PER_ARCSECOND,
            ),
            _ => problem.fix(6, value / 1e6),
        };
    }
    Ok(problem.solve(
        &[0.0; 9],
        &Options::default().with_algorithm(geo_adjust::Algorithm::GaussNewton),
    )?)
}

/// The coefficients (2.16): the formulas' answer to a unit of each unknown. With the radii of the
/// parallel and the meridian.
struct Coefficients {
    mean: Increments,
    position: [f64; 3],
}

impl Task for Coefficients {
    type Output = ([[f64; 9]; 3], [f64; 2]);

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let [longitude, latitude, height] = self.position;
        let (mut rows, mut radii) = ([[0.0; 9]; 3], [0.0; 2]);
        for column in 0..9 {
            let [tx, ty, tz, rx, ry, rz, scale, a, e2] =
                std::array::from_fn(|i| f64::from(u8::from(i == column)));
            let change = Change {
                translation: [tx, ty, tz],
                rotation: [rx, ry, rz],
                scale,
                a,
                e2,
            };
            let (effects, [parallel, meridian]) = Increments {
                change,
                ..self.mean
            }
            .in_metres([
                zero.splat(longitude),
                zero.splat(latitude),
                zero.splat(height),
            ]);
            for (row, effect) in rows.iter_mut().zip(effects) {
                row[column] = effect.sum();
            }
            radii = [parallel.sum(), meridian.sum()];
        }
        (rows, radii)
    }
}
