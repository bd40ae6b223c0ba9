//! Converting in one call, with the defaults of the command.

mod bounds;
#[cfg(feature = "geo-types")]
pub(crate) mod geometry;
mod guard;
#[cfg(any(feature = "mint", feature = "nalgebra"))]
mod interop;
pub(crate) mod options;
pub(crate) mod points;

use std::sync::{Arc, OnceLock};

use geo_diagnostic::{Code, Diagnostic, Policy};
use geo_ellipsoid::{Batch, BatchError, Side};

use self::guard::Guard;
use self::options::{IntoCrs, TransformOptions};
use self::points::{Coordinates, PointBuffer};
use crate::{ConvertError, Converter, Crs, Jacobian, Pipeline, Shift};

/// So many points stay in the first-level cache while they are copied, tested and converted.
const BLOCK: usize = 1024;

/// Converts points from one system to another, with east or longitude first.
///
/// ```
/// let to_utm = geo_crs::Transformer::new("EPSG:4326", "EPSG:32633")?;
/// let [e, n] = to_utm.forward([13.405, 52.52])?;
/// assert_eq!(format!("{e:.2} {n:.2}"), "391779.26 5820072.16");
///
/// let mut points = [[13.405, 52.52, 34.0], [14.42, 50.09, 200.0]];
/// to_utm.forward_batch(&mut points)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// - Each point gets the best datum shift at hand for its own place.
/// - A point far outside either system's area is refused, and so is one whose axes seem exchanged.
/// - A datum shift leaves heights as they are, unless they are known to be ellipsoidal.
/// - What is doubtful is an error whose message names a field of [`TransformOptions`].
///
/// It may be shared among threads.
#[doc(
    alias = "reproject",
    alias = "transform",
    alias = "proj",
    alias = "cs2cs"
)]
#[derive(Debug)]
pub struct Transformer {
    whole: Converter,
    /// For points of two coordinates.
    horizontal: OnceLock<Converter>,
    /// For points of the source, and of the target.
    guards: [Guard; 2],
    policy: Policy,
}

/// How the points of one call go.
#[derive(Clone, Copy)]
enum Course {
    From(Side),
    /// From the source, all by the shift of this point.
    Together([f64; 3]),
}

impl Transformer {
    /// Between two systems: each a [`Crs`], an EPSG code, or any text that [`Crs::parse`] reads.
    ///
    /// # Errors
    /// If a system is not known, or no place has a shift that can be used.
    pub fn new(source: impl IntoCrs, target: impl IntoCrs) -> Result<Self, Diagnostic> {
        Self::with(source, target, &TransformOptions::default())
    }

    /// The same with options.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if the shift or a geoid that is named cannot be used.
    pub fn with(
        source: impl IntoCrs,
        target: impl IntoCrs,
        options: &TransformOptions,
    ) -> Result<Self, Diagnostic> {
        let whole = options.converter([source.into_crs()?, target.into_crs()?])?;
        whole.check()?;
        let (source, target, policy) = (whole.source(), whole.target(), options.policy());
        let guards = [
            Guard::new(source, target, &policy),
            Guard::new(target, source, &policy),
        ];
        Ok(Self {
            whole,
            horizontal: OnceLock::new(),
            guards,
            policy,
        })
    }

    /// The system that [`forward`](Self::forward) takes.
    pub fn source(&self) -> &Crs {
        self.whole.source()
    }

    /// The system that [`forward`](Self::forward) gives.
    pub fn target(&self) -> &Crs {
        self.whole.target()
    }

    /// Converts a point of two or three coordinates.
    ///
    /// # Errors
    /// If it is no position, lies where it cannot be meant, or has no shift that can be used.
    pub fn forward<P: Coordinates>(&self, point: P) -> Result<P, ConvertError> {
        self.one(point, Side::Source)
    }

    /// Converts a point from the target to the source.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn inverse<P: Coordinates>(&self, point: P) -> Result<P, ConvertError> {
        self.one(point, Side::Target)
    }

    /// Converts points in place: a slice of them, two or three columns, or a [`Strided`](crate::Strided) buffer.
    ///
    /// # Errors
    /// The points that cannot be converted, which become NaN.
    ///
    /// # Panics
    /// If columns differ in length.
    pub fn forward_batch<B: PointBuffer + ?Sized>(
        &self,
        points: &mut B,
    ) -> Result<(), BatchError<ConvertError>> {
        self.each(points, Course::From(Side::Source))
    }

    /// Converts points in place from the target to the source.
    ///
    /// # Errors
    /// The points that cannot be converted, which become NaN.
    ///
    /// # Panics
    /// If columns differ in length.
    pub fn inverse_batch<B: PointBuffer + ?Sized>(
        &self,
        points: &mut B,
    ) -> Result<(), BatchError<ConvertError>> {
        self.each(points, Course::From(Side::Target))
    }

    /// Converts the points of one feature in place, all by the shift of their middle, so that a
    /// border does not tear it.
    ///
    /// # Errors
    /// The points that cannot be converted, which become NaN.
    ///
    /// # Panics
    /// If columns differ in length.
    pub fn forward_together<B: PointBuffer + ?Sized>(
        &self,
        points: &mut B,
    ) -> Result<(), BatchError<ConvertError>> {
        let all = (0..points.count()).map(|index| points.read(index));
        let middle = bounds::middle(all, self.source());
        self.each(
            points,
            middle.map_or(Course::From(Side::Source), Course::Together),
        )
    }

    /// The conversion that a point of the source gets: its shift, its accuracy and its derivatives.
    ///
    /// # Errors
    /// If it is no position, or has no shift that can be used.
    pub fn pipeline_at<P: Coordinates>(&self, point: &P) -> Result<Arc<Pipeline>, ConvertError> {
        self.converter(P::HAS_HEIGHT)?
            .pipeline_at(Some(point.read()))
    }

    /// The derivatives at a point of the source, which carry a vector or a covariance along.
    ///
    /// # Errors
    /// As for [`pipeline_at`](Self::pipeline_at), and on a pole.
    pub fn jacobian<P: Coordinates>(&self, point: P) -> Result<Jacobian, ConvertError> {
        Ok(Jacobian::at(&*self.pipeline_at(&point)?, point.read())?)
    }

    /// The datum shifts that have been used, each with the number of its points.
    pub fn shifts(&self) -> Vec<(Shift, usize)> {
        let mut shifts = self.whole.shifts();
        for (shift, points) in self
            .horizontal
            .get()
            .into_iter()
            .flat_map(Converter::shifts)
        {
            match shifts
                .iter_mut()
                .find(|known| known.0.to_text() == shift.to_text())
            {
                Some(known) => known.1 += points,
                None => shifts.push((shift, points)),
            }
        }
        shifts
    }

    /// The notes and warnings about the systems, and about the shifts and geoids that have been used.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let notes = [self.source(), self.target()]
            .into_iter()
            .filter_map(Crs::note)
            .cloned();
        let converters = [&self.whole].into_iter().chain(self.horizontal.get());
        let mut told = Vec::new();
        for diagnostic in notes.chain(converters.flat_map(Converter::diagnostics)) {
            if !told.contains(&diagnostic) {
                told.push(diagnostic);
            }
        }
        told
    }

    fn converter(&self, has_heights: bool) -> Result<&Converter, ConvertError> {
        if has_heights {
            return Ok(&self.whole);
        }
        if let Some(crs) = [self.source(), self.target()]
            .into_iter()
            .find(|crs| crs.is_spatial())
        {
            let text = format!("points of {crs} need three coordinates; give the third");
            return Err(ConvertError::Refused(Arc::new(Diagnostic::error(
                Code::HeightMissing,
                text,
            ))));
        }
        Ok(self.horizontal.get_or_init(|| self.whole.without_heights()))
    }

    fn one<P: Coordinates>(&self, mut point: P, from: Side) -> Result<P, ConvertError> {
        if self.guards[from].admits(point.read())
            && let Some(moved) = self.converter(P::HAS_HEIGHT)?.plainly(from, point.read())
        {
            point.write(moved);
            return Ok(point);
        }
        let mut points = [point];
        self.each(&mut points, Course::From(from))
            .map_err(first_cause)?;
        let [point] = points;
        Ok(point)
    }

    fn each<B: PointBuffer + ?Sized>(
        &self,
        points: &mut B,
        course: Course,
    ) -> Result<(), BatchError<ConvertError>> {
        let (count, mut failures) = (points.count(), Vec::new());
        let mut room = vec![0.0; 3 * count.min(BLOCK)];
        for start in (0..count).step_by(BLOCK) {
            let length = (count - start).min(BLOCK);
            let (x, rest) = room[..3 * length].split_at_mut(length);
            let (y, z) = rest.split_at_mut(length);
            points.read_into(start, [x, y, z]);
            let found = self.block([x, y, z], B::HAS_HEIGHTS, course);
            failures.extend(
                found
                    .into_iter()
                    .map(|(index, cause)| (start + index, cause)),
            );
            points.write_from(start, [x, y, z]);
        }
        BatchError::check(failures)
    }

    fn block(
        &self,
        mut columns: [&mut [f64]; 3],
        has_heights: bool,
        course: Course,
    ) -> Vec<(usize, ConvertError)> {
        let from = match course {
            Course::From(side) => side,
            Course::Together(_) => Side::Source,
        };
        let converter = self.converter(has_heights);
        let mut failures = match &converter {
            Ok(_) => self.guards[from]
                .misplaced(columns.each_ref().map(|column| &**column), &self.policy),
            Err(refusal) => {
                Vec::from_iter((0..columns[0].len()).map(|index| (index, refusal.clone())))
            }
        };
        for (index, _) in &failures {
            columns
                .iter_mut()
                .for_each(|column| column[*index] = f64::NAN);
        }
        let [x, y, z] = columns;
        if let (Ok(converter), Ok(batch)) = (converter, Batch::columns(x, y, z)) {
            let result = match course {
                Course::From(Side::Source) => converter.forward_batch(batch),
                Course::From(Side::Target) => converter.inverse_batch(batch),
                Course::Together(middle) => converter.forward_together(middle, batch),
            };
            failures.extend(result.err().into_iter().flat_map(BatchError::into_failures));
        }
        failures
    }

    /// The box around the image of a box, each as west, south, east and north.
    ///
    /// In degrees, a box whose west is greater than its east crosses the antimeridian, and one
    /// around a pole takes in all longitudes. The edges are followed in 256 steps each, so a bulge
    /// may be cut by 1/65,000 of its depth. The box may reach beyond the systems' areas.
    ///
    /// ```
    /// let to_degrees = geo_crs::Transformer::new("wgs84/utm60s", "wgs84")?;
    /// let [west, _, east, _] = to_degrees.forward_bounds([700e3, 8000e3, 900e3, 8200e3])?;
    /// assert!(west > 178.0 && east < -179.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a part of the box cannot be converted.
    pub fn forward_bounds(&self, bounds: [f64; 4]) -> Result<[f64; 4], ConvertError> {
        self.converter(false)?.bounds_from(Side::Source, bounds)
    }

    /// Converts a geometry of `geo-types`, all by the shift of its middle. Lines get no new points.
    ///
    /// # Errors
    /// The cause of the first point that cannot be converted.
    #[cfg(feature = "geo-types")]
    pub fn forward_geometry<G: geometry::Shape>(&self, shape: &G) -> Result<G, ConvertError> {
        let (mut shape, mut points) = (shape.clone(), Vec::new());
        shape.visit(&mut |point| points.push(*point));
        self.forward_together(&mut points).map_err(first_cause)?;
        let mut moved = points.into_iter();
        shape.visit(&mut |point| *point = moved.next().unwrap_or(*point));
        Ok(shape)
    }

    /// The same for any geometry of `geo-traits`, such as one read from WKB, WKT or GeoArrow.
    ///
    /// # Errors
    /// As for [`forward_geometry`](Self::forward_geometry). Also if it has heights, measures or an
    /// empty point, which the result could not hold.
    #[cfg(feature = "geo-traits")]
    pub fn forward_any_geometry(
        &self,
        shape: &impl geo_traits::GeometryTrait<T = f64>,
    ) -> Result<geo_types::Geometry, ConvertError> {
        let flat = (shape.dim().size() == 2)
            .then(|| geo_traits::to_geo::ToGeoGeometry::try_to_geometry(shape));
        self.forward_geometry(&flat.flatten().ok_or_else(|| {
            let text = "geo-types cannot hold this geometry's heights, measures or empty points; convert its points with `forward_together`";
            ConvertError::Refused(Arc::new(Diagnostic::error(Code::BadPoint, text)))
        })?)
    }
}

fn first_cause(error: BatchError<ConvertError>) -> ConvertError {
    error.into_failures().swap_remove(0).1
}
