#![doc = include_str!("../README.md")]

mod adjustment;
mod blunders;
pub mod collocation;
mod covariance;
mod distribution;
mod equations;
mod error;
mod evidence;
mod gauss_helmert;
mod group;
mod group_tests;
mod kinds;
mod masking;
mod neighbours;
mod options;
mod parts;
mod problem;
mod solver;
mod sums;
mod symmetric;

pub use adjustment::{Adjustment, GlobalTest};
pub use blunders::{BlunderSearch, Screening, Sensitivity};
pub use covariance::{Covariance, Ellipse};
pub use distribution::{FTest, Probability};
pub use equations::{Equations, Weight};
pub use error::AdjustError;
pub use gauss_helmert::{Conditions, GaussHelmert};
pub use group::{Group, Observation};
pub use group_tests::GroupTests;
pub use kinds::Component;
pub use neighbours::Likeness;
pub use options::{Algorithm, Loss, Options};
pub use problem::Problem;
