//! A mirror on an HTTP or HTTPS server.

use std::sync::Arc;
use std::time::Duration;

use rustls::crypto::CryptoProvider;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Error};

use super::error::SourceError;
use super::layout::expand_layout;
use super::network::{VariableLookup, load_root_certificates, select_proxy};
use super::target::FetchTarget;
use crate::catalogue::MAX_FILE_BYTES;

/// The timeout for name resolution, for connecting and for each read.
const IDLE_TIMEOUT: Duration = Duration::from_secs(10);

pub(crate) struct Client {
    base_url: String,
    agent: Agent,
}

impl Client {
    /// Creates a client for the mirror at `base_url`, where `timeout` limits each download. Returns
    /// an error message if a proxy or certificate variable is invalid.
    pub fn new(
        base_url: &str,
        timeout: Duration,
        get_variable: VariableLookup,
    ) -> Result<Self, String> {
        let roots = match load_root_certificates(get_variable) {
            // A mirror without TLS needs no certificates.
            Err(_) if base_url.starts_with("http://") => RootCerts::new_with_certs(&[]),
            roots => roots?,
        };
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(create_crypto_provider());
        let config = Agent::config_builder()
            .tls_config(tls.root_certs(roots).build())
            .proxy(select_proxy(base_url, get_variable)?)
            .user_agent(concat!("evotsp/", env!("CARGO_PKG_VERSION")))
            .timeout_global(Some(timeout))
            .timeout_resolve(Some(IDLE_TIMEOUT))
            .timeout_connect(Some(IDLE_TIMEOUT))
            .timeout_per_read(Some(IDLE_TIMEOUT))
            .build();
        Ok(Self { base_url: base_url.to_owned(), agent: config.new_agent() })
    }

    pub fn fetch_file(&self, layout: &str, target: FetchTarget) -> Result<Vec<u8>, SourceError> {
        let path = expand_layout(layout, target.entry.problem_type, &target.file_name());
        let response = self.agent.get(format!("{}/{path}", self.base_url)).call();
        let mut response = response.map_err(|error| match error {
            Error::StatusCode(code @ (401 | 407 | 429 | 502..)) => {
                SourceError::Unavailable(format!("HTTP {code}"))
            }
            Error::StatusCode(code) => SourceError::NotFound(format!("HTTP {code}")),
            other => SourceError::Unavailable(other.to_string()),
        })?;
        let to_error = |message| SourceError::Corrupt(format!("{path}: {message}"));
        match response.body_mut().with_config().limit(MAX_FILE_BYTES as u64).read_to_vec() {
            Ok(body) => target.verify_content(&body).map_err(to_error),
            Err(error @ Error::Timeout(_)) => Err(SourceError::Unavailable(error.to_string())),
            Err(Error::BodyExceedsLimit(_)) => Err(to_error("larger than any TSPLIB file".into())),
            Err(error) => Err(to_error(format!("the download was interrupted ({error})"))),
        }
    }
}

#[expect(deprecated, reason = "public files with pinned checksums need no post-quantum TLS")]
pub(crate) fn create_crypto_provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}
