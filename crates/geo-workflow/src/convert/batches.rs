//! Running a converter on the blocks of a file, and on points in memory.

use std::ops::Range;

use geo_crs::{Batch, BatchError, ConvertError, Converter};
use geo_diagnostic::{Code, Diagnostic, message};
use geo_io::Block;

use crate::error::Error;
use crate::stream::label_of_index;

/// The topic of the points that lie outside the area of their shift.
pub(super) const OUTSIDE: &str = "outside";

/// Converts each row by the shift of its own place, and each cloud or feature by that of its middle.
pub(super) fn convert_block(converter: &Converter, block: &mut Block) {
    let uncounted = block.is_trial().then(|| converter.counting_anew());
    let converter = uncounted.as_ref().unwrap_or(converter);
    let given = block.coordinates().map(|column| column.to_vec());
    let outside = converter.outside();

    let parts = parts(block);
    for (range, middle) in parts.iter().cloned() {
        let [x, y, z] = block.coordinates().map(|column| &mut column[range.clone()]);
        let batch = Batch::columns(x, y, z).expect("a block's columns have one length");
        let result = match middle {
            Some(middle) => converter.forward_together(middle, batch),
            None => converter.forward_batch(batch),
        };
        for (index, error) in result.err().into_iter().flat_map(BatchError::into_failures) {
            block.refuse(range.start + index, row_failure(error));
        }
    }

    // Another thread's points may have raised the count, and then none is found here.
    if converter.outside() > outside && !block.is_trial() {
        let is_outside = |&(index, middle): &(usize, Option<[f64; 3]>)| {
            let point = given.each_ref().map(|column| column[index]);
            let pipeline = converter.pipeline_at(middle.or(Some(point)));
            pipeline.is_ok_and(|it| it.forward_batch_counting(&mut [point]).outside > 0)
        };
        let mut points = parts
            .into_iter()
            .flat_map(|(range, middle)| range.map(move |index| (index, middle)));
        if let Some((first, _)) = points.find(is_outside) {
            block.point_out(OUTSIDE, first);
        }
    }
}

/// The runs of a block's points, each with the middle of its cloud or feature if it has one.
fn parts(block: &mut Block) -> Vec<(Range<usize>, Option<[f64; 3]>)> {
    let (count, mut next) = (block.coordinates()[0].len(), 0);
    let mut parts = Vec::new();
    // A single point is its own middle, and goes faster among its neighbours.
    let point = |block: &mut Block, index: usize| block.coordinates().map(|column| column[index]);
    for shape in block.shapes().to_vec() {
        if shape.points.len() != 1 || point(block, shape.points.start) != shape.middle {
            parts.push((next..shape.points.start, None));
            next = shape.points.end;
            parts.push((shape.points, Some(shape.middle)));
        }
    }
    parts.push((next..count, None));
    parts.retain(|part| !part.0.is_empty());
    parts
}

/// A refusal keeps its code and level, and any other failure is a bad row.
pub(super) fn row_failure(error: impl Into<ConvertError>) -> Diagnostic {
    match error.into() {
        ConvertError::Point(error) => Diagnostic::error(Code::BadRow, error.to_string()),
        refusal => refusal.into(),
    }
}

/// A place that has no shift at all makes a bad point. Any other refusal is the job's.
pub(super) fn refuse_failures(result: Result<(), BatchError<ConvertError>>) -> Result<(), Error> {
    let Err(error) = result else { return Ok(()) };
    let refusal = error
        .failures()
        .iter()
        .find_map(|(index, cause)| match cause {
            ConvertError::Refused(refusal) if refusal.code() != Code::NoShiftKnown => {
                let label = label_of_index(*index);
                Some(Diagnostic::clone(refusal).reworded(|text| message!["{label}: ", text]))
            }
            _ => None,
        });
    Err(refusal.map_or_else(
        || Error::data(Code::BadPoint, error.to_string()),
        Into::into,
    ))
}
