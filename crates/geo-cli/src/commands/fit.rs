//! `geodatum fit`

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};
use geo_crs::fit::HeightModel;
use geo_datum::HelmertParameters;
use geo_datum::fit::{DistanceScale, Method, Model};
use geo_ellipsoid::Metres;
use geo_workflow::FitJob;

use crate::control::{ControlArguments, TestArguments};
use crate::failure::Failure;
use crate::values::{assignment, number, one_of};

#[derive(Debug, Args)]
#[command(after_help = "\
Points are matched by name, or by row if they have none. The result is the transformation from
SOURCE to TARGET. Standard deviations or weights in either file are used.

Examples:
  geodatum fit source.csv target.csv
  geodatum fit sk42.csv gnss.csv --source-crs sk42/gk7 --target-crs wgs84 --reject --save fit.json
  geodatum fit pairs.csv --model auto --exclude P4,P9 --report fit.html
  geodatum fit old.csv new.csv --fix s=0,rx=0,ry=0
  geodatum fit source.csv target.csv --method all")]
pub(crate) struct Fit {
    /// The points in the source system, or one file of pairs [default: standard input]
    source: Option<PathBuf>,

    /// The same points in the target system
    target: Option<PathBuf>,

    /// The family of transformations; auto takes the simplest that is adequate
    /// [default: helmert, or helmert2d for plain coordinates without heights]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(model_names()))]
    model: Option<String>,

    /// The algorithm; all compares those of the model [default: least squares, by svd for helmert]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()).chain(["all"])))]
    method: Option<String>,

    /// The source's system; the fit is then made in its geocentric frame
    #[arg(long, value_name = "CRS")]
    source_crs: Option<String>,

    /// The target's system
    #[arg(long, value_name = "CRS")]
    target_crs: Option<String>,

    /// Hold parameters, in metres, arc-seconds and ppm, as in s=0,rx=0
    #[arg(long, value_name = "NAME=VALUE,…", value_delimiter = ',', value_parser = assignment)]
    fix: Vec<(String, f64)>,

    /// Use only the horizontal equations of every point, as for a datum without ellipsoidal heights
    #[arg(long)]
    ignore_heights: bool,

    /// Fit positions in the plane, and give heights their own shift or plane
    #[arg(long, value_name = "MODEL", conflicts_with = "ignore_heights")]
    heights: Option<Heights>,

    #[command(flatten)]
    tests: TestArguments,

    /// Survive up to 45 % of gross errors
    #[arg(long, help_heading = "Testing points")]
    robust: bool,

    /// Fit robustly to the points whose residuals are no longer than this: up to 90 % may be wrong
    #[arg(long, value_name = "METRES", value_parser = number, allow_negative_numbers = true, help_heading = "Testing points")]
    tolerance: Option<f64>,

    /// How the quaternion, schut and rinner methods take the scale from distances
    #[arg(long, value_name = "RULE", default_value = "weighted", help_heading = "The papers' methods",
        value_parser = one_of::<DistanceScale>(DistanceScale::ALL.iter().map(|rule| rule.name())))]
    distance_scale: DistanceScale,

    /// Start values for the newton methods, in the units and convention of --fix
    #[arg(long, value_name = "TX,TY,TZ,RX,RY,RZ,S", value_parser = seven, allow_hyphen_values = true, help_heading = "The papers' methods")]
    start: Option<[f64; 7]>,

    /// Let the differential method estimate the target's ellipsoid too
    #[arg(long, help_heading = "The papers' methods")]
    solve_ellipsoid: bool,

    #[command(flatten)]
    control: ControlArguments,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Heights {
    /// By an inclined plane if three heights span one, else by a slope or a constant
    Auto,
    /// By a constant
    Constant,
    /// By an inclined plane
    Inclined,
}

/// `translation` also stands for the one in the plane.
fn model_names() -> impl Iterator<Item = &'static str> {
    Model::ALL
        .iter()
        .filter(|&&model| model != Model::Translation2d)
        .map(|model| model.name())
        .chain(["auto"])
}

fn seven(text: &str) -> Result<[f64; 7], String> {
    let values = text.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    values
        .try_into()
        .map_err(|_| "give seven numbers with commas between them".into())
}

impl Fit {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let files = [self.source.as_deref(), self.target.as_deref()];
        let job = self.control.job(
            files,
            &self.tests,
            &self.fix,
            |source, target| match target {
                Some(target) => FitJob::new(source, target),
                None => FitJob::of_pairs(source),
            },
        )?;
        let mut job = self.with_method(job)?;
        if let Some(system) = self.source_crs {
            job = job.source_crs(system);
        }
        if let Some(system) = self.target_crs {
            job = job.target_crs(system);
        }
        job = match self.model.as_deref() {
            None => job,
            Some("auto") => job.choose_model(),
            Some(name) => job.model(name.parse()?),
        };
        if self.ignore_heights {
            job = job.ignore_heights();
        }
        job = match self.heights {
            None => job,
            Some(Heights::Auto) => job.heights(HeightModel::Auto),
            Some(Heights::Constant) => job.heights(HeightModel::Constant),
            Some(Heights::Inclined) => job.heights(HeightModel::Inclined),
        };
        if self.robust {
            job = job.robust();
        }
        if let Some(tolerance) = self.tolerance {
            job = job.tolerance(Metres(tolerance));
        }
        self.control.results.deliver(job.run())
    }

    fn with_method(&self, job: FitJob) -> Result<FitJob, Failure> {
        let mut job = match self.method.as_deref() {
            None => job,
            Some("all") => job.compare_methods(),
            Some(name) => job.method(name.parse()?),
        };
        if let Some([tx, ty, tz, rx, ry, rz, s]) = self.start {
            let convention = self.control.results.convention.into();
            job = job.start(HelmertParameters::from_published(
                convention,
                [tx, ty, tz],
                [rx, ry, rz],
                s,
            ));
        }
        if self.solve_ellipsoid {
            job = job.solve_ellipsoid();
        }
        Ok(job.distance_scale(self.distance_scale))
    }
}
