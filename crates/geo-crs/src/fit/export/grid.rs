//! A calibration or a plane fit as the system of its grid.

use geo_ellipsoid::Cartesian;

use super::datum::{is_wgs84, known_shift};
use super::{Export, ExportFormat};
use crate::fit::heights::{FOOT, US_FOOT};
use crate::fit::{Frame, Solution, SolutionError};
use crate::projection::map_projection::PlaneAffine;
use crate::system::definition::Unit;
use crate::{Crs, Pipeline, Shift};

/// The two feet differ by far more metres than this, and two spellings of one by less.
const SAME_UNIT: f64 = 1e-12;

impl Solution {
    pub(super) fn derived_grid(&self, base: &Crs) -> Result<Crs, SolutionError> {
        // A calibration's matrix takes the base's own westings and southings, and WKT's takes east and north.
        let [east, north, _] = match self.record().frame {
            Frame::Projected => base.definition().metres_per_unit().map(f64::signum),
            _ => [1.0; 3],
        };
        let [[a, b, _], [c, d, _], _] = self.linear_part().matrix();
        let mut definition = base.definition().clone();
        // PROJ rounds a coefficient within 1e-9 of 1 to 1, which only a near origin makes harmless.
        let centre = self
            .record()
            .centroid
            .map(|metres| (metres / 1e4).round() * 1e4);
        definition
            .coordinates
            .move_origin([-east * centre[0], -north * centre[1]]);
        let shift = self.linear_part().forward(centre.into());
        let affine = PlaneAffine {
            matrix: [[a * east, b * north], [c * east, d * north]],
            offset: [shift.x, shift.y],
        };
        Ok(Crs::build(definition, None)?.derived("Local grid", affine, self.grid_unit())?)
    }

    fn grid_unit(&self) -> Unit {
        let Some(unit) = self.record().steps.grid_unit else {
            return Unit::metre();
        };
        let named = [(FOOT, "foot"), (US_FOOT, "US survey foot")]
            .into_iter()
            .find(|known| (known.0.0 - unit.0).abs() < SAME_UNIT);
        Unit::new(named.map_or("grid unit", |known| known.1), unit.0)
    }

    pub(super) fn calibrated_grid(
        &self,
        format: ExportFormat,
        export: &mut Export,
    ) -> Result<String, SolutionError> {
        let record = self.record();
        let (Some(before), Some(calibration)) = (&self.before, &record.calibration) else {
            unreachable!("a calibration has its systems")
        };
        let (source, mut grid) = (before.source(), before.target().clone());
        let places = self.places_in(&grid)?;
        match &calibration.datum_shift {
            // Without the binding, another program would choose a shift of its own.
            Some(shift) if is_wgs84(source, &places) => {
                let parameters = self.refit(&shift.transform.inverted(), &places, export)?;
                grid = grid.bound_to_wgs84(parameters)?;
            }
            Some(shift) => export.notes.push(format!(
                "the grid was calibrated after this datum shift, which the text does not hold: {}",
                shift.description
            )),
            None if Shift::select(source, &grid, &[], None).is_ok_and(|shift| shift.is_same_datum()) => {}
            None => export.notes.push(
                "the grid was calibrated with no datum shift, and other programs will apply one; use the proj format, or calibrate on the source's datum".into(),
            ),
        }
        if calibration.heights.is_some() {
            export.notes.push(
                "the text holds the positions only; the proj format also holds the heights".into(),
            );
        }
        match (format, record.model == "site") {
            (_, true) => self.written_grid(&self.derived_grid(&grid)?, &grid, format, export),
            (_, false) => {
                if record.steps.grid_unit.is_some() {
                    let mut definition = grid.definition().clone();
                    definition.unit = self.grid_unit();
                    grid = Crs::build(definition, None)?;
                }
                if record.mirrored {
                    export.notes.push("the system has east before north, and the grid's file has them the other way round".into());
                }
                self.written_grid(&grid, before.target(), format, export)
            }
        }
    }

    /// A grid as WKT2 or for MapInfo. `base` is the system in which the solution's own points lie.
    pub(super) fn written_grid(
        &self,
        grid: &Crs,
        base: &Crs,
        format: ExportFormat,
        export: &mut Export,
    ) -> Result<String, SolutionError> {
        if format == ExportFormat::Wkt2 {
            return Ok(grid.to_wkt()?);
        }
        grid.to_mapinfo().or_else(|_| {
            Ok(self
                .with_known_shift(grid, &self.places_in(base)?, export)?
                .to_mapinfo()?)
        })
    }

    /// Some of the solution's points, as geocentric coordinates on a grid's own datum.
    fn places_in(&self, grid: &Crs) -> Result<Vec<Cartesian>, SolutionError> {
        let own_datum = Pipeline::new(grid, &grid.geocentric(), &Shift::none())?;
        let places = self
            .sample()
            .filter_map(|point| own_datum.forward(point.into()).ok());
        Ok(places.map(Cartesian::from).collect())
    }

    /// MapInfo knows a datum that it has no number for only by its shift to WGS 84.
    fn with_known_shift(
        &self,
        grid: &Crs,
        places: &[Cartesian],
        export: &mut Export,
    ) -> Result<Crs, SolutionError> {
        let shift = known_shift(grid, places).map_err(|_| {
            SolutionError::refused(format!("MapInfo needs the shift from {} to WGS 84, and none is known; give the source system a +towgs84, or use the wkt2 format", grid.definition().datum.label()))
        })?;
        export.notes.push(format!(
            "the datum is given by this shift to WGS 84: {shift}"
        ));
        Ok(grid.bound_to_wgs84(
            self.refit(
                &shift
                    .affine()
                    .ok_or_else(|| SolutionError::refused("the datum shift is no matrix"))?,
                places,
                export,
            )?,
        )?)
    }
}
