//! Where an image lies on the Earth, from its GeoTIFF tags.

use std::io::{Read, Seek};

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use crate::error::Fault;
use crate::lattice::Lattice;

pub(super) const MODEL_KEY: u16 = 1024;
pub(super) const GEOGRAPHIC_MODEL: u16 = 2;
pub(super) const RASTER_KEY: u16 = 1025;
pub(super) const PIXEL_IS_POINT: u16 = 2;
pub(super) const SYSTEM_KEY: u16 = 2048;
pub(super) const USER_DEFINED: u16 = 32767;
const PIXEL_IS_AREA: u16 = 1;

pub(super) struct Placement {
    pub(super) lattice: Lattice,
    /// Whether the image's first row is the northern one.
    pub(super) top_down: bool,
    pub(super) epsg_code: Option<u32>,
}

impl Placement {
    pub(super) fn read(tiff: &mut Decoder<impl Read + Seek>) -> Result<Self, Fault> {
        let keys: Vec<u16> = tiff
            .find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag)?
            .unwrap_or_default();
        let key = |wanted| {
            let mut entries = keys.chunks_exact(4).skip(1);
            entries
                .find(|entry| entry[..2] == [wanted, 0])
                .map(|entry| entry[3])
        };
        if key(MODEL_KEY).is_some_and(|model| model != GEOGRAPHIC_MODEL) {
            return Err(Fault::unsupported(
                "its nodes are not in longitude and latitude; gdalwarp can resample a geoid to them",
            ));
        }
        let mut floats = |tag| -> Result<Vec<f64>, Fault> {
            let values = tiff.find_tag(tag)?.map(|value| value.into_f64_vec());
            Ok(values.transpose()?.unwrap_or_default())
        };
        let matrix = floats(Tag::ModelTransformationTag)?;
        let (scale, tie) = (
            floats(Tag::ModelPixelScaleTag)?,
            floats(Tag::ModelTiepointTag)?,
        );
        // The first pixel, and the steps to the next column and the next row.
        let (mut first, step) = match (&matrix[..], &scale[..], &tie[..]) {
            (&[across, 0.0, _, x, 0.0, down, _, y, ..], ..) => ([x, y], [across, down]),
            ([], &[across, up, ..], &[column, row, _, x, y, _]) => {
                ([x - column * across, y + row * up], [across, -up])
            }
            _ => {
                return Err(Fault::unsupported(
                    "its tags do not place its rows along parallels and its columns along meridians",
                ));
            }
        };
        if key(RASTER_KEY) == Some(PIXEL_IS_AREA) {
            first = [0, 1].map(|axis| first[axis] + 0.5 * step[axis]);
        }
        let (columns, rows) = tiff.dimensions()?;
        let south = first[1] + step[1].min(0.0) * f64::from(rows - 1);
        let size = [columns as usize, rows as usize];
        Ok(Self {
            lattice: Lattice::checked([first[0], south], [step[0], step[1].abs()], size)
                .map_err(Fault::Damaged)?,
            top_down: step[1] < 0.0,
            epsg_code: key(SYSTEM_KEY)
                .filter(|code| (1..USER_DEFINED).contains(code))
                .map(u32::from),
        })
    }
}
