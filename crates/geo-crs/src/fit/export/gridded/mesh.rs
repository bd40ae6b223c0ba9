//! A solution as triangles: its own, or a box of them, halved until they follow it.

use std::collections::HashMap;

use geo_datum::field::Part;
use geo_diagnostic::{Opt, message};
use geo_ellipsoid::Side;
use geo_ellipsoid::{Cartesian, Ellipsoid, Metres};
use geo_grid::{GridError, Triangulation};

use super::area::{ControlArea, bounds, level_warning};
use super::format::{GridExport, TESTED_LOSS};
use crate::fit::{Frame, SolutionError};
use crate::{Crs, CrsKind};

/// Triangles are halved no further once there are so many: about 40 MB of JSON.
const MOST_TRIANGLES: usize = 400_000;
/// Each round halves the area, so this many lead from a continent to a millimetre.
const MOST_ROUNDS: usize = 64;
/// The first box has so many cells each way.
const CELLS: usize = 8;
/// A metre of height may change a result by at most this beyond its own metre.
const LEVEL: f64 = 1e-3;
/// A box around a single point reaches this far, in metres or so, and in degrees.
const LEAST_MARGINS: [f64; 2] = [100.0, 0.001];

type Edge = [usize; 2];

struct Vertex {
    source: [f64; 2],
    target: [f64; 3],
    /// The target in metres.
    metres: Cartesian,
}

struct Mesh<'a> {
    area: &'a ControlArea<'a>,
    /// The source's height, the same at every vertex.
    level: f64,
    vertices: Vec<Vertex>,
    triangles: Vec<[usize; 3]>,
}

pub(super) fn export(area: &ControlArea<'_>) -> Result<GridExport, SolutionError> {
    let record = area.solution.record();
    let mut mesh = Mesh {
        level: area.points.iter().map(|point| point[2]).sum::<f64>() / area.points.len() as f64,
        vertices: Vec::new(),
        triangles: Vec::new(),
        area,
    };
    let is_level = |crs: &Option<Crs>| match crs {
        Some(crs) => crs.kind() != CrsKind::Geocentric,
        None => {
            record.frame != Frame::Geocentric
                && record
                    .points
                    .iter()
                    .all(|point| point.residual_enu.is_none())
        }
    };
    let rises = area
        .points
        .first()
        .and_then(|&point| mesh.off_level([point[0], point[1], mesh.level + 1.0]));
    if !is_level(&record.sides[Side::Source].crs)
        || !is_level(&record.sides[Side::Target].crs)
        || rises.is_none_or(|error| error > LEVEL)
    {
        return Err(SolutionError::refused(message![
            "tinshift moves a point by its place in plan and adds to its height, but this fit is geocentric, tilted, or changes the scale of heights; convert the source points to a grid with the target's unit of heights and fit from there, or use fit with both systems named and ",
            Opt::Format.set("ntv2")
        ]));
    }

    mesh.start()?;
    let (mut rounds, mut network, mut losses);
    rounds = 0;
    loop {
        network = mesh
            .network()
            .map_err(|error| SolutionError::refused(error.to_string()))?;
        let coarse;
        (losses, coarse) = mesh.test(&network);
        rounds += 1;
        if coarse.is_empty()
            || mesh.triangles.len() + 2 * coarse.len() > MOST_TRIANGLES
            || rounds == MOST_ROUNDS
        {
            break;
        }
        mesh.halve(&coarse)?;
    }
    // A system's name would mislead about points in other units.
    let name = |side: Side| {
        let crs = record.sides[side]
            .crs
            .as_ref()
            .filter(|crs| crs.unit() == area.solution.units(side)[0])?;
        crs.epsg()
            .map(|code| format!("EPSG:{code}"))
            .or_else(|| crs.to_wkt().ok())
    };
    if let [Some(source), Some(target)] = Side::BOTH.map(name) {
        network = network.with_systems(source, target);
    }
    let contents = format!(
        "the file has {} triangles between {} vertices, and moves no point outside them",
        mesh.triangles.len(),
        mesh.vertices.len()
    );
    let remedy = message![
        "that is at the limit of its size, so use ",
        Opt::Format.set("ntv2"),
        ", or fit between two projected systems with ",
        Opt::Distortion.set("tin")
    ];
    let mut export = GridExport::new(network.to_json().into_bytes(), &contents, &losses, &remedy);
    let off_level = area
        .points
        .iter()
        .filter_map(|&point| mesh.off_level(point));
    export.remarks.extend(level_warning(off_level, mesh.level));
    Ok(export)
}

fn edges([a, b, c]: [usize; 3]) -> [Edge; 3] {
    [[a, b], [b, c], [c, a]].map(|[from, to]| [from.min(to), from.max(to)])
}

impl Mesh<'_> {
    fn vertex(&self, source: [f64; 2]) -> Option<Vertex> {
        let target = self
            .area
            .solution
            .forward([source[0], source[1], self.level])
            .ok()?;
        Some(Vertex {
            metres: self.area.in_metres(target)?,
            source,
            target,
        })
    }

    fn add(&mut self, source: Option<[f64; 2]>) -> Result<usize, SolutionError> {
        self.vertices.push(source.and_then(|source| self.vertex(source)).ok_or_else(|| {
            SolutionError::refused("the box around the control points reaches beyond where their systems can be used; fit a smaller area")
        })?);
        Ok(self.vertices.len() - 1)
    }

    /// What it costs at a source point that the file takes its height as a mere offset.
    fn off_level(&self, point @ [x, y, height]: [f64; 3]) -> Option<f64> {
        let ([east, north, up], truth) = (
            self.vertex([x, y])?.target,
            self.area.solution.forward(point).ok()?,
        );
        let up = if self.area.has_heights() {
            up + height - self.level
        } else {
            truth[2]
        };
        Some(
            (self.area.in_metres([east, north, up])? - self.area.in_metres(truth)?)
                .length()
                .0,
        )
    }

    fn start(&mut self) -> Result<(), SolutionError> {
        let solution = self.area.solution;
        let own = Part::ALL
            .into_iter()
            .find_map(|part| Some((part, solution.field()?.layer(part)?.triangles()?)));
        if let Some(((part, triangles), field)) = own.zip(solution.field()) {
            let [x, y, _] = self.area.points[0];
            let height = self
                .vertex([x, y])
                .map_or(0.0, |vertex| match solution.record().frame {
                    Frame::Geocentric => Ellipsoid::GRS80
                        .to_geodetic(vertex.metres)
                        .map_or(0.0, |place| place.height().0),
                    _ => vertex.metres.z,
                });
            for image in field.points(part, Metres(height)) {
                let source = solution.own_source(solution.linear_part().inverse(image));
                self.add(source.map(|[x, y, _]| [x, y]))?;
            }
            self.triangles = triangles
                .iter()
                .map(|corners| corners.map(|corner| corner as usize))
                .collect();
            return Ok(());
        }
        let in_degrees = solution.record().sides[Side::Source]
            .crs
            .as_ref()
            .is_some_and(|crs| crs.kind() == CrsKind::Geographic);
        let aspect = if in_degrees {
            self.area.points[0][1].to_radians().cos()
        } else {
            1.0
        };
        let places = self.area.points.iter().map(|point| [point[0], point[1]]);
        let least = if self.area.points.len() > 1 {
            0.0
        } else {
            LEAST_MARGINS[usize::from(in_degrees)]
        };
        let [low, high] = bounds(places, self.area.margin(), aspect, least);
        for (row, column) in
            (0..=CELLS).flat_map(|row| (0..=CELLS).map(move |column| (row, column)))
        {
            let along = |axis: usize, step: usize| {
                low[axis] + (high[axis] - low[axis]) * step as f64 / CELLS as f64
            };
            let corner = self.add(Some([along(0, column), along(1, row)]))?;
            if row > 0 && column > 0 {
                let below = corner - CELLS - 1;
                self.triangles
                    .extend([[below - 1, below, corner], [below - 1, corner, corner - 1]]);
            }
        }
        Ok(())
    }

    fn network(&self) -> Result<Triangulation, GridError> {
        let vertices = || self.vertices.iter();
        let network = Triangulation::new(
            vertices().map(|vertex| vertex.source).collect(),
            self.triangles.clone(),
        )?
        .with_targets(
            vertices()
                .map(|vertex| [vertex.target[0], vertex.target[1]])
                .collect(),
        )?;
        if self.area.has_heights() {
            network.with_height_offsets(
                vertices()
                    .map(|vertex| vertex.target[2] - self.level)
                    .collect(),
            )
        } else {
            Ok(network)
        }
    }

    /// The losses at the control points, and in the middle of each triangle and of its sides; and
    /// the triangles that lose too much.
    fn test(&self, network: &Triangulation) -> (Vec<f64>, Vec<[usize; 3]>) {
        const MIDDLES: [[f64; 3]; 4] = [
            [1.0 / 3.0; 3],
            [0.5, 0.5, 0.0],
            [0.0, 0.5, 0.5],
            [0.5, 0.0, 0.5],
        ];
        let middles = self
            .triangles
            .iter()
            .flat_map(|&corners| MIDDLES.map(|weights| (corners, weights)));
        let control = self
            .area
            .points
            .iter()
            .filter_map(|point| network.locate([point[0], point[1]]));
        let (mut losses, mut coarse) = (Vec::new(), Vec::new());
        for (corners, weights) in middles.chain(control) {
            let blend = |part: &dyn Fn(&Vertex) -> f64| {
                (0..3)
                    .map(|k| weights[k] * part(&self.vertices[corners[k]]))
                    .sum::<f64>()
            };
            let source = [0, 1].map(|axis| blend(&|vertex| vertex.source[axis]));
            let given = self
                .area
                .in_metres([0, 1, 2].map(|axis| blend(&|vertex| vertex.target[axis])));
            let Some(loss) = given
                .zip(self.vertex(source))
                .map(|(given, truth)| (given - truth.metres).length().0)
            else {
                continue;
            };
            // Outside the control area the solution itself is far less sure than this.
            let is_inside = self.area.covers([source[0], source[1], self.level]);
            losses.extend(is_inside.then_some(loss));
            if loss >= TESTED_LOSS * if is_inside { 1.0 } else { 5.0 }
                && coarse.last() != Some(&corners)
            {
                coarse.push(corners);
            }
        }
        (losses, coarse)
    }

    fn longest(&self, edges: impl Iterator<Item = Edge>) -> Option<Edge> {
        let length = |&[from, to]: &Edge| {
            (self.vertices[from].metres - self.vertices[to].metres)
                .length()
                .0
        };
        edges.max_by(|a, b| length(a).total_cmp(&length(b)))
    }

    /// Halves the longest side of each of these triangles, and of every other that has a side
    /// halved, which keeps them from growing thin (Rivara 1984).
    fn halve(&mut self, coarse: &[[usize; 3]]) -> Result<(), SolutionError> {
        let mut middles: HashMap<Edge, usize> = HashMap::new();
        let mut waiting = coarse.to_vec();
        while !waiting.is_empty() {
            let known = middles.len();
            for corners in waiting {
                if let Some(edge) = self
                    .longest(edges(corners).into_iter())
                    .filter(|edge| !middles.contains_key(edge))
                {
                    let [from, to] = edge.map(|end| self.vertices[end].source);
                    middles.insert(
                        edge,
                        self.add(Some([0, 1].map(|axis| from[axis].midpoint(to[axis]))))?,
                    );
                }
            }
            let is_touched = |corners: &[usize; 3]| {
                edges(*corners)
                    .iter()
                    .any(|edge| middles.contains_key(edge))
            };
            waiting = self
                .triangles
                .iter()
                .copied()
                .take_while(|_| middles.len() > known)
                .filter(is_touched)
                .collect();
        }
        let mut waiting = std::mem::take(&mut self.triangles);
        while let Some(corners) = waiting.pop() {
            match self.longest(
                edges(corners)
                    .into_iter()
                    .filter(|edge| middles.contains_key(edge)),
            ) {
                Some(edge) => waiting.extend(edge.map(|end| {
                    corners.map(|corner| {
                        if corner == end {
                            middles[&edge]
                        } else {
                            corner
                        }
                    })
                })),
                None => self.triangles.push(corners),
            }
        }
        Ok(())
    }
}
