//! The options of the jobs that move points, and of an export.

use std::num::NonZero;

use clap::{Args, ValueEnum};
use geo_crs::fit::Spacing;
use geo_datum::{Convention, Epoch, Formula};
use geo_ellipsoid::HeightKind;

use super::common::{GeoidOptions, GridOptions, StopOptions};
use super::values::{self, table};

/// All that the user says of a conversion's datum shift and heights.
#[derive(Debug, Clone, Default, Args)]
pub struct ShiftOptions {
    /// The datum shift: EPSG:CODE, a grid FILE or inverse:FILE, FIT.json, gost, +proj=helmert…,
    /// TX,TY,TZ, or TX,TY,TZ,RX,RY,RZ,S in metres, arc-seconds and ppm or with units (1.9urad). `none`
    /// can be wrong by hundreds of metres [default: EPSG's most accurate for the points]
    #[arg(long, value_name = "SHIFT", allow_hyphen_values = true)]
    pub via: Option<String>,

    /// A fit that is in memory, in place of [`via`](Self::via).
    #[arg(skip)]
    pub via_fit: Option<std::sync::Arc<geo_crs::fit::Solution>>,

    /// The sense of the rotations typed after --via: position-vector as in +towgs84, or
    /// coordinate-frame as in GOST 32453 and MapInfo
    #[arg(long, value_name = "NAME", value_parser = values::convention())]
    pub convention: Option<Convention>,

    /// When the coordinates hold, as a decimal year or a date, for a shift that changes with time; a column
    /// `epoch` gives each point its own
    #[arg(long, value_name = "YEAR", value_parser = values::epoch)]
    pub epoch: Option<Epoch>,

    /// Move the points to this epoch by their columns vx,vy,vz or ve,vn,vh, in metres a year
    #[arg(long, value_name = "YEAR", value_parser = values::epoch)]
    pub target_epoch: Option<Epoch>,

    /// Move them by this model instead: a plate (itrf2020:EURA, itrf2014:AUST), a saved pole, a
    /// velocity grid or a deformation model
    #[arg(long, value_name = "MODEL")]
    pub motion: Option<String>,

    /// Shift by an approximate formula, to reproduce results that were computed with it; differential
    /// is that of GOST 32453, and geocentric is exact
    #[arg(long, value_name = "NAME", default_value = "geocentric", value_parser = table!["geocentric" => None, "exact" => None, "differential" => Some(Formula::DifferentialTwoPass), "differential-one-pass" => Some(Formula::DifferentialOnePass), "molodensky" => Some(Formula::Molodensky), "abridged-molodensky" => Some(Formula::AbridgedMolodensky)])]
    // With its path, clap parses `None` too as a value.
    pub formula: std::option::Option<Formula>,

    /// The geoids of the two sides.
    #[command(flatten)]
    pub geoids: GeoidOptions,

    /// Where grids are looked for.
    #[command(flatten)]
    pub grids: GridOptions,
}

/// The options of a [`ConvertJob`](crate::ConvertJob).
#[derive(Debug, Clone, Default, Args)]
pub struct ConvertOptions {
    /// The datum shift and the geoids.
    #[command(flatten)]
    pub shift: ShiftOptions,

    /// Add the grid's scale, convergence and, with heights, combined_scale as columns
    #[arg(long)]
    pub factors: bool,
    /// What the heights of points in memory are. Those of a file are told by its reading options.
    #[arg(skip)]
    pub height_kind: HeightKind,

    /// How many threads move a file, at most 8; the output is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZero<usize>>,

    /// What stops the job.
    #[command(flatten)]
    pub stops: StopOptions,
}

/// The options of an [`ApplyJob`](crate::ApplyJob).
#[derive(Debug, Clone, Default, Args)]
pub struct ApplyOptions {
    /// Transform from the target to the source
    #[arg(long)]
    pub inverse: bool,

    /// When the coordinates hold, as a decimal year or a date, for a fit with rates; a column `epoch`
    /// gives each point its own
    #[arg(long, value_name = "YEAR", value_parser = values::epoch)]
    pub epoch: Option<Epoch>,

    /// Add the standard deviations that the fit gives each point
    #[arg(long)]
    pub sigmas: bool,
    /// What the heights of points in memory are. Those of a file are told by its reading options.
    #[arg(skip)]
    pub height_kind: HeightKind,
    /// Where geoids are looked for.
    #[command(flatten)]
    pub grids: GridOptions,

    /// How many threads move a file, at most 8; the output is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZero<usize>>,

    /// What stops the job.
    #[command(flatten)]
    pub stops: StopOptions,
}

/// The options of [`export`](crate::export).
#[derive(Debug, Clone, Args)]
pub struct ExportOptions {
    /// What to write
    #[arg(long)]
    pub format: ExportTarget,

    /// The distance between a grid's nodes, such as 30sec, 0.1deg or 500m [default: the widest that loses under 5 mm]
    #[arg(long, value_name = "STEP")]
    pub spacing: Option<Spacing>,

    /// What stops the export.
    #[command(flatten)]
    pub stops: StopOptions,
}

/// What a fit is exported as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ExportTarget {
    /// One PROJ operation from the source to the target, for cct and pyproj
    Proj,
    /// The +towgs84 word of a datum fit
    Towgs84,
    /// The local system bound to WGS 84, or the calibrated grid
    Wkt2,
    /// The same in PROJJSON
    Projjson,
    /// The same in WKT1, for older programs; it cannot hold a site calibration
    Wkt1,
    /// A MapInfo CoordSys line
    Mapinfo,
    /// An NTv2 grid of shifts between two named systems
    Ntv2,
    /// The same as PROJ's Geodetic TIFF; for a calibration or a field of heights, as gtx
    Geotiff,
    /// A grid of the source's heights less the target's, like a geoid
    Gtx,
    /// PROJ's triangles, from the source's coordinates to the target's
    Tinshift,
    /// A 4 × 4 matrix, for CloudCompare, PDAL and Metashape
    Matrix,
}

impl ExportTarget {
    /// Whether its files are not text.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Ntv2 | Self::Geotiff | Self::Gtx)
    }
}
