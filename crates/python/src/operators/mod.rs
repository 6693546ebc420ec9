//! Operators that are written in Python, and direct calls of the built-in operators.

mod built_in;
mod call_state;
mod python_operator;
mod registry;

pub use self::built_in::BuiltInOperator;
pub use self::call_state::CallState;
pub use self::registry::OperatorRegistry;
