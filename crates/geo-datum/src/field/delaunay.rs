//! Delaunay's triangles between samples, and what they make of each sample without it.

use std::collections::HashMap;

use geo_adjust::collocation::{Sample, Samples};
use spade::{DelaunayTriangulation, FloatTriangulation, HasPosition, Point2, Triangulation};

use super::error::FieldError;
use super::outline::{foot, turn};

/// Sites closer than this share of the network's radius are one site.
const SAME_SITE: f64 = 1e-9;
/// A sliver along the edge is dropped if the field would be steeper than this across it. Points
/// that are nearly in line make such slivers, in which a millimetre would move a result by metres.
const STEEPEST_SLIVER: f64 = 0.1;
/// A sliver is lower than this share of its length.
const SLIVER: f64 = 1e-3;

#[derive(Clone, Copy)]
struct Vertex {
    sample: Sample,
    index: u32,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(self.sample.site().into())
    }
}

pub(super) struct Delaunay {
    mesh: DelaunayTriangulation<Vertex>,
    /// Each sample that lies on an earlier one, and that one, which alone is a corner.
    pub(super) repeats: Vec<[usize; 2]>,
}

impl Delaunay {
    /// `None` if the sites lie on one line.
    pub(super) fn new(samples: &Samples) -> Result<Option<Self>, FieldError> {
        let (mut seen, mut vertices, mut repeats) = (HashMap::new(), Vec::new(), Vec::new());
        for (index, &sample) in samples.as_slice().iter().enumerate() {
            let cell = sample
                .site()
                .map(|part| (part / (SAME_SITE * samples.radius())).round().to_bits());
            match *seen.entry(cell).or_insert(index) {
                first if first < index => repeats.push([index, first]),
                _ => vertices.push(Vertex {
                    sample,
                    index: index as u32,
                }),
            }
        }
        let mesh = DelaunayTriangulation::bulk_load_stable(vertices)
            .map_err(|_| FieldError::Inconsistent)?;
        let area: f64 = mesh.inner_faces().map(|face| face.area()).sum();
        Ok((area > SAME_SITE * samples.radius().powi(2)).then_some(Self { mesh, repeats }))
    }

    /// The triangles, anticlockwise.
    pub(super) fn corners(&self) -> Vec<[u32; 3]> {
        let mut dropped = vec![false; self.mesh.num_all_faces()];
        let mut on_edge = vec![false; self.mesh.num_vertices()];
        let mut edges: Vec<_> = self.mesh.convex_hull().map(|edge| edge.rev()).collect();
        edges
            .iter()
            .for_each(|edge| on_edge[edge.from().index()] = true);
        while let Some(edge) = edges.pop() {
            // With its tip on the edge too, a triangle may be all that holds one of its corners.
            let Some(tip) = edge.opposite_vertex().filter(|tip| !on_edge[tip.index()]) else {
                continue;
            };
            let [from, to, own] = [edge.from(), edge.to(), tip].map(|vertex| vertex.data().sample);
            let (beside, _) = along(&from, &to, &own);
            let step = (beside[0] - own.value()[0]).hypot(beside[1] - own.value()[1]);
            let length = edge.length_2().sqrt();
            let height = turn(from.site(), to.site(), own.site()) / length;
            if height < SLIVER * length && step >= STEEPEST_SLIVER * height {
                (dropped[edge.face().index()], on_edge[tip.index()]) = (true, true);
                edges.extend([edge.next().rev(), edge.prev().rev()]);
            }
        }
        let kept = self
            .mesh
            .inner_faces()
            .filter(|face| !dropped[face.index()]);
        kept.map(|face| face.vertices().map(|vertex| vertex.data().index))
            .collect()
    }

    /// For each corner, its index and the value that the triangles give there without it. Only the
    /// triangles between its neighbours change.
    pub(super) fn leave_one_out(&self) -> impl Iterator<Item = (usize, [f64; 2])> {
        self.mesh.vertices().filter_map(|vertex| {
            let around = vertex.out_edges().map(|edge| *edge.to().data()).collect();
            let hole = DelaunayTriangulation::<Vertex>::bulk_load_stable(around).ok()?;
            let inside = [0, 1].map(|axis| {
                let weights = hole.barycentric();
                weights.interpolate(
                    |corner| corner.data().sample.value()[axis],
                    vertex.position(),
                )
            });
            let value = inside[0].zip(inside[1]).map(Into::into).or_else(|| {
                let sides = hole.undirected_edges().map(|edge| {
                    let [from, to] = edge.vertices().map(|end| end.data().sample);
                    along(&from, &to, &vertex.data().sample)
                });
                Some(sides.min_by(|a, b| a.1.total_cmp(&b.1))?.0)
            })?;
            Some((vertex.data().index as usize, value))
        })
    }
}

/// The value at the point of a side that is nearest to a sample, and the squared distance to it.
fn along(from: &Sample, to: &Sample, sample: &Sample) -> ([f64; 2], f64) {
    let (share, gap) = foot(from.site(), to.site(), sample.site());
    let value = [0, 1].map(|axis| (1.0 - share) * from.value()[axis] + share * to.value()[axis]);
    (value, gap)
}
