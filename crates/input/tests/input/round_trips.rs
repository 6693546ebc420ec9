//! The routes that evotsp writes parse again, both as an instance and as a tour.

use evotsp_input::Input;
use evotsp_model::Tour;
use evotsp_places::{Format, Route};

use crate::support::*;

const ORDER: [u32; 4] = [2, 0, 3, 1];

const NAMED_LAT_LON: &str =
    "name,lat,lon,note\nForge,43.5,104.25,\n\"Quarry, \"\"Old\"\"\",44.75,104.5,a  b
Weir <Köln>,43.25,103.5,x\n窯 Kiln & Co  with a name that is longer than a column,44.5,103.75,\n";
const UNNAMED_LAT_LON: &str = "lat,lon\n43.5,179.25\n44.75,-179.5\n43.25,178.5\n44.5,-178.75\n";
const RESERVED_COLUMN_NAMES: &str =
    "stop,id,city,x,y\n9,a,Forge,0.5,0.25\n8,b,Quarry,0.75,0.5\n7,c,Weir,0.25,0\n6,d,Kiln,0,1\n";
const LONG_COLUMN_NAME: &str = "name,What should the driver know about the way to the door?,x,y
Forge,,12,340\nQuarry,Ring twice,230,901\nWeir,,415,66\nKiln,Dog,777,512\n";
const COINCIDENT_POINTS: &str =
    "name,x,y\nForge,12,340\nQuarry,230,901\nWeir,230,901\nKiln,777,512\n";
const MATRIX: &str = ",A,B,C,D\nA,0,15,23,31\nB,15,0,47,52\nC,23,47,0,68\nD,31,52,68,0\n";

fn parse_valid_input(file: &str) -> Input {
    parse_input(file, "").0.unwrap()
}

fn parse_tsplib_input(weight_type: &str) -> Input {
    let nodes = "10 43.5 4.25\n20 44.25 4.5\n30 43.25 3.5\n40 44.5 3.25\n";
    parse_valid_input(&format!(
        "DIMENSION: 4\nEDGE_WEIGHT_TYPE: {weight_type}\nNODE_COORD_SECTION\n{nodes}"
    ))
}

/// Writes the route in each format that supports the instance.
fn write_routes(input: &Input) -> Vec<Vec<u8>> {
    let tour = Tour::new(ORDER.into()).unwrap();
    let route = Route::new(&input.instance, input.table.as_ref(), &tour);
    let mut files = Vec::new();
    for format in [Format::Csv, Format::Text, Format::GeoJson, Format::Gpx] {
        if format.check_instance(&input.instance).is_ok() {
            files.push(Vec::new());
            route.write(format, files.last_mut().unwrap()).unwrap();
        }
    }
    files
}

#[test]
fn written_route_parses_to_same_tour() {
    let tables = [
        NAMED_LAT_LON,
        UNNAMED_LAT_LON,
        RESERVED_COLUMN_NAMES,
        LONG_COLUMN_NAME,
        COINCIDENT_POINTS,
        MATRIX,
    ]
    .map(parse_valid_input);
    for input in tables.into_iter().chain(["EUC_2D", "GEO", "GEOM"].map(parse_tsplib_input)) {
        for file in write_routes(&input) {
            let content = String::from_utf8_lossy(&file);
            let tour =
                input.parse_tour(&file, "f").unwrap_or_else(|error| panic!("{error}{content}"));
            assert_eq!(tour[..], ORDER, "{content}");
        }
    }
}

#[test]
fn written_route_parses_to_locations_in_tour_order() {
    for original in
        [NAMED_LAT_LON, UNNAMED_LAT_LON, RESERVED_COLUMN_NAMES, LONG_COLUMN_NAME, COINCIDENT_POINTS]
            .map(parse_valid_input)
    {
        let get_city = |position: usize| ORDER[position] as usize;
        let get_edge_length =
            |cell: usize| original.instance.edge_length(get_city(cell / 4), get_city(cell % 4));
        for file in write_routes(&original) {
            let content = String::from_utf8_lossy(&file);
            let actual = parse_input(&file, "")
                .0
                .unwrap_or_else(|error| panic!("{error}{content}"))
                .instance;
            assert_eq!(
                collect_edge_lengths(&actual),
                Vec::from_iter((0..16).map(get_edge_length)),
                "{content}"
            );
            if let Some(names) = original.instance.names() {
                let in_order = [0, 1, 2, 3].map(|position| names[get_city(position)].clone());
                assert_eq!(actual.names().unwrap_or_default(), in_order, "{content}");
            }
        }
    }
}

#[test]
fn geographic_route_stays_geographic_in_any_length_unit() {
    for weight_type in ["GEO", "GEOM"] {
        for file in &write_routes(&parse_tsplib_input(weight_type))[2..] {
            let (actual, content) = (parse_input(file, "").0, String::from_utf8_lossy(file));
            let actual = actual.unwrap_or_else(|error| panic!("{error}{content}")).instance;
            assert!(actual.geometry().unwrap().0.is_spherical(), "{content}");
        }
    }
}

#[test]
fn route_matches_reordered_table() {
    let mut lines: Vec<_> = NAMED_LAT_LON.lines().collect();
    lines[1..].reverse();
    let sorted = parse_valid_input(&lines.join("\n"));
    for file in write_routes(&parse_valid_input(NAMED_LAT_LON)) {
        assert_eq!(sorted.parse_tour(&file, "f").unwrap()[..], ORDER.map(|get_city| 3 - get_city));
    }
}

#[test]
fn json_output_of_solve_parses_as_tour() {
    let object = br#"{"instance": "f", "length": 12, "tour": [3, 1, 4, 2], "settings": {}}"#;
    assert_eq!(parse_valid_input(MATRIX).parse_tour(object, "f").unwrap()[..], ORDER);
}

#[test]
fn mismatched_route_reports_reason() {
    assert_rejected(
        &write_routes(&parse_valid_input(MATRIX))[0],
        "",
        "its cities have no positions",
    );
    let gpx = write_routes(&parse_valid_input(NAMED_LAT_LON)).pop().unwrap();
    let error = parse_valid_input(UNNAMED_LAT_LON).parse_tour(&gpx, "f").unwrap_err().to_string();
    assert!(error.contains("matches no unique city"), "{error}");
}

#[test]
fn written_route_keeps_its_coordinate_columns() {
    let rows =
        "43.5,4.25,12,340,5\n44.75,4.5,455,78,90\n43.25,3.5,230,901,7\n44.5,3.75,777,512,0\n";
    for (header, keys) in [
        ("lat,lon,X,Y,load", "lat_column=lat lon_column=lon"),
        ("lat,lon,X,Y,load", "x_column=x y_column=y"),
        ("a,b,x,y,z", "z_column=z"),
        ("a,b,east,north,height", "x_column=3 y_column=4 z_column=5"),
        ("Y,X,c,d,load", "lat_column=y lon_column=x"),
        ("a,b,c,d,load", "lat_column=2 lon_column=1"),
    ] {
        let original = parse_input(format!("{header}\n{rows}"), keys).0.unwrap();
        let get_city = |position: usize| ORDER[position] as usize;
        let get_edge_length =
            |cell: usize| original.instance.edge_length(get_city(cell / 4), get_city(cell % 4));
        for file in write_routes(&original) {
            let ((actual, warnings), content) =
                (parse_input(&file, ""), String::from_utf8_lossy(&file));
            let actual = actual.unwrap_or_else(|error| panic!("{error}{content}")).instance;
            // Three coordinates may be read in another order, which changes the rounding.
            for (cell, length) in collect_edge_lengths(&actual).into_iter().enumerate() {
                assert!((length - get_edge_length(cell)).abs() < 1e-9, "{content}");
            }
            assert_eq!(warnings, "", "{content}");
        }
    }
    let input_3d = parse_valid_input(
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_3D\nNODE_COORD_SECTION\n1 0 0 0\n2 2 3 6\n3 0 0 1",
    );
    let mut file = Vec::new();
    Route::new(&input_3d.instance, None, &Tour::canonical(3))
        .write(Format::Csv, &mut file)
        .unwrap();
    assert_eq!(parse_input(file, "").0.unwrap().instance.edge_length(0, 1), 7.0);
}

#[test]
fn numeric_name_is_not_treated_as_id() {
    let input =
        parse_valid_input("name,lat,lon\n1,43.5,4.25\n2,44.75,4.5\n3,43.25,3.5\n3,43.25,3.5\n");
    let expected = input.instance.length(&Tour::new(ORDER.into()).unwrap());
    for file in write_routes(&input) {
        assert_eq!(input.instance.length(&input.parse_tour(&file, "f").unwrap()), expected);
    }
}
