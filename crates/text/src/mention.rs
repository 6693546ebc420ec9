//! Placeholders for keys in messages.
//!
//! The syntax of a key depends on the front end: `--x-column` on the command line, `x_column` in a
//! plan. A library therefore writes `⟨x_column⟩`, and the front end formats it with [`spelled`].

use std::fmt;

pub(crate) const OPEN: char = '⟨';
const CLOSE: char = '⟩';

/// A placeholder for a key and an optional value. It displays as `⟨key⟩` or `⟨key=value⟩`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mention<'a> {
    /// The key, in snake case.
    pub key: &'a str,
    /// The value, which is `true` for a switch.
    pub value: Option<&'a str>,
}

impl<'a> Mention<'a> {
    /// Creates a placeholder without a value.
    pub const fn new(key: &'a str) -> Self {
        Self { key, value: None }
    }

    /// Returns the same key with `value`.
    pub const fn with_value(self, value: &'a str) -> Self {
        Self { key: self.key, value: Some(value) }
    }

    /// Returns the TOML syntax in backticks: `x_column`, `matrix = true` or `decimal = "comma"`.
    pub fn to_toml(&self) -> String {
        let key = self.key;
        match self.value {
            None => format!("`{key}`"),
            Some(value) if value == "true" || value.parse::<i64>().is_ok() => {
                format!("`{key} = {value}`")
            }
            Some(value) => format!("`{key} = {value:?}`"),
        }
    }

    /// Parses `text`, which follows an opening bracket. Returns the placeholder and the remaining text.
    fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let (content, rest) = text.split_once(CLOSE)?;
        let mention = match content.split_once('=') {
            Some((key, value)) => Self::new(key).with_value(value),
            None => Self::new(content),
        };
        let is_key_char = |c: char| c.is_ascii_lowercase() || c == '_';
        let is_key = !mention.key.is_empty() && mention.key.chars().all(is_key_char);
        is_key.then_some((mention, rest))
    }
}

impl fmt::Display for Mention<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value {
            Some(value) => write!(f, "{OPEN}{}={value}{CLOSE}", self.key),
            None => write!(f, "{OPEN}{}{CLOSE}", self.key),
        }
    }
}

/// Returns the placeholders in `message`, in order.
pub fn find_mentions(message: &str) -> impl Iterator<Item = Mention<'_>> {
    message.split(OPEN).skip(1).filter_map(|part| Some(Mention::parse(part)?.0))
}

/// Returns `message` with each placeholder replaced by the result of `format_key`.
pub fn spelled(message: &str, format_key: impl Fn(&Mention) -> String) -> String {
    let mut parts = message.split(OPEN);
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        if let Some((mention, rest)) = Mention::parse(part) {
            text += &format_key(&mention);
            text += rest;
        } else {
            text.push(OPEN);
            text += part;
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spelled_formats_each_key_and_value() {
        let (column, mark) =
            (Mention::new("x_column"), Mention::new("decimal").with_value("comma"));
        let message =
            format!("set {column}, {mark} or {}", Mention::new("matrix").with_value("true"));
        assert_eq!(find_mentions(&message).take(2).collect::<Vec<_>>(), [column, mark]);
        assert_eq!(
            spelled(&message, |mention| mention.to_toml()),
            "set `x_column`, `decimal = \"comma\"` or `matrix = true`"
        );
    }

    #[test]
    fn spelled_keeps_bracketed_text_that_is_not_a_key() {
        let message = "⟨Köln⟩.csv: ⟨⟩ ⟨ is not a number";
        assert_eq!(find_mentions(message).count(), 0);
        assert_eq!(spelled(message, |mention| mention.to_toml()), message);
    }
}
