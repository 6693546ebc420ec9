//! Downloads from servers on the loopback interface.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use tempfile::tempdir;

use super::{SQUARE, assert_error_contains, compress_gzip, create_entry};
use crate::Store;
use crate::catalogue::MAX_FILE_BYTES;

/// Starts a server, and returns its URL and a receiver of the requested paths. If `handler` returns
/// no bytes, the server sends nothing until the client disconnects.
fn start_server(handler: impl Fn(&str) -> Vec<u8> + Send + 'static) -> (String, Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let (sender, requests) = channel();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let path = head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or_default();
            // The test may have dropped the receiver, and the client may disconnect.
            let _ = sender.send(path.to_owned());
            let _ = match handler(path) {
                response if response.is_empty() => stream.read(&mut [0]).map(drop),
                response => stream.write_all(&response),
            };
        }
    });
    (url, requests)
}

pub(super) fn build_response(status: u16, body: impl AsRef<[u8]>) -> Vec<u8> {
    let length = body.as_ref().len();
    let head =
        format!("HTTP/1.1 {status} X\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n");
    [head.as_bytes(), body.as_ref()].concat()
}

#[test]
fn store_downloads_only_requested_file_once() {
    let (url, requests) = start_server(|path| match path {
        "/lib/tsp/a.tsp.gz" => build_response(200, compress_gzip(SQUARE)),
        _ => build_response(404, ""),
    });
    let directory = tempdir().unwrap();
    let store = Store::new(directory.path()).with_mirror(format!("{url}/lib/"));
    for _ in 0..2 {
        assert_eq!(store.read(&create_entry("a")).unwrap(), SQUARE.as_bytes());
    }
    assert_eq!(requests.try_iter().collect::<Vec<_>>(), ["/lib/tsp/a.tsp", "/lib/tsp/a.tsp.gz"]);
}

#[test]
fn invalid_response_is_reported_and_next_source_is_tried() {
    let complete = build_response(200, SQUARE);
    let (valid_url, _) = start_server(|_| build_response(200, SQUARE));
    for (response, expected) in [
        (build_response(404, SQUARE), "HTTP 404"),
        (build_response(200, "\n<!DOCTYPE html><p>Down for maintenance"), "an HTML page"),
        (complete[..complete.len() - 9].to_vec(), "was interrupted"),
        (build_response(200, &SQUARE[..40]), "wrong checksum (40 bytes"),
        (build_response(200, &compress_gzip(SQUARE)[..40]), "gzip data is corrupt"),
        (build_response(200, vec![b'0'; MAX_FILE_BYTES + 1]), "larger than any TSPLIB file"),
        (build_response(200, compress_gzip(vec![0; MAX_FILE_BYTES + 1])), "larger than the limit"),
    ] {
        let (invalid_url, _) = start_server(move |_| response.clone());
        let directory = tempdir().unwrap();
        assert_error_contains(
            Store::new(directory.path()).with_mirror(&invalid_url).read(&create_entry("a")),
            &[&invalid_url, expected],
        );
        assert_eq!(directory.path().read_dir().unwrap().count(), 0);
        let store = Store::new(directory.path()).with_mirror(&valid_url).with_mirror(&invalid_url);
        assert_eq!(store.read(&create_entry("a")).unwrap(), SQUARE.as_bytes());
    }
}

#[test]
fn unavailable_server_receives_one_request_per_call() {
    for (response, expected) in [(build_response(503, ""), "HTTP 503"), (Vec::new(), "timeout")] {
        let (url, requests) = start_server(move |_| response.clone());
        let directory = tempdir().unwrap();
        let store = Store {
            timeout: Duration::from_secs(1),
            ..Store::new(directory.path()).with_mirror(url)
        };
        assert_error_contains(store.fetch(&[&create_entry("a"), &create_entry("b")]), &[expected]);
        assert_eq!(requests.recv().unwrap(), "/tsp/a.tsp");
        assert_eq!(requests.try_iter().count(), 0);
    }
}

#[test]
fn https_mirror_receives_tls_handshake() {
    const TLS_HANDSHAKE: u8 = 22;
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap());
    let server =
        thread::spawn(move || BufReader::new(listener.accept()?.0).bytes().next().transpose());
    let directory = tempdir().unwrap();
    assert_error_contains(
        Store::new(directory.path()).with_mirror(&url).read(&create_entry("a")),
        &[&url],
    );
    assert_eq!(server.join().unwrap().unwrap(), Some(TLS_HANDSHAKE));
}
