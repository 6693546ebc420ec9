//! Selects one of the tables in a file by the key `sheet`.

use evotsp_places::Reading;
use evotsp_text::{Mention, ParseError, normalize_name, quote_text};

const SHEET_KEY: Mention = Mention::new("sheet");

/// Returns the index in `names` of the table that `options` requests by name or by number from 1, or
/// `None` if it requests none.
pub(super) fn find_requested_table(
    names: &[&str],
    options: &Reading,
) -> Result<Option<usize>, ParseError> {
    let Some(requested) = options.get(SHEET_KEY.key) else { return Ok(None) };
    let is_requested = |name: &&str| normalize_name(name) == normalize_name(requested);
    let number =
        requested.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    match names.iter().position(is_requested).or(number.map(|number| number - 1)) {
        None if names.is_empty() => options.reject_sheet().map(|()| None),
        None => {
            let choices = format_choices(names, &Vec::from_iter(0..names.len()));
            Err(ParseError::without_line(format!(
                "no table is named {}; choose {choices}",
                quote_text(requested)
            )))
        }
        index => Ok(index),
    }
}

/// Returns the error for a file with several tables, which have these `indices` in `names`.
pub(super) fn build_ambiguity_error(names: &[&str], indices: &[usize]) -> ParseError {
    let choices = format_choices(names, indices);
    ParseError::without_line(format!(
        "this file contains {} tables; choose {choices}",
        indices.len()
    ))
}

/// Formats the setting that selects each table in `indices`. A table whose name needs quoting in a
/// shell is selected by its number.
pub(super) fn format_choices(names: &[&str], indices: &[usize]) -> String {
    const MAX_CHOICES: usize = 12;
    let format_setting = |&index: &usize| {
        let name = names[index];
        let is_identifier = name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if is_identifier && (1..40).contains(&name.len()) {
            SHEET_KEY.with_value(name).to_string()
        } else {
            format!("{} for {}", SHEET_KEY.with_value(&(index + 1).to_string()), quote_text(name))
        }
    };
    indices.iter().take(MAX_CHOICES).map(format_setting).collect::<Vec<_>>().join(" or ")
}
