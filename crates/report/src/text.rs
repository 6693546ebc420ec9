//! Formats numbers and names for display.

pub(crate) use evotsp_text::{sanitize_text, truncate_middle};

/// Formats `value` with about three significant digits and at most two decimals.
pub(crate) fn format_number(value: f64) -> String {
    let text = match value.abs() {
        magnitude if magnitude >= 99.95 => format_integer(value),
        magnitude if magnitude >= 9.995 => format!("{value:.1}"),
        _ => format!("{value:.2}"),
    };
    if text == "-0.00" { "0.00".into() } else { text }
}

/// Formats a range such as `2.63–4.49`, adding decimals until the bounds differ.
pub(crate) fn format_range(low: f64, high: f64) -> String {
    let mut bounds = [format_number(low), format_number(high)];
    for decimals in 1..=12 {
        if bounds[0] == bounds[1] {
            bounds = [low, high].map(|bound| format!("{bound:.decimals$}"));
        }
    }
    bounds.join("–")
}

/// Formats `value` with a per cent sign.
pub(crate) fn format_percent(value: f64) -> String {
    format!("{} %", format_number(value))
}

/// Formats a significance or confidence level, such as `5 %` for 0.05.
pub(crate) fn format_level(fraction: f64) -> String {
    format!("{} %", (fraction * 1e12).round() / 1e10)
}

/// Formats `value` as the nearest integer, with commas as thousands separators.
pub(crate) fn format_integer(value: f64) -> String {
    let mut text = format!("{:.0}", value.round() + 0.0);
    let sign = usize::from(text.starts_with('-'));
    for index in (sign + 1..text.len().saturating_sub(2)).rev().step_by(3) {
        text.insert(index, ',');
    }
    text
}

/// Formats a tour length, with three decimals if it is not an integer and below a million.
pub(crate) fn format_length(value: f64) -> String {
    if value.fract() == 0.0 || value.abs() >= 1e6 {
        format_integer(value)
    } else {
        format!("{value:.3}")
    }
}

/// Formats `value` like [`format_number`], but with two significant digits below 0.1.
pub(crate) fn format_small_number(value: f64) -> String {
    if value > 0.0 && value < 0.1 { format_two_digits(value) } else { format_number(value) }
}

pub(crate) fn format_p_value(p: f64) -> String {
    match p {
        ..0.001 => "< 0.001".into(),
        ..0.1 => format!("{p:.3}"),
        _ => format!("{p:.2}"),
    }
}

/// Formats `p` for a sentence: `p = 0.012` or `p < 0.001`.
pub(crate) fn format_p_clause(p: f64) -> String {
    let value = format_p_value(p);
    if value.starts_with('<') { format!("p {value}") } else { format!("p = {value}") }
}

fn format_two_digits(value: f64) -> String {
    format!("{value:.*}", (1.0 - value.log10().floor()).clamp(0.0, 9.0) as usize)
}

/// Returns the display name of `group`. Plans and CSV files use the short name.
pub(crate) fn format_group_name(group: &str) -> &str {
    match group {
        "lt100" => "under 100 cities",
        "100-200" => "100–199 cities",
        "200-500" => "200–499 cities",
        "500-1500" => "500–1,499 cities",
        "1500-10000" => "1,500–9,999 cities",
        "10000+" => "10,000 cities or more",
        "atsp" => "asymmetric costs",
        "other" => "special cases",
        group => group,
    }
}

/// Formats `count` and `noun`, such as `1 run` or `1,200 runs`.
pub(crate) fn format_count(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", format_integer(count as f64), if count == 1 { "" } else { "s" })
}

/// Formats `items` as `a, b and c`, or as `a, b and 3 more` if there are more than `limit`.
pub(crate) fn format_list(items: &[impl AsRef<str>], limit: usize) -> String {
    let mut words: Vec<String> = items.iter().take(limit).map(|i| i.as_ref().to_owned()).collect();
    if items.len() > limit {
        words.push(format!("{} more", items.len() - limit));
    }
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn format_number_keeps_about_three_digits() {
        let values = [0.0, -0.001, 0.456, 9.996, 45.67, 99.96, 1234.5, -123456.0, 1e6];
        let expected =
            ["0.00", "0.00", "0.46", "10.0", "45.7", "100", "1,235", "-123,456", "1,000,000"];
        assert_eq!(values.map(format_number), expected);
        assert_eq!([0.00123, 0.05, 1.5].map(format_small_number), ["0.0012", "0.050", "1.50"]);
        assert_eq!(
            [format_range(2.634, 44.9), format_range(299.98, 300.04)],
            ["2.63–44.9", "299.98–300.04"]
        );
        assert_eq!(
            [0.0004, 0.0123, 0.5].map(format_p_clause),
            ["p < 0.001", "p = 0.012", "p = 0.50"]
        );
    }

    #[test]
    fn lists_and_labels_are_truncated() {
        assert_eq!(format_list(&["a"], 2), "a");
        assert_eq!(format_list(&["a", "b", "c"], 3), "a, b and c");
        assert_eq!(format_list(&["a", "b", "c", "d"], 2), "a, b and 2 more");
        assert_eq!(truncate_middle("äbcdefgh", 5), "äb…gh");
    }
}
