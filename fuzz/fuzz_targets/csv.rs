//! Any input gives a single-line error, or an instance whose route can be written and parsed again.

#![no_main]

use evotsp_input::{Input, Reading};
use evotsp_model::Tour;
use evotsp_places::{Format, Route};

const OPTION_SETS: [&[(&str, &str)]; 11] = [
    &[("format", "edges"), ("cost_column", "3")],
    &[("format", "one-way"), ("no_road", "0")],
    &[("format", "lon-lat")],
    &[("z_column", "3")],
    &[("sheet", "2")],
    &[("skip_rows", "1"), ("no_road", "0")],
    &[("edge_weight_type", "EUC_2D")],
    &[("matrix", "true")],
    &[("lat_column", "2"), ("lon_column", "3"), ("name_column", "1")],
    &[("x_column", "lon"), ("y_column", "2")],
    &[("decimal", "comma"), ("name_column", "name")],
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for keys in [&[], OPTION_SETS[bytes.len() % OPTION_SETS.len()]] {
        let mut options = Reading::default();
        for (key, value) in keys {
            options.set(key, value).unwrap();
        }
        match Input::parse(bytes, "f", &options).map_err(|error| error.to_string()) {
            Ok(input) => check_route_round_trip(&input, bytes),
            Err(message) => {
                assert!(message.starts_with("f:") && !message.contains(char::is_control))
            }
        }
    }
});

fn check_route_round_trip(input @ Input { instance, table, .. }: &Input, bytes: &[u8]) {
    let _ = input.parse_tour(bytes, "f");
    let tour = Tour::canonical(instance.cities());
    assert!(instance.length(&tour).is_finite() || instance.has_forbidden_edges());
    let route = Route::new(instance, table.as_ref(), &tour);
    for format in [Format::Text, Format::Csv, Format::GeoJson, Format::Gpx, Format::Svg] {
        let mut file = Vec::new();
        assert_eq!(route.write(format, &mut file).is_ok(), format.check_instance(instance).is_ok());
        if format != Format::Svg && format.check_instance(instance).is_ok() {
            let actual = input.parse_tour(&file, "route").unwrap();
            // GPX has no row numbers, so identical locations may be swapped.
            assert!(actual == tour || format == Format::Gpx);
        }
    }
}
