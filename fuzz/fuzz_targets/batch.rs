//! Any input gives a single-line error, or a batch whose tours can be evaluated.

#![no_main]

use evotsp_input::{Batch, Reading};
use evotsp_model::Tour;

const OPTION_SETS: [&[(&str, &str)]; 3] = [&[], &[("format", "batch")], &[("pick", "2-3")]];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for keys in OPTION_SETS {
        let mut options = Reading::default();
        for (key, value) in keys {
            options.set(key, value).unwrap();
        }
        if let Err(message) = check_batch(bytes, &options).map_err(|error| error.to_string()) {
            assert!(message.starts_with("f:") && !message.contains(char::is_control));
        }
    }
});

fn check_batch(bytes: &[u8], options: &Reading) -> Result<(), evotsp_input::Error> {
    let Some(batch) = Batch::parse(bytes, "f", options)? else { return Ok(()) };
    for batch_instance in batch.instances() {
        let instance = batch.build_instance(batch_instance)?;
        let tour = batch_instance
            .tour()
            .cloned()
            .unwrap_or_else(|| Tour::canonical(batch_instance.city_count()));
        assert_eq!(tour.len(), instance.cities());
        assert!(instance.length(&tour).is_finite() || instance.has_forbidden_edges());
    }
    Ok(())
}
