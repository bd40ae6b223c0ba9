//! The rows of the projections beyond transverse Mercator and Lambert, against PROJ.

use anyhow::Result;
use geo_proj::*;

use crate::Point;
use crate::conversions::{Bench, Data, Spellings};
use crate::peers::Native;

/// A row's name, PROJ's spelling, our projection, and the longitude and latitude in its middle.
type Case = (&'static str, &'static str, Box<dyn Projection>, [f64; 2]);

#[rustfmt::skip]
fn cases() -> Result<Vec<Case>> {
    let (wgs84, degrees) = (Ellipsoid::WGS84, Angle::from_degrees);
    let at = |latitude, longitude| Origin::new(degrees(latitude), degrees(longitude));
    let czech = at(49.5, 24.0 + 50.0 / 60.0).with_scale(0.9999);
    let new_zealand = at(-41.0, 173.0).with_false_origin(Metres(2_510_000.0), Metres(6_023_150.0));
    Ok(vec![
        ("Mercator", "+proj=merc +ellps=WGS84", Box::new(Mercator::new(wgs84, at(0.0, 0.0))?), [39.0, 55.0]),
        ("Web Mercator", "+proj=webmerc +ellps=WGS84", Box::new(Mercator::web(wgs84, at(0.0, 0.0))?), [39.0, 55.0]),
        ("Polar stereographic", "+proj=stere +lat_0=90 +ellps=WGS84", Box::new(PolarStereographic::new(wgs84, at(90.0, 0.0))?), [39.0, 80.0]),
        ("Oblique stereographic", "+proj=sterea +lat_0=52 +lon_0=5 +ellps=WGS84", Box::new(ObliqueStereographic::new(wgs84, at(52.0, 5.0))?), [5.0, 52.0]),
        ("Hotine oblique Mercator", "+proj=omerc +lat_0=4 +lonc=115 +alpha=53 +ellps=WGS84", Box::new(ObliqueMercator::new(wgs84, at(4.0, 115.0), degrees(53.0), degrees(53.0))?), [115.0, 4.0]),
        ("Swiss oblique Mercator", "+proj=somerc +lat_0=47 +lon_0=7 +ellps=WGS84", Box::new(ObliqueMercator::swiss(wgs84, at(47.0, 7.0))?), [7.0, 47.0]),
        ("Krovak", "+proj=krovak +lon_0=24d50 +ellps=bessel", Box::new(Krovak::new(Ellipsoid::BESSEL, czech, degrees(30.28813975277778), degrees(78.5))?), [16.0, 49.5]),
        ("Cassini–Soldner", "+proj=cass +lat_0=32 +lon_0=35 +ellps=WGS84", Box::new(Cassini::new(wgs84, at(32.0, 35.0))?), [35.0, 32.0]),
        ("Albers", "+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +ellps=WGS84", Box::new(Albers::new(wgs84, at(23.0, -96.0), [degrees(29.5), degrees(45.5)])?), [-100.0, 40.0]),
        ("Azimuthal equal-area", "+proj=laea +lat_0=52 +lon_0=10 +ellps=WGS84", Box::new(AzimuthalEqualArea::new(wgs84, at(52.0, 10.0))?), [10.0, 52.0]),
        ("Colombia Urban", "+proj=col_urban +lat_0=4.7 +lon_0=-74 +h_0=2550 +ellps=WGS84", Box::new(ColombiaUrban::new(wgs84, at(4.7, -74.0), Metres(2550.0))?), [-74.0, 4.7]),
        ("New Zealand Map Grid", "+proj=nzmg +ellps=intl", Box::new(NewZealandMapGrid::new(Ellipsoid::INTERNATIONAL, new_zealand)?), [173.0, -41.0]),
    ])
}

pub(crate) fn run(
    peers: &Native,
    positions: &[Point],
    wanted: &dyn Fn(&str) -> bool,
) -> Result<()> {
    let bench = Bench { peers, wanted };
    for (name, proj, projection, [longitude, latitude]) in cases()? {
        let [forward, inverse] =
            ["forward", "inverse"].map(|way| &*format!("{name}, {way}").leak());
        if !wanted(forward) && !wanted(inverse) {
            continue;
        }
        // The common positions, shrunk to 3° by 2.6° about the grid's middle.
        let moved = |&[x, y, height]: &Point| {
            [
                longitude + (x - 39.0) / 2.0,
                latitude + (y - 55.0) / 10.0,
                height,
            ]
        };
        let places: Vec<Point> = positions.iter().map(moved).collect();
        let spellings = Spellings {
            proj,
            geodesy: "",
            proj4rs: [""; 2],
        };
        let images = bench.images(spellings, Data(&places, true))?;
        let (places, images) = (Data(&places, true), Data(&images, false));
        if wanted(forward) {
            bench.row(
                forward,
                spellings,
                [places, images],
                |points| drop(projection.forward_batch(points.into())),
                |point| {
                    Some(
                        projection
                            .forward(Geodetic::from_lon_lat_height(point).ok()?)
                            .ok()?
                            .into(),
                    )
                },
            )?;
        }
        if wanted(inverse) {
            bench.row(
                inverse,
                spellings,
                [images, places],
                |points| drop(projection.inverse_batch(points.into())),
                |point| Some(projection.inverse(point.into()).ok()?.to_lon_lat_height()),
            )?;
        }
    }
    Ok(())
}
