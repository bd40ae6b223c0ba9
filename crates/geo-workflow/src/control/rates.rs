//! The velocities of a fit's stations, and the fit of a plate's rotation.

use geo_crs::fit::{RateModel, Setup, Station, SystemFit};
use geo_crs::{Crs, MovingPipeline};
use geo_datum::fit::{Accuracy, Model};
use geo_diagnostic::{Code, Diagnostic, Level, Opt, message};
use geo_ellipsoid::{Cartesian, Side};
use geo_io::PointTable;
use nalgebra::{Matrix3, Vector3};

use super::common_points::{CommonPoints, hint};
use super::covariance::NetworkCovariance;
use super::epochs::{at_point, keep_current, on_earth};
use super::input::ControlInput;
use super::job::Solved;
use super::provenance::Provenance;
use super::setup::side_of;
use super::usage::{Usage, check_names};
use crate::error::Error;
use crate::journal::Journal;
use crate::options::{FitOptions, ModelChoice, Sigmas};
use crate::velocities::{VelocityColumns, number};

/// The velocities of one table.
struct Velocities<'a> {
    table: &'a PointTable,
    columns: VelocityColumns<usize>,
    sigmas: Option<VelocityColumns<usize>>,
    on_earth: MovingPipeline,
}

impl<'a> Velocities<'a> {
    fn of(table: &'a PointTable, crs: Option<&Crs>, side: Side) -> Result<Self, Error> {
        let (file, find) = (table.file(), |name: &str| table.find_column(name));
        let columns = VelocityColumns::find(find).ok_or_else(|| {
            Error::data(Code::VelocitiesNeeded, format!("{file} has no velocities, which this model needs; add the columns vx,vy,vz or ve,vn,vh, in metres a year"))
        })?;
        let on_earth = on_earth(table, crs)?.ok_or_else(|| {
            Error::data(Code::BadFile, message![
                "{file} does not hold geocentric coordinates, and this model needs the points' places on the Earth; name their system with ",
                [Opt::SourceCrs, Opt::TargetCrs][side]
            ])
        })?;
        Ok(Self {
            table,
            columns,
            sigmas: VelocityColumns::sigmas(find),
            on_earth,
        })
    }

    /// A point's geocentric position, its velocity and that one's accuracy. `usual` stands in for
    /// standard deviations in plan and in height that the table lacks.
    fn at(
        &self,
        index: usize,
        usual: Option<[f64; 2]>,
    ) -> Result<(Cartesian, [f64; 3], Accuracy), Error> {
        let ([first, second, third], cell) =
            (self.table.coordinates()[index], |&column: &usize| {
                number(self.table.cell(column, index))
            });
        let in_space = |own: geo_crs::Velocity| {
            let point = [first, second, if third.is_nan() { 0.0 } else { third }];
            let (position, axes) = self.on_earth.velocity_axes(point, own)?;
            Ok::<_, Diagnostic>((position, Matrix3::from(axes), Vector3::from(own.to_array())))
        };
        let read = || {
            let (position, axes, velocity) = in_space(self.columns.read(cell)?)?;
            let own = self
                .sigmas
                .as_ref()
                .map(|sigmas| sigmas.read(cell))
                .transpose()?;
            let usual = usual.map(|[plan, height]| geo_crs::Velocity::Local([plan, plan, height]));
            let accuracy = match own.or(usual).map(in_space).transpose()? {
                Some((_, axes, mut sigmas)) => {
                    // A vertical velocity that is not given has no effect, so any deviation does for it.
                    if self
                        .sigmas
                        .as_ref()
                        .is_some_and(|own| own.columns.len() == 2)
                    {
                        sigmas.z = sigmas.x;
                    }
                    if sigmas.min() <= 0.0 {
                        return Err(Diagnostic::error(
                            Code::BadRow,
                            "a velocity's standard deviation must be above zero; give a small one",
                        ));
                    }
                    let root = axes * Matrix3::from_diagonal(&sigmas);
                    Accuracy::Covariance(Box::new((root * root.transpose()).into()))
                }
                None => Accuracy::Unstated,
            };
            Ok((position, (axes * velocity).into(), accuracy))
        };
        read().map_err(|cause| at_point(self.table, index, cause))
    }

    fn has_vertical(&self) -> bool {
        self.columns.columns.len() == 3
            && self
                .sigmas
                .as_ref()
                .is_none_or(|own| own.columns.len() == 3)
    }
}

/// The common points' velocities on both sides.
pub(super) fn stations(
    points: &CommonPoints,
    systems: [Option<&Crs>; 2],
) -> Result<Vec<Station>, Error> {
    let [source, target] =
        Side::BOTH.map(|side| Velocities::of(points.tables()[side], systems[side], side));
    let (source, target) = (source?, target?);
    let station = |(index, is_check)| {
        let ((position, from, of_source), (_, to, of_target)) =
            (source.at(index, None)?, target.at(index, None)?);
        Ok(Station {
            name: source.table.name(index).into(),
            position,
            velocities: [from, to],
            accuracies: [of_source, of_target],
            has_vertical: source.has_vertical() && target.has_vertical(),
            is_check,
        })
    };
    points.taken().map(station).collect()
}

impl FitOptions {
    /// The options of the fit to the positions, and those of the fit to the velocities.
    pub(super) fn split(&self) -> Result<[Self; 2], Error> {
        let control = &self.control;
        let unsuited = [
            (self.method.is_some(), Opt::Method),
            (self.heights.is_some(), Opt::Heights),
            (self.ignore_heights, Opt::IgnoreHeights),
            (control.distortion.is_some(), Opt::Distortion),
            (control.geoids.files()[0].is_some(), Opt::SourceGeoid),
            (control.geoids.files()[1].is_some(), Opt::TargetGeoid),
        ];
        if let Some((_, option)) = unsuited.into_iter().find(|own| own.0) {
            return Err(Error::usage(message![
                option,
                " does not go with a model that has rates; leave it out"
            ]));
        }
        let mut both = [(); 2].map(|()| Self {
            model: Some(ModelChoice::One(Model::BursaWolf)),
            ..self.clone()
        });
        both[0]
            .control
            .fix
            .retain(|(name, _)| !name.starts_with('d'));
        both[1].control.fix = control
            .fix
            .iter()
            .filter_map(|(name, value)| Some((name.strip_prefix('d')?.into(), *value)))
            .collect();
        Ok(both)
    }

    /// The fit to velocities, with these options.
    pub(super) fn of_rates(
        &self,
        setup: Setup,
        covariances: &[Option<NetworkCovariance>; 2],
    ) -> Result<SystemFit, Error> {
        let with = |estimator: geo_datum::fit::Estimator, side: Side| {
            estimator.with_correlations(
                side,
                covariances[side]
                    .as_ref()
                    .map(NetworkCovariance::of_velocities),
            )
        };
        let estimator = Side::BOTH
            .into_iter()
            .fold(self.estimator(Model::BursaWolf, self.fixed()?)?, with);
        Ok(SystemFit {
            setup,
            ..SystemFit::new(estimator, self.control.convention)
        })
    }

    pub(super) fn solve_pole(
        &self,
        input: ControlInput,
        journal: &Journal<'_>,
    ) -> Result<Solved, Error> {
        let [of_positions, options] = self.split()?;
        let (ControlInput::Pairs(points), None) = (input, &self.target_crs) else {
            return Err(Error::usage(message![
                "a pole is fitted to the velocities in one file, and in one frame; leave out the second file and ",
                Opt::TargetCrs
            ]));
        };
        if !of_positions.control.fix.is_empty()
            || options
                .control
                .fix
                .iter()
                .any(|own| !own.0.starts_with('r'))
        {
            return Err(Error::usage(message![
                "a pole has only drx, dry and drz to hold with ",
                Opt::Fix
            ]));
        }
        let named = self
            .source_crs
            .as_ref()
            .map(|system| system.resolve(journal))
            .transpose()?;
        let crs = named.clone().map(|crs| crs.at_epoch(None));
        let mut tables = [points.table("stations", crs.as_ref(), &hint(crs.as_ref()), journal)?];
        let epoch = keep_current(
            &mut tables,
            self.epoch.or(named.and_then(|crs| crs.epoch())),
            journal,
        );
        let [mut table] = tables;
        let repeats = geo_io::merge_repeats(&mut table);
        let (remarks, notes): (Vec<_>, Vec<_>) = table
            .remarks()
            .iter()
            .cloned()
            .chain(repeats)
            .partition(|told| told.level() > Level::Note);
        journal.tell_all(notes);
        check_names(&table, &self.control.exclude)?;

        let (velocities, usages) = (
            Velocities::of(&table, crs.as_ref(), Side::Source)?,
            Usage::of(&[&table], journal)?,
        );
        let usual = match self.control.sigma {
            Some(Sigmas::Given(sigmas)) => Some(sigmas.map(|sigma| sigma.0)),
            _ => None,
        };
        let station = |index: usize| {
            let ((position, velocity, accuracy), name) =
                (velocities.at(index, usual)?, table.name(index));
            let is_off = usages
                .get(index)
                .is_some_and(|own| own.is_check() || own.is_benchmark());
            Ok(Station {
                name: name.into(),
                position,
                velocities: [[0.0; 3], velocity],
                accuracies: [Accuracy::Unstated, accuracy],
                has_vertical: false,
                is_check: is_off || self.control.exclude.iter().any(|own| own.trim() == name),
            })
        };
        let stations = (0..table.len())
            .map(station)
            .collect::<Result<_, Error>>()?;
        let side = side_of(&table, crs.as_ref())?;
        let setup = Setup {
            sides: [side.clone(), side],
            remarks: remarks.clone(),
            ..Setup::default()
        };
        let covariances = [
            None,
            NetworkCovariance::of(&table, &Vec::from_iter(0..table.len()))?,
        ];
        let solution = options.of_rates(setup, &covariances)?.solve_rates(
            RateModel::EulerPole,
            stations,
            epoch,
        );
        Ok(Solved {
            solution,
            remarks,
            inputs: ([table.file(); 2].map(String::from), Provenance::default()),
        })
    }
}
