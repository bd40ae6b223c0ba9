//! A cloud's points as the rows of a table.

use std::io::{Read, Write};
use std::sync::Arc;

use super::attributes::Attribute;
use super::batches::{Batch, Batches};
use super::file::Cloud;
use crate::source::listing::Listing;

/// Few, since a cloud that stays a cloud is listed only as far as its head.
const BATCH_POINTS: u64 = 1024;

pub(super) fn rows(cloud: &Arc<Cloud>, attributes: Vec<Attribute>) -> impl Read + Send + use<> {
    let (mut batches, mut batch) = (Batches::of_at_most(cloud, BATCH_POINTS), Batch::default());
    let cloud = Arc::clone(cloud);
    Listing::new(move |out: &mut Vec<u8>| {
        if !batches.next(&mut batch)? {
            return Ok(false);
        }
        batch.unpack(&cloud)?;
        for point in batch.points.chunks_exact(cloud.shape.bytes) {
            let [x, y, z] = cloud.position(point);
            write!(out, "{x:?}\t{y:?}\t{z:?}")?;
            for attribute in &attributes {
                out.push(b'\t');
                attribute.push(point, out)?;
            }
            out.push(b'\n');
        }
        Ok(true)
    })
}
