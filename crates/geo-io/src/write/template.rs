//! The columns of the output.

use std::collections::HashSet;

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::HeightKind;

use super::form::Form;
use crate::block::Block;
use crate::detect::{FieldUse, Layout};
use crate::error::quoted;
use crate::heading::{Heading, Meaning, Quantity};
use crate::options::Columns;
use crate::system::CoordinateKind;
use crate::text::angle::{self, AngleFormat, Axis};
use crate::text::fixed::push_fixed;

/// Where an output column's content comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Text(usize),
    Length(usize),
    Angle(Axis),
    /// A third coordinate that stays blank where it was blank.
    Height,
    Added(usize),
}

impl Content {
    /// Its place among a block's coordinates.
    pub(crate) fn axis(self) -> Option<usize> {
        match self {
            Self::Length(axis) => Some(axis),
            Self::Angle(axis) => Some(usize::from(axis == Axis::Latitude)),
            Self::Height => Some(2),
            Self::Text(_) | Self::Added(_) => None,
        }
    }
}

pub(crate) struct OutputRow<'a> {
    pub(crate) point: [f64; 3],
    pub(crate) has_height: bool,
    pub(crate) block: &'a Block,
    pub(crate) index: usize,
}

impl<'a> OutputRow<'a> {
    #[inline]
    pub(crate) fn of(block: &'a Block, index: usize) -> Self {
        Self {
            point: block.coordinates.each_ref().map(|column| column[index]),
            has_height: block.has_height(index),
            block,
            index,
        }
    }

    pub(crate) fn all((block, indices): (&'a Block, &'a [usize])) -> impl Iterator<Item = Self> {
        indices.iter().map(move |&index| Self::of(block, index))
    }

    pub(crate) fn text(&self, place: usize) -> &str {
        self.block
            .texts
            .get(self.index * self.block.texts_per_row + place)
    }

    /// Whether a column is filled, and is no coordinate.
    pub(crate) fn has_property(&self, content: Content) -> bool {
        match content {
            Content::Text(place) => !self.text(place).is_empty(),
            Content::Added(column) => self.block.added[column][self.index].is_finite(),
            _ => false,
        }
    }
}

/// The output's columns and their form.
pub(crate) struct Template {
    pub(crate) options: Form,
    /// A file without a header is for an instrument or for CAD, where an apostrophe would spoil a code.
    pub(crate) keeps_field_codes: bool,
    pub(crate) names: Vec<String>,
    pub(crate) contents: Vec<Content>,
}

fn is_third(heading: &Heading) -> bool {
    matches!(heading.quantity(), Some(Quantity::Height | Quantity::Z))
}

impl Template {
    pub(crate) fn new(
        options: &Form,
        layout: &Layout,
        remarks: &mut Vec<Diagnostic>,
    ) -> Result<Self, Message> {
        let [first, second, third] = options.kind.names();
        let listed = options
            .columns
            .as_ref()
            .map_or(Vec::new(), Columns::headings);
        let mut columns = Vec::from_iter(layout.has_id.then_some(("id", Content::Text(0))));
        columns.extend(match options.kind {
            CoordinateKind::Geodetic => [
                (second, Content::Angle(Axis::Latitude)),
                (first, Content::Angle(Axis::Longitude)),
            ],
            _ => [(first, Content::Length(0)), (second, Content::Length(1))],
        });
        if options.always_third {
            columns.push((third, Content::Length(2)));
        } else if layout.sides[0].has_third || listed.iter().any(is_third) {
            columns.push((third, Content::Height));
        }
        columns.extend(
            options
                .added
                .iter()
                .enumerate()
                .map(|(index, name)| (name.as_str(), Content::Added(index))),
        );
        let (mut names, mut contents): (Vec<String>, Vec<Content>) = columns
            .into_iter()
            .map(|(name, content)| (name.to_owned(), content))
            .unzip();

        // A carried "h" or "z" must not pass for the height of the new coordinates either.
        let mut taken: HashSet<String> = names
            .iter()
            .map(|name| name.to_lowercase())
            .chain([third.into()])
            .collect();
        let count = layout.extras.len();
        let added_first =
            (count - layout.added_extras..count).chain(0..count - layout.added_extras);
        for index in added_first.filter(|index| !layout.unwritten_extras.contains(index)) {
            let own = &layout.extras[index];
            let mut name = own.clone();
            for attempt in 1.. {
                if taken.insert(name.to_lowercase()) {
                    break;
                }
                name = if attempt == 1 {
                    format!("{own}_input")
                } else {
                    format!("{own}_input{attempt}")
                };
            }
            if name != *own {
                remarks.push(Diagnostic::note(
                    Code::ColumnRenamed,
                    format!(
                        "the input's column {} is written as {}, since its name is taken",
                        quoted(own),
                        quoted(&name)
                    ),
                ));
            }
            names.push(name);
            contents.push(Content::Text(index + 1));
        }
        let mut template = Self {
            options: options.clone(),
            keeps_field_codes: !options.has_header || layout.is_headless_text(),
            names,
            contents,
        };
        let is_made_geocentric =
            options.kind == CoordinateKind::Cartesian && layout.sides[0].kind != options.kind;
        if layout.is_order_kept && listed.is_empty() && !is_made_geocentric {
            template.follow(layout);
        }
        template.reorder(&listed)?;
        template.complete_headings();
        Ok(template)
    }

    /// Puts the columns in the order of the input's.
    fn follow(&mut self, layout: &Layout) {
        let place = |content: Content| {
            let is_its = |role| match (role, content) {
                (FieldUse::Text(own), Content::Text(place)) => own == place,
                (FieldUse::Number { slot, .. } | FieldUse::Angle { slot, .. }, _) => {
                    content.axis() == Some(slot)
                }
                _ => false,
            };
            layout
                .fields
                .iter()
                .position(|field| is_its(field.role))
                .unwrap_or(usize::MAX)
        };
        let mut columns = Vec::from_iter(self.names.drain(..).zip(self.contents.drain(..)));
        columns.sort_by_key(|&(_, content)| place(content));
        (self.names, self.contents) = columns.into_iter().unzip();
    }

    /// Makes the headings say what a reader could not tell from the numbers.
    fn complete_headings(&mut self) {
        let form = &self.options;
        for (name, content) in self.names.iter_mut().zip(&self.contents) {
            let remark = match (content, form.angles) {
                (Content::Angle(_), AngleFormat::Packed) => Some("DD.MMSS".into()),
                (Content::Angle(_), AngleFormat::Nmea) => Some("DDMM.MM".into()),
                (Content::Angle(_), AngleFormat::Grads) => Some("gon".into()),
                _ if content.axis() == Some(2) => {
                    if form.kind != CoordinateKind::Cartesian
                        && form.height_kind != Some(HeightKind::Ellipsoidal)
                    {
                        name.make_ascii_uppercase();
                    }
                    form.other_height_unit.map(|unit| unit.to_string())
                }
                _ => None,
            };
            name.extend(remark.map(|remark: String| format!(" ({remark})")));
        }
    }

    /// Brings the listed columns to the front.
    fn reorder(&mut self, listed: &[Heading]) -> Result<(), Message> {
        let own = self.options.kind.names();
        let mut placed = 0;
        for heading in listed {
            let name = match heading.meaning {
                Meaning::Id => "id",
                _ if is_third(heading) => own[2],
                _ => heading.quantity().map_or("", Quantity::name),
            };
            let find = |name: &str| {
                (placed..self.names.len()).find(|&at| self.names[at].eq_ignore_ascii_case(name))
            };
            let next_carried = || {
                (placed..self.names.len())
                    .find(|&at| matches!(self.contents[at], Content::Text(1..)))
            };
            let found = match name {
                "" => find(&heading.name).or_else(next_carried),
                "id" => Some(find(name).or(find(&heading.name)).ok_or(message![Opt::OutputColumns, " lists id, but the points have no names; leave it out"])?),
                _ => Some(find(name).filter(|_| own.contains(&name)).ok_or_else(|| {
                    message![Opt::OutputColumns, format!(" lists {}, but the coordinates written are {}; list each of those once", quoted(&heading.name), own.join(","))]
                })?),
            };
            if let Some(at) = found {
                self.names[placed..=at].rotate_right(1);
                self.contents[placed..=at].rotate_right(1);
                placed += 1;
            }
        }
        Ok(())
    }

    pub(crate) fn added_columns(&self) -> usize {
        self.options.added.len()
    }

    /// The decimals of a column's last unit. 10⁻⁵ of a degree, 10⁻⁴ of a minute and 10⁻² of a second
    /// are about a metre or less.
    pub(crate) fn decimals(&self, content: Content) -> usize {
        self.options.decimals
            + match (content, self.options.angles) {
                (Content::Angle(_), AngleFormat::Decimal | AngleFormat::Grads) => 5,
                (Content::Angle(_), AngleFormat::Nmea) => 4,
                (Content::Angle(_), _) => 2,
                _ => 0,
            }
    }

    /// A block's values for a column that shows them as plain numbers.
    pub(crate) fn plain_numbers<'a>(
        &self,
        content: Content,
        block: &'a Block,
    ) -> Option<&'a [f64]> {
        Some(match content {
            Content::Length(axis) => &block.coordinates[axis],
            Content::Height if block.without_height.is_empty() => &block.coordinates[2],
            Content::Angle(axis) if self.options.angles == AngleFormat::Decimal => {
                &block.coordinates[usize::from(axis == Axis::Latitude)]
            }
            Content::Added(column) => &block.added[column],
            _ => return None,
        })
    }

    /// Appends a column's number, or nothing for a blank.
    pub(crate) fn push_number(
        &self,
        out: &mut Vec<u8>,
        content: Content,
        row: &OutputRow<'_>,
        mark: u8,
    ) {
        let decimals = self.decimals(content);
        let value = match content {
            Content::Length(axis) => row.point[axis],
            Content::Height => match row.block.null_height(row.index) {
                None => row.point[2],
                Some(null) if null.is_nan() => return,
                Some(null) => {
                    return out.extend(
                        null.to_string()
                            .bytes()
                            .map(|byte| if byte == b'.' { mark } else { byte }),
                    );
                }
            },
            Content::Added(column) if row.has_property(content) => {
                row.block.added[column][row.index]
            }
            Content::Angle(axis) => {
                let degrees = row.point[usize::from(axis == Axis::Latitude)];
                return angle::push_angle(out, degrees, axis, self.options.angles, decimals, mark);
            }
            _ => return,
        };
        push_fixed(out, value, decimals, mark);
    }
}
