//! The field of the plan, or of the heights.

use geo_adjust::collocation::{Collocation, CovarianceClass, CovarianceFunction, Samples};
use geo_ellipsoid::Metres;

use super::outline::{Outline, Site};
use super::triangles::Triangles;

/// A field fades over this share of the network's radius: slowly enough for a grid to follow it.
const FADE: f64 = 0.5;
/// A point this share of the radius outside the triangles is on their edge, but for its rounding.
const ROUNDING: f64 = 1e-6;

/// The plan or the heights. They have different causes, so each has a field of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The two horizontal components.
    Plan,
    /// The vertical one.
    Height,
}

impl Part {
    /// Both.
    pub const ALL: [Self; 2] = [Self::Plan, Self::Height];
}

/// The field of one [`Part`].
#[derive(Debug)]
pub struct Layer {
    pub(super) samples: Samples,
    /// Beside triangles it gives the errors only. There is none if the residuals are noise.
    pub(super) collocation: Option<Collocation>,
    /// The factor on the collocation's standard deviations.
    pub(super) widening: f64,
    pub(super) triangles: Option<Triangles>,
    outline: Outline,
    /// The centre and the squared radius of a circle inside that, where most sites lie.
    core: (Site, f64),
    /// How far outside the outline the field holds in full.
    margin: f64,
    /// The variance of the samples beyond their known one.
    scatter: f64,
}

impl Layer {
    pub(super) fn new(
        samples: Samples,
        collocation: Option<Collocation>,
        widening: f64,
        triangles: Option<Triangles>,
    ) -> Self {
        let (all, components) = (samples.as_slice(), samples.components() as f64);
        let count = all.len() as f64;
        let (squares, known) = all.iter().fold((0.0, 0.0), |sums, sample| {
            let [a, b] = sample.value();
            (
                sums.0 + (a * a + b * b) / components,
                sums.1 + sample.variance(),
            )
        });
        // Collocation still predicts well at about half the points' spacing beyond the last.
        let margin = if triangles.is_some() {
            ROUNDING
        } else {
            count.sqrt().recip()
        };
        let outline = Outline::around(all.iter().map(|sample| sample.site()).collect());
        Self {
            core: outline.inner_circle(),
            outline,
            margin: margin * samples.radius(),
            // A similarity or a plane has used up two or three points.
            scatter: (squares / (count - 3.0).max(1.0) - known / count).max(0.0),
            samples,
            collocation,
            widening,
            triangles,
        }
    }

    /// The covariance function in metres, unless the residuals were noise or too few.
    pub fn function(&self) -> Option<&CovarianceFunction> {
        self.collocation.as_ref().map(Collocation::function)
    }

    /// The empirical covariance beside the fitted one, if there is a [function](Self::function).
    pub fn covariance_classes(&self) -> Vec<CovarianceClass> {
        self.collocation
            .as_ref()
            .map_or_else(Vec::new, Collocation::covariance_classes)
    }

    /// The triangles if there are any, by the indices of their corners among this layer's points.
    pub fn triangles(&self) -> Option<&[[u32; 3]]> {
        self.triangles
            .as_ref()
            .map(|triangles| &triangles.corners[..])
    }

    /// The distances outside the points' convex hull at which the field begins to fade, and is gone.
    pub fn fading(&self) -> [Metres; 2] {
        [self.margin, self.margin + FADE * self.samples.radius()].map(Metres)
    }

    /// The share of the field that acts at a site: 1 in the control area, and 0 far from it.
    #[inline]
    pub(super) fn strength(&self, site: Site) -> f64 {
        let ([x, y], squared) = self.core;
        if (site[0] - x).powi(2) + (site[1] - y).powi(2) < squared {
            return 1.0;
        }
        let beyond = (self.outline.distance(site) - self.margin) / (FADE * self.samples.radius());
        let t = 1.0 - beyond.clamp(0.0, 1.0);
        t * t * t * (10.0 - t * (15.0 - 6.0 * t))
    }

    pub(super) fn covers(&self, site: Site) -> bool {
        self.outline.distance(site) <= self.margin
    }

    pub(super) fn value(&self, site: Site) -> [f64; 2] {
        let mut values = [[0.0; 2]];
        self.values(&[site], &mut values);
        values[0]
    }

    /// The values at up to [`RUN`](super::triangles::RUN) sites. They must start as zeros.
    pub(super) fn values(&self, sites: &[Site], values: &mut [[f64; 2]]) {
        if let Some(triangles) = &self.triangles {
            triangles.values_nearby(sites, values);
            for (value, &site) in values
                .iter_mut()
                .zip(sites)
                .filter(|found| found.0[0].is_nan())
            {
                *value = match self.strength(site) {
                    strength if strength > 0.0 => triangles.value(site).map(|part| strength * part),
                    _ => [0.0; 2],
                };
            }
        } else if let Some(collocation) = &self.collocation {
            // Until its value is known, a site keeps its strength there.
            let mut acting = Vec::with_capacity(sites.len());
            for (value, &site) in values.iter_mut().zip(sites) {
                let strength = self.strength(site);
                if strength > 0.0 {
                    value[0] = strength;
                    acting.push(site);
                }
            }
            let values = values.iter_mut().filter(|value| value[0] > 0.0);
            for (value, whole) in values.zip(collocation.values(&acting)) {
                *value = whole.map(|part| value[0] * part);
            }
        }
    }

    /// The mean square error of each component of the value: that of the best prediction, and the
    /// square of what triangles or the fading make it differ from that.
    pub(super) fn variances(&self, site: Site) -> [f64; 2] {
        let (best, variance) =
            self.collocation
                .as_ref()
                .map_or(([0.0; 2], self.scatter), |collocation| {
                    (
                        collocation.value(site),
                        self.widening.powi(2) * collocation.variance(site),
                    )
                });
        let used = self.value(site);
        [0, 1].map(|axis| variance + (used[axis] - best[axis]).powi(2))
    }
}

impl PartialEq for Layer {
    fn eq(&self, other: &Self) -> bool {
        (
            &self.samples,
            self.function(),
            self.widening,
            self.triangles(),
        ) == (
            &other.samples,
            other.function(),
            other.widening,
            other.triangles(),
        )
    }
}
