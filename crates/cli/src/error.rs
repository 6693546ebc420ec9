//! The errors of commands, and their exit statuses.

use evotsp::datasets::FetchError;
use evotsp::solver::SettingError;
use evotsp::spelled;

use crate::key_names::format_key_as_flag;

pub(crate) type Result<T = ()> = std::result::Result<T, CliError>;

/// The exit status that shells use for termination by SIGINT.
pub(crate) const INTERRUPTED_STATUS: u8 = 130;

#[derive(Debug)]
pub(crate) enum CliError {
    /// The arguments do not parse.
    Usage(clap::Error),
    /// The input is invalid, so the same command would fail again.
    Input(String),
    /// An I/O or network error occurred, or some runs failed.
    Runtime(String),
    /// A signal interrupted the command. The text describes the partial results.
    Interrupted(String),
}

impl CliError {
    /// Returns the message for the user, with key placeholders formatted as flags.
    pub fn format_message(&self) -> String {
        let message = match self {
            Self::Usage(error) => error.to_string(),
            Self::Input(message) | Self::Runtime(message) => format!("error: {message}"),
            Self::Interrupted(progress) => format!("Interrupted: {progress}"),
        };
        spelled(&message, format_key_as_flag)
    }

    /// Returns the exit status.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Usage(_) | Self::Input(_) => 2,
            Self::Runtime(_) => 1,
            Self::Interrupted(_) => INTERRUPTED_STATUS,
        }
    }
}

impl From<FetchError> for CliError {
    fn from(error: FetchError) -> Self {
        evotsp::Error::from(error).into()
    }
}

impl From<evotsp::Error> for CliError {
    fn from(error: evotsp::Error) -> Self {
        let message = error.to_string();
        if error.is_bad_input() { Self::Input(message) } else { Self::Runtime(message) }
    }
}

impl From<SettingError> for CliError {
    fn from(error: SettingError) -> Self {
        evotsp::Error::from(error).into()
    }
}
