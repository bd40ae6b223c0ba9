//! Overlapping squares, small where samples are dense, with weights that pass smoothly from one to
//! the next. Each square is predicted from its own few samples, and the blend has no steps.
//!
//! A stored field is computed from its samples again, so these constants are part of its meaning.

use fearless_simd::{Simd, SimdBase, f64x4};

use super::neighbours::Neighbours;
use super::sample::Samples;

/// Up to so many samples are solved all at once, which is exact.
const ALL_AT_ONCE: usize = 128;
/// Otherwise a square takes so many of the nearest.
const NEAREST: usize = 48;
/// Those must reach this many half-sides from its centre, so that its corners have neighbours all round.
const REACH: f64 = 3.0;
/// It also takes the nearest sample to eight places on each of two rings, of so many half-sides.
/// Beside a dense cluster it would otherwise see nothing else.
const RINGS: [f64; 2] = [5.0, 11.0];
/// A square's weight falls from 1 to 0 within this share of its half-side, on either side of its edge.
const OVERLAP: f64 = 0.3;
/// Samples that coincide cannot be parted, however small the squares.
const MAX_DEPTH: u32 = 26;

#[derive(Clone, Copy)]
struct Square {
    centre: [f64; 2],
    half: f64,
}

impl Square {
    fn quarter(self, index: usize) -> Self {
        let half = self.half / 2.0;
        let centre = [0, 1].map(|axis| self.centre[axis] + [-half, half][index >> axis & 1]);
        Self { centre, half }
    }
}

/// Four squares side by side. One that is not there has no weight anywhere.
struct Four {
    centres: [[f64; 4]; 2],
    halves: [f64; 4],
    indices: [u32; 4],
}

impl Four {
    fn of(some: &[u32], squares: &[Square]) -> Self {
        let nowhere = Square {
            centre: [f64::INFINITY; 2],
            half: 1.0,
        };
        let own = [0, 1, 2, 3].map(|lane| {
            some.get(lane)
                .map_or(nowhere, |&index| squares[index as usize])
        });
        Self {
            centres: [0, 1].map(|axis| own.map(|square| square.centre[axis])),
            halves: own.map(|square| square.half),
            indices: [0, 1, 2, 3].map(|lane| some.get(lane).copied().unwrap_or(0)),
        }
    }

    #[inline(always)]
    fn weights<S: Simd>(&self, simd: S, site: [f64; 2]) -> [f64; 4] {
        let mut weights = f64x4::splat(simd, 1.0);
        for (centres, site) in self.centres.iter().zip(site) {
            let out = (f64x4::from_slice(simd, centres) - site).abs()
                / f64x4::from_slice(simd, &self.halves);
            let t = ((out - (1.0 + OVERLAP)) * (-0.5 / OVERLAP))
                .max(0.0)
                .min(1.0);
            weights *= t * t * (t * -2.0 + 3.0);
        }
        weights.into()
    }
}

#[derive(Clone, Copy)]
enum Node {
    /// The index of the first of four nodes.
    Split(u32),
    /// The index of a square.
    Leaf(u32),
}

pub(super) struct Cover {
    root: Square,
    nodes: Vec<Node>,
    squares: Vec<Square>,
    /// For each quarter of each square, the squares that have some weight in it.
    overlaps: Vec<Box<[Four]>>,
    neighbours: Neighbours,
}

impl Cover {
    pub(super) fn new(samples: &Samples) -> Self {
        let root = Square {
            centre: samples.centre,
            half: 2.0 * samples.radius(),
        };
        let neighbours = Neighbours::new(&samples.all);
        let (mut nodes, mut squares) = (vec![Node::Leaf(0)], Vec::new());
        let mut waiting = vec![(0, root, 0)];
        while let Some((node, square, depth)) = waiting.pop() {
            let splits = samples.all.len() > ALL_AT_ONCE
                && depth < MAX_DEPTH
                && neighbours.has_more_than(NEAREST, square.centre, REACH * square.half);
            if splits {
                let first = nodes.len();
                nodes[node] = Node::Split(first as u32);
                nodes.extend([Node::Leaf(0); 4]);
                waiting
                    .extend((0..4).map(|index| (first + index, square.quarter(index), depth + 1)));
            } else {
                nodes[node] = Node::Leaf(squares.len() as u32);
                squares.push(square);
            }
        }
        let quarters = squares
            .iter()
            .flat_map(|square| [0, 1, 2, 3].map(|index| square.quarter(index)));
        Self {
            root,
            overlaps: quarters
                .map(|quarter| {
                    overlapping(&nodes, root, quarter)
                        .chunks(4)
                        .map(|some| Four::of(some, &squares))
                        .collect()
                })
                .collect(),
            nodes,
            squares,
            neighbours,
        }
    }

    /// The number of squares.
    pub(super) fn len(&self) -> usize {
        self.squares.len()
    }

    /// The indices of a square's samples, in rising order.
    pub(super) fn members(&self, square: usize) -> Vec<usize> {
        let Square {
            centre: [x, y],
            half,
        } = self.squares[square];
        let count = if self.len() == 1 {
            ALL_AT_ONCE
        } else {
            NEAREST
        };
        let mut members = self.neighbours.nearest([x, y], count);
        let ways = [(1.0, 0.0), (0.0, 1.0), (0.7, 0.7), (0.7, -0.7)];
        for reach in RINGS
            .into_iter()
            .flat_map(|ring| [ring * half, -ring * half])
        {
            for (east, north) in ways {
                members.extend(
                    self.neighbours
                        .nearest([x + east * reach, y + north * reach], 1),
                );
            }
        }
        members.sort_unstable();
        members.dedup();
        members
    }

    /// The square that holds a site.
    pub(super) fn home(&self, site: [f64; 2]) -> usize {
        let (mut node, mut square) = (0, self.root);
        loop {
            match self.nodes[node] {
                Node::Leaf(index) => return index as usize,
                Node::Split(first) => {
                    let [east, north] =
                        [0, 1].map(|axis| usize::from(site[axis] > square.centre[axis]));
                    let index = east + 2 * north;
                    (node, square) = (first as usize + index, square.quarter(index));
                }
            }
        }
    }

    /// The weighted means of what the squares over some sites give. The outermost reach to infinity.
    /// All squares are found first, so that no branch in the work on them is mispredicted.
    #[inline(always)]
    pub(super) fn blend<S: Simd>(
        &self,
        simd: S,
        sites: &[[f64; 2]],
        of_square: impl Fn(usize, [f64; 2]) -> [f64; 2],
    ) -> Vec<[f64; 2]> {
        let Square { centre, half } = self.root;
        let (mut shares, mut count) = (vec![(0, 0, 0.0); 4 * sites.len()], 0);
        for (place, site) in sites.iter().enumerate() {
            let site =
                [0, 1].map(|axis| site[axis].max(centre[axis] - half).min(centre[axis] + half));
            for four in &self.overlaps[self.quarter_at(site)] {
                if shares.len() < count + 4 {
                    shares.resize(count + 4, (0, 0, 0.0));
                }
                for (square, weight) in four.indices.into_iter().zip(four.weights(simd, site)) {
                    shares[count] = (place as u32, square, weight);
                    count += usize::from(weight > 0.0);
                }
            }
        }
        let mut sums = vec![[0.0; 3]; sites.len()];
        for &(place, square, weight) in &shares[..count] {
            let ([a, b], sums) = (
                of_square(square as usize, sites[place as usize]),
                &mut sums[place as usize],
            );
            *sums = [sums[0] + weight * a, sums[1] + weight * b, sums[2] + weight];
        }
        sums.iter()
            .map(|[a, b, whole]| [a / whole, b / whole])
            .collect()
    }

    /// Which of all the squares' quarters holds a site, but for rounding. The bits of its place in the root lead there.
    #[inline(always)]
    fn quarter_at(&self, site: [f64; 2]) -> usize {
        let Square { centre, half } = self.root;
        let [mut east, mut north] = [0, 1].map(|axis| {
            ((site[axis] - centre[axis] + half) * (f64::from(1u32 << 31) / half)) as u32
        });
        let mut node = 0;
        loop {
            let quarter = (east >> 31 | north >> 31 << 1) as usize;
            match self.nodes[node] {
                Node::Leaf(index) => return 4 * index as usize + quarter,
                Node::Split(first) => {
                    (node, east, north) = (first as usize + quarter, east << 1, north << 1)
                }
            }
        }
    }
}

/// The squares that have some weight in an area.
fn overlapping(nodes: &[Node], root: Square, area: Square) -> Vec<u32> {
    let (mut found, mut waiting) = (Vec::new(), vec![(0, root)]);
    while let Some((node, square)) = waiting.pop() {
        let reach = (1.0 + OVERLAP) * square.half + area.half;
        match nodes[node] {
            _ if (0..2).any(|axis| (area.centre[axis] - square.centre[axis]).abs() > reach) => {}
            Node::Leaf(index) => found.push(index),
            Node::Split(first) => {
                waiting.extend((0..4).map(|index| (first as usize + index, square.quarter(index))));
            }
        }
    }
    found
}
