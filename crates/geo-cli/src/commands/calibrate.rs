//! `geodatum calibrate`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use geo_crs::fit::{GridKind, HeightModel, SiteOrigin};
use geo_datum::Epoch;
use geo_ellipsoid::{Angle, Metres};
use geo_workflow::{CalibrateJob, System};

use crate::control::{ControlArguments, TestArguments};
use crate::failure::Failure;
use crate::values::{self, assignment};

#[derive(Debug, Args)]
#[command(after_help = "\
A point of GRID may have a position, a height, or both. A column headed use can switch a part off:
both, plan, height or none. A grid in feet is recognised by its distances.

Examples:
  geodatum calibrate gnss.csv site.csv --source-crs wgs84 --save site.json --report site.html
  geodatum calibrate gnss.csv site.csv --source-crs wgs84 --fix s=0 --heights constant
  geodatum calibrate gnss.csv utm.csv --source-crs wgs84 --target-crs EPSG:32632 --sigma 0.01,0.02
  geodatum calibrate gnss.csv msk.csv --source-crs wgs84 --target-crs sk42 --recover tmerc --fix k_0=1")]
pub(crate) struct Calibrate {
    /// The points in the source system, or one file of pairs [default: standard input]
    #[arg(value_name = "GNSS")]
    source: Option<PathBuf>,

    /// The same points on the grid
    grid: Option<PathBuf>,

    /// The system of the GNSS points [default: the one that their file names]
    #[arg(long, value_name = "CRS")]
    source_crs: Option<String>,

    /// Estimate the grid's own projection, in place of a similarity at the site
    #[arg(long, value_name = "PROJECTION")]
    recover: Option<Projection>,

    /// The projection to calibrate on top of; with --recover, a system on the grid's datum
    #[arg(long, value_name = "CRS")]
    target_crs: Option<String>,

    /// The datum shift to --target-crs, as for convert [default: EPSG's most accurate for the points]
    #[arg(
        long,
        value_name = "SHIFT",
        allow_hyphen_values = true,
        requires = "target_crs"
    )]
    via: Option<String>,

    /// When the coordinates hold, as a decimal year, for a shift that changes with time
    #[arg(long, value_name = "YEAR", value_parser = values::epoch, requires = "target_crs")]
    epoch: Option<Epoch>,

    /// Hold parameters: s=0 for a site at scale 1, or k_0=1,lon_0=60.05 for a recovered grid
    #[arg(long, value_name = "NAME=VALUE,…", value_delimiter = ',', value_parser = assignment)]
    fix: Vec<(String, f64)>,

    /// Where the site's own projection has its origin: at the first point, or at these degrees
    /// [default: the centre of the points]
    #[arg(long, value_name = "first|LAT,LON", value_parser = origin, allow_hyphen_values = true)]
    origin: Option<SiteOrigin>,

    /// How the grid's heights differ from ellipsoidal ones
    #[arg(long, value_name = "MODEL", default_value = "auto")]
    heights: Heights,

    /// The same as --heights ellipsoidal
    #[arg(long, conflicts_with = "heights")]
    ignore_heights: bool,

    #[command(flatten)]
    tests: TestArguments,

    /// Leave out positions and heights whose residuals are longer than this, in metres
    #[arg(long, value_name = "PLAN[,HEIGHT]", value_parser = values::plan_and_height, allow_hyphen_values = true, help_heading = "Testing points")]
    tolerance: Option<[Metres; 2]>,

    #[command(flatten)]
    control: ControlArguments,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Projection {
    /// Transverse Mercator
    Tmerc,
    /// Lambert conformal conic
    Lcc,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Heights {
    /// By an inclined plane if three heights span one, else by a slope or a constant
    Auto,
    /// By a constant
    Constant,
    /// By an inclined plane
    Inclined,
    /// They do not; the grid's heights are ignored
    Ellipsoidal,
}

fn origin(text: &str) -> Result<SiteOrigin, String> {
    let degrees = |text| values::number(text).ok();
    match (
        text,
        text.split_once(',')
            .and_then(|(lat, lon)| degrees(lat).zip(degrees(lon))),
    ) {
        ("first", _) => Ok(SiteOrigin::FirstPoint),
        ("centre" | "center", _) => Ok(SiteOrigin::Centre),
        (_, Some((latitude, longitude))) if latitude.abs() <= 90.0 && longitude.abs() <= 360.0 => {
            Ok(SiteOrigin::At {
                latitude: Angle::from_degrees(latitude),
                longitude: Angle::from_degrees(longitude),
            })
        }
        _ => Err("give first, or latitude and longitude in degrees, as in 48.1,11.5".into()),
    }
}

impl Calibrate {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let kind = match self.recover {
            None => GridKind::Site,
            Some(Projection::Tmerc) => GridKind::TransverseMercator,
            Some(Projection::Lcc) => GridKind::Lambert,
        };
        let heights = match self.heights {
            _ if self.ignore_heights => HeightModel::Ellipsoidal,
            Heights::Auto => HeightModel::Auto,
            Heights::Constant => HeightModel::Constant,
            Heights::Inclined => HeightModel::Inclined,
            Heights::Ellipsoidal => HeightModel::Ellipsoidal,
        };
        let system = self.source_crs.map_or_else(System::of_file, System::from);
        let files = [self.source.as_deref(), self.grid.as_deref()];
        let job = self
            .control
            .job(files, &self.tests, &self.fix, |gnss, grid| match grid {
                Some(grid) => CalibrateJob::new(gnss, grid, system),
                None => CalibrateJob::of_pairs(gnss, system),
            })?;
        let mut job = job
            .recover(kind)
            .heights(heights)
            .origin(self.origin.unwrap_or_default());
        if let Some([plan, height]) = self.tolerance {
            job = job.tolerances(plan, height);
        }
        if let Some(system) = self.target_crs {
            job = job.target_crs(system);
        }
        if let Some(via) = self.via {
            job = job.via(via);
        }
        if let Some(epoch) = self.epoch {
            job = job.epoch(epoch);
        }
        self.control.results.deliver(job.run())
    }
}
