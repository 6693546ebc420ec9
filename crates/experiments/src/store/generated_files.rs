//! Tracks the files that evotsp wrote, so that no user file is replaced or removed.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use evotsp_text::AtomicFile;

use super::id::Id;
use super::provenance::Provenance;
use crate::error::PathConflict;

/// The line that marks a list as newer than its directory's results.
const MIGRATION_MARKER: &str = "migrated";

/// A directory's list of the tables, charts and scripts that evotsp wrote, with a hash of each version.
///
/// The list is append-only, and a version is listed before it replaces the file, so the list stays valid
/// after a kill and under concurrent writers.
#[derive(Debug)]
pub struct GeneratedFiles {
    directory: PathBuf,
    hashes: HashMap<String, HashSet<Id>>,
    /// Whether the directory had results before it had a list. An unlisted file may then be evotsp's or
    /// the user's, so it is kept as `NAME.old` when its name is needed.
    is_migrated: bool,
    has_warned: bool,
}

impl GeneratedFiles {
    /// The file name of the list.
    pub const LIST_NAME: &str = ".evotsp-written";

    /// Loads the list in `directory`. Neither has to exist.
    pub fn load(directory: &Path) -> Self {
        let list = fs::read(directory.join(Self::LIST_NAME));
        let mut is_migrated = list.is_err() && has_manifest(directory);
        let mut hashes = HashMap::<_, HashSet<_>>::new();
        for line in String::from_utf8_lossy(&list.unwrap_or_default()).lines() {
            is_migrated |= line == MIGRATION_MARKER;
            if let Some((hash, name)) = line.split_once(' ')
                && let Ok(hash) = hash.parse()
            {
                hashes.entry(name.to_owned()).or_default().insert(hash);
            }
        }
        Self { directory: directory.to_owned(), hashes, is_migrated, has_warned: false }
    }

    /// Creates the list if it is missing. A new results directory needs it before its manifest, or
    /// it would be migrated.
    pub(crate) fn create_list(&self) -> io::Result<()> {
        fs::create_dir_all(&self.directory)?;
        self.append_line("")
    }

    /// Returns whether the list has any version of `name`, regardless of the file's current content.
    pub fn contains(&self, name: &str) -> bool {
        self.hashes.contains_key(name)
    }

    /// Checks that [`Self::replace`] or [`Self::remove`] would lose no user data at `name`.
    pub fn check(&self, name: &str) -> Result<(), PathConflict> {
        let path = self.directory.join(name);
        if !check_regular_file(&path)? || self.needs_backup(name) {
            return Ok(());
        }
        match self.matches_listed_hash(name) {
            Ok(true) => Ok(()),
            Ok(false) if self.contains(name) => Err(PathConflict::new(
                &path,
                "evotsp would replace this file, which has changed since evotsp wrote it",
            )),
            Ok(false) => Err(PathConflict::for_user_file(&path)),
            // Another process has just removed it.
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            Err(error) => Err(PathConflict::new(&path, &format!("cannot read this file: {error}"))),
        }
    }

    /// Lists `file` as a version of `name`, and atomically replaces `name` with it.
    pub fn replace(&mut self, name: &str, file: AtomicFile) -> io::Result<()> {
        let hash = Id::from_reader(File::open(file.path())?)?;
        if self.needs_backup(name) {
            self.remove(name)?;
        }
        if self.is_migrated && self.hashes.is_empty() {
            self.append_line(MIGRATION_MARKER)?;
        }
        if self.hashes.entry(name.to_owned()).or_default().insert(hash) {
            self.append_line(&format!("{hash} {name}"))?;
        }
        file.persist()
    }

    /// Removes `name`, which must have passed [`Self::check`]. A missing file is no error.
    pub fn remove(&mut self, name: &str) -> io::Result<()> {
        let (path, needs_backup) = (self.directory.join(name), self.needs_backup(name));
        let result =
            if needs_backup { back_up_file(&path).map(drop) } else { fs::remove_file(path) };
        if needs_backup && result.is_ok() && !std::mem::replace(&mut self.has_warned, true) {
            tracing::warn!(
                "{}: the existing result files are not listed in {}, so each is kept as NAME.old",
                self.directory.display(),
                Self::LIST_NAME
            );
        }
        result
            .or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
    }

    /// Checks that the directory and each of `subdirectories` is a directory or does not exist. A link to
    /// a directory is accepted, because each file in it is checked separately.
    pub fn check_directories(&self, subdirectories: &[&str]) -> Result<(), PathConflict> {
        // A trailing slash would hide a file or a broken link from `symlink_metadata`.
        let root = self.directory.components().as_path();
        let children = subdirectories.iter().map(|name| root.join(name));
        for path in [root.to_owned()].into_iter().chain(children) {
            if path.symlink_metadata().is_ok() && !path.is_dir() {
                let actual = if path.is_file() { "a file" } else { "a link or device" };
                return Err(PathConflict::new(
                    &path,
                    &format!("expected a directory, but found {actual}"),
                ));
            }
        }
        check_regular_file(&root.join(Self::LIST_NAME)).map(drop)
    }

    fn needs_backup(&self, name: &str) -> bool {
        self.is_migrated && !self.contains(name)
    }

    fn matches_listed_hash(&self, name: &str) -> io::Result<bool> {
        let file = File::open(self.directory.join(name))?;
        // A power failure can leave a new file empty.
        if self.contains(name) && file.metadata()?.len() == 0 {
            return Ok(true);
        }
        let hash = Id::from_reader(file)?;
        let has_hash = |list: &Self| list.hashes.get(name).is_some_and(|all| all.contains(&hash));
        // Another process may have written the file since the list was loaded.
        Ok(has_hash(self) || has_hash(&Self::load(&self.directory)))
    }

    fn append_line(&self, line: &str) -> io::Result<()> {
        let path = self.directory.join(Self::LIST_NAME);
        // The newline comes first, to terminate a line that a full disk truncated.
        File::options()
            .append(true)
            .create(true)
            .open(path)?
            .write_all(format!("\n{line}").as_bytes())
    }
}

/// Returns whether `directory` has a `study.json` that evotsp wrote.
fn has_manifest(directory: &Path) -> bool {
    let json = fs::read(directory.join("study.json")).unwrap_or_default();
    serde_json::from_slice::<Provenance>(&json).is_ok_and(|provenance| provenance.is_evotsp())
}

/// Renames `path` to the first unused of `PATH.old`, `PATH.old2` and so on, and returns the new path.
pub(crate) fn back_up_file(path: &Path) -> io::Result<PathBuf> {
    let (mut backup, mut number) = (path.with_added_extension("old"), 1);
    while backup.symlink_metadata().is_ok() {
        number += 1;
        backup = path.with_added_extension(format!("old{number}"));
    }
    fs::rename(path, &backup)?;
    Ok(backup)
}

/// Returns whether a regular file exists at `path`. Any other file type is an error.
pub(crate) fn check_regular_file(path: &Path) -> Result<bool, PathConflict> {
    let Ok(metadata) = path.symlink_metadata() else { return Ok(false) };
    if metadata.is_file() {
        return Ok(true);
    }
    let actual = if metadata.is_symlink() { "a link" } else { "a directory or device" };
    Err(PathConflict::new(path, &format!("expected a regular file, but found {actual}")))
}

/// Returns the first `byte_count` bytes of the file at `path`, decoded as lossy UTF-8.
pub(crate) fn read_prefix(path: &Path, byte_count: u64) -> io::Result<String> {
    let mut prefix = Vec::new();
    File::open(path)?.take(byte_count).read_to_end(&mut prefix)?;
    Ok(String::from_utf8_lossy(&prefix).into_owned())
}
