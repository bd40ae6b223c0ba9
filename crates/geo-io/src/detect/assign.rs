//! Gives each column its role.

use super::assignment::{Assignment, Naming, StatedUnits};
use super::coordinates::PlanColumns;
use super::head::Row;
use super::header::Header;
use super::layout::{CoordinateSet, Field, FieldUse, HashRows, LastCoordinate, Layout, slot};
use super::regroup::Regrouping;
use super::request::{Purpose, Request};
use super::sample::Sample;
use super::{benchmarks, foreign, guess, precedent, spans, units};
use crate::error::quoted;
use crate::heading::{COVARIANCES, Heading, MOTION, Meaning, Quantity, USAGE, bare_name};
use crate::options::Columns;
use crate::source::Origin;
use crate::system::SystemHint;
use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::Side;

use crate::text::number::ColumnMark;
use crate::text::record::{COLUMN_LIMIT, Separator};

/// What the first rows decide is held against the later ones: a column that is passed over only because
/// they leave it blank must stay blank.
pub(super) fn assign(
    header: &Header<'_>,
    sample: &Sample<'_>,
    shape: (Separator, &Regrouping),
    origin: Origin,
    request: Request<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Layout, Message> {
    let mut layout = give_roles(header, sample, shape, origin, request, remarks)?;
    let headings = header.listed.as_ref().unwrap_or(&header.headings);
    let holds_numbers = |heading: &Heading| match heading.meaning {
        Meaning::Sigma(_) | Meaning::Weight => request.purpose == Purpose::Table,
        meaning => matches!(meaning, Meaning::Coordinate(_)),
    };
    let is_passed_over = |(column, role): (usize, FieldUse)| {
        role.slot().is_none()
            && headings.get(column).is_some_and(holds_numbers)
            && sample.is_empty(column)
    };
    let blanks = Vec::from_iter(
        layout
            .roles()
            .enumerate()
            .filter(|&(_, field)| is_passed_over(field)),
    );
    if !blanks.is_empty() {
        let filled = Sample {
            presumed_filled: headings.len(),
            ..sample.clone()
        };
        let other = give_roles(header, &filled, shape, origin, request, &mut Vec::new()).ok();
        for (index, (column, _)) in blanks {
            let uses_it = |other: &Layout| {
                other
                    .roles()
                    .any(|(own, role)| own == column && role.slot().is_some())
            };
            layout.fields[index].must_be_blank = other.as_ref().is_none_or(uses_it);
        }
    }
    Ok(layout)
}

fn give_roles(
    header: &Header<'_>,
    sample: &Sample<'_>,
    (separator, regrouping): (Separator, &Regrouping),
    origin: Origin,
    request: Request<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Layout, Message> {
    if sample.width.max(header.headings.len()) > COLUMN_LIMIT {
        return Err(message![
            "there are more columns than the limit of {COLUMN_LIMIT}; put one point on each line"
        ]);
    }
    let options = request.options;
    let precedent = options.precedent.as_deref();
    let alike =
        precedent.filter(|precedent| precedent::is_alike(precedent, &header.headings, sample));
    let remembered = alike
        .and_then(|alike| alike.columns.as_ref())
        .filter(|_| options.columns.is_none());
    if let Some(list) = remembered {
        remarks.push(Diagnostic::note(
            Code::ColumnsRemembered,
            message![
                "the columns are read as {list}, as when the fit was made; ",
                Opt::Columns,
                " overrides that"
            ],
        ));
    }
    let listed = header.listed.clone().or(remembered.map(Columns::headings));
    let has_positions = match &listed {
        Some(listed) => !Heading::list_benchmarks(listed),
        None => !(request.takes_benchmarks() && benchmarks::are_named_by(&header.headings)),
    };
    if !has_positions && !request.takes_benchmarks() {
        return Err(message![
            "these points need positions; name two coordinates in ",
            Opt::Columns
        ]);
    }
    let (mut headings, naming) = match has_positions || listed.is_some() {
        true => choose_headings(header, listed, sample, (separator, request), remarks)?,
        false => (header.headings.clone(), Naming::Header),
    };
    if let (Some(precedent), Naming::Guessed) = (precedent, naming) {
        precedent::order_letters(precedent, &mut headings);
    }
    let angles = alike
        .and_then(|alike| alike.angles)
        .filter(|_| options.angles.is_none());
    if angles.is_some() {
        remarks.push(Diagnostic::note(
            Code::AnglesRemembered,
            message![
                "the angles are read in the form that was given when the fit was made; ",
                Opt::Angles,
                " overrides that"
            ],
        ));
    }
    let mut columns = Assignment {
        headings,
        naming,
        sample,
        remarks,
        claims: Vec::new(),
        own_headings: &header.headings,
        request,
        given_angles: options.angles.or(angles),
        headed_angles: None,
        sign_of_o: None,
        is_order_shown: false,
        given_units: Side::BOTH.map(|side| StatedUnits {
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
        title_unit: units::title_unit(
            header.titles.iter().map(|row| row.cells.join(" ")).chain(
                request
                    .facts
                    .claimed_unit
                    .map(|unit| format!("units: {unit}")),
            ),
        ),
        has_warned_of_units: false,
        other_order: None,
        order_reason: "",
    };
    let shares_positions = match request.systems {
        [source, target] => columns.divide_into_sides([source, target]),
        _ => columns.ignore_lone_side(),
    };
    let (mut sides, mut sigma_columns) = (Vec::new(), None);
    let mut plan = PlanColumns::default();
    for (own, system) in Side::BOTH.into_iter().zip(request.systems) {
        let side = (request.systems.len() == 2).then_some(own);
        let mut found = if !has_positions || (shares_positions && own == Side::Target) {
            columns.claim_height_alone(system, side, sides.first())?
        } else {
            let found;
            (found, plan) = columns.claim_coordinates(system, side)?;
            found
        };
        match request.purpose {
            Purpose::Table => columns.claim_accuracies(&mut found, side, plan)?,
            Purpose::Stream => sigma_columns = columns.named_sigmas(found.kind, plan),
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
    columns.set_marks(&mut fields, separator, origin, request.options.decimal_mark);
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
    let may_slip = spaced && !header.is_open_drone_map;
    if may_slip && separator == Separator::Spaces {
        columns.check_for_slips(regrouping.is_aligned());
    }
    let last_coordinate = columns.last_coordinate(&fields).filter(|_| may_slip);
    let reading =
        |(side, system): (Side, &&SystemHint)| columns.reading(side, &sides, system.kind.is_some());
    Ok(Layout {
        readings: Side::BOTH
            .into_iter()
            .zip(request.systems)
            .map(reading)
            .collect(),
        regrouping: regrouping.clone(),
        hemispheres: columns.hemisphere_columns(&sides)?,
        origin,
        separator,
        open_ended: spaced && ends_in_text && !sample.is_numeric(width - 1),
        fewest_cells: if may_slip {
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
        angles: columns.angles(),
        last_coordinate,
        ragged: sample.rows.len() < 2
            || header.is_open_drone_map
            || sample
                .rows
                .iter()
                .rev()
                .skip(1)
                .any(|row| row.full_width < width),
        header: String::new(),
        first_line: 1,
        has_titles: false,
        may_have_prose: origin != Origin::Lines,
        hash_rows: match (
            options.hash_names,
            options.policy.accept.contains(&Code::CommentedPoints),
        ) {
            (true, _) => HashRows::Points,
            (_, true) => HashRows::Comments,
            _ => HashRows::Unknown,
        },
        sign_of_o: columns.sign_of_o,
        sigma_columns,
        is_order_kept: options
            .columns
            .as_ref()
            .is_some_and(|listed| listed.is_initials),
        repeats_points: header.is_open_drone_map,
        shares_positions,
    })
}

fn choose_headings(
    header: &Header<'_>,
    listed: Option<Vec<Heading>>,
    sample: &Sample<'_>,
    (separator, request): (Separator, Request<'_>),
    remarks: &mut Vec<Diagnostic>,
) -> Result<(Vec<Heading>, Naming), Message> {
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
        // Among spaces, a heading of two words would give its unit to the wrong column.
        let is_in_step = separator != Separator::Spaces || named.len() == sample.width;
        let described = headings
            .iter_mut()
            .zip(named)
            .filter(|(_, own)| is_in_step && own.meaning != Meaning::Unit);
        for (heading, own) in described.filter(|(heading, _)| {
            matches!(heading.meaning, Meaning::Coordinate(_) | Meaning::Sigma(_))
        }) {
            heading.unit = heading.unit.or(own.unit);
        }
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
    remarks: &mut Vec<Diagnostic>,
) -> Result<(Vec<Heading>, Naming), Message> {
    let loose = named
        .iter()
        .map(Heading::loosely)
        .collect::<Result<Vec<_>, _>>()?;
    let coordinates = || loose.iter().filter(|heading| heading.quantity().is_some());
    if Heading::name_a_position(&loose) {
        let names: Vec<String> = coordinates().map(|heading| quoted(&heading.name)).collect();
        remarks.push(Diagnostic::note(
            Code::ColumnsInferred,
            message![
                format!("{} are taken as the coordinates; ", names.join(", ")),
                Opt::Columns,
                " overrides that"
            ],
        ));
        return Ok((loose, Naming::Header));
    }
    foreign::refuse_observations(named)?;
    let is_plan =
        |heading: &&Heading| !matches!(heading.quantity(), Some(Quantity::Z | Quantity::Height));
    match coordinates()
        .filter(is_plan)
        .find(|heading| heading.name.chars().count() > 1)
    {
        Some(lone) => Err(message![
            format!(
                "the header has {} but no known name for the other coordinate; name the columns with ",
                quoted(&lone.name)
            ),
            Opt::Columns,
            ", as in id,n,e,h or lat,lon,h"
        ]),
        None => Ok((guess::guess(sample, request.systems)?, Naming::Guessed)),
    }
}

/// Among spaces a missing cell shifts the others, so only a last height, trailing text and
/// whole numbers after a coordinate with decimals may be missing.
fn fewest_cells(fields: &[Field], sample: &Sample<'_>, last: Option<&LastCoordinate>) -> usize {
    let (mut column, mut fewest) = (0, 0);
    for field in fields {
        match field.role {
            FieldUse::Number { slot: 2, .. } if fewest > 0 => fewest = column,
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
            let note = message![
                format!(
                    "the first column, {}, is taken as the points' names; ",
                    quoted(&heading.name)
                ),
                Opt::Columns,
                " overrides that"
            ];
            self.remarks
                .push(Diagnostic::note(Code::NamesAssumed, note));
        }
        self.claims.push((column..column + 1, FieldUse::Text(0)));
        true
    }

    /// The fields in the order of the file, and the names of those that are carried along.
    fn fields(
        &self,
        separator: Separator,
        purpose: Purpose,
        sides: &[CoordinateSet],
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
                None if purpose == Purpose::Table
                    && Some(column) != usage
                    && !MOTION
                        .iter()
                        .chain(&COVARIANCES)
                        .any(|kept| *kept == bare_name(own)) =>
                {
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
                must_be_blank: false,
            });
            column += cells;
        }
        (fields, extras)
    }
}

/// The name that the option `columns` has for a role.
fn role_name(role: FieldUse, sides: &[CoordinateSet]) -> String {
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
