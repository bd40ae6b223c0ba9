//! A calibration or a plane fit as the system of its grid.

use geo_ellipsoid::{Cartesian, Metres, Side};

use super::datum::{is_wgs84, known_shift};
use super::{Export, ExportFormat};
use crate::fit::{FitModel, Frame, Solution, SolutionError};
use crate::projection::map_projection::PlaneAffine;
use crate::system::definition::Unit;
use crate::{Crs, CrsKind, Pipeline, Shift};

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
        let mut affine = PlaneAffine {
            matrix: [[a * east, b * north], [c * east, d * north]],
            offset: [shift.x, shift.y],
        };
        // A GIS draws the first coordinate to the right.
        if self.has_north_first() {
            affine.matrix.reverse();
            affine.offset.reverse();
        }
        Ok(Crs::build(definition, None)?.derived(
            "Local grid",
            affine,
            self.own_unit(Side::Target),
        )?)
    }

    fn own_unit(&self, side: Side) -> Unit {
        let [unit, _] = self.own_units(side);
        let known = [
            (Metres(1.0), "metre"),
            (Metres::FOOT, "foot"),
            (Metres::US_SURVEY_FOOT, "US survey foot"),
        ];
        let named = known
            .into_iter()
            .find(|known| (known.0.0 - unit.0).abs() < SAME_UNIT);
        Unit::new(named.map_or("grid unit", |known| known.1), unit.0)
    }

    /// A grid with the unit in which a side's own points had their positions.
    pub(super) fn in_own_unit(&self, side: Side, grid: &Crs) -> Result<Crs, SolutionError> {
        let mut definition = grid.definition().clone();
        if grid.kind() != CrsKind::Projected
            || (grid.unit().0 - self.own_units(side)[0].0).abs() < SAME_UNIT
        {
            return Ok(grid.clone());
        }
        (definition.unit, definition.epsg) = (self.own_unit(side), None);
        Ok(Crs::build(definition, None)?)
    }

    pub(super) fn calibrated_grid(
        &self,
        format: ExportFormat,
        export: &mut Export,
    ) -> Result<String, SolutionError> {
        let record = self.record();
        let (Some(before), Some(calibration)) =
            (&self.stages.inward[Side::Source], &record.calibration)
        else {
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
            Some(shift) => export.assume(format!(
                "the grid was calibrated after this datum shift, which the text does not hold: {}",
                shift.description
            )),
            None if Shift::select(source, &grid, &[], None).is_ok_and(|shift| shift.is_same_datum()) => {}
            None => export.assume(
                "the grid was calibrated with no datum shift, and other programs will apply one; use the proj format, or calibrate on the source's datum",
            ),
        }
        match record.model {
            FitModel::SITE => self.written_grid(&self.derived_grid(&grid)?, &grid, format, export),
            _ => self.written_grid(
                &self.in_own_unit(Side::Target, &grid)?,
                before.target(),
                format,
                export,
            ),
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
        let (shift, affine) = known_shift(grid, places).ok_or_else(|| {
            SolutionError::refused(format!("MapInfo needs the shift from {} to WGS 84, and none is known; give the source system a +towgs84, or use the wkt2 format", grid.definition().datum.label()))
        })?;
        export.assume(format!(
            "the datum is given by this shift to WGS 84: {shift}"
        ));
        Ok(grid.bound_to_wgs84(self.refit(&affine, places, export)?)?)
    }
}
