//! Edge lists: one edge in each row.

use evotsp_model::Instance;

use crate::support::*;

const ALL_PAIRS: &str =
    "Forge,Quarry,15\nForge,Weir,23\nForge,Kiln,31\nQuarry,Weir,47\nQuarry,Kiln,52\nWeir,Kiln,68\n";
const RING: &str = "from,to,km\nForge,Quarry,15\nQuarry,Weir,47\nWeir,Kiln,68\nKiln,Forge,31\n";

/// As [`build_matrix`], with these `edges` forbidden.
fn build_matrix_without(edges: &[[usize; 2]]) -> Instance {
    build_matrix_with(&Vec::from_iter(edges.iter().map(|&[from, to]| (from, to, f64::INFINITY))))
}

#[test]
fn each_pair_listed_once_is_symmetric() {
    for header in
        ["", "6\n", "4,6\n", "from,to,distance\n", "Source,Target,Weight\n", "a,b,c\n", ",,0\n"]
    {
        assert_parses_with_names(format!("{header}{ALL_PAIRS}"), "", &build_matrix());
    }
    assert_parses_with_names(ALL_PAIRS.replace(',', " "), "", &build_matrix());
    assert_parses_with_names(format!("a,b,c,d\n{ALL_PAIRS}"), "format=edges", &build_matrix());
    assert_parses_with_names(ALL_PAIRS.replace("Weir,Kiln", "weir,KILN"), "", &build_matrix());
    assert_parses("2 3 68\n0 1 15\n0 2 23\n0 3 31\n1 2 47\n1 3 52\n", "", &build_matrix());
    assert_parses(
        "i j cost\n30 100 68\n9 20 15\n9 30 23\n9 100 31\n20 30 47\n20 100 52",
        "",
        &build_matrix(),
    );
}

#[test]
fn unlisted_edges_are_forbidden() {
    let diagonals = [[0, 2], [2, 0], [1, 3], [3, 1]];
    assert_warns(RING, &build_matrix_without(&diagonals), "are read as undirected");
    assert_hint_resolves(RING, "format=two-way", &build_matrix_without(&diagonals));
    let reverse_edges = [[1, 0], [2, 1], [3, 2], [0, 3]];
    assert_hint_resolves(
        RING,
        "format=one-way",
        &build_matrix_without(&[diagonals, reverse_edges].concat()),
    );

    // If one reverse edge is listed, the other reverse edges are forbidden.
    let expected = build_matrix_without(&[&diagonals[..], &reverse_edges[1..]].concat());
    assert_warns(format!("{RING}Quarry,Forge,15"), &expected, "are read as directed");
    let with_oneway_column = "from,to,km,oneway\nForge,Quarry,15,no\nQuarry,Weir,47,yes\nWeir,Kiln,68,yes\nKiln,Forge,31,yes";
    assert_parses_with_names(with_oneway_column, "", &expected);

    let with_nan = format!("from,to,km\n{}", ALL_PAIRS.replace("23", "NaN"));
    assert_hint_resolves(with_nan, "no_road=NaN", &build_matrix_without(&diagonals[..2]));
}

#[test]
fn cost_column_selects_among_several_candidates() {
    let file = format!("from,to,km,minutes\n{}", ALL_PAIRS.replace('\n', ",9\n"));
    assert_hint_resolves(&file, "cost_column=3", &build_matrix());
    assert_parses(&file, "cost_column=KM", &build_matrix());
    assert_rejected(&file, "cost_column=miles", "cost column `miles` not found");
}

#[test]
fn ambiguous_points_or_edge_list_requires_format() {
    let file = "1 2 15\n2 3 47\n3 4 68\n4 1 31\n";
    assert_rejected(file, "", "this could be points or an edge list");
    let points = [[2.0, 15.0], [3.0, 47.0], [4.0, 68.0], [1.0, 31.0]];
    assert_hint_resolves(file, "format=points", &Instance::from_plane("", &points).unwrap());
    let edges = parse_input(file, "format=edges").0.unwrap().instance;
    assert_eq!(
        collect_edge_lengths(&edges),
        collect_edge_lengths(&build_matrix_without(&[[0, 2], [2, 0], [1, 3], [3, 1]]))
    );
}

#[test]
fn start_and_end_times_are_not_edges() {
    let visits = "name,start,end,minutes\nForge,9,12,5\nQuarry,12,17,10\nWeir,9,17,5\n";
    assert_rejected(visits, "", "no x/y or lat/lon columns were found");
}

#[test]
fn invalid_edge_reports_line_and_reason() {
    for (row, message) in [
        (
            "Forge,Quarry,16",
            "f:6: the edge from `Forge` to `Quarry` has a different cost on line 2",
        ),
        ("Forge,,16", "f:6: this edge is missing one of its two endpoints"),
        ("Forge,Weir,far", "f:6: the cost `far` is not a number"),
        ("Forge,Weir,1,5", "f:6: this row has 4 cells"),
    ] {
        assert_rejected(format!("{RING}{row}"), "", message);
    }
    assert_rejected(RING.replace("15", "n/a"), "", "f:2: the cost `n/a` is not a number");
    assert!(parse_input(ALL_PAIRS.replace("15", "far"), "").0.is_err());
    assert_rejected(
        "from,to\n1,2\n2,3\n3,1\n",
        "format=edges",
        "this edge list has no cost column",
    );
    assert_rejected("from,to\nA,B\nB,C\nC,A\n", "", "this edge list has no cost column");
}

/// Returns [`ALL_PAIRS`] below `header`, with each cost substituted for `#` in `cells`.
fn format_edge_list(header: &str, cells: &str) -> String {
    let format_row = |row: &str| {
        let (endpoints, cost) = row.rsplit_once(',').unwrap();
        format!("{endpoints},{}\n", cells.replace('#', cost))
    };
    format!("from,to,{header}\n{}", String::from_iter(ALL_PAIRS.lines().map(format_row)))
}

#[test]
fn cost_column_detection_ignores_other_columns() {
    for (header, cells) in [
        ("meters,speed_km_h", "#,50"),
        ("lanes,Distance (km)", "2,#"),
        ("max_weight,travelTime", "7.5,#"),
        ("km,window", "#,\"(9, 17)\""),
    ] {
        assert_parses_with_names(format_edge_list(header, cells), "", &build_matrix());
    }
    let with_units = format_edge_list("lanes,distance", "2,# km");
    assert_rejected(
        with_units,
        "",
        "f:2: the cost `15 km` is not a number; write all costs as numbers",
    );
    assert_rejected(format_edge_list("lanes,strecke", "2,# km"), "", "several columns");
    assert_rejected(format_edge_list("speed", "50"), "", "this edge list has no cost column");
    for (header, cells) in [("strecke,departure_time", "#,8"), ("strecke,road", "#,A3")] {
        assert_hint_resolves(format_edge_list(header, cells), "cost_column=3", &build_matrix());
    }
    assert_rejected(format_edge_list("km", "#,5"), "", "f:2: this row has 4 cells");
}

#[test]
fn reverse_cost_column_sets_reverse_edges() {
    let rows = "7,1,2,15,16\n8,1,3,23,-1\n9,1,4,-1,31\n10,2,3,47,47\n11,2,4,52,52\n12,3,4,68,68\n";
    let expected = build_matrix_with(&[(1, 0, 16.0), (2, 0, f64::INFINITY), (0, 3, f64::INFINITY)]);
    for header in ["cost,reverse_cost", "cost,rcost", "km_forward,km_back"] {
        assert_parses(format!("id,source,target,{header}\n{rows}"), "", &expected);
    }
    let file = format!("id,source,target,cost,reverse_cost\n{rows}");
    assert_rejected(file, "format=two-way", "has no effect");
    assert_warns(
        format_edge_list("km,reverse_cost", "#,1"),
        &build_matrix(),
        "`reverse_cost` is ignored",
    );
}

/// Returns a row for each cell of [`build_matrix`], as `format_row(index, from, to, cost)` formats it.
fn format_long_table(
    header: &str,
    format_row: impl Fn(usize, usize, usize, f64) -> String,
) -> String {
    let costs = collect_edge_lengths(&build_matrix()).into_iter().enumerate();
    let rows = costs.map(|(cell, cost)| format_row(cell, cell / 4, cell % 4, cost) + "\n");
    format!("{header}\n{}", String::from_iter(rows))
}

#[test]
fn long_format_matrix_parses_as_edge_list() {
    let format_row = |_, from, to, cost| format!("{from},{to},{cost}");
    let format_indexed_row = |cell, from, to, cost| format!("{cell},{from},{to},{cost}");
    for file in [
        format_long_table(",,0", format_row),
        format_long_table("from,to,km", |_, from, to, cost| format!("{from},{to}.0,{cost}")),
        format_long_table("Var1,Var2,value", format_row),
        format_long_table("\"\",Var1,Var2,value", format_indexed_row),
        format_long_table("Var1,Var2,value", format_indexed_row).replace(',', " "),
        format_long_table(",level_0,level_1,0", format_indexed_row),
        format_long_table(",index,variable,value", format_indexed_row),
    ] {
        assert_parses(&file, "", &build_matrix());
        assert_parses(&file, "format=edges", &build_matrix());
    }
    let with_gaps = format_long_table(",,0", |_, from, to, cost| format!("{from}7,{to}7,{cost}"));
    assert_hint_resolves(with_gaps, "format=edges", &build_matrix());
}

#[test]
fn locations_named_origin_and_destination_are_not_header() {
    let file = ALL_PAIRS.replace("Forge", "Origin").replace("Quarry", "Destination");
    assert_parses(file, "", &build_matrix());
}

#[test]
fn networkx_edge_list_parses() {
    let format_file = |attributes: &str| {
        let format_edge = |row: &str| {
            let (endpoints, cost) = row.rsplit_once(',').unwrap();
            format!("{} {{{}}}\n", endpoints.replace(',', " "), attributes.replace('#', cost))
        };
        String::from_iter(ALL_PAIRS.lines().map(format_edge))
    };
    assert_parses_with_names(format_file("'weight': #"), "", &build_matrix());
    assert_parses_with_names(
        format_file("'road': 'A3, north', 'weight': np.float64(#), 'lanes': 2"),
        "",
        &build_matrix(),
    );
    assert_rejected(format_file(""), "", "this edge list has no cost column");
    assert_rejected(format_file("'weight': #") + "Weir {}", "", "f:7: `Weir {}` is not an edge");
}
