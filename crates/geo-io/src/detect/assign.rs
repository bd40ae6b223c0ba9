//! Gives each column its role.

use super::assignment::{Assignment, Naming, StatedUnits};
use super::head::Row;
use super::header::Header;
use super::layout::{Field, FieldUse, LastCoordinate, Layout, Side, slot};
use super::regroup::Regrouping;
use super::request::{Purpose, Request};
use super::sample::Sample;
use super::{foreign, guess, precedent, spans, units};
use crate::error::quoted;
use crate::heading::{Heading, Meaning, Quantity, USAGE, bare_name};
use crate::options::Columns;
use crate::remark::Remarks;
use crate::source::Origin;

use crate::text::number::ColumnMark;
use crate::text::record::{COLUMN_LIMIT, Separator};

pub(super) fn assign(
    header: &Header<'_>,
    sample: &Sample<'_>,
    (separator, regrouping): (Separator, Regrouping),
    origin: Origin,
    request: Request<'_>,
    remarks: &mut Remarks,
) -> Result<Layout, String> {
    if sample.width.max(header.headings.len()) > COLUMN_LIMIT {
        return Err(format!(
            "there are more columns than the limit of {COLUMN_LIMIT}; put one point on each line"
        ));
    }
    let options = request.options;
    let precedent = options.precedent.as_deref();
    let alike =
        precedent.filter(|precedent| precedent::is_alike(precedent, &header.headings, sample));
    let remembered = alike
        .and_then(|alike| alike.columns.as_ref())
        .filter(|_| options.columns.is_none());
    if let Some(list) = remembered {
        remarks.note("columns-remembered", format!("the columns are read as {list}, as when the fit was made; option `columns` overrides that"));
    }
    let listed = header.listed.clone().or(remembered.map(Columns::headings));
    let (mut headings, naming) = choose_headings(header, listed, sample, request, remarks)?;
    if let (Some(precedent), Naming::Guessed) = (precedent, naming) {
        precedent::order_letters(precedent, &mut headings);
    }
    let angles = alike
        .and_then(|alike| alike.angles)
        .filter(|_| !options.angles_are_given);
    if angles.is_some() {
        remarks.note("angles-remembered", "the angles are read in the form that was given when the fit was made; option `angles` overrides that");
    }
    let mut columns = Assignment {
        headings,
        naming,
        sample,
        remarks,
        claims: Vec::new(),
        own_headings: &header.headings,
        angles: angles.unwrap_or(options.angles),
        angles_are_given: options.angles_are_given || angles.is_some(),
        given_units: [0, 1].map(|side| StatedUnits {
            plan: options.units[side],
            height: options.height_units[side],
        }),
        usual_units: precedent.map_or_else(StatedUnits::default, |usual| StatedUnits {
            plan: usual.unit,
            height: usual.height_unit,
        }),
        usual_order: precedent
            .filter(|_| naming != Naming::Listed)
            .and_then(|usual| precedent::open_order(usual, naming)),
        title_unit: units::title_unit(header.titles.iter().map(|row| row.cells.join(" "))),
        has_warned_of_units: false,
        other_order: None,
        order_reason: "",
    };
    if let [source, target] = request.systems {
        columns.divide_into_sides([source, target]);
    }
    let mut sides = Vec::new();
    for (index, system) in request.systems.iter().enumerate() {
        let side = (request.systems.len() == 2).then_some(index);
        let (mut found, plan) = columns.claim_coordinates(system, side)?;
        if request.purpose == Purpose::Table {
            columns.claim_accuracies(&mut found, side, plan)?;
        }
        sides.push(found);
    }
    if request.systems.len() == 2
        && let Some(column) = columns
            .headings
            .iter()
            .position(|heading| heading.meaning == Meaning::Enable)
    {
        columns.claims.push((
            column..column + 1,
            FieldUse::Number {
                slot: slot::ENABLE,
                scale: 1.0,
            },
        ));
    }
    let has_id = columns.claim_id(request.purpose);
    let (mut fields, extras) = columns.fields(separator, request.purpose, &sides);
    columns.set_marks(&mut fields, separator, origin, request.options.decimal_mark)?;
    if naming == Naming::Guessed {
        let carried = |field: &Field| {
            matches!(
                field.role,
                FieldUse::Text(1..) | FieldUse::Ignored | FieldUse::Empty
            )
        };
        let list: Vec<&str> = fields
            .iter()
            .flat_map(|field| {
                std::iter::repeat_n(if carried(field) { "-" } else { &field.name }, field.cells)
            })
            .collect();
        columns.tell_of_guess(&list);
    }
    let width: usize = fields.iter().map(|field| field.cells).sum();
    let ends_in_text = fields
        .last()
        .is_some_and(|field| matches!(field.role, FieldUse::Text(_) | FieldUse::Ignored));
    let spaced = !matches!(separator, Separator::Byte(_));
    if separator == Separator::Spaces {
        columns.check_for_slips(regrouping.is_aligned())?;
    }
    let last_coordinate = columns.last_coordinate(&fields).filter(|_| spaced);
    let has_system = |side: usize| request.systems[side].kind.is_some();
    Ok(Layout {
        readings: (0..sides.len())
            .map(|side| columns.reading(side, &sides, has_system(side)))
            .collect(),
        regrouping,
        hemispheres: columns.hemisphere_columns(&sides)?,
        origin,
        separator,
        open_ended: spaced && ends_in_text && !sample.is_numeric(width - 1),
        fewest_cells: if spaced {
            fewest_cells(&fields, sample, last_coordinate.as_ref())
        } else {
            0
        },
        fields,
        sides,
        has_id,
        extras,
        added_extras: 0,
        unwritten_extras: Vec::new(),
        angles: columns.angles,
        last_coordinate,
        ragged: sample.rows.len() < 2
            || sample
                .rows
                .iter()
                .rev()
                .skip(1)
                .any(|row| row.full_width < width),
        header: Vec::new(),
        first_line: 1,
    })
}

fn choose_headings(
    header: &Header<'_>,
    listed: Option<Vec<Heading>>,
    sample: &Sample<'_>,
    request: Request<'_>,
    remarks: &mut Remarks,
) -> Result<(Vec<Heading>, Naming), String> {
    let named = &header.headings;
    let (mut headings, naming) = if let Some(listed) = listed {
        (listed, Naming::Listed)
    } else if Heading::name_a_position(named) {
        (named.clone(), Naming::Header)
    } else {
        read_loosely(named, sample, request, remarks)?
    };
    let before = headings.len();
    spans::widen(&mut headings, sample);
    if naming != Naming::Header && headings.len() == before {
        // The file's own names still serve the columns that are only carried along.
        headings.resize(before.max(named.len()), Heading::parse(""));
        for (heading, own) in headings
            .iter_mut()
            .zip(named)
            .filter(|(heading, _)| heading.meaning == Meaning::Blank)
        {
            *heading = Heading::new(
                &own.name,
                if own.name.is_empty() {
                    Meaning::Blank
                } else {
                    Meaning::Remark
                },
            );
        }
    }
    Ok((headings, naming))
}

/// Names that are not in the vocabulary may still show the order, which a guess must not overrule.
fn read_loosely(
    named: &[Heading],
    sample: &Sample<'_>,
    request: Request<'_>,
    remarks: &mut Remarks,
) -> Result<(Vec<Heading>, Naming), String> {
    let loose = named
        .iter()
        .map(Heading::loosely)
        .collect::<Result<Vec<_>, _>>()?;
    let coordinates = || loose.iter().filter(|heading| heading.quantity().is_some());
    if Heading::name_a_position(&loose) {
        let names: Vec<String> = coordinates().map(|heading| quoted(&heading.name)).collect();
        remarks.note(
            "columns-inferred",
            format!(
                "{} are taken as the coordinates; option `columns` overrides that",
                names.join(", ")
            ),
        );
        return Ok((loose, Naming::Header));
    }
    foreign::refuse_observations(named)?;
    let is_plan =
        |heading: &&Heading| !matches!(heading.quantity(), Some(Quantity::Z | Quantity::Height));
    match coordinates()
        .filter(is_plan)
        .find(|heading| heading.name.chars().count() > 1)
    {
        Some(lone) => Err(format!(
            "the header has {} but no known name for the other coordinate; name the columns with option `columns`, \
             as in id,n,e,h or lat,lon,h",
            quoted(&lone.name)
        )),
        None => Ok((guess::guess(sample, request.systems)?, Naming::Guessed)),
    }
}

/// Among spaces a missing cell shifts the others, so only a last height, trailing text and
/// whole numbers after a coordinate with decimals may be missing.
fn fewest_cells(fields: &[Field], sample: &Sample<'_>, last: Option<&LastCoordinate>) -> usize {
    let (mut column, mut fewest) = (0, 0);
    for field in fields {
        match field.role {
            FieldUse::Number { slot: 2, .. } => fewest = column,
            FieldUse::Number { .. } | FieldUse::Angle { .. } => fewest = column + field.cells,
            _ if last.is_some_and(|last| last.column < column) && sample.is_integral(column) => {}
            _ if sample.is_numeric(column) => fewest = column + 1,
            _ => {}
        }
        column += field.cells;
    }
    fewest
}

impl Assignment<'_> {
    fn claim_id(&mut self, purpose: Purpose) -> bool {
        let free = || {
            self.headings
                .iter()
                .enumerate()
                .filter(|&(column, _)| !self.is_claimed(column))
        };
        let named = free()
            .filter(|(_, heading)| heading.meaning == Meaning::Id)
            .min_by_key(|(_, heading)| heading.rank);
        // A first column of distinct names serves under any heading, and "N" is how № is often typed.
        let first = free().find(|&(column, heading)| {
            let is_number_sign = heading.name.eq_ignore_ascii_case("n");
            let is_unknown = purpose == Purpose::Table
                && !heading.is_known()
                && !heading.name.eq_ignore_ascii_case("fid");
            let is_name = self.sample.is_integral(column) || !self.sample.is_numeric(column);
            column == 0
                && self.naming == Naming::Header
                && (is_number_sign || is_unknown)
                && is_name
                && self.sample.is_unique(column)
        });
        let Some((column, heading)) = named.or(first) else {
            return false;
        };
        if named.is_none() && !heading.is_known() {
            let note = format!(
                "the first column, {}, is taken as the points' names; option `columns` overrides that",
                quoted(&heading.name)
            );
            self.remarks.note("names-assumed", note);
        }
        self.claims.push((column..column + 1, FieldUse::Text(0)));
        true
    }

    /// The fields in the order of the file, and the names of those that are carried along.
    fn fields(
        &self,
        separator: Separator,
        purpose: Purpose,
        sides: &[Side],
    ) -> (Vec<Field>, Vec<String>) {
        let sample = self.sample;
        let claimed = self
            .claims
            .iter()
            .map(|(span, _)| span.end)
            .max()
            .unwrap_or(0);
        let mut width = self.headings.len().max(claimed);
        // After coordinates with decimal points, a further cell cannot be a part of one.
        let is_optional_code = |column: usize| {
            let coordinates = || {
                self.claims
                    .iter()
                    .filter(|(_, role)| !matches!(role, FieldUse::Text(_)))
            };
            let is_whole =
                |row: &&Row| coordinates().all(|(span, _)| row.cell(span.end - 1).contains('.'));
            column == self.headings.len()
                && coordinates().any(|(span, _)| span.end == column)
                && (sample.is_integral(column) || !sample.is_numeric(column))
                && sample
                    .rows
                    .iter()
                    .copied()
                    .filter(|row| row.cells.len() > column)
                    .all(|row| is_whole(&row))
        };
        // A number beyond the header may be half of one that was cut at its comma, so its row is refused.
        let is_surplus = |column| {
            self.naming != Naming::Header
                || sample.is_empty(column)
                || sample.rows.iter().all(|row| row.full_width > column)
                    && (!sample.is_numeric(column)
                        || sample.all(column, |cell| cell.contains('.'))
                            && separator != Separator::Spaces)
                || is_optional_code(column)
        };
        while width < sample.width && is_surplus(width) {
            width += 1;
        }
        if separator == Separator::Spaces {
            // The words of a description are one cell.
            let named = self
                .headings
                .iter()
                .rposition(|heading| heading.meaning != Meaning::Blank)
                .map_or(0, |last| last + 1)
                .max(claimed);
            let is_text = |&column: &usize| {
                !sample.is_empty(column) && !sample.is_numeric(column) && !self.is_claimed(column)
            };
            width = (named - 1..width)
                .find(is_text)
                .map_or(width, |column| column + 1);
        }
        let usage = USAGE.iter().find_map(|word| {
            self.headings
                .iter()
                .position(|heading| bare_name(&heading.name) == *word)
        });
        let (mut fields, mut extras, mut column) = (Vec::new(), Vec::new(), 0);
        while column < width {
            let own = self
                .headings
                .get(column)
                .map_or("", |heading| &heading.name);
            let claim = self.claims.iter().find(|(span, _)| span.start == column);
            let (role, name) = match claim.map(|claim| claim.1) {
                Some(role) if own.is_empty() || claim.is_some_and(|claim| claim.0.len() > 1) => {
                    (role, role_name(role, sides))
                }
                Some(role) => (role, own.to_owned()),
                None if own.is_empty() && sample.is_empty(column) => {
                    (FieldUse::Empty, String::new())
                }
                None if purpose == Purpose::Table && Some(column) != usage => {
                    (FieldUse::Ignored, own.to_owned())
                }
                None => {
                    extras.push(if own.is_empty() {
                        format!("column{}", column + 1)
                    } else {
                        own.to_owned()
                    });
                    (FieldUse::Text(extras.len()), own.to_owned())
                }
            };
            let cells = claim.map_or(1, |claim| claim.0.len());
            fields.push(Field {
                role,
                cells,
                name,
                mark: ColumnMark::Point,
                mark_is_given: false,
            });
            column += cells;
        }
        (fields, extras)
    }
}

/// The name that the option `columns` has for a role.
fn role_name(role: FieldUse, sides: &[Side]) -> String {
    let (FieldUse::Number { slot, .. } | FieldUse::Angle { slot, .. }) = role else {
        return "id".into();
    };
    let side = slot / slot::SIDE;
    let name = sides
        .get(side)
        .and_then(|side| side.kind.names().get(slot % slot::SIDE).copied())
        .unwrap_or("value");
    if sides.len() == 2 {
        format!("{name}{}", side + 1)
    } else {
        name.into()
    }
}
