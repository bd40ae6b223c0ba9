//! Finding again the geoids that a stored fit names.

use std::path::PathBuf;

use super::{GeoidFile, GeoidRecord};
use crate::fit::error::SolutionError;
use crate::grids::GridFolders;
use crate::height::step::HeightFile;
use crate::text::one_line;

/// Opens those files that are not open yet.
pub(in crate::fit) fn open_all(
    geoids: &mut [GeoidRecord],
    folders: &GridFolders,
) -> Result<(), SolutionError> {
    let files = geoids.iter_mut().flat_map(|geoid| &mut geoid.files);
    files
        .filter(|file| file.open.is_none())
        .try_for_each(|file| file.reopen(folders))
}

impl GeoidFile {
    /// Opens the first file of this name, or at the old path, that has the checksum.
    fn reopen(&mut self, folders: &GridFolders) -> Result<(), SolutionError> {
        let mut paths: Vec<PathBuf> = folders.find_all(self.name());
        paths.insert(0, self.path.clone().into());
        let mut other = None;
        for path in paths.into_iter().filter(|path| path.is_file()) {
            let opened = HeightFile::open(path).and_then(|file| Ok((file.grid.checksum()?, file)));
            match opened {
                Ok((checksum, file)) if checksum.to_string() == self.checksum() => {
                    self.open = Some(file);
                    return Ok(());
                }
                Ok((checksum, file)) => other.get_or_insert(format!(
                    "{} has the checksum {checksum}",
                    file.path.display()
                )),
                Err(error) => other.get_or_insert(error.to_string()),
            };
        }
        let wanted = one_line(&format!(
            "the fit was made with the geoid {} of checksum {}",
            self.name(),
            self.checksum()
        ));
        Err(SolutionError::refused(
            match (other, folders.find_named(self.name())) {
                (None, Err(missing)) => format!("{wanted}, but {missing}"),
                (other, _) => format!(
                    "{wanted}, but {}. Another geoid would give other heights; name the folder of the \
                 right file with option `grid_dir`, or fit again",
                    one_line(&other.unwrap_or_default())
                ),
            },
        ))
    }
}
