//! Writing a Geodetic TIFF in PROJ's own layout: tiles, bands apart, Deflate after the
//! floating-point predictor.

use std::io::Cursor;

use tiff::TiffResult;
use tiff::encoder::TiffEncoder;
use tiff::encoder::compression::{CompressionAlgorithm, Deflate};
use tiff::tags::Tag;

use super::metadata::{self, METADATA_TAG};
use super::placement::{
    GEOGRAPHIC_MODEL, MODEL_KEY, PIXEL_IS_POINT, RASTER_KEY, SYSTEM_KEY, USER_DEFINED,
};
use crate::error::GridError;
use crate::lattice::Lattice;

/// The side of a tile, as in PROJ's files. TIFF wants a multiple of 16.
const TILE_SIDE: usize = 256;

/// One band to write, with its values from the south-west, row by row.
pub(crate) struct Band {
    pub(crate) description: &'static str,
    pub(crate) unit: &'static str,
    pub(crate) values: Vec<f32>,
}

/// `kind` is the grid's TYPE, and `codes` are EPSG's for the nodes' system and for the target.
pub(crate) fn write(
    lattice: &Lattice,
    kind: &str,
    bands: &[Band],
    codes: [Option<u32>; 2],
) -> Result<Vec<u8>, GridError> {
    let target = codes[1].map(|code| code.to_string());
    let mut items = vec![("TYPE", None, kind)];
    items.extend(
        target
            .as_deref()
            .map(|code| ("target_crs_epsg_code", None, code)),
    );
    for (index, band) in bands.iter().enumerate() {
        items.push(("DESCRIPTION", Some(index), band.description));
        items.push(("UNITTYPE", Some(index), band.unit));
        if band.description == "longitude_offset" {
            items.push(("positive_value", Some(index), "east"));
        }
    }
    let system = codes[0]
        .and_then(|code| u16::try_from(code).ok())
        .unwrap_or(USER_DEFINED);
    encode(lattice, bands, system, &metadata::write(items.into_iter()))
        .map_err(|error| GridError::Invalid(format!("it does not fit a TIFF ({error})")))
}

fn encode(lattice: &Lattice, bands: &[Band], system: u16, metadata: &str) -> TiffResult<Vec<u8>> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file)?;
    let mut image = encoder.image_directory()?;

    let tile = lattice
        .size
        .map(|nodes| nodes.next_multiple_of(16).min(TILE_SIDE));
    let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
    for band in bands {
        for top in (0..lattice.rows()).step_by(tile[1]) {
            for left in (0..lattice.columns()).step_by(tile[0]) {
                let mut packed = Vec::new();
                Deflate::default()
                    .write_to(&mut packed, &predicted(lattice, band, [left, top], tile))?;
                offsets.push(u32::try_from(image.write_data(&packed[..])?)?);
                lengths.push(u32::try_from(packed.len())?);
            }
        }
    }

    let (count, extent) = (bands.len(), lattice.extent());
    image.write_tag(Tag::ImageWidth, lattice.columns() as u32)?;
    image.write_tag(Tag::ImageLength, lattice.rows() as u32)?;
    image.write_tag(Tag::TileWidth, tile[0] as u32)?;
    image.write_tag(Tag::TileLength, tile[1] as u32)?;
    image.write_tag(Tag::TileOffsets, &offsets[..])?;
    image.write_tag(Tag::TileByteCounts, &lengths[..])?;
    image.write_tag(Tag::SamplesPerPixel, count as u16)?;
    image.write_tag(Tag::BitsPerSample, &vec![32u16; count][..])?;
    image.write_tag(Tag::SampleFormat, &vec![3u16; count][..])?;
    if count > 1 {
        image.write_tag(Tag::ExtraSamples, &vec![0u16; count - 1][..])?;
    }
    image.write_tag(Tag::PhotometricInterpretation, 1u16)?;
    image.write_tag(Tag::PlanarConfiguration, 2u16)?;
    image.write_tag(Tag::Compression, 8u16)?;
    image.write_tag(Tag::Predictor, 3u16)?;
    image.write_tag(
        Tag::ModelPixelScaleTag,
        &[lattice.step[0], lattice.step[1], 0.0][..],
    )?;
    image.write_tag(
        Tag::ModelTiepointTag,
        &[0.0, 0.0, 0.0, extent.low[0], extent.high[1], 0.0][..],
    )?;
    let keys = [
        [1, 1, 1, 3],
        [MODEL_KEY, 0, 1, GEOGRAPHIC_MODEL],
        [RASTER_KEY, 0, 1, PIXEL_IS_POINT],
        [SYSTEM_KEY, 0, 1, system],
    ];
    image.write_tag(Tag::GeoKeyDirectoryTag, keys.as_flattened())?;
    image.write_tag(METADATA_TAG, metadata)?;
    if bands
        .iter()
        .any(|band| band.values.iter().any(|value| value.is_nan()))
    {
        image.write_tag(Tag::GdalNodata, "nan")?;
    }
    image.finish()?;
    Ok(file.into_inner())
}

/// One tile after the predictor: in each row the values' bytes are sorted by significance, and
/// each is replaced by its difference from the one before.
fn predicted(
    lattice: &Lattice,
    band: &Band,
    [left, top]: [usize; 2],
    [width, height]: [usize; 2],
) -> Vec<u8> {
    let mut bytes = vec![0u8; 4 * width * height];
    let rows = band.values.chunks(lattice.columns()).rev().skip(top);
    for (row, stored) in rows.zip(bytes.chunks_mut(4 * width)) {
        for (column, value) in row[left..].iter().take(width).enumerate() {
            for (rank, byte) in value.to_be_bytes().into_iter().enumerate() {
                stored[rank * width + column] = byte;
            }
        }
        for index in (1..stored.len()).rev() {
            stored[index] = stored[index].wrapping_sub(stored[index - 1]);
        }
    }
    bytes
}
