//! Picks the columns of the coordinates, with their order and units.

use std::ops::Range;

use super::assignment::{Assignment, Naming};
use super::axes::{OrderEvidence, UnorderedPoints};
use super::layout::{FieldUse, Side, slot};
use super::spans;
use crate::error::quoted;
use crate::heading::{Heading, HeadingUnit, Meaning, Quantity, fold};
use crate::system::{AxisOrder, CoordinateKind, SystemHint};
use crate::text::angle::Axis;
use crate::text::number;

pub(super) const FOOT: f64 = 0.3048;

const XY: [Quantity; 2] = Quantity::PLANS[0];
const GRID: [Quantity; 2] = Quantity::PLANS[1];
const GEODETIC: [Quantity; 2] = Quantity::PLANS[2];

fn is_foot(unit: f64) -> bool {
    (unit / FOOT - 1.0).abs() < 1e-4
}

/// What a side's standard deviations need to know of its positions.
#[derive(Debug, Clone, Copy)]
pub(super) struct PlanColumns {
    /// Whether the northing is called x, or with other names comes first.
    pub(super) x_is_north: bool,
    pub(super) called_xy: bool,
    /// The length of the unit that they stay in, where there is no system and the header names one.
    pub(super) plain_unit: Option<f64>,
}

fn length_of(heading: &Heading) -> Option<f64> {
    match heading.unit? {
        HeadingUnit::Metres(size) => Some(size),
        HeadingUnit::Feet => Some(FOOT),
        _ => None,
    }
}

impl Assignment<'_> {
    fn has(&self, quantities: &[Quantity], side: Option<usize>) -> bool {
        quantities.iter().all(|&quantity| {
            self.headings
                .iter()
                .any(|heading| heading.quantity() == Some(quantity) && heading.side == side)
        })
    }

    /// Whether the cells or the unit of a coordinate's column show it to be an angle.
    fn shows_degrees(&self, quantity: Quantity, side: Option<usize>) -> bool {
        self.headings.iter().enumerate().any(|(column, heading)| {
            let in_degrees = matches!(heading.unit, Some(HeadingUnit::Degrees(_)))
                || self.sample.has_angle_signs(column);
            heading.quantity() == Some(quantity) && heading.side == side && in_degrees
        })
    }

    /// The names that give the position, and the kind of coordinates under them.
    fn choose_plan(
        &self,
        system: &SystemHint,
        side: Option<usize>,
    ) -> Result<([Quantity; 2], CoordinateKind), String> {
        use CoordinateKind::{Cartesian, Geodetic, Grid};
        let has = |plan: &[Quantity]| self.has(plan, side);
        let in_degrees = |plan: [Quantity; 2]| {
            has(&plan)
                && plan
                    .iter()
                    .all(|&quantity| self.shows_degrees(quantity, side))
        };
        let has_xyz = has(&XY) && (has(&[Quantity::Z]) || has(&[Quantity::Height]));
        let found = match system.kind {
            Some(Cartesian) => has_xyz.then_some((XY, Cartesian)),
            Some(Grid) => [GRID, XY]
                .into_iter()
                .find(|plan| has(plan))
                .map(|plan| (plan, Grid)),
            Some(Geodetic) if has(&GEODETIC) => Some((GEODETIC, Geodetic)),
            _ if in_degrees(GRID) => Some((GRID, Geodetic)),
            Some(Geodetic) => has(&XY).then_some((XY, Geodetic)),
            None if in_degrees(XY) => Some((XY, Geodetic)),
            None if has(&XY) && has(&[Quantity::Z]) => Some((XY, Cartesian)),
            None => [(GRID, Grid), (XY, Cartesian), (GEODETIC, Geodetic)]
                .into_iter()
                .find(|(plan, _)| has(plan)),
        };
        found.ok_or_else(|| self.missing_plan(system, side))
    }

    fn missing_plan(&self, system: &SystemHint, side: Option<usize>) -> String {
        let (what, names) = match system.kind {
            Some(CoordinateKind::Cartesian) => {
                ("a Cartesian system in space", ["x", "y", "z"].as_slice())
            }
            Some(CoordinateKind::Grid) => ("a grid", ["e", "n"].as_slice()),
            Some(CoordinateKind::Geodetic) => ("a geodetic system", ["lat", "lon"].as_slice()),
            None => ("a point", ["x", "y"].as_slice()),
        };
        let suffix = side.map_or(String::new(), |side| (side + 1).to_string());
        let needed: Vec<String> = names.iter().map(|name| format!("{name}{suffix}")).collect();
        let found: Vec<&str> = self
            .headings
            .iter()
            .filter(|heading| heading.quantity().is_some())
            .map(|heading| heading.name.as_str())
            .collect();
        let found = match self.naming {
            Naming::Guessed => "the rows have only two coordinates".into(),
            _ => format!("the coordinates here are {}", quoted(&found.join(","))),
        };
        let remedy = match side {
            Some(_) => {
                "a file of pairs holds both the source and the target, so give a second file"
            }
            None => "check the system",
        };
        format!(
            "{what} needs the columns {}, and {found}; {remedy}, or name the columns with option `columns`",
            needed.join(",")
        )
    }

    /// Claims one side's coordinates.
    pub(super) fn claim_coordinates(
        &mut self,
        system: &SystemHint,
        side: Option<usize>,
    ) -> Result<(Side, PlanColumns), String> {
        let (plan, kind) = self.choose_plan(system, side)?;
        let find = |quantity| self.find(Meaning::Coordinate(quantity), side);
        let mut columns = [find(plan[0])?.unwrap_or(0), find(plan[1])?.unwrap_or(0)];
        // Beside other coordinates, the z of a full x, y, z is no height.
        let z = if plan == XY || !self.has(&XY, side) {
            find(Quantity::Z)?
        } else {
            None
        };
        let third = match (kind, z) {
            (CoordinateKind::Cartesian, Some(_)) => z,
            _ => find(Quantity::Height)?.or(z),
        };
        let is_angle = kind == CoordinateKind::Geodetic;
        self.packed |= is_angle
            && columns
                .iter()
                .any(|&column| self.headings[column].unit == Some(HeadingUnit::Packed));
        let mut spans = match is_angle {
            true => spans::both(&self.headings, self.sample, columns),
            false => columns.map(|column| column..column + 1),
        };
        let mut scales = [
            self.scale(columns[0], kind, system)?,
            self.scale(columns[1], kind, system)?,
        ];
        let points =
            UnorderedPoints::read(self.sample, spans.each_ref(), scales, kind, self.packed);

        self.check_decimal_angles(&spans, is_angle)?;
        let plain_unit = length_of(&self.headings[columns[0]]).filter(|_| system.kind.is_none());
        if plain_unit.is_some_and(|unit| unit != 1.0) {
            let name = quoted(&self.headings[columns[0]].name);
            self.remarks.note("unit-kept", format!(
                "with no system, {name} stays in its unit; a fit and its points must have the same"
            ));
        }

        let mut x_is_north = plan != XY && columns[1] < columns[0];
        if plan != XY && points.contradicts(AxisOrder::EastNorth, system) {
            let [east, north] = columns.map(|column| quoted(&self.headings[column].name));
            self.remarks.warn("axes-look-exchanged", format!(
                "the points lie outside the system's area, and would lie inside with {east} and {north} exchanged; check the names of the columns"
            ));
        } else if plan == XY && kind != CoordinateKind::Cartesian {
            x_is_north = self.settle_order(&points, columns, kind, system) == AxisOrder::NorthEast;
            if x_is_north {
                columns.reverse();
                spans.reverse();
                scales.reverse();
            }
        }

        let base = side.unwrap_or(0) * slot::SIDE;
        for (index, axis) in [Axis::Longitude, Axis::Latitude].into_iter().enumerate() {
            let (slot, scale) = (base + index, scales[index]);
            let role = if is_angle {
                FieldUse::Angle { slot, scale, axis }
            } else {
                FieldUse::Number { slot, scale }
            };
            self.claim(spans[index].clone(), role)?;
        }
        if let Some(column) = third {
            let is_height = |heading: &&Heading| {
                heading.side == side
                    && matches!(heading.quantity(), Some(Quantity::Height | Quantity::Z))
            };
            if self.headings.iter().filter(is_height).count() > 1 {
                let name = quoted(&self.headings[column].name);
                self.remarks.note(
                    "height-column-chosen",
                    format!(
                        "the third coordinate is taken from {name}; option `columns` overrides that"
                    ),
                );
            }
            let scale = match (system.kind, system.height_unit) {
                (Some(CoordinateKind::Cartesian), _) => self.scale(column, kind, system)?,
                (None, None) if !is_angle => self.plain_height_scale(column, plain_unit),
                (_, unit) => self.height_scale(column, unit.unwrap_or(1.0), system.unit),
            };
            self.claim(
                column..column + 1,
                FieldUse::Number {
                    slot: base + 2,
                    scale,
                },
            )?;
        }
        let needs_third = system.kind == Some(CoordinateKind::Cartesian);
        let side = Side {
            kind,
            has_third: third.is_some(),
            needs_third,
            sigmas: None,
            one_plan_sigma: false,
            has_weight: false,
        };
        let called_xy = plan == XY;
        Ok((
            side,
            PlanColumns {
                x_is_north,
                called_xy,
                plain_unit,
            },
        ))
    }

    /// Bare numbers under "dms" are more likely packed than decimal.
    fn check_decimal_angles(
        &self,
        spans: &[Range<usize>; 2],
        is_angle: bool,
    ) -> Result<(), String> {
        let is_doubtful = |span: &&Range<usize>| {
            span.len() == 1
                && fold(&self.headings[span.start].name).contains("dms")
                && self.sample.all(span.start, |cell| {
                    !cell.contains(' ') && number::is_number(cell)
                })
                && !self.sample.is_empty(span.start)
        };
        match spans
            .iter()
            .find(is_doubtful)
            .filter(|_| is_angle && !self.packed)
        {
            Some(span) => Err(format!(
                "{} holds bare numbers; give option `angles=packed` if they are DD.MMSS, or name the columns with option `columns` if they are decimal",
                quoted(&self.headings[span.start].name)
            )),
            None => Ok(()),
        }
    }

    /// The order of two columns whose names leave it open, with a note that says so.
    fn settle_order(
        &mut self,
        points: &UnorderedPoints,
        columns: [usize; 2],
        kind: CoordinateKind,
        system: &SystemHint,
    ) -> AxisOrder {
        let is_angle = kind == CoordinateKind::Geodetic;
        let (default, why) = match self.naming {
            // No surveyor calls a latitude x; only a GIS names angles so.
            Naming::Header | Naming::Listed if is_angle => (AxisOrder::EastNorth, ", as in a GIS"),
            _ if system.kind.is_none() => (AxisOrder::NorthEast, ""),
            _ => (system.order, ", the system's own order"),
        };
        let (order, reason) = points.settle(default, system);
        self.order_reason = match reason {
            OrderEvidence::Hemispheres => ", as the hemispheres show",
            OrderEvidence::Default => why,
            OrderEvidence::Area => {
                ", swapped because the other order puts the points outside the system's area"
            }
        };
        if self.naming != Naming::Guessed {
            let mut axes = if is_angle {
                ["longitude", "latitude"]
            } else {
                ["east", "north"]
            };
            axes.rotate_left(usize::from(order == AxisOrder::NorthEast));
            let [x, y] = columns.map(|column| &self.headings[column].name);
            self.remarks.note(
                "axis-order-assumed",
                format!(
                    "{} is read as {} and {} as {}{}; option `columns` overrides that",
                    quoted(x),
                    axes[0],
                    quoted(y),
                    axes[1],
                    self.order_reason
                ),
            );
        }
        order
    }

    /// The factor from a column's unit to the system's. Without a system, lengths stay as they are.
    fn scale(
        &mut self,
        column: usize,
        kind: CoordinateKind,
        system: &SystemHint,
    ) -> Result<f64, String> {
        let heading = &self.headings[column];
        let scale = match (heading.unit, kind) {
            (None, _) | (Some(HeadingUnit::Packed), CoordinateKind::Geodetic) => Some(1.0),
            (Some(HeadingUnit::Degrees(size)), CoordinateKind::Geodetic) => Some(size),
            (_, CoordinateKind::Geodetic) => None,
            _ if system.kind.is_none() => Some(1.0),
            (Some(HeadingUnit::Metres(size)), _) => Some(size / system.unit),
            // The word does not say which foot, so it must be the system's.
            (Some(HeadingUnit::Feet), _) => is_foot(system.unit).then_some(1.0),
            _ => None,
        };
        let name = quoted(&heading.name);
        let scale = scale.ok_or_else(|| {
            format!("the unit of {name} is not the system's; check the system, or override the header with option `columns`")
        })?;
        if scale != 1.0 {
            self.remarks.note(
                "unit-converted",
                format!("{name} is converted to the system's unit"),
            );
        }
        Ok(scale)
    }

    /// With no system, heights belong in the unit of the positions, if the header names that.
    fn plain_height_scale(&mut self, column: usize, plan_unit: Option<f64>) -> f64 {
        if let Some(unit) = plan_unit {
            return self.height_scale(column, unit, unit);
        }
        if length_of(&self.headings[column]).is_some_and(|unit| unit != 1.0) {
            self.remarks.warn("height-unit-assumed", format!(
                "{} is taken to be in the unit of the positions; if it is not, name theirs in the header too",
                quoted(&self.headings[column].name)
            ));
        }
        1.0
    }

    /// The factor from a height's unit to `unit`.
    fn height_scale(&mut self, column: usize, unit: f64, plan_unit: f64) -> f64 {
        let scale = match self.headings[column].unit {
            Some(HeadingUnit::Metres(size)) => size / unit,
            Some(HeadingUnit::Feet) => {
                let foot = [unit, plan_unit].into_iter().find(|&unit| is_foot(unit));
                foot.unwrap_or(FOOT) / unit
            }
            _ => 1.0,
        };
        if scale != 1.0 {
            self.remarks.note(
                "unit-converted",
                format!(
                    "{} is converted to the system's unit of height, {unit} m",
                    quoted(&self.headings[column].name),
                ),
            );
        }
        scale
    }
}
