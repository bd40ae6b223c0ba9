//! East, north and up at a place.

use std::sync::Arc;

use geo_ellipsoid::{Cartesian, Geodetic, TopocentricFrame};

use crate::CrsError;
use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Parameter::{
    GeocentricX, GeocentricY, GeocentricZ, Height, Latitude, Longitude,
};
use crate::projection::spelling::{Given, Spelling};
use crate::projection::terms::proj;

/// An origin farther from the ellipsoid than these metres is a mistake, such as X, Y and Z left at 0.
const HIGHEST_ORIGIN: f64 = 1e6;

pub(crate) static TOPOCENTRIC: Method = Method {
    id: "topocentric",
    title: "topocentric",
    parameters: &[Latitude, Longitude, Height],
    build: |ellipsoid, values| {
        let origin = Geodetic::from_degrees(values[Latitude], values[Longitude], values[Height])?;
        Ok(Formulas::Horizon(Arc::new(TopocentricFrame::new(
            ellipsoid, origin,
        ))))
    },
    is_near: Place::is_about_origin,
    nature: Nature::Spatial,
    spellings: &[
        Spelling::epsg(
            9837,
            &["Geographic/topocentric conversions"],
            &[
                Latitude.epsg(8834, "Latitude of topocentric origin"),
                Longitude.epsg(8835, "Longitude of topocentric origin"),
                Height.epsg(8836, "Ellipsoidal height of topocentric origin"),
            ],
        )
        .reading(origin),
        Spelling::epsg(
            9836,
            &["Geocentric/topocentric conversions"],
            &[
                GeocentricX.epsg(8837, "Geocentric X of topocentric origin"),
                GeocentricY.epsg(8838, "Geocentric Y of topocentric origin"),
                GeocentricZ.epsg(8839, "Geocentric Z of topocentric origin"),
            ],
        )
        .reading(origin)
        .never_written(),
        Spelling::proj(&["topocentric"], &[proj::LAT_0, proj::LON_0, proj::H_0])
            .also(&[
                GeocentricX.called("X_0"),
                GeocentricY.called("Y_0"),
                GeocentricZ.called("Z_0"),
            ])
            .reading(origin),
    ],
};

fn origin(given: &mut Given) -> Result<bool, CrsError> {
    let geocentric = [GeocentricX, GeocentricY, GeocentricZ].map(|parameter| given.take(parameter));
    match (
        geocentric,
        [Longitude, Latitude, Height].map(|parameter| given.get(parameter)),
    ) {
        ([None, None, None], [Some(_), Some(_), _]) => {}
        ([Some(x), Some(y), Some(z)], [None, None, None]) => {
            let position = given
                .ellipsoid
                .to_geodetic(Cartesian::new(x, y, z))
                .map_err(CrsError::refused)?;
            for (parameter, value) in [Longitude, Latitude, Height]
                .into_iter()
                .zip(position.to_lon_lat_height())
            {
                given.set(parameter, value);
            }
        }
        _ => {
            return Err(CrsError::invalid(
                format!("{} does not have exactly one origin", given.label),
                "give its latitude, longitude and height, or else its X, Y and Z",
            ));
        }
    }
    if given.or(Height, 0.0).abs() > HIGHEST_ORIGIN {
        let cause = format!(
            "the origin of {} is more than 1000 km from the Earth's surface",
            given.label
        );
        return Err(CrsError::invalid(cause, "check its coordinates"));
    }
    Ok(true)
}
