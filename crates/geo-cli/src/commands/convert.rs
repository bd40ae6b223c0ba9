//! `geodatum convert`

use clap::{Args, ValueEnum};
use geo_datum::{Epoch, Formula};
use geo_workflow::{ConvertJob, System};

use crate::failure::Failure;
use crate::grids::{FolderArguments, GeoidArguments};
use crate::values::{self, RotationSense};
use crate::writing::StreamArguments;

#[derive(Debug, Args)]
#[command(after_help = "\
A system is an EPSG code, a PROJ string, WKT, PROJJSON, a MapInfo CoordSys line, a .prj file, or a
short name such as wgs84, sk42/gk7, sk42/gk, wgs84/utm37n, wgs84/utm or pz90.11/xyz. Heights are ellipsoidal,
unless a geoid is given or the system is compound, as EPSG:7405 and EPSG:25832+5941 are.

Examples:
  geodatum convert --from wgs84 --to sk42/gk7 points.csv
  geodatum convert --from EPSG:28407 --to wgs84 --via EPSG:5044 catalogue.xlsx -o points.geojson
  geodatum convert --from sk42/gk --to sk42 --columns id,n,e,h --output-angles dms points.txt
  geodatum convert --from sk42 --to wgs84 --via 23.57,-140.95,-79.8,0,-0.35,-0.79,-0.22 \\
      --convention coordinate-frame points.csv
  geodatum convert --from EPSG:4258 --to EPSG:25832+5941 --grid-dir grids gnss.csv
  geodatum convert --to EPSG:32637 cloud.laz -o utm.laz
  echo 55.75 37.6 | geodatum convert --from wgs84 --to wgs84/utm37n")]
pub(crate) struct Convert {
    /// The system that the points are in [default: the one that the file names]
    #[arg(long, value_name = "CRS")]
    from: Option<String>,

    /// The system to convert them to
    #[arg(long, value_name = "CRS")]
    to: String,

    /// The datum shift: EPSG:CODE, a grid FILE or inverse:FILE, FIT.json, gost, +proj=helmert…,
    /// TX,TY,TZ, or TX,TY,TZ,RX,RY,RZ,S in metres, arc-seconds and ppm or with units (1.9urad). `none`
    /// can be wrong by hundreds of metres [default: EPSG's most accurate for the points]
    #[arg(long, value_name = "SHIFT", allow_hyphen_values = true)]
    via: Option<String>,

    /// The sense of the rotations typed after --via
    #[arg(long, requires = "via")]
    convention: Option<RotationSense>,

    /// When the coordinates hold, as a decimal year, for a shift that changes with time; a column
    /// `epoch` gives each point its own
    #[arg(long, value_name = "YEAR", value_parser = values::epoch)]
    epoch: Option<Epoch>,

    /// Move the points to this epoch by their columns vx,vy,vz or ve,vn,vh, in metres a year
    #[arg(long, value_name = "YEAR", value_parser = values::epoch)]
    target_epoch: Option<Epoch>,

    #[command(flatten)]
    geoids: GeoidArguments,

    #[command(flatten)]
    grids: FolderArguments,

    /// Shift by an approximate formula, to reproduce results that were computed with it
    #[arg(long, value_name = "NAME", default_value = "geocentric")]
    formula: ShiftFormula,

    /// Add the grid's scale, convergence and, with heights, combined_scale as columns
    #[arg(long)]
    factors: bool,

    #[command(flatten)]
    points: StreamArguments,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum ShiftFormula {
    /// Exactly, through geocentric coordinates
    #[value(alias = "exact")]
    Geocentric,
    /// The seven-parameter differential formulas in two passes, as in GOST 32453
    #[value(alias = "differential-two-pass")]
    Differential,
    /// The same in one pass
    DifferentialOnePass,
    /// Molodensky's standard formulas, for a translation
    Molodensky,
    /// Molodensky's abridged formulas, for a translation
    AbridgedMolodensky,
}

impl ShiftFormula {
    fn approximation(self) -> Option<Formula> {
        match self {
            Self::Geocentric => None,
            Self::Differential => Some(Formula::DifferentialTwoPass),
            Self::DifferentialOnePass => Some(Formula::DifferentialOnePass),
            Self::Molodensky => Some(Formula::Molodensky),
            Self::AbridgedMolodensky => Some(Formula::AbridgedMolodensky),
        }
    }
}

impl Convert {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let source = self.from.map_or_else(System::of_file, System::from);
        let mut job = ConvertJob::new(source, self.to).observer(self.points.observer());
        if let Some(via) = self.via {
            job = job.via(via);
        }
        if let Some(convention) = self.convention {
            job = job.convention(convention.into());
        }
        if let Some(epoch) = self.epoch {
            job = job.epoch(epoch);
        }
        if let Some(epoch) = self.target_epoch {
            job = job.target_epoch(epoch);
        }
        job = self
            .grids
            .grid_dir
            .into_iter()
            .fold(job, ConvertJob::grid_dir);
        job = self
            .geoids
            .source_geoid
            .into_iter()
            .fold(job, ConvertJob::source_geoid);
        job = self
            .geoids
            .target_geoid
            .into_iter()
            .fold(job, ConvertJob::target_geoid);
        if let Some(formula) = self.formula.approximation() {
            job = job.formula(formula);
        }
        if self.points.is_strict() {
            job = job.strict();
        }
        if self.factors {
            job = job.factors();
        }
        if let Some(threads) = self.points.threads() {
            job = job.threads(threads);
        }
        job.run(self.points.points(), self.points.output()?)?;
        Ok(())
    }
}
