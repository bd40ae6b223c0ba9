//! The flags for geoids and for the folders of grid files.

use std::path::PathBuf;

use clap::Args;
use geo_crs::GridFolders;

const HEADING: &str = "Geoids and grids";

#[derive(Debug, Args)]
pub(crate) struct GeoidArguments {
    /// The source's heights are above this geoid: a GTX or GeoTIFF file
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub(crate) source_geoid: Option<String>,

    /// The target's heights are above this geoid
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub(crate) target_geoid: Option<String>,
}

#[derive(Debug, Args)]
pub(crate) struct FolderArguments {
    /// A folder of grid files; may be repeated [env: GEODATUM_GRIDS]
    #[arg(long, value_name = "DIR", help_heading = HEADING)]
    pub(crate) grid_dir: Vec<PathBuf>,
}

impl FolderArguments {
    pub(crate) fn folders(&self) -> GridFolders {
        (self.grid_dir.iter()).fold(GridFolders::from_environment(), GridFolders::with_dir)
    }
}
