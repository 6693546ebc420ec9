//! Tables of points.

use crate::{assert_rejected, collect_costs, parse_instance};

const TOWNS: &str = "name,lat,lon\nDepot,48.5,-11.25\nMill,-33.75,10\nKiln,12,20.5\n";

#[test]
fn coordinate_columns_are_detected_by_default_names() {
    let expected = parse_instance(TOWNS, "");
    for header in [
        "Name,Latitude (deg),Longitude [°]",
        "PLACE,LAT,LNG",
        "stop_name,stop_lat,stop_lon",
        "Customer,decimalLatitude,decimalLongitude",
        "Ort,Breitengrad,Längengrad",
        "Our round, lat, lon\nname,lat.,long.",
        "Exported,2024-01-31\nRows,3\n,Position,\nname,Lat in degrees,Lon in degrees",
        "\"sep=,\"\nname,lat,lon",
    ] {
        let actual = parse_instance(&TOWNS.replace("name,lat,lon", header), "");
        assert_eq!(
            (collect_costs(&actual), actual.names()),
            (collect_costs(&expected), expected.names()),
            "{header}"
        );
    }
    for header in ["X (m),Y (m)", "POINT_X,POINT_Y", "Easting,Northing", "# x,y", "My points"] {
        assert_eq!(
            parse_instance(&format!("{header}\n1,1\n4,5"), "").edge_length(0, 1),
            5.0,
            "{header}"
        );
    }
}

#[test]
fn keys_select_columns_by_name_or_number() {
    let expected = parse_instance(TOWNS, "");
    let by_number = "lat_column=2 lon_column=3";
    for (header, keys) in [
        ("who,Up,Across\n", "lat_column=up lon_column=ACROSS name_column=who"),
        ("who,up,lon\n", "lat_column=up"),
        ("who,up,across\n", "lat_column=2 lon_column=across"),
        ("name,y,x\n", "lat_column=y lon_column=x"),
        ("who,up,across\n", by_number),
        ("", by_number),
    ] {
        let actual = parse_instance(&TOWNS.replace("name,lat,lon\n", header), keys);
        assert_eq!(
            (collect_costs(&actual), actual.names()),
            (collect_costs(&expected), expected.names()),
            "{keys}"
        );
    }
    assert_rejected(TOWNS, "x_column=east", "f:1: no pair of coordinate columns matches `east`");
    assert_rejected(TOWNS, "name_column=who", "f:1: column `who` not found");
    assert_rejected(TOWNS, "name_column=2", "holds a coordinate");
    assert_rejected(TOWNS, "x_column=2 lon_column=3", "not both");
    assert_rejected("A,n/a,n/a\nB,1,2", by_number, "f:1: lat is `n/a`");
}

#[test]
fn angles_accept_hemispheres_minutes_and_longitudes_to_360() {
    let expected = collect_costs(&parse_instance(TOWNS, ""));
    for (old, new) in [
        ("-11.25", "348.75"),
        ("-11.25", "11.25 W"),
        ("-11.25", "−11°15'"),
        ("48.5", "48.5°"),
        ("-33.75", "S 33° 45' 0\""),
    ] {
        let actual = collect_costs(&parse_instance(&TOWNS.replace(old, new), ""));
        assert!(actual.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-6), "{new}");
    }
}

#[test]
fn decimal_mark_is_inferred_from_other_cells() {
    for (rows, keys, distance) in [
        ("0;0\n1,234;0", "", 1.234),
        ("0;0\n1.234;0\n0.5;7", "", 1.234),
        ("0;0\n1.234;0\n1.000,5;7", "", 1234.0),
        ("0;0\n1 234,5;0", "", 1234.5),
        ("0;0\n1'234.5;0", "", 1234.5),
        ("0;0\n1.234;0\n987;5", "decimal=comma", 1234.0),
        ("0;0\n1,234;0", "decimal=point", 1234.0),
    ] {
        assert_eq!(
            parse_instance(&format!("x;y\n{rows}"), keys).edge_length(0, 1),
            distance,
            "{rows}"
        );
    }
    assert_rejected("x;y\n987;5\n1.234;0", "", "f:3: `1.234` could be 1.234 or 1234");
    assert_rejected("x,y\n987,5\n\"1,234\",0", "", "f:3: `1,234` could be 1.234 or 1234");
    assert_rejected(
        "x;y\n1.5;2",
        "decimal=comma",
        "f:2: x is `1.5`, which is not a number with ⟨decimal=comma⟩",
    );
}

#[test]
fn invalid_row_is_rejected_with_its_line() {
    for (old, new, message) in [
        ("Mill,-33.75,10", "\n\nMill,,", "f:5: lat is missing in the row of `Mill`"),
        ("Mill,-33.75,10", "\"Mill\nRoad\",1,1\nInn,1", "f:5: lon is missing"),
        ("Mill,", "Mill, 5,", "f:3: this row has 4 cells, but line 1 has 3"),
        ("-33.75", "NaN", "f:3: lat is `NaN`, which is not a number"),
        ("-33.75", "33.75 E", "f:3: lat is `33.75 E`"),
        ("-33.75", "-33.75 S", "f:3: lat is `-33.75 S`"),
        ("-33.75", "33°75'", "f:3: lat is `33°75'`"),
        ("20.5", "361", "f:4: longitude 361 is out of the range"),
        ("Mill", "\"Mill", "f:3: unclosed quote at the start of a cell"),
        ("Mill,-33.75,10\n", "\"Mill,-33.75,10\n\"", "f:3: unclosed quote"),
        ("Mill,-33.75,10\nKiln", "\"Mill,-33.75,10\nKiln\"", "f:3: a quoted cell that starts on"),
        ("name", "Inn,1,2\nname", "f:1: this looks like a data row, but it is above"),
        ("20.5\n", "20.5\nTotal,26.75,19.25", "f:5: this is a row of totals"),
        ("name,", "x,y,", "f:1: there are both lat/lon and x/y columns"),
        ("name,lat", "from_lat,to_lat", "f:1: the columns 1 (`from_lat`) and 2 (`to_lat`) could"),
        ("lat,", "lat (rad),", "not radians"),
        ("name,lat,lon\n", "", "f:1: no header identifies the coordinates among `Depot`"),
        (TOWNS, "x,y,note\n1,2,\"\n3,4,\"", "f:2: a quoted cell that starts on"),
        (TOWNS, "lat,lon", "f:1: there are no data rows below the header"),
        (TOWNS, ",,\n", "f:1: the file is empty"),
        (TOWNS, "PK\x03\x04\x14\0", "f:1: unexpected NUL byte: the file is binary"),
        (TOWNS, "x,y\n0,0\n1e300,0", "f:3: distances up to"),
        (TOWNS, "1,2\n3,4\n5,6,7", "f:3: this row has 3 cells"),
        (TOWNS, "1,a\n3,4\n5,6\n7,8", "f:1: y is `a`"),
        (TOWNS, "n,lat,lon\nA,50,1\nB,60,2\nSum,110,3", "f:4: this is a row of totals"),
    ] {
        assert!(TOWNS.contains(old), "{old}");
        assert_rejected(&TOWNS.replacen(old, new, 1), "", message);
    }
    assert_eq!(parse_instance(&TOWNS.replace("Kiln", "Total"), "").cities(), 3);
    assert_eq!(parse_instance(&format!("```csv\n{TOWNS}```"), "").cities(), 3);
}

#[test]
fn row_beyond_the_column_limit_is_rejected() {
    assert_rejected(&"1,".repeat(20_000), "", "f:1: a row may have at most 16384 cells");
}

#[test]
fn comment_marker_in_header_does_not_shift_columns() {
    for file in ["# x y load\n0 0 7\n3 4 9", "# x y\n1 0 0\n2 3 4", "% id x y\n1 0 0\n2 3 4"] {
        assert_eq!(parse_instance(file, "").edge_length(0, 1), 5.0, "{file}");
    }
}

#[test]
fn skip_rows_counts_physical_lines() {
    for file in ["7;7\n\n0,0\n3,4\n1,1", "sep=,\n7,7\n0,0\n3,4\n1,1"] {
        assert_eq!(parse_instance(file, "skip_rows=2").edge_length(0, 1), 5.0, "{file}");
        assert_rejected(&format!("{file}\n1,a"), "skip_rows=2", "f:6: y is `a`");
    }
    assert_rejected(TOWNS, "skip_rows=9", "⟨skip_rows=9⟩ skips the entire file");
}
