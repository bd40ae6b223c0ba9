//! The JSON file that lists the grids of PROJ's deformation model, version 1.0.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

use super::Deformation;
use super::model::{Component, Measure, Model};
use super::time::{TimeFunction, Year};
use crate::error::{Fault, GridError};
use crate::extent::Extent;
use crate::format::{self, Contents};
use crate::input::Input;

pub(crate) const FILE_TYPE: &str = "deformation_model_master_file";
/// Each keeps a file open. New Zealand's model has 31.
const MAX_COMPONENTS: usize = 500;

#[derive(Deserialize)]
struct Document {
    format_version: String,
    source_crs: String,
    target_crs: String,
    horizontal_offset_unit: Option<String>,
    extent: Area,
    time_extent: Years,
    components: Vec<Listed>,
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "parameters", rename_all = "snake_case")]
enum Area {
    Bbox { bbox: [f64; 4] },
}

#[derive(Deserialize)]
struct Years {
    first: Year,
    last: Year,
}

#[derive(Deserialize)]
struct Listed {
    displacement_type: Moves,
    extent: Area,
    spatial_model: Grid,
    time_function: TimeFunction,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
enum Moves {
    None,
    Horizontal,
    Vertical,
    #[serde(rename = "3d")]
    Both,
}

#[derive(Deserialize)]
struct Grid {
    interpolation_method: String,
    filename: String,
}

impl Area {
    fn extent(&self) -> Extent {
        let Self::Bbox {
            bbox: [west, south, east, north],
        } = *self;
        Extent::from_degrees(west, south, east, north)
    }
}

/// Its grids are looked for beside it.
pub(crate) fn read(input: &Input, text: &str) -> Result<Deformation, GridError> {
    let in_file = |fault: Fault| fault.in_file(&input.path);
    let document: Document =
        serde_json::from_str(text).map_err(|error| in_file(Fault::Damaged(error.to_string())))?;
    document.check().map_err(in_file)?;
    let folder = Path::new(&*input.path).parent().unwrap_or(Path::new(""));
    let (mut components, mut files) = (Vec::new(), Vec::new());
    for listed in document.components {
        let (kind, path) = (
            listed.displacement_type,
            folder.join(&listed.spatial_model.filename),
        );
        if kind == Moves::None {
            continue;
        } else if !path.is_file() {
            return Err(in_file(Fault::Unreadable(format!(
                "its grid {:?} is missing; put all the files that it lists beside it",
                listed.spatial_model.filename
            ))));
        }
        let grid = Input::open(&path)?;
        let (_, contents) = format::read(&grid).map_err(|fault| fault.in_file(&grid.path))?;
        let Contents::Displacements(surface) = contents else {
            let cause =
                "it holds no east_offset, north_offset or vertical_offset of a deformation model";
            return Err(Fault::unsupported(cause).in_file(&grid.path));
        };
        components.push(Component {
            extent: listed.extent.extent().within(surface.extent()),
            surface,
            moves: [kind != Moves::Vertical, kind != Moves::Horizontal].map(f64::from),
            time: listed.time_function,
        });
        files.push(path);
    }
    let code = |crs: &String| crs.strip_prefix("EPSG:")?.parse().ok();
    Ok(Deformation(Arc::new(Model {
        name: input.name,
        components,
        extent: document.extent.extent(),
        years: Some([document.time_extent.first.0, document.time_extent.last.0]),
        epsg_codes: [&document.source_crs, &document.target_crs].map(code),
        files,
        measure: match document.horizontal_offset_unit.as_deref() {
            Some("degree") => Measure::Degrees,
            _ => Measure::OnTheEllipsoid,
        },
    })))
}

impl Document {
    fn check(&self) -> Result<(), Fault> {
        let mut methods = (self.components.iter()).map(|it| &it.spatial_model.interpolation_method);
        let unit = self.horizontal_offset_unit.as_deref();
        let lacked = if self.format_version != "1.0" {
            format!(
                "its format version is {:?}, and only 1.0 is read",
                self.format_version
            )
        } else if self.components.len() > MAX_COMPONENTS {
            format!("a deformation model may have at most {MAX_COMPONENTS} components")
        } else if let Some(method) = methods.find(|method| *method != "bilinear") {
            format!("it asks for {method:?} interpolation, and only bilinear is supported")
        } else if let Some(unit) = unit.filter(|unit| !matches!(*unit, "metre" | "degree")) {
            format!("its offsets are in {unit:?}; convert them to the unit metre")
        } else if !self.components.iter().all(|it| it.time_function.is_sound()) {
            return Err(Fault::damaged(
                "a time function has no epochs, has them out of order, or does not relax",
            ));
        } else {
            return Ok(());
        };
        Err(Fault::Unsupported(lacked))
    }
}
