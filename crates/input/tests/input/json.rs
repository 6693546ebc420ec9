//! JSON: points, edges, matrices, and responses of routing services.

use serde_json::{Value, json};

use crate::support::*;

const PAIRS: [[i32; 2]; 4] = [[12, 340], [455, 78], [230, 901], [777, 512]];
const COSTS: [[i32; 4]; 4] = [[0, 15, 23, 31], [15, 0, 47, 52], [23, 47, 0, 68], [31, 52, 68, 0]];

/// Calls `format_item` with the name, x and y of each location.
fn format_items(format_item: impl Fn(&str, i32, i32) -> String) -> Vec<String> {
    NAMES.iter().zip(PAIRS).map(|(name, [x, y])| format_item(name, x, y)).collect()
}

#[test]
fn points_parse_from_arrays_records_and_columns() {
    for value in [
        json!(PAIRS),
        json!(PAIRS.map(|[x, y]| json!({ "0": x, "1": y }))),
        Value::from_iter(
            (0..4).map(|row| (row.to_string(), json!({ "0": PAIRS[row][0], "1": PAIRS[row][1] }))),
        ),
        json!({ "name": "four", "points": PAIRS }),
        json!({ "status": "ok", "data": { "coords": PAIRS } }),
        json!({ "x": PAIRS.map(|[x, _]| x), "y": PAIRS.map(|[_, y]| y) }),
        json!({ "columns": [0, 1], "index": [0, 1, 2, 3], "data": PAIRS }),
        json!({ "columns": ["x", "y"], "index": [0, 1, 2, 3], "data": PAIRS }),
        json!({ "x": { "0": 12, "1": 455, "2": 230, "3": 777 }, "y": { "0": 340, "1": 78, "2": 901, "3": 512 } }),
        json!({ "0": { "0": 12, "1": 455, "2": 230, "3": 777 }, "1": { "0": 340, "1": 78, "2": 901, "3": 512 } }),
    ] {
        assert_parses(value.to_string(), "", &build_planar());
        assert_parses(format!("{value:#}"), "format=json", &build_planar());
    }
    for items in [
        format_items(|name, x, y| format!(r#"{{"name": "{name}", "x": {x}, "y": {y}}}"#)),
        format_items(|name, x, y| {
            format!(r#"{{"Y": "{y}", "load": null, "X": "{x}", "city": "{name}"}}"#)
        }),
        format_items(|name, x, y| {
            format!(r#"{{"name": "{name}", "location": {{"x": {x}, "y": {y}}}}}"#)
        }),
        format_items(|name, x, y| format!(r#"{{"name": "{name}", "at": [{x}, {y}]}}"#)),
        format_items(|name, x, y| format!(r#"["{name}", {x}, {y}]"#)),
    ] {
        assert_parses_with_names(format!("[{}]", items.join(",")), "", &build_planar());
        assert_parses_with_names(items.join("\r\n"), "", &build_planar());
    }
    for entries in [
        format_items(|name, x, y| format!(r#""{name}": [{x}, {y}]"#)),
        format_items(|name, x, y| format!(r#""{name}": {{"y": {y}, "x": {x}}}"#)),
    ] {
        assert_parses_with_names(format!("{{{}}}", entries.join(",")), "", &build_planar());
    }
    let with_dots = format_items(|name, x, y| format!(r#"["{name}...", {x}, {y}]"#));
    assert_parses(format!("[{}]", with_dots.join(",")), "", &build_planar());
}

#[test]
fn costs_parse_from_matrix_or_edges() {
    assert_parses(json!(COSTS).to_string(), "", &build_matrix());
    assert_parses(json!({ "distance_matrix": COSTS, "depot": 0 }).to_string(), "", &build_matrix());
    assert_parses_with_names(
        json!({ "names": NAMES, "matrix": COSTS }).to_string(),
        "",
        &build_matrix(),
    );
    let nested = r#"{"Forge": {"Quarry": 15, "Weir": 23, "Kiln": 31}, "Quarry": {"Weir": 47, "Kiln": 52},
        "Weir": {"Kiln": 68}, "Kiln": {}}"#;
    assert_parses_with_names(nested, "", &build_matrix());
    let build_edge = |cell: usize| json!({ "from": cell / 4, "to": cell % 4, "cost": COSTS[cell / 4][cell % 4] });
    assert_parses(Value::from_iter((0..16).map(build_edge)).to_string(), "", &build_matrix());
    let with_null = json!(COSTS).to_string().replacen("47", "null", 1);
    assert_parses(with_null, "", &build_matrix_with(&[(1, 2, f64::INFINITY)]));
}

#[test]
fn routing_service_responses_parse() {
    let endpoints = PAIRS.map(|pair| json!({ "location": pair, "name": "" }));
    let osrm = json!({ "code": "Ok", "sources": endpoints, "durations": COSTS, "destinations": endpoints });
    assert_parses(osrm.to_string(), "", &build_matrix());

    let ones = [[1; 4]; 4];
    let both = json!({ "durations": ones, "distances": COSTS }).to_string();
    assert_hint_resolves(both, "sheet=distances", &build_matrix());
    let valhalla = COSTS.map(|row| row.map(|cost| json!({ "time": cost, "distance": 1 })));
    let valhalla = json!({ "sources_to_targets": valhalla, "units": "kilometers" });
    assert_hint_resolves(valhalla.to_string(), "sheet=time", &build_matrix());
    let build_element =
        |cost: i32| json!({ "status": "OK", "duration": { "text": "", "value": cost } });
    let rows = COSTS.map(|row| json!({ "elements": row.map(build_element) }));
    let google = json!({ "origin_addresses": NAMES, "destination_addresses": NAMES, "rows": rows });
    assert_parses_with_names(google.to_string(), "", &build_matrix());

    let mut mismatched = osrm;
    mismatched["destinations"][0]["location"] = json!([1, 2]);
    assert_rejected(mismatched.to_string(), "", "`sources` and `destinations` differ");
}

#[test]
fn ignored_sibling_of_table_causes_warning() {
    let with_depot = json!({ "depot": [5, 5], "stops": PAIRS }).to_string();
    assert_warns(&with_depot, &build_planar(), "reading only `stops`, and ignoring `depot`");
    assert_hint_resolves(&with_depot, "sheet=stops", &build_planar());
    let ambiguous = json!({ "nodeCoords": PAIRS, "costs": COSTS }).to_string();
    assert_hint_resolves(&ambiguous, "sheet=nodeCoords", &build_planar());
    assert_hint_resolves(&ambiguous, "sheet=costs", &build_matrix());
}

#[test]
fn invalid_json_reports_line_and_reason() {
    for (file, message) in [
        ("[[1, 2],\n[3, 4],\n[5", "f:3: this JSON is truncated"),
        ("{\"x\": [1, 2],\n'y': [3, 4]}", "f:2: this JSON is malformed"),
        ("```json\n[[1, 2], [3, 4]]\n```", "f:1: JSON appears to start on line 2"),
        (r#"{"durations": [[0, Infinity], [NaN, 0]]}"#, "JSON has no `Infinity`"),
        ("[]", "this JSON array is empty"),
        (r#"["Paris", "Rome"]"#, "scalars such as `Paris`"),
        ("[[1, 2],\n[], [3, 4]]", "f:2: item 2 is empty"),
        ("[[1, 2], null]", "item 2 is `null`"),
        ("[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]", "nested three deep"),
        ("[{\"x\": 1, \"y\": 2},\n{\"x\": 3}]", "f:2: y is missing"),
        (r#"{"x": [1, 2, 3], "y": [4, 5]}"#, "`y` has 2 values, but `x` has 3"),
        (r#"{"code": "TooBig", "message": "Too many"}"#, "an error response, not a table"),
        (r#"{"durations": [[0, 1, 2], [1, 0, 3]]}"#, "row 1 has 3 costs"),
    ] {
        assert_rejected(file, "", message);
    }
}

#[test]
fn numeric_pandas_column_names_are_not_points() {
    let records =
        format_items(|name, x, y| format!(r#"{{"0": {x}, "1": {y}, "name": "{name}", "a": "b"}}"#));
    assert_parses_with_names(
        format!("[{}]", records.join(",")),
        "x_column=1 y_column=2",
        &build_planar(),
    );
    assert_parses(json!({ "columns": ["0", "1"], "data": PAIRS }).to_string(), "", &build_planar());
}

#[test]
fn number_pair_is_position_only_under_position_key() {
    let format_array = |entries: &str| {
        let format_item = |name: &str, x: i32, y: i32| {
            let entries = entries.replace('X', &x.to_string()).replace('Y', &y.to_string());
            format!(r#"{{"name": "{name}", "time_window": [9, 17], {entries}}}"#)
        };
        format!("[{}]", format_items(format_item).join(","))
    };
    for entries in [
        r#""loc": {"x": X, "y": Y}"#,
        r#""stopLocation": [X, Y]"#,
        r#""size": {"x": 1, "y": 2}, "pos": [X, Y]"#,
        r#""site": {"type": "Point", "coordinates": [X, Y]}"#,
    ] {
        assert_parses_with_names(format_array(entries), "", &build_planar());
    }
    let with_unknown_key = format_array(r#""ort": {"x": X, "y": Y}"#);
    assert_rejected(
        &with_unknown_key,
        "",
        "`time_window` holds pairs of numbers that may not be positions",
    );
    assert_parses_with_names(&with_unknown_key, "x_column=ort.x y_column=ort.y", &build_planar());
    let ambiguous =
        format_array(r#""from_pos": {"lat": 1, "lon": 2}, "to_pos": {"lat": 3, "lon": 4}"#);
    assert_rejected(ambiguous, "", "could both be `lat`");

    let windows = [[9, 17]; 4];
    let columns =
        json!({ "x": PAIRS.map(|[x, _]| x), "y": PAIRS.map(|[_, y]| y), "open": windows });
    assert_warns(columns.to_string(), &build_planar(), "ignoring `open`");
}

#[test]
fn key_determines_geographic_axis_order() {
    let lat_lon = [[43.5, 104.25], [44.75, 104.5], [43.25, 103.5], [44.5, 103.75]];
    let (lats, lons) = (lat_lon.map(|[lat, _]| lat), lat_lon.map(|[_, lon]| lon));
    for value in [
        json!({ "latlng": lat_lon }),
        json!({ "lngLats": lat_lon.map(|[lat, lon]| [lon, lat]) }),
        json!({ "latlng": { "data": lat_lon, "series_type": "distance" } }),
        json!({ "lat_lon": { "a": lat_lon[0], "b": lat_lon[1], "c": lat_lon[2], "d": lat_lon[3] } }),
        json!({ "lats": lats, "lons": lons }),
        json!({ "latitudes": lats, "longitudes": lons }),
    ] {
        assert_parses(value.to_string(), "", &build_geographic());
    }
    assert_parses(json!({ "latlng": PAIRS }).to_string(), "format=x-y", &build_planar());
    assert_parses(
        json!({ "xs": PAIRS.map(|[x, _]| x), "ys": PAIRS.map(|[_, y]| y) }).to_string(),
        "",
        &build_planar(),
    );
}

#[test]
fn ignored_scalar_coordinate_causes_warning() {
    let (xs, ys) = (PAIRS.map(|[x, _]| x), PAIRS.map(|[_, y]| y));
    for (value, key) in [
        (json!({ "depot_x": 5, "depot_y": 6, "stops": PAIRS }), "depot_x"),
        (json!({ "startLat": 5, "startLng": 6, "data": { "stops": PAIRS } }), "startLat"),
        (json!({ "x0": 5, "y0": 6, "x": xs, "y": ys }), "x0"),
        (json!({ "home": "5.5, 6.5", "stops": PAIRS }), "home"),
    ] {
        assert_warns(
            value.to_string(),
            &build_planar(),
            &format!("ignoring `{key}`, which is outside"),
        );
    }
    assert_parses(
        json!({ "max": 4, "CAPACITY": 9, "stops": PAIRS }).to_string(),
        "",
        &build_planar(),
    );
}

/// Formats a JSON object with `keys` in the given order.
fn format_object(keys: [&str; 4], values: [Value; 4]) -> String {
    let entries = keys.iter().zip(values).map(|(key, value)| format!(r#""{key}": {value}"#));
    format!("{{{}}}", Vec::from_iter(entries).join(", "))
}

#[test]
fn object_keys_are_location_names_even_if_they_resemble_columns() {
    for keys in [
        ["17", "5", "230", "9"],
        ["Origin", "Quarry", "Weir", "Kiln"],
        ["Origin", "Quarry", "Weir", "Destination"],
        ["W", "X", "Y", "Source"],
        ["w", "x", "y", "z"],
    ] {
        for (values, expected) in [
            (PAIRS.map(|pair| json!(pair)), build_planar()),
            (PAIRS.map(|[x, y]| json!({ "x": x, "y": y })), build_planar()),
            (PAIRS.map(|pair| json!({ "location": pair })), build_planar()),
            (COSTS.map(|row| json!(row)), build_matrix()),
        ] {
            let input = assert_parses(format_object(keys, values), "", &expected);
            assert_eq!(input.instance.names().unwrap(), keys);
        }
    }
    let with_loads = format_object(["17", "5", "230", "9"], PAIRS.map(|[x, y]| json!([x, y, 0.5])));
    assert_hint_resolves(with_loads, "x_column=2 y_column=3", &build_planar());
}
