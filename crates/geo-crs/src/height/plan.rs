//! What is done to heights on each side of a datum shift.

use geo_grid::HeightKind;

use super::error::HeightError;
use super::footing::{Footing, is_modern};
use super::options::HeightOptions;
use super::route::{Lack, Leg, Level, Search};
use super::step::{Amount, HeightFile, HeightStep, Offset};
use crate::grids::GridFolders;
use crate::remark::Remark;
use crate::shift::step::Action;
use crate::system::vertical::VerticalCrs;
use crate::{Crs, Shift, ShiftFinder};

const GEOID_OPTIONS: [&str; 2] = ["option `source_geoid`", "option `target_geoid`"];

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
pub(crate) struct Side {
    pub(crate) geoid: Option<Geoid>,
    /// In the order from the source to the target.
    pub(crate) offsets: Vec<HeightStep>,
}

/// Without a geoid on either side, heights pass the datum shift unchanged.
#[derive(Debug, Clone, Default)]
pub(crate) struct HeightPlan {
    pub(crate) sides: [Side; 2],
    pub(crate) remarks: Vec<Remark>,
}

struct Planner<'a> {
    systems: [&'a Crs; 2],
    options: &'a HeightOptions,
    places: Vec<[f64; 2]>,
    plan: HeightPlan,
    /// Each side's geoid, before the way to its datum is known.
    geoids: [Option<(HeightStep, Footing)>; 2],
}

impl HeightPlan {
    /// `None` if the heights are left to the shift: they are ellipsoidal on both sides, or the shift
    /// is a file that joins two height systems.
    pub(crate) fn between(
        systems: [&Crs; 2],
        shift: &Shift,
        options: &HeightOptions,
    ) -> Result<Option<Self>, HeightError> {
        let heights = || systems.into_iter().filter_map(Crs::vertical);
        let by_file = shift.steps().iter().any(
            |step| matches!(&step.action, Action::Grid { grid, .. } if grid.joins_height_systems()),
        );
        if heights().all(|heights| by_file && heights.geoid_files.is_empty()) {
            return Ok(None);
        }
        Self::new(systems, shift, options).map(Some)
    }

    fn new(
        systems: [&Crs; 2],
        shift: &Shift,
        options: &HeightOptions,
    ) -> Result<Self, HeightError> {
        if let [Some(source), Some(target)] = systems.map(Crs::vertical)
            && source.has_level_of(target)
        {
            let text = "the vertical datum does not change, so heights keep their level and no geoid is used";
            return Ok(Self {
                remarks: vec![Remark::note("same-vertical-datum", text)],
                ..Self::default()
            });
        }
        let mut planner = Planner {
            systems,
            options,
            places: places(systems, &options.points),
            plan: Self::default(),
            geoids: [None, None],
        };
        let levels = [planner.level(0)?, planner.level(1)?];
        if levels[0] != levels[1] {
            planner.follow_epsg(levels)?;
        }
        planner.find_ways(shift)?;
        let is_doubted = planner
            .plan
            .remarks
            .iter()
            .any(|remark| remark.code() == "geoid-datum-assumed");
        if systems[0].vertical().is_none() && !is_doubted && !is_modern(systems[0]) {
            let text = format!(
                "the source's heights are taken to be above the ellipsoid of {}, but heights on such \
                 a datum are usually above sea level. If they are, name their system with a plus, or \
                 their geoid with option `source_geoid`",
                systems[0].definition().datum.label()
            );
            planner
                .plan
                .remarks
                .push(Remark::ambiguous("ellipsoidal-heights-assumed", text));
        }
        Ok(planner.plan)
    }
}

/// The longitudes and latitudes of the points, or else the middle of the smaller system's area.
pub(crate) fn places(systems: [&Crs; 2], points: &[[f64; 3]]) -> Vec<[f64; 2]> {
    let located = points
        .iter()
        .filter_map(|&point| systems[0].locate(point).ok());
    let mut places: Vec<_> = located
        .map(|it| [it.longitude().degrees(), it.latitude().degrees()])
        .collect();
    if places.is_empty() {
        let areas = systems
            .into_iter()
            .filter_map(|crs| Some(crs.area()?.bounds()));
        let smaller = areas
            .filter(|area| !area.is_world())
            .min_by(|a, b| a.size().total_cmp(&b.size()));
        places.extend(smaller.map(|area| area.centre()));
    }
    places
}

impl Planner<'_> {
    /// The level from which EPSG's operations must go on: the ellipsoid, if the side has a geoid
    /// of its own.
    fn level(&mut self, side: usize) -> Result<Level, HeightError> {
        let Some(heights) = self.systems[side].vertical() else {
            return Ok(None);
        };
        if heights.geoid_files.is_empty() {
            return heights.datum_epsg.map(Some).ok_or_else(|| self.unknown());
        }
        let lower = own_geoid(heights, &self.options.folders, &mut self.plan.remarks)?;
        let first = &lower.files()[0].grid;
        let footing = Footing::of_file(first.epsg_codes()[0], side, self.systems);
        let (name, whose) = (first.name(), ["source", "target"][side]);
        self.plan.remarks.push(match &footing {
            Some(footing) => Remark::note(
                "geoid",
                format!(
                    "the {whose} heights are above the geoid {name}, on {}",
                    self.datum_of(footing)
                ),
            ),
            None => assumed_datum(name, self.systems[side]),
        });
        self.geoids[side] = Some((lower, footing.unwrap_or(Footing::Side(side))));
        Ok(None)
    }

    fn datum_of(&self, footing: &Footing) -> String {
        match footing {
            Footing::Side(side) => self.systems[*side].definition().datum.label(),
            Footing::Third(system) => system.definition().datum.label(),
        }
    }

    fn follow_epsg(&mut self, [from, to]: [Level; 2]) -> Result<(), HeightError> {
        let frames = self.systems.map(|crs| crs.definition().datum.frame());
        let route = Search::new(frames, &self.places, &self.options.folders).route(from, to);
        let route =
            route.map_err(|lack| lack.map_or_else(|| self.unknown(), |lack| self.missing(lack)))?;
        let mut side = usize::from(from.is_none());
        for leg in route.legs {
            let step = self.step(leg)?;
            self.describe(leg, &step);
            let footing = |side| {
                let stated = leg
                    .shift
                    .positions()
                    .and_then(|code| Footing::of_system(code, side, self.systems));
                stated.unwrap_or(Footing::Side(side))
            };
            match leg.levels() {
                [_, None] => (self.geoids[0], side) = (Some((step.inverted(), footing(0))), 1),
                [None, _] => self.geoids[1] = Some((step, footing(1))),
                // Offsets change by millimetres over the length of a datum shift, so any side serves.
                _ => self.plan.sides[side].offsets.push(step),
            }
        }
        self.plan.remarks.extend(route.better.map(better_missing));
        Ok(())
    }

    fn step(&self, leg: Leg) -> Result<HeightStep, HeightError> {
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
            amount: Amount::Grids([HeightFile::open(path)?].into()),
            sign: direction * leg.shift.grid_sign(),
        })
    }

    fn describe(&mut self, leg: Leg, step: &HeightStep) {
        let file = step
            .files()
            .first()
            .map(|file| format!(", from {}", file.path.display()));
        let way = if leg.reversed { "the inverse of " } else { "" };
        let text = format!(
            "heights: {way}{}{}",
            with_accuracy(leg.shift),
            file.as_deref().unwrap_or("")
        );
        self.plan.remarks.push(Remark::note("height-shift", text));
        // A grid refuses such points by itself.
        if let Some(area) = leg
            .shift
            .area()
            .filter(|_| file.is_none() && leg.outside > 0.0 && !self.options.points.is_empty())
        {
            let text = format!(
                "points lie outside the area of {}, {area}, so its offset may not hold for them",
                leg.shift
            );
            self.plan
                .remarks
                .push(Remark::warning("outside-height-shift-area", text));
        }
    }

    /// Leads each side to its geoid's datum. All ways start from one side, the pivot, so that
    /// ellipsoidal heights never pass through two shifts that disagree about them.
    fn find_ways(&mut self, shift: &Shift) -> Result<(), HeightError> {
        let geoids = std::mem::take(&mut self.geoids);
        let stands_on = |side| {
            geoids
                .iter()
                .any(|it| matches!(it, Some((_, Footing::Side(on))) if *on == side))
        };
        let pivot = match geoids.iter().position(Option::is_none) {
            Some(ellipsoidal) => ellipsoidal,
            None => usize::from(!stands_on(0) && stands_on(1)),
        };
        let across = |side: usize| Passage {
            systems: [side, 1 - side].map(|side| self.systems[side].horizontal()),
            shift: if side == 0 {
                shift.clone()
            } else {
                shift.inverted()
            },
        };
        let mut beyond: Vec<Passage> = Vec::new();
        for (side, geoid) in geoids.iter().enumerate() {
            let Some((lower, footing)) = geoid else {
                continue;
            };
            let way = match footing {
                Footing::Side(on) => Vec::from_iter((*on != side).then(|| across(side))),
                Footing::Third(datum) => {
                    let start = beyond.last().map_or_else(
                        || self.systems[pivot].geographic(),
                        |last| last.systems[1].clone(),
                    );
                    let passage = self.passage(start, datum, lower)?;
                    if !passage.shift.is_same_datum() {
                        let text = format!(
                            "the geoid is for {}, to which heights are taken by {}",
                            self.datum_of(footing),
                            passage.shift
                        );
                        self.plan
                            .remarks
                            .push(Remark::note("geoid-datum-shift", text));
                    }
                    beyond.push(passage);
                    (side != pivot)
                        .then(|| across(side))
                        .into_iter()
                        .chain(beyond.clone())
                        .collect()
                }
            };
            self.plan.sides[side].geoid = Some(Geoid {
                lower: lower.clone(),
                way,
            });
        }
        Ok(())
    }

    fn passage(&self, start: Crs, datum: &Crs, geoid: &HeightStep) -> Result<Passage, HeightError> {
        let meridian = start.prime_meridian().degrees();
        let points: Vec<_> = self
            .places
            .iter()
            .map(|&[east, north]| [east - meridian, north, 0.0])
            .collect();
        let shift = ShiftFinder::new(&start, datum)
            .epoch(self.options.epoch)
            .for_points(&points);
        let shift = shift.map_err(|error| HeightError::Datum {
            file: geoid.files()[0].grid.name().into(),
            datum: datum.definition().datum.label(),
            // Its remedy is an option for the main shift, which would not help here.
            cause: match error {
                crate::ShiftError::EpochNeeded { .. } => error.to_string(),
                _ => error
                    .to_string()
                    .split(';')
                    .next()
                    .unwrap_or_default()
                    .into(),
            },
        })?;
        Ok(Passage {
            systems: [start, datum.clone()],
            shift,
        })
    }

    /// The sides whose heights have no geoid of their own.
    fn open_sides(&self) -> impl Iterator<Item = usize> {
        (0..2).filter(|&side| {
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

    fn unknown(&self) -> HeightError {
        let [from, to] = self.systems.map(|crs| {
            crs.vertical()
                .map_or("ellipsoidal height", VerticalCrs::name)
                .to_owned()
        });
        let options: Vec<_> = self.open_sides().map(|side| GEOID_OPTIONS[side]).collect();
        let remedy = format!(
            "give a geoid file with {}{}",
            options.join(" and "),
            self.keeping_heights()
        );
        HeightError::Unknown { from, to, remedy }
    }

    fn missing(&self, (shift, grid): Lack) -> HeightError {
        HeightError::MissingGrid {
            operation: Some(shift.to_string()),
            grid,
            alternative: self.keeping_heights(),
        }
    }
}

pub(crate) fn assumed_datum(geoid: &str, system: &Crs) -> Remark {
    let datum = system.definition().datum.label();
    Remark::ambiguous(
        "geoid-datum-assumed",
        format!(
            "the geoid {geoid} is taken to be above the ellipsoid of {datum}. If it is a geoid for \
             GNSS heights, that is wrong by many metres; then use it with points in WGS 84"
        ),
    )
}

pub(crate) fn better_missing((better, grid): Lack) -> Remark {
    let text = format!("{} would be better, but {grid}", with_accuracy(better));
    Remark::ambiguous("better-height-grid-missing", text)
}

fn with_accuracy(shift: crate::EpsgHeightShift) -> String {
    match shift.accuracy() {
        Some(metres) => format!("{shift} (accuracy {metres})"),
        None => shift.to_string(),
    }
}

/// The step down to the geoid that a system's definition names.
pub(crate) fn own_geoid(
    heights: &VerticalCrs,
    folders: &GridFolders,
    remarks: &mut Vec<Remark>,
) -> Result<HeightStep, HeightError> {
    let missing = |grid| HeightError::MissingGrid {
        operation: None,
        grid,
        alternative: String::new(),
    };
    let (mut files, mut absent) = (Vec::new(), Vec::new());
    for name in &heights.geoid_files {
        match folders.find(name.strip_prefix('@').unwrap_or(name)) {
            Ok(path) => files.push(HeightFile::open(path)?),
            Err(grid) if name.starts_with('@') => absent.push(grid),
            Err(grid) => return Err(missing(grid)),
        }
    }
    if let Some(file) = files
        .iter()
        .find(|file| file.grid.kind() == Some(HeightKind::Offset))
    {
        let file = file.path.display().to_string();
        return Err(HeightError::NotAGeoid { file });
    }
    if files.is_empty() && !absent.is_empty() {
        return Err(missing(absent.remove(0)));
    }
    remarks.extend(
        absent
            .iter()
            .map(|grid| Remark::warning("optional-grid-missing", grid.to_string())),
    );
    Ok(HeightStep {
        amount: Amount::Grids(files.into()),
        sign: -1.0,
    })
}
