//! A solution in the formats of other programs.

use geo_datum::fit::{Estimator, Model, Pair};
use geo_datum::{Affine, Convention, Helmert, HelmertParameters};
use geo_ellipsoid::{Cartesian, Ellipsoid, Metres};

use super::{Frame, Solution, SolutionError};
use crate::definition::{Figure, WGS84_DATUM};
use crate::text::join;
use crate::write::proj::{affine_step, pipeline};
use crate::{Crs, CrsKind, Pipeline, Shift, epsg};

/// A small-angle format may move a control point by this much, or by the fit's own scatter up to
/// [`NEVER_BEYOND`].
const ALWAYS_WITHIN: Metres = Metres(0.01);
const NEVER_BEYOND: Metres = Metres(0.25);

/// A datum whose best shift moves a point less than this stands for WGS 84.
const SAME_AS_WGS84: Metres = Metres(0.5);

/// A format that other programs read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum ExportFormat {
    /// One PROJ operation from the source's coordinates to the target's. It holds every solution.
    Proj,
    /// The `+towgs84` word of a datum fit.
    Towgs84,
    /// The local system bound to WGS 84 for a datum fit, and the grid's system otherwise.
    Wkt2,
    /// A MapInfo `CoordSys` line, for a datum fit or a recovered grid.
    MapInfo,
}

/// A solution, written for another program.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Export {
    /// One line to paste.
    pub text: String,
    /// How far the worst control point moves, where parameters were refitted to the small-angle matrix.
    pub loss: Option<Metres>,
    /// What the user should know about the text.
    pub notes: Vec<String>,
}

impl Solution {
    /// Writes the solution in a format. A format with the small-angle matrix gets parameters that
    /// are refitted to that matrix over the control points.
    ///
    /// # Errors
    /// If the format cannot hold the solution, or would lose too much of it. The message names a
    /// format that can.
    pub fn export(&self, format: ExportFormat) -> Result<Export, SolutionError> {
        let mut export = Export {
            text: String::new(),
            loss: None,
            notes: Vec::new(),
        };
        let record = self.record();
        export.text = match (format, record.frame, &record.source_crs) {
            (ExportFormat::Proj, ..) => self.proj_operation()?,
            (ExportFormat::Wkt2 | ExportFormat::MapInfo, Frame::Projected, _) => {
                self.calibrated_grid(format, &mut export)?
            }
            (ExportFormat::Wkt2, Frame::Plain, Some(grid))
                if record
                    .target_crs
                    .as_ref()
                    .is_none_or(|crs| crs.definition().metres_per_unit()[..2] == [1.0; 2]) =>
            {
                self.derived_grid(grid)?
            }
            (_, _, _) => {
                let (local, parameters) = self.shift_to_wgs84(&mut export)?;
                match format {
                    ExportFormat::Towgs84 => {
                        format!("+towgs84={}", join(&parameters.to_array(), ","))
                    }
                    ExportFormat::MapInfo => not_geocentric(local, &mut export)
                        .bound_to_wgs84(parameters)?
                        .to_mapinfo()?,
                    _ => not_geocentric(local, &mut export)
                        .bound_to_wgs84(parameters)?
                        .to_wkt()?,
                }
            }
        };
        Ok(export)
    }

    fn proj_operation(&self) -> Result<String, SolutionError> {
        let record = self.record();
        let steps = |pipeline: &Option<Pipeline>| {
            pipeline
                .as_ref()
                .map_or(Ok(Vec::new()), Pipeline::proj_steps)
        };
        // PROJ inverts a small-angle matrix by transposing it, so those go as a plain matrix.
        let own = if matches!(record.model.parse(), Ok(Model::Helmert | Model::Rigid))
            && !record.mirrored
        {
            let values = self.helmert()?.parameters().to_array();
            let words = ["x", "y", "z", "rx", "ry", "rz", "s"]
                .iter()
                .zip(values)
                .map(|(key, value)| format!("+{key}={value} "));
            format!(
                "+proj=helmert {}+exact +convention={}",
                words.collect::<String>(),
                record.convention.to_string().replace('-', "_")
            )
        } else {
            affine_step(self.affine())
        };
        let steps = [steps(&self.before)?, vec![own], steps(&self.after)?].concat();
        Ok(if let [only] = &steps[..] {
            only.clone()
        } else {
            pipeline(&steps)
        })
    }

    fn derived_grid(&self, base: &Crs) -> Result<String, SolutionError> {
        let ([[a, b, _], [c, d, _], _], shift) =
            (self.affine().matrix(), self.affine().translation());
        let mut definition = base.definition().clone();
        (definition.unit, definition.axes) = (
            crate::definition::Unit::metre(),
            crate::definition::EAST_NORTH,
        );
        Ok(Crs::build(definition, None)?.to_derived_wkt(
            "Local grid",
            [[a, b], [c, d]],
            [shift.x, shift.y],
        )?)
    }

    fn calibrated_grid(
        &self,
        format: ExportFormat,
        export: &mut Export,
    ) -> Result<String, SolutionError> {
        let record = self.record();
        let (Some(before), Some(calibration)) = (&self.before, &record.calibration) else {
            unreachable!("a calibration has its systems")
        };
        let (source, mut grid) = (before.source(), before.target().clone());
        let own_datum = Pipeline::new(&grid, &grid.geocentric(), &Shift::none())?;
        let places: Vec<_> = self
            .sample()
            .filter_map(|point| own_datum.forward(point.into()).ok())
            .map(Cartesian::from)
            .collect();
        match &calibration.datum_shift {
            // Without the binding, another program would choose a shift of its own.
            Some((_, shift)) if is_wgs84(source, &places) => grid = grid.bound_to_wgs84(self.refit(&shift.inverted(), &places, export)?)?,
            Some((name, _)) => export.notes.push(format!("the grid was calibrated after this datum shift, which the text does not hold: {name}")),
            None => {}
        }
        if calibration.heights.is_some() {
            export.notes.push(
                "the text holds the positions only; the proj format also holds the heights".into(),
            );
        }
        match (format, record.model == "site") {
            (ExportFormat::MapInfo, true) => Err(SolutionError::refused(
                "a site calibration has a plane similarity, which a MapInfo line does not hold; use the proj or wkt2 format",
            )),
            (_, true) => self.derived_grid(&grid),
            (_, false) => {
                if record.mirrored {
                    export.notes.push("the system has east before north, and the grid's file has them the other way round".into());
                }
                if format == ExportFormat::Wkt2 {
                    return Ok(grid.to_wkt()?);
                }
                Ok(grid.to_mapinfo().or_else(|_| {
                    self.with_known_shift(&grid, &places, export)?
                        .to_mapinfo()
                        .map_err(SolutionError::from)
                })?)
            }
        }
    }

    /// MapInfo knows a datum that it has no number for only by its shift to WGS 84.
    fn with_known_shift(
        &self,
        grid: &Crs,
        places: &[Cartesian],
        export: &mut Export,
    ) -> Result<Crs, SolutionError> {
        let shift = shift_to_wgs84(grid, places).map_err(|_| {
            SolutionError::refused(format!("MapInfo needs the shift from {} to WGS 84, and none is known; give the source system a +towgs84, or use the wkt2 format", grid.definition().datum.label()))
        })?;
        export.notes.push(format!(
            "the datum is given by this shift to WGS 84: {shift}"
        ));
        Ok(grid.bound_to_wgs84(self.refit(&shift.affine(), places, export)?)?)
    }

    /// The end that is not WGS 84, and its small-angle parameters to WGS 84.
    fn shift_to_wgs84(
        &self,
        export: &mut Export,
    ) -> Result<(&Crs, HelmertParameters), SolutionError> {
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
        let (Some(source), Some(target)) = (&record.source_crs, &record.target_crs) else {
            return Err(SolutionError::refused(
                "this fit does not name its two geocentric frames, so neither is known to be WGS 84; fit again with --source-crs and --target-crs, or use the proj format",
            ));
        };
        let sources: Vec<_> = self.sample().collect();
        let rank = |crs: &Crs| {
            u8::from(is_wgs84(crs, &sources))
                + u8::from(crs.definition().datum.frame() == Some(WGS84_DATUM))
        };
        let (local, hub, affine, places) = match (rank(source), rank(target)) {
            (0, 0) => {
                let [source, target] = [source, target].map(|crs| crs.definition().datum.label());
                return Err(SolutionError::refused(format!(
                    "this format holds a shift to WGS 84, and this fit joins {source} and {target}; use the proj format"
                )));
            }
            (from, to) if to >= from => (source, target, *self.affine(), sources),
            _ => {
                export.notes.push(format!("the fit starts from WGS 84, so this is its inverse, and belongs to the target's system, {target}"));
                (
                    target,
                    source,
                    self.affine().inverted(),
                    sources
                        .iter()
                        .map(|&point| self.affine().forward(point))
                        .collect(),
                )
            }
        };
        if hub.definition().datum.frame() != Some(WGS84_DATUM) {
            export.notes.push(format!(
                "{} is taken to be WGS 84",
                hub.definition().datum.label()
            ));
        }
        Ok((local, self.refit(&affine, &places, export)?))
    }

    /// Up to a few thousand of the control points in use.
    fn sample(&self) -> impl Iterator<Item = Cartesian> {
        let points = &self.record().points;
        points
            .iter()
            .filter(|point| point.used)
            .step_by(points.len().div_ceil(5_000).max(1))
            .map(|point| point.source.into())
    }

    /// The position-vector parameters whose small-angle matrix comes nearest to `affine` at these
    /// points, rounded to a hundredth of a millimetre.
    fn refit(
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
            self.record()
                .scatter()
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
    export.notes.push("the text is for latitude and longitude on that datum, since other programs apply no shift to a geocentric system".into());
    crs.geographic()
}

fn shift_to_wgs84(crs: &Crs, places: &[Cartesian]) -> Result<Shift, SolutionError> {
    let sample: Vec<_> = places.iter().map(|place| place.to_array()).collect();
    Ok(Shift::select(
        &crs.geocentric(),
        &Crs::from_epsg(4978)?,
        &sample,
        None,
    )?)
}

/// WGS 84, one of its realisations, an ITRF, or a datum that is the same to other programs.
fn is_wgs84(crs: &Crs, places: &[Cartesian]) -> bool {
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
    let unmoved = |shift: Shift| {
        places
            .iter()
            .all(|&place| (shift.affine().forward(place) - place).length() < SAME_AS_WGS84)
    };
    family || global || bare || shift_to_wgs84(crs, places).is_ok_and(unmoved)
}
