//! PROJ's JSON format for triangulations, versions 1.0 and 1.1.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Fault, GridError};
use crate::input::Input;
use crate::triangulation::{Fallback, Triangulation};

pub(crate) const FILE_TYPE: &str = "triangulation_file";
const CORNER_COLUMNS: [&str; 3] = ["idx_vertex1", "idx_vertex2", "idx_vertex3"];
const FALLBACKS: [(&str, Fallback); 3] = [
    ("none", Fallback::Refuse),
    ("nearest_side", Fallback::NearestSide),
    ("nearest_centroid", Fallback::NearestCentroid),
];

#[derive(Serialize, Deserialize)]
struct Document {
    file_type: String,
    format_version: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fallback_strategy: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input_crs: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output_crs: Option<String>,
    transformed_components: Vec<String>,
    vertices_columns: Vec<String>,
    triangles_columns: Vec<String>,
    vertices: Vec<Vec<Value>>,
    triangles: Vec<Vec<Value>>,
}

/// The named columns of each row. Other columns may hold anything.
fn columns<T: Copy + Default, const N: usize>(
    (table, header, rows): (&str, &[String], &[Vec<Value>]),
    names: [&str; N],
    read: fn(&Value) -> Option<T>,
) -> Result<Vec<[T; N]>, Fault> {
    let mut places = [0; N];
    for (place, name) in places.iter_mut().zip(names) {
        *place = header
            .iter()
            .position(|column| column == name)
            .ok_or_else(|| Fault::Damaged(format!("its {table} have no column {name}")))?;
    }
    let values = |row: &[Value]| {
        let mut values = [T::default(); N];
        for (value, &place) in values.iter_mut().zip(&places) {
            *value = read(row.get(place)?)?;
        }
        (row.len() == header.len()).then_some(values)
    };
    let bad_row = |index| {
        Fault::Damaged(format!(
            "row {index} of its {table} does not fit their columns"
        ))
    };
    let rows = rows.iter().enumerate();
    rows.map(|(index, row)| values(row).ok_or_else(|| bad_row(index)))
        .collect()
}

/// Programs that keep a table in one type write 7 as 7.0.
fn vertex_index(value: &Value) -> Option<usize> {
    let number = value.as_f64()?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as usize)
}

pub(crate) fn read(input: &Input, text: &str) -> Result<Triangulation, Fault> {
    let document: Document =
        serde_json::from_str(text).map_err(|error| Fault::Damaged(error.to_string()))?;
    Ok(document.into_network()?.with_name(input.name))
}

impl Document {
    fn into_network(self) -> Result<Triangulation, Fault> {
        let unknown = |key: &str, value: &str| {
            Fault::Unsupported(format!("its {key} {value:?} is not known"))
        };
        let damaged = |error| match error {
            GridError::Invalid(cause) => Fault::Damaged(cause),
            other => Fault::Damaged(other.to_string()),
        };
        if !self.format_version.starts_with("1.") {
            return Err(unknown("format_version", &self.format_version));
        }
        let vertices = ("vertices", &self.vertices_columns[..], &self.vertices[..]);
        let triangles = (
            "triangles",
            &self.triangles_columns[..],
            &self.triangles[..],
        );
        let mut network = Triangulation::new(
            columns(vertices, ["source_x", "source_y"], Value::as_f64)?,
            columns(triangles, CORNER_COLUMNS, vertex_index)?,
        )
        .map_err(damaged)?;
        if self.transformed_components.is_empty() {
            return Err(Fault::damaged("its transformed_components are empty"));
        }
        for component in &self.transformed_components {
            network = match component.as_str() {
                "horizontal" => network.with_targets(columns(
                    vertices,
                    ["target_x", "target_y"],
                    Value::as_f64,
                )?),
                "vertical" if self.vertices_columns.iter().any(|name| name == "offset_z") => {
                    network.with_height_offsets(
                        columns(vertices, ["offset_z"], Value::as_f64)?.into_flattened(),
                    )
                }
                "vertical" => {
                    let heights = columns(vertices, ["source_z", "target_z"], Value::as_f64)?;
                    network
                        .with_height_offsets(heights.iter().map(|[from, to]| to - from).collect())
                }
                other => return Err(unknown("transformed component", other)),
            }
            .map_err(damaged)?;
        }
        if let Some(name) = &self.fallback_strategy {
            let known = FALLBACKS.iter().find(|known| known.0 == name);
            network.fallback = known.ok_or_else(|| unknown("fallback_strategy", name))?.1;
        }
        network.systems = [self.input_crs, self.output_crs];
        Ok(network)
    }
}

impl Triangulation {
    /// The network as a file for PROJ's `+proj=tinshift`, with every digit kept.
    pub fn to_json(&self) -> String {
        let (mut components, mut header) = (Vec::new(), vec!["source_x", "source_y"]);
        let mut vertices: Vec<Vec<f64>> =
            self.source.vertices.iter().map(|xy| xy.to_vec()).collect();
        // The format has no way to say that nothing moves.
        let still = self.height_offsets.is_none().then_some(&self.source);
        if let Some(target) = self.target.as_ref().or(still) {
            components.push("horizontal");
            header.extend(["target_x", "target_y"]);
            vertices
                .iter_mut()
                .zip(&target.vertices)
                .for_each(|(row, xy)| row.extend(xy));
        }
        if let Some(offsets) = &self.height_offsets {
            components.push("vertical");
            header.push("offset_z");
            vertices
                .iter_mut()
                .zip(&**offsets)
                .for_each(|(row, &offset)| row.push(offset));
        }
        let fallback = FALLBACKS[1..].iter().find(|known| known.1 == self.fallback);
        let texts = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect();
        let document = Document {
            file_type: FILE_TYPE.into(),
            format_version: if fallback.is_some() { "1.1" } else { "1.0" }.into(),
            name: Some(self.name.into()),
            fallback_strategy: fallback.map(|known| known.0.into()),
            input_crs: self.systems[0].clone(),
            output_crs: self.systems[1].clone(),
            transformed_components: texts(&components),
            vertices_columns: texts(&header),
            triangles_columns: texts(&CORNER_COLUMNS),
            vertices: vertices
                .iter()
                .map(|row| row.iter().map(|&value| value.into()).collect())
                .collect(),
            triangles: self
                .triangles
                .iter()
                .map(|row| row.map(Value::from).to_vec())
                .collect(),
        };
        let text = serde_json::to_string(&document);
        text.unwrap_or_else(|_| unreachable!("texts and numbers can always be written")) + "\n"
    }
}
