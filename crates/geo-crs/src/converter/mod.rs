//! Converting each point by the datum shift of its own place.

mod atlas;
mod choices;

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use geo_datum::Formula;
use geo_diagnostic::{Code, Diagnostic, Opt, Policy, message};
use geo_ellipsoid::{Batch, BatchError, Side};
use geo_grid::GridPointError;

use self::choices::{Choice, Choices, Rules, Spot, Way};
use crate::pipeline::entry::to_degrees;
use crate::pipeline::run::{convert, convert_batch};
use crate::pipeline::stage::Stage;
use crate::system::area::wrap;
use crate::{Crs, HeightOptions, Pipeline, PointError, PointFault, Shift, ShiftFinder};

/// Why a [`Converter`] has no result for a point.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum ConvertError {
    /// The numbers are no position, or lie beyond a projection or a grid.
    #[error(transparent)]
    Point(#[from] PointError),
    /// The place has no shift or geoid that can be used, or the policy stops at what is told of it.
    #[error(transparent)]
    Refused(Arc<Diagnostic>),
}

impl From<ConvertError> for Diagnostic {
    fn from(error: ConvertError) -> Self {
        match error {
            ConvertError::Point(error) => error.into(),
            ConvertError::Refused(refusal) => Arc::unwrap_or_clone(refusal),
        }
    }
}

/// Converts each point by the datum shift and the geoid of its own place, whatever the other points are.
///
/// It counts the points of each shift, and may be shared among threads. Points are as for a [`Pipeline`].
///
/// ```
/// use geo_crs::{Converter, Crs, HeightOptions, Policy, ShiftFinder};
///
/// let finder = ShiftFinder::new(&Crs::parse("Arc 1950")?, &Crs::parse("wgs84")?);
/// let converter = Converter::new(finder, HeightOptions::new(), Policy::default());
///
/// let (choma, harare, bulawayo) = ([26.98, -16.8, 0.0], [31.05, -17.83, 0.0], [28.58, -20.15, 0.0]);
/// converter.forward_batch(&mut [choma, harare, bulawayo])?;
/// let used = converter.shifts().into_iter().map(|(shift, points)| (shift.to_text(), points));
/// assert_eq!(Vec::from_iter(used), [("EPSG:6906".into(), 2), ("EPSG:1120".into(), 1)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Converter {
    rules: Rules,
    choices: OnceLock<Choices>,
    /// From the source's coordinates and from the target's, to degrees from Greenwich.
    locators: [Vec<Stage>; 2],
    /// Where all points are taken to lie.
    pinned: Option<Choice>,
}

type Failures = Vec<(usize, ConvertError)>;

/// Which way points go, and whether they are counted.
#[derive(Clone, Copy)]
struct Pass {
    from: Side,
    counts: bool,
}

impl Converter {
    /// Between the finder's systems. The policy judges what is told of each place's shift and geoid,
    /// so that by default a question refuses the points there.
    pub fn new(finder: ShiftFinder, heights: HeightOptions, policy: Policy) -> Self {
        Self {
            locators: [&finder.source, &finder.target].map(to_degrees),
            rules: Rules {
                finder,
                heights,
                policy,
                shift: None,
                formula: None,
            },
            choices: OnceLock::new(),
            pinned: None,
        }
    }

    fn with_rules(mut self, change: impl FnOnce(&mut Rules)) -> Self {
        change(&mut self.rules);
        Self {
            choices: OnceLock::new(),
            pinned: None,
            ..self
        }
    }

    /// Gives all points this shift. Geoids are still chosen by place.
    #[must_use]
    pub fn with_shift(self, shift: Shift) -> Self {
        self.with_rules(|rules| rules.shift = Some(shift))
    }

    /// Applies each shift by a formula, as [`Shift::with_formula`] does.
    #[must_use]
    pub fn with_formula(self, formula: Formula) -> Self {
        self.with_rules(|rules| rules.formula = Some(formula))
    }

    /// Gives all points the shift and the geoid of one point of the source, so that a cloud or a
    /// drawing is not torn. Without a point, they are those of the systems' own areas.
    ///
    /// # Errors
    /// If that point cannot be located, or is refused.
    pub fn pinned_at(mut self, point: Option<[f64; 3]>) -> Result<Self, ConvertError> {
        let way = self.way_at(point, Side::Source)?;
        way.is_used.store(true, Relaxed);
        self.pinned = Some(Ok(way));
        Ok(self)
    }

    /// The system that [`forward_batch`](Self::forward_batch) takes.
    pub fn source(&self) -> &Crs {
        &self.rules.finder.source
    }

    /// The system that [`forward_batch`](Self::forward_batch) gives.
    pub fn target(&self) -> &Crs {
        &self.rules.finder.target
    }

    /// The conversion that a point of the source gets, or without a point, that of the systems' own
    /// areas. What is told of it is then among the [`diagnostics`](Self::diagnostics).
    ///
    /// # Errors
    /// If the point cannot be located, or is refused.
    pub fn pipeline_at(&self, point: Option<[f64; 3]>) -> Result<Arc<Pipeline>, ConvertError> {
        self.pipeline_from(Side::Source, point)
    }

    /// As [`pipeline_at`](Self::pipeline_at), for a point of either system. It leads from that system.
    ///
    /// # Errors
    /// If the point cannot be located, or is refused.
    pub fn pipeline_from(
        &self,
        side: Side,
        point: Option<[f64; 3]>,
    ) -> Result<Arc<Pipeline>, ConvertError> {
        let way = self.way_at(point, side)?;
        way.is_used.store(true, Relaxed);
        Ok(Arc::clone(&way.pipelines[side]))
    }

    /// Converts points in place from the source to the target.
    ///
    /// # Errors
    /// The points that cannot be converted, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<ConvertError>> {
        self.each(
            points.into(),
            Pass {
                from: Side::Source,
                counts: true,
            },
        )
    }

    /// Converts points in place from the target to the source. It undoes
    /// [`forward_batch`](Self::forward_batch), but for a point that the shift has taken into another
    /// shift's area.
    ///
    /// # Errors
    /// The points that cannot be converted, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<ConvertError>> {
        self.each(
            points.into(),
            Pass {
                from: Side::Target,
                counts: true,
            },
        )
    }

    /// As [`forward_batch`](Self::forward_batch), but the points are not counted, and add nothing to
    /// the diagnostics.
    ///
    /// # Errors
    /// The points that cannot be converted, which become NaN.
    pub fn try_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<ConvertError>> {
        self.each(
            points.into(),
            Pass {
                from: Side::Source,
                counts: false,
            },
        )
    }

    /// Converts the points of one feature, all by the conversion of their middle.
    ///
    /// # Errors
    /// The points that cannot be converted, which become NaN.
    pub fn forward_together(
        &self,
        points: &mut [[f64; 3]],
    ) -> Result<(), BatchError<ConvertError>> {
        let pass = Pass {
            from: Side::Source,
            counts: true,
        };
        let choice = self.everywhere().unwrap_or_else(|| {
            let spot = Spot {
                zone: self.middle(points).and_then(|place| self.zone(place)),
                avoided: Vec::new(),
            };
            self.serving(spot, points, Side::Source)
        });
        BatchError::check(run(&choice, points.into(), pass))
    }

    /// The datum shifts that were used, each with the number of its points, from the most to the fewest.
    pub fn shifts(&self) -> Vec<(Shift, usize)> {
        let mut shifts: Vec<(Shift, usize)> = Vec::new();
        for way in self.used() {
            let (shift, points) = (
                way.pipelines[Side::Source].shift(),
                way.points.load(Relaxed),
            );
            match shifts
                .iter_mut()
                .find(|known| known.0.to_text() == shift.to_text())
            {
                Some(known) => known.1 += points,
                None => shifts.push((shift.clone(), points)),
            }
        }
        shifts.sort_by_cached_key(|(shift, points)| (std::cmp::Reverse(*points), shift.to_text()));
        shifts
    }

    /// What there is to tell of the shifts and geoids that were used, each thing once.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut told = Vec::new();
        for way in self.used() {
            for diagnostic in way
                .diagnostics
                .iter()
                .cloned()
                .chain(outside_its_area(&way))
            {
                if !told.contains(&diagnostic) {
                    told.push(diagnostic);
                }
            }
        }
        told
    }

    /// The shift grids and geoids that it has opened.
    pub fn grid_files(&self) -> Vec<PathBuf> {
        let ways = self.choices().ways();
        ways.iter()
            .flat_map(|way| way.pipelines[Side::Source].grid_files())
            .collect()
    }

    /// In an order that does not depend on that of the points.
    fn used(&self) -> Vec<Arc<Way>> {
        let mut ways = self.choices().ways();
        ways.retain(|way| way.is_used.load(Relaxed));
        ways.sort_by_cached_key(|way| {
            let told = Vec::from_iter(way.diagnostics.iter().map(ToString::to_string));
            (way.pipelines[Side::Source].shift().to_text(), told)
        });
        ways
    }

    fn choices(&self) -> &Choices {
        self.choices
            .get_or_init(|| Choices::new(self.rules.clone()))
    }

    fn zone(&self, place: [f64; 2]) -> Option<u32> {
        Some(self.choices().atlas.as_ref()?.zone(place))
    }

    /// The choice for all points, if their places make no difference.
    fn everywhere(&self) -> Option<Choice> {
        let has_list = self
            .rules
            .finder
            .datums()
            .iter()
            .any(|datum| datum.grids.is_some());
        let is_uniform =
            self.choices().atlas.is_none() && !(has_list && self.rules.shift.is_none());
        self.pinned
            .clone()
            .or_else(|| is_uniform.then(|| self.choices().at(&Spot::default())))
    }

    /// The middle of the box around some points of the source.
    fn middle(&self, points: &[[f64; 3]]) -> Option<[f64; 2]> {
        let mut places = points
            .iter()
            .filter_map(|&point| convert(&self.locators[Side::Source], point).ok());
        let [meridian, latitude, _] = places.next()?;
        let widened = |[west, south, east, north]: [f64; 4], [x, y, _]: [f64; 3]| {
            let x = wrap(x - meridian);
            [west.min(x), south.min(y), east.max(x), north.max(y)]
        };
        let [west, south, east, north] = places.fold([0.0, latitude, 0.0, latitude], widened);
        Some([wrap(meridian + west.midpoint(east)), south.midpoint(north)])
    }

    fn way_at(&self, point: Option<[f64; 3]>, from: Side) -> Result<Arc<Way>, ConvertError> {
        if let Some(choice) = self.everywhere() {
            return choice.map_err(ConvertError::Refused);
        }
        let place = point
            .map(|point| convert(&self.locators[from], point))
            .transpose()?;
        let spot = Spot {
            zone: place.and_then(|[x, y, _]| self.zone([x, y])),
            avoided: Vec::new(),
        };
        self.serving(spot, point.as_slice(), from)
            .map_err(ConvertError::Refused)
    }

    /// The choice for a zone, or the next best where its grid has no value for one of the points.
    fn serving(&self, mut spot: Spot, points: &[[f64; 3]], from: Side) -> Choice {
        let first = self.choices().at(&spot)?;
        let mut way = Arc::clone(&first);
        loop {
            let pipeline = &way.pipelines[from];
            let has_grids = self.rules.shift.is_none() && !pipeline.shift().grid_files().is_empty();
            let tried = points.iter().filter(|_| has_grids);
            match tried
                .filter_map(|&point| pipeline.forward(point).err())
                .find_map(|error| lacking(pipeline, &error))
            {
                None => return Ok(way),
                Some(file) if spot.avoided.contains(&file) => return Ok(first),
                Some(file) => spot.avoided.push(file),
            }
            // With no other shift, the grid's own refusal says most.
            match self.choices().at(&spot) {
                Err(refusal)
                    if matches!(refusal.code(), Code::NoShiftKnown | Code::GridMissing) =>
                {
                    return Ok(first);
                }
                next => way = next?,
            }
        }
    }

    fn each(&self, points: Batch<'_>, pass: Pass) -> Result<(), BatchError<ConvertError>> {
        match self.everywhere() {
            Some(choice) => BatchError::check(run(&choice, points, pass)),
            None => points.by_blocks(|block| BatchError::check(self.by_place(block, pass))),
        }
    }

    /// Converts a block of points, which is in columns.
    fn by_place(&self, mut block: Batch<'_>, pass: Pass) -> Failures {
        let given = Vec::from_iter(columns(&mut block).map(|column| column.to_vec()));
        let point = |index: usize| [0, 1, 2].map(|axis| given[axis][index]);
        let lost = convert_batch(&self.locators[pass.from], block.reborrow(), None).err();
        let mut failures = lost.map_or_else(Vec::new, |lost| {
            lost.map(ConvertError::Point).into_failures()
        });
        let groups = self.groups(columns(&mut block));

        for (choice, members) in &groups {
            let found = if members.len() == given[0].len() {
                columns(&mut block)
                    .into_iter()
                    .zip(&given)
                    .for_each(|(column, given)| column.copy_from_slice(given));
                run(choice, block.reborrow(), pass)
            } else {
                let mut gathered = Vec::from_iter(members.iter().map(|&index| point(index)));
                let found = run(choice, (&mut gathered).into(), pass);
                members
                    .iter()
                    .zip(gathered)
                    .for_each(|(&index, moved)| put(&mut block, index, moved));
                found
            };
            for (index, error) in found
                .into_iter()
                .map(|(member, error)| (members[member], error))
            {
                let is_beyond_grid = matches!((&error, choice), (ConvertError::Point(error), Ok(way)) if lacking(&way.pipelines[pass.from], error).is_some());
                if !is_beyond_grid {
                    failures.push((index, error));
                    continue;
                }
                let mut alone = [point(index)];
                let choice = self
                    .way_at(Some(alone[0]), pass.from)
                    .map_err(|error| Arc::new(error.into()));
                failures.extend(
                    run(&choice, (&mut alone).into(), pass)
                        .into_iter()
                        .map(|(_, error)| (index, error)),
                );
                put(&mut block, index, alone[0]);
            }
        }
        failures.sort_by_key(|failure| failure.0);
        failures
    }

    /// The choices for some longitudes and latitudes, each with the indices of its places.
    fn groups(&self, [longitudes, latitudes, _]: [&mut [f64]; 3]) -> Vec<(Choice, Vec<usize>)> {
        let (choices, mut groups) = (self.choices(), Vec::<(Choice, Vec<usize>)>::new());
        let mut group_of_zone: Vec<Option<usize>> = Vec::new();
        for (index, (&longitude, &latitude)) in longitudes
            .iter()
            .zip(&*latitudes)
            .enumerate()
            .filter(|it| !it.1.0.is_nan())
        {
            let zone = choices
                .atlas
                .as_ref()
                .map(|atlas| atlas.zone([longitude, latitude]));
            let slot = zone.unwrap_or(0) as usize;
            if slot >= group_of_zone.len() {
                group_of_zone.resize(slot + 1, None);
            }
            let group = *group_of_zone[slot].get_or_insert_with(|| {
                let choice = choices.at(&Spot { zone, avoided: Vec::new() });
                let is_same = |(known, _): &(Choice, _)| matches!((known, &choice), (Ok(a), Ok(b)) if Arc::ptr_eq(a, b));
                groups.iter().position(is_same).unwrap_or_else(|| {
                    groups.push((choice, Vec::with_capacity(longitudes.len() - index)));
                    groups.len() - 1
                })
            });
            groups[group].1.push(index);
        }
        groups
    }
}

impl std::fmt::Debug for Converter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.rules.fmt(f)
    }
}

fn columns<'a>(block: &'a mut Batch<'_>) -> [&'a mut [f64]; 3] {
    block
        .as_columns_mut()
        .unwrap_or_else(|| unreachable!("a block is in columns"))
}

fn put(block: &mut Batch<'_>, index: usize, point: [f64; 3]) {
    columns(block)
        .into_iter()
        .zip(point)
        .for_each(|(column, value)| column[index] = value);
}

/// Converts points that all have one choice.
fn run(choice: &Choice, points: Batch<'_>, pass: Pass) -> Failures {
    let count = points.len();
    let way = match choice {
        Ok(way) => way,
        Err(refusal) => {
            let refused = points.by_blocks(|mut block| {
                columns(&mut block)
                    .into_iter()
                    .for_each(|column| column.fill(f64::NAN));
                BatchError::check(
                    (0..block.len())
                        .map(|index| (index, ConvertError::Refused(Arc::clone(refusal))))
                        .collect(),
                )
            });
            return refused
                .err()
                .map_or_else(Vec::new, BatchError::into_failures);
        }
    };
    let outcome = way.pipelines[pass.from].forward_batch_counting(points);
    let failures = outcome.result.err().map_or_else(Vec::new, |error| {
        error.map(ConvertError::Point).into_failures()
    });
    if pass.counts && count > failures.len() {
        way.is_used.store(true, Relaxed);
        way.points.fetch_add(count - failures.len(), Relaxed);
        way.outside.fetch_add(outcome.outside, Relaxed);
    }
    failures
}

/// The shift's grid, if a point failed because that has no value for it.
fn lacking(pipeline: &Pipeline, error: &PointError) -> Option<PathBuf> {
    let PointFault::Grid(
        GridPointError::Outside { grid, .. } | GridPointError::NoValue { grid, .. },
    ) = error.fault()
    else {
        return None;
    };
    pipeline
        .shift()
        .grid_files()
        .into_iter()
        .find(|path| path.file_name().is_some_and(|name| name == grid))
}

/// Only a shift that is named, or that serves a whole cloud or feature, can meet such points.
fn outside_its_area(way: &Way) -> Option<Diagnostic> {
    let (outside, points) = (way.outside.load(Relaxed), way.points.load(Relaxed));
    let area = way.pipelines[Side::Source]
        .shift()
        .area()
        .filter(|_| outside > 0)?;
    let text = message![
        "{outside} of {points} points lie outside the area of the datum shift, {area}; its accuracy \
         does not hold for them, so check the choice with ",
        Opt::Via
    ];
    Some(Diagnostic::warning(Code::OutsideShiftArea, text))
}
