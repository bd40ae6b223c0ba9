//! A field as a file holds it. Saved files have these names, so none may change.

use std::sync::Arc;

use geo_adjust::collocation::{Collocation, CovarianceFunction, Sample, Samples};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::error::FieldError;
use super::layer::{Layer, Part};
use super::residual_field::ResidualField;
use super::surface::Surface;
use super::triangles::Triangles;
use crate::matrix::Vector;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredField {
    /// For geocentric coordinates, the unit normal at the centre of the map.
    map_centre: Option<[f64; 3]>,
    plan: Option<StoredLayer>,
    height: Option<StoredLayer>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredLayer {
    covariance: Option<CovarianceFunction>,
    widening: f64,
    sites: Vec<[f64; 2]>,
    /// Two for each site in plan, and one in height.
    shifts: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    variances: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<f64>>,
    /// They are stored because four points on a circle have two sets of Delaunay triangles.
    triangles: Option<Vec<[u32; 3]>>,
}

impl StoredLayer {
    fn of(layer: &Layer) -> Self {
        let (samples, components) = (layer.samples.as_slice(), layer.samples.components());
        let unless_all = |usual: f64, get: fn(&Sample) -> f64| {
            let differs = samples.iter().any(|sample| get(sample) != usual);
            differs.then(|| samples.iter().map(get).collect())
        };
        Self {
            covariance: layer.function().copied(),
            widening: layer.widening,
            sites: samples.iter().map(Sample::site).collect(),
            shifts: samples
                .iter()
                .flat_map(|sample| sample.value().into_iter().take(components))
                .collect(),
            variances: unless_all(0.0, Sample::variance),
            weights: unless_all(1.0, Sample::weight),
            triangles: layer.triangles().map(<[_]>::to_vec),
        }
    }

    fn restore(self, part: Part) -> Result<Layer, FieldError> {
        let count = self.sites.len();
        let variances = self.variances.unwrap_or_else(|| vec![0.0; count]);
        let weights = self.weights.unwrap_or_else(|| vec![1.0; count]);
        let components = if part == Part::Plan { 2 } else { 1 };
        if [self.shifts.len(), variances.len(), weights.len()] != [components * count, count, count]
            || (self.covariance.is_none() && self.triangles.is_none())
            || self.widening < 1.0
        {
            return Err(FieldError::Inconsistent);
        }
        let sample = |i: usize| {
            let sample = match part {
                Part::Plan => {
                    Sample::vector(self.sites[i], [self.shifts[2 * i], self.shifts[2 * i + 1]])
                }
                Part::Height => Sample::scalar(self.sites[i], self.shifts[i]),
            };
            sample.with_variance(variances[i]).with_weight(weights[i])
        };
        let samples = Samples::new((0..count).map(sample).collect())?;
        let collocation = self
            .covariance
            .map(|function| Collocation::new(samples.clone(), function));
        let triangles = self
            .triangles
            .map(|corners| Triangles::new(samples.as_slice(), corners));
        Ok(Layer::new(
            samples,
            collocation.transpose()?,
            self.widening,
            triangles.transpose()?,
        ))
    }
}

impl StoredField {
    fn restore(self) -> Result<ResidualField, FieldError> {
        let surface = match self.map_centre.map(Vector::from) {
            None => Surface::Plane,
            Some(up) if (up.norm() - 1.0).abs() < 1e-12 => Surface::facing(up),
            Some(_) => return Err(FieldError::Inconsistent),
        };
        let plan = self
            .plan
            .map(|layer| layer.restore(Part::Plan))
            .transpose()?;
        let height = self
            .height
            .map(|layer| layer.restore(Part::Height))
            .transpose()?;
        Ok(ResidualField {
            surface,
            layers: Arc::new([plan, height]),
        })
    }
}

impl Serialize for ResidualField {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [plan, height] = Part::ALL.map(|part| self.layer(part).map(StoredLayer::of));
        let map_centre = match self.surface {
            Surface::Plane => None,
            Surface::Earth([.., up]) => Some(up.into()),
        };
        StoredField {
            map_centre,
            plan,
            height,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ResidualField {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredField::deserialize(deserializer)?
            .restore()
            .map_err(serde::de::Error::custom)
    }
}
