//! The minimum of a function of a few variables, by the simplex of Nelder and Mead (1965).

/// A bound on the time. A few dozen steps are usual.
const MAX_STEPS: usize = 150;

/// The best point found and its value. The first simplex has edges of `step`, and the search ends
/// when the values at the corners are within `tolerance`.
pub(super) fn minimise<const N: usize>(
    function: impl Fn([f64; N]) -> f64,
    start: [f64; N],
    step: f64,
    tolerance: f64,
) -> ([f64; N], f64) {
    let valued = |point| (point, function(point));
    let corner = |moved: usize| std::array::from_fn(|i| start[i] + step * f64::from(i == moved));
    let mut corners: Vec<_> = (0..=N).map(|moved| valued(corner(moved))).collect();
    let between = |from: [f64; N], to: [f64; N], share: f64| {
        valued(std::array::from_fn(|i| from[i] + share * (to[i] - from[i])))
    };
    for steps in 0.. {
        corners.sort_by(|a, b| a.1.total_cmp(&b.1));
        let (best, worst) = (corners[0], corners[N]);
        // The first corners may be level by chance, on either side of the minimum.
        if steps == MAX_STEPS || (steps > 2 * N && worst.1 - best.1 <= tolerance) {
            break;
        }
        let middle = std::array::from_fn(|i| {
            corners[..N].iter().map(|corner| corner.0[i]).sum::<f64>() / N as f64
        });
        let mirrored = between(middle, worst.0, -1.0);
        if mirrored.1 < best.1 {
            let further = between(middle, worst.0, -2.0);
            corners[N] = if further.1 < mirrored.1 {
                further
            } else {
                mirrored
            };
        } else if mirrored.1 < corners[N - 1].1 {
            corners[N] = mirrored;
        } else {
            let nearer = between(
                middle,
                worst.0,
                if mirrored.1 < worst.1 { -0.5 } else { 0.5 },
            );
            if nearer.1 < worst.1.min(mirrored.1) {
                corners[N] = nearer;
            } else {
                for corner in &mut corners[1..] {
                    *corner = between(best.0, corner.0, 0.5);
                }
            }
        }
    }
    corners[0]
}
