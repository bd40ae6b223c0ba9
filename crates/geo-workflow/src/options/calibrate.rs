//! The options of a calibration.

use clap::Args;
use geo_crs::fit::{GridKind, HeightModel, SiteOrigin};
use geo_datum::Epoch;
use geo_ellipsoid::{Angle, Metres};
use strum::VariantArray;

use super::control::{ControlOptions, TESTING};
use super::values::{self, one_of};
use crate::systems::System;

/// The options of a [`CalibrateJob`](crate::CalibrateJob).
#[derive(Debug, Clone, Default, Args)]
pub struct CalibrateOptions {
    /// The system of the GNSS points [default: the one that their file names]
    #[arg(long, value_name = "CRS")]
    pub source_crs: Option<System>,

    /// Estimate the grid's own projection, transverse Mercator or Lambert, in place of a similarity at the site
    #[arg(long, value_name = "PROJECTION", value_parser = one_of(&[GridKind::TransverseMercator, GridKind::Lambert]))]
    pub recover: Option<GridKind>,

    /// The projection to calibrate on top of; with --recover, a system on the grid's datum
    #[arg(long, value_name = "CRS")]
    pub target_crs: Option<System>,

    /// The datum shift to --target-crs, as for convert [default: EPSG's most accurate for the points]
    #[arg(long, value_name = "SHIFT", allow_hyphen_values = true)]
    pub via: Option<String>,

    /// When the coordinates hold, as a decimal year, for a shift that changes with time
    #[arg(long, value_name = "YEAR", value_parser = values::epoch)]
    pub epoch: Option<Epoch>,

    /// Where the site's own projection has its origin: at the first point, or at these degrees
    /// [default: the centre of the points]
    #[arg(long, value_name = "first|LAT,LON", value_parser = origin, allow_hyphen_values = true)]
    pub origin: Option<SiteOrigin>,

    /// How the grid's heights differ from ellipsoidal ones; auto takes an inclined plane if three
    /// heights span one, and ellipsoidal ignores the grid's heights [default: auto]
    #[arg(long, value_name = "MODEL", value_parser = one_of(HeightModel::VARIANTS))]
    pub heights: Option<HeightModel>,

    /// The same as --heights ellipsoidal
    #[arg(long, conflicts_with = "heights")]
    pub ignore_heights: bool,

    /// Those that a fit has too.
    #[command(flatten)]
    pub control: ControlOptions,

    /// Leave out positions and heights whose residuals are longer than this, in metres or as 5cm
    #[arg(long, value_name = "PLAN[,HEIGHT]", value_parser = values::plan_and_height, allow_hyphen_values = true, help_heading = TESTING)]
    pub tolerance: Option<[Metres; 2]>,
}

fn origin(text: &str) -> Result<SiteOrigin, &'static str> {
    match (text, values::numbers(text)) {
        ("first", _) => Ok(SiteOrigin::FirstPoint),
        ("centre" | "center", _) => Ok(SiteOrigin::Centre),
        (_, Ok([latitude, longitude])) if latitude.abs() <= 90.0 && longitude.abs() <= 360.0 => {
            Ok(SiteOrigin::At {
                latitude: Angle::from_degrees(latitude),
                longitude: Angle::from_degrees(longitude),
            })
        }
        _ => Err("give first, or latitude and longitude in degrees, as in 48.1,11.5"),
    }
}
