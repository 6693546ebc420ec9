//! A target length, which stops a run or defines the time-to-target analysis.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The length that a tour must reach. The text form is a length, a gap such as `1%`, or `optimum`.
///
/// ```
/// use evotsp_experiments::Target;
///
/// assert_eq!("7542".parse(), Ok(Target::Length(7542.0)));
/// assert_eq!("1 %".parse(), Ok(Target::Gap(1.0)));
/// assert_eq!(Target::Gap(0.0).to_string(), "optimum");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Target {
    /// This length, in the input's unit, on every instance.
    Length(f64),
    /// A gap in percent above each instance's optimum.
    Gap(f64),
}

impl Target {
    /// Returns the maximum length that meets the target on an instance with `optimum`, or `None`
    /// for a gap if the optimum is unknown.
    pub fn length(self, optimum: Option<f64>) -> Option<f64> {
        /// Prevents a length exactly on the target from missing it through rounding.
        const RELATIVE_TOLERANCE: f64 = 1e-14;
        match self {
            Self::Length(length) => Some(length),
            Self::Gap(percent) => {
                let optimum = optimum?;
                Some(optimum + optimum.abs() * (percent / 100.0 + RELATIVE_TOLERANCE))
            }
        }
    }
}

impl FromStr for Target {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse_number = |text: &str| {
            let number = text.trim().replace('_', "").parse::<f64>().ok();
            number.filter(|number| number.is_finite())
        };
        let text = text.trim();
        let target = if text.eq_ignore_ascii_case("optimum") {
            Some(Self::Gap(0.0))
        } else if let Some(percent) = text.strip_suffix('%') {
            // `abs` normalizes "-0%" to zero.
            parse_number(percent).filter(|&gap| gap >= 0.0).map(|gap| Self::Gap(gap.abs()))
        } else {
            parse_number(text).map(Self::Length)
        };
        target.ok_or_else(|| {
            "expected a length, \"optimum\", or a gap to the optimum such as \"0.5%\"".into()
        })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Length(length) => write!(f, "{length}"),
            Self::Gap(0.0) => f.write_str("optimum"),
            Self::Gap(percent) => write!(f, "{percent}%"),
        }
    }
}

impl From<Target> for String {
    fn from(target: Target) -> Self {
        target.to_string()
    }
}

impl TryFrom<String> for Target {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parse_normalizes_to_canonical_text() {
        for (input, expected) in [
            ("Optimum", "optimum"),
            ("0%", "optimum"),
            (" 1 % ", "1%"),
            ("1.50\u{a0}%", "1.5%"),
            ("7_542.0", "7542"),
        ] {
            assert_eq!(input.parse::<Target>().unwrap().to_string(), expected);
        }
        for input in ["", "%", "-1%", "nan%", "inf", "best", "1,5%"] {
            assert!(input.parse::<Target>().is_err(), "{input}");
        }
    }

    #[test]
    fn gap_target_includes_the_exact_integer_length() {
        for optimum in [100.0, 700.0, 7500.0, 142_382_600.0, -100.0_f64] {
            for percent in 0..200 {
                let expected = optimum + optimum.abs() / 100.0 * f64::from(percent);
                let length = Target::Gap(percent.into()).length(Some(optimum)).unwrap();
                assert_eq!(length.floor(), expected, "{optimum} {percent}");
            }
        }
        assert_eq!(Target::Gap(1.0).length(None), None);
    }
}
