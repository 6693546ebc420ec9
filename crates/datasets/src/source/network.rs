//! Reads the proxy and the trusted root certificates from environment variables.

use std::ffi::OsString;
use std::fs;
use std::net::IpAddr;

use ureq::Proxy;
use ureq::http::Uri;
use ureq::tls::{PemItem, RootCerts, parse_pem};

/// A function that returns the value of an environment variable.
pub(super) type VariableLookup<'a> = &'a dyn Fn(&str) -> Option<OsString>;

/// Returns the proxy for `url`, if one is configured.
///
/// `Proxy::try_from_env` reads the same variables in the same order. But it ignores an invalid
/// address, which bypasses the proxy, and it treats whitespace in `NO_PROXY` as part of a host name.
pub(super) fn select_proxy(
    url: &str,
    get_variable: VariableLookup,
) -> Result<Option<Proxy>, String> {
    const PROXY_VARIABLES: [&str; 6] =
        ["ALL_PROXY", "all_proxy", "HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];
    let variable = find_first_set_variable(&PROXY_VARIABLES, get_variable);
    let Some((name, address)) = variable.filter(|_| !is_loopback(url)) else { return Ok(None) };
    // The message omits the address, which may contain a password.
    let to_message =
        |_| format!("invalid {name}: expected the URL of an HTTP, HTTPS or SOCKS proxy");
    let parsed = Proxy::new(address.trim()).map_err(to_message)?;

    // Only the builder accepts excluded hosts.
    let mut builder = Proxy::builder(parsed.protocol()).host(parsed.host()).port(parsed.port());
    if let Some(username) = parsed.username() {
        builder = builder.username(username);
    }
    if let Some(password) = parsed.password() {
        builder = builder.password(password);
    }
    let (_, excluded_hosts) =
        find_first_set_variable(&["NO_PROXY", "no_proxy"], get_variable).unwrap_or_default();
    for host in excluded_hosts.replace(',', " ").split_whitespace() {
        // As in curl, a host name also matches its subdomains.
        builder = builder.no_proxy(host).no_proxy(&format!(".{host}"));
    }
    builder.build().map(Some).map_err(to_message)
}

/// Returns the root certificates in the file `SSL_CERT_FILE`, or Mozilla's if that is unset.
pub(super) fn load_root_certificates(get_variable: VariableLookup) -> Result<RootCerts, String> {
    let Some(path) = get_variable("SSL_CERT_FILE").filter(|path| !path.is_empty()) else {
        return Ok(RootCerts::WebPki);
    };
    let to_message = |reason: String| format!("invalid SSL_CERT_FILE {}: {reason}", path.display());
    let pem = fs::read(&path).map_err(|error| to_message(error.to_string()))?;
    let mut roots = Vec::new();
    for item in parse_pem(&pem) {
        if let PemItem::Certificate(root) = item.map_err(|error| to_message(error.to_string()))? {
            roots.push(root);
        }
    }
    if roots.is_empty() {
        return Err(to_message("expected at least one certificate in PEM format".into()));
    }
    Ok(RootCerts::new_with_certs(&roots))
}

/// Returns the name and the value of the first variable in `names` that is set and not empty.
fn find_first_set_variable<'a>(
    names: &[&'a str],
    get_variable: VariableLookup,
) -> Option<(&'a str, String)> {
    let get_entry = |name| Some((name, get_variable(name)?.to_string_lossy().into_owned()));
    names.iter().copied().filter_map(get_entry).find(|(_, value)| !value.trim().is_empty())
}

/// A loopback address must bypass the proxy, which would resolve it to its own host.
fn is_loopback(url: &str) -> bool {
    let Ok(uri) = url.parse::<Uri>() else { return false };
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn select_proxy_with(url: &str, variables: &[(&str, &str)]) -> Result<Option<Proxy>, String> {
        select_proxy(url, &|name| variables.iter().find(|v| v.0 == name).map(|v| v.1.into()))
    }

    #[test]
    fn only_loopback_addresses_bypass_proxy() {
        let variables = [("http_proxy", "proxy.example")];
        let has_proxy = |url| select_proxy_with(url, &variables).unwrap().is_some();
        for url in ["http://127.0.0.1:80/a", "http://LOCALHOST", "https://[::1]:8443"] {
            assert!(!has_proxy(url), "{url}");
        }
        for url in ["http://localhost.example", "http://127.0.0.1@mirror.example", "nonsense url"] {
            assert!(has_proxy(url), "{url}");
        }
    }

    #[test]
    fn no_proxy_allows_whitespace_and_matches_subdomains() {
        let variables = [
            ("ALL_PROXY", ""),
            ("HTTPS_PROXY", "http://me:p%40ss@proxy.example:3128"),
            ("NO_PROXY", "a.example, b.example  .c.example,"),
        ];
        let proxy = select_proxy_with("https://b.example", &variables).unwrap().unwrap();
        assert_eq!((proxy.host(), proxy.port()), ("proxy.example", 3128));
        assert_eq!((proxy.username(), proxy.password()), (Some("me"), Some("p@ss")));
        let hosts = ["a", "b", "www.b", "www.c", "ab", "d"];
        let is_excluded =
            |host| proxy.is_no_proxy(&format!("https://{host}.example").parse().unwrap());
        assert_eq!(hosts.map(is_excluded), [true, true, true, true, false, false]);
    }

    #[test]
    fn invalid_proxy_is_rejected_without_leaking_password() {
        let variables = [("ALL_PROXY", "socks6://me:secret@proxy.example")];
        let message = select_proxy_with("https://a.example", &variables).unwrap_err();
        assert!(message.contains("ALL_PROXY") && !message.contains("secret"), "{message}");
    }
}
