//! A cloud's points as the rows of a table.

use std::io::{Read, Write};
use std::sync::Arc;

use super::batches::{Batch, Batches};
use super::file::{Cloud, FIRST_EXTENDED_FORMAT};
use crate::source::listing::Listing;

/// What is listed after the coordinates.
pub(crate) const COLUMNS: [&str; 2] = ["intensity", "classification"];

/// Few, since a cloud that stays a cloud is listed only as far as its head.
const BATCH_POINTS: u64 = 1024;

pub(crate) fn rows(cloud: &Arc<Cloud>, header: Vec<u8>) -> impl Read + Send + use<> {
    let (mut batches, mut batch) = (Batches::of_at_most(cloud, BATCH_POINTS), Batch::default());
    let cloud = Arc::clone(cloud);
    Listing::new(header, move |out: &mut Vec<u8>| {
        if !batches.next(&mut batch)? {
            return Ok(false);
        }
        batch.unpack(&cloud)?;
        for point in batch.points.chunks_exact(cloud.shape.bytes) {
            let [x, y, z] = cloud.position(point);
            let intensity = u16::from_le_bytes([point[12], point[13]]);
            let class = match cloud.shape.format {
                ..FIRST_EXTENDED_FORMAT => point[15] & 0b1_1111,
                _ => point[16],
            };
            writeln!(out, "{x:?}\t{y:?}\t{z:?}\t{intensity}\t{class}")?;
        }
        Ok(true)
    })
}
