//! A fit as the shift between two datums.

use geo_ellipsoid::{Cartesian, Ellipsoid, Metres, Side};

use super::Solution;
use crate::fit::SolutionError;
use crate::fit::control::axes_on_earth;
use crate::system::area::{Bounds, wrap};
use crate::{Area, Crs, Shift};

impl Solution {
    /// Whether the matrix joins two geocentric frames, named or not.
    pub(in crate::fit) fn is_datum_shift(&self) -> bool {
        let record = &self.record;
        let side = |crs: &Option<Crs>, place: &dyn Fn(Cartesian) -> Cartesian| {
            crs.is_some()
                || self
                    .points()
                    .iter()
                    .take(100)
                    .all(|point| axes_on_earth(place(point.source.into())).is_some())
        };
        record.translation.len() == 3
            && side(&record.sides[Side::Source].crs, &|point| point)
            && side(&record.sides[Side::Target].crs, &|point| {
                self.affine.forward(point)
            })
    }

    /// The box around all that is not far outside the control area, unless that is most of the Earth.
    pub(super) fn area(&self) -> Option<Area> {
        let centre = Ellipsoid::WGS84
            .to_geodetic(self.record.centroid.into())
            .ok()?;
        let reach = self.reach().0 / Ellipsoid::WGS84.semi_minor_axis().0;
        let [longitude, latitude, _] = centre.to_lon_lat_height();
        // Where the cap holds a pole the sine is above 1, and all longitudes count.
        let across = (reach.sin() / centre.latitude().sin_cos().1)
            .asin()
            .to_degrees();
        let [west, east] = if across.is_nan() {
            [-180.0, 180.0]
        } else {
            [longitude - across, longitude + across].map(wrap)
        };
        let [south, north] =
            [-reach, reach].map(|arc| (latitude + arc.to_degrees()).clamp(-90.0, 90.0));
        let outward = |degrees: f64, round: fn(f64) -> f64| round(degrees * 100.0) / 100.0;
        let bounds = Bounds {
            west: outward(west, f64::floor),
            south: outward(south, f64::floor),
            east: outward(east, f64::ceil),
            north: outward(north, f64::ceil),
        };
        let name = match self.field() {
            Some(_) => {
                "the outline of the control points, outside which the distortion field fades"
            }
            None => "the surroundings of the control points",
        };
        Area::new(name, bounds).filter(|_| reach < 1.0)
    }

    /// How far a coordinate of a new point typically misses.
    fn scatter_with_field(&self) -> Option<Metres> {
        let parts = self.record.distortion.as_ref()?.parts();
        let squares = parts.filter_map(|(_, gain)| Some(gain.misses()?.rms.0.powi(2)));
        Some(Metres((squares.sum::<f64>() / 3.0).sqrt()))
    }

    /// This fit as the datum shift from `source` to `target`, run in whichever direction joins
    /// them. A fit that names no systems, or one datum twice, is run from its source to its target.
    ///
    /// # Errors
    /// If the fit is not between geocentric frames, or is between other datums. Also if it has
    /// rates, and is not [set to an epoch](Self::at_epoch).
    pub fn to_shift(&self, name: &str, source: &Crs, target: &Crs) -> Result<Shift, SolutionError> {
        if !self.is_datum_shift() {
            return Err(SolutionError::refused(format!(
                "{name} is not a fit between geocentric frames, so it is no datum shift; use it with `apply`"
            )));
        }
        if self
            .record
            .geoids
            .iter()
            .any(|geoid| geoid.reduces_to_geoid())
        {
            return Err(SolutionError::refused(format!(
                "{name} joins heights above a geoid, so as a datum shift it would give wrong heights; use it with `apply`"
            )));
        }
        let ends = [
            &self.record.sides[Side::Source].crs,
            &self.record.sides[Side::Target].crs,
        ];
        let score = |order: [&Crs; 2]| {
            ends.iter()
                .zip(order)
                .map(|(end, crs)| end.as_ref().map_or(1, |end| likeness(end, crs)))
                .product::<u32>()
        };
        let shift = match self.field() {
            _ if self.record.model.has_rates() => self
                .to_timed_shift(name)?
                .of_a_fit(self.area(), self.scatter()),
            Some(field) => Shift::distorted(name, self.affine, field)
                .of_a_fit(self.area(), self.scatter_with_field()),
            None => Shift::from_affine(name, self.affine).of_a_fit(self.area(), self.scatter()),
        };
        match (score([source, target]), score([target, source])) {
            (0, 0) => {
                let [from, to] = ends.map(|end| {
                    end.as_ref().map_or_else(
                        || "an unnamed frame".into(),
                        |crs| crs.definition().datum.label(),
                    )
                });
                let [source, target] = [source, target].map(|crs| crs.definition().datum.label());
                Err(SolutionError::refused(format!(
                    "{name} joins {from} and {to}, not {source} and {target}; convert through those datums, or fit again"
                )))
            }
            (there, back) if there >= back => Ok(shift),
            _ => Ok(shift.inverted()),
        }
    }
}

/// 2 for one datum, 1 for one ellipsoid where a definition names no datum, and otherwise 0.
fn likeness(a: &Crs, b: &Crs) -> u32 {
    let (a, b) = (&a.definition().datum, &b.definition().datum);
    match a.frame().zip(b.frame()) {
        Some((first, second)) => 2 * u32::from(first == second),
        None => u32::from(a.ellipsoid.equals(&b.ellipsoid)) * (1 + u32::from(a == b)),
    }
}
