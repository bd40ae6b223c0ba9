//! Linear interpolation in triangles.

use geo_adjust::collocation::Sample;
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::error::FieldError;
use super::outline::{Site, foot, turn};

#[derive(Debug)]
struct Triangle {
    /// Anticlockwise.
    sites: [Site; 3],
    corners: [u32; 3],
}

impl Triangle {
    /// The corners' weights at the nearest point of the triangle, and the squared distance to that.
    fn nearest(&self, site: Site) -> ([f64; 3], f64) {
        if let Some(weights) = self.weights(site) {
            return (weights, 0.0);
        }
        let on_side = |from: usize| {
            let (to, mut weights) = ((from + 1) % 3, [0.0; 3]);
            let (share, gap) = foot(self.sites[from], self.sites[to], site);
            (weights[from], weights[to]) = (1.0 - share, share);
            (weights, gap)
        };
        let nearer = |a: ([f64; 3], f64), b: ([f64; 3], f64)| if b.1 < a.1 { b } else { a };
        nearer(nearer(on_side(0), on_side(1)), on_side(2))
    }

    #[inline]
    fn weights(&self, site: Site) -> Option<[f64; 3]> {
        let [a, b, c] = self.sites;
        let areas = [turn(site, b, c), turn(site, c, a), turn(site, a, b)];
        let whole: f64 = areas.iter().sum();
        (whole > 0.0 && areas.iter().all(|&area| area >= 0.0))
            .then(|| areas.map(|area| area / whole))
    }
}

impl RTreeObject for Triangle {
    type Envelope = AABB<Site>;

    fn envelope(&self) -> AABB<Site> {
        AABB::from_points(&self.sites)
    }
}

impl PointDistance for Triangle {
    fn distance_2(&self, site: &Site) -> f64 {
        self.nearest(*site).1
    }

    fn contains_point(&self, site: &Site) -> bool {
        self.weights(*site).is_some()
    }
}

#[derive(Debug)]
pub(super) struct Triangles {
    /// Indices of samples.
    pub(super) corners: Vec<[u32; 3]>,
    tree: RTree<Triangle>,
}

impl Triangles {
    pub(super) fn new(samples: &[Sample], corners: Vec<[u32; 3]>) -> Result<Self, FieldError> {
        if corners.is_empty()
            || corners
                .as_flattened()
                .iter()
                .any(|&corner| corner as usize >= samples.len())
        {
            return Err(FieldError::Inconsistent);
        }
        let triangle = |&corners: &[u32; 3]| Triangle {
            sites: corners.map(|corner| samples[corner as usize].site()),
            corners,
        };
        Ok(Self {
            tree: RTree::bulk_load(corners.iter().map(triangle).collect()),
            corners,
        })
    }

    /// Outside the triangles, the value is that of their nearest point.
    pub(super) fn value(&self, samples: &[Sample], site: Site) -> [f64; 2] {
        let found = self
            .tree
            .locate_at_point_int(site)
            .or_else(|| self.tree.nearest_neighbor(site));
        found.map_or([0.0; 2], |triangle| {
            let (weights, _) = triangle.nearest(site);
            let values = triangle
                .corners
                .map(|corner| samples[corner as usize].value());
            [0, 1].map(|axis| {
                (0..3)
                    .map(|corner| weights[corner] * values[corner][axis])
                    .sum()
            })
        })
    }
}
