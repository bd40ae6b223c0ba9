//! Why a system could not be read, built or written.

use geo_diagnostic::{Code, Diagnostic};

/// Why a system could not be read, built or written.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum CrsError {
    /// The text is longer than [`MAX_DEFINITION_BYTES`](crate::MAX_DEFINITION_BYTES).
    #[error(
        "the definition is {bytes} bytes long and the limit is {}; give one system's definition",
        crate::MAX_DEFINITION_BYTES
    )]
    TooLong {
        /// The length of the text.
        bytes: usize,
    },
    /// WKT is nested deeper than [`MAX_WKT_DEPTH`](crate::MAX_WKT_DEPTH).
    #[error(
        "the WKT is nested more than {} levels deep; check its brackets",
        crate::MAX_WKT_DEPTH
    )]
    TooDeep,
    /// The text is no known name and no definition.
    #[error("unknown system `{name}`; {}", suggest(suggestions))]
    UnknownName {
        /// The text, shortened if it is long.
        name: String,
        /// Similar names, best first.
        suggestions: Vec<String>,
    },
    /// The built-in table has no system with this code.
    #[error(
        "EPSG:{code} is not a coordinate system in EPSG {}; check the code, or give the system \
         as WKT or a PROJ string",
        crate::EPSG_VERSION
    )]
    UnknownCode {
        /// The code.
        code: u32,
    },
    /// The projection is not one of those that are implemented.
    #[error(
        "the projection `{name}` is not supported; use a grid on another projection, or \
         geographic coordinates"
    )]
    UnsupportedProjection {
        /// The projection's name in the definition.
        name: String,
    },
    /// The system has heights above a geoid or a sea level, and no horizontal part.
    #[error(
        "`{name}` is a system of heights alone; put a horizontal system before it, as in \
         EPSG:25832+5941"
    )]
    GravityHeights {
        /// The name of the system or of its heights.
        name: String,
        /// The EPSG code of the horizontal part, if known.
        horizontal: Option<u32>,
    },
    /// The definition is well formed, but asks for something that is not implemented.
    #[error("{feature} is not supported; {remedy}")]
    Unsupported {
        /// What the definition asks for.
        feature: String,
        /// What to do instead.
        remedy: String,
    },
    /// The definition is malformed, incomplete or contradictory.
    #[error("{cause}; {remedy}")]
    Invalid {
        /// What is wrong.
        cause: String,
        /// How to put it right.
        remedy: String,
    },
    /// The format cannot hold this system.
    #[error("{format} cannot hold {feature}; {remedy}")]
    Unwritable {
        /// The format's name.
        format: &'static str,
        /// What it cannot hold.
        feature: String,
        /// What to do instead.
        remedy: String,
    },
}

impl CrsError {
    pub(crate) fn invalid(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        let (cause, remedy) = (cause.into(), remedy.into());
        Self::Invalid { cause, remedy }
    }

    pub(crate) fn unsupported(feature: impl Into<String>, remedy: impl Into<String>) -> Self {
        let (feature, remedy) = (feature.into(), remedy.into());
        Self::Unsupported { feature, remedy }
    }

    #[doc(hidden)]
    pub fn unwritable(format: &'static str, feature: impl Into<String>, remedy: &str) -> Self {
        Self::Unwritable {
            format,
            feature: feature.into(),
            remedy: remedy.into(),
        }
    }

    /// Wraps another crate's error, whose message is also "cause; remedy".
    #[doc(hidden)]
    pub fn refused(error: impl std::fmt::Display) -> Self {
        let message = error.to_string();
        let (cause, remedy) = message
            .split_once("; ")
            .unwrap_or((&message, "check the definition"));
        Self::invalid(cause, remedy)
    }
}

impl From<CrsError> for Diagnostic {
    fn from(error: CrsError) -> Self {
        Self::error(Code::BadSystem, error.to_string())
    }
}

fn suggest(suggestions: &[String]) -> String {
    if suggestions.is_empty() {
        "give an EPSG code, a PROJ string, WKT, a MapInfo CoordSys line or a short name such as \
         `wgs84` or `sk42/gk7`"
            .into()
    } else {
        format!("did you mean {}?", suggestions.join(" or "))
    }
}
