//! Fitting, on published examples and on seeded synthetic networks.

mod blocks;
mod congruence;
mod diagnoses;
mod few_points;
mod field;
mod masking;
mod methods;
mod models;
mod networks;
mod pairs;
mod statistics;
mod sums;
