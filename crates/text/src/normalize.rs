//! Normalizes text for parsing and comparison.

use std::borrow::Cow;

/// Replaces Unicode spaces and minus signs with their ASCII equivalents, and removes zero-width
/// characters. Web pages and word processors introduce all three.
pub fn normalize_typography(text: &str) -> Cow<'_, str> {
    let replace = |c: char| match c {
        '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' => None,
        '\u{2212}' => Some('-'),
        _ if !c.is_ascii() && c.is_whitespace() => Some(' '),
        _ => Some(c),
    };
    if text.is_ascii() { text.into() } else { text.chars().filter_map(replace).collect() }
}

/// Like [`normalize_typography`], but also trims `name` and collapses each run of whitespace.
pub fn normalize_whitespace(name: &str) -> Cow<'_, str> {
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_graphic());
    if name.split(' ').all(is_word) {
        return name.into();
    }
    normalize_typography(name).split_whitespace().collect::<Vec<_>>().join(" ").into()
}

/// Returns the key by which names are compared, which ignores letter case and the kind of whitespace.
pub fn normalize_name(name: &str) -> String {
    normalize_whitespace(name).to_lowercase()
}
