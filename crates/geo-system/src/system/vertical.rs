//! The heights of a compound system, as plain data. Saved files hold these fields by name.

use crate::text::{excerpt, key};

/// Heights above a geoid or a sea level, or depths below one. Their unit is the system's
/// [`height_unit`](crate::Crs::height_unit).
///
/// ```
/// use geo_system::Crs;
///
/// let british = Crs::parse("EPSG:7405")?;
/// assert_eq!(british.vertical().map(|heights| heights.name()), Some("ODN height"));
/// assert_eq!(british.horizontal().epsg(), Some(27700));
/// # Ok::<(), geo_system::CrsError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct VerticalCrs {
    #[doc(hidden)]
    pub name: String,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    #[doc(hidden)]
    pub epsg: Option<u32>,
    /// The code of the whole system, with its horizontal part.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    #[doc(hidden)]
    pub compound_epsg: Option<u32>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    #[doc(hidden)]
    pub datum_name: Option<String>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    #[doc(hidden)]
    pub datum_epsg: Option<u32>,
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "std::ops::Not::not")
    )]
    #[doc(hidden)]
    pub depth: bool,
    /// As in `+geoidgrids`: the first that holds a point serves it, and `@` marks one that may be absent.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Vec::is_empty")
    )]
    #[doc(hidden)]
    pub geoid_files: Vec<String>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    #[doc(hidden)]
    pub geoid_base: Option<GeoidBase>,
}

/// The datum that a definition says its geoid stands on, as `+geoid_crs` spells it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumString)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum GeoidBase {
    #[strum(serialize = "WGS84")]
    Wgs84,
    #[strum(serialize = "horizontal_crs")]
    OwnDatum,
}

/// The last part of a path of any operating system.
fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

impl VerticalCrs {
    /// Heights of which only the name is known.
    #[doc(hidden)]
    pub fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            epsg: None,
            compound_epsg: None,
            datum_name: None,
            datum_epsg: None,
            depth: false,
            geoid_files: Vec::new(),
            geoid_base: None,
        }
    }

    /// Heights of which only the geoid is known.
    #[doc(hidden)]
    pub fn above(geoid_files: Vec<String>) -> Self {
        let first = geoid_files
            .first()
            .map_or("", |file| file.trim_start_matches('@'));
        let named = Self::named(&format!("height above {}", excerpt(file_name(first))));
        Self {
            geoid_files,
            ..named
        }
    }

    /// The name, such as "NAVD88 height (ftUS)".
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The EPSG code of the vertical system alone.
    pub fn epsg(&self) -> Option<u32> {
        self.epsg
    }

    /// The vertical datum's name, unless the definition gives only a geoid.
    pub fn datum_name(&self) -> Option<&str> {
        self.datum_name.as_deref()
    }

    /// The vertical datum's EPSG code.
    pub fn datum_epsg(&self) -> Option<u32> {
        self.datum_epsg
    }

    /// Whether the values count downwards.
    pub fn is_depth(&self) -> bool {
        self.depth
    }

    /// The geoid files that the definition itself names. Without any, EPSG's are used.
    pub fn geoid_files(&self) -> impl Iterator<Item = &str> {
        self.geoid_files
            .iter()
            .map(|file| file.trim_start_matches('@'))
    }

    /// The geoids as a definition is written with them: without their folders, which are private.
    pub(crate) fn geoid_list(&self) -> String {
        let name = |file: &String| match file.strip_prefix('@') {
            Some(optional) => format!("@{}", file_name(optional)),
            None => file_name(file).to_owned(),
        };
        Vec::from_iter(self.geoid_files.iter().map(name)).join(",")
    }

    /// Whether both count from the same level. Two different geoids are two levels, even for one datum.
    #[doc(hidden)]
    pub fn has_level_of(&self, other: &Self) -> bool {
        if !self.geoid_files.is_empty() && !other.geoid_files.is_empty() {
            return self.geoid_files == other.geoid_files;
        }
        let label = |heights: &Self| key(heights.datum_name.as_ref().unwrap_or(&heights.name));
        match (self.datum_epsg, other.datum_epsg) {
            (None, None) => label(self) == label(other),
            (one, another) => one == another,
        }
    }
}
