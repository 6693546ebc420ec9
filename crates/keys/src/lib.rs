#![doc = include_str!("../README.md")]

mod error;
mod key;
mod kind;
mod suggest;

pub use error::SettingError;
pub use key::Key;
pub use kind::{Kind, Scalar};
pub use suggest::{format_choices, suggest_name};
