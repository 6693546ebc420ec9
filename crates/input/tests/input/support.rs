//! The fixtures and assertions that the tests share.

use std::cell::RefCell;
use std::io::{self, Write};
use std::sync::Once;

use evotsp_input::{Input, Reading};
use evotsp_model::{Instance, Metric};
use evotsp_text::find_mentions;

pub const NAMES: [&str; 4] = ["Forge", "Quarry", "Weir", "Kiln"];

/// Returns the expected instance for most files with x and y.
pub fn build_planar() -> Instance {
    Instance::from_plane("", &[[12.0, 340.0], [455.0, 78.0], [230.0, 901.0], [777.0, 512.0]])
        .unwrap()
}

/// Returns the expected instance for most files with latitudes and longitudes.
pub fn build_geographic() -> Instance {
    let points = [[43.5, 104.25], [44.75, 104.5], [43.25, 103.5], [44.5, 103.75]];
    Instance::from_points("", Metric::Haversine, points.map(|[lat, lon]| [lat, lon, 0.0]).into())
        .unwrap()
}

/// Returns the expected instance for most matrices and edge lists.
pub fn build_matrix() -> Instance {
    build_matrix_with(&[])
}

/// As [`build_matrix`], with each `(from, to, cost)` of `overrides` applied.
pub fn build_matrix_with(overrides: &[(usize, usize, f64)]) -> Instance {
    let costs = [[0, 15, 23, 31], [15, 0, 47, 52], [23, 47, 0, 68], [31, 52, 68, 0]];
    let mut costs = costs.map(|row| row.map(f64::from));
    for &(from, to, cost) in overrides {
        costs[from][to] = cost;
    }
    Instance::from_incomplete_matrix("", 4, costs.as_flattened().into()).unwrap()
}

/// Returns the length of every edge, in row-major order.
pub fn collect_edge_lengths(instance: &Instance) -> Vec<f64> {
    let n = instance.cities();
    (0..n * n).map(|cell| instance.edge_length(cell / n, cell % n)).collect()
}

thread_local! {
    static WARNINGS: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Appends to the current thread's [`WARNINGS`], so that parallel tests do not interfere.
struct WarningWriter;

impl Write for WarningWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        WARNINGS.with_borrow_mut(|warnings| warnings.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Returns the result of parsing `file`, and the warnings. `keys` are as in `x_column=2 matrix=true`.
pub fn parse_input(file: impl AsRef<[u8]>, keys: &str) -> (Result<Input, String>, String) {
    static LOGGING: Once = Once::new();
    LOGGING.call_once(|| {
        tracing_subscriber::fmt().without_time().with_writer(|| WarningWriter).init()
    });
    let mut options = Reading::default();
    for (key, value) in keys.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        options.set(key, value).unwrap();
    }
    WARNINGS.take();
    let result = Input::parse(file.as_ref(), "f", &options).map_err(|error| error.to_string());
    (result, String::from_utf8(WARNINGS.take()).unwrap())
}

/// Returns the start of `file` for an assertion message.
fn format_excerpt(file: impl AsRef<[u8]>) -> String {
    let file = file.as_ref();
    String::from_utf8_lossy(&file[..file.len().min(600)]).into()
}

/// Asserts that `file` has the edge lengths of `expected`. Returns the input and the warnings.
#[track_caller]
fn assert_edge_lengths(file: &[u8], keys: &str, expected: &Instance) -> (Input, String) {
    let (result, warnings) = parse_input(file, keys);
    let input = result.unwrap_or_else(|error| panic!("{error} in\n{}", format_excerpt(file)));
    let actual = collect_edge_lengths(&input.instance);
    assert_eq!(actual, collect_edge_lengths(expected), "{}", format_excerpt(file));
    (input, warnings)
}

/// Asserts that `file` has the edge lengths of `expected`, and causes no warning.
#[track_caller]
pub fn assert_parses(file: impl AsRef<[u8]>, keys: &str, expected: &Instance) -> Input {
    let (input, warnings) = assert_edge_lengths(file.as_ref(), keys, expected);
    assert_eq!(warnings, "", "{}", format_excerpt(file));
    input
}

/// As [`assert_parses`], and the cities must have the [`NAMES`].
#[track_caller]
pub fn assert_parses_with_names(file: impl AsRef<[u8]>, keys: &str, expected: &Instance) {
    let input = assert_parses(&file, keys, expected);
    assert_eq!(input.instance.names().unwrap_or_default(), NAMES, "{}", format_excerpt(file));
}

/// Asserts that `file` has the edge lengths of `expected`, with a warning that contains `message`.
#[track_caller]
pub fn assert_warns(file: impl AsRef<[u8]>, expected: &Instance, message: &str) {
    let (_, warnings) = assert_edge_lengths(file.as_ref(), "", expected);
    assert!(
        warnings.contains(message),
        "expected {message:?} in {warnings:?}\n{}",
        format_excerpt(file)
    );
}

/// Asserts that parsing `file` fails with an error that contains `message`.
#[track_caller]
pub fn assert_rejected(file: impl AsRef<[u8]>, keys: &str, message: &str) {
    let error = parse_input(&file, keys).0.map(drop).expect_err(&format_excerpt(&file));
    assert!(error.contains(message), "expected {message:?} in {error:?}\n{}", format_excerpt(file));
}

/// Asserts that the error or warning for `file` suggests `keys`, and that they give `expected`.
#[track_caller]
pub fn assert_hint_resolves(file: impl AsRef<[u8]>, keys: &str, expected: &Instance) {
    let (result, warnings) = parse_input(&file, "");
    let message = result.err().unwrap_or(warnings);
    let suggestions: Vec<_> = find_mentions(&message)
        .filter_map(|mention| Some(format!("{}={}", mention.key, mention.value?)))
        .collect();
    for key in keys.split_whitespace() {
        assert!(suggestions.contains(&key.to_owned()), "expected the hint {key} in {message:?}");
    }
    assert_parses(file, keys, expected);
}
