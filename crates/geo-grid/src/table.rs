//! New grids, held in memory until they are written.

use geo_ellipsoid::{Angle, Ellipsoid, Metres};

use crate::error::GridError;
use crate::format::geotiff::{self, Band};
use crate::format::{HeightGridKind, gtx, ntv2};
use crate::lattice::Lattice;

/// One value for each node, in the single precision that every format stores.
fn per_node<const N: usize>(
    lattice: &Lattice,
    what: &str,
    values: impl Iterator<Item = [f64; N]>,
    allowed: fn(f32) -> bool,
) -> Result<Vec<[f32; N]>, GridError> {
    let nodes = lattice.nodes().len();
    let values: Vec<_> = values
        .take(nodes + 1)
        .map(|node| node.map(|value| value as f32))
        .collect();
    if values.len() != nodes {
        return Err(GridError::Invalid(format!(
            "each of its {nodes} nodes needs exactly one {what}"
        )));
    }
    match values
        .as_flattened()
        .iter()
        .position(|&value| !allowed(value))
    {
        Some(index) => Err(GridError::Invalid(format!(
            "the {what} of node {} is {:?}",
            index / N,
            values.as_flattened()[index]
        ))),
        None => Ok(values),
    }
}

fn band<const N: usize>(
    description: &'static str,
    unit: &'static str,
    nodes: &[[f32; N]],
    index: usize,
) -> Band {
    Band {
        description,
        unit,
        values: nodes.iter().map(|node| node[index]).collect(),
    }
}

/// Shifts of longitude and latitude at the nodes of a [`Lattice`], to be written as NTv2 or as a
/// Geodetic TIFF. [`ShiftGrid`](crate::ShiftGrid) has an example.
#[derive(Clone, Debug)]
pub struct ShiftTable {
    lattice: Lattice,
    seconds: Vec<[f32; 2]>,
    accuracies: Option<Vec<[f32; 2]>>,
    systems: [(String, Ellipsoid); 2],
    epsg_codes: [Option<u32>; 2],
}

impl ShiftTable {
    /// The shifts east and north, target minus source, in the order of [`Lattice::nodes`].
    ///
    /// # Errors
    /// Unless there is one finite pair for each node.
    pub fn new(
        lattice: Lattice,
        shifts: impl IntoIterator<Item = [Angle; 2]>,
    ) -> Result<Self, GridError> {
        let seconds = shifts.into_iter().map(|shift| shift.map(Angle::arcseconds));
        Ok(Self {
            seconds: per_node(&lattice, "shift", seconds, f32::is_finite)?,
            lattice,
            accuracies: None,
            systems: [(); 2].map(|()| ("UNKNOWN".into(), Ellipsoid::GRS80)),
            epsg_codes: [None; 2],
        })
    }

    /// Fills the accuracy bands with each node's standard deviations east and north.
    ///
    /// # Errors
    /// Unless there is one finite pair for each node, none of them negative.
    pub fn with_accuracies(
        mut self,
        accuracies: impl IntoIterator<Item = [Metres; 2]>,
    ) -> Result<Self, GridError> {
        let metres = accuracies
            .into_iter()
            .map(|pair| pair.map(|metres| metres.0));
        let allowed = |value: f32| value.is_finite() && value >= 0.0;
        self.accuracies = Some(per_node(&self.lattice, "accuracy", metres, allowed)?);
        Ok(self)
    }

    /// The source and target datums for an NTv2 header, which keeps eight characters of each name.
    /// Without this they are UNKNOWN, on GRS 80.
    #[must_use]
    pub fn with_datums(mut self, source: (&str, Ellipsoid), target: (&str, Ellipsoid)) -> Self {
        self.systems = [source, target].map(|(name, ellipsoid)| (name.to_owned(), ellipsoid));
        self
    }

    /// The EPSG codes of the geographic source and target systems, for a TIFF.
    #[must_use]
    pub fn with_epsg_codes(self, epsg_codes: [Option<u32>; 2]) -> Self {
        Self { epsg_codes, ..self }
    }

    /// The contents of an NTv2 file, little-endian and in seconds, with accuracies in metres.
    pub fn to_ntv2(&self) -> Vec<u8> {
        let systems = self
            .systems
            .each_ref()
            .map(|(name, ellipsoid)| (name.as_str(), *ellipsoid));
        ntv2::write(
            &self.lattice,
            &self.seconds,
            self.accuracies.as_deref(),
            systems,
        )
    }

    /// The contents of a Geodetic TIFF.
    ///
    /// # Errors
    /// If the file would be over 4 GB.
    pub fn to_geotiff(&self) -> Result<Vec<u8>, GridError> {
        let mut bands = vec![
            band("latitude_offset", "arc-second", &self.seconds, 1),
            band("longitude_offset", "arc-second", &self.seconds, 0),
        ];
        if let Some(accuracies) = &self.accuracies {
            bands.push(band("latitude_offset_accuracy", "metre", accuracies, 1));
            bands.push(band("longitude_offset_accuracy", "metre", accuracies, 0));
        }
        geotiff::write(&self.lattice, "HORIZONTAL_OFFSET", &bands, self.epsg_codes)
    }
}

/// Heights at the nodes of a [`Lattice`], to be written as GTX or as a Geodetic TIFF.
/// [`HeightGrid`](crate::HeightGrid) has an example.
#[derive(Clone, Debug)]
pub struct HeightTable {
    lattice: Lattice,
    kind: HeightGridKind,
    metres: Vec<[f32; 1]>,
    accuracies: Option<Vec<[f32; 1]>>,
    epsg_codes: [Option<u32>; 2],
}

impl HeightTable {
    /// A geoid's heights above the ellipsoid, in the order of [`Lattice::nodes`]. NaN marks a
    /// missing value.
    ///
    /// # Errors
    /// Unless there is one value for each node, none of them infinite.
    pub fn geoid(
        lattice: Lattice,
        heights: impl IntoIterator<Item = Metres>,
    ) -> Result<Self, GridError> {
        let metres = heights.into_iter().map(|metres| [metres.0]);
        Ok(Self {
            metres: per_node(&lattice, "height", metres, |value| !value.is_infinite())?,
            lattice,
            kind: HeightGridKind::Geoid,
            accuracies: None,
            epsg_codes: [None; 2],
        })
    }

    /// Offsets from one height system to another, target minus source.
    ///
    /// # Errors
    /// As for [`geoid`](Self::geoid).
    pub fn offsets(
        lattice: Lattice,
        offsets: impl IntoIterator<Item = Metres>,
    ) -> Result<Self, GridError> {
        Ok(Self {
            kind: HeightGridKind::Offset,
            ..Self::geoid(lattice, offsets)?
        })
    }

    /// Adds a band with each node's standard deviation to a TIFF. GTX has no room for it.
    ///
    /// # Errors
    /// Unless there is one value for each node, none of them negative or infinite.
    pub fn with_accuracies(
        mut self,
        accuracies: impl IntoIterator<Item = Metres>,
    ) -> Result<Self, GridError> {
        let metres = accuracies.into_iter().map(|metres| [metres.0]);
        let allowed = |value: f32| value.is_nan() || (0.0..f32::INFINITY).contains(&value);
        self.accuracies = Some(per_node(&self.lattice, "accuracy", metres, allowed)?);
        Ok(self)
    }

    /// The EPSG codes of the nodes' geographic system and of the resulting heights, for a TIFF.
    #[must_use]
    pub fn with_epsg_codes(self, epsg_codes: [Option<u32>; 2]) -> Self {
        Self { epsg_codes, ..self }
    }

    /// The contents of a GTX file.
    ///
    /// # Errors
    /// If a value is beyond ±1000 m, which readers of GTX take for a missing one.
    pub fn to_gtx(&self) -> Result<Vec<u8>, GridError> {
        let metres = self.metres.as_flattened();
        match metres
            .iter()
            .find(|value| f64::from(value.abs()) > gtx::MAX_METRES)
        {
            Some(value) => Err(GridError::Invalid(format!(
                "GTX holds values up to ±{} m, but one is {value} m; write a GeoTIFF",
                gtx::MAX_METRES
            ))),
            None => Ok(gtx::write(&self.lattice, metres)),
        }
    }

    /// The contents of a Geodetic TIFF.
    ///
    /// # Errors
    /// If the file would be over 4 GB.
    pub fn to_geotiff(&self) -> Result<Vec<u8>, GridError> {
        let [kind, values, errors] = match self.kind {
            HeightGridKind::Geoid => [
                "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL",
                "geoid_undulation",
                "geoid_undulation_accuracy",
            ],
            HeightGridKind::Offset => [
                "VERTICAL_OFFSET_VERTICAL_TO_VERTICAL",
                "vertical_offset",
                "vertical_offset_accuracy",
            ],
        };
        let mut bands = vec![band(values, "metre", &self.metres, 0)];
        bands.extend(
            self.accuracies
                .iter()
                .map(|accuracies| band(errors, "metre", accuracies, 0)),
        );
        geotiff::write(&self.lattice, kind, &bands, self.epsg_codes)
    }
}
