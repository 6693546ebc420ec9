//! The resources that an experiment requests from a Slurm cluster.

use std::num::NonZeroUsize;

use evotsp_solver::{Key, Kind};

/// Slurm's default `MaxArraySize` rejects higher array indices.
const MAX_TASKS: usize = 1000;
const MAX_CPUS: usize = u16::MAX as usize;

const KEYS: &[Key] = &[
    Key::new("partition", "NAME", Kind::Text, "The partition to run in").with_validator(parse_name),
    Key::new("account", "NAME", Kind::Text, "The account to charge").with_validator(parse_name),
    Key::new(
        "time",
        "TIME",
        Kind::IntegerOrText,
        "Time limit per task: MINUTES, HH:MM:SS or DAYS-HH:MM:SS",
    )
    .with_validator(|text| parse_time_limit(text).map(|limit| limit.text)),
    Key::new(
        "memory",
        "SIZE",
        Kind::IntegerOrText,
        "Memory per task, such as 500M or 4G; 0 requests all memory of a node",
    )
    .with_validator(parse_memory),
    Key::new("cpus", "N", Kind::Integer, "CPU cores per task; by default 1")
        .with_validator(|text| parse_count(text, MAX_CPUS).map(|count| count.to_string())),
    Key::new(
        "tasks",
        "N",
        Kind::Integer,
        "The number of array tasks; by default about one per ten minutes of work",
    )
    .with_validator(|text| parse_count(text, MAX_TASKS).map(|count| count.to_string())),
];

/// The resources of each task of a job array. Unset values use the cluster's defaults.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Slurm {
    partition: Option<String>,
    account: Option<String>,
    time: Option<TimeLimit>,
    memory: Option<String>,
    cpus: Option<NonZeroUsize>,
    tasks: Option<NonZeroUsize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct TimeLimit {
    text: String,
    /// The limit that Slurm enforces, which is rounded up to minutes.
    seconds: u64,
}

impl Slurm {
    /// The keys of a plan's `[slurm]` table.
    pub const KEYS: &[Key] = KEYS;

    /// Parses `value` and sets `key`, which is one of [`Self::KEYS`]. The error says what was
    /// expected.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let value = value.trim();
        match key {
            "partition" => self.partition = Some(parse_name(value)?),
            "account" => self.account = Some(parse_name(value)?),
            "time" => self.time = Some(parse_time_limit(value)?),
            "memory" => self.memory = Some(parse_memory(value)?),
            "cpus" => self.cpus = Some(parse_count(value, MAX_CPUS)?),
            "tasks" => self.tasks = Some(parse_count(value, MAX_TASKS)?),
            _ => return Err(format!("unknown key {key:?}")),
        }
        Ok(())
    }

    pub(crate) fn cpus(&self) -> usize {
        self.cpus.map_or(1, usize::from)
    }

    /// The time limit of a task in seconds, if one is set.
    pub(crate) fn time_limit_seconds(&self) -> Option<u64> {
        self.time.as_ref().map(|limit| limit.seconds)
    }

    /// Whether `memory` is 0, which Slurm interprets as all memory of a node.
    pub(crate) fn requests_all_memory(&self) -> bool {
        self.memory.as_ref().is_some_and(|size| size.starts_with('0'))
    }

    /// Returns the `sbatch` options that the array job and the report job share.
    pub(crate) fn sbatch_options(&self) -> Vec<String> {
        let time = self.time.as_ref().map(|limit| &limit.text);
        let options = [
            ("partition", self.partition.as_ref()),
            ("account", self.account.as_ref()),
            ("time", time),
            ("mem", self.memory.as_ref()),
        ];
        let format_option =
            |(option, value): (_, Option<_>)| Some(format!("--{option}={}", value?));
        options.into_iter().filter_map(format_option).collect()
    }

    /// Returns the number of array tasks for `run_count` runs with `seconds` of estimated CPU time.
    pub(crate) fn count_tasks(&self, run_count: usize, seconds: f64) -> NonZeroUsize {
        const TARGET_SECONDS: f64 = 600.0;
        // Estimates are rough and nodes differ, so a task gets at most a third of its limit.
        let seconds_per_task = match self.time_limit_seconds() {
            Some(limit) => TARGET_SECONDS.min(limit as f64 / 3.0),
            None => TARGET_SECONDS,
        };
        let required_count = (seconds / seconds_per_task / self.cpus() as f64).ceil() as usize;
        let task_count = match self.tasks {
            Some(requested) => requested.get().min(run_count),
            None => required_count.min(MAX_TASKS).min(run_count / self.cpus()),
        };
        NonZeroUsize::new(task_count).unwrap_or(NonZeroUsize::MIN)
    }
}

/// Accepts a name that needs no quoting, since `#SBATCH` lines do not follow shell quoting rules.
fn parse_name(text: &str) -> Result<String, String> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "_-.,:@+/".contains(c);
    if text.is_empty() || !text.chars().all(is_allowed) {
        return Err("expected a name of letters, digits and _-.,:@+/".into());
    }
    Ok(text.into())
}

fn parse_count(text: &str, max: usize) -> Result<NonZeroUsize, String> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= max);
    count.ok_or_else(|| format!("expected an integer from 1 to {max}"))
}

fn parse_time_limit(text: &str) -> Result<TimeLimit, String> {
    let requested =
        parse_seconds(text).ok_or("expected MINUTES, HH:MM:SS or DAYS-HH:MM:SS, above 0")?;
    Ok(TimeLimit { text: text.into(), seconds: requested.next_multiple_of(60) })
}

fn parse_memory(text: &str) -> Result<String, String> {
    normalize_size(text).ok_or_else(|| "expected a size such as 500M or 4G".into())
}

/// Parses any of the six formats of `sbatch --time`.
fn parse_seconds(time: &str) -> Option<u64> {
    const DAY: u64 = 86_400;
    const HOUR: u64 = 3600;
    let (days, clock) = match time.split_once('-') {
        Some((days, clock)) => (Some(days), clock),
        None => (None, time),
    };
    let parts: Vec<_> = days.into_iter().chain(clock.split(':')).collect();
    let units: &[u64] = match (days, parts.len()) {
        (Some(_), ..=4) => &[DAY, HOUR, 60, 1],
        (None, ..=2) => &[60, 1],
        (None, 3) => &[HOUR, 60, 1],
        _ => return None,
    };
    let mut seconds = 0;
    for (part, unit) in parts.iter().zip(units) {
        seconds += u64::from(parse_unsigned(part)?) * unit;
    }
    (seconds > 0).then_some(seconds)
}

/// Normalizes a size for `sbatch --mem`. A number without a unit is in megabytes.
fn normalize_size(text: &str) -> Option<String> {
    let upper = text.to_uppercase().replace(' ', "");
    let digits = upper.find(|c: char| !c.is_ascii_digit()).unwrap_or(upper.len());
    let (number, unit) = upper.split_at(digits);
    let letter = match unit.split_at_checked(1) {
        _ if unit.is_empty() => "M",
        Some((letter @ ("K" | "M" | "G" | "T"), "" | "B" | "IB")) => letter,
        _ => return None,
    };
    Some(format!("{}{letter}", parse_unsigned(number)?))
}

fn parse_unsigned(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_and_sizes_parse_as_in_sbatch() {
        let times = ["90", "1:30", "01:00:05", "2-3", "1-0:30", "1-00:00:01"].map(parse_seconds);
        assert_eq!(times, [5400, 90, 3605, 183_600, 88_200, 86_401].map(Some));
        assert_eq!(["", "0", "1h", "1:2:3:4", "-5", "1-2-3", "1\n#"].map(parse_seconds), [None; 7]);
        let sizes = ["500", "4g", "4 GB", "1TiB"].map(|text| normalize_size(text).unwrap());
        assert_eq!(sizes, ["500M", "4G", "4G", "1T"]);
        assert!(["", "G", "1.5G", "4GG", "4B"].iter().all(|text| normalize_size(text).is_none()));
    }

    #[test]
    fn task_count_grows_with_work_and_shrinks_with_cpus() {
        let count_tasks = |pairs: &[(&str, &str)], run_count, seconds| {
            let mut slurm = Slurm::default();
            for (key, value) in pairs {
                slurm.set(key, value).unwrap();
            }
            slurm.count_tasks(run_count, seconds).get()
        };
        assert_eq!(count_tasks(&[], 5000, 6000.0), 10);
        assert_eq!(count_tasks(&[("cpus", "5")], 5000, 6000.0), 2);
        assert_eq!(count_tasks(&[("time", "3")], 5000, 6000.0), 100);
        assert_eq!(count_tasks(&[("time", "2:01")], 5000, 6000.0), 100, "rounded to 3 minutes");
        assert_eq!(count_tasks(&[], 5000, 1e9), MAX_TASKS);
        assert_eq!(count_tasks(&[("tasks", "8")], 3, 1.0), 3);
        assert_eq!(count_tasks(&[("cpus", "8")], 3, 1e9), 1);
    }
}
