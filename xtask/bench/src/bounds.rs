//! What no conversion can beat on this machine: its memory, and its arithmetic.

use std::hint::black_box;

use geo_simd::{Batch, InstructionSet, Kernel, Lanes};

use crate::table::{Row, Table, avx2};
use crate::{Point, timing};

/// So many multiply-adds for each of two coordinates, so that none has to wait for another.
struct Arithmetic<const EACH: usize>(f64);

impl<const EACH: usize> Kernel<3> for Arithmetic<EACH> {
    type Error = ();

    #[inline(always)]
    fn eval<V: Lanes>(&self, [mut x, mut y, z]: [V; 3]) -> ([V; 3], V::Mask) {
        let step = z.splat(self.0);
        for _ in 0..EACH {
            (x, y) = (x.mul_add(step, step), y.mul_add(step, step));
        }
        ([x, y, z + step], z.le(z))
    }

    fn explain(&self, _: Point) {}
}

fn row<const EACH: usize>(name: &'static str, positions: &[Point], table: &Table) {
    let kernel = black_box(Arithmetic::<EACH>(0.5));
    let on_columns = |set: InstructionSet| {
        timing::on_columns(positions, |points| {
            drop(points.with_instruction_set(set).run(&kernel))
        })
    };
    let rows = positions.to_vec();
    let singly = |points: &mut Vec<Point>| {
        points
            .iter_mut()
            .for_each(|point| *point = kernel.convert(*point).unwrap_or_default());
    };
    Row {
        name,
        columns: Some(on_columns(InstructionSet::best())),
        interleaved: Some(
            timing::in_place(&rows, |points| {
                drop(Batch::interleaved(points).run(&kernel))
            })
            .0,
        ),
        avx2: avx2().map(on_columns),
        one_point: Some(timing::in_place(&rows, singly).0),
        ..Row::default()
    }
    .add_to(table);
}

pub(crate) fn run(positions: &[Point], table: &Table) {
    row::<0>("Bound: reading and writing the points", positions, table);
    row::<50>(
        "Bound: the same with 100 multiply-adds a point",
        positions,
        table,
    );
}
