//! The stop rules as named keys.

use std::time::Duration;

use evotsp_model::{Budget, Count};

use crate::key::Typed;
use crate::value::{Positive, Value};
use crate::{Key, SettingError};

/// Each rule is a field of [`Budget`], read as `$read` and then unwrapped by `$unwrap`.
macro_rules! stop_rules {
    ($($field:ident: $read:ty $(, $unwrap:tt)? => $value_name:literal, $help:literal;)*) => {
        /// Every stop rule.
        pub const BUDGET_KEYS: &[Key] =
            &[$(Typed::<$read>::new(stringify!($field), $value_name, $help).0),*];

        /// Parses `value` and sets the rule `key` of `budget`.
        pub fn set_budget(budget: &mut Budget, key: &str, value: &str) -> Result<(), SettingError> {
            let key = Key::find(BUDGET_KEYS, key)?;
            $(if key.name == stringify!($field) {
                let parsed = <$read>::parse(value.trim()).map_err(|message| key.build_value_error(value, &message))?;
                budget.$field = Some(parsed $(.$unwrap)?);
            })*
            Ok(())
        }

        /// The rules that are set, as canonical text, in the order of [`BUDGET_KEYS`].
        pub fn budget_values(budget: &Budget) -> Vec<(&'static str, String)> {
            let rules = [$(budget.$field.map(|value| (stringify!($field), value.to_canonical()))),*];
            rules.into_iter().flatten().collect()
        }
    };
}

stop_rules! {
    time_limit: Duration => "SECONDS", "Stop after this wall-clock time, including input and set-up";
    cpu_limit: Duration => "SECONDS", "Stop after this CPU time of the run";
    evaluations: Count => "COUNT", "Stop after this many offspring or kicks, such as 200000 or 1000n";
    generations: Count => "COUNT", "Stop after this many generations";
    stall: Positive, 0 => "COUNT", "Stop after this many generations without a better tour";
    target: f64 => "LENGTH", "Stop at a tour of at most this length";
}
