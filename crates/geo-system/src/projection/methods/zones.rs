//! Grids whose zone changes from point to point.

use geo_ellipsoid::Angle;
use geo_proj::{GaussKrugerZones, UtmZones, ZoneWidth};

use crate::projection::method::{Formulas, Method, Nature, Place};
use crate::projection::parameter::Values;

/// Degrees from its central meridian to which a six-degree zone is used: one beyond its edge.
const OVERLAPPED_ZONE: f64 = 4.0;

pub(crate) static GAUSS_KRUGER_ZONES: Method = Method {
    id: "gauss-kruger-zones",
    title: "Gauss–Krüger in six-degree zones",
    parameters: &[],
    build: |ellipsoid, _| {
        GaussKrugerZones::new(ellipsoid, ZoneWidth::SixDegrees).map(Formulas::plane)
    },
    is_near,
    nature: Nature::Zoned("name one zone, as in `sk42/gk7`"),
    spellings: &[],
};

pub(crate) static UTM_ZONES: Method = Method {
    id: "utm-zones",
    title: "UTM with a zone for each point",
    parameters: &[],
    build: |ellipsoid, _| UtmZones::new(ellipsoid).map(Formulas::plane),
    is_near: Place::is_anywhere,
    nature: Nature::Zoned("name one zone, as in `wgs84/utm37n`"),
    spellings: &[],
};

fn is_near(_: &Values, place: Place) -> bool {
    let meridian = (place.east / 1e6).floor() * 6.0 - 3.0;
    Angle::from_degrees(place.offset - meridian)
        .wrapped()
        .degrees()
        .abs()
        <= OVERLAPPED_ZONE
}
