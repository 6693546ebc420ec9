//! Flags that several commands share. Those for settings and budgets are generated from the solver's
//! keys, so a new key needs no change here.

use std::marker::PhantomData;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use evotsp::Reading;
use evotsp::count_available_cores;
use evotsp::datasets::Store;
use evotsp::model::Budget;
use evotsp::plans::Slurm;
use evotsp::solver::{BUDGET_KEYS, Key, Settings, set_budget};

use crate::error::{CliError, Result};
use crate::key_names::{format_flag, format_long_name};

/// The name and help text of a key's flag.
pub(crate) struct Flag {
    name: &'static str,
    /// Empty for a switch.
    value_name: &'static str,
    help: String,
}

impl From<&Key> for Flag {
    fn from(key: &Key) -> Self {
        // The default is only in the help text: a clap default would look like an explicit value.
        let default = key.default.map(|value| format!(" [default: {value}]"));
        let help = format!("{}{}", key.help, default.unwrap_or_default());
        Self { name: key.name, value_name: key.value_name, help }
    }
}

impl Flag {
    pub fn into_arg(self, heading: &'static str) -> Arg {
        let flag = Arg::new(self.name)
            .long(format_long_name(self.name))
            .help(self.help)
            .help_heading(heading);
        match self.value_name {
            "" => flag.num_args(0).default_missing_value("true").action(ArgAction::Set),
            name => flag.value_name(name).allow_negative_numbers(true),
        }
    }
}

/// A type whose fields are set through named keys.
pub(crate) trait Keyed: Default {
    const HEADING: &str;
    fn keys() -> impl Iterator<Item = Flag>;
    fn set_key(&mut self, key: &str, value: &str) -> Result;
}

impl Keyed for Settings {
    const HEADING: &str = "Settings (`evotsp list operators` gives the names)";

    fn keys() -> impl Iterator<Item = Flag> {
        Self::KEYS.iter().map(Flag::from)
    }

    fn set_key(&mut self, key: &str, value: &str) -> Result {
        Ok(self.set(key, value)?)
    }
}

impl Keyed for Budget {
    const HEADING: &str = "Budget (the first rule that is met stops a run)";

    fn keys() -> impl Iterator<Item = Flag> {
        BUDGET_KEYS.iter().map(Flag::from)
    }

    fn set_key(&mut self, key: &str, value: &str) -> Result {
        Ok(set_budget(self, key, value)?)
    }
}

impl Keyed for Reading {
    const HEADING: &str = "Input format (overrides detection)";

    fn keys() -> impl Iterator<Item = Flag> {
        Self::KEYS.iter().map(Flag::from)
    }

    fn set_key(&mut self, key: &str, value: &str) -> Result {
        self.set(key, value)
            .map_err(|message| CliError::Input(format!("{}: {message}", format_flag(key))))
    }
}

impl Keyed for Slurm {
    const HEADING: &str = "Slurm (overrides the plan's [slurm] table)";

    fn keys() -> impl Iterator<Item = Flag> {
        Self::KEYS.iter().map(Flag::from)
    }

    fn set_key(&mut self, key: &str, value: &str) -> Result {
        self.set(key, value)
            .map_err(|message| CliError::Input(format!("{}: {message}", format_flag(key))))
    }
}

/// A flag for each key of `T`.
pub(crate) struct KeyFlags<T> {
    values: Vec<(&'static str, String)>,
    marker: PhantomData<T>,
}

impl<T: Keyed> KeyFlags<T> {
    /// Returns the keys and values of the flags that were given.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.values.iter().map(|(key, value)| (*key, value.as_str()))
    }

    /// Returns `base` with the given values applied.
    pub fn apply_to(&self, mut base: T) -> Result<T> {
        for (key, value) in self.values() {
            base.set_key(key, value)?;
        }
        Ok(base)
    }
}

impl<T: Keyed> Args for KeyFlags<T> {
    fn augment_args(command: Command) -> Command {
        command.args(T::keys().map(|key| key.into_arg(T::HEADING)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Keyed> FromArgMatches for KeyFlags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> clap::error::Result<Self> {
        let value = |key: Flag| Some((key.name, matches.get_one::<String>(key.name)?.clone()));
        Ok(Self { values: T::keys().filter_map(value).collect(), marker: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> clap::error::Result<()> {
        self.values.extend(Self::from_arg_matches(matches)?.values);
        Ok(())
    }
}

/// Parses an integer of at least 1.
pub(crate) fn parse_positive<T: std::str::FromStr>(
    text: &str,
) -> std::result::Result<T, &'static str> {
    text.replace('_', "").parse().map_err(|_| "expected an integer, 1 or more")
}

#[derive(Args)]
pub(crate) struct JobsFlag {
    /// The number of parallel runs [default: one per core]
    #[arg(short, long, value_name = "N", value_parser = parse_positive::<NonZeroUsize>)]
    jobs: Option<NonZeroUsize>,
}

impl JobsFlag {
    pub fn job_count(&self) -> NonZeroUsize {
        self.jobs.unwrap_or_else(count_available_cores)
    }
}

#[derive(Args)]
pub(crate) struct MirrorFlag {
    /// Fetch TSPLIB files from this directory or URL before any other source
    #[arg(long, value_name = "DIR|URL")]
    from: Option<PathBuf>,
}

impl MirrorFlag {
    /// Returns the directory or URL. A missing directory is an error, so that a typo does not silently
    /// select another source.
    pub fn check_mirror(&self) -> Result<Option<&Path>> {
        match self.from.as_deref() {
            Some(source) if !source.is_dir() && !source.to_string_lossy().contains("://") => Err(
                CliError::Input(format!("--from: {} is not a directory or URL", source.display())),
            ),
            source => Ok(source),
        }
    }

    pub fn create_store(&self) -> Result<Store> {
        Ok(match self.check_mirror()? {
            Some(mirror) => Store::from_env().with_mirror(mirror),
            None => Store::from_env(),
        })
    }
}
