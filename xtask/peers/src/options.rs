//! Parses the command line.

use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Context, Result, bail};

pub const FLAGS_HELP: &str = "  --seeds N        Runs per solver and instance
  --cap SECONDS    Time limit per run
  --evaluations N  Evaluations per run
  --only NAME,..   Only these instances, or solvers (in `limits`)
  --folder DIR     Also the instances in DIR, which has a CSV file of their best known lengths
  --jobs N         Parallel runs [default: 1]";

#[derive(Default)]
pub struct Options {
    pub benchmark_names: Vec<String>,
    pub given_flags: Vec<String>,
    pub seed_count: Option<u64>,
    /// `--cap`, in CPU or wall-clock seconds, depending on the benchmark.
    pub time_limit: Option<f64>,
    pub evaluation_count: Option<u64>,
    pub job_count: usize,
    /// `--folder`.
    pub collection_directory: Option<PathBuf>,
    /// `--only`.
    selected_names: Vec<String>,
}

impl Options {
    pub fn parse(args: &[String]) -> Result<Self> {
        let mut options = Self { job_count: 1, ..Self::default() };
        let mut args = args.iter();
        while let Some(arg) = args.next() {
            if !arg.starts_with('-') {
                options.benchmark_names.push(arg.clone());
                continue;
            }
            let (flag, value) = match arg.split_once('=') {
                Some((flag, value)) => (flag, Some(value)),
                None => (arg.as_str(), args.next().map(String::as_str)),
            };
            let value = value.with_context(|| format!("{flag} requires a value"));
            match flag {
                "--seeds" => options.seed_count = Some(parse_positive(flag, value?)?),
                "--cap" => options.time_limit = Some(parse_positive(flag, value?)?),
                "--evaluations" => options.evaluation_count = Some(parse_positive(flag, value?)?),
                "--jobs" => options.job_count = parse_positive(flag, value?)?,
                "--folder" => options.collection_directory = Some(value?.into()),
                "--only" => options.selected_names.extend(value?.split(',').map(String::from)),
                _ => bail!("unknown flag {flag}. The flags are:\n{FLAGS_HELP}"),
            }
            options.given_flags.push(flag.into());
        }
        Ok(options)
    }

    /// Filters each of `lists` by `--only`. A list that contains none of its names is returned unchanged.
    pub fn filter_names<'a, const N: usize>(
        &self,
        lists: [&[&'a str]; N],
    ) -> Result<[Vec<&'a str>; N]> {
        let known = lists.concat();
        if let Some(unknown) =
            self.selected_names.iter().find(|name| !known.contains(&name.as_str()))
        {
            bail!("invalid --only {unknown:?}: expected one of {}", known.join(", "));
        }
        let is_selected = |name: &&str| self.selected_names.iter().any(|selected| selected == name);
        Ok(lists.map(|list| {
            let keeps_all = !list.iter().any(is_selected);
            list.iter().copied().filter(|name| keeps_all || is_selected(name)).collect()
        }))
    }

    /// Returns `--cap` as the only time limit if it is given, and otherwise `defaults`.
    pub fn time_limits_or(&self, defaults: &[f64]) -> Vec<f64> {
        self.time_limit.map_or_else(|| defaults.to_vec(), |time_limit| vec![time_limit])
    }
}

fn parse_positive<T: FromStr + Default + PartialOrd>(flag: &str, text: &str) -> Result<T> {
    let is_finite = text.parse().is_ok_and(f64::is_finite);
    let number = text.parse().ok().filter(|number| is_finite && *number > T::default());
    number.with_context(|| format!("invalid {flag} {text:?}: expected a number above 0"))
}
