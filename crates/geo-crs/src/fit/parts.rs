//! Passes over very many points, which threads share with the feature `rayon`.

/// The points in a part. It is fixed, so that sums are the same on any number of threads.
pub(super) const PART: usize = 8_192;

/// The results for each part, in order. A single part needs no thread.
pub(super) fn map_parts<T: Send, R: Send>(
    parts: impl Iterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    let parts = Vec::from_iter(parts);
    #[cfg(feature = "rayon")]
    if parts.len() > 1 {
        use rayon::prelude::*;
        return parts.into_par_iter().map(work).collect();
    }
    parts.into_iter().map(work).collect()
}
