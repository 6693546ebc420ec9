//! Any input gives a single-line error, or an instance or a tour with a finite length.

#![no_main]

use evotsp_model::{Instance, Tour};
use evotsp_tsplib::{parse_instance, parse_tour};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let triangle = Instance::from_plane("", &[[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]]).unwrap();
    for length in [
        parse_instance(bytes, "f")
            .map(|instance| instance.length(&Tour::canonical(instance.cities()))),
        parse_tour(bytes, "f", &triangle).map(|tour| triangle.length(&tour)),
    ] {
        match length.map_err(|error| error.to_string()) {
            Ok(length) => assert!(length.is_finite()),
            Err(message) => {
                assert!(message.starts_with("f:") && !message.contains(char::is_control))
            }
        }
    }
});
