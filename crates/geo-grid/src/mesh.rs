//! Finding the triangle that holds a point.

/// How far below zero a corner's weight may be, so that rounding loses no point on a side.
const ON_SIDE: f64 = 1e-10;

/// Entries of the index for each triangle, at most. Long thin triangles cross many buckets.
const ENTRIES_PER_TRIANGLE: usize = 32;

pub(crate) type Corners = [[f64; 2]; 3];

/// A triangle's index, and the weights of its corners at some point.
pub(crate) type Located = (usize, [f64; 3]);

/// Triangles in the plane, sorted into equal rectangular buckets.
#[derive(Debug)]
pub(crate) struct Mesh {
    triangles: Vec<Corners>,
    low: [f64; 2],
    span: [f64; 2],
    side: usize,
    buckets: Vec<Vec<u32>>,
}

impl Mesh {
    pub(crate) fn new(vertices: &[[f64; 2]], triangles: &[[usize; 3]]) -> Self {
        let [low, high] = bounds(vertices);
        let mut mesh = Self {
            triangles: triangles
                .iter()
                .map(|corners| corners.map(|index| vertices[index]))
                .collect(),
            low,
            span: [high[0] - low[0], high[1] - low[1]],
            side: triangles.len().isqrt() + 1,
            buckets: Vec::new(),
        };
        let entries = |mesh: &Self| -> usize {
            let crossed = mesh.triangles.iter().map(|corners| mesh.crossed(corners));
            crossed
                .map(|[columns, rows]| columns.len() * rows.len())
                .sum()
        };
        while entries(&mesh) > ENTRIES_PER_TRIANGLE * triangles.len() {
            mesh.side = mesh.side.div_ceil(2);
        }
        mesh.buckets = vec![Vec::new(); mesh.side * mesh.side];
        for (index, corners) in mesh.triangles.iter().enumerate() {
            let [columns, rows] = mesh.crossed(corners);
            for row in rows {
                for column in columns.clone() {
                    mesh.buckets[row * mesh.side + column].push(index as u32);
                }
            }
        }
        mesh
    }

    fn bucket(&self, point: [f64; 2]) -> [usize; 2] {
        [0, 1].map(|axis| {
            let share = (point[axis] - self.low[axis]) / self.span[axis];
            ((share * self.side as f64) as usize).min(self.side - 1)
        })
    }

    fn crossed(&self, corners: &Corners) -> [std::ops::Range<usize>; 2] {
        let [first, last] = bounds(corners).map(|corner| self.bucket(corner));
        [0, 1].map(|axis| first[axis]..last[axis] + 1)
    }

    pub(crate) fn locate(&self, point: [f64; 2]) -> Option<Located> {
        let [column, row] = self.bucket(point);
        self.buckets[row * self.side + column]
            .iter()
            .find_map(|&index| {
                let weights = weights(&self.triangles[index as usize], point)?;
                let inside = weights.iter().all(|&weight| weight >= -ON_SIDE);
                inside.then_some((index as usize, weights))
            })
    }

    /// The triangle at the least `distance`, extended to the point.
    pub(crate) fn nearest(
        &self,
        point: [f64; 2],
        distance: fn(&Corners, [f64; 2]) -> f64,
    ) -> Option<Located> {
        let (mut least, mut found) = (f64::INFINITY, None);
        for (index, corners) in self.triangles.iter().enumerate() {
            let distance = distance(corners, point);
            if distance < least
                && let Some(weights) = weights(corners, point)
            {
                (least, found) = (distance, Some((index, weights)));
            }
        }
        found
    }
}

fn bounds(points: &[[f64; 2]]) -> [[f64; 2]; 2] {
    let along = |axis: usize| points.iter().map(move |point| point[axis]);
    [
        [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min)),
        [0, 1].map(|axis| along(axis).fold(f64::NEG_INFINITY, f64::max)),
    ]
}

fn from_to(from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
    [to[0] - from[0], to[1] - from[1]]
}

/// Barycentric coordinates. A triangle without area has none.
fn weights(&[first, second, third]: &Corners, point: [f64; 2]) -> Option<[f64; 3]> {
    let cross = |a: [f64; 2], b: [f64; 2]| a[0] * b[1] - a[1] * b[0];
    let [one, other, offset] = [second, third, point].map(|to| from_to(first, to));
    let area = cross(one, other);
    let [u, v] = [cross(offset, other) / area, cross(one, offset) / area];
    (u + v).is_finite().then_some([1.0 - u - v, u, v])
}

pub(crate) fn squared_distance_to_centroid(corners: &Corners, point: [f64; 2]) -> f64 {
    let centroid = [0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).sum::<f64>() / 3.0);
    let [x, y] = from_to(centroid, point);
    x * x + y * y
}

pub(crate) fn squared_distance_to_sides(corners: &Corners, point: [f64; 2]) -> f64 {
    let to_side = |index: usize| {
        let (start, end) = (corners[index], corners[(index + 1) % 3]);
        let (side, offset) = (from_to(start, end), from_to(start, point));
        let along =
            (side[0] * offset[0] + side[1] * offset[1]) / (side[0] * side[0] + side[1] * side[1]);
        // An end is taken as it is, so that all triangles at that corner tie and the first wins.
        let [x, y] = match along {
            ..=0.0 => offset,
            1.0.. => from_to(end, point),
            _ => [offset[0] - along * side[0], offset[1] - along * side[1]],
        };
        x * x + y * y
    };
    (0..3).map(to_side).fold(f64::INFINITY, f64::min)
}
