//! Finds the header and the first row among titles, units and comments.

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::HeightKind;

use super::head::{Head, Row};
use crate::error::{counted, quoted};
use crate::heading::{Heading, Meaning, Quantity};
use crate::text::number::{self, ColumnMark};
use crate::text::record::Separator;
use crate::text::value::{is_clock, is_date, is_decimal, is_integer, is_value};

/// Beside coordinates of this size, a point at (2, 3) is not believable.
const FAR_FROM_ORIGIN: f64 = 1e4;

pub(super) struct Header<'a> {
    pub(super) row: Option<&'a Row>,
    /// Empty without a header. They may name no position.
    pub(super) headings: Vec<Heading>,
    /// The index of the first row of points.
    pub(super) first_row: usize,
    /// The rows above the header, or above the points.
    pub(super) titles: &'a [Row],
    /// What the option `columns` puts in place of the headings.
    pub(super) listed: Option<Vec<Heading>>,
    /// The format names the columns, and a row may leave out any after its position.
    pub(super) is_open_drone_map: bool,
}

impl<'a> Header<'a> {
    pub(super) fn new(
        row: Option<&'a Row>,
        headings: Vec<Heading>,
        first_row: usize,
        titles: &'a [Row],
    ) -> Self {
        Self {
            row,
            headings,
            first_row,
            titles,
            listed: None,
            is_open_drone_map: false,
        }
    }

    /// RTKLIB says `height=WGS84/ellipsoidal`, or `geodetic` for heights above a geoid.
    pub(super) fn stated_height_kind(&self) -> Option<HeightKind> {
        let mut cells = self
            .titles
            .iter()
            .flat_map(|row| &row.cells)
            .filter(|cell| cell.contains("/height="));
        cells.find_map(|cell| {
            let kinds = [
                ("/ellipsoidal", HeightKind::Ellipsoidal),
                ("/geodetic", HeightKind::Levelled),
            ];
            kinds
                .into_iter()
                .find(|(word, _)| cell.contains(word))
                .map(|(_, kind)| kind)
        })
    }
}

/// The headings of a row. Among spaces, "X (m)" and "Point name" are put together again.
pub(super) fn headings(row: &Row, separator: Separator) -> Vec<Heading> {
    let mut headings: Vec<Heading> = Vec::new();
    for cell in &row.cells {
        let heading = Heading::parse(cell);
        if separator == Separator::Spaces
            && let Some(last) = headings.last_mut()
        {
            let joined = Heading::parse(&format!("{} {cell}", last.name));
            let is_unit = heading.meaning == Meaning::Unit
                && last.unit.is_none()
                && !matches!(cell.as_str(), "min" | "sec" | "d" | "s");
            let is_name = joined.meaning == Meaning::Id && last.name != "id";
            let is_open =
                last.name.matches(['(', '[']).count() > last.name.matches([')', ']']).count();
            let is_qualified = joined.quantity().is_some()
                && joined.quantity() == heading.quantity()
                && !last.is_known();
            if is_open || is_unit || is_name || is_qualified || cell.starts_with(['(', '[']) {
                *last = joined;
                continue;
            }
        }
        headings.push(heading);
    }
    Heading::read_together(&mut headings);
    headings
}

/// The row that names a position: the last such before the points.
pub(super) fn find(head: &Head) -> Option<usize> {
    let mut found = None;
    for (index, row) in head.rows.iter().enumerate() {
        let is_point = row.is_point();
        if is_point && found.is_some() {
            break;
        } else if row
            .cells
            .iter()
            .filter(|cell| !is_value(cell))
            .nth(1)
            .is_none()
        {
            continue;
        }
        let headings = headings(row, head.separator);
        // N and E beside numbers are hemispheres.
        let has = |quantity| {
            headings
                .iter()
                .any(|heading| heading.quantity() == Some(quantity))
        };
        if !Heading::name_a_position(&headings)
            || (is_point && !has(Quantity::X) && !has(Quantity::Latitude))
        {
            continue;
        }
        let columns =
            || (0..headings.len()).filter(|&column| headings[column].quantity().is_some());
        let fills =
            |other: &Row| other.is_point() && columns().all(|column| is_value(other.cell(column)));
        if head.rows[..index]
            .iter()
            .any(|above| fills(above) && above.cells.len() >= headings.len())
        {
            break;
        }
        // A sentence may well mention x and y.
        let may_be_prose = row.comment || head.separator == Separator::Spaces;
        let known = headings.iter().filter(|heading| heading.is_known()).count();
        let below = head.rows[index + 1..].iter().find(|row| row.is_point());
        let fits = below.is_some_and(|below| below.cells.len() == headings.len() && fills(below));
        let has_three_in_a_row = headings
            .windows(3)
            .any(|three| three.iter().all(|heading| heading.quantity().is_some()));
        // Above a date and a time, or with units, the names need not be as many as the cells.
        let next = head.rows.get(index + 1).filter(|next| next.is_point());
        let has_moment = |next: &Row| {
            next.cells
                .windows(2)
                .any(|pair| is_date(&pair[0]) && is_clock(&pair[1]))
        };
        let is_evident = next.is_some_and(|next| {
            columns().all(|column| headings[column].unit.is_some())
                || (has_moment(next) && next.cells.len() > headings.len())
        });
        if !may_be_prose
            || is_evident
            || 3 * known > 2 * headings.len()
            || (fits && (!row.comment || 2 * known >= headings.len() || has_three_in_a_row))
        {
            // A comment does not outrank a header proper.
            found = found
                .filter(|&above: &usize| row.comment && !head.rows[above].comment)
                .or(Some(index));
        }
    }
    found
}

pub(super) fn locate<'a>(
    head: &'a Head,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Header<'a>, Message> {
    let Some(index) = find(head) else {
        return open_drone_map(head).map_or_else(|| without_names(head, remarks), Ok);
    };
    let row = &head.rows[index];
    let mut headings = headings(row, head.separator);
    if let Some(above) = index.checked_sub(1).map(|index| &head.rows[index]) {
        fill_from_above(&mut headings, above);
    }
    let mut first_row = index + 1;
    while let Some(below) = head.rows.get(first_row) {
        if is_numbering(below, row, head.rows.get(first_row + 1)) {
            remarks.push(Diagnostic::note(
                Code::ColumnNumbersSkipped,
                format!(
                    "line {} numbers the columns, and is not read as a point",
                    below.line
                ),
            ));
        } else if !take_units(&mut headings, below, head.separator) {
            break;
        }
        first_row += 1;
    }
    Ok(Header::new(
        Some(row),
        headings,
        first_row,
        &head.rows[..index],
    ))
}

/// OpenDroneMap's lists have a system on the first line, and an image's name on each other.
fn open_drone_map(head: &Head) -> Option<Header<'_>> {
    const IMAGES: [&str; 6] = [".jpg", ".jpeg", ".tif", ".tiff", ".png", ".dng"];
    const CONTROL: &str = "geo_x geo_y geo_z im_x im_y image_name id";
    const CAMERAS: &str = "id geo_x geo_y geo_z yaw pitch roll horz_accuracy vert_accuracy";
    let mut rows = head.rows.iter().enumerate().filter(|(_, row)| !row.comment);
    let ((_, system), (first_row, first)) = (rows.next()?, rows.next()?);
    let system = system.cell(0).to_ascii_uppercase();
    let is_image = |column| {
        IMAGES
            .iter()
            .any(|end| first.cell(column).to_ascii_lowercase().ends_with(end))
    };
    let names = match ["EPSG:", "+PROJ=", "WGS84"]
        .iter()
        .any(|start| system.starts_with(start))
    {
        true if is_image(5) => CONTROL,
        true if is_image(0) => CAMERAS,
        _ => return None,
    };
    let widths = || {
        head.rows[first_row..]
            .iter()
            .filter(|row| row.is_point())
            .map(|row| row.cells.len())
    };
    let heading = |(column, name): (usize, &str)| match name {
        "id" if widths().any(|width| width <= column) => Heading::new("gcp_name", Meaning::Remark),
        _ if name.starts_with("im") => Heading::new(name, Meaning::Remark),
        _ => Heading::parse(name),
    };
    let names = names.split(' ').chain(std::iter::repeat(""));
    let headings = names
        .take(widths().max()?)
        .enumerate()
        .map(heading)
        .collect();
    Some(Header {
        is_open_drone_map: true,
        ..Header::new(None, headings, first_row, &[])
    })
}

/// A name with its numbers left out, which the points of one job often share.
fn stem(name: &str) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    name.contains(is_digit).then(|| name.replace(is_digit, ""))
}

/// Whether a line above the points is a point too, however badly it is written.
fn resembles(row: &Row, typical: &Row) -> bool {
    /// Two points of one job differ by less than this share of a coordinate that is far from the origin.
    const NEARBY: f64 = 0.1;
    let words = || {
        row.cells
            .iter()
            .flat_map(|cell| cell.split(|c: char| !c.is_ascii_digit() && c != '.'))
    };
    let has_one_near = |cell: &&String| {
        number::parse(cell, ColumnMark::Either).is_ok_and(|usual| {
            let is_near = |word: &str| {
                word.parse()
                    .is_ok_and(|own: f64| (own / usual.abs() - 1.0).abs() < NEARBY)
            };
            (is_decimal(cell) || usual.abs() > FAR_FROM_ORIGIN) && words().any(is_near)
        })
    };
    let starts_a_number = |(own, usual): (&String, &String)| {
        is_decimal(usual)
            && own
                .trim_start_matches('-')
                .starts_with(|c: char| c.is_ascii_digit())
            && own.contains(['.', ','])
            && !is_date(own)
    };
    let is_missing = |cell: &str| {
        !cell.contains(char::is_alphanumeric)
            || ["n/a", "na", "nan", "null", "none"].contains(&&*cell.to_lowercase())
    };
    let lacks_values = row.cells.len() == typical.cells.len()
        && row
            .cells
            .iter()
            .zip(&typical.cells)
            .all(|(own, usual)| !is_decimal(usual) || (!own.is_empty() && is_missing(own)))
        && typical.cells.iter().any(|usual| is_decimal(usual));
    let is_named_alike = stem(row.cell(0)).is_some()
        && stem(row.cell(0)) == stem(typical.cell(0))
        && row.full_width > 1;
    let first_word = row
        .cell(0)
        .split([' ', ',', ';', '\t'])
        .next()
        .unwrap_or_default();
    let is_split_otherwise =
        stem(first_word).is_some() && stem(first_word) == stem(typical.cell(0));
    let near = typical.cells.iter().filter(has_one_near).count();
    !row.comment
        && (is_named_alike && (!is_value(row.cell(0)) || row.full_width >= typical.cells.len())
            || row.cells.iter().zip(&typical.cells).any(starts_a_number)
            || lacks_values
            || near >= 2 && (is_split_otherwise || row.cells.len() <= typical.cells.len())
            || near == 1 && is_split_otherwise)
}

/// In a header of two rows, a name that spans both stands in the upper one.
fn fill_from_above(headings: &mut Vec<Heading>, above: &Row) {
    if above.comment || above.cells.len() < 2 {
        return;
    }
    for (column, cell) in above.cells.iter().enumerate() {
        let upper = Heading::parse(cell);
        match headings.get_mut(column) {
            Some(heading) if heading.meaning == Meaning::Blank && upper.is_known() => {
                *heading = upper
            }
            None if upper.is_known() => {
                headings.resize(column, Heading::parse(""));
                headings.push(upper);
            }
            _ => {}
        }
    }
}

/// Takes the units from a row that has them under the coordinates, and tells whether it was one.
fn take_units(headings: &mut [Heading], row: &Row, separator: Separator) -> bool {
    let units: Vec<Heading> = row.cells.iter().map(|cell| Heading::parse(cell)).collect();
    let is_unit = |unit: &Heading| unit.meaning == Meaning::Unit;
    if row.comment || row.values() > 0 || !units.iter().any(is_unit) {
        return false;
    }
    if !matches!(separator, Separator::Byte(_)) && units.len() != headings.len() {
        return units.iter().all(is_unit);
    }
    let is_unit_or_blank =
        |unit: &Heading| is_unit(unit) || unit.name.chars().all(|c| !c.is_alphanumeric());
    if !headings
        .iter()
        .zip(&units)
        .all(|(heading, unit)| heading.quantity().is_none() || is_unit_or_blank(unit))
    {
        return false;
    }
    for (heading, unit) in headings.iter_mut().zip(units) {
        heading.unit = heading.unit.or(unit.unit);
    }
    true
}

/// Whether a row is the 1, 2, 3, … under a catalogue's header, rather than a point with those coordinates.
fn is_numbering(row: &Row, header: &Row, next: Option<&Row>) -> bool {
    let mut numbers = Vec::from_iter(
        row.cells
            .iter()
            .filter(|cell| is_value(cell))
            .map(|cell| cell.parse::<usize>().ok()),
    );
    let is_in_order = numbers.is_sorted() && numbers.len() == row.cells.len();
    numbers.sort_unstable();
    let counts = numbers.len() >= 3
        && numbers
            .iter()
            .zip(1..)
            .all(|(&number, count)| number == Some(count));
    let is_far = |cell: &String| {
        is_value(cell)
            && !number::parse(cell, ColumnMark::Either)
                .is_ok_and(|value| value.abs() < FAR_FROM_ORIGIN)
    };
    let is_catalogue = header.cells.iter().any(|cell| !cell.is_ascii());
    // Columns may have been moved or added since they were numbered, but "A,1,2,3" is a point.
    let has_numbered_name = is_catalogue && numbers.len() > 3;
    counts
        && next.is_some_and(|next| {
            let is_below_far = next.cells.iter().any(is_far);
            (is_in_order && (is_catalogue || next.cell(0) == "1" || is_below_far))
                || (has_numbered_name && is_below_far)
        })
}

/// Finds the first row where no known names stand above it.
fn without_names<'a>(head: &'a Head, remarks: &mut Vec<Diagnostic>) -> Result<Header<'a>, Message> {
    let points: Vec<&Row> = head.rows.iter().filter(|row| row.is_point()).collect();
    let Some(&typical) = points.get(points.len() / 2) else {
        if let Some(row) = head.rows.iter().find(|row| row.is_hash_point) {
            let line = row.line;
            return Err(message![
                "every row is a comment; if line {line} is a point whose name begins with #, give ",
                Opt::HashNames
            ]);
        }
        let first = head
            .rows
            .iter()
            .find(|row| !row.comment)
            .unwrap_or(&head.rows[0]);
        return Err(format!("no row holds two coordinates (line {} is {}); put one point on each line, with commas, \
             semicolons, tabs or spaces between the columns", first.line, quoted(&first.cells.join(" "))).into());
    };
    // A title may hold a zone and a year, but not decimals where the points have theirs.
    let has_decimals = |row: &Row| {
        row.cells
            .iter()
            .any(|cell| is_value(cell) && !is_integer(cell))
    };
    let is_title = |row: &Row| {
        row.cells.len() != typical.cells.len()
            && has_decimals(typical)
            && !has_decimals(row)
            && !is_value(row.cell(0))
            && !resembles(row, typical)
    };
    let mut first_row = head
        .rows
        .iter()
        .position(|row| row.is_point() && !is_title(row))
        .unwrap_or(0);
    // A spoilt first point is to be reported, not taken for a title.
    let is_spoilt = |row: &Row| {
        !row.comment
            && row.cells.len() >= typical.cells.len().min(3)
            && (has_decimals(row) || (row.values() > 0 && row.cells.len() == typical.cells.len()))
    };
    first_row = (head.rows[..first_row].iter())
        .position(|row| resembles(row, typical))
        .unwrap_or(first_row);
    while first_row > 0
        && (is_spoilt(&head.rows[first_row - 1]) || head.rows[first_row - 1].is_hash_point)
    {
        first_row -= 1;
    }
    let above = head.rows[..first_row].iter().filter(|row| !row.comment);
    let row = above
        .clone()
        .next_back()
        .filter(|row| row.cells.len() == typical.cells.len());
    let headings = row.map_or(Vec::new(), |row| headings(row, head.separator));
    if let Some(first) = above
        .clone()
        .next()
        .filter(|first| row.is_none_or(|row| row.line != first.line))
    {
        let lines = counted(above.count() - usize::from(row.is_some()), "line");
        remarks.push(Diagnostic::note(
            Code::TitlesSkipped,
            format!(
                "skipping {lines} of titles, from {}",
                quoted(&first.cells.join(" "))
            ),
        ));
    }
    Ok(Header::new(
        row,
        headings,
        first_row,
        &head.rows[..first_row],
    ))
}
