//! What is done to heights on each side of a datum shift.

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::{HeightKind, Side};

use super::datum::{GeoidDatum, is_modern};
use super::geoid::{
    self, GEOID_OPTIONS, assumed_datum, better_missing, own_geoid, stated_system, with_accuracy,
};
use super::options::HeightOptions;
use super::route::{Lack, Leg, Level, Search};
use super::step::{Amount, HeightFile, HeightStep, Offset};
use crate::system::vertical::{GeoidBase, VerticalCrs};
use crate::{Crs, Shift, ShiftError, ShiftFinder};

/// EPSG's code of the system, with ellipsoidal heights.
const WGS84_3D: u32 = 4979;

/// A datum shift between two systems' datums.
#[derive(Debug, Clone)]
pub(crate) struct Passage {
    pub(crate) systems: [Crs; 2],
    pub(crate) shift: Shift,
}

#[derive(Debug, Clone)]
pub(crate) struct Geoid {
    /// From ellipsoidal heights to those above the geoid.
    pub(crate) lower: HeightStep,
    /// From the side's own datum to the geoid's.
    pub(crate) way: Vec<Passage>,
}

/// The heights of one system.
#[derive(Debug, Clone, Default)]
pub(crate) struct SideHeights {
    pub(crate) geoid: Option<Geoid>,
    /// In the order from the source to the target.
    pub(crate) offsets: Vec<HeightStep>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct HeightPlan {
    /// `None` if the heights are left to the shift: they are ellipsoidal on both sides, or the shift
    /// is a file that joins two height systems. Without a geoid on either side, heights pass the shift
    /// unchanged.
    pub(crate) sides: Option<[SideHeights; 2]>,
    /// What the target's heights are.
    pub(crate) kind: HeightKind,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

struct Planner<'a> {
    systems: [&'a Crs; 2],
    options: &'a HeightOptions,
    places: Vec<[f64; 2]>,
    sides: [SideHeights; 2],
    diagnostics: Vec<Diagnostic>,
    /// Each side's geoid, before the way to its datum is known.
    geoids: [Option<(HeightStep, GeoidDatum)>; 2],
}

impl HeightPlan {
    pub(crate) fn between(
        systems: [&Crs; 2],
        shift: &Shift,
        options: &HeightOptions,
    ) -> Result<Self, ShiftError> {
        let [source, target] = systems;
        let given = match source.height_kind() {
            HeightKind::NotStated => options.kind,
            stated => stated,
        };
        let mut plan = Self {
            sides: None,
            kind: target.height_kind(),
            diagnostics: Vec::new(),
        };
        let mut heights = systems.into_iter().filter_map(Crs::vertical);
        let mut grids = shift.steps().iter().filter_map(|step| step.grid());
        if grids.any(|grid| grid.joins_height_systems())
            && heights.all(|it| it.geoid_files.is_empty())
        {
            if plan.kind == HeightKind::NotStated {
                plan.kind = HeightKind::Levelled;
            }
            return Ok(plan);
        }
        match (source.vertical(), target.vertical()) {
            (None, None)
                if given != HeightKind::Ellipsoidal && plan.kind == HeightKind::NotStated =>
            {
                return Ok(Self {
                    sides: Some(Default::default()),
                    kind: given,
                    ..plan
                });
            }
            (None, _) if matches!(given, HeightKind::Levelled | HeightKind::InVerticalSystem) => {
                return Err(kind_needed(target).into());
            }
            (Some(from), Some(to)) if from.has_level_of(to) => {
                let text = "the vertical datum does not change, so heights keep their level and no geoid is used";
                plan.diagnostics
                    .push(Diagnostic::note(Code::SameVerticalDatum, text));
                return Ok(Self {
                    sides: Some(Default::default()),
                    ..plan
                });
            }
            (None, None) => {}
            _ => {
                let planner = Planner::solve(systems, shift, options)?;
                (plan.sides, plan.diagnostics) = (Some(planner.sides), planner.diagnostics);
            }
        }
        if given == HeightKind::NotStated && target.vertical().is_some() && !is_modern(source) {
            plan.diagnostics.push(taken_as_ellipsoidal(source));
        }
        if plan.kind == HeightKind::NotStated {
            plan.kind = HeightKind::Ellipsoidal;
        }
        plan.check_ellipsoids(systems, shift);
        Ok(plan)
    }

    /// Tells if ellipsoidal heights pass from one ellipsoid to another through a step that says
    /// nothing of them.
    fn check_ellipsoids(&mut self, [source, target]: [&Crs; 2], shift: &Shift) {
        let [from, to] = [source, target].map(|crs| &crs.definition().datum);
        let is_blind = shift
            .steps()
            .iter()
            .any(|it| it.moves_only_positions() && it.heights_by.is_none());
        if !is_blind || self.sides.is_some() || from.ellipsoid.resembles(&to.ellipsoid) {
            return;
        }
        let cause = format!(
            "the datum shift moves only positions, and no parameters are known that lead to heights \
             above the ellipsoid of {}",
            to.label()
        );
        self.diagnostics.push(if target.height_kind() == HeightKind::Ellipsoidal {
            let text = message!["{cause}, so the heights would be wrong by tens of metres; give parameters with ", Opt::Via];
            Diagnostic::objection(Code::HeightsUnchanged, text)
        } else {
            self.kind = HeightKind::NotStated;
            let text = format!("{cause}, so the heights stay as they are, and are no longer called ellipsoidal");
            Diagnostic::warning(Code::HeightsUnchanged, text)
        });
    }
}

fn kind_needed(target: &Crs) -> Diagnostic {
    let same = target
        .vertical()
        .and_then(VerticalCrs::epsg)
        .map(|code| format!(" (+{code} if it is that of the target)"));
    let text = message![
        "{target} is reached from ellipsoidal heights, and these are levelled. Add their vertical \
         system to the source system",
        same.unwrap_or_default(),
        ", or name their geoid with ",
        Opt::SourceGeoid,
        "; if they are above the ellipsoid after all, use ",
        Opt::HeightKind.set("ellipsoidal")
    ];
    Diagnostic::question(Code::HeightKindNeeded, text)
}

fn taken_as_ellipsoidal(source: &Crs) -> Diagnostic {
    let datum = source.definition().datum.label();
    let text = message![
        "nothing says what the heights are, and on {datum} they are usually above sea level. If so, \
         add their vertical system to the source system, or name their geoid with ",
        Opt::SourceGeoid,
        "; if they are above the ellipsoid, use ",
        Opt::HeightKind.set("ellipsoidal")
    ];
    Diagnostic::question(Code::EllipsoidalHeightsAssumed, text)
}

impl<'a> Planner<'a> {
    fn solve(
        systems: [&'a Crs; 2],
        shift: &Shift,
        options: &'a HeightOptions,
    ) -> Result<Self, ShiftError> {
        let mut planner = Self {
            systems,
            options,
            places: options.places(systems),
            sides: Default::default(),
            diagnostics: Vec::new(),
            geoids: [None, None],
        };
        let levels = [planner.level(Side::Source)?, planner.level(Side::Target)?];
        if levels[Side::Source] != levels[Side::Target] {
            planner.follow_epsg(levels)?;
        }
        planner.find_ways(shift)?;
        Ok(planner)
    }

    /// The level from which EPSG's operations must go on: the ellipsoid, if the side has a geoid
    /// of its own.
    fn level(&mut self, side: Side) -> Result<Level, ShiftError> {
        let Some(heights) = self.systems[side].vertical() else {
            return Ok(None);
        };
        if heights.geoid_files.is_empty() {
            return heights.datum_epsg.map(Some).ok_or_else(|| self.unknown());
        }
        let files = own_geoid(heights, &self.options.folders, &mut self.diagnostics)?;
        let datum = match heights.geoid_base {
            Some(GeoidBase::OwnDatum) => Some(GeoidDatum::Of(side)),
            Some(GeoidBase::Wgs84) => GeoidDatum::of_system(WGS84_3D, side, self.systems),
            None => GeoidDatum::of_file(stated_system(&files[0], self.systems), side, self.systems),
        };
        let name = files[0].grid.name();
        self.diagnostics.push(match &datum {
            Some(datum) => Diagnostic::note(
                Code::HeightShift,
                format!(
                    "the {side} heights are above the geoid {name}, on {}",
                    self.label(datum)
                ),
            ),
            None => assumed_datum(name, self.systems[side]),
        });
        let lower = HeightStep {
            amount: Amount::Grids(files.into()),
            sign: -1.0,
        };
        self.geoids[side] = Some((lower, datum.unwrap_or(GeoidDatum::Of(side))));
        Ok(None)
    }

    fn label(&self, datum: &GeoidDatum) -> String {
        match datum {
            GeoidDatum::Of(side) => self.systems[*side].definition().datum.label(),
            GeoidDatum::Other(system) => system.definition().datum.label(),
        }
    }

    fn follow_epsg(&mut self, [from, to]: [Level; 2]) -> Result<(), ShiftError> {
        let frames = self.systems.map(|crs| crs.definition().datum.frame());
        let route = Search::new(frames, &self.places, &self.options.folders).route(from, to);
        let route =
            route.map_err(|lack| lack.map_or_else(|| self.unknown(), |lack| self.missing(lack)))?;
        let mut side = if from.is_none() {
            Side::Target
        } else {
            Side::Source
        };
        for leg in route.legs {
            let step = self.step(leg)?;
            self.describe(leg, &step);
            let datum = |side| {
                let stated = leg
                    .shift
                    .positions()
                    .and_then(|code| GeoidDatum::of_system(code, side, self.systems));
                stated.unwrap_or(GeoidDatum::Of(side))
            };
            match leg.levels() {
                [_, None] => {
                    self.geoids[Side::Source] = Some((step.inverted(), datum(Side::Source)));
                    side = Side::Target;
                }
                [None, _] => self.geoids[Side::Target] = Some((step, datum(Side::Target))),
                // Offsets change by millimetres over the length of a datum shift, so any side serves.
                _ => self.sides[side].offsets.push(step),
            }
        }
        self.diagnostics.extend(route.better.map(better_missing));
        Ok(())
    }

    fn step(&self, leg: Leg) -> Result<HeightStep, ShiftError> {
        let direction = if leg.reversed { -1.0 } else { 1.0 };
        let Some(name) = leg.shift.grid_file() else {
            let [metres, longitude, latitude, east, north] = leg.shift.offset();
            let offset = Offset {
                metres,
                origin: [longitude, latitude],
                slopes: [east, north],
            };
            return Ok(HeightStep {
                amount: Amount::Offset(offset),
                sign: direction,
            });
        };
        let path = self
            .options
            .folders
            .find_named(name)
            .map_err(|grid| self.missing((leg.shift, grid)))?;
        Ok(HeightStep {
            amount: Amount::Grids([HeightFile::open(path, &self.options.folders)?].into()),
            sign: direction * leg.shift.grid_sign(),
        })
    }

    fn describe(&mut self, leg: Leg, step: &HeightStep) {
        let file = step
            .files()
            .first()
            .map(|file| format!(", from {}", file.grid.name()));
        let way = if leg.reversed { "the inverse of " } else { "" };
        let text = format!(
            "heights: {way}{}{}",
            with_accuracy(leg.shift),
            file.as_deref().unwrap_or("")
        );
        self.diagnostics
            .push(Diagnostic::note(Code::HeightShift, text));
        // A grid refuses such points by itself.
        if let Some(area) = leg.shift.area().filter(|_| {
            file.is_none()
                && leg.outside > 0.0
                && (self.options.place.is_some() || !self.options.points.is_empty())
        }) {
            let text = format!(
                "points lie outside the area of {}, {area}, so its offset may not hold for them",
                leg.shift
            );
            self.diagnostics
                .push(Diagnostic::objection(Code::OutsideHeightShiftArea, text));
        }
    }

    /// Leads each side to its geoid's datum. All ways start from one side, the pivot, so that
    /// ellipsoidal heights never pass through two shifts that disagree about them.
    fn find_ways(&mut self, shift: &Shift) -> Result<(), ShiftError> {
        let geoids = std::mem::take(&mut self.geoids);
        let stands_on = |side| {
            geoids
                .iter()
                .any(|it| matches!(it, Some((_, GeoidDatum::Of(on))) if *on == side))
        };
        let pivot = match Side::BOTH.into_iter().find(|&side| geoids[side].is_none()) {
            Some(ellipsoidal) => ellipsoidal,
            None if !stands_on(Side::Source) && stands_on(Side::Target) => Side::Target,
            None => Side::Source,
        };
        let across = |side: Side| Passage {
            systems: [side, side.other()].map(|side| self.systems[side].horizontal()),
            shift: if side == Side::Source {
                shift.clone()
            } else {
                shift.inverted()
            },
        };
        let mut beyond: Vec<Passage> = Vec::new();
        for side in Side::BOTH {
            let Some((lower, stands)) = &geoids[side] else {
                continue;
            };
            let way = match stands {
                GeoidDatum::Of(on) => Vec::from_iter((*on != side).then(|| across(side))),
                GeoidDatum::Other(datum) => {
                    let start = beyond.last().map_or_else(
                        || self.systems[pivot].geographic(),
                        |last| last.systems[1].clone(),
                    );
                    let passage = self.passage(start, datum, lower)?;
                    if !passage.shift.is_same_datum() {
                        let text = format!(
                            "the geoid is for {}, to which heights are taken by {}",
                            self.label(stands),
                            passage.shift
                        );
                        self.diagnostics
                            .push(Diagnostic::note(Code::GeoidDatumShift, text));
                    }
                    let is_about_time = |told: &&Diagnostic| told.code() == Code::EpochWouldHelp;
                    self.diagnostics
                        .extend(passage.shift.remarks().filter(is_about_time).cloned());
                    beyond.push(passage);
                    (side != pivot)
                        .then(|| across(side))
                        .into_iter()
                        .chain(beyond.clone())
                        .collect()
                }
            };
            self.sides[side].geoid = Some(Geoid {
                lower: lower.clone(),
                way,
            });
        }
        Ok(())
    }

    fn passage(&self, start: Crs, datum: &Crs, geoid: &HeightStep) -> Result<Passage, ShiftError> {
        let meridian = start.prime_meridian().degrees();
        let points: Vec<_> = self
            .places
            .iter()
            .map(|&[east, north]| [east - meridian, north, 0.0])
            .collect();
        let finder = ShiftFinder::new(&start, datum)
            .epoch(self.options.epoch)
            .grids(self.options.folders.clone());
        let shift = finder.for_points(&points).map_err(|error| {
            let file = geoid.files().first().map(|file| format!(" {}", file.grid.name()));
            let datum = datum.definition().datum.label();
            let cause = format!("the geoid{} is for {datum}, and", file.unwrap_or_default());
            match error.code() {
                // The remedy of this one is an option for the main shift, which would not help here.
                Code::NoShiftKnown => ShiftError::new(
                    Code::NoGeoidKnown,
                    format!("{cause} no shift to that datum is known at these points; convert them to {datum} first"),
                ),
                code => ShiftError::new(code, message!["{cause} ", error.message()]),
            }
        })?;
        Ok(Passage {
            systems: [start, datum.clone()],
            shift,
        })
    }

    /// The sides whose heights have no geoid of their own.
    fn open_sides(&self) -> impl Iterator<Item = Side> {
        Side::BOTH.into_iter().filter(|&side| {
            self.systems[side]
                .vertical()
                .is_some_and(|it| it.geoid_files.is_empty())
        })
    }

    /// How to do without a geoid, where only one side is compound.
    fn keeping_heights(&self) -> String {
        let advice = |code, whose| {
            format!(". To keep the heights as they are, add +{code} to the {whose} system")
        };
        match self
            .systems
            .map(|crs| crs.vertical().map(VerticalCrs::epsg))
        {
            [Some(Some(code)), None] if self.systems[1].kind() != crate::CrsKind::Geocentric => {
                advice(code, "target")
            }
            [None, Some(Some(code))] if self.systems[0].kind() != crate::CrsKind::Geocentric => {
                format!(
                    ". If the heights are not ellipsoidal but in this system already, add +{code} to the source system"
                )
            }
            _ => String::new(),
        }
    }

    fn unknown(&self) -> ShiftError {
        let names = self.systems.map(|crs| {
            crs.vertical()
                .map_or("ellipsoidal height", VerticalCrs::name)
        });
        let options = self
            .open_sides()
            .map(|side| Message::from(GEOID_OPTIONS[side]));
        let options = options.reduce(|first, second| message![first, " and ", second]);
        geoid::unknown(
            names,
            options.unwrap_or_default().and(self.keeping_heights()),
        )
    }

    fn missing(&self, lack: Lack) -> ShiftError {
        geoid::missing(lack, self.keeping_heights())
    }
}
