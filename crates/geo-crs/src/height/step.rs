//! One change of a point's height, which leaves its place alone.

use std::path::PathBuf;
use std::sync::Arc;

use geo_ellipsoid::{Angle, Batch, BatchError, Ellipsoid, Geodetic};
use geo_grid::{GridError, GridPointError, HeightGrid};
use geo_simd::{Kernel, Lanes, math};

/// An open grid, and where it was found.
#[derive(Debug, Clone)]
pub(crate) struct HeightFile {
    pub(crate) path: PathBuf,
    pub(crate) grid: HeightGrid,
}

impl HeightFile {
    pub(crate) fn open(path: PathBuf, folders: &crate::GridFolders) -> Result<Self, GridError> {
        let grid = folders.open(&path)?.try_into()?;
        Ok(Self { path, grid })
    }
}

/// EPSG's vertical offset, with the slopes of its method 1046.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Offset {
    pub(crate) metres: f64,
    /// Longitude and latitude in degrees.
    pub(crate) origin: [f64; 2],
    /// Towards east and north, in seconds of arc.
    pub(crate) slopes: [f64; 2],
}

#[derive(Debug, Clone)]
pub(crate) enum Amount {
    /// The first that holds a point serves it. Never empty.
    Grids(Arc<[HeightFile]>),
    Offset(Offset),
}

/// Adds an amount, times a sign, to the heights of longitudes and latitudes.
#[derive(Debug, Clone)]
pub(crate) struct HeightStep {
    pub(crate) amount: Amount,
    pub(crate) sign: f64,
}

impl HeightStep {
    pub(crate) fn inverted(&self) -> Self {
        Self {
            amount: self.amount.clone(),
            sign: -self.sign,
        }
    }

    pub(crate) fn files(&self) -> &[HeightFile] {
        match &self.amount {
            Amount::Grids(files) => files,
            Amount::Offset(_) => &[],
        }
    }

    pub(crate) fn convert(&self, point: [f64; 3]) -> Result<[f64; 3], GridPointError> {
        if let Amount::Offset(offset) = self.amount {
            return Tilt::new(offset, self.sign).convert(point);
        }
        let position = Geodetic::from_lon_lat_height(point)?;
        let apply = |file: &HeightFile| match self.sign > 0.0 {
            true => file.grid.add(position),
            false => file.grid.subtract(position),
        };
        let mut results = self.files().iter().map(apply);
        let first = results.next().unwrap_or(Ok(position));
        let lies_elsewhere = |result: &Result<_, _>| {
            matches!(
                result,
                Err(GridPointError::Outside { .. } | GridPointError::NoValue { .. })
            )
        };
        let served = match lies_elsewhere(&first) {
            true => results
                .find(|result| !lies_elsewhere(result))
                .unwrap_or(first),
            false => first,
        };
        served.map(Geodetic::to_lon_lat_height)
    }

    pub(crate) fn convert_batch(
        &self,
        points: Batch<'_>,
    ) -> Result<(), BatchError<GridPointError>> {
        match (&self.amount, self.files()) {
            (Amount::Offset(offset), _) => points.run(&Tilt::new(*offset, self.sign)),
            (_, [only]) if self.sign > 0.0 => only.grid.add_batch(points),
            (_, [only]) => only.grid.subtract_batch(points),
            _ => points.by_blocks(|mut block| {
                let mut failures = Vec::new();
                if let Some([x, y, z]) = block.as_columns_mut() {
                    for (index, height) in z.iter_mut().enumerate() {
                        match self.convert([x[index], y[index], *height]) {
                            Ok(point) => *height = point[2],
                            Err(error) => failures.push((index, error)),
                        }
                    }
                }
                BatchError::check(failures)
            }),
        }
    }

    /// The step in a PROJ pipeline, where angles are in radians.
    pub(crate) fn to_proj(&self) -> String {
        match &self.amount {
            Amount::Grids(files) => {
                let path = |file: &HeightFile| crate::grids::file_name(&file.path);
                let list = files.iter().map(path).collect::<Vec<_>>().join(",");
                let list = crate::text::proj_value(&list);
                format!("+proj=vgridshift +grids={list} +multiplier={}", self.sign)
            }
            Amount::Offset(Offset {
                metres,
                slopes: [0.0, 0.0],
                ..
            }) => {
                format!("+proj=geogoffset +dh={}", self.sign * metres)
            }
            Amount::Offset(Offset {
                metres,
                origin: [longitude, latitude],
                slopes,
            }) => {
                let [metres, east, north] =
                    [*metres, slopes[0], slopes[1]].map(|value| self.sign * value + 0.0);
                format!(
                    "+proj=vertoffset +lat_0={latitude} +lon_0={longitude} +dh={metres} \
                     +slope_lat={north} +slope_lon={east} +ellps=GRS80"
                )
            }
        }
    }
}

/// An [`Offset`] with its slopes in metres for each degree.
struct Tilt {
    metres: f64,
    origin: [f64; 2],
    rates: [f64; 2],
}

impl Tilt {
    fn new(
        Offset {
            metres,
            origin,
            slopes,
        }: Offset,
        sign: f64,
    ) -> Self {
        let latitude = Angle::from_degrees(origin[1]);
        let radii = [
            Ellipsoid::GRS80.prime_vertical_radius(latitude),
            Ellipsoid::GRS80.meridian_radius(latitude),
        ];
        let rate = |axis: usize| {
            Angle::from_arcseconds(slopes[axis]).radians() * radii[axis].0.to_radians()
        };
        Self {
            metres: sign * metres,
            origin,
            rates: [0, 1].map(|axis| sign * rate(axis)),
        }
    }
}

impl Kernel<3> for Tilt {
    type Error = GridPointError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [longitude, latitude, height]: [V; 3]) -> ([V; 3], V::Mask) {
        let east = (longitude - self.origin[0]) * math::sin_cos_degrees(latitude).1;
        let rise = east * self.rates[0] + (latitude - self.origin[1]) * self.rates[1] + self.metres;
        (
            [longitude, latitude, height + rise],
            Geodetic::valid_lanes(longitude, latitude),
        )
    }

    fn explain(&self, point: [f64; 3]) -> GridPointError {
        let overflow = geo_ellipsoid::CoordinateError::Length(point[2]);
        Geodetic::from_lon_lat_height(point)
            .err()
            .unwrap_or(overflow)
            .into()
    }
}
