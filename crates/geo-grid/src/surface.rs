//! The grids of one file, with finer ones nested in coarser ones, as one function of place.

use std::collections::HashMap;
use std::fmt;

use geo_ellipsoid::Angle;

use crate::error::GridPointError;
use crate::extent::Extent;
use crate::raster::{Interpolation, Miss, Raster};

/// Sub-grids in one file. Canada's, the richest national file, has 114.
pub(crate) const MAX_RASTERS: usize = 10_000;

/// Where a grid goes among those before it.
pub(crate) enum Nesting<'a> {
    /// In the grid of that name, or at the top if there is none.
    Named { name: &'a str, parent: &'a str },
    /// In the innermost grid that contains it.
    ByExtent,
}

pub(crate) struct Surface<const B: usize> {
    /// Each grid, with the indices of those nested in it.
    rasters: Vec<(Raster<B>, Vec<usize>)>,
    top: Vec<usize>,
    names: HashMap<String, usize>,
}

impl<const B: usize> Surface<B> {
    pub(crate) fn new() -> Self {
        Self {
            rasters: Vec::new(),
            top: Vec::new(),
            names: HashMap::new(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rasters.is_empty()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    pub(crate) fn add(&mut self, raster: Raster<B>, nesting: Nesting<'_>) {
        let index = self.rasters.len();
        let parent = match nesting {
            Nesting::Named { name, parent } => {
                let parent = self.names.get(parent).copied();
                if !name.is_empty() {
                    self.names.insert(name.to_owned(), index);
                }
                parent
            }
            Nesting::ByExtent => {
                let Extent { low, high } = raster.extent;
                self.innermost(|outer| outer.holds(low) && outer.holds(high))
            }
        };
        match parent {
            Some(parent) => self.rasters[parent].1.push(index),
            None => self.top.push(index),
        }
        self.rasters.push((raster, Vec::new()));
    }

    /// Goes down through the first grid of each level that passes the test.
    #[inline]
    fn innermost(&self, test: impl Fn(&Raster<B>) -> bool) -> Option<usize> {
        let (mut found, mut level) = (None, &self.top);
        while let Some(&index) = level.iter().find(|&&index| test(&self.rasters[index].0)) {
            (found, level) = (Some(index), &self.rasters[index].1);
        }
        found
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.rasters.len()
    }

    #[inline(always)]
    pub(crate) fn raster(&self, index: usize) -> &Raster<B> {
        &self.rasters[index].0
    }

    /// The grids directly inside one, or for an index beyond the last, those at the top.
    #[inline(always)]
    pub(crate) fn nested_in(&self, index: usize) -> &[usize] {
        self.rasters
            .get(index)
            .map_or(&self.top, |raster| &raster.1)
    }

    fn top_extents(&self) -> impl Iterator<Item = Extent> {
        self.top.iter().map(|&index| self.rasters[index].0.extent)
    }

    pub(crate) fn extent(&self) -> Extent {
        let whole = self.top_extents().reduce(Extent::joined);
        whole.unwrap_or(Extent::from_degrees(0.0, 0.0, 0.0, 0.0))
    }

    pub(crate) fn holds(&self, place: [f64; 2]) -> bool {
        self.top
            .iter()
            .any(|&index| self.rasters[index].0.holds(place))
    }

    #[inline]
    pub(crate) fn value(&self, place: [f64; 2], method: Interpolation) -> Result<[f64; B], Miss> {
        let index = self.innermost(|raster| raster.holds(place));
        self.rasters[index.ok_or(Miss::Outside)?]
            .0
            .value(place, method)
    }

    /// As [`value`](Self::value), but beyond the edge the edge's values go on. An inverse needs
    /// that to start, because a grid moves some of its points out of itself.
    #[inline]
    pub(crate) fn value_near(
        &self,
        place: [f64; 2],
        method: Interpolation,
    ) -> Result<[f64; B], Miss> {
        match self.value(place, method) {
            Err(Miss::Outside) => self.value(self.nearest(place), method),
            other => other,
        }
    }

    #[cold]
    fn nearest(&self, place: [f64; 2]) -> [f64; 2] {
        let on_edges = self.top_extents().map(|extent| {
            let (turned, near) = (extent.turned(place), extent.nearest(place));
            ((turned[0] - near[0]).hypot(turned[1] - near[1]), near)
        });
        let nearest = on_edges.min_by(|one, other| one.0.total_cmp(&other.0));
        nearest.map_or(place, |nearest| nearest.1)
    }

    pub(crate) fn explain(
        &self,
        grid: &'static str,
        place: [f64; 2],
        miss: Miss,
    ) -> GridPointError {
        let [longitude, latitude] = place.map(Angle::from_degrees);
        match miss {
            Miss::Outside => GridPointError::Outside {
                grid,
                longitude,
                latitude,
                extent: self.extent(),
            },
            Miss::NoValue => GridPointError::NoValue {
                grid,
                longitude,
                latitude,
            },
            Miss::Damaged => GridPointError::Damaged { grid },
            Miss::NoInverse => GridPointError::NoInverse { grid },
        }
    }
}

impl<const B: usize> fmt::Debug for Surface<B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} within {}", self.rasters.len(), self.extent())
    }
}
