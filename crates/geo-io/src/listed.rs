//! Reads the points of a cloud or a GIS file as a table, whose first columns are the position.
//!
//! The format says what those columns are. The others are detected as in any table, so that
//! names, standard deviations and epochs are found among a feature's properties.

use std::io::{Cursor, Read};
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic, Level, Opt, message};

use crate::detect::{self, FileFacts, Layout, Purpose, Request};
use crate::error::{ReadError, about};
use crate::format::{Document, PointListing};
use crate::heading::{Heading, Meaning};
use crate::options::{DecimalMark, ReadOptions, Reading};
use crate::source::Chunks;
use crate::source::listing::push_record;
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

fn header(listing: &PointListing, system: &SystemHint) -> Vec<u8> {
    let position = match listing.kind {
        CoordinateKind::Cartesian => ["x", "y", "z"],
        CoordinateKind::Grid if system.is_north_first_in_gis => ["n", "e", "z"],
        CoordinateKind::Grid => ["e", "n", "z"],
        CoordinateKind::Geodetic if system.counts_in_grads => ["lon (gon)", "lat (gon)", "z"],
        CoordinateKind::Geodetic => ["lon (deg)", "lat (deg)", "z"],
    };
    let values = listing.values.iter().enumerate();
    let values =
        Vec::from_iter(values.map(|(index, name)| disguise(index, name).unwrap_or(name.clone())));
    let position = position
        .into_iter()
        .take(2 + usize::from(listing.has_heights));
    let mut header = Vec::new();
    push_record(
        &mut header,
        position.chain(values.iter().map(String::as_str)),
    );
    header
}

/// Lists the positions, and `with_values` what else the points have.
pub(crate) fn open(
    (name, document): (&str, &Arc<dyn Document>),
    with_values: bool,
    request: Request<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<(Chunks, Layout), ReadError> {
    let &[system] = request.systems else {
        let reason = "this file holds one position for each point, not a pair; give a second file with the other positions";
        return Err(ReadError::file(name, reason));
    };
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
    if request.options.columns.is_some() {
        let text = message![
            "the format fixes the order of the coordinates, so ",
            Opt::Columns,
            " does not apply"
        ];
        own.push(Diagnostic::note(Code::ColumnsIgnored, text));
    }
    remarks.extend(own.into_iter().map(|remark| about(name, remark)));

    let named = document.system();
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
    let claimed_unit = document.claimed_unit();
    let facts = FileFacts {
        claimed_unit: claimed_unit.as_deref(),
        unit: with_units.and_then(|named| named.unit).filter(|_| is_grid),
        height_unit: with_units.and_then(|named| named.height_unit),
        height_kind: named.as_ref().and_then(|named| named.height_kind),
    };
    let rows = Cursor::new(header(&listing, system)).chain(listing.rows);
    let mut chunks = Chunks::of_records(name.to_owned(), Box::new(rows))?;
    let mut layout = detect::layout_of(
        &mut chunks,
        Request {
            options: &options,
            facts,
            ..request
        },
        remarks,
    )?;
    for (index, own) in listing.values.iter().enumerate() {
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
    Ok((chunks, layout))
}
