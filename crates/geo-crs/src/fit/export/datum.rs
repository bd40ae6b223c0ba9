//! A fit as seven small-angle parameters to WGS 84.

use geo_datum::fit::{Estimator, Model, Pair};
use geo_datum::{Affine, Convention, Helmert, HelmertParameters};
use geo_diagnostic::{Opt, message};
use geo_ellipsoid::Side;
use geo_ellipsoid::{Cartesian, Ellipsoid, Metres};

use super::{Export, ExportFormat};
use crate::fit::{Frame, Solution, SolutionError};
use crate::system::definition::{Figure, WGS84_DATUM};
use crate::text::join;
use crate::{Crs, CrsKind, GridFolders, Shift, ShiftFinder, epsg};

/// A small-angle format may move a control point by this much, or by the fit's own scatter up to
/// [`NEVER_BEYOND`].
const ALWAYS_WITHIN: Metres = Metres(0.01);
const NEVER_BEYOND: Metres = Metres(0.25);

/// A datum whose best shift moves a point less than this stands for WGS 84.
const SAME_AS_WGS84: Metres = Metres(0.5);

impl Solution {
    pub(super) fn datum(
        &self,
        format: ExportFormat,
        export: &mut Export,
    ) -> Result<String, SolutionError> {
        let (side, local, parameters) = self.shift_to_wgs84(export)?;
        if format == ExportFormat::Towgs84 {
            return Ok(format!("+towgs84={}", join(&parameters.to_array(), ",")));
        }
        let bound =
            not_geocentric(&self.in_own_unit(side, local)?, export).bound_to_wgs84(parameters)?;
        Ok(if format == ExportFormat::MapInfo {
            bound.to_mapinfo()?
        } else {
            bound.to_wkt()?
        })
    }

    /// The side that is not WGS 84, its system, and its small-angle parameters to WGS 84.
    fn shift_to_wgs84(
        &self,
        export: &mut Export,
    ) -> Result<(Side, &Crs, HelmertParameters), SolutionError> {
        let record = self.record();
        if !self.is_datum_shift() {
            let instead = if record.frame == Frame::Projected {
                "the proj or wkt2 format"
            } else {
                "the proj format"
            };
            return Err(SolutionError::refused(format!(
                "this format holds a shift between geocentric frames, and this fit is not one; use {instead}"
            )));
        }
        let (Some(source), Some(target)) = (
            &record.sides[Side::Source].crs,
            &record.sides[Side::Target].crs,
        ) else {
            return Err(SolutionError::refused(message![
                "this fit does not name its two geocentric frames, so neither is known to be WGS 84; fit again with ",
                Opt::SourceCrs,
                " and ",
                Opt::TargetCrs,
                ", or use the proj format"
            ]));
        };
        let sources: Vec<_> = self.sample().collect();
        let rank = |crs: &Crs| {
            u8::from(is_wgs84(crs, &sources))
                + u8::from(crs.definition().datum.frame() == Some(WGS84_DATUM))
        };
        let (side, hub, affine, places) = match (rank(source), rank(target)) {
            (0, 0) => {
                let [source, target] = [source, target].map(|crs| crs.definition().datum.label());
                return Err(SolutionError::refused(format!(
                    "this format holds a shift to WGS 84, and this fit joins {source} and {target}; use the proj format"
                )));
            }
            (from, to) if to >= from => (Side::Source, target, *self.linear_part(), sources),
            _ => {
                export.assume(format!("the fit starts from WGS 84, so this is its inverse, and belongs to the target's system, {target}"));
                (
                    Side::Target,
                    source,
                    self.linear_part().inverted(),
                    sources
                        .iter()
                        .map(|&point| self.linear_part().forward(point))
                        .collect(),
                )
            }
        };
        if hub.definition().datum.frame() != Some(WGS84_DATUM) {
            export.assume(format!(
                "{} is taken to be WGS 84",
                hub.definition().datum.label()
            ));
        }
        Ok((
            side,
            [source, target][side],
            self.refit(&affine, &places, export)?,
        ))
    }

    /// Up to a few thousand of the control points in use.
    pub(super) fn sample(&self) -> impl Iterator<Item = Cartesian> {
        let points = &self.record().points;
        points
            .iter()
            .filter(|point| point.position_is_used())
            .step_by(points.len().div_ceil(5_000).max(1))
            .map(|point| point.source.into())
    }

    /// The position-vector parameters whose small-angle matrix comes nearest to `affine` at these
    /// points, rounded to a hundredth of a millimetre.
    pub(super) fn refit(
        &self,
        affine: &Affine,
        places: &[Cartesian],
        export: &mut Export,
    ) -> Result<HelmertParameters, SolutionError> {
        // Points a little to each side keep the refit determined where the control is only a line.
        let step = (0.01 * self.record().control_radius.0).max(100.0);
        let beside = places.iter().take(1).flat_map(|&point| {
            [[step, 0.0, 0.0], [0.0, step, 0.0], [0.0, 0.0, step]]
                .map(|offset| point + offset.into())
        });
        let pairs: Vec<_> = places
            .iter()
            .copied()
            .chain(beside)
            .map(|point| Pair::new(point, affine.forward(point)))
            .collect();
        let found = Estimator::new(Model::BursaWolf)
            .solve(&pairs)
            .ok()
            .map(|fit| fit.parameters(Convention::PositionVector));

        let rounded = found.map(|found| {
            [5, 5, 5, 7, 7, 7, 6]
                .into_iter()
                .zip(found)
                .map(|(decimals, (_, estimate))| {
                    (estimate.value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
                })
                .collect::<Vec<_>>()
        });
        let helmert = rounded.and_then(|v| {
            Helmert::small_angle(HelmertParameters::from_published(
                Convention::PositionVector,
                [v[0], v[1], v[2]],
                [v[3], v[4], v[5]],
                v[6],
            ))
            .ok()
        });
        let loss = helmert.map(|helmert| {
            Metres(
                places
                    .iter()
                    .map(|&point| (helmert.forward(point) - affine.forward(point)).length().0)
                    .fold(0.0, f64::max),
            )
        });
        let limit = Metres(
            self.scatter()
                .map_or(0.0, |scatter| scatter.0)
                .clamp(ALWAYS_WITHIN.0, NEVER_BEYOND.0),
        );
        match helmert.zip(loss) {
            Some((helmert, loss)) if loss <= limit => {
                export.loss = Some(loss);
                Ok(helmert.parameters())
            }
            found => Err(SolutionError::refused(format!(
                "this format has seven parameters and the small-angle matrix, which {}; use the proj format, which loses nothing",
                found.map_or_else(
                    || "cannot hold this fit".into(),
                    |(_, loss)| format!(
                        "would move control points by up to {loss:.3} even when refitted"
                    )
                )
            ))),
        }
    }
}

/// MapInfo has no geocentric systems, and PROJ ignores the shift that one carries.
fn not_geocentric(crs: &Crs, export: &mut Export) -> Crs {
    if crs.kind() != CrsKind::Geocentric {
        return crs.clone();
    }
    export.assume("the text is for latitude and longitude on that datum, since other programs apply no shift to a geocentric system");
    crs.geographic()
}

/// EPSG's shift from a system to WGS 84 that is a matrix, and that matrix.
pub(super) fn known_shift(crs: &Crs, places: &[Cartesian]) -> Option<(Shift, Affine)> {
    let sample: Vec<_> = places.iter().map(|place| place.to_array()).collect();
    let finder =
        ShiftFinder::new(&crs.geocentric(), &Crs::from_epsg(4978).ok()?).grids(GridFolders::new());
    let shift = finder.for_points(&sample).ok()?;
    shift.affine().map(|affine| (shift, affine))
}

/// WGS 84, one of its realisations, an ITRF, or a datum that is the same to other programs.
pub(super) fn is_wgs84(crs: &Crs, places: &[Cartesian]) -> bool {
    let datum = &crs.definition().datum;
    if datum.ellipsoid.distance(&Figure::from(Ellipsoid::WGS84)) > 1.5 {
        return false;
    }
    let family = datum.frame().is_some_and(|frame| {
        frame == WGS84_DATUM || epsg::datums::ensemble(frame) == Some(WGS84_DATUM)
    });
    let global = ["ITRF", "IGS", "IGb"]
        .iter()
        .any(|prefix| datum.label().starts_with(prefix));
    let bare = datum.name.is_none()
        && datum.bound.is_none()
        && datum.ellipsoid.resembles(&Ellipsoid::WGS84.into());
    let unmoved = |(_, affine): (Shift, Affine)| {
        places
            .iter()
            .all(|&place| (affine.forward(place) - place).length() < SAME_AS_WGS84)
    };
    family || global || bare || known_shift(crs, places).is_some_and(unmoved)
}
