//! The system that a file names for itself.

use super::decode::decode_text;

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
}

impl NamedSystem {
    pub(crate) fn new(definition: impl Into<String>) -> Self {
        Self {
            definition: definition.into(),
            is_implied: false,
            unit: None,
            height_unit: None,
        }
    }

    /// Longitude and latitude in WGS 84, because the format says so.
    pub(crate) fn implied() -> Self {
        Self {
            is_implied: true,
            ..Self::new("EPSG:4326")
        }
    }

    /// OpenDroneMap's lists begin with a code, a PROJ string or a zone, and QGIS's with `#CRS:`.
    pub(super) fn on_first_line(start: &[u8]) -> Option<Self> {
        let text = decode_text(start);
        let (line, _) = text.trim_start().split_once(['\n', '\r'])?;
        if let Some(definition) = line.strip_prefix("#CRS:") {
            return Some(Self::new(definition.trim())).filter(|named| named.definition().is_some());
        }
        let upper = line.to_ascii_uppercase();
        let is_code = |code: &str| code.split('+').all(|part| part.parse::<u32>().is_ok());
        match upper.split_whitespace().collect::<Vec<_>>()[..] {
            [word] if word.strip_prefix("EPSG:").is_some_and(is_code) => Some(Self::new(word)),
            [word, ..] if word.starts_with("+PROJ=") => Some(Self::new(line.trim())),
            ["WGS84", "UTM", zone] => {
                let (number, first) = match zone.strip_suffix('N') {
                    Some(number) => (number, 32600),
                    None => (zone.strip_suffix('S')?, 32700),
                };
                let number = number
                    .parse::<u32>()
                    .ok()
                    .filter(|number| (1..=60).contains(number))?;
                Some(Self::new(format!("EPSG:{}", first + number)))
            }
            _ => None,
        }
    }

    /// Fills in what this record leaves open from a second one of the same file.
    pub(crate) fn completed_by(mut self, other: Self) -> Self {
        if self.definition.is_empty() {
            self.definition = other.definition;
        }
        self.height_unit = self.height_unit.or(other.height_unit);
        self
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
