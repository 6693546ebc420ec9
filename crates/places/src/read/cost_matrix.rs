//! A dense cost matrix, and heuristics for costs that may mark forbidden edges.

use std::hash::{DefaultHasher, Hash, Hasher};

use evotsp_model::Instance;
use evotsp_text::{ParseError, ParseResult};

use super::keys::NO_ROAD;

/// Edge costs in row-major order, with 0 on the diagonal and infinity for a forbidden edge.
pub(super) struct CostMatrix {
    pub city_count: usize,
    pub values: Vec<f64>,
}

impl CostMatrix {
    pub fn get(&self, from: usize, to: usize) -> f64 {
        self.values[from * self.city_count + to]
    }

    /// Builds the instance. `line_of` maps a row index to its line number, for errors.
    pub fn into_instance(
        self,
        name: String,
        names: Option<Vec<String>>,
        line_of: impl Fn(usize) -> usize,
    ) -> ParseResult<Instance> {
        let Self { city_count, values } = self;
        // The only remaining error is a cost that is too large.
        let magnitude =
            |&index: &usize| if values[index].is_finite() { values[index].abs() } else { 0.0 };
        let largest =
            (0..values.len()).max_by(|a, b| magnitude(a).total_cmp(&magnitude(b))).unwrap_or(0);
        let mut instance = Instance::from_incomplete_matrix(name, city_count, values);
        if let Some(names) = names {
            instance = instance.and_then(|instance| instance.with_names(names));
        }
        instance
            .map_err(|error| ParseError::at_line(line_of(largest / city_count), error.to_string()))
    }

    fn row(&self, from: usize) -> &[f64] {
        &self.values[from * self.city_count..][..self.city_count]
    }

    /// Returns whether some edge has a finite nonzero cost, so that the cities are not all coincident.
    pub fn has_nonzero_cost(&self) -> bool {
        self.values.iter().any(|&value| value != 0.0 && value.is_finite())
    }

    /// Returns the number of unexplained zero-cost edges, if they exceed a third of all edges.
    ///
    /// Zeros are expected between coincident cities, which have equal rows, and in an all-zero row or
    /// column, which models an open path as a closed tour.
    pub fn count_suspicious_zeros(&self) -> Option<usize> {
        let city_count = self.city_count;
        let is_frequent = |zero_count: usize| 3 * zero_count > city_count * (city_count - 1);
        if !is_frequent(self.values.iter().filter(|&&value| value == 0.0).count() - city_count) {
            return None;
        }
        let has_zero_row: Vec<bool> =
            (0..city_count).map(|from| self.row(from).iter().all(|&value| value == 0.0)).collect();
        let has_zero_column: Vec<bool> = (0..city_count)
            .map(|to| (0..city_count).all(|from| self.get(from, to) == 0.0))
            .collect();
        let row_hashes: Vec<u64> = (0..city_count).map(|city| hash_row(self.row(city))).collect();
        let mut zero_count = 0;
        for from in (0..city_count).filter(|&from| !has_zero_row[from]) {
            for to in (0..city_count).filter(|&to| !has_zero_column[to]) {
                zero_count +=
                    usize::from(self.get(from, to) == 0.0 && row_hashes[from] != row_hashes[to]);
            }
        }
        is_frequent(zero_count).then_some(zero_count)
    }

    /// Returns the maximum cost if it appears to mark forbidden edges: it is repeated and far above all
    /// other costs. A smaller ratio suffices for a number such as 9999.
    pub fn detect_sentinel(&self) -> Option<f64> {
        let costs = || self.values.iter().copied().filter(|value| value.is_finite());
        let max = costs().fold(0.0, f64::max);
        let second_max = costs().filter(|&cost| cost < max).fold(0.0, f64::max);
        let is_all_nines = max >= 999.0 && max.to_string().bytes().all(|c| c == b'9');
        let min_ratio = if is_all_nines { 2.0 } else { 100.0 };
        let is_outlier = second_max > 0.0 && max >= min_ratio * second_max;
        (is_outlier && costs().filter(|&cost| cost == max).count() > 1).then_some(max)
    }

    /// Finds a city that is disconnected from the best-connected city once edges that cost `sentinel`
    /// or more are removed. The flag is `true` if it cannot be reached, and `false` if it cannot be
    /// left.
    pub fn find_disconnected_city(&self, sentinel: f64) -> Option<(usize, bool)> {
        let count_neighbours = |city: usize| {
            let has_edge =
                |&other: &usize| self.get(city, other).max(self.get(other, city)) < sentinel;
            (0..self.city_count).filter(has_edge).count()
        };
        let hub = (0..self.city_count).max_by_key(|&city| count_neighbours(city))?;
        if let Some(city) = self.find_unreachable(hub, |from, to| self.get(from, to) < sentinel) {
            return Some((city, true));
        }
        Some((self.find_unreachable(hub, |from, to| self.get(to, from) < sentinel)?, false))
    }

    /// Returns the first city that is unreachable from `start`.
    fn find_unreachable(
        &self,
        start: usize,
        has_edge: impl Fn(usize, usize) -> bool,
    ) -> Option<usize> {
        let mut unvisited: Vec<usize> =
            (0..self.city_count).filter(|&city| city != start).collect();
        let mut stack = vec![start];
        while let Some(from) = stack.pop() {
            stack.extend(unvisited.extract_if(.., |&mut to| has_edge(from, to)));
        }
        unvisited.first().copied()
    }
}

pub(super) fn format_negative_cost_warning(cost: f64) -> String {
    let cost = cost.to_string();
    format!(
        "a negative distance reduces the tour length; if it marks a forbidden edge, set {}",
        NO_ROAD.with_value(&cost)
    )
}

/// Returns the warning for a `marker` such as `nan` in a cost cell.
pub(super) fn format_missing_cost_warning(marker: &str) -> String {
    let key = NO_ROAD.with_value(marker);
    format!("`{marker}` is read as a forbidden edge; confirm with {key}")
}

fn hash_row(row: &[f64]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for value in row {
        value.to_bits().hash(&mut hasher);
    }
    hasher.finish()
}
