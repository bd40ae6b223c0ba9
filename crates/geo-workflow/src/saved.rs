//! Reading a FIT.json.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use geo_crs::fit::{FitRecord, Frame, GridHeights, MAX_FIT_BYTES, Solution};
use geo_crs::{Crs, GridFolders};
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use crate::error::Error;
use crate::journal::Journal;

/// Three points with heights are needed to tell a tilt.
const HEIGHTS_FOR_A_TILT: usize = 3;

/// Where a FIT.json is read from.
pub enum FitFile<'a> {
    /// A file. Its geoids are also looked for beside it.
    Path(&'a Path),
    /// The bytes of one, with the name that messages call it by.
    Reader(&'a str, &'a mut dyn Read),
}

/// Reads a FIT.json of this or any earlier release. A geoid that has moved is looked for in `grids`.
///
/// # Errors
/// If the file cannot be read, is no saved fit, is damaged, or has a later format version.
/// Also if its geoid is not found, or has another checksum.
pub fn load_fit(file: FitFile<'_>, grids: &GridFolders) -> Result<Solution, Error> {
    let path = match file {
        FitFile::Reader(name, bytes) => return read(name, bytes, None, grids),
        FitFile::Path(path) => path,
    };
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| Error::reading(&name, &error))?;
    if file
        .metadata()
        .is_ok_and(|found| found.len() > MAX_FIT_BYTES as u64)
    {
        return Err(Error::data(
            Code::BadSavedFit,
            format!("{name} is longer than the limit of {MAX_FIT_BYTES} bytes for a saved fit"),
        ));
    }
    read(&name, file, Some(path), grids)
}

fn read(
    name: &str,
    source: impl Read,
    path: Option<&Path>,
    grids: &GridFolders,
) -> Result<Solution, Error> {
    let unreadable = |error: io::Error| Error::reading(name, &error);
    // A file of points in the fit's place is refused from its head, however long it is.
    let mut source = BufReader::new(source.take(MAX_FIT_BYTES as u64 + 1));
    let head = geo_io::decode_text(source.fill_buf().map_err(unreadable)?);
    if !head.trim_start().starts_with('{') {
        return Err(Error::data(
            Code::BadSavedFit,
            message![
                "{name} is not a saved fit; give the JSON file that fit or calibrate wrote with ",
                Opt::Save
            ],
        ));
    }
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map_err(unreadable)?;
    // PowerShell's `>` saves UTF-16.
    let solution = Solution::from_json(&geo_io::decode_text(&bytes), path, grids);
    solution.map_err(|error| {
        Diagnostic::from(error)
            .reworded(|message| message!["{name}: ", message])
            .into()
    })
}

/// Whether a fit in space had too few heights to tell what it does to them.
pub(crate) fn has_weak_heights(record: &FitRecord) -> bool {
    let used = record.points.iter().filter(|point| point.used);
    let with_heights = used.clone().filter(|point| point.has_height).count();
    record.translation.len() == 3 && with_heights < used.count().min(HEIGHTS_FOR_A_TILT)
}

/// Repeats, where heights are computed, what the fit said of itself.
pub(crate) fn warn_of_weak_heights(record: &FitRecord, journal: &Journal<'_>) {
    if has_weak_heights(record) {
        journal.warn(Code::WeakHeights,
            "too few of this fit's points had heights, so the heights that it gives may be metres off; use its positions only",
        );
    }
}

/// The fit in a file, if its text is that of a saved fit.
pub(crate) fn if_saved(path: &Path, journal: &Journal<'_>) -> Result<Option<Solution>, Error> {
    // Every release has written the format first.
    let mut head = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(256).read_to_end(&mut head));
    if !geo_io::decode_text(&head).contains("\"geodatum-fit\"") {
        return Ok(None);
    }
    let solution = load_fit(FitFile::Path(path), &GridFolders::new())?;
    journal.has_read(path);
    journal.tell_all(doubts_about(&solution));
    Ok(Some(solution))
}

/// The grid of the calibration in a file, if its text is that of a saved fit.
pub(crate) fn grid_of(
    path: &Path,
    journal: &Journal<'_>,
) -> Result<Option<(Crs, Option<GridHeights>)>, Error> {
    let Some(solution) = if_saved(path, journal)? else {
        return Ok(None);
    };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let (crs, heights) = solution
        .grid_system()
        .map_err(|error| Diagnostic::from(error).reworded(|why| message!["{name}: ", why]))?;
    Ok(Some((crs.with_name(&name), heights)))
}

/// What stops whoever would use a bad fit, or what they must be told again.
pub(crate) fn doubts_about(solution: &Solution) -> Vec<Diagnostic> {
    let record = solution.outline();
    record
        .verdict
        .objection()
        .or_else(|| swapped_axes(record))
        .into_iter()
        .collect()
}

/// Two named systems are never mirror images, nor is one upside down, though a user may have said so.
fn swapped_axes(record: &FitRecord) -> Option<Diagnostic> {
    let diagonal = (0..record.matrix.len()).map(|axis| record.matrix[axis][axis]);
    let is_overturned = record.frame == Frame::Geocentric && diagonal.sum::<f64>() < 0.0;
    let is_named = record.sides.iter().all(|side| side.crs.is_some());
    (is_named && (record.mirrored || is_overturned)).then(|| Diagnostic::warning(Code::MirroredSystems,
            message!["this fit mirrors two named systems, so one of its files was read with north and east swapped, and they are swapped in that system here too; fit again, naming the columns with ", Opt::SourceColumns, " or ", Opt::TargetColumns],
        ))
}
