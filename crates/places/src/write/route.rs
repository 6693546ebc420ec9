//! A tour with the data that the writers need.

use std::sync::OnceLock;

use evotsp_model::{Instance, Metric, Tour};
use evotsp_text::sanitize_text;

use super::number_format::{push_float, round_to_decimals};
use super::string_column::StringColumn;
use crate::table::{Column, Content, GENERATED_COLUMNS, GENERATED_PREFIX, Table, count_prefixes};

/// A tour with its leg lengths and the input's columns.
pub struct Route<'a> {
    pub(super) instance: &'a Instance,
    pub(super) table: Option<&'a Table>,
    /// The input's columns, with unique names.
    pub(super) columns: Vec<Column>,
    /// The cells of each column in stop order, built on first use.
    cells: Vec<OnceLock<StringColumn>>,
    /// A closed tour repeats its first stop at the end.
    pub(super) stops: Vec<Stop>,
    pub(super) length: f64,
    /// The number of decimals in human-readable lengths.
    pub(super) decimals: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub city: usize,
    pub id: i64,
    /// The length of the edge from the previous stop.
    pub leg: f64,
    pub total: f64,
}

impl<'a> Route<'a> {
    /// Creates the route for a `tour` of `instance`. `table` must be the one that was read with it.
    pub fn new(instance: &'a Instance, table: Option<&'a Table>, tour: &Tour) -> Self {
        Self::with_length(instance, table, tour, instance.length(tour))
    }

    /// Like [`Self::new`], for a tour whose `length` is known.
    pub fn with_length(
        instance: &'a Instance,
        table: Option<&'a Table>,
        tour: &Tour,
        length: f64,
    ) -> Self {
        let mut stops = Vec::with_capacity(tour.len() + 1);
        let first = tour[0] as usize;
        stops.push(Stop { city: first, id: instance.id(first), leg: 0.0, total: 0.0 });
        let mut total = 0.0;
        for (from, city) in instance.iter_edges(tour) {
            // The `GEO` metric puts a city 1 km from itself.
            let leg = if from == city { 0.0 } else { instance.edge_length(from, city) };
            total += leg;
            stops.push(Stop { city, id: instance.id(city), leg, total });
        }
        let columns = match (table, instance.names()) {
            (Some(table), _) => table.deduplicate_columns(),
            (None, Some(_)) => vec![Column { name: "name".into(), content: Content::Name }],
            (None, None) => Vec::new(),
        };
        let cells = vec![OnceLock::new(); columns.len()];
        Self {
            instance,
            table,
            columns,
            cells,
            stops,
            length,
            decimals: choose_decimals(instance, length),
        }
    }

    /// Formats `length` with a precision that suits the legs, and with its unit if that is known.
    pub fn format_length(&self, length: f64) -> String {
        format!("{length:.*}{}", self.decimals, self.unit())
    }

    /// Returns the unit suffix of human-readable lengths.
    pub(super) fn unit(&self) -> &'static str {
        if self.is_in_km() { " km" } else { "" }
    }

    /// Rounds `length` for machine-readable output. Six extra decimals still hide summation error.
    pub(super) fn round_length(&self, length: f64) -> f64 {
        round_to_decimals(length, self.decimals + 6)
    }

    pub(super) fn is_in_km(&self) -> bool {
        self.instance
            .geometry()
            .is_some_and(|(metric, _)| matches!(metric, Metric::Geo | Metric::Haversine))
    }

    pub(super) fn is_open(&self) -> bool {
        self.instance.ends().is_some()
    }

    /// Returns a caption such as `towns: a round trip of 358.27 km through 9 places`. The reader of
    /// text routes recognizes a file by this wording.
    pub(super) fn format_caption(&self) -> String {
        let (name, city_count) = (sanitize_text(self.instance.name()), self.instance.cities());
        let kind = if self.is_open() { "path" } else { "round trip" };
        let noun = if city_count == 1 { "place" } else { "places" };
        format!(
            "{name}: a {kind} of {} through {city_count} {noun}",
            self.format_length(self.length)
        )
    }

    /// Returns the column names for the stop number, the city id, the leg and the total.
    pub(super) fn build_generated_names(&self) -> [String; 4] {
        let prefix_counts =
            self.columns.iter().filter_map(|c| count_prefixes(&GENERATED_COLUMNS, &c.name));
        let prefix = GENERATED_PREFIX.repeat(prefix_counts.max().map_or(0, |count| count + 1));
        let id = if self.table.is_some() { "row" } else { "id" };
        let [leg, total] = if self.is_in_km() { ["leg_km", "total_km"] } else { ["leg", "total"] };
        ["stop", id, leg, total].map(|name| format!("{prefix}{name}"))
    }

    /// Returns the cells of `columns[column]` in stop order, cached for all formats.
    pub(super) fn cells(&self, column: usize) -> &StringColumn {
        self.cells[column].get_or_init(|| self.collect_cells(column, self.stops.len()))
    }

    /// Collects the cells of the first `stop_count` stops. Coordinates are formatted as decimal
    /// numbers.
    pub(super) fn collect_cells(&self, column: usize, stop_count: usize) -> StringColumn {
        // Tour order is random access, so a loop that only loads lets the cache misses overlap.
        let cities = self.stops[..stop_count].iter().map(|stop| stop.city);
        let cells: Vec<&str> =
            match (self.columns[column].content, self.table, self.instance.names()) {
                (Content::Coordinate(axis), Some(table), _) => {
                    let numbers: Vec<f64> = cities.map(|city| table.points[city][axis]).collect();
                    return StringColumn::from_items(numbers, push_float);
                }
                (Content::Other(column), Some(table), _) => {
                    cities.map(|city| table.cell(city, column)).collect()
                }
                (Content::Name, _, Some(names)) => {
                    cities.map(|city| names[city].as_str()).collect()
                }
                _ => vec![""; stop_count],
            };
        StringColumn::from_items(cells, String::push_str)
    }

    /// Returns the items of `by_city` in stop order.
    pub(super) fn arrange_by_stop<T: Copy>(&self, by_city: &[T]) -> Vec<T> {
        self.stops.iter().map(|stop| by_city[stop.city]).collect()
    }

    /// Returns the name of `city`, or its id if it has none.
    pub(super) fn format_label(&self, city: usize) -> String {
        match self.instance.names() {
            Some(names) if !names[city].is_empty() => sanitize_text(&names[city]),
            _ => self.instance.id(city).to_string(),
        }
    }
}

/// Returns enough decimals for three significant digits of the mean leg.
fn choose_decimals(instance: &Instance, length: f64) -> usize {
    let mean = length.abs() / instance.cities() as f64;
    if instance.is_integral() || mean == 0.0 {
        return 0;
    }
    (2.0 - mean.log10().floor()).clamp(2.0, 15.0) as usize
}
