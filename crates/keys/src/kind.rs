//! The value types of keys.

/// The type of a key's value in typed formats such as JSON and TOML.
///
/// A value of any type may also be given as text, as on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `true` or `false`.
    Boolean,
    /// An integer.
    Integer,
    /// Any finite number.
    Number,
    /// An integer or text: a count such as `100` or `3n`, or a city or column given by number or by
    /// name.
    IntegerOrText,
    /// Text, even if it looks like a number.
    Text,
}

/// A value with its type.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the variant names are the types")]
pub enum Scalar<'a> {
    Boolean(bool),
    Integer(i128),
    Float(f64),
    Text(&'a str),
}

impl Kind {
    /// Converts the canonical `text` to a typed value. Text that does not parse as this kind is
    /// returned as [`Scalar::Text`].
    pub fn scalar(self, text: &str) -> Scalar<'_> {
        // A city called "007" or "+7" is not the number 7.
        let integer = text.parse().ok().filter(|number: &i128| number.to_string() == text);
        let integer = integer.map(Scalar::Integer);
        let typed = match self {
            Self::Boolean => text.parse().ok().map(Scalar::Boolean),
            Self::Integer | Self::IntegerOrText => integer,
            Self::Number => integer.or(parse_finite(text).map(Scalar::Float)),
            Self::Text => None,
        };
        typed.unwrap_or(Scalar::Text(text))
    }

    /// Returns the canonical form of `text`, or a message that says what was expected.
    pub(crate) fn canonicalize(self, text: &str) -> Result<String, String> {
        let digits = text.replace('_', "");
        match self {
            Self::Boolean => match text.to_lowercase().parse::<bool>() {
                Ok(value) => Ok(value.to_string()),
                Err(_) => Err("expected true or false".into()),
            },
            Self::Integer => match digits.parse::<i128>() {
                Ok(value) => Ok(value.to_string()),
                Err(_) => Err("expected an integer".into()),
            },
            Self::Number => match parse_finite(&digits) {
                Some(value) => Ok(value.to_string()),
                None => Err("expected a number".into()),
            },
            Self::IntegerOrText | Self::Text => Ok(text.into()),
        }
    }
}

fn parse_finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scalar_type_depends_on_the_kind() {
        for (kind, text, expected) in [
            (Kind::Text, "12", Scalar::Text("12")),
            (Kind::Text, "true", Scalar::Text("true")),
            (Kind::Boolean, "true", Scalar::Boolean(true)),
            (Kind::Number, "1", Scalar::Integer(1)),
            (Kind::Number, "0.25", Scalar::Float(0.25)),
            (Kind::Integer, "18446744073709551615", Scalar::Integer(u64::MAX.into())),
            (Kind::IntegerOrText, "100", Scalar::Integer(100)),
            (Kind::IntegerOrText, "3n", Scalar::Text("3n")),
            (Kind::IntegerOrText, "007", Scalar::Text("007")),
            (Kind::IntegerOrText, "1e3", Scalar::Text("1e3")),
            (Kind::IntegerOrText, "1.10", Scalar::Text("1.10")),
        ] {
            assert_eq!(kind.scalar(text), expected, "{kind:?}");
        }
    }

    #[test]
    fn canonicalize_normalizes_valid_values_and_rejects_invalid_ones() {
        assert_eq!(Kind::Boolean.canonicalize("TRUE").unwrap(), "true");
        assert_eq!(Kind::Number.canonicalize("5e-1").unwrap(), "0.5");
        for (kind, text) in [(Kind::Boolean, "1"), (Kind::Integer, "1.5"), (Kind::Number, "inf")] {
            assert!(kind.canonicalize(text).is_err(), "{text}");
        }
    }
}
