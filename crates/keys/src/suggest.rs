//! Suggestions for mistyped names.

/// A shorter input is a prefix of too many names to count as an abbreviation.
const MIN_ABBREVIATION_LENGTH: usize = 3;
const CHARS_PER_EDIT: usize = 4;

/// Returns the candidate with the smallest edit distance to `input`, if `input` is a plausible typo
/// or abbreviation of it.
pub fn suggest_name<'a>(
    input: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let input = normalize_name(input);
    let mut closest = None;
    let mut min_distance = usize::MAX;
    for candidate in candidates {
        let name = normalize_name(candidate);
        let distance = strsim::damerau_levenshtein(&input, &name);
        let is_typo = distance <= input.len().div_ceil(CHARS_PER_EDIT);
        let is_abbreviation = input.len() >= MIN_ABBREVIATION_LENGTH
            && (name.starts_with(&input) || input.starts_with(&name));
        if (is_typo || is_abbreviation) && distance < min_distance {
            closest = Some(candidate);
            min_distance = distance;
        }
    }
    closest
}

/// Formats the hint for an `input` that is not in `names`: the closest name, if any, and all names.
pub fn format_choices<'a>(input: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let names: Vec<_> = names.into_iter().collect();
    let choices = format!("choose from {}", names.join(", "));
    match suggest_name(input, names) {
        Some(name) => format!("did you mean {name:?}? Otherwise {choices}"),
        None => choices,
    }
}

/// Converts `name` to lowercase with underscores as word separators.
fn normalize_name(name: &str) -> String {
    name.to_lowercase().replace(['-', ' '], "_")
}
