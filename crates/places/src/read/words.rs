//! Splits a column name into words.

/// Words that do not identify a column, as in `x_coord` and `Latitude in degrees`.
const STOP_WORDS: &[&str] = &[
    "coord",
    "coordinate",
    "pos",
    "position",
    "point",
    "gps",
    "geo",
    "wgs84",
    "decimal",
    "dd",
    "deg",
    "degrees",
    "in",
    "m",
    "km",
    "mm",
];

/// Like [`split_words`], without [`STOP_WORDS`].
pub(super) fn split_keywords(column_name: &str) -> Vec<String> {
    let mut words = split_words(column_name);
    words.retain(|word| !STOP_WORDS.contains(&word.as_str()));
    words
}

/// Returns the lowercase words of `column_name` up to its first bracket. `stopLat` is two words.
pub(super) fn split_words(column_name: &str) -> Vec<String> {
    const MAX_CHARS: usize = 200;
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in column_name.chars().take_while(|c| !matches!(c, '(' | '[')).take(MAX_CHARS) {
        if previous.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        previous = c;
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}
