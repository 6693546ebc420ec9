//! Downloads through a proxy, and from a server with a self-signed certificate, on loopback.

use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use tempfile::tempdir;

use super::http::build_response;
use super::{SQUARE, create_entry, write_file};
use crate::source::http::{Client, create_crypto_provider};
use crate::source::{FetchTarget, SourceError};

/// Downloads the instance from `base_url`, with only the variable `name` set to `value`.
fn download_instance(
    base_url: &str,
    name: &str,
    value: impl AsRef<OsStr>,
) -> Result<Vec<u8>, String> {
    let get_variable = |requested: &str| (requested == name).then(|| value.as_ref().to_owned());
    let client = Client::new(base_url, Duration::from_secs(60), &get_variable)?;
    let entry = create_entry("a");
    client.fetch_file("FILE", FetchTarget::from_entry(&entry)).map_err(SourceError::into_message)
}

/// Starts a server that passes its first connection to `handler`.
fn serve_once<T: Send + 'static>(
    handler: impl FnOnce(TcpStream) -> io::Result<T> + Send + 'static,
) -> (SocketAddr, JoinHandle<io::Result<T>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    (listener.local_addr().unwrap(), thread::spawn(move || handler(listener.accept()?.0)))
}

/// Reads one HTTP request and responds with the instance.
fn send_response(mut stream: impl Read + Write) -> io::Result<()> {
    for line in BufReader::new(&mut stream).lines() {
        if line?.is_empty() {
            break;
        }
    }
    stream.write_all(&build_response(200, SQUARE))?;
    stream.flush()
}

fn read_bytes(stream: &mut TcpStream, byte_count: u8) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; byte_count.into()];
    stream.read_exact(&mut bytes)?;
    Ok(bytes)
}

#[test]
fn download_uses_socks_proxy() {
    // The mock performs the SOCKS 5 handshake (RFC 1928), and then responds as the mirror.
    let (address, proxy) = serve_once(|mut stream| {
        let method_count = read_bytes(&mut stream, 2)?[1];
        read_bytes(&mut stream, method_count)?;
        stream.write_all(&[5, 0])?;
        let name_length = read_bytes(&mut stream, 5)?[4];
        let host = read_bytes(&mut stream, name_length)?;
        let _port = read_bytes(&mut stream, 2)?;
        stream.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
        send_response(stream).map(|()| host)
    });
    let actual =
        download_instance("http://mirror.invalid", "ALL_PROXY", format!("socks5h://{address}"));
    assert_eq!(actual.unwrap(), SQUARE.as_bytes());
    assert_eq!(proxy.join().unwrap().unwrap(), b"mirror.invalid");
}

#[test]
fn self_signed_server_is_trusted_only_with_ssl_cert_file() {
    let certified_key = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = PrivateKeyDer::Pkcs8(certified_key.signing_key.serialize_der().into());
    let config = ServerConfig::builder_with_provider(create_crypto_provider())
        .with_safe_default_protocol_versions();
    let config = config.unwrap().with_no_client_auth();
    let config =
        Arc::new(config.with_single_cert(vec![certified_key.cert.der().clone()], key).unwrap());
    let start_mirror = || {
        let connection = ServerConnection::new(config.clone()).unwrap();
        let (address, _) = serve_once(|stream| send_response(StreamOwned::new(connection, stream)));
        format!("https://{address}")
    };
    let directory = tempdir().unwrap();
    let file = directory.path().join("roots.pem");

    let untrusted_error = download_instance(&start_mirror(), "SSL_CERT_FILE", "").unwrap_err();
    assert!(untrusted_error.contains("UnknownIssuer"), "{untrusted_error}");
    write_file(&file, "no certificate");
    let invalid_file_error =
        download_instance(&start_mirror(), "SSL_CERT_FILE", &file).unwrap_err();
    assert!(invalid_file_error.contains("invalid SSL_CERT_FILE "), "{invalid_file_error}");
    write_file(&file, certified_key.cert.pem());
    assert_eq!(
        download_instance(&start_mirror(), "SSL_CERT_FILE", &file).unwrap(),
        SQUARE.as_bytes()
    );
}
