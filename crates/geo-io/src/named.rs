//! The system that a file names for itself.

use geo_ellipsoid::{HeightKind, Metres};
use strum::{Display, EnumString, VariantArray};

/// A kind of height that no system names, so that a user or a file of ours says it in a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum HeightLabel {
    /// Above the ellipsoid.
    Ellipsoidal,
    /// Above the sea or a local zero.
    #[strum(to_string = "levelled", serialize = "leveled")]
    Levelled,
}

impl HeightLabel {
    /// Both words.
    pub const ALL: &[Self] = Self::VARIANTS;
    pub(crate) fn of(kind: HeightKind) -> Option<Self> {
        match kind {
            HeightKind::Ellipsoidal => Some(Self::Ellipsoidal),
            HeightKind::Levelled => Some(Self::Levelled),
            HeightKind::InVerticalSystem | HeightKind::NotStated => None,
        }
    }
}

impl From<HeightLabel> for HeightKind {
    fn from(label: HeightLabel) -> Self {
        match label {
            HeightLabel::Ellipsoidal => Self::Ellipsoidal,
            HeightLabel::Levelled => Self::Levelled,
        }
    }
}

/// What a file says of the system of its coordinates.
///
/// ```
/// use geo_io::Input;
///
/// let gpx = r#"<gpx><wpt lat="55.75" lon="37.6"/></gpx>"#;
/// # if cfg!(feature = "gis") {
/// let named = Input::new("walk.gpx", gpx.as_bytes()).named_system()?;
/// assert_eq!(named.unwrap().definition(), Some("EPSG:4326"));
/// # }
/// # Ok::<(), geo_io::ReadError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct NamedSystem {
    /// Empty where the file has a system that cannot be told.
    pub(crate) definition: String,
    pub(crate) is_implied: bool,
    /// The metres in the unit of positions, where the file names it apart from the system.
    pub(crate) unit: Option<f64>,
    pub(crate) height_unit: Option<f64>,
    pub(crate) height_kind: Option<HeightKind>,
    pub(crate) geotiff_keys: Vec<(u16, f64)>,
}

impl NamedSystem {
    pub(crate) fn new(definition: impl Into<String>) -> Self {
        let definition = definition.into();
        let is_compound = (definition.starts_with("EPSG:") && definition.contains('+'))
            || ["VERT_CS[", "VERTCS[", "VERTCRS["]
                .iter()
                .any(|word| definition.contains(word));
        Self {
            definition,
            is_implied: false,
            unit: None,
            height_unit: None,
            height_kind: is_compound.then_some(HeightKind::InVerticalSystem),
            geotiff_keys: Vec::new(),
        }
    }

    /// From comments such as `crs EPSG:32633` and `heights ellipsoidal`, if there are any.
    pub(crate) fn of_labels(comments: impl IntoIterator<Item = impl AsRef<str>>) -> Option<Self> {
        let (mut system, mut label) = (None, None);
        for comment in comments {
            match comment.as_ref().split_once(' ') {
                Some(("crs", text)) if text.starts_with("EPSG:") || text.contains('[') => {
                    system = Some(Self::new(text))
                }
                Some(("heights", word)) => label = label.or(word.parse::<HeightLabel>().ok()),
                _ => {}
            }
        }
        Self::labelled(system, label)
    }

    /// A label speaks for heights that the system does not.
    pub(crate) fn labelled(system: Option<Self>, label: Option<HeightLabel>) -> Option<Self> {
        let mut named = system.or(label.map(|_| Self::new("")))?;
        named.height_kind = named.height_kind.or(label.map(Into::into));
        Some(named)
    }

    /// Longitude and latitude in WGS 84, because the format says so.
    pub(crate) fn implied() -> Self {
        Self {
            is_implied: true,
            ..Self::new("EPSG:4326")
        }
    }

    /// The same with heights on EGM96.
    pub(crate) fn above_the_sea(self) -> Self {
        Self {
            is_implied: self.is_implied,
            ..Self::new(self.definition + "+5773")
        }
    }

    /// The unit of the positions, if the file names it apart from the system. The reader converts from it.
    pub fn unit(&self) -> Option<Metres> {
        self.unit.map(Metres)
    }

    /// A cloud's GeoTIFF keys that hold numbers, if they are what names its system. They may say more
    /// than the [`definition`](Self::definition), such as the parameters of a grid. A key with several values stands
    /// once for each.
    pub fn geotiff_keys(&self) -> &[(u16, f64)] {
        &self.geotiff_keys
    }

    /// A code such as `EPSG:32637` or `EPSG:26915+5703`, a PROJ string or WKT. `None` if the file
    /// describes its system in a form that is not read.
    pub fn definition(&self) -> Option<&str> {
        Some(&*self.definition).filter(|text| !text.is_empty())
    }

    /// Whether it is only the format's default, as WGS 84 is for GeoJSON, and not written in the file.
    pub fn is_implied(&self) -> bool {
        self.is_implied
    }
}
