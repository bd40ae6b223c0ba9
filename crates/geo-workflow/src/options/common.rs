//! The options that several jobs share.

use std::path::PathBuf;

use clap::Args;
use geo_crs::GridFolders;
use geo_diagnostic::{Code, Policy};

const GRIDS: &str = "Geoids and grids";
const STOPPING: &str = "Questions and warnings";

/// What stops a job. By default every question does, and no warning.
#[derive(Debug, Clone, Default, Args)]
pub struct StopOptions {
    /// Overrule the refusals with these codes, which their messages give
    #[arg(long, value_name = "CODE,…", value_delimiter = ',', value_parser = code, help_heading = STOPPING)]
    pub accept: Vec<Code>,

    /// Stop at any warning
    #[arg(long, help_heading = STOPPING)]
    pub strict: bool,
}

impl StopOptions {
    pub(crate) fn policy(&self) -> Policy {
        Policy {
            strict: self.strict,
            accept: self.accept.clone(),
        }
    }
}

fn code(text: &str) -> Result<Code, &'static str> {
    text.trim()
        .parse()
        .map_err(|_| "give the code that the refusal names, such as outside-system-area")
}

/// The geoids that the heights of the two sides are above.
#[derive(Debug, Clone, Default, Args)]
pub struct GeoidOptions {
    /// The source's heights are above this geoid: a GTX or GeoTIFF file
    #[arg(long, value_name = "FILE", help_heading = GRIDS)]
    pub source_geoid: Option<String>,

    /// The target's heights are above this geoid
    #[arg(long, value_name = "FILE", help_heading = GRIDS)]
    pub target_geoid: Option<String>,
}

/// Where grid files are looked for.
#[derive(Debug, Clone, Default, Args)]
pub struct GridOptions {
    /// A folder of grid files; may be repeated [env: GEODATUM_GRIDS]
    #[arg(long, value_name = "DIR", help_heading = GRIDS)]
    pub grid_dir: Vec<PathBuf>,

    /// Grids and geoids that are already open, as from bytes. Each is found by its name.
    #[arg(skip)]
    pub in_memory: Vec<geo_crs::GridFile>,
}

impl GridOptions {
    /// These folders, and then those of the environment.
    pub fn folders(&self) -> GridFolders {
        GridFolders::preferring(&self.in_memory, &self.grid_dir)
    }
}
