//! The columns of the output.

use std::collections::HashSet;

use super::options::{OutputFormat, WriteOptions};
use crate::detect::Layout;
use crate::error::quoted;
use crate::heading::{Heading, Meaning, Quantity};
use crate::options::Columns;
use crate::remark::Remarks;
use crate::stream::Block;
use crate::system::CoordinateKind;
use crate::text::angle::{self, AngleFormat, Axis};
use crate::text::fixed::push_fixed;

/// With more columns than this, a chunk's output may be many times its input.
const WIDE_COLUMNS: usize = 32;

/// Where an output column's content comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Text(usize),
    Length(usize),
    Angle(Axis),
    /// A third coordinate that stays blank where it was blank.
    Height,
    Added(usize),
}

pub(super) struct OutputRow<'a> {
    pub(super) point: [f64; 3],
    pub(super) has_height: bool,
    pub(super) block: &'a Block,
    pub(super) index: usize,
}

impl<'a> OutputRow<'a> {
    #[inline]
    pub(super) fn of(block: &'a Block, index: usize) -> Self {
        Self {
            point: block.coordinates.each_ref().map(|column| column[index]),
            has_height: block.has_height(index),
            block,
            index,
        }
    }

    pub(super) fn text(&self, place: usize) -> &str {
        self.block
            .texts
            .get(self.index * self.block.texts_per_row + place)
    }

    /// Whether a column is filled, and is no coordinate.
    pub(super) fn has_property(&self, content: Content) -> bool {
        match content {
            Content::Text(place) => !self.text(place).is_empty(),
            Content::Added(column) => self.block.added[column][self.index].is_finite(),
            _ => false,
        }
    }
}

/// The output's columns and their form.
pub(super) struct Template {
    pub(super) options: WriteOptions,
    pub(super) names: Vec<String>,
    pub(super) contents: Vec<Content>,
}

fn is_third(heading: &Heading) -> bool {
    matches!(heading.quantity(), Some(Quantity::Height | Quantity::Z))
}

impl Template {
    pub(super) fn new(
        options: &WriteOptions,
        layout: &Layout,
        remarks: &mut Remarks,
    ) -> Result<Self, String> {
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
                remarks.note(
                    "column-renamed",
                    format!(
                        "the input's column {} is written as {}, since its name is taken",
                        quoted(own),
                        quoted(&name)
                    ),
                );
            }
            names.push(name);
            contents.push(Content::Text(index + 1));
        }
        let mut template = Self {
            options: options.clone(),
            names,
            contents,
        };
        template.reorder(&listed)?;
        Ok(template)
    }

    /// Brings the listed columns to the front.
    fn reorder(&mut self, listed: &[Heading]) -> Result<(), String> {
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
                "id" => Some(find(name).or(find(&heading.name)).ok_or("option `output_columns` lists id, but the points have no names; leave it out")?),
                _ => Some(find(name).filter(|_| own.contains(&name)).ok_or_else(|| {
                    format!("option `output_columns` lists {}, but the coordinates written are {}; list each of those once", quoted(&heading.name), own.join(","))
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

    pub(super) fn added_columns(&self) -> usize {
        self.options.added.len()
    }

    pub(super) fn is_wide(&self) -> bool {
        use OutputFormat::{Csv, ExcelRu, Xlsx};
        // The other formats repeat the names of the columns for every point.
        self.contents.len() > WIDE_COLUMNS || !matches!(self.options.format, Csv | ExcelRu | Xlsx)
    }

    /// The decimals of a column's last unit. 10⁻⁵ of a degree, 10⁻⁴ of a minute and 10⁻² of a second
    /// are about a metre or less.
    pub(super) fn decimals(&self, content: Content) -> usize {
        self.options.decimals
            + match (content, self.options.angles) {
                (Content::Angle(_), AngleFormat::Decimal | AngleFormat::Grads) => 5,
                (Content::Angle(_), AngleFormat::Nmea) => 4,
                (Content::Angle(_), _) => 2,
                _ => 0,
            }
    }

    /// A block's values for a column that shows them as plain numbers.
    pub(super) fn plain_numbers<'a>(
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
    pub(super) fn push_number(
        &self,
        out: &mut Vec<u8>,
        content: Content,
        row: &OutputRow<'_>,
        mark: u8,
    ) {
        let decimals = self.decimals(content);
        let value = match content {
            Content::Length(axis) => row.point[axis],
            Content::Height if row.has_height => row.point[2],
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
