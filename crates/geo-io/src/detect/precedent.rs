//! Records how a file was read, and reads a like file the same way.

use geo_ellipsoid::Side;

use super::assignment::{Assignment, Naming};
use super::layout::{CoordinateSet, FieldUse, slot};
use super::sample::Sample;
use crate::heading::{Heading, Meaning, Quantity};
use crate::options::{Columns, Reading};
use crate::system::{AxisOrder, CoordinateKind};
use crate::text::angle::AngleFormat;
use crate::text::value::is_decimal;

/// Three numbers may be x, y and z, or a name with x and y.
const DOUBTFUL_NUMBERS: usize = 3;

fn names(headings: &[Heading]) -> Vec<String> {
    headings
        .iter()
        .map(|heading| heading.name.clone())
        .collect()
}

fn id_column(headings: &[Heading]) -> Option<usize> {
    headings
        .iter()
        .position(|heading| heading.meaning == Meaning::Id)
}

/// The columns of numbers, apart from the names.
fn count_numbers(sample: &Sample<'_>, id: Option<usize>) -> usize {
    (0..sample.width)
        .filter(|&column| Some(column) != id && sample.is_numeric(column))
        .count()
}

/// Whether a file has the header of the precedent's or, like that, none and numbers in the same places.
pub(super) fn is_alike(precedent: &Reading, own: &[Heading], sample: &Sample<'_>) -> bool {
    if names(own) != precedent.header {
        return false;
    }
    let Some(listed) = precedent
        .columns
        .as_ref()
        .filter(|_| own.is_empty())
        .map(Columns::headings)
    else {
        return true;
    };
    let id = id_column(&listed);
    let is_filled = |(column, heading): (usize, &Heading)| {
        heading.quantity().is_none()
            || sample.is_numeric(column)
            || sample.hemisphere(column).is_some()
    };
    listed.iter().enumerate().all(is_filled)
        && count_numbers(sample, id) == precedent.numbers
        && !id.is_some_and(|id| {
            precedent.numbers + 1 == DOUBTFUL_NUMBERS && sample.all(id, is_decimal)
        })
}

/// The order that the precedent gives to columns without names, or to those called x and y.
pub(super) fn open_order(precedent: &Reading, naming: Naming) -> Option<AxisOrder> {
    let listed = precedent.columns.as_ref()?.headings();
    let axis = |heading: &Heading| match heading.quantity()? {
        Quantity::East | Quantity::Longitude => Some(AxisOrder::EastNorth),
        Quantity::North | Quantity::Latitude => Some(AxisOrder::NorthEast),
        _ => None,
    };
    if naming == Naming::Guessed {
        return listed.iter().find_map(axis);
    }
    let is_x = |name: &String| Heading::parse(name).quantity() == Some(Quantity::X);
    axis(listed.get(precedent.header.iter().position(is_x)?)?)
}

/// Exchanges guessed x and y, if the precedent had y first.
pub(super) fn order_letters(precedent: &Reading, guessed: &mut [Heading]) -> Option<()> {
    let places = |headings: &[Heading]| {
        let place = |axis| {
            headings
                .iter()
                .position(|heading| heading.quantity() == Some(axis))
        };
        place(Quantity::X).zip(place(Quantity::Y))
    };
    let (usual, (x, y)) = (
        places(&precedent.columns.as_ref()?.headings())?,
        places(guessed)?,
    );
    (usual.1 < usual.0).then(|| guessed.swap(x, y))
}

impl Assignment<'_> {
    /// How one side was read, as far as a like file would not show it by itself.
    pub(super) fn reading(&self, own: Side, sides: &[CoordinateSet], has_system: bool) -> Reading {
        let index = slot::base(Some(own)) / slot::SIDE;
        let (side, given) = (sides[index], self.given_units[own]);
        let mut reading = Reading {
            unit: if has_system { given.plan } else { side.unit },
            height_unit: given
                .height
                .or(given.plan.filter(|_| has_system))
                .filter(|_| side.has_third),
            ..Reading::default()
        };
        if side.kind == CoordinateKind::Geodetic {
            reading.unit = None;
            reading.angles = self
                .given_angles
                .map(|_| self.angles())
                .filter(|&angles| angles != AngleFormat::Dms);
        }
        let id = id_column(&self.headings);
        let is_doubtful = self.naming == Naming::Guessed
            && sides.len() == 1
            && count_numbers(self.sample, None) == DOUBTFUL_NUMBERS
            && !side.has_third;
        if self.naming == Naming::Listed || is_doubtful {
            let mut list = Vec::new();
            for (column, heading) in self.headings.iter().enumerate() {
                let claim = self.claims.iter().find(|(span, _)| span.contains(&column));
                match claim {
                    Some((_, FieldUse::Text(0))) => list.push("id"),
                    Some((span, FieldUse::Number { slot, .. } | FieldUse::Angle { slot, .. }))
                        if slot / slot::SIDE == index =>
                    {
                        let named = span
                            .clone()
                            .find_map(|column| self.headings.get(column)?.quantity());
                        list.push(named.map_or("-", Quantity::name));
                    }
                    _ if sides.len() == 1 || heading.meaning == Meaning::Id => list.push("-"),
                    _ => {}
                }
            }
            list.truncate(
                list.iter()
                    .rposition(|&name| name != "-")
                    .map_or(0, |last| last + 1),
            );
            reading.numbers = match sides.len() {
                1 => count_numbers(self.sample, id),
                _ => list.iter().filter(|&&name| name != "id").count(),
            };
            reading.columns = list.join(",").parse().ok();
        }
        if sides.len() == 1 && (reading.columns.is_some() || reading.angles.is_some()) {
            reading.header = names(self.own_headings);
        }
        reading
    }
}
