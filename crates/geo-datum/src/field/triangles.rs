//! Linear interpolation in triangles.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};

use geo_adjust::collocation::Sample;
use rstar::primitives::GeomWithData;
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::error::FieldError;
use super::outline::{Site, foot, turn};

/// With so many cells for each triangle, most sites lie in the triangle of their cell's middle.
const CELLS: usize = 32;
const MOST_CELLS: usize = 1 << 22;
/// Where triangles are much smaller than cells, the tree is quicker than a longer walk.
const MOST_STEPS: usize = 8;
const NONE: u32 = u32::MAX;
/// The most sites that are looked up together.
pub(super) const RUN: usize = 32;

/// Its corners, anticlockwise.
#[derive(Clone, Copy, Debug)]
struct Triangle {
    sites: [Site; 3],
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

    /// Twice those that a site makes with the side opposite each corner. Beyond a side it is negative.
    #[inline]
    fn areas(&self, site: Site) -> [f64; 3] {
        let [a, b, c] = self.sites;
        [turn(site, b, c), turn(site, c, a), turn(site, a, b)]
    }

    #[inline]
    fn weights(&self, site: Site) -> Option<[f64; 3]> {
        let areas = self.areas(site);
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
struct Face {
    triangle: Triangle,
    values: [[f64; 2]; 3],
    /// Across the side opposite each corner.
    neighbours: [u32; 3],
}

impl Face {
    #[inline]
    fn value(&self, weights: [f64; 3]) -> [f64; 2] {
        [0, 1].map(|axis| {
            (0..3)
                .map(|corner| weights[corner] * self.values[corner][axis])
                .sum()
        })
    }
}

#[derive(Debug)]
pub(super) struct Triangles {
    /// Indices of samples.
    pub(super) corners: Vec<[u32; 3]>,
    faces: Vec<Face>,
    tree: RTree<GeomWithData<Triangle, u32>>,
    /// A square grid over the triangles: its corner, its cells in a unit of length, and those along a side.
    grid: (Site, Site, usize),
    /// The face nearest to each cell's middle, once it is needed.
    starts: Vec<AtomicU32>,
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
        let sides = |&[a, b, c]: &[u32; 3]| [[b, c], [c, a], [a, b]];
        let owners: HashMap<_, _> = corners
            .iter()
            .zip(0..)
            .flat_map(|(own, face)| sides(own).map(|side| (side, face)))
            .collect();
        let face = |own: &[u32; 3]| Face {
            triangle: Triangle {
                sites: own.map(|corner| samples[corner as usize].site()),
            },
            values: own.map(|corner| samples[corner as usize].value()),
            neighbours: sides(own)
                .map(|[from, to]| owners.get(&[to, from]).copied().unwrap_or(NONE)),
        };
        let faces = Vec::from_iter(corners.iter().map(face));
        let tree = RTree::bulk_load(
            faces
                .iter()
                .zip(0..)
                .map(|(face, index)| GeomWithData::new(face.triangle, index))
                .collect(),
        );
        let (extent, side) = (
            tree.root().envelope(),
            (CELLS * faces.len()).min(MOST_CELLS).isqrt(),
        );
        let density = [0, 1].map(|axis| {
            side as f64
                / (extent.upper()[axis] - extent.lower()[axis]).max(f64::MIN_POSITIVE.sqrt())
        });
        Ok(Self {
            corners,
            faces,
            tree,
            grid: (extent.lower(), density, side),
            starts: (0..side * side).map(|_| AtomicU32::new(NONE)).collect(),
        })
    }

    /// The values at the sites that a short walk from their cells finds in a triangle, and NaN at the
    /// others. They all take a step before any takes the next, so that no branch is mispredicted.
    pub(super) fn values_nearby(&self, sites: &[Site], values: &mut [[f64; 2]]) {
        // Each site that is still on its way, and the face that it has come to.
        let mut walkers = [(0, NONE); RUN];
        for ((walker, &site), index) in walkers.iter_mut().zip(sites).zip(0u32..) {
            *walker = (index, self.start(site));
        }
        let mut count = sites.len();
        for _ in 0..MOST_STEPS {
            for place in 0..std::mem::take(&mut count) {
                let (index, at) = walkers[place];
                let Some(face) = self.faces.get(at as usize) else {
                    values[index as usize] = [f64::NAN; 2];
                    continue;
                };
                let areas @ [a, b, c] = face.triangle.areas(sites[index as usize]);
                values[index as usize] = face.value(areas).map(|sum| sum / (a + b + c));
                let side = usize::from((b <= a) | (c <= a)) << usize::from(c < b);
                walkers[count] = (index, face.neighbours[side]);
                count += usize::from(!((a >= 0.0) & (b >= 0.0) & (c >= 0.0) & (a + b + c > 0.0)));
            }
        }
        for &(index, _) in &walkers[..count] {
            values[index as usize] = [f64::NAN; 2];
        }
    }

    #[inline]
    fn start(&self, site: Site) -> u32 {
        let (corner, density, side) = self.grid;
        let cell = [0, 1].map(|axis| {
            (((site[axis] - corner[axis]) * density[axis]) as u32 as usize).min(side - 1)
        });
        let start = &self.starts[cell[1] * side + cell[0]];
        if start.load(Ordering::Relaxed) == NONE {
            let middle =
                [0, 1].map(|axis| corner[axis] + (cell[axis] as f64 + 0.5) / density[axis]);
            start.store(self.nearest(middle).unwrap_or(NONE), Ordering::Relaxed);
        }
        start.load(Ordering::Relaxed)
    }

    #[inline(never)]
    fn nearest(&self, site: Site) -> Option<u32> {
        let found = self
            .tree
            .locate_at_point_int(site)
            .or_else(|| self.tree.nearest_neighbor(site));
        found.map(|triangle| triangle.data)
    }

    /// Outside the triangles, the value is that of their nearest point.
    pub(super) fn value(&self, site: Site) -> [f64; 2] {
        self.nearest(site).map_or([0.0; 2], |index| {
            let face = &self.faces[index as usize];
            face.value(face.triangle.nearest(site).0)
        })
    }
}
