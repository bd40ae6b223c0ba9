//! The version of the built-in dataset, and its owner.

/// The version and date of the built-in EPSG dataset.
pub const EPSG_VERSION: &str = include_str!("../../data/version.txt").trim_ascii_end();

/// The acknowledgement that the EPSG dataset's terms of use ask of whoever passes its data on.
pub const EPSG_CREDIT: &str = "Contains data from the EPSG Geodetic Parameter Dataset, owned by \
    the International Association of Oil & Gas Producers (IOGP) and provided as is under its \
    terms of use: https://epsg.org/terms-of-use.html";
