//! The options of a fit.

use clap::Args;
use geo_crs::fit::HeightModel;
use geo_datum::fit::{DistanceScale, Method, Model};
use geo_ellipsoid::Metres;

use super::control::{ControlOptions, TESTING};
use super::values::{self, Named, named, one_of};
use crate::systems::System;

const PAPERS: &str = "The papers' methods";

/// The options of a [`FitJob`](crate::FitJob).
#[derive(Debug, Clone, Default, Args)]
pub struct FitOptions {
    /// The family of transformations; auto takes the simplest that is adequate, and helmert14 and euler-pole
    /// need velocities
    /// [default: helmert; helmert2d without heights, or with heights apart between level systems]
    #[arg(long, value_name = "NAME", value_parser = model())]
    pub model: Option<ModelChoice>,

    /// The algorithm; all compares those of the model [default: least squares, by svd for helmert]
    #[arg(long, value_name = "NAME", value_parser = method())]
    pub method: Option<MethodChoice>,

    /// The source's system; the fit is then made in its geocentric frame
    #[arg(long, value_name = "CRS")]
    pub source_crs: Option<System>,

    /// The target's system
    #[arg(long, value_name = "CRS")]
    pub target_crs: Option<System>,

    /// Bring both sides to this year or date, by their columns `epoch` and their velocities [default: the source's]
    #[arg(long, value_name = "YEAR", value_parser = values::epoch)]
    pub epoch: Option<geo_datum::Epoch>,

    /// Use only the horizontal equations of every point, as for a datum without ellipsoidal heights
    #[arg(long)]
    pub ignore_heights: bool,

    /// Fit positions in the plane, and give heights their own shift or plane; auto takes the plane if
    /// three heights span one
    #[arg(long, value_name = "MODEL", conflicts_with = "ignore_heights", value_parser = one_of(&[HeightModel::Auto, HeightModel::Constant, HeightModel::Inclined]))]
    pub heights: Option<HeightModel>,

    /// Those that a calibration has too.
    #[command(flatten)]
    pub control: ControlOptions,

    /// Survive up to 45 % of gross errors
    #[arg(long, help_heading = TESTING)]
    pub robust: bool,

    /// Fit robustly to the points whose residuals are no longer than this, in metres or as 5cm: up to 90 % may be wrong
    #[arg(long, value_name = "LENGTH", value_parser = values::length, allow_negative_numbers = true, help_heading = TESTING)]
    pub tolerance: Option<Metres>,

    /// How the quaternion, schut and rinner methods take the scale from distances [default: weighted]
    #[arg(long, value_name = "RULE", value_parser = one_of(DistanceScale::ALL), help_heading = PAPERS)]
    pub distance_scale: Option<DistanceScale>,

    /// Start values for the newton methods, in the units and convention of --fix
    #[arg(long, value_name = "TX,TY,TZ,RX,RY,RZ,S", value_parser = values::numbers::<7>, allow_hyphen_values = true, help_heading = PAPERS)]
    pub start: Option<[f64; 7]>,

    /// Let the differential method estimate the target's ellipsoid too
    #[arg(long, help_heading = PAPERS)]
    pub solve_ellipsoid: bool,
}

/// Which model is fitted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ModelChoice {
    /// This one. A translation goes into the plane where the default model would.
    One(Model),
    /// The simplest that no richer one improves on significantly.
    Auto,
    /// Seven parameters from the positions, and their rates from the velocities.
    Helmert14,
    /// A plate's rotation, from the horizontal velocities in one file.
    EulerPole,
}

/// Which algorithm is run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MethodChoice {
    /// This one.
    One(Method),
    /// The default, and every other method of the model for a comparison.
    All,
}

fn model() -> Named<ModelChoice> {
    let listed = Model::ALL
        .iter()
        .filter(|&&model| model != Model::Translation2d);
    named(
        listed
            .map(Model::to_string)
            .chain(["auto", "helmert14", "euler-pole"].map(String::from)),
        |name| match name {
            "auto" => Some(ModelChoice::Auto),
            "helmert14" => Some(ModelChoice::Helmert14),
            "euler-pole" => Some(ModelChoice::EulerPole),
            _ => name.parse().ok().map(ModelChoice::One),
        },
    )
}

fn method() -> Named<MethodChoice> {
    named(
        Method::ALL
            .iter()
            .map(Method::to_string)
            .chain(["all".into()]),
        |name| match name {
            "all" => Some(MethodChoice::All),
            _ => name.parse().ok().map(MethodChoice::One),
        },
    )
}
