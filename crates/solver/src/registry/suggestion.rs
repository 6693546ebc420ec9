//! Suggests an operator for an unknown name.
//!
//! Operator names in the literature often differ by one letter, such as `cx`, `scx` and `cx2`. A
//! similar name is therefore more often another operator than a typo, and a wrong suggestion would put
//! the wrong operator in a study.

/// A name up to this length is treated as an acronym, in which every letter is significant.
const MAX_ACRONYM_LENGTH: usize = 4;

/// From this length, a name may have two typos.
const MIN_LENGTH_FOR_TWO_TYPOS: usize = 12;

/// Returns the operator for which `input` is a common synonym, as a value of `key`. Synonyms are not
/// aliases, because they are ambiguous: `2-opt` is also a local search.
pub(super) fn resolve_synonym(key: &str, input: &str) -> Option<&'static str> {
    match (key, keep_alphanumeric(input).as_str()) {
        ("mutation", "2opt" | "twoopt") => Some("inversion"),
        ("mutation", "3opt") => Some("three-opt"),
        ("mutation", "insert") => Some("shift"),
        ("replacement", "mulambda" | "μλ") if input.contains('+') => Some("plus"),
        ("replacement", "mulambda" | "μλ") if input.contains(',') => Some("comma"),
        _ => None,
    }
}

/// Returns the operator of which `input` is a typo, if it is unique. `names` pairs each name or alias
/// with its operator's canonical name.
pub(super) fn suggest_operator_name<'a>(input: &str, names: &[(&str, &'a str)]) -> Option<&'a str> {
    let input = keep_alphanumeric(input);
    let find_matches = |predicate: &dyn Fn(&str) -> bool| {
        let matches = names.iter().filter(|(name, _)| predicate(&keep_alphanumeric(name)));
        matches.map(|&(_, operator)| operator).collect::<Vec<_>>()
    };
    let mut operators = find_matches(&|name| name == input);
    if operators.is_empty() {
        operators = find_matches(&|name| is_typo_of(&input, name));
    }
    let first = *operators.first()?;
    operators.iter().all(|&operator| operator == first).then_some(first)
}

fn is_typo_of(input: &str, name: &str) -> bool {
    let edit_count = strsim::damerau_levenshtein(input, name);
    let extract_digits = |text: &str| text.matches(char::is_numeric).collect::<String>();
    if extract_digits(input) != extract_digits(name) {
        false
    } else if input.len() > MAX_ACRONYM_LENGTH && name.starts_with(input) {
        true
    } else if name.len() <= MAX_ACRONYM_LENGTH || name.ends_with('x') {
        // In an acronym, only a transposition is a typo, unless the result looks like another
        // crossover.
        let is_swap = edit_count == 1 && strsim::hamming(input, name) == Ok(2);
        is_swap && !input.ends_with('x')
    } else {
        edit_count <= 1 + usize::from(name.len() >= MIN_LENGTH_FOR_TWO_TYPOS)
    }
}

fn keep_alphanumeric(text: &str) -> String {
    text.matches(char::is_alphanumeric).collect()
}
