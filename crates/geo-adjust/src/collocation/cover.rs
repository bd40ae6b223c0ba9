//! Overlapping squares, small where samples are dense, with weights that pass smoothly from one to
//! the next. Each square is predicted from its own few samples, and the blend has no steps.
//!
//! A stored field is computed from its samples again, so these constants are part of its meaning.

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
    #[inline]
    fn quarter(self, index: usize) -> Self {
        let half = self.half / 2.0;
        let centre = [0, 1].map(|axis| self.centre[axis] + [-half, half][index >> axis & 1]);
        Self { centre, half }
    }

    /// The index of the quarter that holds a site.
    #[inline]
    fn quarter_of(self, site: [f64; 2]) -> usize {
        usize::from(site[0] > self.centre[0]) + 2 * usize::from(site[1] > self.centre[1])
    }

    #[inline]
    fn weight(self, site: [f64; 2]) -> f64 {
        let [x, y] = [0, 1].map(|axis| {
            let out = (site[axis] - self.centre[axis]).abs() / self.half;
            let t = ((1.0 + OVERLAP - out) * (0.5 / OVERLAP)).clamp(0.0, 1.0);
            t * t * (3.0 - 2.0 * t)
        });
        x * y
    }
}

#[derive(Clone, Copy)]
enum Node {
    /// The index of the first of four nodes.
    Split(u32),
    /// The index of a square.
    Leaf(u32),
}

/// A square's weight at one of some sites.
#[derive(Clone, Copy, Default)]
pub(super) struct Share {
    pub(super) site: usize,
    pub(super) square: usize,
    pub(super) weight: f64,
}

pub(super) struct Cover {
    root: Square,
    nodes: Vec<Node>,
    squares: Vec<Square>,
    /// For each quarter of each square, the squares that have some weight in it.
    overlaps: Vec<Box<[u32]>>,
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
        let quarters = squares.iter().flat_map(|square| [0, 1, 2, 3].map(|index| square.quarter(index)));
        Self {
            root,
            overlaps: quarters.map(|quarter| overlapping(&nodes, root, quarter)).collect(),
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
    #[inline]
    pub(super) fn home(&self, site: [f64; 2]) -> usize {
        let (mut node, mut square) = (0, self.root);
        loop {
            match self.nodes[node] {
                Node::Leaf(index) => return index as usize,
                Node::Split(first) => {
                    let index = square.quarter_of(site);
                    (node, square) = (first as usize + index, square.quarter(index));
                }
            }
        }
    }

    /// The squares over each site, in the order of the sites. A site's weights add up to 1, and
    /// the outermost squares reach to infinity.
    #[inline(always)]
    pub(super) fn shares(&self, sites: &[[f64; 2]]) -> Vec<Share> {
        let Square { centre, half } = self.root;
        let mut shares = Vec::with_capacity(4 * sites.len());
        for (place, site) in sites.iter().enumerate() {
            let site = [0, 1].map(|axis| site[axis].clamp(centre[axis] - half, centre[axis] + half));
            let (home, first) = (self.home(site), shares.len());
            let mut whole = 0.0;
            for &square in &self.overlaps[4 * home + self.squares[home].quarter_of(site)] {
                let (square, count) = (square as usize, shares.len());
                let weight = self.squares[square].weight(site);
                shares.push(Share { site: place, square, weight });
                // No branch, since it could not be predicted.
                shares.truncate(count + usize::from(weight != 0.0));
                whole += weight;
            }
            shares[first..].iter_mut().for_each(|share| share.weight /= whole);
        }
        shares
    }
}

/// The squares that have some weight in an area.
fn overlapping(nodes: &[Node], root: Square, area: Square) -> Box<[u32]> {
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
    found.into()
}
