//! The rows of the projections beyond transverse Mercator and Lambert, against PROJ.

use anyhow::Result;

use crate::Point;
use crate::conversions::{Bench, Spellings};
use crate::peers::Native;
use crate::table::Table;

/// A row's name, PROJ's spelling, and the longitude and latitude in its middle.
type Case = (&'static str, &'static str, [f64; 2]);

#[rustfmt::skip]
const CASES: &[Case] = &[
    ("Mercator", "+proj=merc +ellps=WGS84", [39.0, 55.0]),
    ("Web Mercator", "+proj=webmerc +ellps=WGS84", [39.0, 55.0]),
    ("Polar stereographic", "+proj=stere +lat_0=90 +ellps=WGS84", [39.0, 80.0]),
    ("Oblique stereographic", "+proj=sterea +lat_0=52 +lon_0=5 +ellps=WGS84", [5.0, 52.0]),
    ("Hotine oblique Mercator", "+proj=omerc +lat_0=4 +lonc=115 +alpha=53 +ellps=WGS84", [115.0, 4.0]),
    ("Swiss oblique Mercator", "+proj=somerc +lat_0=47 +lon_0=7 +ellps=WGS84", [7.0, 47.0]),
    ("Krovak", "+proj=krovak +lon_0=24d50 +ellps=bessel", [16.0, 49.5]),
    ("Cassini–Soldner", "+proj=cass +lat_0=32 +lon_0=35 +ellps=WGS84", [35.0, 32.0]),
    ("Albers", "+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +ellps=WGS84", [-100.0, 40.0]),
    ("Azimuthal equal-area", "+proj=laea +lat_0=52 +lon_0=10 +ellps=WGS84", [10.0, 52.0]),
    ("Colombia Urban", "+proj=col_urban +lat_0=4.7 +lon_0=-74 +h_0=2550 +ellps=WGS84", [-74.0, 4.7]),
    ("New Zealand Map Grid", "+proj=nzmg +ellps=intl", [173.0, -41.0]),
];

pub(crate) fn run(peers: &Native, positions: &[Point], table: &Table) -> Result<()> {
    let bench = Bench { peers, table };
    for &(name, proj, [longitude, latitude]) in CASES {
        let [forward, inverse] =
            ["forward", "inverse"].map(|way| &*format!("{name}, {way}").leak());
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
        bench.both_ways([forward, inverse], spellings, &places)?;
    }
    Ok(())
}
