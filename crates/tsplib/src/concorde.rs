//! Concorde's tour formats, which begin with the city count and index the cities from 0.

use crate::nodes::find_consecutive_base;

/// Returns the city indices if the `(line, value)` pairs in `numbers` are a Concorde tour of
/// `city_count` cities. A list of ids is too short to match these formats.
pub(crate) fn parse_tour(numbers: &[(usize, i64)], city_count: usize) -> Option<Vec<u32>> {
    let (&(_, first), rest) = numbers.split_first()?;
    if first != city_count as i64 {
        return None;
    }
    let values: Vec<i64> = rest.iter().map(|&(_, value)| value).collect();
    let cities =
        if values.len() == city_count { values } else { parse_edges(&values, city_count)? };
    let mut sorted = cities.clone();
    sorted.sort_unstable();
    let is_permutation = find_consecutive_base(city_count, |index| sorted[index]) == Some(0);
    is_permutation.then(|| cities.iter().map(|&city| city as u32).collect())
}

/// Parses the output of `linkern`: the edge count, then the two endpoints and the length of each edge.
fn parse_edges(values: &[i64], city_count: usize) -> Option<Vec<i64>> {
    let (&edge_count, rest) = values.split_first()?;
    let (edges, []) = rest.as_chunks::<3>() else { return None };
    let is_path = edges.array_windows().all(|[edge, next]| edge[1] == next[0]);
    let is_valid = edge_count == city_count as i64 && edges.len() == city_count && is_path;
    is_valid.then(|| edges.iter().map(|edge| edge[0]).collect())
}
