//! An output path that is validated before the work starts and written atomically.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use evotsp_text::{AtomicFile, Mention};

use crate::error::Error;

/// A path that has been checked to be writable.
#[derive(Debug)]
pub struct OutputFile<'a> {
    /// The key by which the user gave the path, for error messages.
    key: Option<&'static str>,
    path: &'a Path,
}

impl<'a> OutputFile<'a> {
    /// Checks that `path` has one of `extensions`, is not the file `input`, and is writable. Error
    /// messages start with `key`, such as `output`.
    pub fn check(
        key: &'static str,
        path: &'a Path,
        extensions: &[&str],
        input: Option<&Path>,
    ) -> Result<Self, Error> {
        Self { key: Some(key), path }.validate(extensions, input)
    }

    /// Like [`Self::check`], for a path that no key names.
    #[cfg(feature = "plans")]
    pub(crate) fn check_without_key(path: &'a Path, extension: &str) -> Result<Self, Error> {
        Self { key: None, path }.validate(&[extension], None)
    }

    fn validate(self, extensions: &[&str], input: Option<&Path>) -> Result<Self, Error> {
        let path = self.path;
        let existing = path.canonicalize().ok();
        let is_input = existing.is_some() && existing == input.and_then(|p| p.canonicalize().ok());
        let message = if is_input {
            "this is the input file, which must not be overwritten".into()
        } else if !extensions.iter().any(|extension| has_extension(path, extension)) {
            format!("unknown format; the name must end in .{}", extensions.join(" or ."))
        } else if path.to_string_lossy().ends_with('/') || (path.exists() && !path.is_file()) {
            "this is a directory or a device, not a file".into()
        } else {
            match self.probe_write_access() {
                Ok(()) => return Ok(self),
                Err(ErrorKind::NotFound) => "its directory does not exist".into(),
                Err(kind) => format!("cannot write to this path: {kind}"),
            }
        };
        Err(self.build_error(&message))
    }

    fn probe_write_access(&self) -> Result<(), ErrorKind> {
        // A rename could replace a read-only file, so the file's own permission is tested too.
        match File::options().write(true).open(self.path) {
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error.kind()),
            _ => AtomicFile::new(&self.resolve_target()).map(drop).map_err(|error| error.kind()),
        }
    }

    /// Fails if a non-empty file exists at the path and `is_replaceable` rejects its content.
    /// `expected_content` describes the accepted content in the error message.
    pub fn check_existing(
        &self,
        expected_content: &str,
        is_replaceable: &dyn Fn(&[u8]) -> bool,
    ) -> Result<(), Error> {
        match fs::read(self.path) {
            Ok(bytes) if bytes.is_empty() || is_replaceable(&bytes) => Ok(()),
            Ok(_) => Err(self.build_error(&format!(
                "the file exists and does not contain {expected_content}; delete it or use another path"
            ))),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            Err(error) => Err(self.build_error(&format!("cannot read the existing file: {error}"))),
        }
    }

    /// Returns the path of the file to replace. A symbolic link is followed, so that it is preserved.
    pub(crate) fn resolve_target(&self) -> PathBuf {
        let link_target = self.path.is_symlink().then(|| self.path.canonicalize().ok());
        link_target.flatten().unwrap_or_else(|| self.path.to_owned())
    }

    /// Returns an error that prefixes `message` with the key and the path.
    pub(crate) fn build_error(&self, message: &str) -> Error {
        let key = self.key.map(|key| format!("{} ", Mention::new(key))).unwrap_or_default();
        Error::Request(format!("{key}{}: {message}", self.path.display()))
    }

    pub(crate) fn path(&self) -> &Path {
        self.path
    }

    /// Replaces the file atomically with the output of `write_content`. After an error the old file is
    /// unchanged.
    pub fn write(
        &self,
        write_content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.write_boxed(Box::new(write_content))
            .map_err(|cause| Error::Write { path: self.path.to_owned(), cause })
    }

    fn write_boxed(&self, write_content: ContentWriter) -> io::Result<()> {
        let mut temporary_file = AtomicFile::new(&self.resolve_target())?;
        temporary_file.write_with(write_content)?;
        temporary_file.sync_data()?;
        temporary_file.persist()
    }
}

type ContentWriter<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// Returns whether `path` ends in `extension`, ignoring case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}
