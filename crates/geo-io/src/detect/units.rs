//! Converts lengths and angles from the unit that a file has them in.
//!
//! An option outranks the header, and the header a precedent. Positions that none of them speaks
//! for are in the system's unit, and heights in that of their positions.

use std::cmp::Ordering;

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::Side;
use geo_ellipsoid::{HeightKind, Metres};

use super::assignment::{Assignment, Naming};
use super::axes::UnorderedPoints;
use crate::error::quoted;
use crate::heading::{Heading, HeadingUnit};
use crate::system::{CoordinateKind, SystemHint};
use crate::text::angle::{AngleFormat, DEGREES_IN_A_GRAD};
use crate::unit::LengthUnit;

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
            .filter(|factor| !Metres(*factor).is_same_unit(Metres(1.0)))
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
        (system, points): (&SystemHint, &UnorderedPoints),
        side: Side,
    ) -> Result<[Conversion; 2], Message> {
        let (given, wanted) = (size(self.given_units[side].plan), system.stated_unit());
        let mut named = [None; 2];
        for (named, column) in named.iter_mut().zip(columns) {
            *named = self.named_plan_unit(column, given, wanted)?;
        }
        let stated = named[0]
            .or(named[1])
            .or(self.request.facts.unit)
            .or(size(self.usual_units.plan));
        let fallback = stated.or_else(|| given.or_else(|| self.unit_of_title(system, points)));
        let from = named.map(|named| given.or(named).or(fallback));
        let conversions = from.map(|own| Conversion {
            from: own,
            to: wanted.or(from[0]),
        });
        for (index, column) in columns.into_iter().enumerate() {
            self.check_stated_unit(column, conversions[index], Opt::Unit);
        }
        if let Some(changed) = conversions.iter().find(|own| own.factor() != 1.0) {
            let [from, to] = [changed.from, changed.to].map(unit_name);
            let note = format!("the positions are converted from {from} to {to}");
            self.remarks
                .push(Diagnostic::note(Code::UnitConverted, note));
        }
        Ok(conversions)
    }

    /// The unit that a title names, if it is not the system's, and the points fit only in it.
    fn unit_of_title(&mut self, system: &SystemHint, points: &UnorderedPoints) -> Option<f64> {
        let ((title, heading), to) = (self.title_unit.as_ref()?, system.stated_unit());
        let from = named_length(heading, &[to]).filter(|&from| differ(Some(from), to));
        let converted = points.scaled(
            [Conversion {
                from: Some(from?),
                to,
            }
            .factor(); 2],
        );
        let fit = converted
            .best_plausibility(system)
            .cmp(&points.best_plausibility(system));
        // The area cannot tell one foot from the other.
        let is_open_foot = heading.unit == Some(HeadingUnit::Feet);
        if fit == Ordering::Equal || (fit == Ordering::Greater && is_open_foot) {
            let (title, own) = (quoted(title), unit_name(to));
            let text = message![
                "the system is in {own}, but the file says {title}; give the unit of the coordinates with ",
                Opt::Unit
            ];
            self.remarks
                .push(Diagnostic::question(Code::UnitInTitle, text));
        }
        from.filter(|_| fit == Ordering::Greater)
    }

    fn named_plan_unit(
        &self,
        column: usize,
        given: Option<f64>,
        wanted: Option<f64>,
    ) -> Result<Option<f64>, Message> {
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
                Err(message![
                    "{name} is in feet, and the system is not; check the system, or say which foot with ",
                    Opt::Unit.set("ft"),
                    " or ",
                    Opt::Unit.set("us-ft")
                ])
            }
            None | Some(HeadingUnit::Length(_) | HeadingUnit::Feet) => {
                Ok(named_length(heading, &nearby))
            }
            Some(HeadingUnit::OtherLength) if wanted.is_some_and(is_rare) => Ok(None),
            Some(_) if is_open => Ok(None),
            Some(_) => Err(message![
                "the unit of {name} is not the system's; check the system, or override the header with ",
                Opt::Unit
            ]),
        }
    }

    /// Warns where an option overrides a unit that the file's header names.
    fn check_stated_unit(&mut self, column: usize, used: Conversion, option: Opt) {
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
        let (name, unit, code) = (
            quoted(&own.name),
            unit_name(unit),
            Code::HeaderUnitOverridden,
        );
        self.remarks.push(match used.from {
            Some(_) => Diagnostic::warning(
                code,
                message!["{name} is read in {unit}, as ", option, " says"],
            ),
            None => Diagnostic::question(
                code,
                message![
                    "the system is in {unit}, but the header has {name}; give the unit with ",
                    option
                ],
            ),
        });
    }

    /// The unit of the third coordinate, beside positions that are converted by `plan`.
    pub(super) fn height_conversion(
        &mut self,
        column: usize,
        kind: CoordinateKind,
        plan: Conversion,
        system: &SystemHint,
        side: Side,
    ) -> Result<Conversion, Message> {
        let (heading, given) = (&self.headings[column], self.given_units[side]);
        let name = quoted(&heading.name);
        if heading.unit == Some(HeadingUnit::OtherLength)
            && given.height.is_none()
            && system.kind.is_some()
        {
            return Err(message![
                "the unit of {name} is not one that heights are read in; convert them to metres or feet"
            ]);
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
        let recorded = self
            .request
            .facts
            .height_unit
            .or(system.recorded_height_unit);
        let stated = size(given.height)
            .or(named)
            .or(recorded)
            .or(size(given.plan))
            .or(size(self.usual_units.height));
        let plan_unit = plan.from.or(plan.to);
        let is_the_systems = system.height_unit.is_some()
            && system.height_kind == Some(HeightKind::InVerticalSystem);
        let implied = match plan_unit {
            _ if follows_plan => plan.from,
            _ if is_the_systems => None,
            // Nobody gives heights in kilometres.
            Some(_) if !differ(plan_unit, size(Some(LengthUnit::Kilometre))) => Some(1.0),
            _ => plan_unit,
        };
        let conversion = Conversion {
            from: stated.or(implied),
            to,
        };
        self.check_stated_unit(column, conversion, Opt::HeightUnit);
        let [from_name, to_name] = [conversion.from, to].map(unit_name);
        if stated.is_some() && conversion.factor() != 1.0 {
            let text = message![
                "the third coordinate is converted from {from_name} to {to_name}; ",
                Opt::HeightUnit,
                " overrides that"
            ];
            self.remarks
                .push(Diagnostic::note(Code::UnitConverted, text));
        } else if to.is_none() && differ(conversion.from, Some(1.0)) {
            let text = message![
                "the heights are in {from_name}, and the positions name no unit; give theirs with ",
                Opt::Unit
            ];
            self.remarks
                .push(Diagnostic::question(Code::HeightUnitAssumed, text));
        } else if stated.is_none()
            && is_the_systems
            && differ(plan.from, plan.to)
            && differ(plan_unit, to)
        {
            let own = unit_name(plan_unit);
            let text = message![
                "the positions are in {own}, and the system's heights in {to_name}; give the unit of the heights with ",
                Opt::HeightUnit
            ];
            self.remarks
                .push(Diagnostic::question(Code::HeightUnitAssumed, text));
        }
        Ok(conversion)
    }

    /// The degrees in the unit of a column of angles. `grads_fit` tells how well the points lie in
    /// grads, against degrees.
    pub(super) fn angle_scale(
        &mut self,
        column: usize,
        system: &SystemHint,
        grads_fit: Ordering,
    ) -> Result<f64, Message> {
        let heading = &self.headings[column];
        let name = quoted(&heading.name);
        let scale = match heading.unit {
            _ if self.angles() == AngleFormat::Grads => return Ok(DEGREES_IN_A_GRAD),
            None | Some(HeadingUnit::Packed | HeadingUnit::Nmea) => 1.0,
            Some(HeadingUnit::Degrees(size)) => size,
            Some(HeadingUnit::Grad)
                if self.given_angles.is_some() || self.sample.has_angle_signs(column) =>
            {
                1.0
            }
            Some(HeadingUnit::Grad) if system.counts_in_grads => DEGREES_IN_A_GRAD,
            Some(HeadingUnit::Grad) if grads_fit.is_lt() => 1.0,
            Some(HeadingUnit::Grad) => {
                if grads_fit.is_eq() {
                    self.remarks.push(Diagnostic::question(Code::AngleUnitAssumed, message![
            "{name} may be in grads, 400 to a circle, but in some languages the word means degrees; say which with ",
            Opt::Angles.set(AngleFormat::Grads),
            " or ",
            Opt::Angles.set(AngleFormat::Decimal)
        ]));
                }
                DEGREES_IN_A_GRAD
            }
            Some(_) if self.given_angles.is_some() => 1.0,
            Some(_) => {
                return Err(message![
                    "the unit of {name} is not the system's; check the system, or override the header with ",
                    Opt::Angles
                ]);
            }
        };
        // A gon is the same in every language.
        if scale != 1.0 && heading.unit != Some(HeadingUnit::Degrees(DEGREES_IN_A_GRAD)) {
            self.remarks.push(Diagnostic::note(
                Code::UnitConverted,
                format!("{name} is converted to degrees"),
            ));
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
