//! A conversion as an operation for other programs.

use std::path::Path;

use geo_crs::{AxisOrder, Converter, Pipeline};
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use crate::error::Error;
use crate::systems::System;

/// The order of the axes that an operation takes and gives.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum OperationForm {
    /// East or longitude first, in degrees, for cct and pyproj
    #[default]
    Proj,
    /// Each system's own axes, for ogr2ogr -ct
    Gdal,
}

/// A PROJ operation, and what was told in choosing it.
#[derive(Debug, Clone)]
pub struct Operation {
    /// One line.
    pub text: String,
    /// The notes and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

impl OperationForm {
    /// The one operation that all the converter's points went by, or the `typical` one if there were none.
    pub(super) fn text(self, converter: &Converter, typical: &Pipeline) -> Result<String, Error> {
        let write = |pipeline: &Pipeline| match self {
            Self::Proj => pipeline.to_proj(),
            Self::Gdal => pipeline.to_proj_in_own_axes(),
        };
        let used = converter.pipelines();
        let text = write(used.first().map_or(typical, |first| first))?;
        if used
            .iter()
            .any(|pipeline| write(pipeline).is_ok_and(|other| other != text))
        {
            let text = message![
                "these points take several datum shifts or geoids, and an operation holds one; split the file, or name one shift with ",
                Opt::Via
            ];
            return Err(Diagnostic::question(Code::ShiftsDisagree, text).into());
        }
        Ok(text)
    }

    /// GDAL would take such an operation without a word, and exchange the axes.
    pub(super) fn caveat(self, typical: &Pipeline) -> Option<Diagnostic> {
        let is_north_first = [typical.source(), typical.target()]
            .iter()
            .any(|crs| crs.axis_order() == AxisOrder::NorthEast);
        let text = "this operation has east or longitude first, and these systems do not; for ogr2ogr -ct, ask for the form `gdal`";
        (self == Self::Proj && is_north_first)
            .then(|| Diagnostic::note(Code::AxisOrderAssumed, text))
    }
}

/// Adds the commands by which GDAL moves a file that we do not read, with our operation.
pub(super) fn with_recipe(error: Error, systems: [&System; 2], path: Option<&Path>) -> Error {
    if error.diagnostic().code() != Code::NeedsGdal {
        return error;
    }
    let code = |system: &System| Some(format!("EPSG:{}", system.read().ok()?.0.epsg()?));
    let [source, target] = [(systems[0], "SOURCE"), (systems[1], "TARGET")]
        .map(|(system, blank)| code(system).unwrap_or(blank.into()));
    // Within single quotes the shell expands nothing, and after ./ no name is an option.
    let file = path.map_or("FILE".into(), |path| {
        format!(
            "'{}'",
            Path::new(".")
                .join(path)
                .to_string_lossy()
                .replace('\'', r"'\''")
        )
    });
    let recipe = format!(
        ", or move it by our operation, to which you add your other options: operation=$(ogr2ogr -f GeoJSON /vsistdout/ {file} | geodatum convert --from {source} --to {target} --print-operation=gdal) && ogr2ogr -ct \"$operation\" -s_srs {source} -t_srs {target} moved.gpkg {file}"
    );
    error
        .diagnostic()
        .clone()
        .reworded(|text| message![text, recipe])
        .into()
}
