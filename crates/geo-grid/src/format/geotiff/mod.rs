//! PROJ's Geodetic TIFF: a GeoTIFF whose bands are named in GDAL's metadata.

mod bands;
mod image;
mod metadata;
mod placement;
mod survey;
mod write;

use tiff::tags::Tag;

use self::bands::{Layout, Meaning};
use self::image::{Image, Images};
use self::metadata::Metadata;
use self::placement::Placement;
pub(crate) use self::write::{Band, write};
use super::contents::{Contents, Header};
use crate::error::Fault;
use crate::input::Input;
use crate::raster::Raster;
use crate::surface::{Nesting, Surface};

/// The bits of `NewSubfileType` for an overview and for a mask.
const NOT_A_GRID: u32 = 0b101;

pub(super) fn read(input: &Input) -> Result<(Header, Contents), Fault> {
    let count = survey::count_images(input)?;
    let images = Images::open(input)?;
    let (mut header, mut layout) = (Header::default(), Layout::default());
    let (mut shifts, mut heights, mut translations) =
        (Surface::new(), Surface::new(), Surface::new());
    let (mut velocities, mut displacements) = (Surface::new(), Surface::new());
    let mut is_first = true;
    for index in 0..count {
        let subfile = images.with(index, |tiff| {
            Ok(tiff.find_tag_unsigned::<u32>(Tag::NewSubfileType)?)
        })?;
        if subfile.unwrap_or(0) & NOT_A_GRID != 0 {
            continue;
        }
        let metadata = images.with(index, Metadata::read)?;
        let image = Image::new(&images, index)?;
        let meaning = layout.meaning(&metadata, image.bands)?;
        if meaning == Meaning::default() {
            continue;
        }
        let placement = images.with(index, Placement::read)?;
        if std::mem::take(&mut is_first) {
            let code = |name| metadata.item(name, None)?.parse().ok();
            header = Header {
                epsg_codes: [placement.epsg_code, code("target_crs_epsg_code")],
                height_kind: bands::height_kind(&metadata, &meaning),
                biquadratic: metadata.item("interpolation_method", None) == Some("biquadratic"),
                ..header
            };
        }
        let grid = (&image, &placement, &metadata);
        add(&mut shifts, meaning.shifts, grid);
        add(&mut heights, meaning.heights, grid);
        add(&mut translations, meaning.translations, grid);
        add(&mut velocities, meaning.velocities, grid);
        add(&mut displacements, meaning.displacements, grid);
    }
    let contents = if !shifts.is_empty() {
        Contents::Shifts(shifts, (!heights.is_empty()).then_some(heights))
    } else if !translations.is_empty() {
        Contents::Translations(translations)
    } else if !velocities.is_empty() {
        Contents::Velocities(velocities)
    } else if !displacements.is_empty() {
        Contents::Displacements(displacements)
    } else if !heights.is_empty() {
        Contents::Heights(heights)
    } else {
        return Err(Fault::unsupported(
            "no band is described as latitude_offset, longitude_offset, geoid_undulation, \
             vertical_offset, x_translation or east_velocity, so it is not a datum shift, a geoid \
             or a velocity grid",
        ));
    };
    Ok((header, contents))
}

fn add<const B: usize>(
    surface: &mut Surface<B>,
    bands: Option<[bands::Band; B]>,
    (image, placement, metadata): (&Image, &Placement, &Metadata),
) {
    let Some(bands) = bands else { return };
    let nesting = match ["grid_name", "parent_grid_name"].map(|name| metadata.item(name, None)) {
        [Some(name), None] => Nesting::Named { name, parent: "" },
        [Some(name), Some(parent)] if surface.has(parent) => Nesting::Named { name, parent },
        _ => Nesting::ByExtent,
    };
    let values = image.values(bands, placement.top_down, metadata.missing);
    surface.add(
        Raster::new(placement.lattice, bands.map(|band| band.unit), values),
        nesting,
    );
}
