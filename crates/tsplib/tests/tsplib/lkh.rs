//! LKH's keywords. Unless a test says otherwise, the lengths are those that LKH 3.0.8 reports for the
//! same files.

use evotsp_model::Tour;
use evotsp_tsplib::parse_instance;

const NODES: [&str; 4] =
    ["1 0.1312 0.2177", "2 3.5743 0.4861", "3 4.2689 2.9345", "4 1.9157 4.4433"];
const Z_COORDINATES: [&str; 4] = [" 1.234", " 0.5521", " 2.871", " 1.1111"];

fn format_instance_file(keyword: &str, weight_type: &str) -> String {
    let mut text =
        format!("TYPE : TSP\nDIMENSION : 4\n{keyword}\nEDGE_WEIGHT_TYPE : {weight_type}\n");
    text += "NODE_COORD_SECTION\n";
    for (node, z) in NODES.into_iter().zip(Z_COORDINATES) {
        text += &format!("{node}{}\n", if weight_type.ends_with("3D") { z } else { "" });
    }
    text
}

fn compute_canonical_length(text: &str) -> Result<f64, String> {
    let instance = parse_instance(text.as_bytes(), "f").map_err(|error| error.to_string())?;
    Ok(instance.length(&Tour::canonical(4)))
}

#[test]
fn scale_multiplies_distances_before_rounding() {
    for (weight_type, expected) in [
        ("EUC_2D", 1339.0),
        ("CEIL_2D", 1340.0),
        ("MAN_2D", 1672.0),
        ("MAX_2D", 1247.0),
        ("ATT", 426.0),
        ("EUC_3D", 1485.0),
        ("MAN_3D", 2160.0),
        ("MAX_3D", 1247.0),
    ] {
        assert_eq!(
            compute_canonical_length(&format_instance_file("SCALE : 100", weight_type)),
            Ok(expected),
            "{weight_type}"
        );
    }
    let matrix = "DIMENSION : 4\nSCALE : 100\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION
        0 1.26 5 2.513\n1.26 0 3.337 7\n5 3.337 0 4.4449\n2.513 7 4.4449 0";
    assert_eq!(compute_canonical_length(matrix), Ok(1155.0));
    assert_eq!(
        compute_canonical_length(&format_instance_file("SCALE : 1\nSALESMEN : 1", "GEO")),
        Ok(1533.0)
    );
}

/// The expected lengths were computed in Python, from the definitions.
#[test]
fn extended_weight_types_round_as_defined() {
    for (keyword, weight_type, expected) in [
        ("SCALE : 100", "CEIL_3D", 1488.0),
        ("SCALE : 100", "FLOOR_2D", 1336.0),
        ("SCALE : 100", "FLOOR_3D", 1484.0),
        ("SCALE : 100", "EXACT_2D", 1339.0),
        ("SCALE : 100", "EXACT_3D", 1485.0),
        ("", "GEOM", 1488770.0),
    ] {
        assert_eq!(
            compute_canonical_length(&format_instance_file(keyword, weight_type)),
            Ok(expected),
            "{weight_type}"
        );
    }
    assert!(
        compute_canonical_length(&format_instance_file("SCALE : 100", "GEOM"))
            .unwrap_err()
            .contains("in metres")
    );
}

/// LKH reports these in thousandths. The expected lengths are sums of Python's `math.dist`.
#[test]
fn exact_types_are_unrounded_without_scale() {
    for (weight_type, expected) in
        [("EXACT_2D", 13.380877412623013), ("exact_3d", 14.855069183899097)]
    {
        let text = format_instance_file("", &weight_type.to_uppercase())
            .replace(&weight_type.to_uppercase(), weight_type);
        assert!(
            (compute_canonical_length(&text).unwrap() - expected).abs() < 1e-9,
            "{weight_type}"
        );
    }
}

#[test]
fn scaled_instance_keeps_unscaled_display_coordinates() {
    let instance =
        parse_instance(format_instance_file("scale: 100", "EUC_2D").as_bytes(), "f").unwrap();
    assert_eq!(instance.layout().unwrap()[0], [0.1312, 0.2177]);
}

#[test]
fn unsupported_keyword_values_are_rejected() {
    for (keyword, weight_type, expected) in [
        ("SCALE : 100", "GEO", "f:3: SCALE is not supported with GEO"),
        ("SCALE : 0", "EUC_2D", "f:3: SCALE must be at least 1"),
        ("SCALE : 2.5", "EUC_2D", "f:3: SCALE must be an integer"),
        ("SALESMEN : 2", "EUC_2D", "f:3: SALESMEN is 2"),
        ("VEHICLES : 3", "EUC_2D", "f:3: VEHICLES is 3"),
    ] {
        let error =
            compute_canonical_length(&format_instance_file(keyword, weight_type)).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}
