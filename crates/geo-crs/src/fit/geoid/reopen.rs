//! Finding again a geoid that a stored fit names.

use std::path::PathBuf;

use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::GeoidFile;
use crate::fit::SolutionError;
use crate::height::step::HeightFile;
use crate::text::one_line;
use crate::{GridFolders, ShiftError};

impl GeoidFile {
    /// Opens the first file that has the checksum: at `path`, or of this name in the folders.
    pub(in crate::fit) fn reopen(
        name: &str,
        checksum: &str,
        path: PathBuf,
        folders: &GridFolders,
    ) -> Result<Self, SolutionError> {
        let mut other = None;
        let stored = path.is_file().then_some(path);
        for path in stored.into_iter().chain(folders.find_all(name)) {
            match HeightFile::open(path, folders)
                .map_err(ShiftError::from)
                .and_then(Self::new)
            {
                Ok(mut file) if file.checksum() == checksum => {
                    file.name = name.into();
                    return Ok(file);
                }
                Ok(file) => other.get_or_insert(format!(
                    "{} has the checksum {}",
                    file.path().display(),
                    file.checksum()
                )),
                Err(error) => other.get_or_insert(error.to_string()),
            };
        }
        let wanted = one_line(&format!(
            "the fit was made with the geoid {name} of checksum {checksum}"
        ));
        let message = match (other, folders.find_named(name)) {
            (None, Err(missing)) => message!["{wanted}, but ", missing.message()],
            (other, _) => message![
                "{wanted}, but ",
                one_line(&other.unwrap_or_default()),
                ". Another geoid would give other heights; name the folder of the right file with ",
                Opt::GridDir,
                ", or fit again"
            ],
        };
        Err(Diagnostic::error(Code::GridMissing, message).into())
    }
}
