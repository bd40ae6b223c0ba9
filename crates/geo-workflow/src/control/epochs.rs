//! Bringing both sides of a fit to one epoch.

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

/// One side's points in time.
struct Dated<'a> {
    table: &'a PointTable,
    epochs: Vec<Epoch>,
    velocities: Option<VelocityColumns<usize>>,
}

fn at_point(table: &PointTable, index: usize, cause: Diagnostic) -> Error {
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
        let is_geocentric = table.kind() == CoordinateKind::Cartesian
            && points
                .iter()
                .all(|&point| SURFACE.contains(&Cartesian::from(point).length().0));
        let crs = match crs {
            Some(crs) => Some(crs.horizontal().with_heights_in_own_unit()),
            None => is_geocentric.then(|| Crs::parse("wgs84/xyz")).transpose()?,
        };
        let moving = crs
            .map(|crs| MovingPipeline::new(&Pipeline::new(&crs, &crs, &Shift::none())?))
            .transpose()?;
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

/// Moves the points by their velocities, to the `asked` epoch or else to the source's. Gives the note for the report.
pub(super) fn bring_together(
    pairs: &mut PointPairs,
    systems: [Option<&Crs>; 2],
    asked: Option<Epoch>,
    journal: &Journal<'_>,
) -> Result<Option<Diagnostic>, Error> {
    let [source, target] = [(pairs.source(), systems[0]), (pairs.target(), systems[1])]
        .map(|(table, crs)| Dated::of(table, crs.and_then(Crs::epoch)));
    let sides = [source?, target?];
    let dated = || sides.iter().flatten();
    let are_compared = dated().count() == 2;
    if let (None, [Some(source), Some(target)]) = (asked, &sides)
        && source
            .epochs
            .iter()
            .zip(&target.epochs)
            .all(|(own, other)| own.is_near(*other))
    {
        return Ok(None);
    }
    // A side that cannot move keeps its epoch.
    let still = dated().find(|side| side.velocities.is_none());
    let Some(to) = asked.or(still.or(dated().next()).and_then(Dated::median)) else {
        return Ok(None);
    };
    if dated().next().is_none() {
        let text = message![
            Opt::Epoch,
            " needs the epochs that the points start from; give each file a column `epoch`, or name its system as in itrf2014/xyz@2010"
        ];
        return Err(Error::data(Code::EpochNeeded, text));
    }
    let (mut moved, mut files) = (Vec::new(), Vec::new());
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
    Ok((!files.is_empty()).then(|| Diagnostic::note(Code::MovedToEpoch, text)))
}
