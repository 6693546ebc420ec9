//! Checks the files in `tests/data` against `expected.csv`.

use evotsp_model::{Instance, Tour};
use evotsp_tsplib::read_instance;

use crate::{assert_rejected, build_data_path};

fn read_expected_rows(outcome: &str) -> Vec<Vec<&'static str>> {
    let rows = include_str!("../data/expected.csv").lines().map(|row| row.split(',').collect());
    rows.filter(|row: &Vec<_>| row[1] == outcome).collect()
}

/// Returns the length of the shortest tour that starts with `order[..prefix_length]` and contains the
/// fixed edges.
fn solve_by_brute_force(instance: &Instance, order: &mut [u32], prefix_length: usize) -> f64 {
    if prefix_length == order.len() {
        let tour = Tour::new(order.to_vec()).unwrap();
        let contains_edge = |&(a, b): &(u32, u32)| {
            let (a, b) = (a as usize, b as usize);
            tour.edges().any(|edge| edge == (a, b) || edge == (b, a))
        };
        let is_feasible = instance.fixed_edges().iter().all(contains_edge);
        return if is_feasible { instance.length(&tour) } else { f64::INFINITY };
    }
    (prefix_length..order.len()).fold(f64::INFINITY, |best, next| {
        order.swap(prefix_length, next);
        let length = solve_by_brute_force(instance, order, prefix_length + 1);
        order.swap(prefix_length, next);
        best.min(length)
    })
}

#[test]
fn valid_files_have_expected_optimum() {
    let rows = read_expected_rows("solve");
    assert_eq!(rows.len(), 48);
    for row in rows {
        let instance = read_instance(build_data_path(row[0])).unwrap();
        assert_eq!(instance.cities().to_string(), row[2], "{row:?}");
        let optimum =
            solve_by_brute_force(&instance, &mut Tour::canonical(instance.cities()).into_vec(), 1);
        assert!((optimum - row[3].parse::<f64>().unwrap()).abs() < 1e-6, "{optimum} for {row:?}");
    }
}

#[test]
fn invalid_files_report_line_and_reason() {
    let expected_messages = [
        "bad_truncated_coords.tsp:11: the file ends inside NODE_COORD_SECTION at node 5 of 6",
        "bad_truncated_matrix.tsp:13: EDGE_WEIGHT_SECTION has 18 of 21 numbers",
        "bad_dimension_too_large.tsp:4: DIMENSION is 8 but 6 nodes are listed",
        "bad_dimension_too_small.tsp:4: DIMENSION is 5 but 6 nodes are listed",
        "bad_nan.tsp:9: node 3 has the coordinate `NaN`",
        "bad_duplicate_id.tsp:11: node id 2 appears twice, first on line 8",
        "bad_cvrp.tsp:3: TYPE `CVRP` is not supported",
        "bad_html_page.tsp:1: this is an HTML page, not a TSPLIB file",
        "bad_empty.tsp:1: the file is empty",
        "bad_weight_type.tsp:5: unknown EDGE_WEIGHT_TYPE `EUCLID`",
        "bad_asymmetric_as_tsp.tsp:9: TYPE is TSP but the matrix is not symmetric: 1 to 2 is 102 \
         and 2 to 1 is 323; write TYPE : ATSP",
        "bad_fixed_edges.tsp:9: node 2 has three fixed edges",
    ];
    let rows = read_expected_rows("reject");
    assert_eq!(rows.len(), expected_messages.len());
    for (row, expected) in rows.iter().zip(expected_messages) {
        assert_rejected(read_instance(build_data_path(row[0])), expected);
    }
}

#[test]
fn matrix_row_contains_outgoing_costs() {
    let instance = read_instance(build_data_path("asymmetric.atsp")).unwrap();
    assert_eq!([(0, 1), (1, 0), (0, 0)].map(|(a, b)| instance.distance(a, b)), [213, 304, 0]);
}

#[test]
fn display_data_is_preserved() {
    let instance = read_instance(build_data_path("matrix_display_data.tsp")).unwrap();
    assert_eq!(instance.display().unwrap()[..2], [[37.0, 11.0], [24.0, 22.0]]);
}

#[test]
fn missing_file_is_io_error() {
    let error = read_instance(build_data_path("absent.tsp")).unwrap_err();
    assert!(error.is_io() && error.to_string().contains("absent.tsp: "), "{error}");
}
