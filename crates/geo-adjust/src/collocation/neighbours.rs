//! Finding the nearest samples.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::sample::Sample;

pub(super) struct Neighbours(RTree<GeomWithData<[f64; 2], usize>>);

impl Neighbours {
    pub(super) fn new(samples: &[Sample]) -> Self {
        let entry = |(index, sample): (usize, &Sample)| GeomWithData::new(sample.site, index);
        Self(RTree::bulk_load(
            samples.iter().enumerate().map(entry).collect(),
        ))
    }

    /// The indices of all samples, the nearest first.
    pub(super) fn around(&self, site: [f64; 2]) -> impl Iterator<Item = usize> {
        self.0.nearest_neighbor_iter(site).map(|entry| entry.data)
    }

    /// The indices of the nearest `count`. Among equally near ones the lower index wins, so that a
    /// stored field does not depend on how the tree is built.
    pub(super) fn nearest(&self, site: [f64; 2], count: usize) -> Vec<usize> {
        let mut found: Vec<(f64, usize)> = Vec::with_capacity(count + 1);
        for (entry, gap) in self.0.nearest_neighbor_iter_with_distance_2(site) {
            if found.len() >= count && gap > found[count - 1].0 {
                break;
            }
            found.push((gap, entry.data));
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        found.iter().take(count).map(|entry| entry.1).collect()
    }

    pub(super) fn has_more_than(&self, count: usize, site: [f64; 2], radius: f64) -> bool {
        let mut within = self.0.locate_within_distance(site, radius * radius);
        within.nth(count).is_some()
    }
}
