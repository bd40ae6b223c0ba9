//! Where the bytes of a point file come from.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::ReadError;

/// The bytes of a point file, with the name that messages call it by.
///
/// The format is told from the content, never from the name.
///
/// ```
/// let input = geo_io::Input::new("typed in", "id,e,n\nA,10,20\n".as_bytes());
/// assert_eq!(input.name(), "typed in");
/// assert!(geo_io::Input::from_path("no such file.csv").is_err());
/// ```
pub struct Input {
    pub(super) name: String,
    pub(super) bytes: Box<dyn Read + Send>,
}

impl Input {
    /// Reads from anything, such as standard input or a byte string. It needs no buffering.
    pub fn new(name: impl Into<String>, bytes: impl Read + Send + 'static) -> Self {
        Self {
            name: name.into(),
            bytes: Box::new(bytes),
        }
    }

    /// Opens a file.
    ///
    /// # Errors
    /// [`ReadError::Io`] if it cannot be opened.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|cause| ReadError::io(&name, cause))?;
        Ok(Self::new(name, file))
    }

    /// The name that messages call it by.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}
