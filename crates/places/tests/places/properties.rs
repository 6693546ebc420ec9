//! Seeded property tests: every dialect of a table gives the same instance, and no input panics.

use std::io::Write;

use evotsp_model::{Instance, Metric, Rng, Tour};
use evotsp_places::{Format, Route, parse_route_ids};
use flate2::Compression;
use flate2::write::GzEncoder;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::{collect_costs, try_parse};

#[derive(Clone)]
enum Cell {
    Text(String),
    Number(f64),
}

fn choose<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.below(choices.len())]
}

/// Returns a random table of points or a matrix, and the instance that it represents.
fn generate_table(rng: &mut Rng) -> (Vec<Vec<Cell>>, Instance) {
    const NAMES: [&str; 7] = ["Köln", "a, b", "a;b", "the \"Old\"", "two\nlines", "a\tb|c", "No 5"];
    let text = |text: &str| Cell::Text(text.into());
    let city_count = 3 + rng.below(6);
    let names: Vec<_> =
        (0..city_count).map(|city| format!("{} {city}", choose(rng, &NAMES))).collect();
    let unit = choose(rng, &[100.0, 1e5]);
    let number = |rng: &mut Rng| ((rng.unit() * 160.0 - 80.0) * unit).round() / unit;
    if rng.draw_bool(0.6) {
        let points: Vec<_> = (0..city_count).map(|_| [number(rng), number(rng)]).collect();
        let (header, instance) = if rng.draw_bool(0.5) {
            let points = points.iter().map(|&[lat, lon]| [lat, lon, 0.0]).collect();
            (
                ["Name", "LAT", "Longitude", "load"],
                Instance::from_points("", Metric::Haversine, points),
            )
        } else {
            (["name", "x", "Y", "load"], Instance::from_plane("", &points))
        };
        let mut order = [0, 1, 2, 3];
        rng.shuffle(&mut order);
        let row = |city: usize| {
            let [a, b] = points[city].map(Cell::Number);
            [text(&names[city]), a, b, Cell::Number(city as f64)]
        };
        let rows = [header.map(text)].into_iter().chain((0..city_count).map(row));
        let rows = rows.map(|row| order.map(|column| row[column].clone()).into()).collect();
        return (rows, instance.unwrap().with_names(names).unwrap());
    }
    // The last column has no forbidden edge, since the matrix's width would otherwise be ambiguous.
    let cost = |cell: usize| match cell % city_count {
        to if to == cell / city_count => 0.0,
        to if to + 1 < city_count && cell / city_count + 1 < city_count && rng.draw_bool(0.2) => {
            f64::INFINITY
        }
        _ => (number(rng).abs() * 100.0 + 1.0).round() / 100.0,
    };
    let costs: Vec<_> = (0..city_count * city_count).map(cost).collect();
    let forbidden = text(choose(rng, &["", "inf", "Infinity"]));
    let cell = |&cost: &f64| if cost.is_finite() { Cell::Number(cost) } else { forbidden.clone() };
    let mut rows: Vec<Vec<_>> =
        costs.chunks(city_count).map(|row| row.iter().map(cell).collect()).collect();
    let mut instance = Instance::from_incomplete_matrix("", city_count, costs).unwrap();
    let (has_header, has_row_labels) = (rng.draw_bool(0.5), rng.draw_bool(0.5));
    if has_row_labels {
        rows.iter_mut().zip(&names).for_each(|(row, name)| row.insert(0, text(name)));
    }
    if has_header {
        let corner = has_row_labels.then(|| text(choose(rng, &["", "from/to"])));
        rows.insert(0, corner.into_iter().chain(names.iter().map(|name| text(name))).collect());
    }
    if has_header || has_row_labels {
        instance = instance.with_names(names).unwrap();
    }
    (rows, instance)
}

/// Serializes `rows` in a random dialect and encoding. Returns the bytes and the keys to read them.
fn serialize_table(rows: &[Vec<Cell>], rng: &mut Rng) -> (Vec<u8>, &'static str) {
    let delimiter = choose(rng, &[",", ";", "\t", "|"]);
    let [has_comma, quotes_all, is_spaced, has_trailing_delimiter, has_title, has_sep_line] =
        [(); 6].map(|()| rng.draw_bool(0.3));
    let field = |cell: &Cell| {
        let text = match cell {
            Cell::Text(text) => text.clone(),
            Cell::Number(number) => {
                number.to_string().replace('.', if has_comma { "," } else { "." })
            }
        };
        let needs_quotes = quotes_all || text.contains(['"', '\n']) || text.contains(delimiter);
        if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    };
    let mut text = if has_sep_line { format!("sep={delimiter}\n") } else { String::new() };
    if has_title {
        text += &format!("Tuesday round{delimiter}{delimiter}\n");
    }
    for row in rows {
        let cells: Vec<_> =
            row.iter().map(field).chain(has_trailing_delimiter.then(String::new)).collect();
        text += &cells.join(&format!("{delimiter}{}", if is_spaced { " " } else { "" }));
        text += choose(rng, &["\n", "\n", "\n", "\n\n", "\n  \n"]);
        if rng.draw_bool(0.1) {
            text += &format!("{delimiter}{delimiter}\n");
        }
    }
    let text = text.replace('\n', choose(rng, &["\n", "\r\n", "\r"]));
    let with_bom = format!("\u{feff}{text}");
    let (bytes, keys): (Vec<u8>, _) = match rng.below(6) {
        0 => (with_bom.into(), ""),
        1 => (with_bom.encode_utf16().flat_map(u16::to_le_bytes).collect(), ""),
        2 => (with_bom.encode_utf16().flat_map(u16::to_be_bytes).collect(), ""),
        3 => (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), "encoding=utf-16le"),
        4 => (text.chars().map(|c| c as u8).collect(), "encoding=windows-1252"),
        _ => (text.into(), ""),
    };
    if rng.draw_bool(0.9) {
        return (bytes, keys);
    }
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&bytes).unwrap();
    (encoder.finish().unwrap(), keys)
}

fn generate_insertion() -> impl Strategy<Value = Vec<u8>> {
    let tokens = "-1|0|1e308|nan|-inf|1,234|lat|x|sep=|[\r\n\t \",;.°é-]";
    prop_oneof![tokens.prop_map(String::into_bytes), prop::collection::vec(any::<u8>(), 0..3)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_dialect_parses_to_the_same_instance(seed: u64) {
        let rng = &mut Rng::new(seed);
        let (rows, expected) = generate_table(rng);
        let (file, keys) = serialize_table(&rows, rng);
        let file_text = String::from_utf8_lossy(&file).replace('\0', "");
        let (actual, _) =
            try_parse(&file, keys).unwrap_or_else(|error| panic!("{error} in {file_text:?}"));
        prop_assert_eq!(collect_costs(&actual), collect_costs(&expected), "{:?}", file_text);
        prop_assert_eq!(actual.names(), expected.names(), "{:?}", file_text);
    }

    #[test]
    fn corrupt_file_round_trips_or_gives_a_one_line_error(
        seed: u64,
        edits in prop::collection::vec((any::<Index>(), 0..4_usize, generate_insertion()), 1..4),
    ) {
        let rng = &mut Rng::new(seed);
        let (mut file, keys) = serialize_table(&generate_table(rng).0, rng);
        for (position, removed_count, inserted) in edits {
            let start = position.index(file.len());
            file.splice(start..file.len().min(start + removed_count), inserted);
        }
        match try_parse(&file, keys).map_err(|error| error.to_string()) {
            Ok((instance, table)) => {
                let mut csv = Vec::new();
                let tour = Tour::canonical(instance.cities());
                Route::new(&instance, Some(&table), &tour).write(Format::Csv, &mut csv).unwrap();
                let ids = parse_route_ids(str::from_utf8(&csv).unwrap(), "f", &instance, Some(&table));
                let ids = ids.unwrap().unwrap();
                prop_assert!(ids.iter().map(|&(_, id)| id).eq(1..=tour.len() as i64));
            }
            Err(text) => prop_assert!(text.starts_with("f:") && !text.contains(char::is_control)),
        }
    }
}
