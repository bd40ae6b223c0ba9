//! Converting each point by the datum shift of its own place.

mod atlas;
mod choices;
mod usage;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use geo_datum::Formula;
use geo_diagnostic::{Code, Diagnostic, Level, Policy};
use geo_ellipsoid::{Batch, BatchError, HeightKind, Side};
use geo_grid::GridPointError;

use self::choices::{Choice, Choices, Rules, Spot, Way};
use self::usage::Usage;
use crate::pipeline::entry::to_degrees;
use crate::pipeline::run::{convert, convert_batch};
use crate::pipeline::stage::Stage;
use crate::shift::choice::is_one_datum;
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
    shared: Arc<Shared>,
    usage: Usage,
}

struct Shared {
    rules: Rules,
    choices: OnceLock<Choices>,
    /// The choice for all points, if their places make no difference.
    everywhere: OnceLock<Option<Choice>>,
    /// From the source's coordinates and from the target's, to degrees from Greenwich.
    locators: [Vec<Stage>; 2],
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
        Self::by(Rules {
            finder,
            heights,
            policy,
            shift: None,
            formula: None,
            movement: None,
        })
    }

    fn by(rules: Rules) -> Self {
        let (locators, choices) = (rules.systems().map(to_degrees), OnceLock::new());
        Self {
            shared: Arc::new(Shared {
                rules,
                choices,
                everywhere: OnceLock::new(),
                locators,
            }),
            usage: Usage::default(),
        }
    }

    fn with_rules(self, change: impl FnOnce(&mut Rules)) -> Self {
        let mut rules = self.shared.rules.clone();
        change(&mut rules);
        Self::by(rules)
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

    /// First moves all points to another epoch, which must be that of the finder.
    #[must_use]
    pub fn with_movement(self, movement: crate::Movement) -> Self {
        self.with_rules(|rules| rules.movement = Some(movement))
    }

    /// The same for points that have no heights, and so need no geoid.
    #[must_use]
    pub fn without_heights(&self) -> Self {
        self.counting_anew().with_rules(
            |Rules {
                 finder, heights, ..
             }| {
                (finder.source, finder.target) =
                    (finder.source.horizontal(), finder.target.horizontal());
                *heights = HeightOptions::new().kind(HeightKind::NotStated);
            },
        )
    }

    /// The same converter, with counts of its own that begin at zero. The two share their choices
    /// and grids, so it costs next to nothing.
    #[must_use]
    pub fn counting_anew(&self) -> Self {
        Self {
            shared: Arc::clone(&self.shared),
            usage: Usage::default(),
        }
    }

    /// Finds out now what would refuse the points of every place.
    ///
    /// # Errors
    /// That refusal, such as a missing epoch.
    pub fn check(&self) -> Result<(), Diagnostic> {
        use Code::{GridMissing, OutsideHeightShiftArea, OutsideShiftArea, ShiftsDisagree};
        let is_local = |code| {
            matches!(
                code,
                GridMissing | OutsideHeightShiftArea | OutsideShiftArea | ShiftsDisagree
            )
        };
        match self.pipeline_at(None).map_err(Diagnostic::from) {
            Err(refusal) if self.is_uniform() || !is_local(refusal.code()) => Err(refusal),
            _ => Ok(()),
        }
    }

    /// The conversions that were used.
    pub fn pipelines(&self) -> Vec<Arc<Pipeline>> {
        self.usage.pipelines()
    }

    /// Whether all places get the same datum shift and the same geoids.
    pub fn is_uniform(&self) -> bool {
        self.everywhere().is_some()
    }

    /// Whether all places get the same datum shift.
    pub fn has_one_shift(&self) -> bool {
        let [from, to] = self.shared.rules.finder.datums();
        self.shared.rules.shift.is_some() || is_one_datum(from, to) || self.everywhere().is_some()
    }

    /// The system that [`forward_batch`](Self::forward_batch) takes.
    pub fn source(&self) -> &Crs {
        &self.shared.rules.finder.source
    }

    /// The system that [`forward_batch`](Self::forward_batch) gives.
    pub fn target(&self) -> &Crs {
        &self.shared.rules.finder.target
    }

    /// The conversion that a point of the source gets, or without a point, that of the systems' own
    /// areas.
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
        Ok(Arc::clone(&self.way_at(point, side)?.pipelines[side]))
    }

    /// Converts one point of either system at little cost, unless there is anything to refuse or to
    /// warn of. A batch then tells what.
    pub fn plainly(&self, from: Side, point: [f64; 3]) -> Option<[f64; 3]> {
        let own;
        let way = match self.everywhere() {
            Some(choice) => choice.as_ref().ok()?,
            None => {
                own = self.way_at(Some(point), from).ok()?;
                &own
            }
        };
        let is_quiet = way
            .diagnostics
            .iter()
            .all(|told| told.level() == Level::Note);
        let moved = way.pipelines[from]
            .forward_within(point)
            .filter(|_| is_quiet)?;
        self.usage.count(way, 1, 0);
        Some(moved)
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

    /// Converts points of one cloud or feature by the shift and the geoid of its middle, so that it
    /// is not torn. It may come in several parts.
    ///
    /// # Errors
    /// The points that cannot be converted, which become NaN.
    pub fn forward_together<'a>(
        &self,
        middle: [f64; 3],
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<ConvertError>> {
        let pass = Pass {
            from: Side::Source,
            counts: true,
        };
        BatchError::check(self.run(&self.choice_at(middle, pass.from), points.into(), pass))
    }

    /// The datum shifts that were used, each with the number of its points, from the most to the fewest.
    pub fn shifts(&self) -> Vec<(Shift, usize)> {
        self.usage.shifts()
    }

    /// How many points lay outside the area of their shift. Only a shift that is named, or that
    /// serves a whole cloud or feature, can meet such points.
    pub fn outside(&self) -> usize {
        self.usage.outside()
    }

    /// What there is to tell of the shifts and geoids that were used, each thing once.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.usage.diagnostics()
    }

    /// The shift grids and geoids that it has opened.
    pub fn grid_files(&self) -> Vec<PathBuf> {
        let ways = self.choices().ways();
        ways.iter()
            .flat_map(|way| way.pipelines[Side::Source].grid_files())
            .collect()
    }

    fn choices(&self) -> &Choices {
        self.shared
            .choices
            .get_or_init(|| Choices::new(self.shared.rules.clone()))
    }

    fn zone(&self, place: [f64; 2]) -> Option<u32> {
        Some(self.choices().atlas.as_ref()?.zone(place))
    }

    fn everywhere(&self) -> Option<&Choice> {
        let find = || {
            let has_list = self
                .shared
                .rules
                .finder
                .datums()
                .iter()
                .any(|datum| datum.grids.is_some());
            let is_uniform =
                self.choices().atlas.is_none() && !(has_list && self.shared.rules.shift.is_none());
            is_uniform.then(|| self.choices().at(&Spot::default()))
        };
        self.shared.everywhere.get_or_init(find).as_ref()
    }

    fn choice_at(&self, point: [f64; 3], from: Side) -> Choice {
        self.way_at(Some(point), from)
            .map_err(|error| Arc::new(error.into()))
    }

    fn way_at(&self, point: Option<[f64; 3]>, from: Side) -> Result<Arc<Way>, ConvertError> {
        if let Some(choice) = self.everywhere() {
            return choice.clone().map_err(ConvertError::Refused);
        }
        let place = point
            .map(|point| convert(&self.shared.locators[from], point))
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
            let has_grids =
                self.shared.rules.shift.is_none() && !pipeline.shift().grid_files().is_empty();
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
            Some(choice) => BatchError::check(self.run(choice, points, pass)),
            None => points.by_blocks(|block| BatchError::check(self.by_place(block, pass))),
        }
    }

    /// Converts points that all have one choice.
    fn run(&self, choice: &Choice, points: Batch<'_>, pass: Pass) -> Failures {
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
            self.usage
                .count(way, count - failures.len(), outcome.outside);
        }
        failures
    }

    /// Converts a block of points, which is in columns.
    fn by_place(&self, mut block: Batch<'_>, pass: Pass) -> Failures {
        let given = Vec::from_iter(columns(&mut block).map(|column| column.to_vec()));
        let point = |index: usize| [0, 1, 2].map(|axis| given[axis][index]);
        let lost = convert_batch(&self.shared.locators[pass.from], block.reborrow(), None).err();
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
                self.run(choice, block.reborrow(), pass)
            } else {
                let mut gathered = Vec::from_iter(members.iter().map(|&index| point(index)));
                let found = self.run(choice, (&mut gathered).into(), pass);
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
                let choice = self.choice_at(alone[0], pass.from);
                failures.extend(
                    self.run(&choice, (&mut alone).into(), pass)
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
        self.shared.rules.fmt(f)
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
