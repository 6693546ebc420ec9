//! Points in text without a standard header.

use evotsp_model::Instance;

use crate::support::*;

const COORDINATES_ONLY: &str = "12 340\n455 78\n230 901\n777 512\n";
const WITH_IDS: &str = "1 12 340\n2 455 78\n3 230 901\n4 777 512\n";
const WITH_NAMES: &str = "Forge 12 340\nQuarry 455 78\nWeir 230 901\nKiln 777 512\n";

#[test]
fn counts_ids_and_comments_are_not_points() {
    for file in [
        format!("4\n{COORDINATES_ONLY}").as_str(),
        &format!("4\n{COORDINATES_ONLY}EOF\n"),
        &format!("# made up\n{WITH_IDS}# the end\n"),
        &format!("4\n{WITH_IDS}"),
        &format!("# made up\n4\n# id x y\n{WITH_IDS}"),
        &format!("4 2\n{WITH_IDS}"),
        &format!("NAME : four\n4\n{WITH_IDS}"),
        WITH_IDS,
        "0\t12\t340\n1\t455\t78\n2\t230\t901\n3\t777\t512\n",
        "4,,\n101,12,340\n102,455,78\n103,230,901\n104,777,512\n",
        "3;12,0;340\n1;455;78,0\n4;230;901\n2;777;512\n",
    ] {
        assert_parses(file, "", &build_planar());
    }
}

#[test]
fn named_points_need_no_header_unless_they_may_be_degrees() {
    assert_parses_with_names(WITH_NAMES, "", &build_planar());
    assert_parses_with_names(format!("4\n{WITH_NAMES}"), "", &build_planar());
    assert_parses_with_names(
        "12,340,Forge\n455,78,Quarry\n230,901,Weir\n777,512,Kiln\n",
        "",
        &build_planar(),
    );
    let input = assert_parses(WITH_NAMES.replace("Weir", "Long Weir"), "", &build_planar());
    assert_eq!(input.instance.names().unwrap()[2], "Long Weir");

    let degrees = "Forge,43.5,104.25\nQuarry,44.75,104.5\nWeir,43.25,103.5\nKiln,44.5,103.75\n";
    assert_hint_resolves(degrees, "lat_column=2 lon_column=3", &build_geographic());
    assert_parses_with_names(degrees, "format=lat-lon", &build_geographic());
    assert_hint_resolves(format!("4\n{degrees}"), "format=lat-lon", &build_geographic());
}

#[test]
fn numpy_pandas_and_r_points_parse() {
    for file in [
        "1.0e+00 1.2e+01 3.4e+02\n2.0e+00 4.55e+02 7.8e+01\n3.0e+00 2.3e+02 9.01e+02\n4.0e+00 7.77e+02 5.12e+02",
        "[[ 12. 340.]\n [455.  78.]\n [230. 901.]\n [777. 512.]]\n",
        "array([[ 12, 340],\n [455,  78],\n [230, 901],\n [777, 512]], dtype=int32)",
        "[(12, 340), (455, 78), (230, 901), (777, 512)]",
        "(12, 340)\n(455, 78)\n(230, 901)\n(777, 512)\n",
        ",0,1\n0,12,340\n1,455,78\n2,230,901\n3,777,512\n",
        "     0    1\n0   12  340\n1  455   78\n2  230  901\n3  777  512\n",
        "     x    y\n0   12  340\n1  455   78\n2  230  901\n3  777  512\n",
        "\"\",\"V1\",\"V2\"\n\"1\",12,340\n\"2\",455,78\n\"3\",230,901\n\"4\",777,512\n",
        "\"V1\" \"V2\"\n\"1\" 12 340\n\"2\" 455 78\n\"3\" 230 901\n\"4\" 777 512\n",
        "\"x\" \"y\"\n\"1\" 12 340\n\"2\" 455 78\n\"3\" 230 901\n\"4\" 777 512\n",
        "x1,x2\n12,340\n455,78\n230,901\n777,512\n",
        "     [,1] [,2]\n[1,]   12  340\n[2,]  455   78\n[3,]  230  901\n[4,]  777  512\n",
    ] {
        assert_parses(file, "", &build_planar());
    }
    assert_rejected("[[1 2]\n [3 4]\n ...\n [5 6]]", "", "f:3: NumPy omitted elements");
}

#[test]
fn wrong_count_is_reported() {
    let file = format!("5\n{WITH_IDS}");
    assert_rejected(&file, "", "f:1: this row appears to be a count of 5 cities, but 4 follow");
    assert_hint_resolves(&file, "skip_rows=1", &build_planar());
    assert_hint_resolves(format!("3\n{COORDINATES_ONLY}"), "skip_rows=1", &build_planar());
}

#[test]
fn z_coordinate_is_used_only_on_request() {
    let points =
        [[12.0, 340.0, 5.0], [455.0, 78.0, 90.0], [230.0, 901.0, 7.0], [777.0, 512.0, 0.0]];
    let expected_3d = Instance::from_space("", &points).unwrap();
    let rows = "12,340,5\n455,78,90\n230,901,7\n777,512,0\n";
    assert_warns(format!("x,y,z\n{rows}"), &build_planar(), "z does not affect distances");
    assert_hint_resolves(format!("x,y,z\n{rows}"), "z_column=z", &expected_3d);
    assert_hint_resolves(rows, "x_column=1 y_column=2 z_column=3", &expected_3d);
    assert_hint_resolves(format!("4\n{rows}"), "x_column=1 y_column=2 z_column=3", &expected_3d);
    assert_parses(rows, "z_column=3", &expected_3d);
    let wkt =
        "WKT\nPOINT Z (12 340 5)\nPOINT Z (455 78 90)\nPOINT Z (230 901 7)\nPOINT Z (777 512 0)";
    assert_hint_resolves(wkt, "z_column=z", &expected_3d);
    assert_rejected("x,y,z\n1,2,3\n4,5,\n", "z_column=z", "f:3: z is missing");
    assert_rejected("lat,lon,z\n1,2,3\n4,5,6\n", "z_column=z", "requires x and y");
}

/// Formats a table of the [`NAMES`], with `cells` in a second column `column_name`.
fn format_named_table(column_name: &str, cells: [&str; 4]) -> String {
    let rows = NAMES.iter().zip(cells).map(|(name, cell)| format!("{name};{cell}\n"));
    format!("name;{column_name}\n{}", rows.collect::<String>())
}

#[test]
fn both_coordinates_may_share_one_cell() {
    let lat_lon = ["43.5, 104.25", "44.75, 104.5", "43.25, 103.5", "44.5, 103.75"];
    assert_parses_with_names(format_named_table("where", lat_lon), "", &build_geographic());
    let lon_lat = ["104.25 43.5", "104.5 44.75", "103.5 43.25", "103.75 44.5"];
    assert_parses_with_names(format_named_table("where", lon_lat), "", &build_geographic());
    let wkt = lon_lat.map(|pair| format!("POINT ({pair})"));
    assert_parses_with_names(
        format_named_table("geometry", wkt.each_ref().map(|cell| &**cell)),
        "",
        &build_geographic(),
    );
    let pairs = ["(12, 340)", "(455, 78)", "(230, 901)", "(777, 512)"];
    assert_parses_with_names(format_named_table("where", pairs), "", &build_planar());

    assert_warns(
        format!("Monday;\n{}", format_named_table("where", pairs)),
        &build_planar(),
        "as a title",
    );

    assert_rejected("A;n/a\nB;(1, 2)\nC;(3, 4)\nD;(5, 6)", "", "f:1: `n/a` is not a point");
    let unknown = ["not found", "(1, 2)", "(3, 4)", "(5, 6)"];
    assert_rejected(format_named_table("where", unknown), "", "f:2: `not found` is not a point");
    let with_empty_point = ["POINT (1 2)", "POINT (3 4)", "POINT EMPTY", "POINT (5 6)"];
    assert_rejected(
        format_named_table("geometry", with_empty_point),
        "",
        "f:4: `POINT EMPTY` is not a point",
    );
    assert_rejected(
        format_named_table("where", ["", "1.5, 2", "3.5, 4", "5, 6"]),
        "",
        "f:2: the position",
    );
}

#[test]
fn ambiguous_axis_order_is_resolved_by_header_or_format() {
    let cells = ["43.5, 4.25", "44.75, 4.5", "43.25, 3.5", "44.5, 3.75"];
    for (header, keys) in [("lat,lon", "lat-lon"), ("lon,lat", "lon-lat"), ("x,y", "x-y")] {
        let expected =
            parse_input(format!("{header}\n{}", cells.join("\n")), "").0.unwrap().instance;
        assert_hint_resolves(
            format_named_table("where", cells),
            &format!("format={keys}"),
            &expected,
        );
        assert_parses_with_names(
            format_named_table(&header.replace(',', "/"), cells),
            "",
            &expected,
        );
    }
}

#[test]
fn summary_rows_are_not_points() {
    let named = "name,x,y\nA,12,340\nB,455,78\nC,230,901\nD,777,512\n";
    let degrees = "name;lat;lon\nA;43,5;104,25\nB;44,75;104,5\nC;43,25;103,5\nD;44,6;103,8\n";
    let name_last = "x,y,name\n12,340,A\n455,78,B\n230,901,C\n777,512,D\n";
    for (points, rows, summary) in [
        (named, ",1474,1831", "totals"),
        (named, ",368.5,457.75", "means"),
        (named, ",369,458", "means"),
        (named, ",368.5,457.8\n,1474,1831", "means"),
        (named, ",1474,1831\n,368.5,457.8\n,4,4", "totals"),
        (named, "Total,1474,1831\nMean,368.5,457.8", "totals"),
        (degrees, ";176,1;416,05", "totals"),
        (degrees, ";44,025;104,013", "means"),
        (name_last, "368.5,457.75,", "means"),
    ] {
        assert_rejected(format!("{points}{rows}"), "", &format!("f:6: this is a row of {summary}"));
    }
    for (file, summary) in [
        (format!("{COORDINATES_ONLY}1474 1831").as_str(), "totals"),
        (&format!("{COORDINATES_ONLY}368.5 457.75"), "means"),
        (&format!("{named}Totaal,1474,1831"), "totals"),
        ("x,y\n1,2\n3,1\n2,5\n4,4\n10,12", "totals"),
        ("name,x,y\nA,0,0\nB,4,0\nC,0,4\nD,4,4\n,2,2", "means"),
    ] {
        let (input, warnings) = parse_input(file, "");
        assert_eq!(input.unwrap().instance.cities(), 5);
        assert!(warnings.contains(&format!("holds the {summary} of the rows above")), "{file}");
    }
    for file in [
        format!("{named}Depot,368.5,457.75").as_str(),
        &format!("{named},400,450"),
        "0,0\n400,0\n0,400\n400,400\n200,200",
        "0,0\n200,100\n100,200\n300,300",
    ] {
        let (input, warnings) = parse_input(file, "");
        assert!(input.is_ok() && warnings.is_empty(), "{file}\n{warnings}");
    }
}

#[test]
fn unsupported_file_error_names_detected_format() {
    for (file, message) in [
        ("12 455 230 777 98\n340 78 901 512 66\n", "one row of x and one row of y"),
        ("3\n1\n2\n4\n", "each row has only one number"),
        ("<?xml version=\"1.0\"?>\n<osm><node/></osm>", "this is XML with the root element `osm`"),
        ("<!DOCTYPE html>\n<html><body>Not found</body></html>", "this is an HTML page"),
        ("%PDF-1.7\n1 0 obj\n2 0 obj\n3 0 obj\n", "this is a PDF"),
    ] {
        assert_rejected(file, "", message);
    }
    assert_rejected(COORDINATES_ONLY, "format=gpx", "does not match ⟨format=gpx⟩");
    assert_rejected(COORDINATES_ONLY, "sheet=2", "⟨sheet⟩ has no effect");
    let with_header = "town,east,north\nA,12,340\nB,455,78\nC,230,901\nD,777,512\n";
    assert_hint_resolves(with_header, "x_column=2 y_column=3", &build_planar());
}

#[test]
fn other_number_pairs_are_not_positions() {
    let pairs = ["(12, 340)", "(455, 78)", "(230, 901)", "(777, 512)"];
    assert_rejected(format_named_table("window", pairs), "", "`window` holds pairs of numbers");
    assert_hint_resolves(format_named_table("window", pairs), "format=x-y", &build_planar());
    let with_windows = pairs.map(|pair| format!("(9, 17);{pair}"));
    let file = format_named_table("window;location", with_windows.each_ref().map(|cell| &**cell));
    assert_parses_with_names(file, "", &build_planar());
    assert_parses(
        COORDINATES_ONLY.replace(' ', ";").replace('\n', ";(9, 17)\n"),
        "",
        &build_planar(),
    );
}

#[test]
fn gis_exports_parse_or_report_reason() {
    let lon_lat = ["104.25 43.5", "104.5 44.75", "103.5 43.25", "103.75 44.5"];
    let format_file = |geometry: &str| {
        let cells = lon_lat.map(|pair| geometry.replace('#', pair));
        format_named_table("wkt_geom", cells.each_ref().map(|cell| &**cell))
    };
    for geometry in ["MultiPoint ((#))", "MULTIPOINT (#)", "MultiPointZ ((# 0))", "PointZ (# 0)"] {
        assert_parses_with_names(format_file(geometry), "", &build_geographic());
    }
    assert_rejected(format_file("MultiPoint ((#),(1 2))"), "", "holds several points");
    assert_rejected(format_file("LineString (#, 1 2)"), "", "is a line or an area");
    assert_rejected(
        format_file("0101000020E6100000000000000000F03F0000000000000040"),
        "",
        "ST_AsText",
    );

    let garmin = "4.25,43.5,Forge,a\n4.5,44.75,Quarry,b\n3.5,43.25,Weir,c\n3.75,44.5,Kiln,d\n";
    let expected = parse_input(format!("lon,lat,name,note\n{garmin}"), "").0.unwrap().instance;
    assert_rejected(garmin, "", "no header identifies the coordinates");
    assert_hint_resolves(garmin, "lat_column=2 lon_column=1", &expected);
    assert_parses_with_names(format!("lons,lats,name,note\n{garmin}"), "", &expected);
}

#[test]
fn hint_for_non_consecutive_ids_excludes_id_column() {
    let file = "17 12 340\n5 455 78\n230 230 901\n9 777 512\n";
    assert_hint_resolves(file, "x_column=2 y_column=3", &build_planar());
}
