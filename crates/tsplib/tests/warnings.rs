//! Input that the reader accepts with a warning.
//!
//! This is a single test in its own process, because tracing caches across threads whether a
//! subscriber is enabled.

use std::io::{Read, pipe};
use std::sync::Mutex;

use evotsp_tsplib::{parse_instance, parse_tour};

fn capture_warnings<T>(action: impl FnOnce() -> T) -> String {
    let (mut reader, writer) = pipe().unwrap();
    let subscriber = tracing_subscriber::fmt().with_writer(Mutex::new(writer)).finish();
    tracing::subscriber::with_default(subscriber, action);
    let mut log = String::new();
    reader.read_to_string(&mut log).unwrap();
    log
}

#[test]
fn reader_warns_only_for_coarse_rounding_and_assumptions() {
    let get_warnings =
        |text: &str| capture_warnings(|| parse_instance(text.as_bytes(), "f").unwrap());
    assert!(
        get_warnings(include_str!("data/unit_square.tsp")).contains("f: TSPLIB rounds distances")
    );
    let valid_file = include_str!("data/half_rounding.tsp");
    for text in [
        valid_file,
        include_str!("data/all_same_point.tsp"),
        include_str!("data/geo.tsp"),
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: MAN_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 0",
    ] {
        assert_eq!(get_warnings(text), "", "{text}");
    }

    assert!(
        get_warnings(&valid_file.replace("NAME", "NAEM"))
            .contains("f:1: ignoring the unknown keyword `NAEM`")
    );
    assert!(
        get_warnings(&valid_file.replace("DIMENSION : 6", ""))
            .contains("no DIMENSION to confirm the 6 nodes")
    );
    let instance = parse_instance(valid_file.as_bytes(), "f").unwrap();
    let log = capture_warnings(|| parse_tour(b"0 1 2 3 4 5", "t", &instance).unwrap());
    assert!(log.contains("t: the tour ids start at 0 and the instance ids at 1"), "{log}");
}
