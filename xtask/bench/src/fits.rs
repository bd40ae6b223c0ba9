//! The rows of the fits.

use std::hint::black_box;

use anyhow::Result;
use geo_datum::fit::{Handedness, PairSums, similarity};
use geo_datum::{Affine, Cartesian, Convention, Ellipsoid, Helmert, HelmertParameters};

use crate::peers::Native;
use crate::table::{Row, Table, avx2};
use crate::{POINTS, Point, timing};

const FEW: usize = 10;

/// The greatest distance between our images of some points and those of Eigen's matrix.
fn disagreement(ours: &Affine, eigen: &[f64], points: &[Point]) -> Result<f64> {
    let theirs = Affine::new(
        [0, 1, 2].map(|row| [0, 4, 8].map(|column| eigen[column + row])),
        Cartesian::new(eigen[12], eigen[13], eigen[14]),
    )?;
    Ok(points
        .iter()
        .map(|&point| {
            (ours.forward(point.into()) - theirs.forward(point.into()))
                .length()
                .0
        })
        .fold(0.0, f64::max))
}

pub(crate) fn run(peers: &Native, positions: &[Point], table: &Table) -> Result<()> {
    let mut source = positions.to_vec();
    Ellipsoid::KRASOVSKY.to_cartesian_batch(&mut source)?;
    let mut target = source.clone();
    Helmert::exact(HelmertParameters::from_published(
        Convention::PositionVector,
        [24.0, -141.0, -80.0],
        [9e4, -5e4, 2e5],
        3.0,
    ))?
    .forward_batch(&mut target)?;
    let mut rng = fastrand::Rng::with_seed(2);
    target
        .as_flattened_mut()
        .iter_mut()
        .for_each(|value| *value += 0.02 * (rng.f64() - 0.5));
    let time = |work: &dyn Fn()| timing::per_point(&mut (), |()| {}, |()| work());

    let name = "7-parameter fit of a million pairs, with covariance (Eigen without)";
    if table.wants(name) {
        let (eigen, matrix) = peers.eigen(POINTS, &source, &target)?;
        let columns = [&source, &target]
            .map(|rows| [0, 1, 2].map(|axis| rows.iter().map(|row| row[axis]).collect::<Vec<_>>()));
        let [source_columns, target_columns] = columns
            .each_ref()
            .map(|side| side.each_ref().map(Vec::as_slice));
        let fit = |mut sums: PairSums, as_columns: bool| {
            if as_columns {
                sums.add_columns(source_columns, target_columns)
            } else {
                sums.add(&source, &target)
            }?;
            sums.solve(Handedness::Auto)
                .inspect(|fit| drop(black_box(fit.covariance(Convention::PositionVector))))
        };
        let timed =
            |sums: PairSums, as_columns: bool| time(&|| drop(black_box(fit(sums, as_columns))));
        Row {
            name,
            peers: vec![("Eigen", eigen)],
            columns: Some(timed(PairSums::new(), true)),
            interleaved: Some(timed(PairSums::new(), false)),
            avx2: avx2().map(|set| timed(PairSums::new().with_instruction_set(set), true)),
            one_point: None,
            two_threads: Some(timed(PairSums::new().parallel(), true)),
            error: Some(disagreement(
                fit(PairSums::new(), false)?.transform(),
                &matrix,
                &source,
            )?),
        }
        .add_to(table);
    }

    let name = "Parameters alone from 10 pairs, a fit";
    if table.wants(name) {
        let (eigen, matrix) = peers.eigen(FEW, &source, &target)?;
        let ours = time(&|| {
            source
                .chunks(FEW)
                .zip(target.chunks(FEW))
                .for_each(|(source, target)| drop(black_box(similarity(source, target))))
        });
        let error = disagreement(
            &similarity(&source[..FEW], &target[..FEW])?,
            &matrix,
            &source[..FEW],
        )?;
        Row {
            name,
            peers: vec![("Eigen", eigen * FEW as f64)],
            interleaved: Some(ours * FEW as f64),
            error: Some(error),
            ..Row::default()
        }
        .add_to(table);
    }
    Ok(())
}
