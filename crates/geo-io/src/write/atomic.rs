//! Replaces a file only once its new content is whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// A file that is written beside its destination, and takes its place on [`commit`](Self::commit).
/// Dropped before that, it leaves the destination as it was.
///
/// It keeps the permissions of a file that it replaces, and follows symbolic links. A device or a
/// pipe cannot be replaced, and is written directly. Writes are not buffered.
///
/// ```
/// use std::io::Write;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("points.csv");
/// let mut file = geo_io::AtomicFile::new(&path)?;
/// file.write_all(b"id,e,n\n")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert!(path.exists());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AtomicFile {
    file: File,
    /// The temporary file and its destination.
    rename: Option<(TempPath, PathBuf)>,
    companions: Companions,
}

/// The files that go with another and have its name, as a shapefile's do. They are replaced with it.
#[derive(Debug, Default)]
pub(crate) struct Companions {
    of: PathBuf,
    new: Vec<AtomicFile>,
    outdated: Vec<PathBuf>,
}

impl Companions {
    fn path(&self, ending: &str) -> PathBuf {
        let is_upper = self
            .of
            .extension()
            .is_some_and(|own| own.as_encoded_bytes().iter().all(u8::is_ascii_uppercase));
        self.of.with_extension(if is_upper {
            ending.to_uppercase()
        } else {
            ending.into()
        })
    }

    pub(crate) fn create(&mut self, ending: &str) -> io::Result<File> {
        let path = self.path(ending);
        let new = AtomicFile::new(&path)?;
        let file = new.file.try_clone();
        self.outdated.retain(|other| *other != path);
        self.new.push(new);
        file
    }

    pub(crate) fn remove(&mut self, ending: &str) {
        self.outdated.push(self.path(ending));
    }
}

impl AtomicFile {
    /// Starts to write `path`.
    ///
    /// # Errors
    /// The system's error if `path` is a directory or is read-only, or its directory cannot be written.
    pub fn new(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let Some(destination) =
            follow_links(path)?.filter(|_| existing.as_ref().is_none_or(fs::Metadata::is_file))
        else {
            let appends = existing.is_some_and(|existing| existing.is_file());
            return Ok(Self {
                file: OpenOptions::new().write(true).append(appends).open(path)?,
                rename: None,
                companions: Companions::default(),
            });
        };
        if existing.is_some() {
            // Renaming would get round a file's own protection.
            OpenOptions::new().write(true).open(&destination)?;
        }
        let directory = destination
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        // Opened by us, so that a new file gets the usual permissions and an error has no temporary name in it.
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".geodatum-")
            .suffix(".tmp")
            .make_in(directory, |path| File::create_new(path))?
            .into_parts();
        if let Some(existing) = existing {
            // Only the superuser may give a file away, and for others the owner is mostly right already.
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                let _ = fchown(&file, Some(existing.uid()), Some(existing.gid()))
                    .or_else(|_| fchown(&file, None, Some(existing.gid())));
            }
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self {
            file,
            rename: Some((temporary, destination)),
            companions: Companions {
                of: path.into(),
                ..Companions::default()
            },
        })
    }

    /// Where the content is until then, for a program to remove if it is interrupted.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.rename.as_ref().map(|(temporary, _)| &**temporary)
    }

    /// The temporary file, in which a writer may go back.
    pub(super) fn temporary_file(&mut self) -> Option<(&File, &mut Companions)> {
        self.rename
            .as_ref()
            .map(|_| (&self.file, &mut self.companions))
    }

    /// Brings the content to the disk and puts the file in its place.
    ///
    /// # Errors
    /// The system's error, such as a full disk. The destination is then as it was.
    pub fn commit(self) -> io::Result<()> {
        let Some((temporary, destination)) = self.rename else {
            return Ok(());
        };
        self.file.sync_data()?;
        drop(self.file);
        let Companions { new, outdated, .. } = self.companions;
        new.iter()
            .try_for_each(|companion| companion.file.sync_data())?;
        new.into_iter().try_for_each(Self::commit)?;
        outdated
            .iter()
            .filter(|path| path.exists())
            .try_for_each(fs::remove_file)?;
        temporary
            .persist(destination)
            .map_err(|failure| failure.error)
    }
}

/// The end of a chain of links, which need not exist. `None` for a name of an open descriptor, such as `/dev/stdout`.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = path.parent().unwrap_or(Path::new("")).join(target),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
