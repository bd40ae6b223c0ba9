//! How far each block reaches, which tells what an insert loses by keeping its shape.

use std::collections::HashMap;

use super::groups::{Fault, Groups};
use super::reader::{BlockName, block_name};
use crate::write::extent::Extent;
use crate::write::similarity::Axes;
use crate::write::steps::{Vector, difference};

/// Blocks that are nested deeper count only so far.
const DEEPEST: usize = 16;

/// How an insert places its block.
pub(super) struct Placement {
    block: BlockName,
    axes: Axes,
    origin: Vector,
    scales: Vector,
    degrees: f64,
    /// From the first of an array's copies to the last.
    array: [f64; 2],
}

impl Placement {
    pub(super) fn of(insert: Groups<'_>) -> Result<Self, Fault> {
        let number = |code, default| insert.slot(code, default, 0).map(|slot| slot.value);
        let span =
            |count, spacing| Ok((insert.whole(count).max(1) - 1) as f64 * number(spacing, 0.0)?);
        Ok(Self {
            block: block_name(insert),
            axes: Axes::about([number(210, 0.0)?, number(220, 0.0)?, number(230, 1.0)?]),
            origin: insert.position(10)?,
            scales: [number(41, 1.0)?, number(42, 1.0)?, number(43, 1.0)?],
            degrees: number(50, 0.0)?,
            array: [span(70, 44)?, span(71, 45)?],
        })
    }

    /// Of an offset from the insertion point, before it is turned.
    fn in_world(&self, [x, y, z]: Vector) -> Vector {
        let ((sine, cosine), [east, north, up]) =
            (self.degrees.to_radians().sin_cos(), self.origin);
        self.axes.to_world([
            east + cosine * x - sine * y,
            north + sine * x + cosine * y,
            up + z,
        ])
    }
}

#[derive(Default)]
struct Block {
    base: Vector,
    extent: Extent,
    is_external: bool,
    awaits_others: bool,
}

#[derive(Default)]
pub(super) struct Blocks {
    by_name: HashMap<BlockName, Block>,
    /// Inserts of blocks that were not yet whole, with the blocks that hold them.
    waiting: Vec<(BlockName, Placement)>,
    /// Of model space. It stands for that of an external reference.
    pub(super) drawing: Extent,
}

impl Blocks {
    pub(super) fn begin(&mut self, head: Groups<'_>) -> Result<(), Fault> {
        let block = Block {
            base: head.position(10)?,
            is_external: head.whole(70) & 4 != 0,
            ..Block::default()
        };
        self.by_name.insert(block_name(head), block);
        Ok(())
    }

    pub(super) fn extend(&mut self, name: &BlockName, points: impl IntoIterator<Item = Vector>) {
        if let Some(block) = self.by_name.get_mut(name) {
            points.into_iter().for_each(|point| block.extent.add(point));
        }
    }

    pub(super) fn nest(&mut self, name: &BlockName, placement: Placement) {
        if self
            .by_name
            .get(&placement.block)
            .is_some_and(|inner| !inner.awaits_others)
        {
            self.extend(name, self.cover(&placement).1);
        } else if let Some(outer) = self.by_name.get_mut(name) {
            outer.awaits_others = true;
            self.waiting.push((name.clone(), placement));
        }
    }

    /// To be called after the last block.
    pub(super) fn settle(&mut self) {
        let waiting = std::mem::take(&mut self.waiting);
        for (name, placement) in waiting.iter().rev().cycle().take(DEEPEST * waiting.len()) {
            self.extend(name, self.cover(placement).1);
        }
    }

    /// In the world: the place of an insert's content that is nearest to its insertion point, and the
    /// content's corners. Then whether that has no height. Whole plans are often inserted at the origin.
    pub(super) fn cover(&self, placement: &Placement) -> (Vector, Vec<Vector>, bool) {
        let block = match self.by_name.get(&placement.block) {
            Some(block) if block.is_external && self.drawing.has(0) => {
                return (self.drawing.middle(), self.drawing.corners().into(), false);
            }
            Some(block) if block.extent.has(0) => block,
            _ => return (placement.in_world([0.0; 3]), Vec::new(), true),
        };
        let mut reach = Extent::default();
        for corner in [block.extent.least, block.extent.greatest] {
            let own = difference(corner, block.base);
            let [x, y, z] = [0, 1, 2].map(|axis| own[axis] * placement.scales[axis]);
            reach.add([x, y, z]);
            reach.add([x + placement.array[0], y + placement.array[1], z]);
        }
        let nearest = [0, 1, 2].map(|axis| reach.least[axis].max(0.0).min(reach.greatest[axis]));
        let corners = reach.corners().map(|corner| placement.in_world(corner));
        (
            placement.in_world(nearest),
            corners.into(),
            reach.least[2] == 0.0 && reach.greatest[2] == 0.0,
        )
    }
}
