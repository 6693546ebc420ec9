//! The value types of settings, with their parsing and canonical text.

use std::num::NonZeroUsize;
use std::time::Duration;

use evotsp_heuristics::Heuristic;
use evotsp_keys::{Kind, format_choices};
use evotsp_model::Count;

/// A value with one canonical text, which parses back to it.
pub(crate) trait Value: Sized {
    const KIND: Kind;

    /// Parses `text`. The error message states the expected format.
    fn parse(text: &str) -> Result<Self, String>;
    fn to_canonical(&self) -> String;
}

/// A name, which the registry checks.
impl Value for String {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        Ok(text.to_lowercase().replace('_', "-"))
    }

    fn to_canonical(&self) -> String {
        self.clone()
    }
}

/// A city's name or id, as its user wrote it.
#[derive(Clone)]
pub(crate) struct Label(pub String);

impl Value for Label {
    const KIND: Kind = Kind::IntegerOrText;

    fn parse(text: &str) -> Result<Self, String> {
        if text.is_empty() {
            Err("expected a city's name or id".into())
        } else {
            Ok(Self(text.into()))
        }
    }

    fn to_canonical(&self) -> String {
        self.0.clone()
    }
}

impl Value for bool {
    const KIND: Kind = Kind::Boolean;

    fn parse(text: &str) -> Result<Self, String> {
        text.to_lowercase().parse().map_err(|_| "expected true or false".into())
    }

    fn to_canonical(&self) -> String {
        self.to_string()
    }
}

impl Value for usize {
    const KIND: Kind = Kind::Integer;

    fn parse(text: &str) -> Result<Self, String> {
        text.replace('_', "").parse().map_err(|_| "expected an integer of at least 0".into())
    }

    fn to_canonical(&self) -> String {
        self.to_string()
    }
}

impl Value for NonZeroUsize {
    const KIND: Kind = Kind::Integer;

    fn parse(text: &str) -> Result<Self, String> {
        usize::parse(text)
            .ok()
            .and_then(Self::new)
            .ok_or("expected an integer of at least 1".into())
    }

    fn to_canonical(&self) -> String {
        self.to_string()
    }
}

impl Value for f64 {
    const KIND: Kind = Kind::Number;

    fn parse(text: &str) -> Result<Self, String> {
        match text.replace('_', "").parse::<Self>() {
            Ok(number) if number.is_finite() => Ok(number),
            _ => Err("expected a number".into()),
        }
    }

    fn to_canonical(&self) -> String {
        self.to_string()
    }
}

impl Value for Count {
    const KIND: Kind = Kind::IntegerOrText;

    fn parse(text: &str) -> Result<Self, String> {
        text.parse::<Self>().map_err(|error| error.to_string())
    }

    fn to_canonical(&self) -> String {
        self.to_string()
    }
}

/// A count that is not zero.
pub(crate) struct Positive(pub Count);

impl Value for Positive {
    const KIND: Kind = Kind::IntegerOrText;

    fn parse(text: &str) -> Result<Self, String> {
        let count = Count::parse(text)?;
        if count.for_cities(1) > 0 { Ok(Self(count)) } else { Err("expected at least 1".into()) }
    }

    fn to_canonical(&self) -> String {
        self.0.to_canonical()
    }
}

/// `auto`, or a count.
impl Value for Option<Positive> {
    const KIND: Kind = Kind::IntegerOrText;

    fn parse(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("auto") { Ok(None) } else { Positive::parse(text).map(Some) }
    }

    fn to_canonical(&self) -> String {
        self.as_ref().map_or_else(|| "auto".into(), Positive::to_canonical)
    }
}

impl Value for Duration {
    const KIND: Kind = Kind::Number;

    fn parse(text: &str) -> Result<Self, String> {
        let seconds = f64::parse(text.strip_suffix('s').unwrap_or(text)).ok();
        let duration = seconds.and_then(|seconds| Self::try_from_secs_f64(seconds).ok());
        duration
            .filter(|d| !d.is_zero())
            .ok_or_else(|| "expected a number of seconds above 0".into())
    }

    fn to_canonical(&self) -> String {
        self.as_secs_f64().to_string()
    }
}

pub(crate) struct Probability(pub f64);

impl Value for Probability {
    const KIND: Kind = Kind::Number;

    fn parse(text: &str) -> Result<Self, String> {
        // Parsing with an exponent gives exactly the float of the equivalent fraction.
        let text = text
            .strip_suffix('%')
            .map_or(text.into(), |percentage| format!("{}e-2", percentage.trim()));
        let number = f64::parse(&text).ok().filter(|number| (0.0..=1.0).contains(number));
        number
            .map(|number| Self(number.abs()))
            .ok_or_else(|| "expected a number from 0 to 1, such as 0.1 for 10 %".into())
    }

    fn to_canonical(&self) -> String {
        self.0.to_canonical()
    }
}

/// Heuristics joined by `+`. Their order has no effect, so it is canonicalised.
impl Value for Vec<Heuristic> {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        let names: Vec<_> = text.split(['+', ',']).map(|name| name.trim().to_lowercase()).collect();
        let known = || Heuristic::ALL.iter().map(|heuristic| heuristic.name());
        if let Some(unknown) = names.iter().find(|name| !known().any(|known| known == *name)) {
            return Err(format_choices(unknown, known()));
        }
        let is_named = |heuristic: &Heuristic| names.iter().any(|name| name == heuristic.name());
        Ok(Heuristic::ALL.iter().copied().filter(is_named).collect())
    }

    fn to_canonical(&self) -> String {
        self.iter().map(|heuristic| heuristic.name()).collect::<Vec<_>>().join("+")
    }
}
