//! Reads the points of a cloud or a GIS file as a table, whose first columns are the position.
//!
//! The format says what those columns are. The others are detected as in any table, so that
//! names, standard deviations and epochs are found among a feature's properties.

use std::io::{Cursor, Read};
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic, Level, Opt, message};

use crate::detect::{self, FileFacts, Layout, Purpose, Request};
use crate::error::{ReadError, about};
use crate::format::Document;
use crate::heading::{Heading, Meaning};
use crate::named::NamedSystem;
use crate::options::{DecimalMark, ReadOptions, Reading};
use crate::source::Chunks;
use crate::source::listing::push_record;
use crate::source::memory::{Cells, Column, Features};
use crate::system::{CoordinateKind, SystemHint};

/// What the heading of a value is called while the layout is detected, if its own name could make
/// it pass for a part of the position.
fn disguise(index: usize, name: &str) -> Option<String> {
    let is_risky = matches!(
        Heading::parse(name).meaning,
        Meaning::Coordinate(_) | Meaning::Unit | Meaning::Blank
    );
    is_risky.then(|| format!("property{index}a"))
}

fn headings(
    (kind, has_heights): (CoordinateKind, bool),
    values: &[String],
    system: &SystemHint,
) -> Vec<String> {
    let position = match kind {
        CoordinateKind::Cartesian => ["x", "y", "z"],
        CoordinateKind::Grid if system.is_north_first_in_gis => ["n", "e", "z"],
        CoordinateKind::Grid => ["e", "n", "z"],
        CoordinateKind::Geodetic if system.counts_in_grads => ["lon (gon)", "lat (gon)", "z"],
        CoordinateKind::Geodetic => ["lon (deg)", "lat (deg)", "z"],
    };
    let values = values
        .iter()
        .enumerate()
        .map(|(index, name)| disguise(index, name).unwrap_or(name.clone()));
    let position = position.into_iter().take(2 + usize::from(has_heights));
    position.map(String::from).chain(values).collect()
}

fn one_system<'a>(name: &str, request: Request<'a>) -> Result<&'a SystemHint, ReadError> {
    let &[system] = request.systems else {
        let reason = "this file holds one position for each point, not a pair; give a second file with the other positions";
        return Err(ReadError::file(name, reason));
    };
    Ok(system)
}

/// The columns of a layer in memory, and their layout.
pub(crate) fn of_features(
    name: &str,
    (features, properties): (Features, Vec<Column>),
    request: Request<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<(Vec<Column>, Layout), ReadError> {
    let system = one_system(name, request)?;
    let values = Vec::from_iter(properties.iter().map(|column| column.heading.clone()));
    let shape = (
        system.kind.unwrap_or(CoordinateKind::Cartesian),
        features.heights.is_some(),
    );
    let cells = features
        .positions
        .into_iter()
        .chain(features.heights)
        .map(Cells::Numbers);
    let cells = cells.chain(properties.into_iter().map(|column| column.cells));
    let mut columns = Vec::from_iter(
        headings(shape, &values, system)
            .into_iter()
            .zip(cells)
            .map(|(heading, cells)| Column { heading, cells }),
    );
    let named = features.system.map(NamedSystem::new);
    let layout = layout_of(
        (name, &values),
        (named, None),
        request,
        remarks,
        |request, remarks| detect::layout_of_columns(name, &mut columns, request, remarks),
    )?;
    Ok((columns, layout))
}

/// Lists the positions, and `with_values` what else the points have.
pub(crate) fn open(
    (name, document): (&str, &Arc<dyn Document>),
    with_values: bool,
    request: Request<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<(Chunks, Layout), ReadError> {
    let system = one_system(name, request)?;
    let mut own = Vec::new();
    let listing = Arc::clone(document)
        .list(with_values, request, &mut own)
        .map_err(|error| ReadError::of(name, error))?;
    // A table's file stays as it is, so what the table leaves out is not lost.
    match document
        .loss()
        .filter(|_| request.purpose == Purpose::Table)
    {
        Some(loss) if loss.level() == Level::Error => return Err(about(name, loss).into()),
        Some(loss) if loss.code() == Code::ShapesLeftOut => {
            own.push(Diagnostic::note(
                loss.code(),
                "only points are read, and no lines or areas",
            ));
        }
        _ => {}
    }
    remarks.extend(own.into_iter().map(|remark| about(name, remark)));

    let (headings, mut header) = (
        headings((listing.kind, listing.has_heights), &listing.values, system),
        Vec::new(),
    );
    push_record(&mut header, headings.iter().map(String::as_str));
    let mut chunks = Chunks::of_records(
        name.to_owned(),
        Box::new(Cursor::new(header).chain(listing.rows)),
    )?;
    let said = (document.system(), document.claimed_unit());
    let layout = layout_of(
        (name, &listing.values),
        said,
        request,
        remarks,
        |request, remarks| detect::layout_of(&mut chunks, request, remarks),
    )?;
    Ok((chunks, layout))
}

/// Lets `detect` find the layout under the [`headings`], with what the format says of its system and its unit.
fn layout_of(
    (name, values): (&str, &[String]),
    (named, claimed_unit): (Option<NamedSystem>, Option<String>),
    request: Request<'_>,
    remarks: &mut Vec<Diagnostic>,
    detect: impl FnOnce(Request<'_>, &mut Vec<Diagnostic>) -> Result<Layout, ReadError>,
) -> Result<Layout, ReadError> {
    if request.options.columns.is_some() {
        let text = message![
            "the format fixes the order of the coordinates, so ",
            Opt::Columns,
            " does not apply"
        ];
        remarks.push(about(name, Diagnostic::note(Code::ColumnsIgnored, text)));
    }
    let system = request.systems[0];
    let is_grid = system.kind == Some(CoordinateKind::Grid);
    let with_units = named
        .as_ref()
        .filter(|_| is_grid || system.kind == Some(CoordinateKind::Geodetic));
    // The units that the file names with its system outrank those of the file that a fit was made from.
    let usual = request
        .options
        .precedent
        .as_ref()
        .filter(|_| with_units.is_none());
    let options = ReadOptions {
        columns: None,
        decimal_mark: Some(DecimalMark::Point),
        angles: None,
        precedent: usual.map(|usual| {
            Box::new(Reading {
                unit: usual.unit,
                height_unit: usual.height_unit,
                ..Reading::default()
            })
        }),
        ..request.options.clone()
    };
    let facts = FileFacts {
        claimed_unit: claimed_unit.as_deref(),
        unit: with_units.and_then(|named| named.unit).filter(|_| is_grid),
        height_unit: with_units.and_then(|named| named.height_unit),
        height_kind: named.as_ref().and_then(|named| named.height_kind),
    };
    let mut layout = detect(
        Request {
            options: &options,
            facts,
            ..request
        },
        remarks,
    )?;
    for (index, own) in values.iter().enumerate() {
        let disguise = disguise(index, own);
        let extra = layout
            .extras
            .iter_mut()
            .find(|name| Some(&**name) == disguise.as_ref());
        extra.into_iter().for_each(|name| name.clone_from(own));
    }
    layout.hemispheres.clear();
    layout.may_have_prose = false;
    // Rows are counted as points, since they are no lines of the file.
    layout.first_line = 1;
    Ok(layout)
}
