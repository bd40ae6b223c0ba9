//! Files that are more than a table: point clouds, GeoJSON, GPX and KML.

use std::io;
use std::sync::Arc;

#[cfg(feature = "las")]
use super::cloud::file::Cloud;
#[cfg(feature = "gis")]
use super::gis::file::{GisFile, GisFormat};
use super::named::NamedSystem;
use super::slice::Slice;

/// A file that has been checked, and can be read any number of times.
#[derive(Clone)]
pub(crate) enum Document {
    #[cfg(feature = "las")]
    Cloud(Arc<Cloud>),
    #[cfg(feature = "gis")]
    Gis(Arc<GisFile>),
}

impl Document {
    /// Asks for the whole `file` only if its `start` shows it to be one of these.
    pub(super) fn open(
        start: &[u8],
        file: impl FnOnce() -> io::Result<Slice>,
    ) -> io::Result<Option<Self>> {
        #[cfg(feature = "las")]
        if start.starts_with(&las::raw::LASF) {
            return Ok(Some(Self::Cloud(Arc::new(Cloud::open(file()?)?))));
        }
        #[cfg(feature = "gis")]
        if let Some((format, encoding)) = GisFormat::of(start) {
            return Ok(Some(Self::Gis(Arc::new(GisFile::open(
                file()?,
                format,
                encoding,
            )?))));
        } else if super::gis::kmz::is_kmz(start) {
            let kml = super::gis::kmz::unpack(file()?)?;
            return Ok(Some(Self::Gis(Arc::new(GisFile::open(
                kml,
                GisFormat::Kml,
                None,
            )?))));
        }
        Ok(None)
    }

    pub(crate) fn system(&self) -> Option<NamedSystem> {
        match *self {
            #[cfg(feature = "las")]
            Self::Cloud(ref cloud) => cloud.system.clone(),
            #[cfg(feature = "gis")]
            Self::Gis(ref file) => file.system(),
        }
    }
}
