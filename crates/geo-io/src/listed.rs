//! Reads the points of a cloud or a GIS file as a table, whose first columns are the position.
//!
//! The format says what those columns are. The others are detected as in any table, so that
//! names, standard deviations and epochs are found among a feature's properties.

use std::io::{self, Read};

use geo_ellipsoid::Metres;

use crate::detect::{self, FieldUse, Layout, Purpose, Request};
use crate::error::{ReadError, counted, invalid};
use crate::heading::{Heading, Meaning};
use crate::options::{DecimalMark, ReadOptions, Reading};
use crate::remark::{RemarkLevel, Remarks};
#[cfg(feature = "gis")]
use crate::source::gis::file::{GisFile, GisFormat};
use crate::source::listing::push_record;
use crate::source::{Chunks, Document};
use crate::system::{CoordinateKind, SystemHint};
use crate::unit::LengthUnit;

/// The columns of a listing.
struct Columns {
    kind: CoordinateKind,
    has_heights: bool,
    values: Vec<String>,
}

impl Columns {
    /// What the heading of a value is called while the layout is detected, if its own name could
    /// make it pass for a part of the position.
    fn disguise(&self, index: usize) -> Option<String> {
        let meaning = Heading::parse(&self.values[index]).meaning;
        let is_risky = matches!(
            meaning,
            Meaning::Coordinate(_) | Meaning::Unit | Meaning::Blank
        );
        is_risky.then(|| format!("property{index}a"))
    }

    fn header(&self) -> Vec<u8> {
        let position = &self.kind.names()[..2 + usize::from(self.has_heights)];
        let heading = |index| {
            self.disguise(index)
                .unwrap_or_else(|| self.values[index].clone())
        };
        let values: Vec<String> = (0..self.values.len()).map(heading).collect();
        let mut header = Vec::new();
        push_record(
            &mut header,
            position
                .iter()
                .copied()
                .chain(values.iter().map(String::as_str)),
        );
        header
    }

    fn restore_names(&self, layout: &mut Layout) {
        for index in 0..self.values.len() {
            let disguise = self.disguise(index);
            let extra = layout
                .extras
                .iter_mut()
                .find(|name| Some(&**name) == disguise.as_ref());
            extra
                .into_iter()
                .for_each(|name| name.clone_from(&self.values[index]));
        }
    }
}

/// Lists the positions, and `with_values` what else the points have.
pub(crate) fn open(
    (name, document): (&str, &Document),
    with_values: bool,
    request: Request<'_>,
    remarks: &mut Remarks,
) -> Result<(Chunks, Layout), ReadError> {
    let &[system] = request.systems else {
        let reason = "this file holds one position for each point, not a pair; give a second file with the other positions";
        return Err(ReadError::file(name, reason));
    };
    let mut own = Remarks::default();
    let (columns, rows) = list(document, with_values, request, &mut own)
        .map_err(|error| ReadError::of(name, error))?;
    if request.options.columns.is_some() {
        own.note(
            "columns-ignored",
            "the format fixes the order of the coordinates, so option `columns` does not apply",
        );
    }
    let options = ReadOptions {
        columns: None,
        decimal_mark: Some(DecimalMark::Point),
        angles: Default::default(),
        precedent: Some(Box::new(precedent(document, system, request.options))),
        ..request.options.clone()
    };
    remarks.append(&format!("{name}: "), own);
    let mut chunks = Chunks::of_records(name.to_owned(), rows)?;
    let request = Request {
        options: &options,
        ..request
    };
    let mut layout = detect::layout_of(&mut chunks, request, remarks)?;
    columns.restore_names(&mut layout);
    layout.hemispheres.clear();
    // Rows are counted as points, since they are no lines of the file.
    layout.first_line = 1;
    Ok((chunks, layout))
}

fn list(
    document: &Document,
    with_values: bool,
    request: Request<'_>,
    remarks: &mut Remarks,
) -> io::Result<(Columns, Box<dyn Read + Send>)> {
    let kind = request.systems[0].kind;
    match *document {
        #[cfg(feature = "las")]
        Document::Cloud(ref cloud) => {
            use crate::source::cloud::table;
            let columns = Columns {
                kind: kind.unwrap_or(CoordinateKind::Cartesian),
                has_heights: true,
                values: table::COLUMNS.map(str::to_owned).into(),
            };
            let rows = table::rows(cloud, columns.header());
            Ok((columns, Box::new(rows)))
        }
        #[cfg(feature = "gis")]
        Document::Gis(ref file) => {
            let is_control = request.purpose == Purpose::Table;
            let is_partly_named =
                file.format != GisFormat::GeoJson && (1..file.points).contains(&file.unnamed);
            if is_control || file.format != GisFormat::GeoJson {
                check_points(file)?;
            }
            if is_control && file.shapes > 0 {
                remarks.note("shapes-left-out", shapes_left_out(file));
            }
            if is_control && is_partly_named {
                let count = counted(file.unnamed as usize, "point");
                remarks.note(
                    "unnamed-left-out",
                    format!("leaving out {count} without a name"),
                );
            }
            let names_points = |name: &str| Heading::parse(name).meaning == Meaning::Id;
            let columns = Columns {
                kind: gis_kind(file, request.systems[0], remarks)?,
                has_heights: file.has_heights,
                values: if with_values {
                    file.headings(names_points)
                } else {
                    Vec::new()
                },
            };
            let rows = file.rows(columns.header(), with_values, is_control && is_partly_named)?;
            Ok((columns, Box::new(rows)))
        }
    }
}

/// Refuses a file of which a table would hold nothing.
#[cfg(feature = "gis")]
pub(crate) fn check_points(file: &GisFile) -> io::Result<()> {
    let remedy = match file.format {
        _ if file.points > 0 || file.shapes == 0 => return Ok(()),
        GisFormat::GeoJson => "to move them, name an output that ends in .geojson",
        _ => "to move them, export the file as GeoJSON",
    };
    Err(invalid(format!(
        "the file has lines or areas, and no points; {remedy}"
    )))
}

#[cfg(feature = "gis")]
pub(crate) fn shapes_left_out(file: &GisFile) -> String {
    let count = counted(file.shapes as usize, "feature");
    format!("only points are read, so the lines and areas of {count} are left out")
}

#[cfg(feature = "gis")]
fn gis_kind(
    file: &GisFile,
    system: &SystemHint,
    remarks: &mut Remarks,
) -> io::Result<CoordinateKind> {
    use CoordinateKind::{Cartesian, Geodetic};
    let given = system.kind;
    if file.format != GisFormat::GeoJson {
        if file.has_heights && !system.has_levelled_heights {
            remarks.note("heights-above-sea", "the format counts heights from sea level, but they are taken as ellipsoidal; option `source_geoid` names the geoid that they are above");
        }
        return match given {
            None | Some(Geodetic) => Ok(Geodetic),
            Some(_) => Err(invalid(
                "GPX and KML hold latitudes and longitudes, and the system or the fit takes other coordinates; check the system",
            )),
        };
    }
    if given != Some(Geodetic)
        && file.system().is_some_and(|named| named.is_implied)
        && file.points + file.shapes > 0
    {
        remarks.add(RemarkLevel::Ambiguous, "geojson-may-be-degrees",
            "GeoJSON without a \"crs\" is meant to hold longitudes and latitudes, and these numbers could be such, but they are taken as lengths; check the system",
        );
    }
    Ok(given.unwrap_or(Cartesian))
}

/// The units to assume where no option gives them: those that the file names with its system, or
/// else those of the file that a fit was made from.
fn precedent(document: &Document, system: &SystemHint, options: &ReadOptions) -> Reading {
    let is_grid = system.kind == Some(CoordinateKind::Grid);
    let has_system = is_grid || system.kind == Some(CoordinateKind::Geodetic);
    let known = |metres: Option<f64>| LengthUnit::from_metres(Metres(metres?));
    let (unit, height_unit) = match (document.system().filter(|_| has_system), &options.precedent) {
        (Some(named), _) => (
            known(named.unit.filter(|_| is_grid)),
            known(named.height_unit),
        ),
        (None, Some(usual)) => (usual.unit, usual.height_unit),
        (None, None) => (None, None),
    };
    Reading {
        unit,
        height_unit,
        ..Reading::default()
    }
}

/// The factors from the units of a document's positions to those of the system.
pub(crate) fn scales(layout: &Layout) -> [f64; 3] {
    let mut scales = [1.0; 3];
    for field in &layout.fields {
        if let FieldUse::Number {
            slot: slot @ 0..3,
            scale,
        }
        | FieldUse::Angle {
            slot: slot @ 0..3,
            scale,
            ..
        } = field.role
        {
            scales[slot] = scale;
        }
    }
    scales
}

/// A position of the file in the units of the system. A height that is not there is 0.
pub(crate) fn scaled(position: [f64; 3], scales: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| match position[axis].is_nan() {
        true => 0.0,
        false => position[axis] * scales[axis],
    })
}

/// The first positions of lines and areas, which the rows do not have.
pub(crate) fn head_of_shapes(document: &Document, layout: &Layout) -> Option<Vec<[f64; 3]>> {
    match document {
        #[cfg(feature = "gis")]
        Document::Gis(file) => {
            let (head, scales) = (&file.geometries.as_ref()?.head, scales(layout));
            Some(
                head.iter()
                    .map(|&position| scaled(position, scales))
                    .collect(),
            )
        }
        #[allow(unreachable_patterns)]
        _ => None,
    }
}
