//! Moves the points of a cloud.
//!
//! The offsets and scales must be chosen before the first point is written. They are estimated from
//! the head and the header; in the rare case that a point does not fit, the cloud is written again.

use std::fs::File;
use std::io;
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic};

use super::attributes::FIRST_EXTENDED_FORMAT;
use super::batches::{Batch, Batches};
use super::chunks::Packer;
use super::directions::Directions;
use super::file::{Cloud, steps};
use super::lattice::{self, Lattice, TRIAL_STEPS};
use super::output::CloudOutput;
use crate::block::{BLOCK_POINTS, Block, Shape};
use crate::error::{Location, ReadError, StreamError};
use crate::write::extent::Extent;
use crate::write::relay;
use crate::write::task::{Complaint, Task, Written};

/// What the batches of all threads may take together.
const MEMORY: u64 = 128 << 20;
/// A thread holds two batches, each also compressed, and the coder's own copy of one.
const COPIES: u64 = 6;

pub(super) fn rewrite(
    cloud: &Arc<Cloud>,
    task: &Task<'_>,
    (file, compress): (&File, bool),
    complain: Complaint<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Written, StreamError> {
    let (batch_points, are_equal) = Batches::new(cloud, compress).size();
    // Points that are left out make chunks of different sizes.
    let chunk_points = (are_equal && !task.skips_bad).then_some(batch_points as u32);
    let packer = compress.then(|| Packer::new(cloud.shape, chunk_points));
    let packer = packer
        .transpose()
        .map_err(|error| ReadError::of(task.file, error))?;
    let batch_bytes = batch_points * cloud.shape.bytes as u64;
    let middle = middle(cloud, task);
    let (expected, resolution) = estimate(cloud, task, middle);
    let mut pass = Pass {
        middle,
        directions: Directions::of(cloud),
        cloud,
        task,
        threads: task
            .threads
            .min((MEMORY / COPIES / batch_bytes).max(1) as usize),
        packer: packer.as_ref(),
        lattice: Lattice::around(&expected, resolution),
        is_repeat: false,
    };
    let system = CloudOutput::system(cloud, (task.options, task.file), remarks);
    let output = system.and_then(|system| CloudOutput::new(cloud, system, packer.as_ref(), file));
    let mut output = output.map_err(StreamError::Write)?;
    let [given, moved] = pass.run(&mut output, complain)?;
    if !pass.lattice.holds(&moved) {
        let (lattice, loses) = Lattice::holding(&moved, resolution);
        if loses {
            let [x, y, z] = lattice.scales;
            remarks.push(Diagnostic::warning(Code::CloudResolutionLost, format!(
                "the cloud is too large for LAS to keep its resolution in the new coordinates, so their steps are {x}, {y} and {z}; split it into tiles to keep it"
            )));
        }
        (pass.lattice, pass.is_repeat) = (lattice, true);
        pass.run(&mut output, &mut |_| Ok(()))?;
    }
    check_bounds(cloud, &given, task.file, remarks);
    let points = output
        .finish(&pass.lattice, &moved)
        .map_err(StreamError::Write)?;
    Ok(Written {
        points,
        without_height: 0,
    })
}

/// The header's bounds in the system, if they hold the first points.
fn trusted_bounds(cloud: &Cloud, task: &Task<'_>) -> Option<[[f64; 3]; 2]> {
    let bounds = cloud.bounds().map(|corner| task.axes.in_system(corner));
    let margins = task.axes.in_system(cloud.scales()).map(f64::abs);
    let is_inside = |point: &[f64; 3]| {
        (0..3).all(|axis| {
            (bounds[0][axis] - margins[axis]..=bounds[1][axis] + margins[axis])
                .contains(&point[axis])
        })
    };
    task.head.iter().all(is_inside).then_some(bounds)
}

/// Of those bounds, or else of the first points.
fn middle(cloud: &Cloud, task: &Task<'_>) -> [f64; 3] {
    let mut extent = Extent::default();
    let corners = trusted_bounds(cloud, task);
    corners
        .iter()
        .flatten()
        .chain(task.head)
        .for_each(|&point| extent.add(point));
    extent.middle()
}

/// Where the points will probably lie, and the longest steps that keep their resolution.
fn estimate(cloud: &Cloud, task: &Task<'_>, middle: [f64; 3]) -> (Extent, [f64; 3]) {
    /// The first points may be bad ones, and the steps differ over a cloud.
    const TRIED: usize = 16;
    let try_out = |points: &mut [[f64; 3]]| {
        let shape = Shape {
            points: 0..points.len(),
            middle,
        };
        task.move_points(
            points,
            &[shape],
            &mut Block {
                is_trial: true,
                ..Block::default()
            },
        )
    };
    let own_steps = task.axes.in_system(cloud.scales());
    let mut points = Vec::from_iter(
        task.head
            .iter()
            .step_by(task.head.len().div_ceil(TRIED).max(1))
            .copied(),
    );
    let sampled = points.len();
    if let Some(bounds) = trusted_bounds(cloud, task) {
        points.extend((0..8).map(|corner| [0, 1, 2].map(|axis| bounds[corner >> axis & 1][axis])));
    }
    let (mut extent, mut finest) = (Extent::default(), [f64::INFINITY; 3]);
    for (index, point) in points.into_iter().enumerate() {
        let mut tried = [point; 4];
        (0..3).for_each(|axis| tried[axis][axis] += TRIAL_STEPS * own_steps[axis]);
        let failures = try_out(&mut tried);
        let [moved @ .., origin] = tried;
        extent.add(origin);
        // A header's bounds may be far too wide, so they have a say in the steps only if nothing else has.
        if failures.is_empty() && (index < sampled || finest[0].is_infinite()) {
            let step = |to: [f64; 3]| [0, 1, 2].map(|axis| (to[axis] - origin[axis]) / TRIAL_STEPS);
            let found = lattice::resolution(moved.map(step));
            finest = [0, 1, 2].map(|axis| finest[axis].min(found[axis]));
        }
    }
    let in_degrees = task.options.kind == crate::system::CoordinateKind::Geodetic;
    let resolution = [0, 1, 2].map(|axis| match finest[axis] {
        step if step.is_normal() => step,
        // A tenth of a millimetre, where no point could be tried.
        _ if in_degrees && axis < 2 => 1e-9,
        _ => 1e-4,
    });
    (extent, resolution)
}

/// LAS has no checksum, so points beyond the header's bounds are the only sign of some damage.
fn check_bounds(cloud: &Cloud, given: &Extent, file: &str, remarks: &mut Vec<Diagnostic>) {
    let ([least, greatest], scales) = (cloud.bounds(), cloud.scales());
    let is_outside = |axis: usize| {
        let step = scales[axis].abs();
        given.least[axis] < least[axis] - step || given.greatest[axis] > greatest[axis] + step
    };
    if least != greatest && (0..3).any(is_outside) {
        remarks.push(Diagnostic::warning(Code::CloudBoundsWrong, format!(
            "{file}: some points lie outside the bounds that its header gives; either the header is out of date or the points are damaged"
        )));
    }
}

/// One run through the points.
struct Pass<'a> {
    cloud: &'a Arc<Cloud>,
    task: &'a Task<'a>,
    threads: usize,
    packer: Option<&'a Packer>,
    lattice: Lattice,
    is_repeat: bool,
    middle: [f64; 3],
    directions: Option<Directions>,
}

#[derive(Default)]
struct Job {
    batch: Batch,
    block: Block,
    chunk: Vec<u8>,
    /// In the file's own coordinates, and in the new ones.
    extents: [Extent; 2],
    /// The index in the file, the number of the return, and the cause.
    left_out: Vec<(u64, u8, Diagnostic)>,
    error: Option<io::Error>,
}

impl Pass<'_> {
    /// Gives the extents of the points before and after.
    fn run(
        &self,
        output: &mut CloudOutput<'_>,
        complain: Complaint<'_>,
    ) -> Result<[Extent; 2], StreamError> {
        let unreadable = |error| StreamError::Read(ReadError::of(self.task.file, error));
        let mut batches = Batches::new(self.cloud, self.packer.is_some());
        let mut extents = [Extent::default(); 2];
        output.begin().map_err(StreamError::Write)?;
        relay::run(
            self.threads,
            |job: &mut Job| batches.next(&mut job.batch).map_err(unreadable),
            |job| job.error = self.work(job).err(),
            |job| {
                job.error
                    .take()
                    .map_or(Ok(()), |error| Err(unreadable(error)))?;
                for (index, return_number, cause) in job.left_out.drain(..) {
                    complain(ReadError::at(
                        self.task.file,
                        Location::Point(index + 1),
                        cause,
                    ))?;
                    output.leave_out(return_number);
                }
                (0..2).for_each(|side| extents[side].join(&job.extents[side]));
                if !self.lattice.holds(&extents[1]) {
                    // The rest of this pass only measures.
                    return Ok(());
                }
                let bytes = if self.packer.is_some() {
                    &job.chunk
                } else {
                    &job.batch.points
                };
                let count = job.batch.points.len() / self.cloud.shape.bytes;
                output
                    .write(bytes, count as u64)
                    .map_err(StreamError::Write)
            },
        )?;
        Ok(extents)
    }

    fn work(&self, job: &mut Job) -> io::Result<()> {
        job.batch.unpack(self.cloud)?;
        job.extents = Default::default();
        job.block.is_trial = self.is_repeat;
        let (length, first) = (self.cloud.shape.bytes, job.batch.first);
        for (number, points) in job
            .batch
            .points
            .chunks_mut(BLOCK_POINTS * length)
            .enumerate()
        {
            job.extents[0].join(&self.load(points, &mut job.block));
            job.block.shapes = vec![Shape {
                points: 0..points.len() / length,
                middle: self.middle,
            }];
            self.task.move_block(&mut job.block);
            if let Some(directions) = &self.directions {
                directions.turn((self.cloud, self.task), points, &mut job.block);
            }
            job.extents[1].join(&self.store(&job.block, points));
            for (index, cause) in job.block.failures.drain(..) {
                let bits = if self.cloud.shape.format < FIRST_EXTENDED_FORMAT {
                    0b111
                } else {
                    0b1111
                };
                let in_file = first + (number * BLOCK_POINTS + index) as u64;
                job.left_out
                    .push((in_file, points[index * length + 14] & bits, cause));
            }
        }
        if !job.left_out.is_empty() {
            let mut bad = job.left_out.iter().map(|(index, ..)| *index).peekable();
            let points = (first..).zip(job.batch.points.chunks_exact(length));
            let kept = points.filter(|(index, _)| bad.next_if_eq(index).is_none());
            job.batch.points = kept.flat_map(|(_, point)| point).copied().collect();
        }
        match self.packer {
            Some(packer) => packer.pack(&job.batch.points, &mut job.chunk),
            None => Ok(()),
        }
    }

    #[inline(never)]
    fn load(&self, points: &[u8], block: &mut Block) -> Extent {
        let points = points.chunks_exact(self.cloud.shape.bytes);
        let (scales, offsets) = (self.cloud.scales(), self.cloud.offsets());
        let mut extent = Extent::default();
        for (axis, column) in block.coordinates.iter_mut().enumerate() {
            let place = |step: i32| f64::from(step) * scales[axis] + offsets[axis];
            let (mut least, mut greatest, unit) = (i32::MAX, i32::MIN, self.task.axes.scales[axis]);
            column.clear();
            column.extend(points.clone().map(|point| {
                let step = steps(point)[axis];
                (least, greatest) = (least.min(step), greatest.max(step));
                place(step) * unit
            }));
            extent.least[axis] = place(least).min(place(greatest));
            extent.greatest[axis] = place(least).max(place(greatest));
        }
        if self.task.axes.is_north_first {
            block.coordinates.swap(0, 1);
        }
        extent
    }

    /// A point that failed, or that does not fit, gets bytes that are never written.
    #[inline(never)]
    fn store(&self, block: &Block, points: &mut [u8]) -> Extent {
        let [first, second, third] = &block.coordinates;
        let steps = [0, 1, 2].map(|axis| self.lattice.steps(axis));
        let mut extent = Extent::default();
        let points = points.chunks_exact_mut(self.cloud.shape.bytes);
        for (point, ((&a, &b), &c)) in points.zip(first.iter().zip(second).zip(third)) {
            extent.add([a, b, c]);
            let (words, _) = point[..12].as_chunks_mut();
            words[0] = (steps[0](a) as i32).to_le_bytes();
            words[1] = (steps[1](b) as i32).to_le_bytes();
            words[2] = (steps[2](c) as i32).to_le_bytes();
        }
        extent
    }
}
