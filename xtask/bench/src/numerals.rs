//! The hand-written reading and writing of numbers, beside the standard library's.
//!
//! They are private to `geo-io`, so their sources are compiled in here.

#[path = "../../../crates/geo-io/src/text/column_digits.rs"]
mod column_digits;
#[path = "../../../crates/geo-io/src/text/fixed.rs"]
mod fixed;
#[path = "../../../crates/geo-io/src/text/powers.rs"]
mod powers;
#[path = "../../../crates/geo-io/src/text/scan.rs"]
mod scan;

use std::hint::black_box;
use std::io::Write;

use fearless_simd::{Level, dispatch};

use self::column_digits::{ColumnDigits, ROOM};
use crate::table::{Row, Table};
use crate::{Point, timing};

/// About as many points as the command writes at a time.
const BLOCK: usize = 1_024;

pub(crate) fn run(positions: &[Point], table: &Table) {
    let mut text = Vec::new();
    // Of the size of a grid's coordinates.
    let scaled = |&[east, north, height]: &Point| [east * 1e4, north * 1e5, height];
    let values = Vec::from_iter(positions.iter().flat_map(scaled));
    by_std(&values, &mut text);
    // The scanner looks ahead by the width of a vector.
    text.extend([b' '; 16]);
    read("Reading a point's three numbers", &text, table);
    write("Writing a point's three numbers", &values, table);
}

fn by_std(values: &[f64], out: &mut Vec<u8>) {
    for value in values {
        write!(out, "{value:.4},").expect("memory takes any text");
    }
}

fn read(name: &'static str, text: &[u8], table: &Table) {
    if !table.wants(name) {
        return;
    }
    let time = |work: &dyn Fn() -> f64| timing::per_point(&mut 0.0, |_| {}, |sum| *sum = work());
    let fields = str::from_utf8(text).expect("digits are ASCII").split(',');
    let peer = time(&|| fields.clone().flat_map(str::parse::<f64>).sum());
    let own = time(&|| {
        dispatch!(Level::new(), simd => {
            let (mut sum, mut rest) = (0.0, text);
            while let Some((value, length)) =
                scan::short_decimal(simd, rest, b'.').or_else(|| scan::any_decimal(rest, b'.', true))
            {
                (sum, rest) = (sum + value, &rest[length + 1..]);
            }
            sum
        })
    });
    Row {
        name,
        peers: vec![("std", peer)],
        one_point: Some(own),
        ..Row::default()
    }
    .add_to(table);
}

fn write(name: &'static str, values: &[f64], table: &Table) {
    if !table.wants(name) {
        return;
    }
    let (decimals, length) = (black_box(4), 3 * BLOCK);
    type Work<'a> = &'a dyn Fn(&[f64], &mut Vec<u8>, &mut ColumnDigits);
    let time = |work: Work<'_>| {
        let each_block = |(out, digits): &mut (Vec<u8>, ColumnDigits)| {
            for block in values.chunks(length) {
                out.clear();
                work(block, out, digits);
                black_box(&out);
            }
        };
        timing::per_point(&mut Default::default(), |_| {}, each_block)
    };
    let one_by_one = time(&|block, out, _| {
        for &value in block {
            fixed::push_fixed(out, value, decimals, b'.');
            out.push(b',');
        }
    });
    let columns = time(&|block, out, digits| {
        out.resize(ROOM * length, 0);
        let (numerals, mut at) = (digits.find(block, decimals, *b".,"), 0);
        for index in 0..block.len() {
            let room = out[at..].first_chunk_mut().expect("each has its room");
            at += numerals.write(index, room).unwrap_or(0);
        }
    });
    Row {
        name,
        peers: vec![("std", time(&|block, out, _| by_std(block, out)))],
        columns: Some(columns),
        one_point: Some(one_by_one),
        ..Row::default()
    }
    .add_to(table);
}
