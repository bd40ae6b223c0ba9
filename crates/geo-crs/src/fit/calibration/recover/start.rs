//! Start values, by trying central meridians or cones one after another. Scale and false origin
//! are linear, and follow from each in closed form.

use geo_ellipsoid::Geodetic;

use super::grid::{Family, K_0, LAT_0, LAT_1, LAT_2, LON_0, Values, X_0, Y_0};

/// A position and its east and north on the grid.
pub(super) type Known = (Geodetic, [f64; 2]);

/// How a trial projection of scale 1 and no false origin maps to the grid.
struct Trial {
    values: Values,
    /// The anticlockwise turn from the trial to the grid, in degrees.
    turn: f64,
    /// The sum of squares that remains without that turn.
    misfit: f64,
}

fn trial(family: &Family, mut values: Values, points: &[Known]) -> Option<Trial> {
    (values[K_0], values[X_0], values[Y_0]) = (1.0, 0.0, 0.0);
    let projector = family.projector(&values)?;
    let pair = |&(position, [east, north]): &Known| {
        projector
            .forward(position)
            .ok()
            .map(|at| [at.easting, at.northing, east, north])
    };
    let pairs: Vec<_> = points.iter().map(pair).collect::<Option<_>>()?;
    let mean: [f64; 4] =
        std::array::from_fn(|i| pairs.iter().map(|pair| pair[i]).sum::<f64>() / pairs.len() as f64);
    let centred: Vec<[f64; 4]> = pairs
        .iter()
        .map(|pair| std::array::from_fn(|i| pair[i] - mean[i]))
        .collect();
    let sum = |term: &dyn Fn([f64; 4]) -> f64| centred.iter().copied().map(term).sum::<f64>();
    let spread = sum(&|[x, y, ..]| x * x + y * y);
    let (along, across) = if spread > 0.0 {
        (
            sum(&|[x, y, e, n]| x * e + y * n) / spread,
            sum(&|[x, y, e, n]| x * n - y * e) / spread,
        )
    } else {
        (1.0, 0.0)
    };
    let scale = along.hypot(across);
    (values[K_0], values[X_0], values[Y_0]) =
        (scale, mean[2] - scale * mean[0], mean[3] - scale * mean[1]);
    let misfit = sum(&|[x, y, e, n]| (scale * x - e).powi(2) + (scale * y - n).powi(2));
    Some(Trial {
        values,
        turn: across.atan2(along).to_degrees(),
        misfit,
    })
}

/// `given` has the site's own latitude and longitude where nothing is `fixed`.
pub(super) fn values(
    family: &Family,
    given: Values,
    fixed: &[bool; 7],
    points: &[Known],
) -> Option<Values> {
    let with = |values: Values, index: usize, value: f64| {
        std::array::from_fn(|i| if i == index { value } else { values[i] })
    };
    // Nearest first, so that of equally good ones the nearest wins.
    let offsets = |index: usize, step: f64| {
        (0..if fixed[index] { 1 } else { 361 })
            .map(move |i| step * f64::from((i + 1) / 2) * if i % 2 == 0 { 1.0 } else { -1.0 })
    };
    let best = |trials: &mut dyn Iterator<Item = Trial>| {
        trials.min_by(|a, b| a.misfit.total_cmp(&b.misfit))
    };
    let found = if family.is_cone {
        let cone = |offset: f64| {
            let values = with(given, LAT_1, given[LAT_1] + offset);
            let apex = ((values[LAT_1] + values[if family.tangent { LAT_1 } else { LAT_2 }]) / 2.0)
                .to_radians()
                .sin();
            let turned = if fixed[LON_0] {
                0.0
            } else {
                trial(family, values, points)?.turn / apex
            };
            trial(family, with(values, LON_0, values[LON_0] - turned), points)
                .filter(|_| turned.abs() <= 180.0)
        };
        best(&mut offsets(LAT_1, 1.0).filter_map(cone))
    } else {
        best(
            &mut offsets(LON_0, 0.5).filter_map(|offset| {
                trial(family, with(given, LON_0, given[LON_0] + offset), points)
            }),
        )
    };
    let found = found?.values;
    Some(std::array::from_fn(|i| {
        if fixed[i] || i == LAT_0 {
            given[i]
        } else {
            found[i]
        }
    }))
}
