//! Reading a FIT.json.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use geo_crs::fit::{FitRecord, Frame, MAX_FIT_BYTES, Solution};

use crate::console;
use crate::failure::Failure;

/// Reads a file, or standard input for `-`.
pub(crate) fn read(path: &Path) -> Result<Solution, Failure> {
    let name = if path == "-" {
        "standard input".into()
    } else {
        path.display().to_string()
    };
    let unreadable = |error: io::Error| Failure::data(format!("cannot read {name}: {error}"));
    let (source, size): (Box<dyn Read>, u64) = if path == "-" {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_or(0, |found| found.len());
        (Box::new(file), size)
    };
    if size > MAX_FIT_BYTES as u64 {
        return Err(Failure::data(format!(
            "{name} is longer than the limit of {MAX_FIT_BYTES} bytes for a saved fit"
        )));
    }
    // A file of points in the fit's place is refused from its head, however long it is.
    let mut source = BufReader::new(source.take(MAX_FIT_BYTES as u64 + 1));
    let head = geo_io::decode_text(source.fill_buf().map_err(unreadable)?);
    if !head
        .trim_start_matches('\u{feff}')
        .trim_start()
        .starts_with('{')
    {
        return Err(Failure::data(format!(
            "{name} is not a saved fit; give the JSON file that `fit --save` or `calibrate --save` wrote"
        )));
    }
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map_err(unreadable)?;
    // PowerShell's `>` saves UTF-16.
    let text =
        String::from_utf8(bytes).unwrap_or_else(|error| geo_io::decode_text(error.as_bytes()));
    let solution =
        Solution::from_json(&text).map_err(|error| Failure::data(format!("{name}: {error}")))?;
    warn_of_swapped_axes(solution.record());
    Ok(solution)
}

/// Repeats, where heights are computed, what the fit said of itself.
pub(crate) fn warn_of_weak_heights(record: &FitRecord) {
    let used = record.points.iter().filter(|point| point.used);
    let with_heights = used.clone().filter(|point| point.has_height).count();
    if record.translation.len() == 3 && with_heights < used.count().min(3) {
        console::warning(
            "too few of this fit's points had heights, so the heights that it gives may be metres off; use its positions only",
        );
    }
}

/// Two named systems are never mirror images, nor is one upside down.
fn warn_of_swapped_axes(record: &FitRecord) {
    let diagonal = (0..record.matrix.len()).map(|axis| record.matrix[axis][axis]);
    let is_overturned = record.frame == Frame::Geocentric && diagonal.sum::<f64>() < 0.0;
    if record.source_crs.is_some()
        && record.target_crs.is_some()
        && (record.mirrored || is_overturned)
    {
        console::warning(
            "this fit mirrors two named systems, so one of its files was read with north and east swapped, and they are swapped \
             in that system here too; fit again, naming the columns with --source-columns or --target-columns",
        );
    }
}
