//! `geodatum fit`

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use geo_crs::fit::{AxisNames, SystemFit};
use geo_crs::{Crs, CrsKind};
use geo_datum::fit::{DistanceScale, Estimator, Method, Model, Side};
use geo_datum::{Helmert, HelmertParameters};
use geo_ellipsoid::Metres;

use crate::control::{
    Control, ControlArguments, DeliverArguments, TestArguments, assignment, failure, number, one_of,
};
use crate::failure::Failure;
use crate::{console, systems};

#[derive(Debug, Args)]
#[command(after_help = "\
Points are matched by name, or by row if they have none. The result is the transformation from
SOURCE to TARGET. Standard deviations or weights in either file are used.

Examples:
  geodatum fit source.csv target.csv
  geodatum fit sk42.csv gnss.csv --source-crs sk42/gk7 --target-crs wgs84 --reject --save fit.json
  geodatum fit pairs.csv --model auto --exclude P4,P9 --report fit.html
  geodatum fit old.csv new.csv --fix s=0,rx=0,ry=0
  geodatum fit source.csv target.csv --method all")]
pub(crate) struct Fit {
    /// The points in the source system, or one file of pairs [default: standard input]
    source: Option<PathBuf>,

    /// The same points in the target system
    target: Option<PathBuf>,

    /// The family of transformations; auto takes the simplest that is adequate
    /// [default: helmert, or helmert2d for plain coordinates without heights]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(model_names()))]
    model: Option<String>,

    /// The algorithm; all compares those of the model [default: least squares, by svd for helmert]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()).chain(["all"])))]
    method: Option<String>,

    /// The source's system; the fit is then made in its geocentric frame
    #[arg(long, value_name = "CRS")]
    source_crs: Option<String>,

    /// The target's system
    #[arg(long, value_name = "CRS")]
    target_crs: Option<String>,

    /// Hold parameters, in metres, arc-seconds and ppm, as in s=0,rx=0
    #[arg(long, value_name = "NAME=VALUE,…", value_delimiter = ',', value_parser = assignment)]
    fix: Vec<(String, f64)>,

    /// Use only the horizontal equations of every point, as for a datum without ellipsoidal heights
    #[arg(long)]
    ignore_heights: bool,

    #[command(flatten)]
    tests: TestArguments,

    /// Survive up to 45 % of gross errors
    #[arg(long, help_heading = "Testing points")]
    robust: bool,

    /// Fit robustly to the points whose residuals are no longer than this: up to 90 % may be wrong
    #[arg(long, value_name = "METRES", value_parser = number, allow_negative_numbers = true, help_heading = "Testing points")]
    tolerance: Option<f64>,

    /// How the quaternion, schut and rinner methods take the scale from distances
    #[arg(long, value_name = "RULE", default_value = "weighted", help_heading = "The papers' methods",
        value_parser = one_of::<DistanceScale>(DistanceScale::ALL.iter().map(|rule| rule.name())))]
    distance_scale: DistanceScale,

    /// Start values for the newton methods, in the units and convention of --fix
    #[arg(long, value_name = "TX,TY,TZ,RX,RY,RZ,S", value_parser = seven, allow_hyphen_values = true, help_heading = "The papers' methods")]
    start: Option<[f64; 7]>,

    /// Let the differential method estimate the target's ellipsoid too
    #[arg(long, help_heading = "The papers' methods")]
    solve_ellipsoid: bool,

    #[command(flatten)]
    results: DeliverArguments,

    #[command(flatten)]
    control: ControlArguments,
}

/// `translation` also stands for the one in the plane.
fn model_names() -> impl Iterator<Item = &'static str> {
    Model::ALL
        .iter()
        .filter(|&&model| model != Model::Translation2d)
        .map(|model| model.name())
        .chain(["auto"])
}

fn seven(text: &str) -> Result<[f64; 7], String> {
    let values = text.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    values
        .try_into()
        .map_err(|_| "give seven numbers with commas between them".into())
}

/// A grid follows the Earth's curve, and a frame that is fitted to geocentric coordinates does not.
fn curvature_warning(control: &Control, systems: [Option<&Crs>; 2]) -> Option<String> {
    let side = systems.iter().position(Option::is_none)?;
    (systems[1 - side].is_some() && control.axis_names()[side] == AxisNames::EastNorthHeight).then(|| format!(
        "{} has no system, so its e, n and h are taken as straight axes, from which a level surface falls by 8 cm in 1 km; if it is a grid, name its system or use calibrate",
        control.files()[side]
    ))
}

impl Fit {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let [source, target] = [&self.source_crs, &self.target_crs]
            .map(|text| text.as_deref().map(systems::parse).transpose());
        let named = [source?, target?];
        let systems = named.each_ref().map(Option::as_ref);
        let remedies = [
            "name their system with --source-crs",
            "name their system with --target-crs",
        ];
        let control = self.control.read(
            self.source.as_deref(),
            self.target.as_deref(),
            systems,
            remedies,
        )?;

        let estimator = self.estimator(&control, systems)?;
        let curvature =
            curvature_warning(&control, systems).filter(|_| estimator.model().dimension() == 3);
        let mut fit = SystemFit::new(estimator, self.results.convention.into());
        for ((side, crs), names) in [Side::Source, Side::Target]
            .into_iter()
            .zip(systems)
            .zip(control.axis_names())
        {
            fit = crs
                .into_iter()
                .fold(fit.with_axis_names(side, names), |fit, crs| {
                    fit.with_crs(side, crs)
                });
        }
        if self.ignore_heights {
            fit = fit.ignore_heights();
        }
        if self.method.as_deref() == Some("all") {
            fit = fit.compare_methods();
        }
        let (files, mut warnings) = (control.files(), control.warnings(systems));
        warnings.extend(curvature);
        // Unmatched points are often why a fit has too few.
        let solution = fit
            .solve(control.into_points(&self.tests.exclude)?)
            .inspect_err(|_| warnings.iter().for_each(console::warning));
        self.results
            .deliver(solution.map_err(failure)?, &files, warnings)
    }

    fn model(&self, control: &Control, systems: [Option<&Crs>; 2]) -> Result<Model, Failure> {
        let heights = control.tables().map(|table| table.has_heights());
        let needs_space = self
            .method
            .as_deref()
            .and_then(|name| name.parse().ok())
            .is_some_and(|method| {
                method != Method::Svd && Model::Helmert.methods().contains(&method)
            });
        // Two systems are joined in space even without heights, as a datum shift is.
        let is_flat = match systems {
            [None, None] => true,
            [Some(crs), None] => crs.kind() == CrsKind::Projected && !heights[1],
            [None, Some(crs)] => crs.kind() == CrsKind::Projected && !heights[0],
            [Some(_), Some(_)] => false,
        };
        let in_plane = is_flat && !needs_space && (self.ignore_heights || heights != [true; 2]);
        let model = match self.model.as_deref() {
            None | Some("auto") if in_plane => Model::Helmert2d,
            None | Some("auto") => Model::Helmert,
            Some("translation") if in_plane => Model::Translation2d,
            Some(name) => name.parse().map_err(failure)?,
        };
        if model.dimension() == 2 && heights.contains(&true) && !self.ignore_heights {
            console::note(
                "the fit is made in the plane; heights are not used, and will pass through it unchanged",
            );
        }
        Ok(model)
    }

    fn estimator(
        &self,
        control: &Control,
        systems: [Option<&Crs>; 2],
    ) -> Result<Estimator, Failure> {
        let (model, convention) = (
            self.model(control, systems)?,
            self.results.convention.into(),
        );
        let fixed = self
            .fix
            .iter()
            .map(|(name, value)| name.parse().map(|parameter| (parameter, *value)))
            .collect::<Result<Vec<_>, _>>()
            .map_err(failure)?;
        let mut estimator = Estimator::new(model)
            .with_alpha(self.tests.alpha)
            .with_handedness(self.tests.handedness)
            .with_distance_scale(self.distance_scale)
            .fix(convention, fixed);
        let method = self.method.as_deref();
        match method {
            Some("all") if self.model.as_deref() == Some("auto") => {
                return Err(Failure::usage(
                    "--method all compares the methods of one model; name it in place of auto",
                ));
            }
            // Every model starts from the closed form, so `svd` goes with any of them.
            None | Some("all" | "svd") => {}
            Some("least-squares") if model == Model::Helmert => {}
            Some(name) => estimator = estimator.with_method(name.parse().map_err(failure)?),
        }
        if let Some([tx, ty, tz, rx, ry, rz, s]) = self.start {
            if !matches!(method, Some("newton" | "newton-fixed" | "all")) {
                return Err(Failure::usage(
                    "--start is for the newton methods; add --method newton, or leave it out",
                ));
            }
            let start = Helmert::exact(HelmertParameters::from_published(
                convention,
                [tx, ty, tz],
                [rx, ry, rz],
                s,
            ));
            estimator = estimator.with_start(start.map_err(Failure::usage)?);
        }
        if self.model.as_deref() == Some("auto") {
            estimator = estimator.choose_model();
        }
        if self.tests.reject {
            estimator = estimator.reject_blunders();
        }
        if self.solve_ellipsoid {
            estimator = estimator.solve_target_ellipsoid();
        }
        Ok(match self.tolerance {
            Some(tolerance) => estimator.robust_within(Metres(tolerance)),
            None if self.robust => estimator.robust(),
            None => estimator,
        })
    }
}
