//! Named sets of instances.

/// The names of the groups. Each instance is in exactly one.
pub const GROUPS: &[&str] =
    &["lt100", "100-200", "200-500", "500-1500", "1500-10000", "10000+", "atsp", "other"];

/// The five groups that the thesis studies.
pub const THESIS_GROUPS: &[&str] = GROUPS.split_at(5).0;

/// The exclusive upper bound on the city count of each size class except the last.
const SIZE_CLASS_BOUNDS: [usize; 5] = [100, 200, 500, 1500, 10_000];

/// Returns the group of a symmetric instance with `city_count` cities.
pub fn size_class(city_count: usize) -> &'static str {
    GROUPS[SIZE_CLASS_BOUNDS.partition_point(|&bound| bound <= city_count)]
}

pub(crate) fn assign_group(name: &str, is_symmetric: bool, city_count: usize) -> &'static str {
    match name {
        _ if !is_symmetric => "atsp",
        // The thesis excludes these two.
        "brg180" | "linhp318" => "other",
        _ => size_class(city_count),
    }
}
