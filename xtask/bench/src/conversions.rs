//! The rows of the conversions, each through a `Pipeline`.

use anyhow::Result;
use geo_crs::{Crs, Pipeline, Shift};
use geo_ellipsoid::{Batch, Cartesian, Ellipsoid, Geodetic};

use crate::peers::{self, Native};
use crate::table::{Row, Table, avx2};
use crate::{Point, timing};

pub(crate) const SK42_GK7: &str = "+proj=tmerc +lon_0=39 +x_0=7500000 +ellps=krass +towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22";
pub(crate) const UTM37: &str = "+proj=utm +zone=37 +datum=WGS84";
const LONGLAT: &str = "+proj=longlat +ellps=WGS84";
const WGS84: Ellipsoid = Ellipsoid::WGS84;

/// A peer that misses by more than this, in metres, is not of full accuracy, and is left out unless
/// there is no other.
const FULL_ACCURACY: f64 = 1e-3;

/// One conversion, as each peer spells it. A peer with an empty spelling is not run.
#[derive(Clone, Copy)]
pub(crate) struct Spellings<'a> {
    pub(crate) proj: &'a str,
    pub(crate) geodesy: &'a str,
    pub(crate) proj4rs: [&'a str; 2],
}

/// Points, and whether they are longitude and latitude.
#[derive(Clone, Copy)]
pub(crate) struct Data<'a>(pub(crate) &'a [Point], pub(crate) bool);

impl Data<'_> {
    fn in_radians(self) -> Vec<Point> {
        self.0
            .iter()
            .map(|&point| scaled(point, self.1, f64::to_radians))
            .collect()
    }

    fn worst_distance(self, others: impl IntoIterator<Item = Point>) -> f64 {
        let place = |point: Point| {
            if self.1 {
                Geodetic::from_lon_lat_height(point).map_or([f64::NAN; 3].into(), |position| {
                    WGS84.to_cartesian(position)
                })
            } else {
                Cartesian::from(point)
            }
        };
        self.0
            .iter()
            .zip(others)
            .map(|(&a, b)| (place(a) - place(b)).length().0)
            .max_by(f64::total_cmp)
            .unwrap_or(f64::NAN)
    }
}

fn scaled([first, second, third]: Point, angles: bool, scale: fn(f64) -> f64) -> Point {
    if angles {
        [scale(first), scale(second), third]
    } else {
        [first, second, third]
    }
}

pub(crate) struct Bench<'a> {
    pub(crate) peers: &'a Native,
    pub(crate) table: &'a Table,
}

impl Bench<'_> {
    /// PROJ's forward result is the reference, and the start of the way back.
    pub(crate) fn images(&self, spellings: Spellings<'_>, given: Data<'_>) -> Result<Vec<Point>> {
        Ok(self
            .peers
            .proj(spellings.proj, false, &given.in_radians())?
            .1)
    }

    pub(crate) fn row(
        &self,
        name: &'static str,
        spellings: Spellings<'_>,
        [given, truth]: [Data<'_>; 2],
        pipeline: &Pipeline,
    ) -> Result<()> {
        let batch = |points: Batch<'_>| drop(pipeline.forward_batch(points));
        let (inverse, [from, to], theirs) = (truth.1, spellings.proj4rs, given.in_radians());
        let mut results = vec![("PROJ", self.peers.proj(spellings.proj, inverse, &theirs)?)];
        if !spellings.geodesy.is_empty() {
            results.push((
                "geodesy",
                peers::geodesy(spellings.geodesy, inverse, &theirs)?,
            ));
        }
        if !to.is_empty() {
            results.push((
                "proj4rs",
                peers::proj4rs(if inverse { [to, from] } else { [from, to] }, &theirs)?,
            ));
        }
        let accurate = |points: &[Point]| {
            truth.worst_distance(
                points
                    .iter()
                    .map(|&point| scaled(point, inverse, f64::to_degrees)),
            ) <= FULL_ACCURACY
        };
        if results.iter().any(|(_, (_, points))| accurate(points)) {
            results.retain(|(_, (_, points))| accurate(points));
        } else {
            results = vec![("PROJ (inexact)", results.swap_remove(0).1)];
        }
        let peers = Vec::from_iter(results.iter().map(|&(name, (time, _))| (name, time)));

        let rows = given.0.to_vec();
        let on_columns = |options: &dyn Fn(Batch<'_>) -> Batch<'_>| {
            timing::on_columns(&rows, |points| batch(options(points)))
        };
        let (interleaved, ours) = timing::in_place(&rows, |points| batch(points.into()));
        let (one_point, singly) = timing::in_place(&rows, |points| {
            points
                .iter_mut()
                .for_each(|point| *point = pipeline.forward(*point).unwrap_or([f64::NAN; 3]))
        });
        anyhow::ensure!(ours == singly, "{name}: a batch and single points differ");
        Row {
            name,
            peers,
            columns: Some(on_columns(&|points| points)),
            interleaved: Some(interleaved),
            avx2: avx2().map(|set| on_columns(&|points| points.with_instruction_set(set))),
            one_point: Some(one_point),
            two_threads: Some(on_columns(&|points| points.parallel())),
            error: Some(truth.worst_distance(ours)),
        }
        .add_to(self.table);
        Ok(())
    }

    /// Both directions of a conversion from longitude and latitude to the system of a PROJ string.
    pub(crate) fn both_ways(
        &self,
        names: [&'static str; 2],
        spellings: Spellings<'_>,
        places: &[Point],
    ) -> Result<()> {
        if !names.into_iter().any(|name| self.table.wants(name)) {
            return Ok(());
        }
        let target = Crs::parse(&spellings.proj.replace("=cart ", "=geocent "))?;
        let mut pipeline = Pipeline::new(&target.geographic(), &target, &Shift::none())?;
        let images = self.images(spellings, Data(places, true))?;
        let mut ends = [Data(places, true), Data(&images, false)];
        for name in names {
            if self.table.wants(name) {
                self.row(name, spellings, ends, &pipeline)?;
            }
            ends.reverse();
            pipeline = pipeline.inverted();
        }
        Ok(())
    }
}

pub(crate) fn run(peers: &Native, positions: &[Point], table: &Table) -> Result<()> {
    let (bench, positions) = (Bench { peers, table }, Data(positions, true));

    let projection = |proj, geodesy| Spellings {
        proj,
        geodesy,
        proj4rs: [LONGLAT, proj],
    };
    let utm = projection("+proj=utm +zone=37 +ellps=WGS84", "utm zone=37 ellps=WGS84");
    bench.both_ways(
        [
            "Transverse Mercator, forward",
            "Transverse Mercator, inverse",
        ],
        utm,
        positions.0,
    )?;
    let widened = |&[longitude, latitude, height]: &Point| {
        [39.0 + 10.0 * (longitude - 39.0), latitude, height]
    };
    bench.both_ways(
        [
            "Transverse Mercator to 30° out, forward",
            "Transverse Mercator to 30° out, inverse",
        ],
        utm,
        &Vec::from_iter(positions.0.iter().map(widened)),
    )?;
    let cone = projection(
        "+proj=lcc +lat_0=55 +lon_0=39 +lat_1=48 +lat_2=62 +x_0=700000 +y_0=2000000 +ellps=WGS84",
        "lcc lat_0=55 lon_0=39 lat_1=48 lat_2=62 x_0=700000 y_0=2000000 ellps=WGS84",
    );
    bench.both_ways(["Lambert, forward", "Lambert, inverse"], cone, positions.0)?;
    let geocentric = Spellings {
        proj: "+proj=cart +ellps=WGS84",
        geodesy: "cart ellps=WGS84",
        proj4rs: [LONGLAT, "+proj=geocent +ellps=WGS84"],
    };
    bench.both_ways(["BLH → XYZ", "XYZ → BLH"], geocentric, positions.0)?;

    let name = "SK-42 Gauss–Krüger → WGS 84 UTM, whole chain";
    if table.wants(name) {
        let steps = [
            "inv tmerc lon_0=39 x_0=7500000 ellps=krass",
            "cart ellps=krass",
            "helmert x=23.57 y=-140.95 z=-79.8 ry=0.35 rz=0.79 s=-0.22 convention=position_vector",
            "inv cart ellps=WGS84",
            "utm zone=37 ellps=WGS84",
        ];
        let in_proj = |step: &str| {
            format!(
                " +step +{}proj={}",
                if step.starts_with("inv") { "inv +" } else { "" },
                step.trim_start_matches("inv ").replace(' ', " +")
            )
        };
        let spellings = Spellings {
            proj: &format!("+proj=pipeline{}", steps.map(in_proj).concat()),
            geodesy: &steps.join(" | "),
            proj4rs: [SK42_GK7, UTM37],
        };
        let grid = bench.images(
            Spellings {
                proj: "+proj=tmerc +lon_0=39 +x_0=7500000 +ellps=krass",
                ..spellings
            },
            positions,
        )?;
        let truth = bench.images(spellings, Data(&grid, false))?;
        let (from, to) = (Crs::parse(SK42_GK7)?, Crs::parse(UTM37)?);
        let chain = Pipeline::new(&from, &to, &Shift::select(&from, &to, &[], None)?)?;
        bench.row(
            name,
            spellings,
            [Data(&grid, false), Data(&truth, false)],
            &chain,
        )?;
    }
    Ok(())
}
