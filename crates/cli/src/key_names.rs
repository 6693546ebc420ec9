//! Formats keys as command-line flags.

use evotsp::Mention;

/// Returns the flag of `key`, such as `--x-column`.
pub(crate) fn format_flag(key: &str) -> String {
    format!("--{}", format_long_name(key))
}

/// Returns the flag of `key` without the leading hyphens.
pub(crate) fn format_long_name(key: &str) -> String {
    key.replace('_', "-")
}

/// Formats a key placeholder of a library message as a flag with its value.
pub(crate) fn format_key_as_flag(placeholder: &Mention) -> String {
    match placeholder.value {
        None | Some("true") => format_flag(placeholder.key),
        // A shell would parse `#N/A` as a comment, and `<NA>` as two redirections.
        Some(value) if value.contains(['#', '<']) => {
            format!("{} \"{value}\"", format_flag(placeholder.key))
        }
        Some(value) => format!("{} {value}", format_flag(placeholder.key)),
    }
}
