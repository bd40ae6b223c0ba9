//! The list of the formats. Each has a folder, which reads and writes it.

pub(crate) mod csv;
#[cfg(feature = "gis")]
mod dxf;
mod foreign;
mod geojson;
#[cfg(feature = "gis")]
mod gis;
#[cfg(feature = "gis")]
mod gpx;
mod gsi;
#[cfg(feature = "gis")]
mod kml;
#[cfg(feature = "gis")]
mod landxml;
#[cfg(feature = "las")]
mod las;
#[cfg(feature = "las")]
mod ply;
#[cfg(feature = "gis")]
mod shapefile;
mod stations;
pub(crate) mod workbook;

use std::path::Path;

use strum::{Display, EnumString, VariantArray};

use crate::format::{FormatProperties, Recognise, Writer};

/// In the order in which they are tried. A file that none of them knows is delimited text.
pub(crate) const READERS: &[Recognise] = &[
    #[cfg(feature = "las")]
    las::recognise,
    #[cfg(feature = "gis")]
    geojson::recognise,
    #[cfg(feature = "gis")]
    gpx::recognise,
    #[cfg(feature = "gis")]
    kml::recognise,
    #[cfg(feature = "gis")]
    dxf::recognise,
    #[cfg(feature = "gis")]
    landxml::recognise,
    #[cfg(feature = "gis")]
    shapefile::recognise,
    #[cfg(feature = "las")]
    ply::recognise,
    workbook::recognise,
    stations::recognise,
    gsi::recognise,
    foreign::recognise,
];

/// A format that points are written in. It displays and parses in kebab case.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[strum(serialize_all = "kebab-case")]
pub enum OutputFormat {
    /// UTF-8 with commas and decimal points.
    #[default]
    Csv,
    /// UTF-8 with a byte-order mark, semicolons, decimal commas and CR LF, for a Russian Excel.
    ExcelRu,
    /// UTF-8 with tabs and decimal points.
    Tsv,
    /// A workbook of one sheet, of at most 1,048,575 points.
    Xlsx,
    /// A collection of features. Angles are always decimal.
    GeoJson,
    /// A feature on each line, in WGS 84.
    GeoJsonLines,
    /// Placemarks, whose coordinates must be longitudes and latitudes in WGS 84.
    #[cfg(feature = "gis")]
    Kml,
    /// A point cloud.
    #[cfg(feature = "las")]
    Las,
    /// The same, compressed.
    #[cfg(feature = "las")]
    Laz,
    /// A cloud or a mesh, for an input that is PLY.
    #[cfg(feature = "las")]
    Ply,
    /// A drawing. A list becomes labelled points.
    #[cfg(feature = "gis")]
    Dxf,
    /// A design on a grid. A list becomes its points.
    #[cfg(feature = "gis")]
    LandXml,
    /// A shapefile with the files that go with it, which needs [`run_to_file`](crate::PointStream::run_to_file).
    #[cfg(feature = "gis")]
    Shapefile,
}

impl OutputFormat {
    /// Every format.
    pub const ALL: &[Self] = Self::VARIANTS;

    pub(crate) fn writer(self) -> &'static Writer {
        match self {
            Self::Csv => &csv::COMMAS,
            Self::ExcelRu => &csv::EXCEL_RU,
            Self::Tsv => &csv::TABS,
            Self::Xlsx => &workbook::XLSX,
            Self::GeoJson => &geojson::COLLECTION,
            Self::GeoJsonLines => &geojson::LINES,
            #[cfg(feature = "gis")]
            Self::Kml => &kml::KML,
            #[cfg(feature = "las")]
            Self::Las => &las::LAS,
            #[cfg(feature = "las")]
            Self::Laz => &las::LAZ,
            #[cfg(feature = "las")]
            Self::Ply => &ply::PLY,
            #[cfg(feature = "gis")]
            Self::Dxf => &dxf::DXF,
            #[cfg(feature = "gis")]
            Self::LandXml => &landxml::LANDXML,
            #[cfg(feature = "gis")]
            Self::Shapefile => &shapefile::SHAPEFILE,
        }
    }

    /// Its name, its endings, and what it can hold.
    pub fn properties(self) -> FormatProperties {
        self.writer().properties
    }

    /// The format that a file's ending asks for. `None` if it has none, or one that is not written.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_lowercase();
        // COPC is LAZ with an index, which its readers demand.
        let (_, ending) = name.rsplit_once('.').filter(|_| !name.contains(".copc."))?;
        let has_it = |format: &Self| format.properties().endings.contains(&ending);
        Self::ALL.iter().copied().find(has_it)
    }
}
