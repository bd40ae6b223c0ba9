//! Where a fit came from, for a report that can be signed.

use std::path::Path;

/// What a report tells beside the solution. FIT.json does not keep it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Provenance {
    /// The project, as the job was told it.
    pub project: Option<String>,
    /// The author, as the job was told it.
    pub author: Option<String>,
    /// The day of the job in UTC, as `2026-05-31`.
    pub date: Option<String>,
    /// The CRC-32 of the source's file and of the target's. Among more than 100,000 points there is none.
    pub checksums: [Option<u32>; 2],
    /// Each point of the record on both sides, east-like first and in the units of its file, with
    /// NaN for a blank. It is empty among more than 100,000 points.
    pub coordinates: Vec<[[f64; 3]; 2]>,
}

pub(super) const MOST_POINTS: usize = 100_000;

/// WebAssembly has no clock.
pub(super) fn today() -> Option<String> {
    let now = cfg!(not(target_family = "wasm")).then(jiff::Timestamp::now)?;
    Some(jiff::tz::Offset::UTC.to_datetime(now).date().to_string())
}

pub(super) fn checksum(path: &Path) -> Option<u32> {
    std::fs::read(path)
        .ok()
        .map(|bytes| crc32fast::hash(&bytes))
}
