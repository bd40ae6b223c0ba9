//! Converts lengths and angles from the unit that a file has them in.
//!
//! An option outranks the header, and the header a precedent. A column that none of them speaks
//! for is in the system's unit.

use geo_ellipsoid::Metres;

use super::assignment::{Assignment, Naming};
use crate::error::quoted;
use crate::heading::{Heading, HeadingUnit};
use crate::remark::RemarkLevel;
use crate::system::{CoordinateKind, SystemHint};
use crate::text::angle::{AngleFormat, DEGREES_IN_A_GRAD};
use crate::unit::{LengthUnit, SAME_UNIT};

/// The feet of all countries lie this close to the international one.
const ANY_FOOT: f64 = 1e-4;

/// A change of unit. Each end is a length in metres, if it is known.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Conversion {
    pub(super) from: Option<f64>,
    pub(super) to: Option<f64>,
}

impl Conversion {
    /// The one conversion of lengths. A unit that is not known is taken to be the other one.
    pub(super) fn factor(self) -> f64 {
        let factor = self.from.zip(self.to).map(|(from, to)| from / to);
        factor
            .filter(|factor| (factor - 1.0).abs() > SAME_UNIT)
            .unwrap_or(1.0)
    }
}

fn is_foot(unit: &f64) -> bool {
    (unit / LengthUnit::Foot.metres().0 - 1.0).abs() < ANY_FOOT
}

fn size(unit: Option<LengthUnit>) -> Option<f64> {
    unit.map(|unit| unit.metres().0)
}

fn unit_name(metres: Option<f64>) -> String {
    let metres = metres.unwrap_or(1.0);
    LengthUnit::from_metres(Metres(metres))
        .map_or_else(|| format!("units of {metres} m"), |unit| unit.to_string())
}

/// The metres in the unit that a heading names. Plain "feet" are the first foot among `nearby`.
pub(super) fn named_length(heading: &Heading, nearby: &[Option<f64>]) -> Option<f64> {
    match heading.unit? {
        HeadingUnit::Length(unit) => Some(unit.metres().0),
        HeadingUnit::Feet => {
            let foot = nearby.iter().flatten().copied().find(is_foot);
            foot.or(size(Some(LengthUnit::Foot)))
        }
        _ => None,
    }
}

fn differ(from: Option<f64>, to: Option<f64>) -> bool {
    Conversion { from, to }.factor() != 1.0
}

impl Assignment<'_> {
    /// The units of two columns of lengths. With no system, they stay in the unit of the first.
    pub(super) fn plan_conversions(
        &mut self,
        columns: [usize; 2],
        system: &SystemHint,
        side: usize,
    ) -> Result<[Conversion; 2], String> {
        let (given, wanted) = (size(self.given_units[side].plan), system.stated_unit());
        let mut named = [None; 2];
        for (named, column) in named.iter_mut().zip(columns) {
            *named = self.named_plan_unit(column, given, wanted)?;
        }
        let fallback = named[0].or(named[1]).or(size(self.usual_units.plan));
        let from = named.map(|named| given.or(named).or(fallback));
        let conversions = from.map(|own| Conversion {
            from: own,
            to: wanted.or(from[0]),
        });
        for (index, column) in columns.into_iter().enumerate() {
            self.check_stated_unit(column, conversions[index], "unit");
        }
        if let Some(changed) = conversions.iter().find(|own| own.factor() != 1.0) {
            let [from, to] = [changed.from, changed.to].map(unit_name);
            let note = format!("the positions are converted from {from} to {to}");
            self.remarks.note("unit-converted", note);
        }
        if let (None, Some((title, unit))) = (from[0], &self.title_unit)
            && differ(named_length(unit, &[wanted]), wanted)
        {
            self.remarks.add(RemarkLevel::Ambiguous, "unit-in-title", format!(
                "the coordinates are read in {}, but a title says {}; if the title is right, set option `unit`",
                unit_name(wanted),
                quoted(title)
            ));
        }
        Ok(conversions)
    }

    fn named_plan_unit(
        &self,
        column: usize,
        given: Option<f64>,
        wanted: Option<f64>,
    ) -> Result<Option<f64>, String> {
        let heading = &self.headings[column];
        let (name, nearby) = (
            quoted(&heading.name),
            [given, size(self.usual_units.plan), wanted],
        );
        let is_open = given.is_some() || wanted.is_none();
        let is_rare = |unit| LengthUnit::from_metres(Metres(unit)).is_none();
        match heading.unit {
            // On a state plane the two feet lie metres apart.
            Some(HeadingUnit::Feet) if !is_open && !nearby.iter().flatten().any(is_foot) => {
                Err(format!(
                    "{name} is in feet, and the system is not; check the system, or say which foot with option `unit=ft` or option `unit=us-ft`"
                ))
            }
            None | Some(HeadingUnit::Length(_) | HeadingUnit::Feet) => {
                Ok(named_length(heading, &nearby))
            }
            Some(HeadingUnit::OtherLength) if wanted.is_some_and(is_rare) => Ok(None),
            Some(_) if is_open => Ok(None),
            Some(_) => Err(format!(
                "the unit of {name} is not the system's; check the system, or override the header with option `columns`"
            )),
        }
    }

    /// Warns where an option overrides a unit that the file's header names.
    fn check_stated_unit(&mut self, column: usize, used: Conversion, option: &str) {
        let own = match self.naming {
            Naming::Listed => self.own_headings.get(column),
            _ => self.headings.get(column),
        };
        let Some(own) = own else { return };
        let unit = used.from.or(used.to);
        if !differ(named_length(own, &[unit]), unit) || self.has_warned_of_units {
            return;
        }
        self.has_warned_of_units = true;
        let (level, remedy) = match used.from {
            Some(_) => (RemarkLevel::Warning, format!("as option `{option}` says")),
            None => (
                RemarkLevel::Ambiguous,
                format!(
                    "since option `columns` overrides the header; if the header is right, set option `{option}`"
                ),
            ),
        };
        let text = format!(
            "{} is read in {}, {remedy}",
            quoted(&own.name),
            unit_name(unit)
        );
        self.remarks.add(level, "header-unit-overridden", text);
    }

    /// The unit of the third coordinate, beside positions that are converted by `plan`.
    pub(super) fn height_conversion(
        &mut self,
        column: usize,
        kind: CoordinateKind,
        plan: Conversion,
        system: &SystemHint,
        side: usize,
    ) -> Result<Conversion, String> {
        let (heading, given) = (&self.headings[column], self.given_units[side]);
        let name = quoted(&heading.name);
        if heading.unit == Some(HeadingUnit::OtherLength)
            && given.height.is_none()
            && system.kind.is_some()
        {
            return Err(format!(
                "the unit of {name} is not one that heights are read in; convert them to metres or feet"
            ));
        }
        // In space, and where no system says otherwise, all three coordinates have one unit.
        let follows_plan = match system.kind {
            Some(CoordinateKind::Cartesian) => true,
            None => kind != CoordinateKind::Geodetic,
            _ => false,
        };
        let to = match follows_plan {
            true => system.height_unit.or(plan.to),
            false => system.height_unit.or(Some(1.0)),
        };
        let named = named_length(heading, &[size(given.plan), plan.from, to, plan.to]);
        let stated = size(given.height).or(named).or(size(given.plan));
        let from = stated
            .or(size(self.usual_units.height))
            .or(plan.from.filter(|_| follows_plan));
        let conversion = Conversion { from, to };
        self.check_stated_unit(column, conversion, "height_unit");

        let plan_unit = plan.from.or(plan.to);
        if conversion.factor() != 1.0 {
            let [from, to] = [from, to].map(unit_name);
            let note = format!(
                "the third coordinate is converted from {from} to {to}; option `height_unit` overrides that"
            );
            self.remarks.note("unit-converted", note);
        } else if to.is_none() && differ(from, Some(1.0)) {
            self.remarks.add(RemarkLevel::Ambiguous, "height-unit-assumed", format!(
                "the heights in {} are taken to be in the unit of the positions; if the positions have another, set option `unit`",
                unit_name(from)
            ));
        } else if from.is_none()
            && !follows_plan
            && (system.height_unit.is_none() || differ(plan.from, plan.to))
            && differ(plan_unit, to)
            // Nobody gives heights in kilometres.
            && differ(plan_unit, size(Some(LengthUnit::Kilometre)))
        {
            self.remarks.add(RemarkLevel::Ambiguous, "height-unit-assumed", format!(
                "the heights are read in {}, though the positions are in {}; say which unit the heights have with option `height_unit`",
                unit_name(to),
                unit_name(plan_unit)
            ));
        }
        Ok(conversion)
    }

    /// The degrees in the unit of a column of angles. `grads_fit` tells whether the points lie at
    /// least as well in grads as in degrees.
    pub(super) fn angle_scale(
        &mut self,
        column: usize,
        system: &SystemHint,
        grads_fit: bool,
    ) -> Result<f64, String> {
        let heading = &self.headings[column];
        let name = quoted(&heading.name);
        let scale = match heading.unit {
            _ if self.angles == AngleFormat::Grads => return Ok(DEGREES_IN_A_GRAD),
            None | Some(HeadingUnit::Packed | HeadingUnit::Nmea) => 1.0,
            Some(HeadingUnit::Degrees(size)) => size,
            Some(HeadingUnit::Grad)
                if self.angles_are_given || self.sample.has_angle_signs(column) =>
            {
                1.0
            }
            Some(HeadingUnit::Grad) if system.counts_in_grads => DEGREES_IN_A_GRAD,
            Some(HeadingUnit::Grad) if !grads_fit => 1.0,
            Some(HeadingUnit::Grad) => {
                if !std::mem::replace(&mut self.has_warned_of_units, true) {
                    self.remarks.add(RemarkLevel::Ambiguous, "angle-unit-assumed", format!(
                        "{name} is read in grads, 400 to a circle, but in some languages the word means degrees; say which with option `angles=grads` or option `angles=decimal`"
                    ));
                }
                return Ok(DEGREES_IN_A_GRAD);
            }
            Some(_) => {
                return Err(format!(
                    "the unit of {name} is not the system's; check the system, or override the header with option `columns`"
                ));
            }
        };
        if scale != 1.0 {
            self.remarks
                .note("unit-converted", format!("{name} is converted to degrees"));
        }
        Ok(scale)
    }
}

/// A title such as "Units: US survey feet", with the unit that it names.
pub(super) fn title_unit(mut titles: impl Iterator<Item = String>) -> Option<(String, Heading)> {
    titles.find_map(|title| {
        let lower = title.to_lowercase();
        let (_, rest) = lower.split_once("units").or(lower.split_once("unit"))?;
        let unit = Heading::parse(
            rest.split([',', ';'])
                .find(|part| part.contains(char::is_alphabetic))?,
        );
        named_length(&unit, &[]).map(|_| (title, unit))
    })
}
