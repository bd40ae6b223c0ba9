//! `geodatum convert`

use clap::Args;
use geo_workflow::options::ConvertOptions;
use geo_workflow::{ConvertJob, OperationForm, System};

use crate::failure::Failure;
use crate::stream::{self, StreamArguments};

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
    from: Option<System>,

    /// The system to convert them to
    #[arg(long, value_name = "CRS")]
    to: System,

    /// Print the PROJ operation for these points, and convert nothing
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "proj", conflicts_with = "output")]
    print_operation: Option<OperationForm>,

    #[command(flatten)]
    options: ConvertOptions,

    #[command(flatten)]
    points: StreamArguments,
}

impl Convert {
    pub(crate) fn run(mut self) -> Result<(), Failure> {
        self.options.threads = self.options.threads.or_else(stream::threads_of_environment);
        let source = self.from.unwrap_or_else(System::of_file);
        let job = ConvertJob::with(source, self.to, self.options).observer(self.points.observer());
        let (points, output) = self.points.open()?;
        if let Some(form) = self.print_operation {
            drop(output);
            return crate::output::print(&format!("{}\n", job.operation(points, form)?.text));
        }
        job.run(points, output)?;
        Ok(())
    }
}
