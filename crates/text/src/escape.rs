//! Escapes untrusted text for messages and output files.

use std::borrow::Cow;

use crate::mention;

/// Returns `text` truncated and in backticks, for a message. Escapes control characters, and the
/// bracket that opens a [`Mention`](crate::Mention).
pub fn quote_text(text: &str) -> String {
    const MAX_CHARS: usize = 40;
    let mut escaped = String::new();
    for c in text.chars().take(MAX_CHARS) {
        match c {
            mention::OPEN => escaped.extend(c.escape_unicode()),
            _ if c.is_control() => escaped.extend(c.escape_debug()),
            _ => escaped.push(c),
        }
    }
    let ellipsis = if text.chars().nth(MAX_CHARS).is_some() { "..." } else { "" };
    format!("`{escaped}{ellipsis}`")
}

/// Returns `text` on one line, with U+FFFD for control characters, bidirectional overrides and
/// characters that XML forbids.
pub fn sanitize_text(text: &str) -> String {
    let replace = |c: char| match c {
        '\n' | '\r' | '\t' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        c if c.is_control() => '\u{fffd}',
        c => c,
    };
    text.chars().map(replace).collect()
}

/// Truncates `text` to `max_chars` by removing its middle, since labels tend to differ at their ends.
pub fn truncate_middle(text: &str, max_chars: usize) -> String {
    let chars: Vec<char> = text.chars().collect();
    if chars.len() <= max_chars {
        return text.to_owned();
    }
    let (head_len, tail_len) = (max_chars / 2, max_chars.saturating_sub(1) / 2);
    chars[..head_len].iter().chain(&['…']).chain(&chars[chars.len() - tail_len..]).collect()
}

/// Returns `text` with a leading apostrophe if a spreadsheet would evaluate it as a formula. A signed
/// number is unchanged.
pub fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    let is_number = || text.replacen(',', ".", 1).parse().is_ok_and(f64::is_finite);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number();
    if is_formula || text.starts_with(['\t', '\r']) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quote_text_escapes_key_placeholders() {
        assert_eq!(mention::find_mentions("⟨matrix⟩").count(), 1);
        assert_eq!(mention::find_mentions(&quote_text("⟨matrix⟩")).count(), 0);
    }
}
