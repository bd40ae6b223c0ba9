//! Bringing both sides of a fit to one epoch.

use std::collections::HashMap;

use geo_crs::{Crs, MovingPipeline, Pipeline, Shift};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Cartesian, Side};
use geo_io::{CoordinateKind, PointPairs, PointTable};

use crate::error::Error;
use crate::journal::Journal;
use crate::velocities::{VelocityColumns, number};

/// In metres from the Earth's centre. Plain coordinates so far out are geocentric.
const SURFACE: std::ops::Range<f64> = 6.35e6..6.39e6;

/// The time at which the two sides of a fit hold.
#[derive(Default)]
pub(super) struct Dating {
    /// Where both have one epoch.
    pub(super) epoch: Option<Epoch>,
    /// By how many years each point of each side was moved. It is empty for a side that stayed.
    pub(super) years: [Vec<f64>; 2],
    /// For the report.
    pub(super) note: Option<Diagnostic>,
}

/// What tells the directions of a table's velocities on the Earth, if anything does.
pub(super) fn on_earth(
    table: &PointTable,
    crs: Option<&Crs>,
) -> Result<Option<MovingPipeline>, Error> {
    let is_geocentric = table.kind() == CoordinateKind::Cartesian
        && table
            .coordinates()
            .iter()
            .all(|&point| SURFACE.contains(&Cartesian::from(point).length().0));
    let crs = match crs {
        Some(crs) => Some(crs.horizontal().with_heights_in_own_unit()),
        None if table.kind() == CoordinateKind::Geodetic => Some(Crs::parse("wgs84")?),
        None => is_geocentric.then(|| Crs::parse("wgs84/xyz")).transpose()?,
    };
    let moving = crs.map(|crs| MovingPipeline::new(&Pipeline::new(&crs, &crs, &Shift::none())?));
    Ok(moving.transpose()?)
}

/// One side's points in time.
struct Dated<'a> {
    table: &'a PointTable,
    epochs: Vec<Epoch>,
    velocities: Option<VelocityColumns<usize>>,
}

pub(super) fn at_point(table: &PointTable, index: usize, cause: Diagnostic) -> Error {
    let (file, line) = (table.file(), table.line(index));
    cause
        .reworded(|text| message!["{file}, line {line}: ", text])
        .into()
}

impl<'a> Dated<'a> {
    /// `None` if nothing tells when they hold. A column `epoch` without any year counts something else.
    fn of(table: &'a PointTable, of_system: Option<Epoch>) -> Result<Option<Self>, Error> {
        let column = table.find_column("epoch");
        let own = |index| Epoch::parse(table.cell(column?.0, index));
        if of_system.is_none()
            && (0..table.len())
                .take_while(|_| column.is_some())
                .all(|index| own(index).is_none())
        {
            return Ok(None);
        }
        let epoch = |index| {
            let text =
                "the epoch is no year from 1800 to 2200; write it as 2024.5 or as 2024-07-01";
            own(index)
                .or(of_system)
                .ok_or_else(|| at_point(table, index, Diagnostic::error(Code::BadRow, text)))
        };
        let epochs = (0..table.len()).map(epoch).collect::<Result<_, _>>()?;
        Ok(Some(Self {
            table,
            epochs,
            velocities: VelocityColumns::find(|name| table.find_column(name)),
        }))
    }

    fn median(&self) -> Option<Epoch> {
        let mut years = Vec::from_iter(self.epochs.iter().map(|epoch| epoch.0));
        years.sort_by(f64::total_cmp);
        years.get(years.len() / 2).copied().map(Epoch)
    }

    fn moved(
        &self,
        velocities: &VelocityColumns<usize>,
        crs: Option<&Crs>,
        to: Epoch,
    ) -> Result<Vec<[f64; 3]>, Error> {
        let (table, points) = (self.table, self.table.coordinates());
        let moving = on_earth(table, crs)?;
        let unit = table.unit().map_or(1.0, |unit| unit.metres().0);
        let one = |index: usize| {
            let (given @ [first, second, height], from) = (points[index], self.epochs[index]);
            if from.is_near(to) {
                return Ok(given);
            }
            let velocity = velocities.read(|&column| number(table.cell(column, index)))?;
            match moving.as_ref().filter(|_| !first.is_nan()) {
                Some(moving) => {
                    let start = [first, second, if height.is_nan() { 0.0 } else { height }];
                    let ([first, second, third], _) = moving
                        .forward(start, velocity, from, to)
                        .map_err(|error| Diagnostic::error(Code::BadPoint, error.to_string()))?;
                    Ok([first, second, if height.is_nan() { height } else { third }])
                }
                None => Ok([0, 1, 2]
                    .map(|axis| given[axis] + velocity.to_array()[axis] * (to.0 - from.0) / unit)),
            }
        };
        (0..points.len())
            .map(|index| one(index).map_err(|cause| at_point(table, index, cause)))
            .collect()
    }
}

/// The epoch that is asked for, or else that of a side that cannot move, or else the first side's.
fn common<'a>(
    asked: Option<Epoch>,
    mut sides: impl Iterator<Item = &'a Dated<'a>> + Clone,
) -> Option<Epoch> {
    let still = sides.clone().find(|side| side.velocities.is_none());
    asked.or_else(|| still.or(sides.next())?.median())
}

/// Of the rows of one name that hold at different times, keeps those that are nearest to the epoch of
/// the fit, and gives that epoch. A station gets a new solution after an earthquake or a new antenna.
pub(super) fn keep_current(
    tables: &mut [PointTable],
    asked: Option<Epoch>,
    journal: &Journal<'_>,
) -> Option<Epoch> {
    // A bad epoch is told when it is needed, which it may never be.
    let dated = Vec::from_iter(
        tables
            .iter()
            .map(|table| Dated::of(table, None).ok().flatten()),
    );
    let Epoch(year) = common(asked, dated.iter().flatten())?;
    let distances = Vec::from_iter(dated.iter().map(|dated| {
        let Dated { table, epochs, .. } = dated.as_ref()?;
        let ends =
            ["validfrom", "validuntil"].map(|name| table.find_column(name).map(|found| found.0));
        let distance = |(index, own): (usize, &Epoch)| match ends {
            [None, None] => (own.0 - year).abs(),
            _ => {
                let [from, until] = ends.map(|end| Epoch::parse(table.cell(end?, index)));
                let after = until.map_or(0.0, |until| (year - until.0).next_up());
                from.map_or(0.0, |from| from.0 - year).max(after).max(0.0)
            }
        };
        let varies = ends != [None; 2] || epochs.iter().any(|own| !own.is_near(epochs[0]));
        varies.then(|| Vec::from_iter(epochs.iter().enumerate().map(distance)))
    }));
    for (table, distances) in tables
        .iter_mut()
        .zip(distances)
        .filter_map(|(table, own)| Some((table, own?)))
    {
        let mut nearest = HashMap::<&str, usize>::new();
        for index in 0..table.len() {
            let best = nearest.entry(table.name(index)).or_insert(index);
            *best = if distances[index] < distances[*best] {
                index
            } else {
                *best
            };
        }
        let (has_spans, epoch) = (
            table.find_column("validfrom").is_some(),
            table.find_column("epoch").map(|found| found.0),
        );
        let own = |index: usize| Epoch::parse(table.cell(epoch?, index));
        let is_kept = |index: usize| {
            let best = nearest[table.name(index)];
            index == best
                || (!has_spans
                    && own(index)
                        .zip(own(best))
                        .is_some_and(|(own, best)| own.is_near(best)))
        };
        let kept = Vec::from_iter((0..table.len()).map(is_kept));
        let (others, file) = (kept.iter().filter(|is| !**is).count(), table.file());
        if others > 0 {
            journal.note(Code::SolutionChosen, format!(
                "{file}: of a point's several solutions, the one for epoch {:?} is used, which leaves out {others}", (year * 1e3).round() / 1e3
            ));
            table.retain(|index| kept[index]);
        }
    }
    Some(Epoch(year))
}

/// Moves the points by their velocities, to the `asked` epoch or else to the source's. With `as_one`
/// they all go to one epoch even where each pair has its own, and a side without epochs has the asked one.
pub(super) fn bring_together(
    pairs: &mut PointPairs,
    systems: [Option<&Crs>; 2],
    (asked, as_one): (Option<Epoch>, bool),
    journal: &Journal<'_>,
) -> Result<Dating, Error> {
    let [source, target] =
        [(pairs.source(), systems[0]), (pairs.target(), systems[1])].map(|(table, crs)| {
            Dated::of(table, crs.and_then(Crs::epoch).or(asked.filter(|_| as_one)))
        });
    let sides = [source?, target?];
    let dated = || sides.iter().flatten();
    let are_compared = dated().count() == 2;
    if as_one && !are_compared {
        return Err(Diagnostic::question(Code::EpochNeeded, message![
            "parameters with rates hold at an epoch, and a file does not give its own; add a column `epoch`, or give the year with ",
            Opt::Epoch
        ]).into());
    }
    if let (None, false, [Some(source), Some(target)]) = (asked, as_one, &sides)
        && source
            .epochs
            .iter()
            .zip(&target.epochs)
            .all(|(own, other)| own.is_near(*other))
    {
        return Ok(Dating::default());
    }
    let Some(to) = common(asked, dated()) else {
        return Ok(Dating::default());
    };
    if dated().next().is_none() {
        let text = message![
            Opt::Epoch,
            " needs the epochs that the points start from; give each file a column `epoch`, or name its system as in itrf2014/xyz@2010"
        ];
        return Err(Error::data(Code::EpochNeeded, text));
    }
    let (mut moved, mut files, mut years) = (Vec::new(), Vec::new(), <[Vec<f64>; 2]>::default());
    for (side, own) in Side::BOTH.into_iter().zip(&sides) {
        let Some((own, other)) = own
            .as_ref()
            .and_then(|own| Some((own, own.epochs.iter().find(|epoch| !epoch.is_near(to))?)))
        else {
            continue;
        };
        let (file, [from, year]) = (
            own.table.file(),
            [other.0, to.0].map(|year| (year * 1e3).round() / 1e3),
        );
        match &own.velocities {
            Some(velocities) => {
                moved.push((side, own.moved(velocities, systems[side], to)?));
                files.push(file.to_owned());
                years[side] = own.epochs.iter().map(|own| to.0 - own.0).collect();
            }
            None if are_compared || asked.is_some() => journal.tell(Diagnostic::objection(Code::EpochsDiffer, message![
                "{file} has points of epoch {from:?} and the fit is for {year:?}, so the ground's movement would pass for a part of the transformation; add the columns vx,vy,vz or ve,vn,vh, or first convert the file with ",
                Opt::Motion
            ])),
            None => {}
        }
    }
    journal.check()?;
    moved
        .iter()
        .for_each(|(side, points)| pairs.coordinates_mut(*side).copy_from_slice(points));
    let text = format!(
        "the points of {} are brought to epoch {:?} by their velocities",
        files.join(" and "),
        to.0
    );
    let note = (!files.is_empty()).then(|| Diagnostic::note(Code::MovedToEpoch, text));
    Ok(Dating {
        epoch: Some(to),
        years,
        note,
    })
}
