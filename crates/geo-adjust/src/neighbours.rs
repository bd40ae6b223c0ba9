//! Whether residuals are systematic in space.

use crate::distribution::f_tail;
use crate::symmetric::dot;

/// Each place is compared with so many of its nearest. More would reach across a small network.
const NEIGHBOURS: usize = 3;

/// An even sample of so many places shows the likeness of any number.
const MOST_PLACES: usize = 1_000;

/// How much the residuals of neighbouring places resemble each other. Noise gives a correlation
/// near 0, and a model that is too simple one near 1.
///
/// ```
/// use geo_adjust::Likeness;
///
/// let wave = |i: i32| ([f64::from(i)], [(f64::from(i) / 8.0).sin()]);
/// let likeness = Likeness::of(&(0..50).map(wave).collect::<Vec<_>>()).unwrap();
/// assert!(likeness.correlation > 0.9 && likeness.p_value < 1e-6);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Likeness {
    /// The correlation of neighbours' residuals.
    pub correlation: f64,
    /// The probability of so much likeness by chance. It holds for unequal scatters too.
    pub p_value: f64,
}

impl Likeness {
    /// The likeness of these places' residuals. `None` if no two places differ, or no residual does.
    pub fn of<const P: usize, const R: usize>(residuals: &[([f64; P], [f64; R])]) -> Option<Self> {
        let sample = residuals
            .iter()
            .step_by(residuals.len().div_ceil(MOST_PLACES).max(1));
        let (places, values): (Vec<[f64; P]>, Vec<[f64; R]>) = sample.copied().unzip();
        let (mut sum, mut squares, mut lengths) = (0.0, 0.0, 0.0);
        for [a, b] in links(&places) {
            let product = dot(&values[a], &values[b]);
            sum += product;
            squares += product * product;
            lengths += (dot(&values[a], &values[a]) + dot(&values[b], &values[b])) / 2.0;
        }
        (squares > 0.0).then(|| {
            let beyond = f_tail(sum * sum / squares, 1, None) / 2.0;
            Self {
                correlation: sum / lengths,
                p_value: if sum > 0.0 { beyond } else { 1.0 - beyond },
            }
        })
    }
}

/// Each pair of neighbours once. A place that is given twice is not its own neighbour.
fn links<const P: usize>(places: &[[f64; P]]) -> Vec<[usize; 2]> {
    let first = |place: &[f64; P]| place.first().copied().unwrap_or(0.0);
    let mut sorted = Vec::from_iter(places.iter().copied().enumerate());
    sorted.sort_unstable_by(|a, b| first(&a.1).total_cmp(&first(&b.1)));
    let mut links = Vec::new();
    for (rank, &(a, here)) in sorted.iter().enumerate() {
        let mut nearest = [(f64::INFINITY, a); NEIGHBOURS];
        // Tells whether a place further along the first axis can still be among the nearest.
        let mut consider = |&(b, there): &(usize, [f64; P])| {
            let distance: f64 = here.iter().zip(there).map(|(x, y)| (x - y) * (x - y)).sum();
            if distance > 0.0 && (distance, b) < nearest[NEIGHBOURS - 1] {
                nearest[NEIGHBOURS - 1] = (distance, b);
                nearest.sort_by(|x, y| x.0.total_cmp(&y.0).then(x.1.cmp(&y.1)));
            }
            (first(&here) - first(&there)).powi(2) <= nearest[NEIGHBOURS - 1].0
        };
        let _ = sorted[rank..].iter().all(&mut consider);
        let _ = sorted[..rank].iter().rev().all(&mut consider);
        links.extend(
            nearest
                .iter()
                .filter(|found| found.1 != a)
                .map(|&(_, b)| [a.min(b), a.max(b)]),
        );
    }
    links.sort_unstable();
    links.dedup();
    links
}
