//! Checks whether a plan is large enough for any difference to be significant.

use evotsp_experiments::Statistics;
use evotsp_stats::{compute_min_rank_sum_p_value, compute_min_signed_rank_p_value};

use super::significance::Family;
use super::test_options::TestOptions;
use crate::text::format_count;

/// The search limit for instance and seed counts, far above what any plan needs.
const MAX_COUNT: usize = 2000;

/// Returns a warning if a plan of this size is too small for any difference to be significant under
/// `statistics`. The warning states how many instances or seeds would suffice.
pub fn format_power_warning(
    statistics: &Statistics,
    instance_count: usize,
    seed_count: usize,
    configuration_count: usize,
) -> Option<String> {
    let is_sufficient = |instance_count, seed_count| {
        has_enough_power(statistics, instance_count, seed_count, configuration_count)
    };
    if configuration_count < 2
        || instance_count == 0
        || seed_count == 0
        || is_sufficient(instance_count, seed_count)
    {
        return None;
    }
    let min_instance_count =
        (instance_count..MAX_COUNT).find(|&count| is_sufficient(count, seed_count));
    let min_seed_count =
        (seed_count..MAX_COUNT).find(|&count| is_sufficient(instance_count, count));
    let mut suggestions = Vec::new();
    suggestions.extend(min_instance_count.map(|count| format_count(count, "instance")));
    suggestions.extend(min_seed_count.map(|count| format_count(count, "seed")));
    let mut warning = format!(
        "with {} and {}, no difference among {} can be significant",
        format_count(instance_count, "instance"),
        format_count(seed_count, "seed"),
        format_count(configuration_count, "configuration"),
    );
    if !suggestions.is_empty() {
        warning += &format!("; use at least {}", suggestions.join(" or "));
    }
    Some(warning)
}

/// Returns whether the minimum possible p-value is significant after the correction.
fn has_enough_power(
    statistics: &Statistics,
    instance_count: usize,
    seed_count: usize,
    configuration_count: usize,
) -> bool {
    let options = TestOptions::choose(statistics, instance_count);
    let min_p_value = if options.is_over_instances() {
        compute_min_signed_rank_p_value(instance_count)
    } else {
        compute_min_rank_sum_p_value(std::iter::repeat_n(
            [seed_count.min(MAX_COUNT); 2],
            instance_count,
        ))
    };
    let has_control = !statistics.control.is_empty();
    let family = if has_control { Family::AgainstControl(0) } else { Family::AgainstBest };
    min_p_value * family.get_max_correction_factor(configuration_count) <= options.level
}
