//! Moves each shape as one feature.

use std::fs::File;
use std::io;

use super::files::ShapeFiles;
use super::input::Shapefile;
use super::shapes::{Shape, Shapes};
use crate::block::{self, BLOCK_POINTS, Block};
use crate::error::{Location, ReadError, StreamError};
use crate::format::Outlet;
use crate::write::extent::{Bounds, Extent};
use crate::write::mover::Site;
use crate::write::task::{Complaint, Task, Written};

pub(super) fn rewrite(
    file: &Shapefile,
    task: &Task<'_>,
    outlet: Outlet<'_>,
    complain: Complaint<'_>,
) -> Result<Written, StreamError> {
    let unreadable = |error| StreamError::Read(ReadError::of(task.file, error));
    let site = Site::new(task, &file.sample);
    if task.options.always_third && !file.sample.extent.has(2) {
        return Err(ReadError::file(
            task.file,
            "these shapes have no place for a third coordinate; choose a system that needs none",
        )
        .into());
    }
    let [[a, b, _], [c, d, _], _] = site.steps;
    let mut files = ShapeFiles::new(outlet, task.options).map_err(StreamError::Write)?;
    let (mut shapes, mut block) = (
        Shapes::new(&file.shapes).map_err(unreadable)?,
        Block::default(),
    );
    let (mut written, mut number) = (Written::default(), 0);
    loop {
        let (mut batch, mut points, mut features) = (Vec::<Shape>::new(), Vec::new(), Vec::new());
        while points.len() + batch.len() < BLOCK_POINTS
            && let Some(shape) = shapes.next().map_err(unreadable)?
        {
            let start = points.len();
            points.extend(shape.points().map(|[east, north, height]| {
                task.axes
                    .in_system([east, north, if height.is_nan() { 0.0 } else { height }])
            }));
            let middle = Bounds::of(&points[start..]).middle(task.axes.kind);
            features.extend((shape.count > 0).then_some(block::Shape {
                points: start..points.len(),
                middle,
            }));
            batch.push(shape);
        }
        if batch.is_empty() {
            break;
        }
        let (mut failures, mut end) = (
            task.move_points(&mut points, &features, &mut block)
                .into_iter()
                .peekable(),
            0,
        );
        for mut shape in batch {
            (number, end) = (number + 1, end + shape.count);
            let own = &mut points[end - shape.count..end];
            let mut extent = Extent::default();
            if let Some((_, cause)) =
                std::iter::from_fn(|| failures.next_if(|(index, _)| *index < end))
                    .reduce(|first, _| first)
            {
                complain(ReadError::at(task.file, Location::Shape(number), cause))?;
                // A null shape, so that its row of the table stays with it.
                shape.bytes = vec![0; 4];
            } else {
                for (new, old) in own
                    .iter_mut()
                    .zip(shape.points())
                    .filter(|(_, old)| old[2].is_nan() || site.is_flat())
                {
                    new[2] = old[2];
                    written.without_height += 1;
                }
                written.points += own.len() as u64;
                extent = shape.set_points(own);
                if a * d < b * c {
                    shape.reverse_rings();
                }
            }
            files
                .write(&shape.bytes, &extent)
                .map_err(StreamError::Write)?;
        }
    }
    for ending in ["dbf", "cpg"] {
        if let Some(path) = file.companion(ending) {
            let mut table = File::open(path).map_err(unreadable)?;
            (files
                .companions
                .create(ending)
                .and_then(|mut copy| io::copy(&mut table, &mut copy)))
            .map_err(StreamError::Write)?;
        }
    }
    files
        .finish(shapes.header)
        .map(|()| written)
        .map_err(StreamError::Write)
}
