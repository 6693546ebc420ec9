//! The stop rules of a run.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

/// An absolute count or a multiple of the city count: `100` or `3n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    /// An absolute count.
    Fixed(u64),
    /// A count per city.
    PerCity(u64),
}

impl Count {
    /// Returns the absolute count for `city_count` cities.
    pub fn for_cities(self, city_count: usize) -> u64 {
        match self {
            Self::Fixed(count) => count,
            Self::PerCity(count) => count.saturating_mul(city_count as u64),
        }
    }
}

/// The error of parsing a [`Count`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected an integer such as 100, or a multiple of the city count such as 3n")]
pub struct CountError;

impl FromStr for Count {
    type Err = CountError;

    /// Also accepts `1_000`, `2e6` and a bare `n`.
    fn from_str(text: &str) -> Result<Self, CountError> {
        let text = text.trim().replace('_', "");
        match text.strip_suffix(['n', 'N']) {
            Some("") => Ok(Self::PerCity(1)),
            Some(factor) => parse_integer(factor.trim_end()).map(Self::PerCity),
            None => parse_integer(&text).map(Self::Fixed),
        }
    }
}

fn parse_integer(text: &str) -> Result<u64, CountError> {
    // "1.000" is rejected, because the point may be a thousands separator.
    let parse_scientific = || {
        let is_unambiguous = text.contains(['e', 'E']) || text.ends_with(".0");
        let number = text.parse::<f64>().ok().filter(|_| is_unambiguous)?;
        ((0.0..1.8e19).contains(&number) && number.fract() == 0.0).then_some(number as u64)
    };
    text.parse().ok().or_else(parse_scientific).ok_or(CountError)
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(count) => write!(f, "{count}"),
            Self::PerCity(count) => write!(f, "{count}n"),
        }
    }
}

/// The stop rules of a run. The first one that is met ends it. The default has none.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// The maximum wall-clock time.
    pub time_limit: Option<Duration>,
    /// The maximum CPU time of the run.
    pub cpu_limit: Option<Duration>,
    /// The maximum number of offspring and kicks, accepted or not.
    pub evaluations: Option<Count>,
    /// The maximum number of generations.
    pub generations: Option<Count>,
    /// The maximum number of consecutive generations without a new best tour.
    pub stall: Option<Count>,
    /// The run stops at a tour of at most this length, in the input's unit.
    pub target: Option<f64>,
}

impl Budget {
    /// Returns a budget that limits only the evaluations, to `count`.
    pub fn of_evaluations(count: u64) -> Self {
        Self { evaluations: Some(Count::Fixed(count)), ..Self::default() }
    }

    /// Whether a rule guarantees termination. A target does not, as it may be unreachable.
    pub fn is_bounded(&self) -> bool {
        self.is_timed() || self.evaluations.or(self.generations).or(self.stall).is_some()
    }

    /// Whether a count limit stops a run before its first evaluation.
    pub fn is_zero(&self) -> bool {
        let counts = [self.evaluations, self.generations, self.stall];
        counts.into_iter().flatten().any(|count| count.for_cities(1) == 0)
    }

    /// Whether there is a time limit, which makes a run irreproducible.
    pub fn is_timed(&self) -> bool {
        self.time_limit.or(self.cpu_limit).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn count_parses_integers_exponents_and_multiples() {
        for (text, expected) in [
            ("100", 100),
            ("3n", 30),
            ("n", 10),
            ("2e6", 2_000_000),
            ("1_000 N", 10_000),
            ("50.0", 50),
        ] {
            assert_eq!(text.parse::<Count>().unwrap().for_cities(10), expected, "{text}");
        }
        for text in ["", "-1", "1.5", "1.000", "1,000", "3nn", "nan", "inf", "1e30"] {
            assert_eq!(text.parse::<Count>(), Err(CountError), "{text}");
        }
    }
}
