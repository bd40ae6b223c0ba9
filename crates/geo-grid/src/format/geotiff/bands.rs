//! Which band of an image holds what, and in which unit.

use geo_ellipsoid::Metres;

use super::metadata::Metadata;
use crate::error::Fault;
use crate::format::contents::HeightGridKind;

const HEIGHT_BANDS: [(&str, HeightGridKind); 4] = [
    ("geoid_undulation", HeightGridKind::Geoid),
    ("hydroid_height", HeightGridKind::Geoid),
    ("vertical_offset", HeightGridKind::Offset),
    ("ellipsoidal_height_offset", HeightGridKind::Offset),
];

/// Degrees in each unit. The first is the default.
const ANGLE_UNITS: [(&str, f64); 4] = [
    ("arc-second", 1.0 / 3600.0),
    ("arc-seconds", 1.0 / 3600.0),
    ("degree", 1.0),
    ("radian", 180.0 / std::f64::consts::PI),
];

/// Metres in each unit. The first is the default.
const LENGTH_UNITS: [(&str, f64); 5] = [
    ("metre", 1.0),
    ("meter", 1.0),
    ("m", 1.0),
    ("foot", Metres::FOOT.0),
    ("US survey foot", Metres::US_SURVEY_FOOT.0),
];

/// Metres a year in each unit. The first is the default.
const SPEED_UNITS: [(&str, f64); 4] = [
    ("millimetres per year", 1e-3),
    ("mm/year", 1e-3),
    ("metres per year", 1.0),
    ("m/year", 1.0),
];

/// A deformation model's master file says which of these its offsets are in.
const OFFSET_UNITS: [(&str, f64); 2] = [("metre", 1.0), ("degree", 1.0)];

const VELOCITY_BANDS: [&str; 3] = ["east_velocity", "north_velocity", "up_velocity"];
const OFFSET_BANDS: [&str; 3] = ["east_offset", "north_offset", "vertical_offset"];

/// A band's value is `offset + scale × stored`, in a unit of `unit` degrees or metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Band {
    pub(super) index: usize,
    pub(super) scale: f64,
    pub(super) offset: f64,
    pub(super) unit: f64,
}

/// The bands of one image that are of use.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Meaning {
    /// East, then north.
    pub(super) shifts: Option<[Band; 2]>,
    pub(super) heights: Option<[Band; 1]>,
    pub(super) translations: Option<[Band; 3]>,
    /// East, north and up.
    pub(super) velocities: Option<[Band; 3]>,
    pub(super) displacements: Option<[Band; 3]>,
}

/// What the images so far have said. A sub-grid need not repeat it.
#[derive(Default)]
pub(super) struct Layout {
    last: Option<Meaning>,
}

impl Layout {
    pub(super) fn meaning(&mut self, metadata: &Metadata, count: usize) -> Result<Meaning, Fault> {
        let described = (0..count).any(|band| metadata.item("DESCRIPTION", Some(band)).is_some());
        let last = self.last.unwrap_or_default();
        let indices = match (described, self.last) {
            (true, _) => Indices::described(metadata, count)?,
            (false, Some(last)) => Indices::like(last, count),
            (false, None) => Indices::usual(metadata, count),
        };
        let mut meaning = Meaning {
            shifts: bands(metadata, indices.shifts, &ANGLE_UNITS, last.shifts)?,
            heights: bands(metadata, indices.heights, &LENGTH_UNITS, last.heights)?,
            translations: bands(
                metadata,
                indices.translations,
                &LENGTH_UNITS,
                last.translations,
            )?,
            ..Meaning::default()
        };
        let kind = metadata.item("TYPE", None);
        if kind == Some("DEFORMATION_MODEL") || last.displacements.is_some() {
            let names = (OFFSET_BANDS, described, count);
            meaning = Meaning {
                displacements: local(metadata, names, &OFFSET_UNITS, last.displacements)?,
                ..Meaning::default()
            };
        } else if described || kind == Some("VELOCITY") || last.velocities.is_some() {
            let names = (VELOCITY_BANDS, described, count);
            meaning.velocities = local(metadata, names, &SPEED_UNITS, last.velocities)?;
        }
        if let Some([east, _]) = &mut meaning.shifts {
            // As in PROJ, the direction counts only on a band that is described.
            let direction = metadata
                .item("positive_value", Some(east.index))
                .filter(|_| described);
            east.unit = east.unit.copysign(match direction {
                None => last.shifts.map_or(1.0, |[east, _]| east.unit),
                Some("east") => 1.0,
                Some("west") => -1.0,
                Some(other) => {
                    return Err(Fault::Damaged(format!(
                        "its longitudes are positive to the {other:?}"
                    )));
                }
            });
        }
        if meaning != Meaning::default() {
            self.last = Some(meaning);
        }
        Ok(meaning)
    }
}

struct Indices {
    shifts: Option<[usize; 2]>,
    heights: Option<[usize; 1]>,
    translations: Option<[usize; 3]>,
}

impl Indices {
    fn described(metadata: &Metadata, count: usize) -> Result<Self, Fault> {
        let find =
            |name| (0..count).find(|&band| metadata.item("DESCRIPTION", Some(band)) == Some(name));
        fn together<const N: usize>(
            names: [&'static str; N],
            find: impl Fn(&'static str) -> Option<usize>,
        ) -> Result<Option<[usize; N]>, Fault> {
            let found = names.map(find);
            match found.iter().position(Option::is_none) {
                None => Ok(Some(found.map(Option::unwrap_or_default))),
                Some(_) if found.iter().all(Option::is_none) => Ok(None),
                Some(absent) => Err(Fault::Damaged(format!(
                    "it lacks the band {}",
                    names[absent]
                ))),
            }
        }
        Ok(Self {
            shifts: together(["longitude_offset", "latitude_offset"], find)?,
            heights: HEIGHT_BANDS
                .iter()
                .find_map(|band| find(band.0))
                .map(|index| [index]),
            translations: together(["x_translation", "y_translation", "z_translation"], find)?,
        })
    }

    fn like(last: Meaning, count: usize) -> Self {
        fn present<const N: usize>(bands: Option<[Band; N]>, count: usize) -> Option<[usize; N]> {
            let indices = bands?.map(|band| band.index);
            indices
                .iter()
                .all(|&index| index < count)
                .then_some(indices)
        }
        Self {
            shifts: present(last.shifts, count),
            heights: present(last.heights, count),
            translations: present(last.translations, count),
        }
    }

    /// The specification's order for each type of grid. Without a type, one band is heights, and
    /// two or four are shifts as in NTv2.
    fn usual(metadata: &Metadata, count: usize) -> Self {
        let kind = metadata.item("TYPE", None);
        let shifts = matches!(
            (kind, count),
            (Some("HORIZONTAL_OFFSET"), 2..) | (None, 2 | 4)
        );
        let heights = kind.map_or(count == 1, |kind| kind.starts_with("VERTICAL_OFFSET"));
        let translations = kind == Some("GEOCENTRIC_TRANSLATION") && count >= 3;
        Self {
            shifts: shifts.then_some([1, 0]),
            heights: heights.then_some([0]),
            translations: translations.then_some([0, 1, 2]),
        }
    }
}

fn bands<const N: usize>(
    metadata: &Metadata,
    indices: Option<[usize; N]>,
    units: &[(&str, f64)],
    last: Option<[Band; N]>,
) -> Result<Option<[Band; N]>, Fault> {
    let Some(indices) = indices else {
        return Ok(None);
    };
    let mut bands = indices.map(|index| Band {
        index,
        scale: 1.0,
        offset: 0.0,
        unit: last.map_or(units[0].1, |last| last[0].unit.abs()),
    });
    for band in &mut bands {
        band.scale = metadata.number("SCALE", band.index)?.unwrap_or(1.0);
        band.offset = metadata.number("OFFSET", band.index)?.unwrap_or(0.0);
        if let Some(name) = metadata.item("UNITTYPE", Some(band.index)) {
            let known = units.iter().find(|unit| unit.0.eq_ignore_ascii_case(name));
            let refusal = || {
                format!(
                    "a band is in {name:?}; convert it to the unit {}",
                    units[0].0
                )
            };
            band.unit = known.ok_or_else(|| Fault::Unsupported(refusal()))?.1;
        }
    }
    Ok(Some(bands))
}

/// The bands east, north and up, of which the first two or the last may be absent and count as 0.
fn local(
    metadata: &Metadata,
    (names, described, count): ([&str; 3], bool, usize),
    units: &[(&str, f64)],
    last: Option<[Band; 3]>,
) -> Result<Option<[Band; 3]>, Fault> {
    let find =
        |name| (0..count).find(|&band| metadata.item("DESCRIPTION", Some(band)) == Some(name));
    let found = match (described, last, count) {
        (true, ..) => names.map(find),
        (false, Some(last), _) => {
            last.map(|band| (band.scale != 0.0 && band.index < count).then_some(band.index))
        }
        (false, None, 1) => [None, None, Some(0)],
        (false, None, _) => [Some(0), Some(1), (count > 2).then_some(2)],
    };
    if found[0].is_some() != found[1].is_some() {
        let absent = names[usize::from(found[0].is_some())];
        return Err(Fault::Damaged(format!("it lacks the band {absent}")));
    }
    let indices = found[0]
        .or(found[2])
        .map(|any| found.map(|index| index.unwrap_or(any)));
    let mut bands = bands(metadata, indices, units, last)?;
    for (band, _) in (bands.iter_mut().flatten().zip(found)).filter(|it| it.1.is_none()) {
        (band.scale, band.offset) = (0.0, 0.0);
    }
    Ok(bands)
}

pub(super) fn height_kind(metadata: &Metadata, meaning: &Meaning) -> Option<HeightGridKind> {
    let [band] = meaning.heights?;
    match metadata.item("TYPE", None) {
        Some("VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL") => Some(HeightGridKind::Geoid),
        Some("VERTICAL_OFFSET_VERTICAL_TO_VERTICAL") => Some(HeightGridKind::Offset),
        _ => {
            let description = metadata.item("DESCRIPTION", Some(band.index))?;
            HEIGHT_BANDS
                .iter()
                .find(|known| known.0 == description)
                .map(|known| known.1)
        }
    }
}
