//! Atomic file replacement.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A temporary file in the directory of its target. The target is unchanged until [`Self::persist`],
/// and dropping the value removes the temporary file.
///
/// ```
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("notes.txt");
/// let mut file = evotsp_text::AtomicFile::new(&path)?;
/// file.write_with(|writer| writeln!(writer, "all or nothing"))?;
/// assert!(!path.exists());
/// file.persist()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "all or nothing\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AtomicFile {
    file: NamedTempFile,
    target: PathBuf,
}

impl AtomicFile {
    /// Creates an empty temporary file for `target`, whose directory must exist. It gets the
    /// permissions of `target`, or the default permissions if there is no such file.
    pub fn new(target: &Path) -> io::Result<Self> {
        Self::with_prefix(target, ".unfinished-")
    }

    /// Like [`Self::new`], with a file name that starts with `prefix`, so that the caller can find the
    /// temporary files of a killed process.
    pub fn with_prefix(target: &Path, prefix: &str) -> io::Result<Self> {
        // By default `tempfile` creates a file that only its owner can read.
        let file = tempfile::Builder::new()
            .prefix(prefix)
            .make_in(target.with_file_name("."), |path| File::create_new(path))?;
        if let Ok(metadata) = fs::symlink_metadata(target)
            && metadata.is_file()
        {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self { file, target: target.to_owned() })
    }

    /// Calls `write` with a buffered writer that appends to the file.
    pub fn write_with(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut writer = BufWriter::with_capacity(1 << 16, self.file.as_file_mut());
        write(&mut writer)?;
        writer.flush()
    }

    /// Returns the path of the temporary file.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Flushes the content to disk, so that it survives a power failure.
    pub fn sync_data(&self) -> io::Result<()> {
        self.file.as_file().sync_data()
    }

    /// Renames the file to the target atomically. A symbolic link is replaced, not followed.
    pub fn persist(self) -> io::Result<()> {
        self.file.persist(&self.target)?;
        Ok(())
    }

    /// Like [`Self::persist`], but fails with [`io::ErrorKind::AlreadyExists`] if the target exists.
    pub fn persist_noclobber(self) -> io::Result<()> {
        self.file.persist_noclobber(&self.target)?;
        Ok(())
    }
}

/// Creates or replaces `path` atomically with the output of `write`, creating parent directories.
pub fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if let Some(directory) = path.parent() {
        fs::create_dir_all(directory)?;
    }
    let mut file = AtomicFile::new(path)?;
    file.write_with(write)?;
    file.persist()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failed_write_keeps_the_target_and_removes_the_temporary_file() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("a.txt");
        replace_file(&path, |writer| writer.write_all(b"old")).unwrap();

        let failed = replace_file(&path, |writer| {
            writer.write_all(&[0; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(failed.unwrap_err().kind(), io::ErrorKind::StorageFull);
        let conflict = AtomicFile::new(&path).unwrap().persist_noclobber();
        assert_eq!(conflict.unwrap_err().kind(), io::ErrorKind::AlreadyExists);

        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(directory.path().read_dir().unwrap().count(), 1);
    }
}
