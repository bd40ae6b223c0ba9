//! The rows of points with two coordinates, beside `proj-core`.

use anyhow::Result;
use geo_crs::Transformer;
use geo_proj::{Ellipsoid, Hemisphere, PlaneBatch, Utm, UtmZone};
use proj_core::{Coord, Transform};

use crate::table::{Row, Table};
use crate::{Point, timing};

const BY_CODES: [(&str, [u32; 2]); 2] = [
    ("`Transformer` to UTM, two coordinates", [4326, 32637]),
    (
        "`Transformer` to Web Mercator, two coordinates",
        [4326, 3857],
    ),
];
const KERNEL: &str = "`geo_proj::Utm`, two coordinates";

pub(crate) fn run(positions: &[Point], table: &Table) -> Result<()> {
    let pairs = Vec::from_iter(positions.iter().map(|&[x, y, _]| [x, y]));
    let columns = [0, 1].map(|axis| Vec::from_iter(pairs.iter().map(|pair| pair[axis])));
    let peer = |[from, to]: [u32; 2]| -> Result<_> {
        let (theirs, given) = (
            Transform::from_epsg(from, to)?,
            pairs.iter().map(|&[x, y]| Coord::new(x, y)),
        );
        let (time, moved) = timing::in_place(&Vec::from_iter(given), |points| {
            drop(theirs.convert_coords_in_place(points))
        });
        let worst = move |ours: Vec<[f64; 2]>| {
            let distances = ours
                .iter()
                .zip(&moved)
                .map(|([x, y], theirs)| (x - theirs.x).hypot(y - theirs.y));
            distances.max_by(f64::total_cmp)
        };
        Ok((vec![("proj-core", time)], worst))
    };

    for (name, codes @ [from, to]) in BY_CODES.into_iter().filter(|row| table.wants(row.0)) {
        let (ours, (peers, worst)) = (Transformer::new(from, to)?, peer(codes)?);
        let (interleaved, moved) =
            timing::in_place(&pairs, |points| drop(ours.forward_batch(points)));
        let singly = |points: &mut Vec<[f64; 2]>| {
            points
                .iter_mut()
                .for_each(|point| *point = ours.forward(*point).unwrap_or([f64::NAN; 2]))
        };
        Row {
            name,
            peers,
            columns: Some(
                timing::in_place(&columns, |[x, y]| {
                    drop(ours.forward_batch(&mut [&mut x[..], &mut y[..]]))
                })
                .0,
            ),
            interleaved: Some(interleaved),
            one_point: Some(timing::in_place(&pairs, singly).0),
            error: worst(moved),
            ..Row::default()
        }
        .add_to(table);
    }

    if table.wants(KERNEL) {
        let zone = Utm::new(Ellipsoid::WGS84, UtmZone::new(37, Hemisphere::North)?)?;
        let (peers, worst) = peer(BY_CODES[0].1)?;
        let (interleaved, moved) =
            timing::in_place(&pairs, |points| drop(zone.forward_batch(points)));
        let on_columns = |[x, y]: &mut [Vec<f64>; 2]| {
            drop(PlaneBatch::plane_columns(x, y).map(|batch| zone.forward_batch(batch)))
        };
        Row {
            name: KERNEL,
            peers,
            columns: Some(timing::in_place(&columns, on_columns).0),
            interleaved: Some(interleaved),
            error: worst(moved),
            ..Row::default()
        }
        .add_to(table);
    }
    Ok(())
}
