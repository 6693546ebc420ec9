//! Seeded property tests of the text formats: every dialect of a file parses to the same instance,
//! and no corruption causes a panic.

use evotsp_input::{Batch, Reading};
use evotsp_model::{Instance, Rng, Tour};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::support::{collect_edge_lengths, parse_input};

type Rows = Vec<Vec<String>>;

fn choose_item<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.below(choices.len())]
}

/// Returns a number that is too large to be mistaken for degrees, a count or an id.
fn sample_number(rng: &mut Rng, decimal_count: i32) -> f64 {
    let scale = 10_f64.powi(decimal_count);
    ((400.0 + 500.0 * rng.unit()) * scale).round() / scale
}

fn format_name(city: usize) -> String {
    format!("{}{city}", ["Forge", "Köln", "Weir"][city % 3])
}

/// Generates points with or without a count, ids and names, or with both coordinates in one cell.
fn generate_points(rng: &mut Rng, city_count: usize, decimal_count: i32) -> (Rows, Instance) {
    let points: Vec<_> = (0..city_count)
        .map(|_| [sample_number(rng, decimal_count), sample_number(rng, decimal_count)])
        .collect();
    let (has_ids, has_names, first_id) = (rng.draw_bool(0.5), rng.draw_bool(0.5), rng.below(2));
    let is_one_cell = rng.draw_bool(0.2);
    let mut rows = Rows::new();
    if rng.draw_bool(0.5) {
        rows.push(vec![city_count.to_string()]);
    }
    for (city, [x, y]) in points.iter().enumerate() {
        let mut row = Vec::from_iter(has_ids.then(|| (first_id + city).to_string()));
        row.extend(has_names.then(|| format_name(city)));
        if is_one_cell {
            row.push(format!("\"POINT ({x} {y})\""));
        } else {
            row.extend([x.to_string(), y.to_string()]);
        }
        rows.push(row);
    }
    (rows, Instance::from_plane("", &points).unwrap())
}

fn generate_symmetric_costs(rng: &mut Rng, city_count: usize, decimal_count: i32) -> Vec<f64> {
    let mut costs = vec![0.0; city_count * city_count];
    for (from, to) in (0..city_count).flat_map(|from| (0..from).map(move |to| (from, to))) {
        costs[from * city_count + to] = sample_number(rng, decimal_count);
        costs[to * city_count + from] = costs[from * city_count + to];
    }
    costs
}

/// Generates a count, optional names, and a full or triangular matrix.
fn generate_matrix(rng: &mut Rng, city_count: usize, decimal_count: i32) -> (Rows, Instance) {
    let mut costs = generate_symmetric_costs(rng, city_count, decimal_count);
    let mut rows = vec![vec![city_count.to_string()]];
    let layout = choose_item(rng, &["full", "named", "lower", "upper"]);
    if layout == "named" {
        rows.extend((0..city_count).map(|city| vec![format_name(city)]));
    } else if layout == "full" {
        costs[1] = f64::INFINITY;
    }
    let forbidden_token = choose_item(rng, &["inf", "nan", "NA", "null"]);
    let format_cost =
        |cost: &f64| if cost.is_finite() { cost.to_string() } else { forbidden_token.into() };
    for (from, row) in costs.chunks(city_count).enumerate() {
        let listed_costs = match layout {
            "lower" => &row[..from],
            "upper" => &row[from + 1..],
            _ => row,
        };
        rows.push(listed_costs.iter().map(format_cost).collect());
    }
    (rows, Instance::from_incomplete_matrix("", city_count, costs).unwrap())
}

/// Generates each pair once or in both directions, in random order, with ids from 0 or from 1.
fn generate_edge_list(rng: &mut Rng, city_count: usize, decimal_count: i32) -> (Rows, Instance) {
    let costs = generate_symmetric_costs(rng, city_count, decimal_count);
    let (first_id, has_both_directions) = (rng.below(2), rng.draw_bool(0.5));
    let mut rows = Rows::new();
    for (cell, cost) in costs.iter().enumerate() {
        let (from, to) = (cell / city_count + first_id, cell % city_count + first_id);
        if from < to || has_both_directions {
            rows.push(vec![from.to_string(), to.to_string(), cost.to_string()]);
        }
    }
    rng.shuffle(&mut rows);
    let counts = format!("{city_count} {}", rows.len());
    let mut header = choose_item(rng, &["", "from to cost", "Var1 Var2 value", &counts]);
    if rng.draw_bool(0.2) {
        // The format of networkx.
        header = "";
        for row in &mut rows {
            row[2] = format!("{{'weight': {}}}", row[2]);
        }
    }
    rows.insert(0, header.split_whitespace().map(String::from).collect());
    (rows, Instance::from_incomplete_matrix("", city_count, costs).unwrap())
}

/// Serialises `rows` with a random delimiter, indentation and line ending.
fn serialize_rows(rows: &Rows, rng: &mut Rng) -> Vec<u8> {
    let delimiter = choose_item(rng, &[" ", "  ", "\t", ",", ", ", ";"]);
    let (indent, line_end) =
        (choose_item(rng, &["", "", "  "]), choose_item(rng, &["\n", "\r\n", "\r"]));
    let mut text = choose_item(rng, &["", "", "\u{feff}", "\n"]).to_owned();
    for row in rows {
        text += &format!("{indent}{}{line_end}", row.join(delimiter));
        if rng.draw_bool(0.1) {
            text += line_end;
        }
    }
    text.into()
}

fn generate_file(rng: &mut Rng) -> (Vec<u8>, Instance) {
    let (city_count, decimal_count) = (4 + rng.below(6), choose_item(rng, &[0, 2, 5]));
    let (rows, instance) = choose_item(
        rng,
        &[generate_points, generate_matrix, generate_edge_list],
    )(rng, city_count, decimal_count);
    (serialize_rows(&rows, rng), instance)
}

/// Generates a batch file, and the instance and the tour of each of its lines.
fn generate_batch(rng: &mut Rng) -> (Vec<u8>, Vec<(Instance, Tour)>) {
    let (first_id, is_closed) = (rng.below(2) as u32, rng.draw_bool(0.5));
    let (mut rows, mut instances) = (Rows::new(), Vec::new());
    for _ in 0..1 + rng.below(4) {
        let points: Vec<_> = (0..3 + rng.below(6)).map(|_| [rng.unit(), rng.unit()]).collect();
        let mut order: Vec<u32> = (0..points.len() as u32).collect();
        rng.shuffle(&mut order);
        let mut row: Vec<_> = points.as_flattened().iter().map(f64::to_string).collect();
        row.push("output".into());
        let cities = order.iter().chain(is_closed.then_some(&order[0]));
        row.extend(cities.map(|city| (city + first_id).to_string()));
        rows.push(row);
        instances.push((Instance::from_plane("", &points).unwrap(), Tour::new(order).unwrap()));
    }
    (serialize_rows(&rows, rng), instances)
}

fn generate_insertion() -> impl Strategy<Value = Vec<u8>> {
    let pattern = r#"-1|0|4|1e308|nan|output|EOF|from to|POINT \(|[\r\n\t ",;.#é\[\]()-]"#;
    prop_oneof![pattern.prop_map(String::into_bytes), prop::collection::vec(any::<u8>(), 0..3)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_dialect_parses_to_same_instance(seed: u64) {
        let (file, expected) = generate_file(&mut Rng::new(seed));
        let content = String::from_utf8_lossy(&file);
        let input = parse_input(&file, "").0.unwrap_or_else(|error| panic!("{error} in {content:?}"));
        prop_assert_eq!(collect_edge_lengths(&input.instance), collect_edge_lengths(&expected), "{:?}", content);
    }

    #[test]
    fn every_batch_dialect_parses_to_same_instances_and_tours(seed: u64) {
        let (file, expected) = generate_batch(&mut Rng::new(seed));
        let batch = Batch::parse(&file, "f", &Reading::default()).unwrap().unwrap();
        prop_assert_eq!(batch.instances().len(), expected.len());
        for (actual, (instance, tour)) in batch.instances().iter().zip(&expected) {
            prop_assert_eq!(collect_edge_lengths(&batch.build_instance(actual).unwrap()), collect_edge_lengths(instance));
            prop_assert_eq!(actual.tour(), Some(tour));
        }
    }

    #[test]
    fn truncated_file_with_count_is_rejected(seed: u64) {
        let rng = &mut Rng::new(seed);
        let city_count = 6 + rng.below(4);
        let (mut rows, _) = choose_item(rng, &[generate_points, generate_matrix])(rng, city_count, 2);
        rows.retain(|row| !row.is_empty());
        if rows[0] != [city_count.to_string()] {
            rows.insert(0, vec![city_count.to_string()]);
        }
        rows.pop();
        let file = serialize_rows(&rows, rng);
        prop_assert!(parse_input(&file, "").0.is_err(), "{:?}", String::from_utf8_lossy(&file));
    }

    #[test]
    fn corrupt_files_give_instance_or_single_line_error(
        seed: u64,
        edits in prop::collection::vec((any::<Index>(), 0..4_usize, generate_insertion()), 1..4),
    ) {
        let rng = &mut Rng::new(seed);
        let mut file = if rng.draw_bool(0.8) { generate_file(rng).0 } else { generate_batch(rng).0 };
        for (position, removed_count, inserted) in edits {
            let start = position.index(file.len());
            file.splice(start..file.len().min(start + removed_count), inserted);
        }
        match parse_input(&file, "").0 {
            Ok(input) => prop_assert!(!collect_edge_lengths(&input.instance).iter().any(|x| x.is_nan())),
            Err(text) => prop_assert!(text.starts_with("f:") && !text.contains(char::is_control)),
        }
    }
}
