//! Picks the columns of the coordinates, with their order and units.

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::Side;
use std::ops::Range;

use geo_ellipsoid::{HeightKind, Metres};

use super::assignment::{Assignment, Naming};
use super::axes::UnorderedPoints;
use super::layout::{CoordinateSet, FieldUse, slot};
use super::order::defining_program;
use super::spans;
use super::units::Conversion;
use crate::error::quoted;
use crate::heading::{HeadingUnit, HeightName, LOCAL_RANK, Meaning, Quantity, bare_name, fold};
use crate::system::{AxisOrder, CoordinateKind, SystemHint};
use crate::text::angle::{self, AngleFormat, Axis, DEGREES_IN_A_GRAD};
use crate::text::number;
use crate::unit::LengthUnit;

const XY: [Quantity; 2] = Quantity::PLANS[0];
const GRID: [Quantity; 2] = Quantity::PLANS[1];
const GEODETIC: [Quantity; 2] = Quantity::PLANS[2];

/// What a side's standard deviations need to know of its positions.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct PlanColumns {
    /// Whether the northing is called x, or with other names comes first.
    pub(super) x_is_north: bool,
    pub(super) called_xy: bool,
    /// The length of the unit that they are delivered in, where there is no system and it is known.
    pub(super) plain_unit: Option<f64>,
}

impl Assignment<'_> {
    /// Whether the quantities are named, and their columns hold something.
    fn has_filled(&self, quantities: &[Quantity], side: Option<Side>) -> bool {
        quantities.iter().all(|&quantity| {
            let mut columns = self.headings.iter().enumerate();
            columns.any(|(column, heading)| {
                heading.quantity() == Some(quantity)
                    && heading.side == side
                    && !self.sample.is_empty(column)
            })
        })
    }

    fn has(&self, quantities: &[Quantity], side: Option<Side>) -> bool {
        quantities.iter().all(|&quantity| {
            self.headings
                .iter()
                .any(|heading| heading.quantity() == Some(quantity) && heading.side == side)
        })
    }

    /// Whether the cells or the unit of a coordinate's column show it to be an angle.
    fn shows_degrees(&self, quantity: Quantity, side: Option<Side>) -> bool {
        self.headings.iter().enumerate().any(|(column, heading)| {
            let in_degrees = matches!(
                heading.unit,
                Some(HeadingUnit::Degrees(_) | HeadingUnit::Grad)
            ) || self.sample.has_angle_signs(column);
            heading.quantity() == Some(quantity) && heading.side == side && in_degrees
        })
    }

    /// The names that give the position, and the kind of coordinates under them.
    fn choose_plan(
        &self,
        system: &SystemHint,
        side: Option<Side>,
    ) -> Result<([Quantity; 2], CoordinateKind), Message> {
        let filled = self.plan_among(system, side, &|plan| self.has_filled(plan, side));
        // Blank angles must not leave a geodetic system to the lengths under x and y.
        let filled = filled
            .filter(|found| system.kind != Some(CoordinateKind::Geodetic) || found.0 == GEODETIC);
        filled
            .or_else(|| self.plan_among(system, side, &|plan| self.has(plan, side)))
            .ok_or_else(|| self.missing_plan(system, side))
    }

    fn plan_among(
        &self,
        system: &SystemHint,
        side: Option<Side>,
        has: &dyn Fn(&[Quantity]) -> bool,
    ) -> Option<([Quantity; 2], CoordinateKind)> {
        use CoordinateKind::{Cartesian, Geodetic, Grid};
        let in_degrees = |plan: [Quantity; 2]| {
            has(&plan)
                && plan
                    .iter()
                    .all(|&quantity| self.shows_degrees(quantity, side))
        };
        let has_xyz = has(&XY) && (has(&[Quantity::Z]) || has(&[Quantity::Height]));
        match system.kind {
            Some(Cartesian) => has_xyz.then_some((XY, Cartesian)),
            Some(Grid) => [GRID, XY]
                .into_iter()
                .find(|plan| has(plan))
                .map(|plan| (plan, Grid)),
            Some(Geodetic) if has(&GEODETIC) => Some((GEODETIC, Geodetic)),
            _ if in_degrees(GRID) => Some((GRID, Geodetic)),
            Some(Geodetic) => has(&XY).then_some((XY, Geodetic)),
            None if in_degrees(XY) => Some((XY, Geodetic)),
            None if system.prefers_grid && has(&GRID) => Some((GRID, Grid)),
            None if has(&XY) && has(&[Quantity::Z]) => Some((XY, Cartesian)),
            None => [(GRID, Grid), (XY, Cartesian), (GEODETIC, Geodetic)]
                .into_iter()
                .find(|(plan, _)| has(plan)),
        }
    }

    fn missing_plan(&self, system: &SystemHint, side: Option<Side>) -> Message {
        let (what, names) = match system.kind {
            Some(CoordinateKind::Cartesian) => {
                ("a Cartesian system in space", ["x", "y", "z"].as_slice())
            }
            Some(CoordinateKind::Grid) => ("a grid", ["e", "n"].as_slice()),
            Some(CoordinateKind::Geodetic) => ("a geodetic system", ["lat", "lon"].as_slice()),
            None => ("a point", ["x", "y"].as_slice()),
        };
        let suffix = side.map_or("", |side| ["1", "2"][side]);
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
        message![
            format!(
                "{what} needs the columns {}, and {found}; {remedy}, or name the columns with ",
                needed.join(",")
            ),
            Opt::Columns
        ]
    }

    /// Claims one side's coordinates.
    pub(super) fn claim_coordinates(
        &mut self,
        system: &SystemHint,
        side: Option<Side>,
    ) -> Result<(CoordinateSet, PlanColumns), Message> {
        let (plan, mut kind) = self.choose_plan(system, side)?;
        if system.kind.is_none()
            && plan == XY
            && kind == CoordinateKind::Cartesian
            && self.usual_order.is_some()
        {
            kind = CoordinateKind::Grid;
        }
        let find = |quantity| self.find(Meaning::Coordinate(quantity), side);
        let mut columns = [find(plan[0])?.unwrap_or(0), find(plan[1])?.unwrap_or(0)];
        let (index, is_angle) = (
            side.unwrap_or(Side::Source),
            kind == CoordinateKind::Geodetic,
        );
        let mut spans = match is_angle {
            true => spans::both(&self.headings, self.sample, columns),
            false => columns.map(|column| column..column + 1),
        };
        let third =
            self.choose_third((plan, kind), system, side, spans[0].end.max(spans[1].end))?;
        if is_angle {
            self.take_angle_format(columns);
            self.warn_of_local_set(columns[1]);
            self.check_decimal_angles(&spans)?;
        }
        let mut points = UnorderedPoints::read(self.sample, spans.each_ref(), kind, self.angles());
        let (mut scales, conversion) = if is_angle {
            points = points.scaled(self.settle_letter_o(&spans, &points, system));
            let in_grads = points
                .scaled([DEGREES_IN_A_GRAD; 2])
                .best_plausibility(system);
            let grads_fit = in_grads.cmp(&points.best_plausibility(system));
            let [first, second] = columns.map(|column| self.angle_scale(column, system, grads_fit));
            ([first?, second?], Conversion::default())
        } else {
            let conversions = self.plan_conversions(columns, (system, &points), index)?;
            (conversions.map(Conversion::factor), conversions[0])
        };
        let points = points.scaled(scales);
        let is_bare = |span: &Range<usize>| {
            span.len() == 1
                && self.headings[span.start].unit.is_none()
                && self.sample.all(span.start, number::is_number)
        };
        let may_be_packed = is_angle && self.given_angles.is_none() && spans.iter().all(is_bare);
        if system.kind.is_none() && !is_angle {
            self.warn_of_map_degrees(columns, &points);
        }

        let mut x_is_north = plan != XY && columns[1] < columns[0];
        if plan != XY {
            self.check_named_order((&points, AxisOrder::EastNorth), columns, system);
        } else if kind != CoordinateKind::Cartesian {
            x_is_north = self.settle_order(&points, columns, kind, system) == AxisOrder::NorthEast;
            if x_is_north {
                columns.reverse();
                spans.reverse();
                scales.reverse();
            }
        }

        let base = slot::base(side);
        for (index, axis) in [Axis::Longitude, Axis::Latitude].into_iter().enumerate() {
            let (slot, scale) = (base + index, scales[index]);
            let role = if is_angle {
                FieldUse::Angle { slot, scale, axis }
            } else {
                FieldUse::Number { slot, scale }
            };
            self.claim(spans[index].clone(), role)?;
        }
        self.note_other_heights(side, third);
        let side = CoordinateSet {
            may_be_packed,
            x_is_north: x_is_north && plan == XY,
            axes_are_named: plan != XY
                || defining_program(&self.headings, columns[usize::from(x_is_north)]).is_some(),
            unit: conversion
                .to
                .and_then(|unit| LengthUnit::from_metres(Metres(unit))),
            ..self.claim_third(third, (kind, conversion), system, side)?
        };
        let columns = PlanColumns {
            x_is_north,
            called_xy: plan == XY,
            plain_unit: conversion.to.filter(|_| system.kind.is_none()),
        };
        Ok((side, columns))
    }

    /// Claims the height of a side that has no position of its own, and may share another's.
    pub(super) fn claim_height_alone(
        &mut self,
        system: &SystemHint,
        side: Option<Side>,
        shared: Option<&CoordinateSet>,
    ) -> Result<CoordinateSet, Message> {
        let third = self
            .headings
            .iter()
            .position(|heading| heading.quantity().is_some() && heading.side == side);
        let kind = shared.map_or(system.kind.unwrap_or(CoordinateKind::Grid), |shared| {
            shared.kind
        });
        let unit = shared.and_then(|shared| shared.unit);
        // With no position to follow, the heights are delivered in metres.
        let to = Some(unit.map_or(1.0, |unit| unit.metres().0))
            .filter(|_| shared.is_none() || unit.is_some());
        let plan = Conversion {
            from: None,
            to: system
                .stated_unit()
                .filter(|_| kind != CoordinateKind::Geodetic)
                .or(to),
        };
        Ok(CoordinateSet {
            unit,
            ..self.claim_third(third, (kind, plan), system, side)?
        })
    }

    /// Claims any third coordinate, and describes a set of which nothing else is known.
    fn claim_third(
        &mut self,
        third: Option<usize>,
        (kind, plan): (CoordinateKind, Conversion),
        system: &SystemHint,
        side: Option<Side>,
    ) -> Result<CoordinateSet, Message> {
        let own = side.unwrap_or(Side::Source);
        let heights = third.map(|column| self.height_conversion(column, kind, plan, system, own));
        let heights = heights.transpose()?.unwrap_or_default();
        let height_scale = heights.factor();
        if let Some(column) = third {
            self.claim(
                column..column + 1,
                FieldUse::Number {
                    slot: slot::base(side) + 2,
                    scale: height_scale,
                },
            )?;
        }
        Ok(CoordinateSet {
            kind,
            has_third: third.is_some(),
            needs_third: system.kind == Some(CoordinateKind::Cartesian),
            height_kind: self.height_kind(third, system, own),
            height_scale,
            may_be_packed: false,
            x_is_north: false,
            axes_are_named: true,
            file_units: [plan, heights]
                .map(|units| LengthUnit::from_metres(Metres(units.from.or(units.to)?))),
            unit: None,
            sigmas: None,
            one_plan_sigma: false,
            has_weight: false,
        })
    }

    /// Settles whether the hemisphere O is east or west, by the column's other letter or by the area.
    /// Gives the signs that the points, which have it as east, need for that.
    fn settle_letter_o(
        &mut self,
        spans: &[Range<usize>; 2],
        points: &UnorderedPoints,
        system: &SystemHint,
    ) -> [f64; 2] {
        let cells = |span: &Range<usize>| {
            Vec::from_iter(span.clone().flat_map(|column| self.sample.cells(column)))
        };
        let Some(index) = spans
            .iter()
            .position(|span| cells(span).into_iter().any(angle::has_letter_o))
        else {
            return [1.0; 2];
        };
        let (cells, mut westward) = (cells(&spans[index]), [1.0; 2]);
        westward[index] = -1.0;
        let has = |letter: char| cells.iter().any(|cell| cell.contains(letter));
        let [east, west] =
            [[1.0; 2], westward].map(|signs| points.scaled(signs).best_plausibility(system));
        let are_all_o = cells
            .iter()
            .filter(|cell| angle::has_letter_o(cell))
            .count()
            * 2
            >= self.sample.rows.len();
        self.sign_of_o = match (has('W'), has('E')) {
            (true, false) => Some(1.0),
            (false, true) => Some(-1.0),
            (false, false) if are_all_o && east != west => {
                Some(if east > west { 1.0 } else { -1.0 })
            }
            _ => None,
        };
        if self.sign_of_o == Some(-1.0) && are_all_o {
            westward
        } else {
            [1.0; 2]
        }
    }

    fn choose_third(
        &self,
        (plan, kind): ([Quantity; 2], CoordinateKind),
        system: &SystemHint,
        side: Option<Side>,
        plan_end: usize,
    ) -> Result<Option<usize>, Message> {
        // Beside other coordinates, the z of a full x, y, z is no height.
        let z = match plan == XY || !self.has(&XY, side) {
            true => self.find(Meaning::Coordinate(Quantity::Z), side)?,
            false => None,
        };
        if kind == CoordinateKind::Cartesian && z.is_some() {
            return Ok(z);
        }
        // Coordinates without a system have no ellipsoid to count from.
        let levelled = match self.stated_height_kind(system, side.unwrap_or(Side::Source)) {
            Some(stated) => stated != HeightKind::Ellipsoidal,
            None => system.kind.is_none() && kind != CoordinateKind::Geodetic,
        };
        let height = self.choose_height(side, plan_end, levelled)?;
        let is_unfit = |&column: &usize| {
            let other_surface = if levelled {
                HeightName::Ellipsoidal
            } else {
                HeightName::Orthometric
            };
            self.sample.is_empty(column) || self.headings[column].height == other_surface
        };
        Ok(height.filter(|column| !is_unfit(column)).or(z).or(height))
    }

    /// The reader cannot tell whether the system is the global one or the local one.
    fn warn_of_local_set(&mut self, latitude: usize) {
        let taken = &self.headings[latitude];
        let mut others = self.headings.iter().enumerate();
        let local = others.find(|&(column, other)| {
            column != latitude
                && other.rank == LOCAL_RANK
                && other.meaning == taken.meaning
                && !self.is_claimed(column)
                && self
                    .sample
                    .rows
                    .iter()
                    .any(|row| row.cell(column) != row.cell(latitude))
        });
        if let Some((_, local)) = local {
            let [taken, local] = [taken, local].map(|heading| quoted(&heading.name));
            self.remarks.push(Diagnostic::question(Code::CoordinateSetAssumed, message!["the positions may be those of {taken} or those of {local}; choose the ones in this system with ", Opt::Columns]));
        }
    }

    /// A georeferencer's file need not name its system, and degrees of longitude are no lengths.
    fn warn_of_map_degrees(&mut self, columns: [usize; 2], points: &UnorderedPoints) {
        if bare_name(&self.headings[columns[0]].name) == "mapx" && points.look_like_degrees() {
            self.remarks.push(Diagnostic::objection(Code::MapMayBeDegrees, message!["mapX and mapY are taken as lengths, but look like degrees; if they are, name their system with ", Opt::TargetCrs]));
        }
    }

    /// A header such as "lat (DD.MMSS)" says how the angles are written.
    fn take_angle_format(&mut self, columns: [usize; 2]) {
        for column in columns {
            match self.headings[column].unit {
                Some(HeadingUnit::Packed) => self.headed_angles = Some(AngleFormat::Packed),
                Some(HeadingUnit::Nmea) => self.headed_angles = Some(AngleFormat::Nmea),
                _ => {}
            }
        }
    }

    /// Bare numbers under "dms" are more likely packed than decimal.
    fn check_decimal_angles(&self, spans: &[Range<usize>; 2]) -> Result<(), Message> {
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
            .filter(|_| self.headed_angles.or(self.given_angles).is_none())
        {
            Some(span) => Err(message![
                format!(
                    "{} holds bare numbers; give ",
                    quoted(&self.headings[span.start].name)
                ),
                Opt::Angles.set("packed"),
                " if they are DD.MMSS, or ",
                Opt::Angles.set("decimal"),
                " if they are decimal"
            ]),
            None => Ok(()),
        }
    }
}
