//! The sources that files are fetched from.

mod directory;
mod error;
#[cfg(feature = "download")]
pub(crate) mod http;
mod layout;
#[cfg(feature = "download")]
mod network;
mod registry;
mod target;

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(crate) use self::directory::read_verified_file;
pub(crate) use self::error::SourceError;
use self::layout::LAYOUTS;
pub(crate) use self::registry::CargoRegistry;
pub(crate) use self::target::FetchTarget;

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Directory(PathBuf),
    Registry(CargoRegistry),
    /// A base URL, and the layouts to try under it.
    Http(String, &'static [&'static str]),
}

impl Source {
    /// Creates a source for a directory or a URL that has any of the [`LAYOUTS`].
    pub fn from_mirror(location: &Path) -> Self {
        match location.to_str().and_then(|text| Some((text, text.split_once("://")?))) {
            Some((_, ("file", path))) => Self::Directory(path.into()),
            Some((url, _)) => Self::Http(url.trim_end_matches('/').to_owned(), &LAYOUTS),
            None => Self::Directory(location.to_owned()),
        }
    }

    /// Returns TSPLIB's own site, its mirror at Rice, and three copies on GitHub at pinned commits.
    pub fn list_public_mirrors() -> impl Iterator<Item = Self> {
        const GITHUB: &str = "https://raw.githubusercontent.com";
        let mirrors: [(String, &[&str]); 5] = [
            ("https://comopt.ifi.uni-heidelberg.de/software/TSPLIB95".into(), &["TYPE/FILE.gz"]),
            ("https://softlib.rice.edu/pub/tsplib".into(), &["TYPE/FILE.gz"]),
            (
                format!(
                    "{GITHUB}/pdrozdowski/TSPLib.Net/5cb1449963fa56176c062ff806eb831dcbc07c54/TSPLIB95"
                ),
                &["TYPE/FILE"],
            ),
            (
                format!(
                    "{GITHUB}/rhgrant10/tsplib95/57e73472ac2bdf64562b0c1cafa058395591da0a/archives/problems"
                ),
                &["TYPE/FILE", "tour/FILE"],
            ),
            (format!("{GITHUB}/mastqe/tsplib/775541365dc3f7f3cd6faa8d0e206036d2c45e0e"), &["FILE"]),
        ];
        mirrors.into_iter().map(|(base_url, layouts)| Self::Http(base_url, layouts))
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Directory(path) => path.display().fmt(f),
            Self::Registry(_) => f.write_str("the Cargo registry"),
            Self::Http(base_url, _) => {
                // Omit any user name and password, so that they never appear in messages.
                let (scheme, rest) = base_url.split_once("://").unwrap_or(("", base_url));
                let at_sign = rest.split('/').next().and_then(|authority| authority.rfind('@'));
                write!(f, "{scheme}://{}", &rest[at_sign.map_or(0, |index| index + 1)..])
            }
        }
    }
}

/// The state of a source during one call of a store. An unavailable source is not tried again.
pub(crate) struct SourceSession<'a> {
    pub source: &'a Source,
    timeout: Duration,
    /// The error message, once the source is known to be unavailable.
    failure: Option<String>,
    has_run_cargo: bool,
    #[cfg(feature = "download")]
    client: Option<Result<http::Client, String>>,
}

impl<'a> SourceSession<'a> {
    pub fn new(source: &'a Source, timeout: Duration) -> Self {
        Self {
            source,
            timeout,
            failure: None,
            has_run_cargo: false,
            #[cfg(feature = "download")]
            client: None,
        }
    }

    /// Returns the verified, uncompressed content of `target`.
    pub fn fetch_file(&mut self, target: FetchTarget) -> Result<Vec<u8>, SourceError> {
        if let Some(message) = &self.failure {
            return Err(SourceError::Unavailable(message.clone()));
        }
        let result = match self.source {
            Source::Directory(path) => directory::fetch_file(path, target),
            Source::Registry(registry) => {
                registry.fetch_file(target, &mut self.has_run_cargo, self.timeout)
            }
            #[cfg(feature = "download")]
            Source::Http(base_url, layouts) => {
                let get_variable = |name: &str| std::env::var_os(name);
                let client = self.client.get_or_insert_with(|| {
                    http::Client::new(base_url, self.timeout, &get_variable)
                });
                match client {
                    Ok(client) => error::find_first_valid(
                        layouts.iter().map(|layout| client.fetch_file(layout, target)),
                    ),
                    Err(message) => Err(SourceError::Unavailable(message.clone())),
                }
            }
            #[cfg(not(feature = "download"))]
            Source::Http(_, _layouts) => {
                Err(SourceError::Unavailable("built without the `download` feature".into()))
            }
        };
        match &result {
            Err(SourceError::Unavailable(message)) => {
                tracing::info!("{} is unavailable: {message}", self.source);
                self.failure = Some(message.clone());
            }
            Err(SourceError::Corrupt(message)) => tracing::warn!("{}: {message}", self.source),
            _ => {}
        }
        result
    }
}
